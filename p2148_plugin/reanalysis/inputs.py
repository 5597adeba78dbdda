"""What a build will read: the files' common grid, and where each selected hour is, once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Ints, Mask, run_starts
from ..basics.axes import grid_through, node_order
from ..basics.errors import InputError
from ..basics.grid import Grid
from ..basics.i18n import tr
from ..basics.progress import Progress
from ..basics.times import months_since_1970
from ..basics.typed import parse_selection
from ..basics.units import REFERENCE_HEIGHT
from ..files.inputs import GRIB_SUFFIXES, NETCDF_SUFFIXES, PACKED_SUFFIXES
from ..files.unpacking import InputFile, unpacked
from ..winds.names import SPEED, U, V
from ..winds.refusals import NoWind, irregular_grid, mixed_grids, several_members
from .survey import Component, Holding, survey

DATA_SUFFIXES = (*NETCDF_SUFFIXES, *GRIB_SUFFIXES, *PACKED_SUFFIXES)


@dataclass(frozen=True)
class Selection:
    """What part of the input is used. No years, or no months, means all of them."""

    years: tuple[int, ...] = ()
    months: tuple[int, ...] = ()
    variable: str | None = None  # the wind's name, or those of u and v

    @classmethod
    def typed(cls, years: str, months: str, variable: str | None) -> Selection:
        return cls(
            years=parse_selection(years, 9999), months=parse_selection(months, 12, cyclic=True), variable=variable
        )

    def keeps(self, seconds: Ints) -> Mask:
        years, months = np.divmod(months_since_1970(seconds), 12)
        kept = np.ones(len(seconds), bool)
        if self.years:
            kept &= np.isin(years + 1970, self.years)
        if self.months:
            kept &= np.isin(months + 1, self.months)
        return kept


@dataclass(frozen=True, eq=False)
class Part:
    """A component, with the file's index of each of the grid's rows and columns."""

    component: Component
    rows: Ints
    columns: Ints


@dataclass(frozen=True)
class Run:
    """Steps that follow one another in their files: of a speed, or of u and v."""

    parts: tuple[Part, ...]
    first_steps: tuple[int, ...]
    count: int


@dataclass(frozen=True)
class Record:
    grid: Grid
    runs: list[Run]
    seconds: Ints


def read_record(files: Sequence[Path], scratch: Path, selection: Selection, progress: Progress) -> Record:
    holdings: list[Holding] = []
    absent: list[InputError] = []
    for done, path in enumerate(files):
        for file in unpacked(InputFile(path.absolute(), path.name), DATA_SUFFIXES, scratch, progress):
            progress.step(done / len(files))
            try:
                found = survey(file, selection.variable)
            except NoWind as error:
                found = []
                absent.append(error)
            if not any(holding.height == REFERENCE_HEIGHT for holding in found):
                progress.warn("{path} has no wind at 10 m, and is not used.", path=file.label)
            holdings += found
    if absent and not holdings:
        raise absent[0]
    usable = [holding for holding in holdings if holding.height == REFERENCE_HEIGHT]
    _refuse_unfit(usable, holdings)
    progress.info("Wind: {names}.", names=", ".join(dict.fromkeys(holding.component.variable for holding in usable)))
    if not all(holding.component.level.height for holding in usable):
        progress.info("No height is stated or given, so 10 m is taken.")
    grid, parts = _on_one_grid(usable)
    runs, seconds = _runs(usable, parts, selection, progress)
    return Record(grid, runs, seconds)


def _refuse_unfit(usable: list[Holding], holdings: list[Holding]) -> None:
    if not holdings:
        raise InputError(
            "The input has no wind under a usual name, such as u10 and v10. Name it with --speed-variable "
            "(SPEED_VARIABLE)."
        )
    if len({holding.member for holding in usable} - {""}) > 1:
        raise several_members(tr("The input"))
    causes = []
    if not usable:
        heights = ", ".join(f"{height:g}" for height in sorted({holding.height for holding in holdings}))
        causes.append(
            tr("The input has winds at {heights} m only. Request the 10 m wind (u10 and v10).", heights=heights)
        )
    label = _file_of_means(usable or holdings)
    if label:
        causes.append(
            tr("{path} holds monthly or daily values, which hide the strong winds. Request hourly data.", path=label)
        )
    if causes:
        raise InputError("{causes}", causes=" ".join(causes))


def _file_of_means(holdings: list[Holding]) -> str | None:
    """Name a file whose times are those of daily or monthly means, by themselves or with the other files'."""
    for holding in holdings:
        if len(holding.seconds) > 2 and _are_means(holding.seconds):
            return holding.component.file.label
    if _are_means(np.concatenate([holding.seconds for holding in holdings])):
        return holdings[0].component.file.label
    return None


def _are_means(seconds: Ints) -> bool:
    seconds = np.unique(seconds)
    if len(seconds) < 2:
        return False
    if np.median(np.diff(seconds)) >= 86400:
        return True
    # Monthly means by hour of day are an hour apart, but all on the first of a month.
    days = np.unique(seconds // 86400).astype("datetime64[D]")
    return len(days) > 1 and bool((days == days.astype("datetime64[M]")).all())


def _on_one_grid(holdings: list[Holding]) -> tuple[Grid, list[Part]]:
    first = holdings[0]
    grid = grid_through(first.lat, first.lon)
    orders: dict[bytes, tuple[Ints, Ints] | None] = {}  # shared, so that tasks stay small
    parts = []
    for holding in holdings:
        key = holding.lat.tobytes() + b"/" + holding.lon.tobytes()
        if key not in orders:
            orders[key] = node_order(grid, holding.lat, holding.lon)
        order = orders[key]
        if order is None and holding is first:
            raise irregular_grid(first.component.file.label)
        if order is None:
            raise mixed_grids(first.component.file.label, holding.component.file.label)
        rows, columns = order
        parts.append(Part(holding.component, rows, columns))
    return grid, parts


class _Origins(NamedTuple):
    """For each hour, the index of the holding that has it and the step in that holding. Both are -1 where none has."""

    holdings: Ints
    steps: Ints

    @classmethod
    def nowhere(cls, hours: int) -> _Origins:
        return cls(np.full(hours, -1), np.full(hours, -1))

    @property
    def exist(self) -> Mask:
        return self.holdings >= 0

    def at(self, hours: Mask) -> _Origins:
        return _Origins(self.holdings[hours], self.steps[hours])

    def where(self, condition: Mask, otherwise: _Origins) -> _Origins:
        holdings = np.where(condition, self.holdings, otherwise.holdings)
        return _Origins(holdings, np.where(condition, self.steps, otherwise.steps))

    def shifts(self) -> Ints:
        """Return each step less its place here, which stays the same while steps follow one another."""
        return np.where(self.exist, self.steps - np.arange(len(self.steps)), 0)


def _runs(
    holdings: list[Holding], parts: list[Part], selection: Selection, progress: Progress
) -> tuple[list[Run], Ints]:
    """Return the runs that hold each selected hour once, and those hours. An hour's u and v win over its speed."""
    seconds = np.unique(np.concatenate([holding.seconds for holding in holdings]))
    origins = _origins(holdings, seconds, progress)
    is_paired = origins[U].exist & origins[V].exist
    first = origins[U].where(is_paired, otherwise=origins[SPEED])
    second = origins[V].where(is_paired, otherwise=_Origins.nowhere(len(seconds)))
    kept = _kept_hours(seconds, first.exist, selection, progress)
    first = first.at(kept)
    second = second.at(kept)

    starts = run_starts(first.holdings, second.holdings, first.shifts(), second.shifts())
    counts = np.diff(starts, append=len(first.steps))
    runs = []
    for start, count in zip(starts, counts):
        used = [origin for origin in (first, second) if origin.holdings[start] >= 0]
        run_parts = tuple(parts[origin.holdings[start]] for origin in used)
        first_steps = tuple(int(origin.steps[start]) for origin in used)
        runs.append(Run(run_parts, first_steps, int(count)))
    return runs, seconds[kept]


def _origins(holdings: list[Holding], seconds: Ints, progress: Progress) -> dict[str, _Origins]:
    """Find, for u, v and the speed, the first holding that has each hour. Final values come before preliminary ones."""
    origins = {kind: _Origins.nowhere(len(seconds)) for kind in (U, V, SPEED)}
    repeats = dict.fromkeys(origins, 0)
    for is_preliminary, (index, holding) in product((False, True), enumerate(holdings)):
        kind = holding.component.kind
        own_steps = np.flatnonzero(holding.is_preliminary == is_preliminary)
        times, firsts = np.unique(holding.seconds[own_steps], return_index=True)
        hours = np.searchsorted(seconds, times)
        is_new = origins[kind].holdings[hours] < 0
        origins[kind].holdings[hours[is_new]] = index
        origins[kind].steps[hours[is_new]] = own_steps[firsts[is_new]]
        repeats[kind] += len(own_steps) - int(is_new.sum())
    repeated = max(repeats.values())
    if repeated:
        progress.info("{count} [hour is|hours are] repeated, and [counts|count] once.", count=repeated)
    return origins


def _kept_hours(seconds: Ints, has_wind: Mask, selection: Selection, progress: Progress) -> Mask:
    is_wanted = selection.keeps(seconds)
    if not is_wanted.any():
        start, end = seconds[[0, -1]].astype("datetime64[s]").astype("datetime64[D]")
        raise InputError(
            "No hour is in the selected years and months. The input runs from {start} to {end}.", start=start, end=end
        )
    kept = is_wanted & has_wind
    if not kept.any():
        raise InputError("The input has only one component of the wind. Request both u10 and v10.")
    lone = int((is_wanted & ~has_wind).sum())
    if lone:
        progress.warn("{count} [hour has|hours have] only one of u and v, and [is|are] not used.", count=lone)
    return kept
