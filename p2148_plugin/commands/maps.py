"""Subcommands that get a map set or read from one."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

from ..basics.progress import Progress
from ..basics.units import SpeedScale
from ..files.raster.types import WGS84
from ..files.transfer import TIMEOUT, fetch_with_urllib
from ..maps.archive.address import ITU_URL
from ..maps.archive.demo import import_demo
from ..maps.archive.download import download_maps
from ..maps.archive.importing import import_maps
from ..maps.framing import MapRequest
from ..maps.method.field import checked_latitude
from ..maps.pages.site_report import write_site_report
from ..maps.queries import ExceedanceQuery, WindQuery, check_answered, wind_field
from ..maps.render import exceedance_product, render, wind_product
from ..maps.sets.known import forget
from ..maps.sets.listing import list_sets
from ..maps.sets.mapset import MapSet
from ..maps.site_tables import enrich_sites, enrich_zones, named_sites
from ..maps.use import MapUse
from ..maps.zones import ZoneQuery
from . import flags
from .flags import Options, Parser, Subcommands, command


def add_commands(subcommands: Subcommands) -> None:
    command(subcommands, "import", _import, _source, _destination, flags.set_name)
    parser = command(subcommands, "download", _download, _destination)
    parser.add_argument("--url", default=ITU_URL, help="default: ITU's")
    parser.add_argument("--timeout", type=flags.number, default=TIMEOUT, help="seconds of silence (default: 60)")
    command(subcommands, "demo", _demo).add_argument("destination", metavar="DEST", type=Path, help="a folder")

    forgetting = "take a folder off the list; its files stay"
    command(subcommands, "sets", _sets, flags.as_json).add_argument("--forget", metavar="DIR", help=forgetting)
    _probabilities(command(subcommands, "at", _at, _place, flags.map_use, flags.as_json))
    parser = command(
        subcommands, "sample", _sample, flags.sites, flags.map_use, _height_field, flags.table, flags.replace_fields
    )
    _probabilities(parser, required=False)
    parser.add_argument("--probability-field", metavar="NAME", help="a column with each site's own p")
    parser.add_argument("--prefix", default="W_", help="of the new columns (default: W_)")
    parser = command(subcommands, "sample-zones", _sample_zones, flags.map_use, flags.table, flags.replace_fields)
    parser.add_argument(
        "input", metavar="ZONES", type=Path, help="a file of lines or polygons, or a table of links or WKT"
    )
    flags.output(parser, flags.SITE_FORMATS)
    parser.add_argument("--geodesic", action="store_true", help="edges are the shortest paths on the Earth")
    parser.add_argument("--locate", action="store_true", help="add where the greatest wind lies")
    _probabilities(parser, required=False)
    parser = command(subcommands, "site-report", _site_report, flags.map_use, flags.table, flags.title_block)
    parser.add_argument(
        "sites", metavar="SITES", type=Path, help="a table with lat and lon columns, or a file of points"
    )
    parser.add_argument("--report", "-o", type=Path, required=True, help="an .html file")
    parser.add_argument("--name-field", metavar="NAME", help="a column with each site's name")
    _speed(parser, required=False)
    _probabilities(command(subcommands, "render", _render, _grid, flags.map_use))

    _speed(command(subcommands, "exceedance-at", _exceedance_at, _place, flags.map_use, flags.as_json))
    parser = command(
        subcommands,
        "exceedance-points",
        _exceedance_points,
        flags.sites,
        flags.map_use,
        _height_field,
        flags.table,
        flags.replace_fields,
    )
    _speed(parser, required=False)
    parser.add_argument("--speed-field", metavar="NAME", help="a column with each site's own speed; it wins over -s")
    parser = command(subcommands, "exceedance-map", _exceedance_map, _grid, flags.map_use)
    _speed(parser)
    parser.add_argument("--hours-band", action="store_true", help="add a last band with the hours a year")


def _import(options: Options, progress: Progress) -> None:
    """Turn ITU's archive into a map set."""
    import_maps(options.source, options.destination, progress, options.name)


def _download(options: Options, progress: Progress) -> None:
    """Download ITU's archive and import it."""
    download_maps(options.url, options.destination, fetch_with_urllib, progress, max(options.timeout, 0.1))


def _demo(options: Options, progress: Progress) -> None:
    """Make a map set of demo data, not ITU-R P.2148."""
    import_demo(options.destination, progress)


def _sets(options: Options, progress: Progress) -> None:
    """List the map sets that were imported, built or opened. A star marks the default one."""
    if options.forget:
        forget(Path(options.forget))
    listed = list_sets()
    if options.json:
        print(json.dumps([{**asdict(entry), "folder": str(entry.folder)} for entry in listed], indent=1))
        return
    for entry in listed:
        print("*" if entry.is_default else " ", entry.folder)
        print("   ", entry.fault or f"{entry.source}; {entry.extent}")
    if not listed:
        progress.info("There is no map set yet. Get one with 'p2148 download', 'p2148 import' or 'p2148 build'.")


def _at(options: Options, progress: Progress) -> None:
    """Print the wind exceeded for p % of the year at one place."""
    probabilities = flags.probabilities(options.probability)
    use = _use(options, progress)
    winds = [use.wind_at(checked_latitude(options.lat), options.lon, p) for p in probabilities]
    use.terrain.check(options.lat, options.lon)
    check_answered(options.lat, winds)
    if options.json:
        _print_json(options, use, {wind_field(p): wind for p, wind in zip(probabilities, winds)})
        return
    for p, wind in zip(probabilities, winds):
        print(use.source.titled(f"{wind:.4f} {use.scale.describe()} is exceeded for {p:.10g} % of the time"))


def _sample(options: Options, progress: Progress) -> None:
    """Add the wind exceeded for p % of the year to a table of sites."""
    query = WindQuery(
        _use(options, progress), flags.probabilities(options.probability), options.probability_field, options.prefix
    )
    enrich_sites(options.sites, options.output, query, flags.table_options(options), progress, options.replace_fields)


def _sample_zones(options: Options, progress: Progress) -> None:
    """Add the least, the mean and the greatest wind to lines or polygons (by default for p = 1)."""
    probabilities = flags.probabilities(options.probability or ["1"])
    query = ZoneQuery(_use(options, progress), probabilities, options.geodesic, options.locate)
    enrich_zones(options.input, options.output, query, flags.table_options(options), progress, options.replace_fields)


def _site_report(options: Options, progress: Progress) -> None:
    """Write an HTML report with a page for each site."""
    sites = named_sites(options.sites, options.name_field, flags.table_options(options), progress)
    write_site_report(
        sites, _use(options, progress), options.speed, options.report, progress, options.title, options.author
    )


def _render(options: Options, progress: Progress) -> None:
    """Write a GeoTIFF of the wind exceeded for p % of the year, with a band for each p."""
    product = wind_product(_use(options, progress), flags.probabilities(options.probability))
    render(product, _map_request(options), options.output, progress)


def _exceedance_at(options: Options, progress: Progress) -> None:
    """Print for how much of the year a speed is exceeded at one place."""
    use = _use(options, progress)
    p, hours, bound = use.exceedance_at(checked_latitude(options.lat), options.lon, options.speed)
    use.terrain.check(options.lat, options.lon)
    check_answered(options.lat, [p])
    if options.json:
        _print_json(options, use, {"speed": options.speed, "p_exceed": p, "hours_yr": hours, "p_bound": bound})
        return
    above = f"{options.speed:g} {use.scale.describe()}"
    print(use.source.titled(f"{bound}{p:.6g} % of the time ({bound}{hours:.4g} hours a year) is above {above}"))


def _exceedance_points(options: Options, progress: Progress) -> None:
    """Add to a table of sites the share of the year for which a speed is exceeded."""
    query = ExceedanceQuery(_use(options, progress), options.speed, options.speed_field)
    enrich_sites(options.sites, options.output, query, flags.table_options(options), progress, options.replace_fields)


def _exceedance_map(options: Options, progress: Progress) -> None:
    """Write a GeoTIFF of the share of the year for which a speed is exceeded."""
    product = exceedance_product(_use(options, progress), options.speed, options.hours_band)
    render(product, _map_request(options), options.output, progress)


def _print_json(options: Options, use: MapUse, answers: Mapping[str, object]) -> None:
    print(
        json.dumps({"lat": options.lat, "lon": options.lon, **answers, **asdict(use.scale), "source": use.source.label})
    )


def _use(options: Options, progress: Progress) -> MapUse:
    scale = SpeedScale(options.unit, options.height, options.roughness, options.gust)
    return MapUse(MapSet(options.maps), scale, options.all_levels, progress, vars(options).get("height_field"))


def _map_request(options: Options) -> MapRequest:
    extent = tuple(options.extent) if options.extent else None
    from_greenwich = options.longitudes == "360"
    return MapRequest(extent, options.resolution, options.crs, from_greenwich, not options.no_compress, options.cog)


def _height_field(parser: Parser) -> None:
    parser.add_argument("--height-field", metavar="NAME", help="a column with each site's own height in m")


def _source(parser: Parser) -> None:
    parser.add_argument("source", metavar="SOURCE", type=Path, help="the zip, its folder or one of its text files")


def _destination(parser: Parser) -> None:
    parser.add_argument("destination", metavar="DEST", nargs="?", help="a folder (default: the default place)")


def _place(parser: Parser) -> None:
    parser.add_argument("lat", metavar="LAT", type=flags.latitude, help="degrees north")
    parser.add_argument("lon", metavar="LON", type=flags.longitude, help="degrees east")


def _probabilities(parser: Parser, required: bool = True) -> None:
    description = "percent of the year, 0.01 to 99; one, or a list such as '0.01, 1, 50'"
    parser.add_argument(
        "-p", "--probability", "--probabilities", metavar="P", action="append", required=required, help=description
    )


def _speed(parser: Parser, required: bool = True) -> None:
    parser.add_argument("-s", "--speed", type=flags.number, required=required, help="in --unit, at --height")


def _grid(parser: Parser) -> None:
    flags.output(parser, "a .tif file")
    edges = ("XMIN", "YMIN", "XMAX", "YMAX")
    parser.add_argument("--extent", nargs=4, type=flags.number, metavar=edges, help="the outer edge, in CRS units")
    parser.add_argument("--resolution", type=flags.number, help="pixel size in CRS units (default: the set's step)")
    parser.add_argument("--crs", default=WGS84, help="default: EPSG:4326")
    parser.add_argument(
        "--longitudes", choices=["180", "360"], default="180", help="with no extent: -180..180 or 0..360"
    )
    parser.add_argument("--cog", action="store_true", help="write a Cloud Optimized GeoTIFF")
    parser.add_argument("--no-compress", action="store_true", help="faster, but larger")
