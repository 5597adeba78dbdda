"""Where a table's rows are: by degrees, by easting and northing, by WKT, or as links between two ends."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import cast

import numpy as np

from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.typed import parse_number, plain
from ...raster.adapter import describe_crs, transformer
from ...raster.types import WGS84
from ...raster.unprojecting import to_degrees
from ..cells import column_of, numbers_in
from ..coordinates import Axes, find_axes, has_axes, read_degrees
from ..shapes import from_wkt
from ..table import LATITUDE_NAMES, LONGITUDE_NAMES, Fit, Rows, Table, matching_columns, no_header, several_columns
from .batch import Sites, TableOptions

_SYSTEM = r"(?:(?:utm|bng|osgb|itm|rd|lv|l|lambert|sweref|etrs|grid|point|pos|[ck]oord[a-zé]*)\d*)"
_PROJECTED = {
    "x": ("eastings?|east|ostwert|rechtswert|rechts|ost|øst|öst|este", "x|e"),
    "y": ("northings?|north|nordwert|hochwert|hoch|nord|norr|norte", "y|n"),
}
_WKT_NAMES = ("wkt", "wktgeom|geomwkt|geometrywkt|geometry|geom|thegeom|shape|geometrie")
_ENDS = (
    *(("a", "b"), ("1", "2"), ("from", "to"), ("start", "end"), ("tx", "rx"), ("src", "dst"), ("near", "far")),
    *(("origin", "destination"), ("source", "target"), ("local", "remote")),
)
_LARGEST_DEGREES = 1000
_FAR_DEGREES = 10  # beyond a CRS's area of use


class Placing:
    """For one table. Making it refuses what cannot be placed."""

    def __init__(self, table: Table, options: TableOptions, zones: bool) -> None:
        self._label, self._crs = table.label, options.crs or WGS84
        self._axes: Axes | None = None
        self._xy: list[int] = []
        self._wkt: int | None = None
        header, sample, named = table.header, table.sample, (options.lat_column, options.lon_column)
        self.links = _link_ends(header, sample) if zones else []
        is_on_wgs84 = not to_degrees(self._crs)
        projected = _projected_columns(header, options)
        wkt = [
            column for column in matching_columns(header, _WKT_NAMES) if any(from_wkt(row[column]) for row in sample)
        ]
        if self.links:
            if not is_on_wgs84:
                raise InputError("The ends of links must be latitudes and longitudes on WGS 84. Leave out --crs.")
        elif wkt and (zones or not (has_axes(header, named) or all(projected))):
            self._wkt = wkt[0]
            self._crs = _stated_crs(column_of(sample, wkt[0]), options.crs)
        elif is_on_wgs84 and not (options.x_column or options.y_column) and has_axes(header, named):
            self._axes = find_axes(header, sample, named)
        elif all(projected):
            if several := [found for found in projected if len(found) > 1]:
                raise several_columns(header, several[0])
            self._xy = [found[0] for found in projected]
        else:
            raise no_header(self._label, wanted_columns(zones))
        if zones and self._wkt is None and not self.links:
            raise no_header(self._label, wanted_columns(zones))
        if is_on_wgs84 and self._crs == WGS84:
            self._refuse_metres(header, sample, options.crs)

    @property
    def columns(self) -> list[int]:
        """Those with numbers, which show the table's decimal mark."""
        pairs = [self._axes] if self._axes else self.links
        return self._xy or [part for axes in pairs for axis in axes for part in axis.parts]

    def sites(self, rows: Rows) -> Sites:
        values = cast("list[list[object]]", rows)
        if self._axes:
            return Sites(*read_degrees(rows, self._axes), values)
        if self._xy:
            xy = np.column_stack([numbers_in(column_of(rows, column), _metres) for column in self._xy])
            move = to_degrees(self._crs)
            lon, lat = (move(xy) if move else np.where(np.isnan(xy.sum(axis=1, keepdims=True)), np.nan, xy)).T
            return Sites(lat, lon, values, rows_tell_where=not move)
        if self._wkt is not None:
            sites = Sites.of_shapes(values, list(map(from_wkt, column_of(rows, self._wkt))), self._crs)
            sites.rows_tell_where = not to_degrees(self._crs)
            return sites
        ends = np.stack([np.column_stack(read_degrees(rows, axes)[::-1]) for axes in self.links], axis=1)
        lines = [
            None if np.isnan(line).any() else {"type": "LineString", "coordinates": line.tolist()} for line in ends
        ]
        return Sites.of_shapes(values, lines, WGS84)

    def _refuse_metres(self, header: Sequence[str], sample: Rows, given_crs: str | None) -> None:
        """Columns that are called latitude and longitude get NULL instead, row by row."""
        if self._wkt is not None:
            columns, texts = (
                [self._wkt],
                [re.findall(r"[\d.]+", row[self._wkt].rpartition(";")[2])[:2] for row in sample],
            )
        elif self._xy or not (self.links or has_axes(header, or_xy=False)):
            columns = self.columns
            texts = [[row[column] for column in columns] for row in sample]
        else:
            return
        sizes = (np.fmax.reduce(np.abs([*map(_metres, row), math.nan])) for row in texts)
        large = [size > _LARGEST_DEGREES for size in sizes if not math.isnan(size)]
        if 2 * sum(large) > len(large) or (self._xy and not given_crs and not large):
            raise InputError(
                "{path}: the coordinates in {names} look projected. Give their CRS, as in --crs EPSG:25832.",
                path=self._label,
                names=", ".join(f"'{header[column]}'" for column in columns),
            )


def header_fit(cells: Sequence[str], options: TableOptions, zones: bool) -> Fit:
    has_shapes = matching_columns(cells, _WKT_NAMES) or (zones and _end_headers(cells))
    has_points = has_axes(cells, (options.lat_column, options.lon_column)) or all(_projected_columns(cells, options))
    return Fit.GOOD if has_shapes or has_points else Fit.NONE


def wanted_columns(zones: bool) -> str:
    if zones:
        return tr("a WKT column, or the two ends of links (such as lat_a, lon_a, lat_b and lon_b)")
    return tr("a latitude and a longitude column (such as lat and lon)")


def count_far_from(crs: str, sites: Sites) -> int:
    """Points that lie where the CRS is not used, as they do if it is the wrong one, or x and y are swapped."""
    west, south, east, north = describe_crs(crs).area_of_use or (-180, -90, 180, 90)
    is_off_sideways = (sites.lon - west + _FAR_DEGREES) % 360 > east - west + 2 * _FAR_DEGREES
    return int((is_off_sideways | (sites.lat < south - _FAR_DEGREES) | (sites.lat > north + _FAR_DEGREES)).sum())


def _metres(cell: str) -> float:
    """Thousands may be grouped. 571,605 could be either, and is NaN."""
    text = re.sub(r"(?<=\d)[ '](?=\d{3}\b)", "", plain(cell)).removesuffix("m").strip()
    if re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text):
        return math.nan
    grouped = re.fullmatch(r"-?\d{1,3}([.,])\d{3}(?:(?:\1\d{3})+|(?:\1\d{3})*(?!\1)[.,]\d+)", text)
    return parse_number(text.replace(grouped[1], "") if grouped else text)


def _projected_columns(header: Sequence[str], options: TableOptions) -> list[list[int]]:
    """Those that could hold x, and those that could hold y."""
    found = []
    chosen = (options.x_column or options.lon_column, options.y_column or options.lat_column)
    for (words, letters), name, geographic in zip(_PROJECTED.values(), chosen, (LONGITUDE_NAMES, LATITUDE_NAMES)):
        usual = [f"{_SYSTEM}*({core})(?:{_SYSTEM}|m)*" for core in (words, letters)]
        prefixed = [
            column for column, text in enumerate(header) if re.match(rf"(?i)\s*({words}|{letters[0]})[\W_]", text)
        ]
        columns = matching_columns(header, usual, name)
        found.append(columns if name else columns or prefixed or matching_columns(header, geographic))
    return found


def _stated_crs(texts: Sequence[str], given: str | None) -> str:
    codes = {f"EPSG:{match[1]}" for text in texts if (match := re.match(r"(?i)\s*SRID=(\d+);", text))}
    if len(codes) > 1:
        raise InputError(
            "The geometries are in several CRSs ({names}). Put them in one.", names=", ".join(sorted(codes))
        )
    return agreed_crs(codes.pop() if codes else "", given)


def agreed_crs(stated: str, given: str | None) -> str:
    if stated and given:
        x, y = transformer(WGS84, stated)(*np.array([_middle_of(stated)]).T)
        if not np.allclose(
            transformer(stated, given)(x, y), (x, y), rtol=0, atol=1 / describe_crs(stated).metres_per_unit
        ):
            raise InputError("The file states its own CRS, which is not {crs}. Leave out --crs.", crs=given)
    return stated or given or WGS84


def _middle_of(crs: str) -> tuple[float, float]:
    west, south, east, north = describe_crs(crs).area_of_use or (0, 0, 20, 80)
    return west + (east - west) * 0.6, south + (north - south) * 0.6


def _end_headers(header: Sequence[str]) -> list[list[str]]:
    """The header as each end of a link sees it: its own columns without their mark, and no others."""
    names = [re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)", " ", name[:200]).lower() for name in header]
    words = [re.findall(r"[^\W_]+", re.sub(r"\b(site|end)(?=[ _]?[ab12]\b|[ _][ab12]_)", "", name)) for name in names]

    def seen_from(mark: str) -> list[str]:
        glued = re.compile(f"{mark}(lat|lon|lng|long|latitude|longitude)|(lat|lon|lng|long|latitude|longitude){mark}")
        return [
            " ".join(word for word in own if word != mark)
            if mark in own
            else (match[1] or match[2])
            if (match := glued.fullmatch("".join(own)))
            else "other" * bool(own)
            for own in words
        ]

    pairs = ([seen_from(mark) for mark in marks] for marks in _ENDS)
    return next((pair for pair in pairs if all(map(has_axes, pair))), [])


def _link_ends(header: Sequence[str], sample: Rows) -> list[Axes]:
    return [find_axes(seen, sample) for seen in _end_headers(header)]
