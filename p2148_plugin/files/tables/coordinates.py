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
_NAMES = {"lat": LATITUDE_NAMES, "lon": LONGITUDE_NAMES}


class Axis(NamedTuple):
    name: str  # "lat" or "lon"
    parts: tuple[int, ...]  # the columns of degrees, and perhaps of minutes and seconds
    hemisphere: int | None = None


Axes = tuple[Axis, Axis]


def has_axes(header: Sequence[str], chosen: Sequence[str | None] = (None, None), or_xy: bool = True) -> bool:
    return all(_degree_columns(header, axis, name, or_xy) for axis, name in zip(_NAMES, chosen))


def find_axes(
    header: Sequence[str], sample: Rows, chosen: Sequence[str | None] = (None, None), or_xy: bool = True
) -> Axes:
    """For a header that has them."""
    axes = [_axis(header, sample, axis, name, or_xy) for axis, name in zip(_NAMES, chosen)]
    # A hemisphere under some other name is believed only if both axes have one.
    unsigned = [axis for axis in axes if axis.hemisphere is None and not _is_signed(sample, axis.parts[0])]
    beside = {axis: column for axis in unsigned for column in _letters_beside(sample, axis)[:1]}
    if len(beside) + sum(axis.hemisphere is not None for axis in axes) == 2:
        axes = [axis._replace(hemisphere=beside.get(axis, axis.hemisphere)) for axis in axes]
    elif beside and not any(chosen):
        axis, column = beside.popitem()
        if any(cell[0] in "SsWw" for cell in _cells(sample, column)):
            raise InputError(
                "The column '{name}' may give the hemisphere of '{degrees}'. If so, call it {axis}_hemisphere. If "
                "not, name the latitude's and the longitude's columns in the options.",
                name=header[column],
                degrees=header[axis.parts[0]],
                axis=axis.name,
            )
    return axes[0], axes[1]


def read_degrees(rows: Rows, axes: Axes) -> tuple[Floats, Floats]:
    """Latitudes and longitudes. A row that lacks either has NaN for both."""
    texts = [_joined(rows, axis) for axis in axes]
    lat, lon = (degrees_in(cells, axis.name) for cells, axis in zip(texts, axes))
    unplaced = np.isnan(lat + lon)
    if any(re.search(r"(?m)^\D*\d{4}", "\n".join(cells[:SAMPLE_ROWS])) for cells in texts):
        # Without its leading zeros, 00130.5E would pass for 130.5°.
        unplaced |= (mapped(_packing, texts[0]) != mapped(_packing, texts[1])) & ~mapped(_is_bare, texts[1]).astype(
            bool
        )
    lat[unplaced] = lon[unplaced] = np.nan
    return lat, lon


def _packing(text: str) -> float:
    """0 for degrees, 1 with the minutes run on, and 2 with the seconds too."""
    digits = re.search(r"\d+", text)
    return max(len(digits[0]) - 2, 0) // 2 if digits else 0


def _is_bare(text: str) -> float:
    return not math.isnan(parse_number(text))


def _joined(rows: Rows, axis: Axis) -> list[str]:
    """As `parse_coordinate` reads them. Empty where the parts are missing or contradict each other."""
    if len(axis.parts) == 1 and axis.hemisphere is None:
        return column_of(rows, axis.parts[0])

    def joined(row: list[str]) -> str:
        parts = [plain(row[column]).strip("°'\" ") for column in axis.parts]
        is_negative = any(part.startswith("-") for part in parts)
        angle = " ".join(part.lstrip("+-") for part in parts)
        letter = "" if axis.hemisphere is None else plain(row[axis.hemisphere])
        if not all(parts[:2]) or (is_negative and parse_number(parts[0]) > 0):
            return ""
        if axis.hemisphere is None or (is_negative and not letter):
            return "-" * is_negative + angle
        agrees = is_hemisphere(letter, axis.name) and not (
            is_negative and parse_coordinate(f"1{letter}", axis.name) > 0
        )
        return f"{angle} {letter}" if agrees else ""

    return list(map(joined, rows))


def _axis(header: Sequence[str], sample: Rows, axis: str, chosen: str | None, or_xy: bool) -> Axis:
    parts = [_only(header, _degree_columns(header, axis, chosen, or_xy))]
    if re.search(r"[(\[](°|deg[a-z]*)?[\s_]*(w|s|west|south)[)\]]", plain(header[parts[0]]).lower()):
        raise InputError(
            "The column '{name}' counts west or south, so its signs are unclear. Make those degrees negative, and "
            "rename it.",
            name=header[parts[0]],
        )
    is_a_box = bool(_named(header, axis, "max|maximum"))  # its lat_min holds no minutes
    for part in ("minutes", "seconds"):
        if is_a_box or not _mostly(sample, parts[-1], lambda cell: parse_number(cell.strip("°'")) % 1 == 0):
            break
        following = [column for column in _following(header, parts[-1], part) if _mostly(sample, column, _is_sixtieths)]
        if not (found := _named(header, axis, _PARTS[part]) or following):
            break
        parts.append(_only(header, found))
    angle = Axis(axis, tuple(parts))
    named = [
        c for c in _named(header, axis, _PARTS["hemisphere"]) if _mostly(sample, c, lambda cell: not _is_bare(cell))
    ]
    letters = named or [c for c in _letters_beside(sample, angle) if _is_called(header[c], "hemisphere")][:1]
    if not letters and len(parts) > 1 and _named(header, axis, "hem|hemi|hemisphere|dir|direction|sign"):
        raise InputError("The hemisphere of '{name}' must be written as N, S, E or W.", name=header[parts[0]])
    return angle._replace(hemisphere=_only(header, letters) if letters else None)


def _degree_columns(header: Sequence[str], axis: str, chosen: str | None, or_xy: bool) -> list[int]:
    if chosen:
        return matching_columns(header, (), chosen)
    others = _named(header, axis, "|".join(pattern for part, pattern in _PARTS.items() if part != "degrees"))
    usual, *plain_letter = ([c for c in matching_columns(header, [name]) if c not in others] for name in _NAMES[axis])
    counted_south = [c for c in others if re.search(r"(?i)[(\[]\W*s[)\]]", header[c])]
    return usual or _named(header, axis, _PARTS["degrees"]) or counted_south or (plain_letter[0] if or_xy else [])


def _key(name: str) -> str:
    return re.sub(r"[\W_]+", "", plain(name[:200]).lower().replace("''", '"').translate(_SYMBOLS))


def _named(header: Sequence[str], axis: str, part: str) -> list[int]:
    pattern = re.compile(f"(site|station|gps)?(({_STEMS[axis]})({part})|({part})({_STEMS[axis]}))")
    return [column for column, name in enumerate(header) if pattern.fullmatch(_key(name))]


def _is_called(name: str, part: str) -> bool:
    return bool(re.fullmatch(rf"({_PARTS[part]})\d*|{_UNNAMED}", _key(name)))


def _following(header: Sequence[str], column: int, part: str) -> list[int]:
    return [column + 1] if column + 1 < len(header) and _is_called(header[column + 1], part) else []


def _letters_beside(sample: Rows, axis: Axis) -> list[int]:
    columns = [column for column in (axis.parts[-1] + 1, axis.parts[0] - 1) if sample and 0 <= column < len(sample[0])]
    return [column for column in columns if _mostly(sample, column, partial(is_hemisphere, axis=axis.name), 0.9)]


def _cells(sample: Rows, column: int) -> list[str]:
    return [cell for row in sample if (cell := plain(row[column]))]


def _mostly(sample: Rows, column: int, test: Callable[[str], bool], share: float = 0.5) -> bool:
    """One may fail in any case: it can be a second line of the heading."""
    cells = _cells(sample, column)
    return bool(cells) and sum(map(test, cells)) >= max(min(share * len(cells), len(cells) - 1), 1)


def _is_sixtieths(cell: str) -> bool:
    return abs(parse_number(cell.strip("'\""))) <= 60


def _is_signed(sample: Rows, column: int) -> bool:
    return any(re.search(r"^-\d|\d.*[NSEWnsew]$|^[NSEWnsew]\W*\d", cell) for cell in _cells(sample, column))


def _only(header: Sequence[str], columns: list[int]) -> int:
    if len(columns) > 1:
        raise several_columns(header, columns)
    return columns[0]
