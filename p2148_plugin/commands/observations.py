"""Subcommands that work on the user's own observations."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from ..basics.errors import InputError
from ..basics.progress import Progress
from ..basics.times import DATE_ORDERS
from ..basics.typed import parse_numbers
from ..basics.units import UNITS
from ..files.overwriting import refuse_overwriting
from ..files.raster.geographic import open_geographic
from ..files.sidecars import write_metadata
from ..files.staging import staged
from ..files.tables.delimited import Dialect, write_table
from ..files.tables.geojson import read_outlines
from ..files.tables.sites import GEOJSON_SUFFIXES, Site, write_sites
from ..maps.site_tables import enrich_sites
from ..observations.climate.coastal import CoastalQuery
from ..observations.climate.pooling import file_batches, grid_climate
from ..observations.compare import ComparisonQuery, compare_maps, score_numbers
from ..observations.sources.records import ReadOptions
from ..observations.station.analysis import analyse_station, position_from, reference_at, table_columns, write_report
from ..observations.statistics import settings as defaults
from ..observations.statistics.cells import Cells
from ..observations.statistics.settings import ExtremeSettings
from . import flags
from .flags import Options, Parser, Subcommands, command, number

_USUAL = ExtremeSettings()


def add_commands(subcommands: Subcommands) -> None:
    add = command(subcommands, "station", _station, _reading, _fitting, flags.maps).add_argument
    add("-o", "--output", type=Path, help="the table, a .csv file")
    add("--report", type=Path, help="the report, an .html file")
    add("--lat", type=flags.latitude, help="picks the node of a NetCDF grid, and the map set's curve")
    add("--lon", type=flags.longitude)
    add("--threshold", type=number, help="in m/s at 10 m, in place of --percentile")
    add("--return-periods", default="50, 100", metavar="YEARS", help="default: '50, 100'")
    add("--years", choices=["covered", "spanned"], default="covered", help="the record's length (default: covered)")
    add("--confidence", type=number, default=_USUAL.confidence, help="in percent (default: 95)")
    add("--seed", type=int, default=_USUAL.seed, help="of the confidence intervals")

    parser = command(subcommands, "grid-climate", _grid_climate, _reading, _fitting)
    flags.output(parser, "a folder")
    add = parser.add_argument
    add("--cell-size", type=number, default=defaults.CELL_DEGREES, help="in degrees (default: 2)")
    add("--quality-variable", metavar="NAME")
    add("--quality-values", metavar="LIST", default="", help="the flags of good records, such as '1; 2'")
    add("--distance-variable", metavar="NAME", help="the distance to land")
    add("--land", type=Path, help="land polygons, as GeoJSON")
    add("--coast-distance", type=number, default=defaults.COAST_KM, metavar="KM", help="default: 25")

    parser = command(subcommands, "coastal-climate", _coastal_climate, flags.table)
    flags.output(parser, "a .csv or .geojson file")
    add = parser.add_argument
    add("climate", metavar="CLIMATE", type=Path, help="the folder that grid-climate wrote")
    add("places", metavar="PLACES", type=Path, help="a coastline as GeoJSON, or a table or GeoJSON of points")
    add("--spacing", type=number, default=defaults.SPACING_KM, metavar="KM", help="along a coastline (default: 25)")
    add("--max-distance", type=number, default=defaults.MAX_DISTANCE_KM, metavar="KM", help="default: 300")

    add = command(subcommands, "compare-points", _compare_points, flags.sites, flags.table).add_argument
    add("--reference-field", required=True, metavar="NAME")
    add("--estimate-field", metavar="NAME")
    add("--raster", help="the estimates, in place of --estimate-field")
    add("--band", type=int, default=1)

    parser = command(subcommands, "compare-maps", _compare_maps)
    flags.output(parser, "the difference map, a .tif file")
    add = parser.add_argument
    add("estimate", metavar="ESTIMATE", help='a raster; one variable of a NetCDF file is NETCDF:"file.nc":name')
    add("reference", metavar="REFERENCE")
    add("--band", type=int, default=1)
    add("--reference-band", type=int, default=1)
    add("--tolerance", type=number, default=defaults.TOLERANCE, help="default: 0.5")


def _station(options: Options, progress: Progress) -> None:
    """Derive the exceedance curve, monthly climate and return values of one station."""
    if options.output and options.output.suffix.lower() != ".csv":
        raise InputError("{path}: this table is written as .csv.", path=options.output)
    position = position_from(options.lat, options.lon)
    settings = ExtremeSettings(
        options.percentile,
        options.storm_gap,
        options.exponential,
        options.threshold,
        tuple(parse_numbers(options.return_periods)),
        options.years == "spanned",
        options.confidence,
        options.seed,
    )
    result = analyse_station(options.input, _read_options(options, position=position), settings, progress)
    if options.report:
        write_report(result, reference_at(position, options.maps, progress), options.report)
    if options.output:
        refuse_overwriting(options.output, result.files)
        with staged(options.output) as path:
            write_table(path, [column.name for column in table_columns()], result.rows(), Dialect())
            write_metadata(path.parent, options.output, result.tags)
    _print(result.numbers())


def _grid_climate(options: Options, progress: Progress) -> None:
    """Pool scattered observations in cells, and write their monthly climates and return values."""
    reading = _read_options(
        options,
        quality=options.quality_variable,
        accepted=tuple(parse_numbers(options.quality_values, decimal_commas=False)),
        distance=options.distance_variable,
        coast_km=options.coast_distance,
    )
    land = read_outlines(options.land) if options.land else None
    settings = ExtremeSettings(options.percentile, options.storm_gap, options.exponential)
    name, batches = options.input.absolute().name, file_batches(options.input, reading)
    grid_climate(name, batches, reading, land, Cells(options.cell_size), settings, options.output, progress)


def _coastal_climate(options: Options, progress: Progress) -> None:
    """Give points along a coast, or your points, the climate of the nearest cell."""
    query = CoastalQuery(options.climate, options.max_distance, progress)
    outlines = read_outlines(options.places) if options.places.suffix.lower() in GEOJSON_SUFFIXES else []
    if not outlines:
        enrich_sites(options.places, options.output, query, flags.table_options(options), progress)
        return
    sites = (
        Site(lat, lon, [lat, lon, *values])
        for rows in query.along(outlines, options.spacing, progress)
        for lat, lon, values in rows
    )
    write_sites(
        options.output, ["lat", "lon", *(column.name for column in query.columns)], sites, query.tags, Dialect()
    )


def _compare_points(options: Options, progress: Progress) -> None:
    """Score estimates against reference sites."""
    raster = partial(open_geographic, options.raster) if options.raster else None
    query = ComparisonQuery(options.reference_field, options.estimate_field, raster, options.band)
    enrich_sites(options.sites, options.output, query, flags.table_options(options), progress)
    _print(score_numbers(query.scores, progress))


def _compare_maps(options: Options, progress: Progress) -> None:
    """Map the difference of two rasters on the coarser grid, and score it."""
    estimate = partial(open_geographic, options.estimate), options.band
    reference = partial(open_geographic, options.reference), options.reference_band
    _print(compare_maps(estimate, reference, options.tolerance, options.output, progress)[0])


def _print(numbers: Mapping[str, object]) -> None:
    for name, value in numbers.items():
        print(name, "NULL" if value is None else f"{value:.4f}" if isinstance(value, float) else value)


def _reading(parser: Parser) -> None:
    add = parser.add_argument
    add("input", metavar="INPUT", type=Path, help="a file or a folder")
    add("--unit", choices=list(UNITS), help="of the speeds, if the files state none (default: m/s)")
    flags.height(parser)
    add("--speed-variable", metavar="NAME", help="a column or variable, or u and v as in u100,v100")
    add("--time-variable", metavar="NAME", help="a column, or date and time as in day,clock")
    add("--date-order", choices=DATE_ORDERS, help="for dates such as 01/02/2020")
    add("--missing-value", type=number, help="a speed that means 'missing'")
    flags.encoding(parser)


def _read_options(options: Options, **others: Any) -> ReadOptions:
    names = options.speed_variable, options.time_variable
    details = options.date_order, options.encoding, options.missing_value
    return ReadOptions(options.unit, options.height, options.roughness, *names, *details, **others)


def _fitting(parser: Parser) -> None:
    add = parser.add_argument
    add("--percentile", type=number, default=_USUAL.percentile, help="of the threshold (default: 90)")
    add("--storm-gap", type=number, default=_USUAL.storm_gap_hours, metavar="HOURS", help="default: 48")
    add("--exponential", action="store_true", help="fit an exponential tail, not a generalized Pareto one")
