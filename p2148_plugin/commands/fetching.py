"""The subcommand that fetches sites' records from ERA5."""

from __future__ import annotations

from pathlib import Path

from ..basics.progress import Progress
from ..files.transfer import TIMEOUT, fetch_with_urllib
from ..maps.site_tables import named_sites
from ..observations.fetching import service
from ..observations.fetching.client import Client
from ..observations.fetching.sites import fetch_sites, only_site
from . import flags
from .flags import Options, Subcommands, command


def add_commands(subcommands: Subcommands) -> None:
    parser = command(subcommands, "fetch-era5", _fetch_era5, flags.table)
    parser.epilog = f"{service.NOTICE} The key goes in ${service.KEY_VARIABLE}."
    flags.output(parser, "a folder, which gets a file for each site")
    add = parser.add_argument
    add("sites", metavar="SITES", type=Path, nargs="?", help="a table with lat and lon columns, or a file of points")
    add("--lat", type=flags.latitude, help="of one site, in place of SITES")
    add("--lon", type=flags.longitude)
    add("--name-field", metavar="NAME", help="the column with each site's name, if it has no usual name")
    add("--first-year", type=int, help="from 1940 (default: 30 years up to the last)")
    add("--last-year", type=int, help="default: the last that ended ten days ago or more")
    add("--cell", choices=service.CELLS, default=service.CELLS[0], help="which node to take (default: nearest)")
    add("--url", default="", help="of your own server (default: Open-Meteo's)")
    add("--timeout", type=flags.number, default=TIMEOUT, help="seconds of silence (default: 60)")


def _fetch_era5(options: Options, progress: Progress) -> None:
    """Fetch ERA5's hourly wind for each site from Open-Meteo, as files for `station` and `stations`."""
    sites = only_site(options.lat, options.lon, bool(options.sites)) or named_sites(
        options.sites, options.name_field, flags.table_options(options), progress, service.NAME_FIELDS
    )
    years = service.years_asked(options.first_year, options.last_year)
    client = Client(service.server_at(options.url), fetch_with_urllib, max(options.timeout, 0.1))
    progress.info(service.NOTICE)
    for fetched in fetch_sites(sites, years, options.cell, client, options.output, progress):
        print(fetched.path)
