"""Subcommands for stations' records."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..basics.errors import InputError
from ..basics.progress import Progress
from ..basics.typed import parse_numbers
from ..basics.units import UNITS
from ..files.overwriting import refuse_overwriting
from ..files.tables.cells import defused
from ..files.tables.field_plan import plan_fields
from ..files.tables.layers import DRIVERS
from ..files.tables.sites.batch import GEOJSON_SUFFIXES, Sites
from ..files.tables.sites.writing import check_sites_name, longest_name, write_rows, write_sites
from ..maps.sets.locations import maps_folder
from ..observations.inspection import inspect_path
from ..observations.sources.record_source import RecordSource, file_source
from ..observations.sources.records import ReadOptions
from ..observations.station.analysis import analyse_station, position_from
from ..observations.station.many import analyse_stations, station_columns
from ..observations.station.outputs import numbers_of, reference_at, rows_of, table_columns
from ..observations.station.report.page import StationReport
from ..observations.statistics.settings import ExtremeSettings
from . import flags, reading
from .flags import Options, Parser, Subcommands, command, number, print_numbers

_SHOWN_RECORDS = 8


def add_commands(subcommands: Subcommands) -> None:
    command(subcommands, "inspect", _inspect, _station_flags, flags.as_json, _result_height)
    parser = command(
        subcommands,
        "station",
        _station,
        _station_flags,
        flags.maps,
        flags.as_json,
        flags.gust,
        flags.title_block,
        _result_height,
    )
    parser.add_argument("-o", "--output", type=Path, help="the table, such as a .csv or .xlsx file")
    parser.add_argument("--report", type=Path, help="the report, an .html file")
    parser.add_argument("--report-unit", type=flags.unit, choices=list(UNITS), default="m/s", help="default: m/s")
    parser.add_argument(
        "-s", "--speed", type=number, help="in m/s at the results' height: its spells and weather windows"
    )
    parser.add_argument(
        "--duration",
        type=number,
        default=reading.USUAL.duration_hours,
        metavar="HOURS",
        help="of a weather window (default: 24)",
    )
    parser = command(subcommands, "stations", _stations, _station_flags)
    flags.output(parser, flags.SITE_FORMATS)
    description = "percent of the year (default: '0.01, 1, 50')"
    parser.add_argument("-p", "--probabilities", "--probability", metavar="P", action="append", help=description)


def _inspect(options: Options, progress: Progress) -> None:
    """Show how a file of records would be read, and its first records."""
    found = inspect_path(options.input, _read_options(options), progress).of_station(options.station)
    if options.json:
        print(json.dumps(found.as_json(_SHOWN_RECORDS)))
    else:
        print(found.guess.file + f" (one of {found.file_count} files)" * (found.file_count > 1))
        _print_aligned(
            [
                (name, value, basis, others and f"or: {others[:100]}")
                for name, value, basis, others in found.guess.shown()
            ]
        )
        if records := found.records(_SHOWN_RECORDS):
            cells = (
                ["—" if v is None else f"{v:g}" if isinstance(v, float) else str(v) for v in row.values()]
                for row in records
            )
            print()
            _print_aligned([list(records[0]), *cells])
    if found.guess.problems:
        raise InputError("{causes}", causes=" ".join(found.guess.problems))


def _print_aligned(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def _station(options: Options, progress: Progress) -> None:
    """Derive the exceedance curve, monthly climate and return values of one station."""
    source, read_options = _source(options)
    settings = replace(_settings(options), speed=options.speed, gust=options.gust, duration_hours=options.duration)
    result = analyse_station(source, read_options, settings, progress)
    if options.report:
        reference = reference_at(result.position, maps_folder(options.maps), bool(options.maps), progress)
        StationReport(result, reference, options.report_unit, options.title, options.author).write(options.report)
    if options.output:
        write_rows(
            options.output,
            [column.name for column in table_columns(result.scale.height)],
            rows_of(result),
            result.tags,
            progress,
        )
    print_numbers(options, numbers_of(result))


def _stations(options: Options, progress: Progress) -> None:
    """Derive the main statistics of every station in a file or a folder, as a point for each."""
    source, read_options = _source(options)
    probabilities = flags.probabilities(options.probabilities or ["0.01, 1, 50"])
    rows, tags = analyse_stations(source, read_options, _settings(options), probabilities, progress)
    lat, lon = np.array([row.position or (np.nan, np.nan) for row in rows]).reshape(-1, 2).T
    plan = plan_fields(station_columns(probabilities), tags, [], {}, progress, longest_name(options.output))
    values = [[*row.values, *(row.position or (None, None))] for row in rows]
    if options.output.suffix.lower() not in (*DRIVERS, *GEOJSON_SUFFIXES):
        values = [[defused(value) for value in row] for row in values]
    write_sites(options.output, [*plan.columns, "lat", "lon"], [Sites(lat, lon, values)], plan.tags, progress)


def _result_height(parser: Parser) -> None:
    parser.add_argument("--result-height", type=number, help="of the results, in m (default: 10)")


def _read_options(options: Options) -> ReadOptions:
    return replace(
        reading.read_options(options),
        position=position_from(options.lat, options.lon),
        station=options.station,
        station_column=options.station_variable,
        direction=options.direction_variable,
        annual_maxima=options.annual_maxima,
        gust=options.gust_variable,
        result_height=vars(options).get("result_height"),
    )


def _source(options: Options) -> tuple[RecordSource, ReadOptions]:
    read_options = _read_options(options)
    source = file_source(options.input, read_options, scattered=False)
    for target in filter(None, (options.output, vars(options).get("report"))):
        refuse_overwriting(target, source.files)
    if options.output:
        check_sites_name(options.output)
    return source, read_options


def _settings(options: Options) -> ExtremeSettings:
    return replace(
        reading.settings(options),
        threshold=options.threshold,
        periods=tuple(parse_numbers(options.return_periods)),
        years_spanned=options.years == "spanned",
        confidence=options.confidence,
        seed=options.seed,
        drop_suspect=options.drop_suspect,
    )


def _station_flags(parser: Parser) -> None:
    reading.add_flags(parser)
    add = parser.add_argument
    add("--station", metavar="ID", help="which one, if the input has several")
    add("--station-variable", metavar="NAME", help="the column that tells the stations apart")
    add("--direction-variable", metavar="NAME", help="the column with the direction that the wind comes from")
    add("--gust-variable", metavar="NAME", help="the column with measured gusts")
    add("--lat", type=flags.latitude, help="picks the nearest station or node, and the map set's curve")
    add("--lon", type=flags.longitude)
    add("--annual-maxima", action="store_true", help="the input holds only a year and a maximum")
    add("--drop-suspect", action="store_true", help="drop spikes, and the records of a stuck sensor")
    add("--threshold", type=number, help="in m/s at the results' height, in place of --percentile")
    add("--return-periods", default="50, 100", metavar="YEARS", help="default: '50, 100'")
    add("--years", choices=["covered", "spanned"], default="covered", help="the record's length (default: covered)")
    add("--confidence", type=number, default=reading.USUAL.confidence, help="in percent (default: 95)")
    add("--seed", type=int, default=reading.USUAL.seed, help="of the confidence intervals")
