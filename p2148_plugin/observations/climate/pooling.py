"""Scattered observations to monthly climates and return values on a grid."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats, Ints, Mask
from ...basics.errors import InputError
from ...basics.i18n import tr, translatable
from ...basics.progress import Progress, ahead
from ...basics.sphere import Outline
from ...files.inputs import NETCDF_SUFFIXES, data_files, is_netcdf
from ...files.staging import scratch_folder
from ...files.tables.sites import GEOJSON_SUFFIXES, SiteFile, TableOptions
from ..cleaning import TEXT_SUFFIXES, Cleaner, origin_tags
from ..sources.netcdf import read_scattered
from ..sources.records import Observations, ReadOptions
from ..sources.table import Layout, read_table
from ..statistics.cells import Cells, summarise
from ..statistics.extremes import REASONS, Quality
from ..statistics.land import Land
from ..statistics.settings import ExtremeSettings
from .cell_store import CellStore
from .folder import check_writable, write_climate

Batches = Iterable[tuple[Observations, float]]  # each with the share of the input that is done
SPARSE_CAVEAT = translatable(
    "Satellite tracks and other sparse samples miss most storm peaks, so return values from them tend to be too "
    "low, and are noisy. The quality flag marks cells that were seen on fewer than half of their days."
)
_NO_PLACE = translatable("{count} records have no position on the Earth and were dropped. Are the axes swapped?")
_FLAGGED = translatable("{count} records were dropped for their quality flag.")
_COASTAL = translatable("{count} records were dropped as too near land.")


def file_batches(source: Path, options: ReadOptions) -> Iterator[tuple[Observations, float]]:
    files = data_files(source, TEXT_SUFFIXES + NETCDF_SUFFIXES + GEOJSON_SUFFIXES[:1])
    for done, path in enumerate(files):
        batches: Batches
        if is_netcdf(path):
            batches = read_scattered(path, options)
        elif path.suffix.lower() in GEOJSON_SUFFIXES:
            batches = [(_read_geojson(path, options), 1)]
        else:
            batches = ((found, 0) for found in read_table(path, options, with_positions=True))
        for found, share in batches:
            yield found, (done + share) / len(files)


def grid_climate(
    name: str,
    batches: Batches,
    options: ReadOptions,
    land: Sequence[Outline] | None,
    cells: Cells,
    settings: ExtremeSettings,
    folder: Path,
    progress: Progress,
) -> dict[str, str]:
    """Returns what the files record of how they were made."""
    check_writable(folder)
    sieve = _Sieve(options, land)
    # Beside the output, not in the system's temporary folder, which may be memory.
    with scratch_folder(folder) as scratch:
        store = CellStore(scratch)
        for found, done in batches:
            store.merge(cells.records(*sieve.kept(found)))
            progress.step(0.5 * done)
        sieve.report(progress)
        if not store.count:
            raise InputError("No usable observation is left. The warnings above say why.")
        numbers, statistics = _summarised(store, settings, progress.part(0.5, 0.95))

    fit = "exponential" if settings.exponential else "generalized Pareto"
    tags = {
        **origin_tags(name),
        "RECORDS": str(store.count),
        "EXTREMES": f"{fit} above percentile {settings.percentile:g}, storms {settings.storm_gap_hours:g} h apart",
        "NOTES": " ".join(sieve.notes),
        "CAVEAT": tr(SPARSE_CAVEAT),
    }
    with closing(write_climate(folder, cells, numbers, statistics, tags)) as steps:
        for done in steps:
            progress.step(0.95 + 0.05 * done)
    progress.info("{records} records in {cells} cells.", records=store.count, cells=len(numbers))
    progress.warn(SPARSE_CAVEAT)
    for code, count in sorted(Counter(statistics["quality"][0].tolist()).items()):
        say = progress.warn if code else progress.info
        say("Return values in {count} cells: {reason}.", count=count, reason=tr(REASONS[Quality(int(code))]))
    return tags


def check_outlines(outlines: Sequence[Outline]) -> None:
    if not outlines:
        raise InputError("The land or coast layer holds no polygons or lines.")
    if not all((np.abs(outline.vertices) <= [720, 90.001]).all() for outline in outlines):
        raise InputError("The land or coast layer is not in degrees of longitude and latitude. Check its CRS.")


class _Sieve(Cleaner):
    def __init__(self, options: ReadOptions, land: Sequence[Outline] | None) -> None:
        super().__init__(options)
        if not 0 <= options.coast_km <= 1000:
            raise InputError("The distance from land must be from 0 to 1,000 km.")
        if land is not None:
            check_outlines(land)
        self._land = Land(land, options.coast_km) if land else None
        self._coast_unknown = False

    def kept(self, found: Observations) -> tuple[Ints, Floats, Floats, Floats]:
        """Seconds, latitude, longitude and speed."""
        speeds, keep = self.speeds(found)
        nowhere = np.full(len(keep), np.nan)
        lat, lon = (nowhere if axis is None else axis for axis in (found.lat, found.lon))

        def require(good: Mask, cause: str) -> None:
            self.tally.add(cause, (keep & ~good).sum())
            np.logical_and(keep, good, out=keep)

        require((np.abs(lat) <= 90) & (np.abs(lon) <= 720), _NO_PLACE)
        if found.flags is not None:
            accepted = self._options.accepted or found.accepted
            if not accepted:
                raise InputError("Give the values of '{name}' that mark a good record.", name=found.flag_name)
            self.note(
                tr(
                    "Quality flag: {name}, accepting {values}.",
                    name=found.flag_name,
                    values=", ".join(f"{v:g}" for v in accepted),
                )
            )
            require(np.isin(found.flags, accepted), _FLAGGED)
        elif self._options.accepted:
            raise InputError("Name the quality flag whose accepted values you gave.")
        else:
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
        return found.seconds[keep].astype(np.int64), lat[keep], lon[keep], speeds[keep]

    def report(self, progress: Progress) -> None:
        super().report(progress)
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


def _read_geojson(path: Path, options: ReadOptions) -> Observations:
    file = SiteFile(path, TableOptions())
    sites, layout = list(file), Layout(str(path), file.header, options)
    rows = [site.values for site in sites]
    layout.settle_date_order(rows)
    return layout.observations(rows, np.array([site.lat for site in sites]), np.array([site.lon for site in sites]))
