"""Eastings and northings in a table, and the CRS that they are in."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ....basics.arrays import Floats, mapped
from ....basics.errors import InputError
from ....basics.i18n import translatable
from ....basics.progress import Tally
from ....basics.typed import parse_number, plain
from ...raster.adapter import describe_crs, transformer
from ...raster.types import WGS84
from ..cells import as_text, column_of, numbers_in
from ..table import LATITUDE_NAMES, LONGITUDE_NAMES, Rows, Table, matching_columns
from .batch import TableOptions


class _Names(NamedTuple):
    """Patterns for the name of one axis's column."""

    words: str
    letter: str
    initial: str
    in_degrees: Sequence[str]


_X = _Names(
    words="eastings?|east|ostwert|rechtswert|rechts|ost|øst|öst|este",
    letter="x",
    initial="e",
    in_degrees=LONGITUDE_NAMES,
)
_Y = _Names(
    words="northings?|north|nordwert|hochwert|hoch|nord|norr|norte",
    letter="y",
    initial="n",
    in_degrees=LATITUDE_NAMES,
)
# What may stand before or after those, as in UTM32_X.
_SYSTEM = r"(?:(?:utm|bng|osgb|itm|rd|lv|l|lambert|sweref|etrs|grid|point|pos|[ck]oord[a-zé]*)\d*)"
_DOUBTFUL = re.compile(r"[-+]?[1-9]\d{0,2}(?P<mark>[.,])\d{3} *m?")
_WITH_DECIMALS = re.compile(r"[-+]?[\d ']*(?P<mark>[.,])\d+ *m?")
# A mark groups thousands if it comes twice, or if the other mark follows it.
_SURELY_GROUPED = re.compile(
    r"""
    [-+]? \d{1,3} (?P<mark>[.,]) \d{3}
    (?: (?:(?P=mark)\d{3})+ | (?:(?P=mark)\d{3})* (?!(?P=mark))[.,]\d+ )
    """,
    re.VERBOSE,
)
_READ_AS = translatable(
    "The column '{name}' has coordinates such as '{cell}', which was read as {number}. If that is wrong, write them "
    "without separators of thousands."
)
_FAR_DEGREES = 10  # beyond a CRS's area of use


def projected_columns(header: Sequence[str], options: TableOptions) -> tuple[list[int], list[int]]:
    """Return the columns that could hold x, and those that could hold y."""
    x = _columns_of(_X, header, options.x_column or options.lon_column)
    y = _columns_of(_Y, header, options.y_column or options.lat_column)
    return x, y


def _columns_of(axis: _Names, header: Sequence[str], chosen: str | None) -> list[int]:
    if chosen:
        return matching_columns(header, (), chosen)
    usual = [f"{_SYSTEM}*({core})(?:{_SYSTEM}|m)*" for core in (axis.words, f"{axis.letter}|{axis.initial}")]
    first_word = re.compile(rf"(?i)\s*({axis.words}|{axis.letter})[\W_]")
    by_first_word = [column for column, name in enumerate(header) if first_word.match(name)]
    return matching_columns(header, usual) or by_first_word or matching_columns(header, axis.in_degrees)


def parse_metres(cell: str, thousands: str = "") -> float:
    """Parse a coordinate whose thousands may be grouped. One comma or point groups only if it is among `thousands`.

    >>> parse_metres("5 934 120,5 m"), parse_metres("302,219"), parse_metres("302,219", thousands=",")
    (5934120.5, 302.219, 302219.0)
    """
    without_blanks = re.sub(r"(?<=\d)[ '](?=\d{3}\b)", "", plain(cell))
    text = without_blanks.removesuffix("m").strip()
    grouped = _SURELY_GROUPED.fullmatch(text)
    if grouped:
        return parse_number(text.replace(grouped["mark"], ""))
    doubtful = _DOUBTFUL.fullmatch(plain(cell))
    if doubtful and doubtful["mark"] in thousands:
        return parse_number(text.replace(doubtful["mark"], ""))
    return parse_number(text)


def is_doubtful(cell: str) -> bool:
    """Tell whether a cell's one mark could group thousands or begin decimals, as in 302,219."""
    return bool(_DOUBTFUL.fullmatch(plain(cell)))


class Notation:
    """How a table writes the numbers in its columns of eastings and northings."""

    def __init__(self, table: Table, columns: Sequence[int], faults: Tally) -> None:
        self._header = table.header
        self._faults = faults
        self._has_warned = False
        coordinates = [plain(row[column]) for row in table.sample for column in columns]
        own_mark = _decimal_mark_in(coordinates)
        self.decimal_mark = own_mark or _decimal_mark_in([plain(cell) for row in table.sample for cell in row])
        self._thousands = ".,".replace(self.decimal_mark, "")
        # Cells such as 302,219 and 5 934 120 are worth a warning, unless the coordinates' own decimals explain them.
        marks = ".,".replace(own_mark, "")
        self._in_groups = re.compile(rf"\n *(-?[1-9]\d{{0,2}}(?:[{marks} ']\d{{3}})+ *m?) *\n")
        self.has_groups = self._cell_in_groups(coordinates) != ""

    def read(self, rows: Rows, column: int) -> Floats:
        """Return a column's numbers, with NaN for each cell that is none."""
        cells = column_of(rows, column)
        parse = partial(parse_metres, thousands=self._thousands)
        example = self._cell_in_groups(cells)
        if not example:
            return numbers_in(cells, parse)
        if not self._has_warned:
            self._has_warned = True
            self._faults.add(_READ_AS, name=self._header[column], cell=example, number=as_text(parse(example)))
        return mapped(parse, cells)

    def _cell_in_groups(self, cells: Sequence[str]) -> str:
        lines = plain("\n".join(cells))
        found = self._in_groups.search(f"\n{lines}\n")
        return found[1].strip() if found else ""


def _decimal_mark_in(cells: Sequence[str]) -> str:
    """Return the decimal mark of most cells that can be read in only one way, or "" if there is no such cell."""
    counts: Counter[str] = Counter()
    for cell in cells:
        grouped = _SURELY_GROUPED.fullmatch(cell)
        with_decimals = _WITH_DECIMALS.fullmatch(cell)
        if grouped:
            counts["." if grouped["mark"] == "," else ","] += 1
        elif with_decimals and not _DOUBTFUL.fullmatch(cell):
            counts[with_decimals["mark"]] += 1
    return counts.most_common(1)[0][0] if counts else ""


def agreed_crs(stated: str, given: str | None) -> str:
    """Return the CRS that the file states, or else the one that the user gave. Refuse two that differ."""
    if stated and given and not _are_alike(stated, given):
        raise InputError("The file states its own CRS, which is not {crs}. Leave out --crs.", crs=given)
    return stated or given or WGS84


def _are_alike(stated: str, given: str) -> bool:
    """Tell whether a point in the first CRS's area has the same coordinates in both, to within a metre."""
    description = describe_crs(stated)
    west, south, east, north = description.area_of_use or (0, 0, 20, 80)
    # Off the middle, where two different projections are most likely to agree.
    lon = np.array([west + 0.6 * (east - west)])
    lat = np.array([south + 0.6 * (north - south)])
    in_stated = transformer(WGS84, stated)(lon, lat)
    in_given = transformer(stated, given)(*in_stated)
    return bool(np.allclose(in_given, in_stated, rtol=0, atol=1 / description.metres_per_unit))


def count_far_from(crs: str, lat: Floats, lon: Floats) -> int:
    """Count the points that lie where a CRS is not used, as they do if it is the wrong one, or x and y are swapped."""
    west, south, east, north = describe_crs(crs).area_of_use or (-180, -90, 180, 90)
    is_too_far_east_or_west = (lon - west + _FAR_DEGREES) % 360 > east - west + 2 * _FAR_DEGREES
    is_too_far_north_or_south = (lat < south - _FAR_DEGREES) | (lat > north + _FAR_DEGREES)
    return int((is_too_far_east_or_west | is_too_far_north_or_south).sum())
