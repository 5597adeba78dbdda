"""One station's series: its order, the weight of each record, and weighted percentiles."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...basics.arrays import Floats, Ints, length, run_starts
from ...maps.method.levels import HOURS_PER_YEAR

SECONDS_PER_YEAR = HOURS_PER_YEAR * 3600
LONGEST_GAP = 3 * 3600  # seconds between records that still follow one another
_HEAVIEST = 86400  # seconds, unless the whole series is sparser than that
_ENOUGH_RECORDS = 5  # for a year's median interval


def time_weights(seconds: Ints) -> Floats:
    """Return each record's time to the next one. Before a gap, it is the median interval of its calendar year."""
    intervals = np.diff(seconds).astype(np.float64)
    weights = np.append(intervals, np.inf)
    years = calendar_years(seconds)
    for year, usual in zip(years, yearly_intervals(seconds, years)):
        of_year = weights[year]
        of_year[of_year > max(usual, LONGEST_GAP)] = usual
    if weights.max() > _HEAVIEST:  # six records must not stand for a whole year
        weights = np.minimum(weights, max(_HEAVIEST, float(np.median(intervals))))
    return weights


def yearly_intervals(seconds: Ints, years: Sequence[slice]) -> Floats:
    """Return each year's median interval. A year with only a stray record or two takes the whole series'."""
    intervals = np.diff(seconds)
    return np.array([np.median(intervals[year] if length(year) >= _ENOUGH_RECORDS else intervals) for year in years])


def calendar_years(seconds: Ints) -> list[slice]:
    """Return the records of each year that has any."""
    first, last = seconds[[0, -1]].astype("datetime64[s]").astype("datetime64[Y]").astype(np.int64)
    new_years = np.arange(first, last + 2).astype("datetime64[Y]").astype("datetime64[s]").astype(np.int64)
    edges = np.searchsorted(seconds, new_years).tolist()
    return [slice(start, stop) for start, stop in zip(edges, edges[1:]) if start < stop]


class Distribution:
    """Weighted values, sorted once. Each stands at the middle of its weight."""

    def __init__(self, values: Floats, weights: Floats) -> None:
        order = np.argsort(values)
        ordered = values[order]
        # Equal values share their weight evenly, so that their order does not matter.
        starts = run_starts(ordered)
        sizes = np.diff(starts, append=len(ordered))
        totals = np.add.reduceat(weights[order], starts)
        half_weight = totals / sizes / 2
        ends = np.cumsum(totals)
        first_middles = ends - totals + half_weight
        last_middles = ends - half_weight
        self._positions = np.column_stack([first_middles, last_middles]).ravel()
        self._values = np.repeat(ordered[starts], 2)

    def percentiles(self, percentiles: Sequence[float]) -> Floats:
        """Return the values at these percentiles. With equal weights, this is `numpy.percentile`."""
        first, last = self._positions[[0, -1]]
        wanted = first + (last - first) * np.asarray(percentiles) / 100
        return np.interp(wanted, self._positions, self._values)


def weighted_percentiles(values: Floats, weights: Floats, percentiles: Sequence[float]) -> Floats:
    return Distribution(values, weights).percentiles(percentiles)
