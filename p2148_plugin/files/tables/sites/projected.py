"""Eastings and northings in a table, and the CRS that they are in."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....basics.arrays import Floats
from ....basics.errors import InputError
from ....basics.typed import parse_number, plain
from ...raster.adapter import describe_crs, transformer
from ...raster.types import WGS84
from ..table import LATITUDE_NAMES, LONGITUDE_NAMES, matching_columns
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


def parse_metres(cell: str) -> float:
    """Parse a coordinate whose thousands may be grouped. 571,605 could be read in two ways, and is NaN."""
    without_blanks = re.sub(r"(?<=\d)[ '](?=\d{3}\b)", "", plain(cell))
    text = without_blanks.removesuffix("m").strip()
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        return math.nan
    # A mark groups thousands if it comes twice, or if the other mark follows it.
    grouped = re.fullmatch(r"-?\d{1,3}([.,])\d{3}(?:(?:\1\d{3})+|(?:\1\d{3})*(?!\1)[.,]\d+)", text)
    if grouped:
        text = text.replace(grouped[1], "")
    return parse_number(text)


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
