"""One station's series: its order, the weight of each record, and weighted percentiles."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...basics.arrays import Floats, Ints, length, run_starts
from ...maps.method.levels import HOURS_PER_YEAR

SECONDS_PER_YEAR = HOURS_PER_YEAR * 3600
LONGEST_GAP = 3 * 3600  # seconds between records that still follow one another
_ENOUGH_RECORDS = 5  # for a year's median interval


def time_weights(seconds: Ints) -> Floats:
    """Each record's time to the next one. Before a gap, it is the median interval of its calendar year."""
    intervals = np.diff(seconds).astype(np.float64)
    weights = np.append(intervals, np.inf)
    for year in calendar_years(seconds):
        # A year with a stray record or two has no interval of its own.
        usual = np.median(intervals[year] if length(year) >= _ENOUGH_RECORDS else intervals)
        weights[year][weights[year] > max(usual, LONGEST_GAP)] = usual
    return weights


def calendar_years(seconds: Ints) -> list[slice]:
    """The records of each year that has any."""
    years = np.arange(*(seconds[[0, -1]].astype("datetime64[s]").astype("datetime64[Y]") + np.array([0, 2])))
    edges = np.searchsorted(seconds, years.astype("datetime64[s]").astype(np.int64)).tolist()
    return [slice(start, stop) for start, stop in zip(edges, edges[1:]) if start < stop]


def weighted_percentiles(values: Floats, weights: Floats, percentiles: Sequence[float]) -> Floats:
    """Each value stands at the middle of its weight. With equal weights, this is `numpy.percentile`."""
    order = np.argsort(values)
    ordered, weights = values[order], weights[order]
    # Equal values share their weight evenly, so that their order does not matter.
    starts = run_starts(ordered)
    sizes = np.diff(starts, append=len(ordered))
    totals = np.add.reduceat(weights, starts)
    ends, half = np.cumsum(totals), totals / sizes / 2
    positions = np.column_stack([ends - totals + half, ends - half]).ravel()
    wanted = positions[0] + (positions[-1] - positions[0]) * np.asarray(percentiles) / 100
    return np.interp(wanted, positions, np.repeat(ordered[starts], 2))
