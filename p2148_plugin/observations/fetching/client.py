"""Asking Open-Meteo for the years that we lack: one request at a time, within its limits, with a few retries."""

from __future__ import annotations

import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from ...basics.errors import P2148Error
from ...basics.i18n import tr
from ...basics.limits import TIMEOUT
from ...basics.progress import Progress
from ...basics.sphere import kilometres, unit_vectors
from ...files.staging import locked, writing
from ...files.transfer import Request, TransferFailed, Transport, get, wait
from .cache import keep_year, kept_year, server_folder
from .reply import Year, hours_of, years_in
from .service import KEY_VARIABLE, MINUTE_LIMIT, Server, days_of, weight_of

_NODES_PER_DEGREE = 4
_YEARS_AT_ONCE = 10
_MOST_BYTES_AN_HOUR = 64  # a row takes under 30
_MINUTE = 61.0  # seconds, with one to spare
_PAUSES = (1.0, 5.0, 15.0, None)  # seconds after each failed attempt; None after the last
_FARTHEST_KM = {"nearest": 1, "sea": 100, "land": 100}
_spent: dict[str, list[tuple[float, float]]] = defaultdict(list)  # by server: when, and what weight


class Spot(NamedTuple):
    """What is asked for: a node, or a position for which the server chooses one."""

    lat: float
    lon: float
    cell: str

    @classmethod
    def of_site(cls, lat: float, lon: float, cell: str) -> Spot:
        """Snap a site to the grid. Left to the server, a site east of 179.875° would get 179.75°."""
        per_degree = _NODES_PER_DEGREE if cell == "nearest" else 10_000
        column = (round(lon * per_degree) + 180 * per_degree) % (360 * per_degree) - 180 * per_degree
        return cls(round(lat * per_degree) / per_degree, column / per_degree, cell)


@dataclass(frozen=True)
class Client:
    server: Server
    transport: Transport
    timeout: float = TIMEOUT

    def weight_needed(self, spot: Spot, years: range) -> float:
        """Return how many calls the server will count for the years that are not kept yet."""
        missing = [year for year in years if not (self._folder(spot) / f"{year}.npz").exists()]
        return sum(weight_of(run) for run in _runs(missing))

    def record(self, spot: Spot, years: range, progress: Progress) -> dict[int, Year]:
        folder = self._folder(spot)
        with writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
        with locked(folder.parent / "lock", progress.check):  # other runs wait, and then find what this one kept
            kept = {number: kept_year(folder, number) for number in years}
            found = {number: year for number, year in kept.items() if year}
            for run in _runs([number for number in years if number not in found]):
                progress.step(len(found) / len(years))
                self._fetch_patiently(spot, run, found, progress)
        return dict(sorted(found.items()))

    def _folder(self, spot: Spot) -> Path:
        return server_folder(self.server.url) / f"{spot.cell}_{spot.lat:+.4f}_{spot.lon:+.4f}"

    def _fetch_patiently(self, spot: Spot, years: range, found: dict[int, Year], progress: Progress) -> None:
        for pause in _PAUSES:
            try:
                missing = range(next(year for year in years if year not in found), years.stop)
                return self._fetch(spot, missing, found, progress)
            except TransferFailed as failure:
                if pause is None or not failure.worth_retrying:
                    raise P2148Error(
                        "{url} gave no record ({cause}). {advice}",
                        url=self.server.url,
                        cause=failure,
                        advice=_advice(failure, has_key=bool(self.server.key)),
                    ) from None
                progress.info("The transfer broke ({cause}). Trying again.", cause=failure)
                wait(_MINUTE if failure.reason.startswith("Minutely") else pause, progress.check)

    def _fetch(self, spot: Spot, years: range, found: dict[int, Year], progress: Progress) -> None:
        """Add the years that arrive whole to `found`, even if the rest do not."""
        self._pace(weight_of(years), progress)
        reply = bytearray()
        most = _MOST_BYTES_AN_HOUR * sum(map(hours_of, years)) + 4096

        def receive(chunk: bytes, total: int | None) -> None:
            if max(total or 0, len(reply) + len(chunk)) > most:
                raise TransferFailed(tr("the reply is far larger than those years need"), 200)
            reply.extend(chunk)
            progress.check()

        breakage = TransferFailed(tr("the reply ended early"))
        try:
            get(self._request(spot, years), receive, self.transport)
        except TransferFailed as failure:
            if failure.status:
                raise
            breakage = failure
        for number, year in years_in(bytes(reply), years).items():
            if not kilometres(unit_vectors(*year.node), unit_vectors(spot.lat, spot.lon)) <= _FARTHEST_KM[spot.cell]:
                raise TransferFailed(tr("the reply is for another place than we asked for"), 200)
            keep_year(self._folder(spot), number, year)
            found[number] = year
        if years[-1] not in found:
            raise breakage

    def _request(self, spot: Spot, years: range) -> Request:
        """Spell out each choice, since the server's defaults blend other models, prefer land and give km/h."""
        first, last = days_of(years)
        query = {
            "latitude": spot.lat,
            "longitude": spot.lon,
            "start_date": first,
            "end_date": last,
            "hourly": "wind_speed_10m,wind_direction_10m",
            "models": "era5",
            "cell_selection": spot.cell,
            "wind_speed_unit": "ms",
            "timezone": "GMT",
            "format": "csv",
        }
        headers = {"X-Api-Key": self.server.key} if self.server.key else {}
        return Request(f"{self.server.url}?{urlencode(query, safe=',')}", self.timeout, headers)

    def _pace(self, weight: float, progress: Progress) -> None:
        spent = _spent[self.server.url]
        while spent and (self.server.key or time.monotonic() - spent[0][0] >= _MINUTE):
            spent.pop(0)
        if sum(each for _, each in spent) + weight >= MINUTE_LIMIT:
            progress.info("Waiting, to stay under the server's limit for a minute.")
        while spent and sum(each for _, each in spent) + weight >= MINUTE_LIMIT:
            wait(spent[0][0] + _MINUTE - time.monotonic(), progress.check)
            spent.pop(0)
        spent.append((time.monotonic(), weight))


def _runs(years: list[int]) -> list[range]:
    """Group consecutive years into requests, short enough that little is lost if one fails."""
    runs: list[range] = []
    for year in years:
        if runs and runs[-1].stop == year and len(runs[-1]) < _YEARS_AT_ONCE:
            runs[-1] = range(runs[-1].start, year + 1)
        else:
            runs.append(range(year, year + 1))
    return runs


def _advice(failure: TransferFailed, has_key: bool) -> str:
    status = failure.status
    where_key_is = tr(
        "The key is taken from the environment variable {variable}, or else in QGIS from the authentication entry "
        "named Open-Meteo.",
        variable=KEY_VARIABLE,
    )
    if has_key and status == 400 and "key" in failure.reason.lower():
        return f"{tr('Open-Meteo does not accept your key. Copy it again from your account.')} {where_key_is}"
    if status in (401, 403):
        plan = tr("This host needs a key of Open-Meteo's Professional or Enterprise plan.")
        return f"{plan} {where_key_is}"
    if status and status < 500 and status not in (408, 429):
        return tr("Check the address and the years.")
    return tr("Run it again later: the years that came are kept, and it resumes.")
