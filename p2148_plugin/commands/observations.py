"""Subcommands for gridded climates, and for comparing."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from ..basics.progress import Progress
from ..basics.typed import parse_numbers
from ..files.raster.geographic import open_geographic
from ..files.tables.cells import column_of
from ..files.tables.field_plan import plan_fields
from ..files.tables.geojson import read_outlines
from ..files.tables.sites.batch import GEOJSON_SUFFIXES, Sites
from ..files.tables.sites.writing import longest_name, write_sites
from ..maps.site_tables import enrich_sites
from ..observations.climate.coastal import CoastalQuery
from ..observations.climate.pooling import grid_climate
from ..observations.compare import ComparisonQuery, compare_maps, score_numbers
from ..observations.sources.record_source import file_source
from ..observations.statistics import settings as defaults
from ..observations.statistics.cells import Cells
from . import flags, reading
from .flags import Options, Subcommands, command, number, print_numbers


def add_commands(subcommands: Subcommands) -> None:
    parser = command(subcommands, "grid-climate", _grid_climate, reading.add_flags, flags.as_json)
    flags.output(parser, "a folder")
    add = parser.add_argument
    add("--cell-size", type=number, default=defaults.CELL_DEGREES, help="in degrees (default: 2)")
    add("--quality-variable", metavar="NAME")
    add("--quality-values", metavar="LIST", default="", help="the flags of good records, such as '1; 2'")
    add("--distance-variable", metavar="NAME", help="the distance to land")
    add("--land", type=Path, help="land polygons, as GeoJSON")
    add("--coast-distance", type=number, default=defaults.COAST_KM, metavar="KM", help="default: 25")

    parser = command(subcommands, "coastal-climate", _coastal_climate, flags.table)
    flags.output(parser, flags.SITE_FORMATS)
    add = parser.add_argument
    add("climate", metavar="CLIMATE", type=Path, help="the folder that grid-climate wrote")
    add("places", metavar="PLACES", type=Path, help="a coastline as GeoJSON, or a table or GeoJSON of points")
    add("--spacing", type=number, default=defaults.SPACING_KM, metavar="KM", help="along a coastline (default: 25)")
    add("--max-distance", type=number, default=defaults.MAX_DISTANCE_KM, metavar="KM", help="default: 300")

    add = command(subcommands, "compare-points", _compare_points, flags.sites, flags.table, flags.as_json).add_argument
    add("--reference-field", required=True, metavar="NAME")
    add("--estimate-field", metavar="NAME")
    add("--raster", help="the estimates, in place of --estimate-field")
    add("--band", type=int, default=1)

    parser = command(subcommands, "compare-maps", _compare_maps, flags.as_json)
    flags.output(parser, "the difference map, a .tif file")
    add = parser.add_argument
    add("estimate", metavar="ESTIMATE", help='a raster; one variable of a NetCDF file is NETCDF:"file.nc":name')
    add("reference", metavar="REFERENCE")
    add("--band", type=int, default=1)
    add("--reference-band", type=int, default=1)
    add("--tolerance", type=number, default=defaults.TOLERANCE, help="default: 0.5")


def _grid_climate(options: Options, progress: Progress) -> None:
    """Pool scattered observations in cells, and write their monthly climates and return values."""
    read_options = replace(
        reading.read_options(options),
        quality=options.quality_variable,
        accepted=tuple(parse_numbers(options.quality_values, decimal_commas=False)),
        distance=options.distance_variable,
        coast_km=options.coast_distance,
    )
    land = read_outlines(options.land) if options.land else None
    source, cells = file_source(options.input, read_options, scattered=True), Cells(options.cell_size)
    tags = grid_climate(source, read_options, land, cells, reading.settings(options), options.output, progress)
    print_numbers(options, {"RECORDS": int(tags["RECORDS"])})


def _coastal_climate(options: Options, progress: Progress) -> None:
    """Give points along a coast, or your points, the climate of the nearest cell."""
    query = CoastalQuery(options.climate, options.max_distance, progress)
    outlines = read_outlines(options.places) if options.places.suffix.lower() in GEOJSON_SUFFIXES else []
    if not outlines:
        enrich_sites(options.places, options.output, query, flags.table_options(options), progress)
        return
    sites = (
        Sites(
            np.array(column_of(rows, 0)),
            np.array(column_of(rows, 1)),
            [[lat, lon, *values] for lat, lon, values in rows],
        )
        for rows in query.along(outlines, options.spacing, progress)
    )
    plan = plan_fields(query.columns, query.tags, ["lat", "lon"], {}, progress, longest_name(options.output))
    write_sites(options.output, ["lat", "lon", *plan.columns], sites, plan.tags, progress)


def _compare_points(options: Options, progress: Progress) -> None:
    """Score estimates against reference sites."""
    raster = partial(open_geographic, options.raster) if options.raster else None
    query = ComparisonQuery(options.reference_field, options.estimate_field, raster, options.band)
    enrich_sites(options.sites, options.output, query, flags.table_options(options), progress)
    print_numbers(options, score_numbers(query.scores, progress))


def _compare_maps(options: Options, progress: Progress) -> None:
    """Map the difference of two rasters on the coarser grid, and score it."""
    estimate = partial(open_geographic, options.estimate), options.band
    reference = partial(open_geographic, options.reference), options.reference_band
    print_numbers(options, compare_maps(estimate, reference, options.tolerance, options.output, progress)[0])
