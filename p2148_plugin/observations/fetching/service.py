"""What we know of Open-Meteo's service. It is light, because dialogs and `--help` use it."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta, timezone
from typing import Callable

from ...basics.errors import InputError
from ...basics.i18n import translatable

FREE_URL = "https://archive-api.open-meteo.com/v1/archive"
CUSTOMER_URL = "https://customer-archive-api.open-meteo.com/v1/archive"
KEY_VARIABLE = "P2148_OPEN_METEO_KEY"
CELLS = ("nearest", "sea", "land")
NAME_FIELDS = ("name", "site", "site_name", "station", "名称", "id")
EARLIEST_YEAR = 1940
MINUTE_LIMIT, HOUR_LIMIT, DAY_LIMIT = 600, 5000, 10_000  # weighted calls, without a key
_USUAL_YEARS = 30
NOTICE = translatable(
    "The sites' positions go to Open-Meteo, which is free for non-commercial use only. Commercial use needs their key, "
    "your own server, or the Climate Data Store's own time series: the manual gives the steps."
)


@dataclass(frozen=True)
class Server:
    url: str
    key: str = field(default="", repr=False)


def server_at(url: str, stored_key: Callable[[], str] = str) -> Server:
    """Return the server at `url`, or else Open-Meteo's own. The key goes to their customer host, and to no other."""
    url = url.strip()
    if url and not re.fullmatch(r"(?i)https?://[\w.:\[\]-]+(/[\w./~%-]*)?", url, re.ASCII):
        raise InputError(  # which does not quote it, since it may hold a key
            "The server's address must be like {example}, with no query, key or password in it.", example=FREE_URL
        )
    if url and _host_of(url) != _host_of(CUSTOMER_URL):
        return Server(url)
    if url and _scheme_of(url) != _scheme_of(CUSTOMER_URL):
        raise InputError(
            "The key is never sent unencrypted. Give Open-Meteo's customer host as {url}.", url=CUSTOMER_URL
        )
    key = (os.environ.get(KEY_VARIABLE) or stored_key()).strip()
    if not re.fullmatch(r"[!-~]*", key):
        raise InputError("The Open-Meteo key has blanks or unusual characters in it. Copy it again.")
    if url:
        return Server(url.rstrip("/"), key)
    return Server(CUSTOMER_URL, key) if key else Server(FREE_URL)


def _scheme_of(url: str) -> str:
    return url.partition(":")[0].lower()


def _host_of(url: str) -> str:
    """Return the host, with its port unless that is the usual one of https."""
    host = url.split("/")[2]
    return host.lower().removesuffix(":443")


def today() -> date:
    return datetime.now(timezone.utc).date()


def years_asked(first: float | None, last: float | None) -> range:
    """Check the years to fetch. By default they are the last 30 that ended at least ten days ago."""
    latest = today().year
    for year in (first, last):
        if year is not None and year not in range(EARLIEST_YEAR, latest + 1):
            raise InputError("Give whole years from {first} to {last}.", first=EARLIEST_YEAR, last=latest)
    end = int(last or max((today() - timedelta(days=10)).year - 1, first or 0))
    start = int(first or max(end - _USUAL_YEARS + 1, EARLIEST_YEAR))
    if start > end:
        raise InputError("The first year, {first}, is after the last, {last}.", first=start, last=end)
    return range(start, end + 1)


def days_of(years: range) -> tuple[date, date]:
    """Return the first day and the last. The server refuses a date in the future."""
    return date(years[0], 1, 1), min(date(years[-1], 12, 31), today())


def weight_of(years: range) -> float:
    """Return how many calls the server's limits count for one request of two variables."""
    first, last = days_of(years)
    return max(1, 2 / 10 * ((last - first).days + 1) / 14)
