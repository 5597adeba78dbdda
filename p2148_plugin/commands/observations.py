"""Subcommands for gridded climates, and for comparing."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from ..basics.options import Values
from ..basics.progress import Progress
from ..files.raster.geographic import open_geographic
from ..files.tables.field_plan import plan_fields
from ..files.tables.geojson import read_outlines
from ..files.tables.sites.batch import GEOJSON_SUFFIXES, Sites
from ..files.tables.sites.options import TABLE
from ..files.tables.sites.writing import longest_name, write_sites
from ..maps.site_tables import enrich_sites
from ..observations.climate.coastal import CoastalQuery
from ..observations.climate.options import COAST, OF_GRID_CLIMATE
from ..observations.climate.pooling import grid_climate
from ..observations.compare import ComparisonQuery, compare_maps, score_numbers
from ..observations.from_options import extreme_settings, read_options
from ..observations.options import COMPARE_MAPS, COMPARE_POINTS
from ..observations.sources.record_source import file_source
from ..observations.statistics.cells import Cells
from . import flags
from .flags import Subcommands, command, print_numbers


def add_commands(subcommands: Subcommands) -> None:
    example = "tracks/ --cell-size 2 --land land.geojson -o climate/"
    parser = command(subcommands, "grid-climate", _grid_climate, *OF_GRID_CLIMATE, example=example)
    flags.add_records(parser)
    flags.add_output(parser, "The folder that gets the rasters.")
    parser.add_argument(
        "--land", type=Path, help="Land polygons, as GeoJSON. Records near them or on them are dropped."
    )
    flags.add_json(parser)

    example = "climate/ land.geojson -o coast.gpkg"
    parser = command(subcommands, "coastal-climate", _coastal_climate, COAST, TABLE, example=example)
    parser.add_argument("climate", metavar="CLIMATE", type=Path, help="The folder that grid-climate wrote.")
    parser.add_argument("places", metavar="PLACES", type=Path, help="A coastline as GeoJSON, or a file of points.")
    flags.add_output(parser, flags.SITE_FORMATS)

    example = "buoys.csv --reference-field measured --raster climate/storms_100.tif -o errors.csv"
    parser = command(subcommands, "compare-points", _compare_points, COMPARE_POINTS, TABLE, example=example)
    flags.add_sites(parser)
    parser.add_argument("--raster", help="A raster that holds the estimates, in place of a field.")
    flags.add_json(parser)

    example = "satellite.tif era5.tif -o difference.tif"
    parser = command(subcommands, "compare-maps", _compare_maps, COMPARE_MAPS, example=example)
    estimate = 'The raster to be judged. One variable of a NetCDF file is NETCDF:"file.nc":name.'
    parser.add_argument("estimate", metavar="ESTIMATE", help=estimate)
    parser.add_argument("reference", metavar="REFERENCE", help="The raster that you trust.")
    flags.add_output(parser, "The .tif file to write the difference to.")
    flags.add_json(parser)


def _grid_climate(values: Values, progress: Progress) -> None:
    """Pool scattered observations in cells, and write their monthly climates and return values."""
    reading = read_options(values)
    land = read_outlines(values["land"]) if values["land"] else None
    source = file_source(values["input"], reading, scattered=True)
    cells = Cells(values["cell_size"])
    tags = grid_climate(source, reading, land, cells, extreme_settings(values), values["output"], progress)
    print_numbers(values, {"RECORDS": int(tags["RECORDS"])})


def _coastal_climate(values: Values, progress: Progress) -> None:
    """Give points along a coast, or your points, the climate of the nearest cell."""
    places, target = values["places"], values["output"]
    query = CoastalQuery(values["climate"], values["max_distance"], progress)
    outlines = read_outlines(places) if places.suffix.lower() in GEOJSON_SUFFIXES else []
    if not outlines:
        enrich_sites(places, target, query, flags.table_options(values), progress)
        return
    batches = map(_as_sites, query.along(outlines, values["spacing"], progress))
    plan = plan_fields(query.columns, query.tags, ["lat", "lon"], {}, progress, longest_name(target))
    write_sites(target, ["lat", "lon", *plan.columns], batches, plan.tags, progress)


def _as_sites(points: Sequence[tuple[float, float, Sequence[object]]]) -> Sites:
    rows = [[lat, lon, *fields] for lat, lon, fields in points]
    return Sites(np.array([row[0] for row in rows]), np.array([row[1] for row in rows]), rows)


def _compare_points(values: Values, progress: Progress) -> None:
    """Score estimates against reference sites."""
    raster = partial(open_geographic, values["raster"]) if values["raster"] else None
    query = ComparisonQuery(values["reference_field"], values["estimate_field"], raster, values["band"])
    enrich_sites(values["sites"], values["output"], query, flags.table_options(values), progress)
    print_numbers(values, score_numbers(query.scores, progress))


def _compare_maps(values: Values, progress: Progress) -> None:
    """Map the difference of two rasters on the coarser grid, and score it."""
    estimate = (partial(open_geographic, values["estimate"]), values["band"])
    reference = (partial(open_geographic, values["reference"]), values["reference_band"])
    scores, _tags = compare_maps(estimate, reference, values["tolerance"], values["output"], progress)
    print_numbers(values, scores)
