"""One station's series: its order, the weight of each record, and weighted percentiles."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...basics.arrays import Floats, Ints, run_starts
from ...maps.method.levels import HOURS_PER_YEAR

SECONDS_PER_YEAR = HOURS_PER_YEAR * 3600
_ENOUGH_RECORDS = 5  # for a year's median interval


def time_weights(seconds: Ints) -> Floats:
    """Each record's time to the next one, but no more than the median interval of its calendar year."""
    intervals = np.diff(seconds).astype(np.float64)
    weights = np.append(intervals, np.inf)
    years = np.arange(*(seconds[[0, -1]].astype("datetime64[s]").astype("datetime64[Y]") + np.array([0, 2])))
    edges = np.searchsorted(seconds, years.astype("datetime64[s]").astype(np.int64))
    for start, stop in zip(edges, edges[1:]):
        if start < stop:
            # A year with a stray record or two has no interval of its own.
            own = intervals[start:stop] if stop - start >= _ENOUGH_RECORDS else intervals
            np.minimum(weights[start:stop], np.median(own), out=weights[start:stop])
    return weights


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
