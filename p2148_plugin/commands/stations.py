"""Subcommands for stations' records."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..basics.errors import InputError
from ..basics.options import Values
from ..basics.progress import Progress
from ..files.overwriting import refuse_overwriting
from ..files.tables.cells import defused
from ..files.tables.field_plan import plan_fields
from ..files.tables.layers import DRIVERS
from ..files.tables.sites.batch import GEOJSON_SUFFIXES, Sites
from ..files.tables.sites.writing import check_sites_name, longest_name, write_rows, write_sites
from ..observations import options
from ..observations.from_options import extreme_settings, read_options
from ..observations.inspection import Inspection, inspect_path
from ..observations.sources.record_source import file_source
from ..observations.station.job import StationJob
from ..observations.station.many import analyse_stations, station_columns
from ..observations.station.outputs import numbers_of, rows_of, table_columns
from . import flags
from .flags import Subcommands, command, print_numbers

_SHOWN_RECORDS = 8


def add_commands(subcommands: Subcommands) -> None:
    # The hidden flags change nothing in these commands, but released ones must still be accepted.
    statistics = (options.STORMS, options.STATION_STORMS, options.RETURN_VALUES)
    parser = command(subcommands, "inspect", _inspect, *options.OF_INSPECT, hidden=statistics, example="mast.csv")
    flags.add_records(parser)
    flags.add_json(parser)

    example = "buoy_44005/ --height 5 --lat 43.2 --lon -69.13 --report report.html"
    parser = command(subcommands, "station", _station, *options.OF_STATION, example=example)
    flags.add_records(parser)
    parser.add_argument(
        "-o", "--output", type=Path, help="Write all the statistics to this table, such as a .csv file."
    )
    parser.add_argument("--report", type=Path, help="Write the report to this .html file.")
    flags.add_json(parser)

    example = "network/ -p 1 -o stations.gpkg"
    hidden = [options.RETURN_VALUES]
    parser = command(subcommands, "stations", _stations, *options.OF_STATIONS, hidden=hidden, example=example)
    flags.add_records(parser)
    flags.add_output(parser, flags.SITE_FORMATS)


def _inspect(values: Values, progress: Progress) -> None:
    """Show how a file of records would be read, and its first records."""
    found = inspect_path(values["input"], read_options(values), progress).of_station(values["station"])
    if values["json"]:
        print(json.dumps(found.as_json(_SHOWN_RECORDS)))
    else:
        _print_inspection(found)
        for note in found.guess.notes:
            progress.on_info(note)
        for warning in found.guess.warnings:
            progress.on_warning(warning)
    if found.guess.problems:
        raise InputError("{causes}", causes=" ".join(found.guess.problems))


def _print_inspection(found: Inspection) -> None:
    if found.file_count > 1:
        print(f"{found.guess.file} (one of {found.file_count} files)")
    else:
        print(found.guess.file)
    facts = []
    for name, value, basis, others in found.guess.shown():
        facts.append((name, value, basis, f"or: {others[:100]}" if others else ""))
    _print_aligned(facts)

    records = found.records(_SHOWN_RECORDS)
    if records:
        rows = [[_as_cell(value) for value in record.values()] for record in records]
        print()
        _print_aligned([list(records[0]), *rows])


def _as_cell(value: object) -> str:
    if value is None:
        return "—"
    return f"{value:g}" if isinstance(value, float) else str(value)


def _print_aligned(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())


def _station(values: Values, progress: Progress) -> None:
    """Derive the exceedance curve, monthly climate and return values of one station."""
    table, report = values["output"], values["report"]
    job = StationJob.of(values)
    source = file_source(values["input"], job.reading, scattered=False)
    if table:
        check_sites_name(table)
    result = job.run(source, progress, targets=[table, report])
    if report:
        job.report(result, progress).write(report)
    if table:
        header = [column.name for column in table_columns(result.scale.height)]
        write_rows(table, header, rows_of(result), result.tags, progress)
    print_numbers(values, numbers_of(result))


def _stations(values: Values, progress: Progress) -> None:
    """Derive the main statistics of every station in a file or a folder, as a point for each."""
    target, probabilities = values["output"], values["probabilities"]
    reading = read_options(values)
    source = file_source(values["input"], reading, scattered=False)
    refuse_overwriting(target, source.files)
    check_sites_name(target)
    stations, tags = analyse_stations(source, reading, extreme_settings(values), probabilities, progress)

    plan = plan_fields(station_columns(probabilities), tags, [], {}, progress, longest_name(target))
    rows = [[*station.values, *(station.position or (None, None))] for station in stations]
    if target.suffix.lower() not in (*DRIVERS, *GEOJSON_SUFFIXES):
        rows = [[defused(value) for value in row] for row in rows]
    lat, lon = np.array([station.position or (np.nan, np.nan) for station in stations]).reshape(-1, 2).T
    write_sites(target, [*plan.columns, "lat", "lon"], [Sites(lat, lon, rows)], plan.tags, progress)
