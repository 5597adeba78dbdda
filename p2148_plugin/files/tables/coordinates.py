"""Latitudes and longitudes in a table: each in one column, or split into degrees, minutes, seconds and hemisphere."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import Callable, NamedTuple

import numpy as np

from ...basics.arrays import Floats, mapped
from ...basics.errors import InputError
from ...basics.typed import is_hemisphere, parse_coordinate, parse_number, plain
from .cells import column_of, degrees_in
from .table import LATITUDE_NAMES, LONGITUDE_NAMES, SAMPLE_ROWS, Rows, matching_columns, several_columns

_STEMS = {"lat": "lat|latitude|latitud|breite|纬度", "lon": "lon|long|lng|longitude|longitud|länge|经度"}
_PARTS = {
    "degrees": "d|degs?|degrees?|g|grad|grados?|度",
    "minutes": "m|mins?|minutes?|minuten|minutos?|分",
    "seconds": "s|secs?|seconds?|sek|sekunden|seg|segundos?|秒",
    "hemisphere": "h|hem|hemi|hemisphere|dir|direction|ref|ns|ew|we|nors|eorw|sign",
}
_SYMBOLS = str.maketrans({"°": "d", "'": "m", '"': "s"})
_UNNAMED = r"|(field|unnamed|column)\d+"  # as under a merged heading
_COUNTS_WEST_OR_SOUTH = re.compile(r"[(\[](°|deg[a-z]*)?[\s_]*(w|s|west|south)[)\]]")  # as in "Longitude (°W)"
_NAMES = {"lat": LATITUDE_NAMES, "lon": LONGITUDE_NAMES}


class Axis(NamedTuple):
    name: str  # "lat" or "lon"
    parts: tuple[int, ...]  # the columns of degrees, and perhaps of minutes and seconds
    hemisphere: int | None = None

    @property
    def columns(self) -> tuple[int, ...]:
        return self.parts if self.hemisphere is None else (*self.parts, self.hemisphere)


Axes = tuple[Axis, Axis]


def has_axes(header: Sequence[str], chosen: Sequence[str | None] = (None, None), or_xy: bool = True) -> bool:
    """Tell whether a header has a latitude and a longitude. With `or_xy`, y and x count as those."""
    return all(_degree_columns(header, axis, name, or_xy) for axis, name in zip(_NAMES, chosen))


def find_axes(
    header: Sequence[str], sample: Rows, chosen: Sequence[str | None] = (None, None), or_xy: bool = True
) -> Axes:
    """Return the columns of the latitude and of the longitude, for a header that `has_axes`."""
    lat = _axis(header, sample, "lat", chosen[0], or_xy)
    lon = _axis(header, sample, "lon", chosen[1], or_xy)

    # A hemisphere's column under some other name is believed only if both axes then have one.
    lat_letters = _hemisphere_under_any_name(sample, lat)
    lon_letters = _hemisphere_under_any_name(sample, lon)
    if lat_letters is not None and lon_letters is not None:
        return lat._replace(hemisphere=lat_letters), lon._replace(hemisphere=lon_letters)
    if not any(chosen):
        _refuse_doubtful_hemisphere(header, sample, lat, lat_letters)
        _refuse_doubtful_hemisphere(header, sample, lon, lon_letters)
    return lat, lon


def _hemisphere_under_any_name(sample: Rows, axis: Axis) -> int | None:
    """Return the hemisphere's column if it is known, or else one of such letters beside degrees that have no sign."""
    if axis.hemisphere is not None:
        return axis.hemisphere
    if _is_signed(sample, axis.parts[0]):
        return None
    beside = _letters_beside(sample, axis)
    return beside[0] if beside else None


def _refuse_doubtful_hemisphere(header: Sequence[str], sample: Rows, axis: Axis, letters: int | None) -> None:
    """Refuse to ignore a column that would put some row in the south or the west."""
    if letters is None or axis.hemisphere is not None:
        return
    if any(cell[0] in "SsWw" for cell in _cells(sample, letters)):
        raise InputError(
            "The column '{name}' may give the hemisphere of '{degrees}'. If so, call it {axis}_hemisphere. If "
            "not, name the latitude's and the longitude's columns in the options.",
            name=header[letters],
            degrees=header[axis.parts[0]],
            axis=axis.name,
        )


def read_degrees(rows: Rows, axes: Axes) -> tuple[Floats, Floats]:
    """Return latitudes and longitudes. A row that lacks either has NaN for both."""
    lat_axis, lon_axis = axes
    lat_texts = _angle_texts(rows, lat_axis)
    lon_texts = _angle_texts(rows, lon_axis)
    lat = degrees_in(lat_texts, lat_axis.name)
    lon = degrees_in(lon_texts, lon_axis.name)
    unplaced = np.isnan(lat + lon)
    if _has_packed_angles(lat_texts) or _has_packed_angles(lon_texts):
        # Without its leading zeros, 00130.5E would pass for 130.5°.
        is_packed_otherwise = mapped(_packing, lat_texts) != mapped(_packing, lon_texts)
        is_a_number = mapped(_is_bare, lon_texts).astype(bool)
        unplaced |= is_packed_otherwise & ~is_a_number
    lat[unplaced] = np.nan
    lon[unplaced] = np.nan
    return lat, lon


def _has_packed_angles(texts: list[str]) -> bool:
    """Tell whether some of the first angles run their minutes on, as 5130.25N does."""
    return bool(re.search(r"(?m)^\D*\d{4}", "\n".join(texts[:SAMPLE_ROWS])))


def _packing(text: str) -> float:
    """Return 0 for degrees, 1 if the minutes are run on, and 2 if the seconds are too."""
    digits = re.search(r"\d+", text)
    if not digits:
        return 0
    return max(len(digits[0]) - 2, 0) // 2


def _is_bare(text: str) -> bool:
    return not math.isnan(parse_number(text))


def _angle_texts(rows: Rows, axis: Axis) -> list[str]:
    """Return each row's angle as one text that `parse_coordinate` reads."""
    if len(axis.parts) == 1 and axis.hemisphere is None:
        return column_of(rows, axis.parts[0])
    return [_joined(row, axis) for row in rows]


def _joined(row: list[str], axis: Axis) -> str:
    """Join an angle's parts. The text is empty where they are missing or contradict each other."""
    parts = [plain(row[column]).strip("°'\" ") for column in axis.parts]
    if not all(parts[:2]):  # only the seconds may be left out
        return ""
    is_negative = any(part.startswith("-") for part in parts)
    if is_negative and parse_number(parts[0]) > 0:
        return ""
    angle = " ".join(part.lstrip("+-") for part in parts)
    if axis.hemisphere is None:
        return f"-{angle}" if is_negative else angle

    letter = plain(row[axis.hemisphere])
    if is_negative and not letter:
        return f"-{angle}"
    if not is_hemisphere(letter, axis.name):
        return ""
    if is_negative and parse_coordinate(f"1{letter}", axis.name) > 0:
        return ""
    return f"{angle} {letter}"


def _axis(header: Sequence[str], sample: Rows, axis: str, chosen: str | None, or_xy: bool) -> Axis:
    degrees = _only(header, _degree_columns(header, axis, chosen, or_xy), can_be_named=True)
    if _COUNTS_WEST_OR_SOUTH.search(plain(header[degrees]).lower()):
        raise InputError(
            "The column '{name}' counts west or south, so its signs are unclear. Make those degrees negative, and "
            "rename it.",
            name=header[degrees],
        )
    angle = Axis(axis, _parts_of_angle(header, sample, axis, degrees))
    return angle._replace(hemisphere=_hemisphere_column(header, sample, angle))


def _parts_of_angle(header: Sequence[str], sample: Rows, axis: str, degrees: int) -> tuple[int, ...]:
    """Return the column of degrees, and those of minutes and seconds if there are any."""
    if _named(header, axis, "max|maximum"):  # a box, whose lat_min holds no minutes
        return (degrees,)
    parts = [degrees]
    for part in ("minutes", "seconds"):
        previous = parts[-1]
        if not _mostly(sample, previous, _is_whole):
            break
        found = _named(header, axis, _PARTS[part]) or _following(header, sample, previous, part)
        if not found:
            break
        parts.append(_only(header, found))
    return tuple(parts)


def _hemisphere_column(header: Sequence[str], sample: Rows, angle: Axis) -> int | None:
    """Return the column of letters whose name says that it is the hemisphere's."""
    named = _named(header, angle.name, _PARTS["hemisphere"])
    with_letters = [column for column in named if _mostly(sample, column, lambda cell: not _is_bare(cell))]
    if with_letters:
        return _only(header, with_letters)
    for column in _letters_beside(sample, angle):
        if _is_called(header[column], "hemisphere"):
            return column
    is_split = len(angle.parts) > 1
    if is_split and _named(header, angle.name, "hem|hemi|hemisphere|dir|direction|sign"):
        raise InputError("The hemisphere of '{name}' must be written as N, S, E or W.", name=header[angle.parts[0]])
    return None


def _degree_columns(header: Sequence[str], axis: str, chosen: str | None, or_xy: bool) -> list[int]:
    """Return the columns that could hold an axis's degrees, by the first rule that finds any."""
    if chosen:
        return matching_columns(header, (), chosen)
    usual_names, letter = _NAMES[axis]
    other_parts = _named(header, axis, "|".join(_PARTS[part] for part in ("minutes", "seconds", "hemisphere")))

    def called(pattern: str) -> list[int]:
        return [column for column in matching_columns(header, [pattern]) if column not in other_parts]

    # "Latitude (S)" looks like seconds. It is taken, so that `_axis` can refuse it and say why.
    counted_south = [column for column in other_parts if re.search(r"(?i)[(\[]\W*s[)\]]", header[column])]
    found = called(usual_names) or _named(header, axis, _PARTS["degrees"]) or counted_south
    if not found and or_xy:
        return called(letter)
    return found


def _key(name: str) -> str:
    """Return a name in lower case without punctuation, and with d, m and s for the signs of an angle's parts."""
    spelt_out = plain(name[:200]).lower().replace("''", '"').translate(_SYMBOLS)
    return re.sub(r"[\W_]+", "", spelt_out)


def _named(header: Sequence[str], axis: str, part: str) -> list[int]:
    """Return the columns whose names join an axis and a part, in either order, as lat_min does."""
    stem = _STEMS[axis]
    pattern = re.compile(f"(site|station|gps)?(({stem})({part})|({part})({stem}))")
    return [column for column, name in enumerate(header) if pattern.fullmatch(_key(name))]


def _is_called(name: str, part: str) -> bool:
    """Tell whether a column has the bare name of a part, or no name."""
    return bool(re.fullmatch(rf"({_PARTS[part]})\d*|{_UNNAMED}", _key(name)))


def _following(header: Sequence[str], sample: Rows, previous: int, part: str) -> list[int]:
    """Return the next column if it could hold these minutes or seconds."""
    column = previous + 1
    if column < len(header) and _is_called(header[column], part) and _mostly(sample, column, _is_sixtieths):
        return [column]
    return []


def _letters_beside(sample: Rows, axis: Axis) -> list[int]:
    """Return the columns just after and just before an angle that hold its hemispheres' letters."""
    width = len(sample[0]) if sample else 0
    beside = [column for column in (axis.parts[-1] + 1, axis.parts[0] - 1) if 0 <= column < width]
    is_a_letter = partial(is_hemisphere, axis=axis.name)
    return [column for column in beside if _mostly(sample, column, is_a_letter, share=0.9)]


def _cells(sample: Rows, column: int) -> list[str]:
    """Return a column's cells that are not empty."""
    return list(filter(None, map(plain, column_of(sample, column))))


def _mostly(sample: Rows, column: int, test: Callable[[str], bool], share: float = 0.5) -> bool:
    """Tell whether this share of a column's cells pass. One may always fail: it can be the heading's second line."""
    cells = _cells(sample, column)
    needed = min(share * len(cells), len(cells) - 1)
    return sum(map(test, cells)) >= max(needed, 1)


def _is_whole(cell: str) -> bool:
    return parse_number(cell.strip("°'")) % 1 == 0


def _is_sixtieths(cell: str) -> bool:
    return abs(parse_number(cell.strip("'\""))) <= 60


def _is_signed(sample: Rows, column: int) -> bool:
    """Tell whether some cell has a minus or a hemisphere of its own."""
    return any(re.search(r"^-\d|\d.*[NSEWnsew]$|^[NSEWnsew]\W*\d", cell) for cell in _cells(sample, column))


def _only(header: Sequence[str], columns: list[int], can_be_named: bool = False) -> int:
    if len(columns) > 1:
        raise several_columns(header, columns, can_be_named)
    return columns[0]
