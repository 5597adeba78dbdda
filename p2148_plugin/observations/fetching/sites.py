"""The job: a file of ERA5's hourly wind for each site, which the readers of stations take as it is."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping
from datetime import timedelta
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...basics.errors import InputError, P2148Error
from ...basics.i18n import tr, translatable
from ...basics.land import land_share
from ...basics.progress import Progress
from ...basics.sphere import kilometres, position_text, unit_vectors
from ...files.inputs import head_of
from ...files.staging import refuse_foreign_files, staged
from ...maps.method.field import checked_latitude
from ...maps.pages.site_report import NamedSite, sites_on_earth
from ..sources.stations.open_meteo import CREDITS, FETCHED_MARK
from . import service
from .client import Client, Spot
from .reply import COLUMNS, Year, stamps_of
from .service import DAY_LIMIT, HOUR_LIMIT

MOST_SITES = 1000
_SIDES = {"land": translatable("on land"), "sea": translatable("at sea")}  # by the kind of node
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")  # on Windows


class Fetched(NamedTuple):
    path: Path
    node: tuple[float, float]


def only_site(lat: float | None, lon: float | None, has_layer: bool) -> list[NamedSite]:
    """Return the one site that is typed in, or no site where a layer gives them."""
    if has_layer and lat is None and lon is None:
        return []
    if has_layer or lat is None or lon is None:
        raise InputError("Give either a layer of sites, or one latitude and longitude.")
    return [NamedSite("", checked_latitude(lat), lon)]


def fetch_sites(
    sites: Iterable[NamedSite], years: range, cell: str, client: Client, folder: Path, progress: Progress
) -> list[Fetched]:
    named = _with_file_names(_placed(sites, progress))
    paths = {name: folder / f"{name}.csv" for name in named}
    foreign = [path for path in paths.values() if path.exists() and FETCHED_MARK.encode() not in head_of(path)]
    refuse_foreign_files(folder, [path.name for path in foreign])
    sharing: dict[Spot, list[str]] = {}
    for name, site in named.items():
        sharing.setdefault(Spot.of_site(site.lat, site.lon, cell), []).append(name)
    if not client.server.key:
        _check_allowance(sum(client.weight_needed(spot, years) for spot in sharing), progress)
    fetched = []
    for done, (spot, names) in enumerate(sharing.items()):
        record = client.record(spot, years, progress.part(done / len(sharing), (done + 1) / len(sharing)))
        record = _with_values(record, names[0], progress)
        node = record[min(record)].node
        table = ",".join(COLUMNS) + "\n" + _rows(record)
        for name in names:
            with staged(paths[name]) as path:
                preamble = "".join(f"# {line}\n" for line in _preamble(named[name], node, cell, record, progress))
                path.write_bytes((preamble + table).encode())
            fetched.append(Fetched(paths[name], node))
    for credit in CREDITS:
        progress.info(credit)
    return fetched


def _placed(sites: Iterable[NamedSite], progress: Progress) -> list[NamedSite]:
    listed = list(islice(sites, MOST_SITES + 1))
    if len(listed) > MOST_SITES:
        raise InputError("At most 1,000 sites can be fetched at once. Select fewer.")
    placed = [site for site in sites_on_earth(listed, progress) if math.isfinite(site.lat + site.lon)]
    if not placed:
        raise InputError("There is no site with a position.")
    if len(placed) < len(listed):
        progress.warn(
            "{count} [site has|sites have] no position, and [gets|get] no file.", count=len(listed) - len(placed)
        )
    return placed


def _with_file_names(sites: list[NamedSite]) -> dict[str, NamedSite]:
    """Give each site a name that is safe for a file on any system, and in a spreadsheet. It is the station's id too."""
    named: dict[str, NamedSite] = {}
    taken = set()
    for site in sites:
        words = re.sub(r"[^\w().' -]+", " ", site.name or position_text(site.lat, site.lon).replace("°", ""))
        stem = " ".join(words.split())[:60].strip(". -") or "site"
        if _RESERVED.fullmatch(stem):
            stem = f"_{stem}"
        name = stem
        number = 1
        while name.casefold() in taken:
            number += 1
            name = f"{stem} ({number})"
        taken.add(name.casefold())
        named[name] = site._replace(name=name)
    return named


def _check_allowance(weight: float, progress: Progress) -> None:
    if weight > DAY_LIMIT:
        progress.warn(
            "These sites need {weight:,.0f} calls, and Open-Meteo's free allowance is 10,000 a day and 5,000 an hour. "
            "The run will stop at a limit, and resume when you run it again.",
            weight=weight,
        )
    elif weight > HOUR_LIMIT:
        progress.warn(
            "These sites need {weight:,.0f} calls, and Open-Meteo's free allowance is 5,000 an hour. The run will "
            "stop there, and resume when you run it again.",
            weight=weight,
        )


def _with_values(record: Mapping[int, Year], name: str, progress: Progress) -> dict[int, Year]:
    """Keep the years that have values, and warn of gaps. The last days before today have none yet, which is no gap."""
    is_known = np.concatenate([np.isfinite(year.speeds) for year in record.values()])
    if not is_known.any():
        raise P2148Error("The server has no wind for {name} in those years.", name=name)
    if len({year.node for year in record.values()}) > 1:
        raise P2148Error(
            "The server chose different nodes for {name} in different years. Ask for the nearest.", name=name
        )
    is_recent = max(record) >= (service.today() - timedelta(days=10)).year
    if is_recent:
        is_known = is_known[: np.flatnonzero(is_known)[-1]]
    missing = int(np.count_nonzero(~is_known))
    if missing:
        progress.warn(
            "{name}: {count} [hour has|hours have] no value. Such a year is fetched again next time.",
            name=name,
            count=missing,
        )
    return {number: year for number, year in record.items() if np.isfinite(year.speeds).any()}


def _rows(record: Mapping[int, Year]) -> str:
    return "".join(
        f"{stamp},{speed:g},{direction:g}\n"
        for number, year in record.items()
        for stamp, speed, direction in zip(
            stamps_of(number, len(year.speeds)), year.speeds.tolist(), year.directions.tolist()
        )
        if not math.isnan(speed)
    )


def _preamble(
    site: NamedSite, node: tuple[float, float], cell: str, record: Mapping[int, Year], progress: Progress
) -> list[str]:
    km = float(kilometres(unit_vectors(site.lat, site.lon), unit_vectors(*node)))
    source = f"ERA5 at {position_text(*node, 2)}, {km:.1f} km from the site, {min(record)}–{max(record)}"
    progress.on_info(f"{site.name}: {source}")
    lines = [FETCHED_MARK, f"station id: {site.name}", f"latitude: {site.lat:.6f}", f"longitude: {site.lon:.6f}"]
    lines += [f"source: {source}", *(f"credit: {credit}" for credit in CREDITS)]
    warning = _coast_warning(site, node, cell)
    if warning:
        progress.on_warning(f"{site.name}: {warning}")
        lines.append(f"warning: {warning}")
    return lines


def _coast_warning(site: NamedSite, node: tuple[float, float], cell: str) -> str:
    """Warn of a node on the other side of a coast. `cell` is the kind of node that was asked for."""
    site_side = _side_of(site.lat, site.lon)
    node_side = _side_of(*node)
    if site_side == node_side:
        return ""
    finding = tr(
        "The site seems to be {site}, but its ERA5 node {node}, where the wind is very different.",
        site=tr(_SIDES[site_side]),
        node=tr(_SIDES[node_side]),
    )
    if cell == site_side:
        advice = tr(
            "Either ERA5 has no node nearby on the site's side of the coast, or our coastline is wrong here: it is "
            "good to about 10 km. Check the node's position on a map."
        )
    else:
        advice = tr("To get a node on the site's side, fetch its record with --cell {cell} (CELL).", cell=site_side)
    return f"{finding} {advice}"


def _side_of(lat: float, lon: float) -> str:
    return "land" if land_share(lat, lon, reach=0)[0] else "sea"
