"""Subcommands that read the wind from a map set."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from ..basics.options import Group, Values
from ..basics.progress import Progress
from ..files.tables.sites.options import LINKS, TABLE
from ..maps import options
from ..maps.from_options import map_request, map_use
from ..maps.method.field import checked_latitude
from ..maps.pages.site_report import write_site_report
from ..maps.queries import ExceedanceQuery, PointQuery, WindQuery, check_answered, wind_field
from ..maps.render import exceedance_product, render, wind_product
from ..maps.site_tables import enrich_sites, enrich_zones, named_sites
from ..maps.use import MapUse
from ..maps.zones import ZoneQuery
from . import flags
from .flags import Parser, Subcommands, command

_USE = (options.SCALE, options.MAP_SET)
_MAP_FILE = "The .tif file to write."


def add_commands(subcommands: Subcommands) -> None:
    example = '51.5 -0.12 -p "0.01, 1"'
    _add_place(command(subcommands, "at", _at, options.WIND_AT_A_PLACE, *_USE, example=example))

    example = "sites.csv -p 1 --height 30 --roughness farmland -o out.csv"
    flags.add_sites(command(subcommands, "sample", _sample, options.WIND_AT_POINTS, *_USE, TABLE, example=example))

    example = "routes.geojson -p 0.1 --geodesic -o out.gpkg"
    groups: tuple[Group, ...] = (options.WIND_ON_ZONES, *_USE, TABLE, LINKS)
    parser = command(subcommands, "sample-zones", _sample_zones, *groups, example=example)
    zones = "A file of lines or polygons, or a table of links or of WKT."
    parser.add_argument("input", metavar="ZONES", type=Path, help=zones)
    flags.add_output(parser, flags.SITE_FORMATS)

    example = "sites.csv --name-field name -s 20 -o report.html"
    parser = command(subcommands, "site-report", _site_report, options.SITE_REPORT, *_USE, TABLE, example=example)
    parser.add_argument("sites", metavar="SITES", type=Path, help=flags.SITES)
    parser.add_argument("--report", "-o", type=Path, required=True, help="The .html file to write.")

    example = "-p 1 --extent 170 -10 190 10 --resolution 0.05 -o pacific.tif"
    parser = command(subcommands, "render", _render, options.WIND_MAP, options.GRID, *_USE, example=example)
    flags.add_output(parser, _MAP_FILE)

    example = "51.5 -0.12 -s 40 --unit knots"
    groups = (options.EXCEEDANCE_AT_A_PLACE, *_USE)
    _add_place(command(subcommands, "exceedance-at", _exceedance_at, *groups, example=example))

    example = "sites.csv -s 20 -o out.csv"
    parser = command(
        subcommands,
        "exceedance-points",
        _exceedance_points,
        options.EXCEEDANCE_AT_POINTS,
        *_USE,
        TABLE,
        example=example,
    )
    flags.add_sites(parser)

    example = "-s 20 --hours-band -o above-20.tif"
    parser = command(
        subcommands, "exceedance-map", _exceedance_map, options.EXCEEDANCE_MAP, options.GRID, *_USE, example=example
    )
    flags.add_output(parser, _MAP_FILE)


def _add_place(parser: Parser) -> None:
    parser.add_argument("lat", metavar="LAT", type=flags.latitude, help="The latitude, in degrees north.")
    parser.add_argument("lon", metavar="LON", type=flags.longitude, help="The longitude, in degrees east.")
    flags.add_json(parser)


def _at(values: Values, progress: Progress) -> None:
    """Print the wind exceeded for p % of the year at one place."""
    use = map_use(values, progress)
    lat = checked_latitude(values["lat"])
    winds = {p: use.wind_at(lat, values["lon"], p) for p in values["probabilities"]}
    use.terrain.check(lat, values["lon"])
    check_answered(lat, list(winds.values()))
    if values["json"]:
        _print_json(values, use, {wind_field(p): wind for p, wind in winds.items()})
        return
    for p, wind in winds.items():
        print(use.source.titled(f"{wind:.4f} {use.scale.describe()} is exceeded for {p:.10g} % of the time"))


def _sample(values: Values, progress: Progress) -> None:
    """Add the wind exceeded for p % of the year to a table of sites."""
    use = map_use(values, progress)
    query = WindQuery(use, values["probabilities"], field=values["probability_field"], prefix=values["prefix"])
    _add_to_sites(values, query, progress)


def _sample_zones(values: Values, progress: Progress) -> None:
    """Add the least, the mean and the greatest wind to lines or polygons."""
    query = ZoneQuery(map_use(values, progress), values["probabilities"], values["geodesic"], values["locate"])
    table = flags.table_options(values)
    enrich_zones(values["input"], values["output"], query, table, progress, values["replace_fields"])


def _site_report(values: Values, progress: Progress) -> None:
    """Write an HTML report with a page for each site."""
    sites = named_sites(values["sites"], values["name_field"], flags.table_options(values), progress)
    use = map_use(values, progress)
    write_site_report(
        sites, use, values["speed"], values["report"], progress, title=values["title"], author=values["author"]
    )


def _render(values: Values, progress: Progress) -> None:
    """Write a GeoTIFF of the wind exceeded for p % of the year, with a band for each p."""
    product = wind_product(map_use(values, progress), values["probabilities"])
    render(product, map_request(values), values["output"], progress)


def _exceedance_at(values: Values, progress: Progress) -> None:
    """Print for how much of the year a speed is exceeded at one place."""
    use = map_use(values, progress)
    lat = checked_latitude(values["lat"])
    speed = values["speed"]
    p, hours, bound = use.exceedance_at(lat, values["lon"], speed)
    use.terrain.check(lat, values["lon"])
    check_answered(lat, [p])
    if values["json"]:
        _print_json(values, use, {"speed": speed, "p_exceed": p, "hours_yr": hours, "p_bound": bound})
        return
    above = f"{speed:g} {use.scale.describe()}"
    print(use.source.titled(f"{bound}{p:.6g} % of the time ({bound}{hours:.4g} hours a year) is above {above}"))


def _exceedance_points(values: Values, progress: Progress) -> None:
    """Add to a table of sites the share of the year for which a speed is exceeded."""
    query = ExceedanceQuery(map_use(values, progress), speed=values["speed"], field=values["speed_field"])
    _add_to_sites(values, query, progress)


def _exceedance_map(values: Values, progress: Progress) -> None:
    """Write a GeoTIFF of the share of the year for which a speed is exceeded."""
    product = exceedance_product(map_use(values, progress), values["speed"], values["hours_band"])
    render(product, map_request(values), values["output"], progress)


def _add_to_sites(values: Values, query: PointQuery, progress: Progress) -> None:
    table = flags.table_options(values)
    enrich_sites(values["sites"], values["output"], query, table, progress, values["replace_fields"])


def _print_json(values: Values, use: MapUse, answers: Mapping[str, object]) -> None:
    place = {"lat": values["lat"], "lon": values["lon"]}
    print(json.dumps({**place, **answers, **asdict(use.scale), "source": use.source.label}))
