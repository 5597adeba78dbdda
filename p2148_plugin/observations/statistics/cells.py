"""Scattered observations pooled in cells of latitude and longitude.

A cell's state is simply its records. States merge by concatenation in any order, so files can be read apart,
and the percentiles and storm peaks stay exact.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Floats, Ints, Mask, Records, run_starts, spans
from ...basics.errors import InputError
from ...basics.limits import is_within
from ...basics.times import months_since_1970
from .extremes import Quality, Tails, fit_tails, storm_peaks
from .series import SECONDS_PER_YEAR
from .settings import (
    CAUTIONS,
    FEWEST_RECORDS,
    MONTHLY_PERCENTILES,
    SPARSE_SECONDS,
    STANDARD_PERIODS,
    TRUSTED_YEARS,
    ExtremeSettings,
)
from .storms import fit_storms

RECORD = np.dtype([("cell", np.uint32), ("speed", np.float32), ("seconds", np.int64)])
_CELLS_AT_ONCE = 512
_LONGEST_WAIT_HOURS = 30 * 24
_SPARSE_SHARE = 0.5  # of the days spanned that have a record


@dataclass(frozen=True)
class Cells:
    """Numbered eastwards from 180° W, in rows from the north. A cell includes its south and west edges."""

    size: float

    def __post_init__(self) -> None:
        if not is_within(self.size, 0.05, 90) or abs(180 / self.size - self.rows) > 1e-3:
            raise InputError("The cell size must be from 0.05° to 90°, and divide 180° evenly, such as 0.5, 1 or 2.")

    @property
    def rows(self) -> int:
        return round(180 / self.size)

    @property
    def columns(self) -> int:
        return 2 * self.rows

    def records(self, seconds: Ints, lat: Floats, lon: Floats, speed: Floats) -> Records:
        per_degree = self.rows / 180
        # The 1e-9 keeps a position on an edge such as 0.3° from rounding into the cell below.
        from_south = np.minimum(np.floor((lat + 90) * per_degree + 1e-9), self.rows - 1)
        column = np.floor((lon + 180) * per_degree + 1e-9).astype(np.int64) % self.columns
        records = np.empty(len(speed), RECORD)
        records["cell"] = (self.rows - 1 - from_south) * self.columns + column
        records["speed"], records["seconds"] = np.abs(speed), seconds  # abs: −0.0 would sort last
        return records


def summarise(records: Records, settings: ExtremeSettings) -> tuple[Ints, dict[str, Floats]]:
    """From all the records of some cells: those cells, and each statistic as bands by cells."""
    first_second = records["seconds"].min()
    records = records[np.argsort(records["cell"].astype(np.int64) << 36 | records["seconds"] - first_second)]
    seconds, speeds = records["seconds"], np.ascontiguousarray(records["speed"])
    starts = run_starts(records["cell"])
    counts = np.diff(starts, append=len(records))
    index = np.repeat(np.arange(len(starts), dtype=np.int32), counts)

    month_groups = index * 12 + months_since_1970(seconds) % 12
    monthly_counts, *monthly = _grouped(month_groups, speeds, 12 * len(starts), MONTHLY_PERCENTILES)
    _, annual_mean, threshold = _grouped(index, speeds, len(starts), (settings.percentile,))
    above = speeds > threshold[index]
    peaks = storm_peaks(index[above], seconds[above], speeds[above], settings.storm_gap_hours)
    spanned = seconds[starts + counts - 1] - seconds[starts]
    days_seen = np.bincount(index[run_starts(index, seconds // 86400)])
    sparse = days_seen < _SPARSE_SHARE * spanned / 86400
    tails = fit_tails(*peaks, threshold, counts, spanned / SECONDS_PER_YEAR, sparse, settings.exponential)

    names = ["monthly_count", "mean", *(f"p{percentile}" for percentile in MONTHLY_PERCENTILES)]
    statistics: dict[str, Array] = {
        name: values.reshape(-1, 12).T for name, values in zip(names, [monthly_counts, *monthly])
    }
    statistics.update(
        {f"return_{period:g}": row for period, row in zip(STANDARD_PERIODS, tails.return_values(STANDARD_PERIODS))}
    )
    statistics.update(annual_mean=annual_mean, count=counts, peaks=tails.peak_count, threshold=threshold)
    statistics.update(shape=tails.shape, scale=tails.scale, quality=tails.quality)
    winds, is_mixed = _by_storms(peaks[1], tails)
    statistics.update({f"storms_{period:g}": winds[:, number, 0] for number, period in enumerate(STANDARD_PERIODS)})
    seasons = np.roll(monthly_counts.reshape(-1, 12), 1, axis=1).reshape(-1, 4, 3).sum(axis=2)
    cautions = (
        tails.years < TRUSTED_YEARS,
        seasons.min(axis=1) < 0.5 * seasons.max(axis=1),
        _is_seldom_seen(index, seconds),
        is_mixed,
        np.maximum.reduceat(speeds, starts) > winds[:, -1, 2],
    )
    statistics["cautions"] = np.array(list(CAUTIONS)) @ np.array(cautions)
    return records["cell"][starts], {name: np.atleast_2d(v).astype(np.float32) for name, v in statistics.items()}


def _by_storms(peaks: Floats, tails: Tails) -> tuple[Floats, Mask]:
    """For each cell: STANDARD_PERIODS by the value and its limits, and whether its climate is mixed."""
    winds, is_mixed = np.full((len(tails.years), len(STANDARD_PERIODS), 3), np.nan), np.zeros(len(tails.years), bool)
    fitted, firsts = (
        np.flatnonzero(tails.quality < Quality.TOO_FEW_PEAKS),
        np.cumsum(tails.peak_count) - tails.peak_count,
    )
    for batch in spans(len(fitted), _CELLS_AT_ONCE):
        cells, columns = fitted[batch], np.arange(tails.peak_count[fitted[batch]].max())
        rows = peaks.take(firsts[cells, np.newaxis] + columns, mode="clip")
        fits = fit_storms(
            np.where(columns < tails.peak_count[cells, np.newaxis], rows, np.nan), None, tails.years[cells]
        )
        winds[cells], is_mixed[cells] = fits.return_values(STANDARD_PERIODS), fits.is_mixed
    return winds, is_mixed


def _is_seldom_seen(index: Ints, seconds: Ints) -> Mask:
    """By the mean time between the hours that have a record. A season with none is another caution's matter."""
    waits = np.diff(seconds // 3600, append=0)
    counted = (waits > 0) & (waits <= _LONGEST_WAIT_HOURS) & (np.diff(index, append=-1) == 0)
    starts = run_starts(index)
    total, count = np.add.reduceat(waits * counted, starts), np.add.reduceat(counted, starts, dtype=np.intp)
    return (total * 3600 > 1.05 * SPARSE_SECONDS * count) | (count == 0)


def _grouped(groups: Ints, speeds: Floats, group_count: int, percentiles: tuple[float, ...]) -> list[Floats]:
    """Each group's count, mean and percentiles. All but the count are NaN where it has too few records."""
    # The bits of a float that is not negative sort as it does, so one plain sort orders by group and speed.
    keys = groups.astype(np.uint64) << np.uint64(32) | speeds.view(np.uint32)
    keys.sort()
    ordered = keys.astype(np.uint32).view(np.float32)
    counts = np.bincount(groups, minlength=group_count)
    enough = counts >= FEWEST_RECORDS
    starts, sizes = (np.cumsum(counts) - counts)[enough], counts[enough]
    results = np.full((1 + len(percentiles), group_count), np.nan)
    results[0, enough] = np.bincount((keys >> np.uint64(32)).view(np.int64), ordered, group_count)[enough] / sizes
    for row, percentile in enumerate(percentiles, 1):
        whole, part = np.divmod((sizes - 1) * percentile / 100, 1)
        below = ordered[starts + whole.astype(np.intp)].astype(np.float64)
        results[row, enough] = below + (ordered[starts + whole.astype(np.intp) + (part > 0)] - below) * part
    return [counts.astype(np.float64), *results]
