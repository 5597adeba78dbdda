"""The subcommand that fetches sites' records from ERA5."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ..basics.options import Values
from ..basics.progress import Progress
from ..files.tables.sites.options import TABLE
from ..files.transfer import fetch_with_urllib
from ..maps.pages.site_report import NamedSite
from ..maps.site_tables import named_sites
from ..observations.fetching import service
from ..observations.fetching.client import Client
from ..observations.fetching.options import FETCH
from ..observations.fetching.sites import fetch_sites, only_site
from . import flags
from .flags import Subcommands, command


def add_commands(subcommands: Subcommands) -> None:
    remark = f"{service.NOTICE} The key goes in ${service.KEY_VARIABLE}."
    example = "--lat 55.53 --lon 7.91 -o records/"
    parser = command(subcommands, "fetch-era5", _fetch_era5, FETCH, TABLE, remark=remark, example=example)
    parser.add_argument("sites", metavar="SITES", type=Path, nargs="?", help=flags.SITES)
    flags.add_output(parser, "The folder that gets a file for each site.")


def _fetch_era5(values: Values, progress: Progress) -> None:
    """Fetch ERA5's hourly wind for each site from Open-Meteo, as files for `station` and `stations`."""
    sites: Iterable[NamedSite] = only_site(values["lat"], values["lon"], bool(values["sites"]))
    if not sites:
        table = flags.table_options(values)
        sites = named_sites(values["sites"], values["name_field"], table, progress, service.NAME_FIELDS)
    years = service.years_asked(values["first_year"], values["last_year"])
    client = Client(service.server_at(values["url"]), fetch_with_urllib, max(values["timeout"], 0.1))
    progress.info(service.NOTICE)
    for fetched in fetch_sites(sites, years, values["cell"], client, values["output"], progress):
        print(fetched.path)
