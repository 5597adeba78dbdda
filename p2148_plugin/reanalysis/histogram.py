"""Percentiles of many long series at once, in memory that does not grow with their length.

Each speed is rounded to 1/32 m/s and counted. Rounding keeps the order, so every percentile is within
1/64 m/s of `numpy.percentile` on the whole series, whatever order the hours arrive in.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..basics.arrays import Floats, Ints, spans
from ..basics.units import IMPOSSIBLE_SPEED

_PER_UNIT = 32
_BINS = round(IMPOSSIBLE_SPEED * _PER_UNIT) + 2  # bin 0 counts missing values
_HELD_STEPS = 1024  # counting pays once there are about as many values as bins in use
_GROUP = 64  # nodes whose counts stay in the cache


def _count_type(steps: int) -> type:
    return np.uint16 if steps < 1 << 16 else np.uint32


def bytes_per_node(steps: int) -> int:
    return _BINS * np.dtype(_count_type(steps)).itemsize + 2 * _HELD_STEPS


class Histograms:
    def __init__(self, nodes: int, steps: int) -> None:
        self._counts: Floats = np.zeros((nodes, _BINS), _count_type(steps))
        self._held = np.empty((_HELD_STEPS, nodes), np.uint16)
        self._filled = 0
        self._used_bins = 1  # beyond bin 0

    def add(self, speeds: Floats) -> None:
        """Steps by nodes, each NaN or from 0 to below IMPOSSIBLE_SPEED. The array is overwritten."""
        speeds *= _PER_UNIT
        speeds += 1.5
        if np.isnan(speeds.max()):
            speeds[np.isnan(speeds)] = 0
        while len(speeds):
            taken = speeds[: _HELD_STEPS - self._filled]
            self._held[self._filled : self._filled + len(taken)] = taken
            self._filled, speeds = self._filled + len(taken), speeds[len(taken) :]
            if self._filled == _HELD_STEPS:
                self._count()

    def percentiles(self, percentiles: Sequence[float]) -> tuple[Floats, Ints]:
        """Percentiles by nodes, and how many values each node has."""
        self._count()
        result = np.empty((len(percentiles), len(self._counts)), np.float32)
        sizes = np.empty(len(self._counts), np.int64)
        for nodes in spans(len(sizes), _GROUP):
            running = np.cumsum(self._counts[nodes, 1 : 1 + self._used_bins], dtype=np.int64)
            ends = running[self._used_bins - 1 :: self._used_bins]
            sizes[nodes] = size = np.diff(ends, prepend=0)
            rank = np.multiply.outer(np.divide(percentiles, 100), size - 1)
            below, above = (
                np.searchsorted(running, ends - size + whole(rank).astype(np.int64), "right") % self._used_bins
                for whole in (np.floor, np.ceil)
            )
            result[:, nodes] = np.where(size > 0, (below + (above - below) * (rank % 1)) / _PER_UNIT, np.nan)
        return result, sizes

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
