"""What a build will read: the files' common grid, and where each selected hour is, once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from pathlib import Path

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
    """Empty means all."""

    years: tuple[int, ...] = ()
    months: tuple[int, ...] = ()
    variable: str | None = None  # the wind's name, or those of u and v

    @classmethod
    def typed(cls, years: str, months: str, variable: str | None) -> Selection:
        return cls(parse_selection(years, 9999), parse_selection(months, 12, cyclic=True), variable)

    def keeps(self, seconds: Ints) -> Mask:
        years, months = np.divmod(months_since_1970(seconds), 12)
        return (np.isin(years + 1970, self.years) | (not self.years)) & (
            np.isin(months + 1, self.months) | (not self.months)
        )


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
    judged = usable or holdings
    series = [(holding.component.file.label, holding.seconds) for holding in judged if len(holding.seconds) > 2]
    series.append((judged[0].component.file.label, np.concatenate([holding.seconds for holding in judged])))
    if means := next((label for label, seconds in series if _are_means(np.unique(seconds))), None):
        causes.append(
            tr("{path} holds monthly or daily values, which hide the strong winds. Request hourly data.", path=means)
        )
    if causes:
        raise InputError("{causes}", causes=" ".join(causes))


def _are_means(seconds: Ints) -> bool:
    if len(seconds) < 2:
        return False
    # Monthly means by hour of day are an hour apart, but all on the first of a month.
    days = np.unique(seconds // 86400).astype("datetime64[D]")
    return bool(
        np.median(np.diff(seconds)) >= 86400 or (len(days) > 1 and (days == days.astype("datetime64[M]")).all())
    )


def _on_one_grid(holdings: list[Holding]) -> tuple[Grid, list[Part]]:
    first = holdings[0]
    grid = grid_through(first.lat, first.lon)
    orders: dict[bytes, tuple[Ints, Ints] | None] = {}  # shared, so that tasks stay small
    parts = []
    for holding in holdings:
        key = holding.lat.tobytes() + b"/" + holding.lon.tobytes()
        order = orders[key] = orders.get(key) or node_order(grid, holding.lat, holding.lon)
        if order is None:
            label = holding.component.file.label
            raise irregular_grid(label) if holding is first else mixed_grids(first.component.file.label, label)
        parts.append(Part(holding.component, *order))
    return grid, parts


def _runs(
    holdings: list[Holding], parts: list[Part], selection: Selection, progress: Progress
) -> tuple[list[Run], Ints]:
    seconds = np.unique(np.concatenate([holding.seconds for holding in holdings]))
    # For each kind and hour, the first holding that has it, final before preliminary, and the step there.
    places = {kind: np.full((2, len(seconds)), -1) for kind in (U, V, SPEED)}
    repeats = dict.fromkeys(places, 0)
    for is_preliminary, (index, holding) in product((False, True), enumerate(holdings)):
        own = np.flatnonzero(holding.is_preliminary == is_preliminary)
        times, firsts = np.unique(holding.seconds[own], return_index=True)
        steps = own[firsts]
        place, hours = places[holding.component.kind], np.searchsorted(seconds, times)
        new = place[0, hours] < 0
        place[0, hours[new]], place[1, hours[new]] = index, steps[new]
        repeats[holding.component.kind] += len(own) - int(new.sum())
    if max(repeats.values()):
        progress.info("{count} [hour is|hours are] repeated, and [counts|count] once.", count=max(repeats.values()))

    paired = (places[U][0] >= 0) & (places[V][0] >= 0)
    first, second = np.where(paired, places[U], places[SPEED]), np.where(paired, places[V], -1)
    wanted, whole = selection.keeps(seconds), first[0] >= 0
    if not wanted.any():
        start, end = seconds[[0, -1]].astype("datetime64[s]").astype("datetime64[D]")
        raise InputError(
            "No hour is in the selected years and months. The input runs from {start} to {end}.", start=start, end=end
        )
    if not (wanted & whole).any():
        raise InputError("The input has only one component of the wind. Request both u10 and v10.")
    if lone := int((wanted & ~whole).sum()):
        progress.warn("{count} [hour has|hours have] only one of u and v, and [is|are] not used.", count=lone)

    kept = wanted & whole
    first, second, count = first[:, kept], second[:, kept], np.arange(kept.sum())
    starts = run_starts(first[0], second[0], first[1] - count, np.where(second[0] < 0, 0, second[1] - count))
    runs = []
    for start, size in zip(starts, np.diff(starts, append=len(count))):
        sources = [source for source in (first[:, start], second[:, start]) if source[0] >= 0]
        runs.append(
            Run(tuple(parts[index] for index, _ in sources), tuple(int(step) for _, step in sources), int(size))
        )
    return runs, seconds[kept]
