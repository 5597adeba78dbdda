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
        records["speed"] = np.abs(speed)  # −0.0 would sort last
        records["seconds"] = seconds
        return records


def summarise(records: Records, settings: ExtremeSettings) -> tuple[Ints, dict[str, Floats]]:
    """Return the cells of these records, which must be all that they have, and each statistic as bands by cells."""
    first_second = records["seconds"].min()
    by_cell_and_time = records["cell"].astype(np.int64) << 36 | records["seconds"] - first_second
    records = records[np.argsort(by_cell_and_time)]
    seconds = records["seconds"]
    speeds = np.ascontiguousarray(records["speed"])
    starts = run_starts(records["cell"])
    counts = np.diff(starts, append=len(records))
    index = np.repeat(np.arange(len(starts), dtype=np.int32), counts)  # each record's cell, counted from 0

    month_groups = index * 12 + months_since_1970(seconds) % 12
    monthly = _grouped(month_groups, speeds, 12 * len(starts), MONTHLY_PERCENTILES)
    names = ["monthly_count", "mean", *(f"p{percentile}" for percentile in MONTHLY_PERCENTILES)]
    statistics: dict[str, Array] = {name: values.reshape(-1, 12).T for name, values in zip(names, monthly)}

    _, annual_mean, threshold = _grouped(index, speeds, len(starts), (settings.percentile,))
    above = speeds > threshold[index]
    peak_cells, peaks = storm_peaks(index[above], seconds[above], speeds[above], settings.storm_gap_hours)
    spanned = seconds[starts + counts - 1] - seconds[starts]
    days_seen = np.bincount(index[run_starts(index, seconds // 86400)])
    tails = fit_tails(
        series=peak_cells,
        peaks=peaks,
        threshold=threshold,
        records=counts,
        years=spanned / SECONDS_PER_YEAR,
        sparse=days_seen < _SPARSE_SHARE * spanned / 86400,
        exponential=settings.exponential,
    )
    for period, values in zip(STANDARD_PERIODS, tails.return_values(STANDARD_PERIODS)):
        statistics[f"return_{period:g}"] = values
    statistics.update(annual_mean=annual_mean, count=counts, peaks=tails.peak_count, threshold=threshold)
    statistics.update(shape=tails.shape, scale=tails.scale, quality=tails.quality)

    winds, is_mixed = _by_storms(peaks, tails)
    for number, period in enumerate(STANDARD_PERIODS):
        statistics[f"storms_{period:g}"] = winds[:, number, 0]
    upper_limit = winds[:, -1, 2]
    statistics["cautions"] = (  # by the codes of CAUTIONS
        1 * (tails.years < TRUSTED_YEARS)
        + 2 * _has_uneven_seasons(monthly[0].reshape(-1, 12))
        + 4 * _is_seldom_seen(index, seconds)
        + 8 * is_mixed
        + 16 * (np.maximum.reduceat(speeds, starts) > upper_limit)
    )
    bands = {name: np.atleast_2d(values).astype(np.float32) for name, values in statistics.items()}
    return records["cell"][starts], bands


def _by_storms(peaks: Floats, tails: Tails) -> tuple[Floats, Mask]:
    """Return each cell's table of STANDARD_PERIODS by the value and its limits, and whether its climate is mixed."""
    winds = np.full((len(tails.years), len(STANDARD_PERIODS), 3), np.nan)
    is_mixed = np.zeros(len(tails.years), bool)
    fitted = np.flatnonzero(tails.quality < Quality.TOO_FEW_PEAKS)
    first_peaks = np.cumsum(tails.peak_count) - tails.peak_count
    for batch in spans(len(fitted), _CELLS_AT_ONCE):
        cells = fitted[batch]
        counts = tails.peak_count[cells, np.newaxis]
        columns = np.arange(counts.max())
        rows = peaks.take(first_peaks[cells, np.newaxis] + columns, mode="clip")
        fits = fit_storms(np.where(columns < counts, rows, np.nan), steps=None, years=tails.years[cells])
        winds[cells] = fits.return_values(STANDARD_PERIODS)
        is_mixed[cells] = fits.is_mixed
    return winds, is_mixed


def _has_uneven_seasons(monthly_counts: Floats) -> Mask:
    """Tell, from cells by months, where one season has under half the records of another."""
    from_december = np.roll(monthly_counts, 1, axis=1)
    seasons = from_december.reshape(-1, 4, 3).sum(axis=2)
    return seasons.min(axis=1) < 0.5 * seasons.max(axis=1)


def _is_seldom_seen(index: Ints, seconds: Ints) -> Mask:
    """Judge by the mean time between the hours that have a record. A season with none is another caution's matter."""
    waits = np.diff(seconds // 3600, append=0)
    counted = (waits > 0) & (waits <= _LONGEST_WAIT_HOURS) & (np.diff(index, append=-1) == 0)
    starts = run_starts(index)
    total = np.add.reduceat(waits * counted, starts)
    count = np.add.reduceat(counted, starts, dtype=np.intp)
    return (total * 3600 > 1.05 * SPARSE_SECONDS * count) | (count == 0)


def _grouped(groups: Ints, speeds: Floats, group_count: int, percentiles: tuple[float, ...]) -> list[Floats]:
    """Return each group's count, mean and percentiles. All but the count are NaN where it has too few records."""
    # The bits of a float that is not negative sort as it does, so one plain sort orders by group and speed.
    keys = groups.astype(np.uint64) << np.uint64(32) | speeds.view(np.uint32)
    keys.sort()
    ordered = keys.astype(np.uint32).view(np.float32)
    counts = np.bincount(groups, minlength=group_count)
    enough = counts >= FEWEST_RECORDS
    starts = (np.cumsum(counts) - counts)[enough]
    sizes = counts[enough]
    sums = np.bincount((keys >> np.uint64(32)).view(np.int64), ordered, group_count)
    results = np.full((1 + len(percentiles), group_count), np.nan)
    results[0, enough] = sums[enough] / sizes
    for row, percentile in enumerate(percentiles, 1):
        whole, part = np.divmod((sizes - 1) * percentile / 100, 1)
        position = starts + whole.astype(np.intp)
        below = ordered[position].astype(np.float64)
        above = ordered[position + (part > 0)]
        results[row, enough] = below + (above - below) * part
    return [counts.astype(np.float64), *results]
