"""Percentiles of many long series at once, in memory that does not grow with their length.

Each speed is rounded to 1/32 m/s and counted; a short series is sorted instead. Rounding keeps the order, so every
percentile is within 1/64 m/s of `numpy.percentile` on the whole series, whatever order the hours arrive in.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np

from ..basics.arrays import Bins, Floats, Ints, spans
from ..basics.units import IMPOSSIBLE_SPEED

_PER_UNIT = 32
_BINS = round(IMPOSSIBLE_SPEED * _PER_UNIT) + 2  # bin 0 counts missing values
_HELD_STEPS = 1024  # counting pays once there are about as many values as bins in use
_GROUP = 64  # nodes whose counts stay in the cache
_SORTED_GROUP = 512


def _count_type(steps: int) -> type:
    return np.uint16 if steps < 1 << 16 else np.uint32


def bytes_per_node(steps: int) -> int:
    if steps <= _HELD_STEPS:
        return 2 * steps
    return _BINS * np.dtype(_count_type(steps)).itemsize + 2 * _HELD_STEPS


def to_bins(speeds: Floats) -> Bins:
    """Return each speed's bin, overwriting the speeds. They must be NaN, or from 0 to below IMPOSSIBLE_SPEED."""
    speeds *= _PER_UNIT
    speeds += 1.5
    if np.isnan(speeds.max()):
        speeds[np.isnan(speeds)] = 0
    return speeds.astype(np.uint16)


class Histograms:
    def __init__(self, nodes: int, steps: int) -> None:
        self._is_short = steps <= _HELD_STEPS
        self._counts: Floats = np.zeros((nodes, 0 if self._is_short else _BINS), _count_type(steps))
        self._held = np.empty((min(steps, _HELD_STEPS), nodes), np.uint16)
        self._filled = 0
        self._used_bins = 1  # beyond bin 0

    def add(self, bins: Bins) -> None:
        """Count the bins of an array with a row for each step and a column for each node."""
        while len(bins):
            if self._filled == _HELD_STEPS:
                self._count()
            taken = bins[: _HELD_STEPS - self._filled]
            self._held[self._filled : self._filled + len(taken)] = taken
            self._filled, bins = self._filled + len(taken), bins[len(taken) :]

    def percentiles(self, percentiles: Sequence[float]) -> tuple[Floats, Ints]:
        """Return the percentiles, with a column for each node, and how many values each node has."""
        if not self._is_short:
            self._count()
        result = np.empty((len(percentiles), len(self._counts)), np.float32)
        sizes = np.empty(len(self._counts), np.int64)
        for nodes in spans(len(sizes), _SORTED_GROUP if self._is_short else _GROUP):
            size, value_of_rank = self._sorted(nodes) if self._is_short else self._counted(nodes)
            sizes[nodes] = size
            # As a rule all nodes have the same hours, and so the same ranks.
            rank = np.multiply.outer(np.divide(percentiles, 100), (size[:1] if np.ptp(size) == 0 else size) - 1)
            below, above = (value_of_rank(whole(rank).astype(np.int64)) for whole in (np.floor, np.ceil))
            result[:, nodes] = np.where(size > 0, (below + (above - below) * (rank % 1)) / _PER_UNIT, np.nan)
        return result, sizes

    def _sorted(self, nodes: slice) -> tuple[Ints, Callable[[Ints], Ints]]:
        series = np.ascontiguousarray(self._held[: self._filled, nodes].T)
        series.sort(kind="stable")  # a radix sort, for 16 bits
        missing = (series == 0).sum(axis=1) if not series[:, 0].all() else np.zeros(len(series), np.int64)
        firsts = np.arange(len(series)) * self._filled + missing
        return self._filled - missing, lambda rank: series.take(firsts + rank, mode="clip").astype(np.int32) - 1

    def _counted(self, nodes: slice) -> tuple[Ints, Callable[[Ints], Ints]]:
        running = np.cumsum(self._counts[nodes, 1 : 1 + self._used_bins], dtype=np.int64)
        ends = running[self._used_bins - 1 :: self._used_bins]
        size = np.diff(ends, prepend=0)
        return size, lambda rank: np.searchsorted(running, ends - size + rank, "right") % self._used_bins

    def _count(self) -> None:
        for nodes in spans(len(self._counts) if self._filled else 0, _GROUP):
            bins = self._held[: self._filled, nodes].astype(np.intp)
            width, count = int(bins.max()) + 1, bins.shape[1]
            self._used_bins = max(self._used_bins, width - 1)
            bins += np.arange(count) * width
            target = self._counts[nodes, :width]
            np.add(
                target,
                np.bincount(bins.ravel(), minlength=count * width).reshape(count, -1),
                out=target,
                casting="unsafe",
            )
        self._filled = 0
