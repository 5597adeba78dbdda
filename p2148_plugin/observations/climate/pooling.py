"""Scattered observations to monthly climates and return values on a grid."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats, Ints, Mask, value_range
from ...basics.errors import InputError
from ...basics.i18n import tr, translatable
from ...basics.limits import FARTHEST_LONGITUDE, is_within
from ...basics.progress import Progress, ahead
from ...basics.sphere import Outline
from ...files.staging import scratch_folder
from ...maps.cyclone_winds.wording import tracks_credit
from ..cleaning import MODEL_CAUTION, MONTHLY_CAUTION, Cleaner, origin_tags
from ..sources.record_source import RecordSource
from ..sources.records import Observations, ReadOptions
from ..statistics.cells import Cells, summarise
from ..statistics.extremes import REASONS, Quality
from ..statistics.land import Land
from ..statistics.settings import CAUTIONS, ExtremeSettings
from .cautions import SPARSE_CAVEAT, explain, with_cyclones
from .cell_store import CellStore
from .folder import STORMS_TAG, check_writable, write_climate

_NO_PLACE = translatable(
    "{count} [record has|records have] no position on the Earth and [was|were] dropped. Are the axes swapped?"
)
_SHORTEST_MONTHLY_STEP = 27  # days
_COASTAL = translatable("{count} [record was|records were] dropped as too near land.")


def grid_climate(
    source: RecordSource,
    options: ReadOptions,
    land: Sequence[Outline] | None,
    cells: Cells,
    settings: ExtremeSettings,
    folder: Path,
    progress: Progress,
) -> dict[str, str]:
    """Write a climate folder, and return what its files record of how they were made."""
    check_writable(folder)
    sieve = _Sieve(options, land)
    # Beside the output, not in the system's temporary folder, which may be memory.
    with scratch_folder(folder) as scratch:
        store = CellStore(scratch)
        for found, done in source.batches(progress, None):
            store.merge(cells.records(*sieve.kept(found)))
            progress.step(0.5 * done)
        sieve.check_assumed_unit()
        sieve.report(progress)
        if not store.count:
            raise InputError("No usable observation is left. The warnings above say why.")
        numbers, statistics = _summarised(store, settings, progress.part(0.5, 0.95))
    lat, lon = _centres(cells, numbers)
    statistics["cautions"] = with_cyclones(statistics["cautions"], lat, lon, progress)

    fit = "exponential" if settings.exponential else "generalized Pareto"
    tags = {
        **origin_tags(source.name),
        "RECORDS": str(store.count),
        "EXTREMES": f"{fit} above percentile {settings.percentile:g}, storms {settings.storm_gap_hours:g} h apart",
        STORMS_TAG: "the recommended return values are by the method of independent storms",
        "CYCLONE_TRACKS": tracks_credit(),
        "NOTES": " ".join(sieve.notes + sieve.warnings),
        "CAVEAT": tr(SPARSE_CAVEAT),
    }
    with closing(write_climate(folder, cells, numbers, statistics, tags)) as steps:
        for done in steps:
            progress.step(0.95 + 0.05 * done)
    progress.info("{records} [record|records] in {cells} [cell|cells].", records=store.count, cells=len(numbers))
    _report(statistics, progress)
    return tags


def _centres(cells: Cells, numbers: Ints) -> tuple[Floats, Floats]:
    rows, columns = np.divmod(numbers, cells.columns)
    size = 180 / cells.rows
    return 90 - (rows + 0.5) * size, (columns + 0.5) * size - 180


def _report(statistics: dict[str, Floats], progress: Progress) -> None:
    winds = statistics["storms_100"]
    if np.isfinite(winds).any():
        low, high = value_range(winds)
        progress.info(
            "The recommended 100-year wind, storms_100, is from {low:.1f} to {high:.1f} m/s.", low=low, high=high
        )
    cautions = statistics["cautions"].astype(int)
    for code, reason in CAUTIONS.items():
        count = int(np.count_nonzero(cautions & code))
        if count:
            progress.warn(
                "{count} [cell has|cells have] the caution {code}: {reason}.", count=count, code=code, reason=tr(reason)
            )
    explain(statistics["cautions"], progress)
    for code, count in sorted(Counter(statistics["quality"][0].tolist()).items()):
        say = progress.warn if code else progress.info
        say(
            "Peaks over threshold in {count} [cell|cells]: {reason}.",
            count=count,
            reason=tr(REASONS[Quality(int(code))]),
        )


def check_outlines(outlines: Sequence[Outline]) -> None:
    if not outlines:
        raise InputError("The land or coast layer holds no polygons or lines.")
    if not all((np.abs(outline.vertices) <= [720, 90.001]).all() for outline in outlines):
        raise InputError("The land or coast layer is not in degrees of longitude and latitude. Check its CRS.")


class _Sieve(Cleaner):
    def __init__(self, options: ReadOptions, land: Sequence[Outline] | None) -> None:
        super().__init__(options)
        if not is_within(options.coast_km, 0, 1000):
            raise InputError("The distance from land must be from 0 to 1,000 km.")
        if land is not None:
            check_outlines(land)
        self._land = Land(land, options.coast_km) if land else None
        self._coast_unknown = False
        self._days: Ints | None = np.empty(0, np.int64)  # that have records, for as long as no month has two

    def kept(self, found: Observations) -> tuple[Ints, Floats, Floats, Floats]:
        """Return the seconds, latitudes, longitudes and speeds of the usable records."""
        speeds, keep = self.speeds(found)
        nowhere = np.full(len(keep), np.nan)
        lat, lon = (nowhere if axis is None else axis for axis in (found.lat, found.lon))

        def require(good: Mask, cause: str) -> None:
            self.tally.add(cause, (keep & ~good).sum())
            np.logical_and(keep, good, out=keep)

        require((np.abs(lat) <= 90) & (np.abs(lon) <= FARTHEST_LONGITUDE), _NO_PLACE)
        if not found.flagged:
            self.note(tr("Quality flag: none."))
        km = self._options.coast_km
        if found.distance_km is not None:
            self.note(tr("Records within {km:g} km of land are dropped, by {name}.", km=km, name=found.distance_name))
            require(found.distance_km > km, _COASTAL)
        if self._land:
            self.note(tr("Records within {km:g} km of land are dropped, by the land layer.", km=km))
            at_sea = keep.copy()
            at_sea[keep] = ~self._land.is_close(lat[keep], lon[keep])
            require(at_sea, _COASTAL)
        self._coast_unknown |= found.distance_km is None and not self._land and km > 0
        seconds = found.seconds[keep].astype(np.int64)
        self._note_days(seconds[:: len(seconds) // 1000 + 1])  # a sample settles it quickly for most inputs
        self._note_days(seconds)
        if found.guess.is_model:
            self.warn(tr(MODEL_CAUTION))
        return seconds, lat[keep], lon[keep], speeds[keep]

    def _note_days(self, seconds: Ints) -> None:
        """Keep the days that have records, for as long as they are a month apart like those of monthly means."""
        if self._days is None or not len(seconds):
            return
        days = np.union1d(self._days, seconds // 86400)
        are_monthly = (np.diff(days) >= _SHORTEST_MONTHLY_STEP).all()
        self._days = days if are_monthly else None

    def report(self, progress: Progress) -> None:
        super().report(progress)
        if self._days is not None and len(self._days) > 2:
            progress.warn(MONTHLY_CAUTION)
        if self._coast_unknown:
            progress.warn("With no distance variable and no land layer, records near land could not be dropped.")


def _summarised(store: CellStore, settings: ExtremeSettings, progress: Progress) -> tuple[Ints, dict[str, Floats]]:
    parts, done = [], 0.0
    with closing(ahead(partial(summarise, settings=settings), store.buckets(), workers=2)) as summaries:
        for part in summaries:
            parts.append(part)
            done += float(part[1]["count"].sum())
            progress.step(done / store.count)
    numbers = np.concatenate([cells for cells, _ in parts])
    return numbers, {name: np.hstack([statistics[name] for _, statistics in parts]) for name in parts[0][1]}
