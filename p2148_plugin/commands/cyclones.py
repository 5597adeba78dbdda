"""Subcommands that give the wind of tropical cyclones. They need no map set."""

from __future__ import annotations

from ..basics.options import Values
from ..basics.progress import Progress
from ..files.tables.sites.options import TABLE
from ..maps import options
from ..maps.cyclone_winds.jobs import CycloneQuery, cyclone_product
from ..maps.from_options import cyclone_use, map_request
from ..maps.render import render
from ..maps.site_tables import enrich_sites
from . import flags
from .flags import Subcommands, command

_REMARK = "It is a screening value over the sea, from NOAA's IBTrACS, and needs no map set."


def add_commands(subcommands: Subcommands) -> None:
    groups = (options.CYCLONES_AT_POINTS, options.CYCLONE_SCALE, TABLE)
    example = 'sites.csv --return-periods "50, 500" --gust 3 -o out.csv'
    flags.add_sites(command(subcommands, "cyclone-points", _points, *groups, example=example, remark=_REMARK))

    groups = (options.CYCLONE_MAP, options.CYCLONE_GRID, options.CYCLONE_SCALE)
    example = "--extent -100 15 -75 35 --resolution 0.1 -o gulf.tif"
    parser = command(subcommands, "cyclone-map", _map, *groups, example=example, remark=_REMARK)
    flags.add_output(parser, "The .tif file to write.")


def _points(values: Values, progress: Progress) -> None:
    """Add the wind of tropical cyclones, and their count, to a table of sites."""
    query = CycloneQuery(cyclone_use(values, progress))
    table = flags.table_options(values)
    enrich_sites(values["sites"], values["output"], query, table, progress, values["replace_fields"])


def _map(values: Values, progress: Progress) -> None:
    """Write a GeoTIFF of the wind of tropical cyclones, with a band for each return period."""
    product = cyclone_product(cyclone_use(values, progress))
    render(product, map_request(values), values["output"], progress)
