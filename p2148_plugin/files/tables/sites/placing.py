"""Where a table's rows are: by degrees, by easting and northing, by WKT, or as links between two ends."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Union, cast

import numpy as np

from ....basics.arrays import Floats
from ....basics.errors import InputError
from ....basics.i18n import tr, translatable
from ....basics.progress import Tally
from ...raster.adapter import describe_crs
from ...raster.types import WGS84
from ...raster.unprojecting import to_degrees
from ..cells import column_of, numbers_in
from ..coordinates import Axes, find_axes, has_axes, read_degrees
from ..shapes import from_wkt, wkt_has_measures
from ..table import Fit, Rows, SeveralColumns, Table, matching_columns, several_columns
from .batch import Sites, TableOptions
from .links import End, chosen_ends, link_names, possible_ends, usual_ends
from .projected import Notation, agreed_crs, is_doubtful, parse_metres, projected_columns

_WKT_NAMES = ("wkt", "wktgeom|geomwkt|geometrywkt|geometry|geom|thegeom|shape|geometrie")
_LARGEST_DEGREES = 1000
_SAME_PLACE = 0.001  # degrees
_OTHER_POSITIONS = translatable(
    "The positions were read from lat and lon, but lat_2 and lon_2 hold others. If those are the ones meant, give "
    "--lat-column lat_2 --lon-column lon_2."
)
_OTHER_SHAPES = translatable(
    "The geometries were read from WKT, but WKT_2 holds others. If those are the ones meant, delete the column WKT, "
    "and give its name to WKT_2."
)


@dataclass(frozen=True)
class ByDegrees:
    axes: Axes

    def columns(self) -> list[int]:
        lat, lon = self.axes
        return [*lat.columns, *lon.columns]

    def advice(self) -> str:
        return tr("Write degrees as 51.5, −0.12 or 51°30'N.")

    def decimal_mark(self, sample: Rows) -> str:
        return _commoner_mark(sample, self.columns())

    def sites(self, rows: Rows) -> Sites:
        lat, lon = read_degrees(rows, self.axes)
        return Sites(lat, lon, _as_values(rows))


@dataclass(frozen=True)
class ByXY:
    x: int
    y: int
    crs: str
    notation: Notation | None  # None in a CRS of degrees, where no mark groups thousands

    def columns(self) -> list[int]:
        return [self.x, self.y]

    def advice(self) -> str:
        return tr("Write eastings and northings as plain numbers, such as 302219.5, and check --crs.")

    def decimal_mark(self, sample: Rows) -> str:
        if self.notation and self.notation.has_groups:
            return self.notation.decimal_mark or "."
        return _commoner_mark(sample, self.columns())

    def _numbers(self, rows: Rows, column: int) -> Floats:
        if self.notation:
            return self.notation.read(rows, column)
        return numbers_in(column_of(rows, column), parse_metres)

    def sites(self, rows: Rows) -> Sites:
        x = self._numbers(rows, self.x)
        y = self._numbers(rows, self.y)
        points = np.column_stack([x, y])
        points[np.isnan(x + y)] = np.nan
        move = to_degrees(self.crs)
        if move:
            points = move(points)
        lon, lat = points.T
        return Sites(lat, lon, _as_values(rows), rows_tell_where=move is None)


@dataclass(frozen=True)
class ByWkt:
    column: int
    crs: str

    def columns(self) -> list[int]:
        return [self.column]

    def advice(self) -> str:
        return tr("Write WKT as POINT (-0.12 51.5) or LINESTRING (3 55, 4 55).")

    def decimal_mark(self, sample: Rows) -> str:
        return "."

    def sites(self, rows: Rows) -> Sites:
        texts = column_of(rows, self.column)
        return Sites.of_shapes(
            rows=_as_values(rows),
            shapes=list(map(from_wkt, texts)),
            crs=self.crs,
            rows_tell_where=to_degrees(self.crs) is None,
            has_measures=any(map(wkt_has_measures, texts)),
        )


@dataclass(frozen=True)
class ByLinks:
    start: ByDegrees | ByXY
    end: ByDegrees | ByXY

    def columns(self) -> list[int]:
        return self.start.columns() + self.end.columns()

    def advice(self) -> str:
        return self.start.advice()

    def decimal_mark(self, sample: Rows) -> str:
        return self.start.decimal_mark(sample)

    def sites(self, rows: Rows) -> Sites:
        start = self.start.sites(rows)
        end = self.end.sites(rows)
        ends = np.column_stack([start.lon, start.lat, end.lon, end.lat]).reshape(-1, 2, 2)
        lines = [None if np.isnan(line).any() else {"type": "LineString", "coordinates": line} for line in ends]
        return Sites.of_shapes(_as_values(rows), lines, WGS84)


# Each turns rows into `sites`. It also gives its `columns`, the table's `decimal_mark`, and `advice` on a bad cell.
Placing = Union[ByDegrees, ByXY, ByWkt, ByLinks]


def header_fit(cells: Sequence[str], options: TableOptions, zones: bool) -> Fit:
    """Judge whether a row could be the header of a table of sites, or of zones."""
    if not zones:
        fits = _has_points(cells, options) or (_has_wkt(cells) and not _chosen_names(options, zones))
    elif options.link_columns:
        fits = bool(chosen_ends(cells, options.link_columns))
    else:
        fits = _has_wkt(cells) or len(possible_ends(cells)) > 1 or bool(usual_ends(cells))
    return Fit.GOOD if fits else Fit.NONE


def _has_wkt(header: Sequence[str]) -> bool:
    return bool(matching_columns(header, _WKT_NAMES))


def _chosen_names(options: TableOptions, zones: bool) -> list[str]:
    if zones:
        return link_names(options.link_columns) if options.link_columns else []
    return list(filter(None, (options.lat_column, options.lon_column, options.x_column, options.y_column)))


def no_positions(label: str, options: TableOptions, zones: bool) -> InputError:
    """Make the error for a table in which no row could be the header."""
    chosen = _chosen_names(options, zones)
    if chosen:
        return InputError(
            "{path} has no header line with {names} and the rest of a position. Check the names, and give one for "
            "each coordinate.",
            path=label,
            names=", ".join(f"'{name}'" for name in chosen),
        )
    if zones:
        return InputError(
            "{path} has no header line with a column called WKT, or with the two ends of links. Name the ends' "
            "columns with --link-columns LAT_A,LON_A,LAT_B,LON_B. For points, use 'p2148 sample'.",
            path=label,
        )
    return InputError(
        "{path} has no header line with a latitude and a longitude column, such as lat and lon. Name the columns "
        "with --lat-column and --lon-column. For eastings and northings, give --x-column, --y-column and --crs.",
        path=label,
    )


def place_zones(table: Table, options: TableOptions, faults: Tally) -> Placing:
    """Find a table's lines or polygons: links that are named or have usual names, or else WKT, or else any links."""
    header = table.header
    ends = chosen_ends(header, options.link_columns) if options.link_columns else usual_ends(header)
    if not ends:
        ends = possible_ends(header)
        if len(ends) < 2 or _wkt_columns(table):
            return _by_wkt(table, options, faults)
    if len(ends) > 2:
        raise InputError(
            "{path} has more than two positions in a row. Name those of a link's ends with --link-columns "
            "LAT_A,LON_A,LAT_B,LON_B.",
            path=table.label,
        )
    start, end = (_place_end(table, each, options, faults) for each in ends)
    return ByLinks(start=start, end=end)


def _place_end(table: Table, end: End, options: TableOptions, faults: Tally) -> ByDegrees | ByXY:
    """Read one end of links in degrees on WGS 84, or in the projected CRS that the user gave."""
    try:
        lat, lon = find_axes(end.header, table.sample, end.chosen)
    except SeveralColumns as error:
        raise several_columns(table.header, error.columns, error.can_be_named) from error
    columns = [lon.parts[0], lat.parts[0]]
    are_metres = _are_mostly_metres(_cells_in(table, columns))
    if _is_on_wgs84(options):
        if are_metres:
            raise _looks_projected(table, columns)
        return ByDegrees((lat, lon))
    if not are_metres:
        raise InputError("The ends of these links look like degrees, which are read on WGS 84. Leave out --crs.")
    return _by_columns(table, columns, options.crs or WGS84, faults)


def place_points(table: Table, options: TableOptions, faults: Tally) -> Placing:
    """Find a table's points: by degrees if it has them, or else by easting and northing, or else by WKT."""
    if not _has_points(table.header, options):
        return _by_wkt(table, options, faults)
    chosen = (options.lat_column, options.lon_column)
    wants_xy = options.x_column or options.y_column or not _is_on_wgs84(options)
    if has_axes(table.header, chosen) and not wants_xy:
        placing = _by_degrees(table, options)
        if not any(chosen) and _has_other_positions(table, placing):
            faults.add(_OTHER_POSITIONS)
        return placing
    return _by_xy(table, options, faults)


def _has_other_positions(table: Table, placing: ByDegrees) -> bool:
    """Tell whether an earlier run wrote a layer's points as lat_2 and lon_2, and the user's own columns differ."""
    if not {"lat_2", "lon_2"} <= set(table.header):
        return False
    taken = read_degrees(table.sample, placing.axes)
    written = read_degrees(table.sample, find_axes(table.header, table.sample, ("lat_2", "lon_2")))
    return bool((np.abs(np.subtract(taken, written)) > _SAME_PLACE).any())


def _has_points(header: Sequence[str], options: TableOptions) -> bool:
    return has_axes(header, (options.lat_column, options.lon_column)) or all(projected_columns(header, options))


def _is_on_wgs84(options: TableOptions) -> bool:
    return to_degrees(options.crs or WGS84) is None


def _by_degrees(table: Table, options: TableOptions) -> ByDegrees:
    placing = ByDegrees(find_axes(table.header, table.sample, (options.lat_column, options.lon_column)))
    # Metres under the names of latitude and longitude get NULL instead, row by row.
    is_called_x_and_y = not has_axes(table.header, or_xy=False)
    lat, lon = placing.axes
    columns = [lon.parts[0], lat.parts[0]]
    if is_called_x_and_y and _are_mostly_metres(_cells_in(table, columns)):
        raise _looks_projected(table, columns)
    return placing


def _by_xy(table: Table, options: TableOptions, faults: Tally) -> ByXY:
    x_columns, y_columns = projected_columns(table.header, options)
    if not (x_columns and y_columns):
        raise no_positions(table.label, options, zones=False)
    for columns in (x_columns, y_columns):
        if len(columns) > 1:
            raise several_columns(table.header, columns)
    columns = [x_columns[0], y_columns[0]]
    crs = options.crs or WGS84
    if crs == WGS84:
        positions = _cells_in(table, columns)
        nothing_shows_degrees = not options.crs and not any(map(_could_be_degrees, chain(*positions)))
        if _are_mostly_metres(positions) or nothing_shows_degrees:
            raise _looks_projected(table, columns)
    return _by_columns(table, columns, crs, faults)


def _by_columns(table: Table, columns: list[int], crs: str, faults: Tally) -> ByXY:
    notation = None if describe_crs(crs).is_geographic else Notation(table, columns, faults)
    return ByXY(x=columns[0], y=columns[1], crs=crs, notation=notation)


def _wkt_columns(table: Table) -> list[int]:
    """Return the columns that are named as WKT is, and hold some."""
    named = matching_columns(table.header, _WKT_NAMES)
    return [column for column in named if any(map(from_wkt, column_of(table.sample, column)))]


def _by_wkt(table: Table, options: TableOptions, faults: Tally) -> ByWkt:
    column = (_wkt_columns(table) or matching_columns(table.header, _WKT_NAMES))[0]
    texts = column_of(table.sample, column)
    crs = agreed_crs(_crs_stated_in(texts), options.crs)
    first_vertices = [re.findall(r"[\d.]+", text.rpartition(";")[2])[:2] for text in texts]
    if crs == WGS84 and _are_mostly_metres(first_vertices):
        raise _looks_projected(table, [column])
    if _has_other_shapes(table, texts):
        faults.add(_OTHER_SHAPES)
    return ByWkt(column, crs)


def _has_other_shapes(table: Table, taken: Sequence[str]) -> bool:
    """Tell whether an earlier run wrote a layer's geometries as WKT_2, and the user's own column differs."""
    if "WKT_2" not in table.header:
        return False
    written = column_of(table.sample, table.header.index("WKT_2"))
    return list(map(from_wkt, taken)) != list(map(from_wkt, written))


def _crs_stated_in(texts: Sequence[str]) -> str:
    """Return the CRS that WKT from PostGIS begins with, as in SRID=25832;POINT(…), or "" if it has none."""
    matches = (re.match(r"(?i)\s*SRID=(\d+);", text) for text in texts)
    codes = sorted({f"EPSG:{match[1]}" for match in matches if match})
    if len(codes) > 1:
        raise InputError("The geometries are in several CRSs ({names}). Put them in one.", names=", ".join(codes))
    return codes[0] if codes else ""


def _cells_in(table: Table, columns: Sequence[int]) -> Rows:
    return [[row[column] for column in columns] for row in table.sample]


def _commoner_mark(sample: Rows, columns: Sequence[int]) -> str:
    numbers = "".join(row[column] for row in sample for column in columns)
    return "," if numbers.count(",") > numbers.count(".") else "."


def _could_be_degrees(cell: str) -> bool:
    """Tell whether a cell under a name such as Easting is a number, and not one such as 55,123."""
    return not math.isnan(parse_metres(cell)) and not ("," in cell and is_doubtful(cell))


def _are_mostly_metres(positions: Rows) -> bool:
    """Tell whether most of the readable positions, each an x and a y, are too large to be in degrees."""
    verdicts = []
    for cells in positions:
        sizes = [abs(parse_metres(cell)) for cell in cells]
        if not all(map(math.isnan, sizes)):
            y_has_thousands = is_doubtful(cells[-1]) and sizes[-1] > 180
            verdicts.append(y_has_thousands or any(size > _LARGEST_DEGREES for size in sizes))
    return sum(verdicts) > len(verdicts) / 2


def _looks_projected(table: Table, columns: Sequence[int]) -> InputError:
    return InputError(
        "{path}: the coordinates in {names} look projected. Give their CRS, as in --crs EPSG:25832.",
        path=table.label,
        names=", ".join(f"'{table.header[column]}'" for column in columns),
    )


def _as_values(rows: Rows) -> list[list[object]]:
    """Let a job add values of any type to rows of text."""
    return cast("list[list[object]]", rows)
