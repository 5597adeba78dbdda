"""Bilinear interpolation among four nodes (ITU-R P.1144, Annex 1).

Maps here are padded with one row below and one column on the right, a copy of column 0. On a global map without
gaps, a node's three neighbours are then always at the same offsets, which halves the index arithmetic.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import Protocol

import numpy as np

from ...basics.arrays import Floats, Ints, run_starts, spans
from ...basics.grid import Bracket, Grid

_PIXELS_AT_ONCE = 8192  # whose levels stay in the cache


def lerp(start: Floats, end: Floats, weight: Floats | float) -> Floats:
    """Interpolate linearly, in Float64. The result is exactly `start` where the weight is zero."""
    result = np.subtract(end, start, dtype=np.float64)
    result *= weight
    result += start
    return result


def _among_corners(corners: list[Floats], right: Floats, down: Floats) -> Floats:
    north_west, north_east, south_west, south_east = corners
    north = lerp(north_west, north_east, right)
    south = lerp(south_west, south_east, right)
    return lerp(north, south, down)


class Stencil(Protocol):
    def sample(self, flat: Floats, offset: Ints | None = None) -> Floats:
        """Interpolate in a flattened padded map, or in a stack of them with an `offset` for each place."""


class AnywhereStencil:
    """Interpolates on any grid, at any places. Off the grid, or beside a gap that has weight, the result is NaN."""

    def __init__(self, grid: Grid, lat: Floats, lon: Floats) -> None:
        rows, columns = grid.bracket_rows(lat), grid.bracket_columns(lon)
        self._corners = [
            row * (grid.columns + 1) + column
            for row in (rows.before, rows.after)
            for column in (columns.before, columns.after)
        ]
        self._down, self._right = rows.weight, columns.weight

    def sample(self, flat: Floats, offset: Ints | None = None) -> Floats:
        corners = self._corners
        if offset is not None:
            corners = [corner + offset for corner in corners]
        return _among_corners([flat.take(corner) for corner in corners], self._right, self._down)


class GlobalStencil:
    """Interpolates faster, on a grid that wraps and has no gaps, at places that `accepts` has passed."""

    @staticmethod
    def accepts(grid: Grid, lat: Floats, lon: Floats) -> bool:
        inside = grid.south <= lat.min() and lat.max() <= grid.north
        return bool(grid.wraps and inside and lon.min() > -1000 and lon.max() < 1000)

    def __init__(self, grid: Grid, lat: Floats, lon: Floats) -> None:
        self._stride = grid.columns + 1
        self._down = grid.north - lat
        self._down *= 1 / grid.lat_step
        row = np.floor(self._down)
        self._down -= row
        self._right = lon - grid.west
        self._right *= 1 / grid.lon_step
        column = np.floor(self._right)
        self._right -= column
        # A floating-point remainder; NumPy's own is ten times slower. The half keeps rounding off the seam.
        turns = column + 0.5
        turns *= 1 / grid.columns
        np.floor(turns, out=turns)
        turns *= grid.columns
        column -= turns
        row *= self._stride
        row += column
        self._index = row.astype(np.intp)

    def sample(self, flat: Floats, offset: Ints | None = None) -> Floats:
        index = self._index if offset is None else self._index + offset
        shifts = (0, 1, self._stride, self._stride + 1)
        return _among_corners([flat[shift:].take(index, mode="wrap") for shift in shifts], self._right, self._down)


def sample_lattice(nodes: Floats, rows: Bracket, columns: Bracket) -> Floats:
    """Interpolate at every row and column: first along the few map rows in use, then between them."""
    used, position = np.unique(np.concatenate([rows.before, rows.after]), return_inverse=True)
    strip = nodes[used]
    across = lerp(strip.take(columns.before, axis=1), strip.take(columns.after, axis=1), columns.weight)
    across = across.astype(np.float32)
    result: Floats = np.empty((len(rows.before), len(columns.before)), np.float32)
    upper, lower = position.reshape(2, -1)
    weights: Floats = rows.weight.astype(np.float32)[:, np.newaxis]
    starts = run_starts(upper, lower).tolist()
    # The rows between one pair of map rows at a time: they stay in the cache.
    for start, stop in zip(starts, [*starts[1:], len(result)]):
        base, out = across[upper[start]], result[start:stop]
        np.multiply(across[lower[start]] - base, weights[start:stop], out=out)
        out += base
    return result


def stacked_rows(stack: Floats, rows: Bracket, columns: Bracket) -> Iterator[tuple[slice, Floats]]:
    """Sample a stack of maps on a lattice, in Float64. Yield a few rows at a time, as maps by rows by columns."""

    @lru_cache(maxsize=2)
    def across(row: int) -> Floats:
        nodes = stack[:, row]
        along = lerp(nodes.take(columns.before, axis=1), nodes.take(columns.after, axis=1), columns.weight)
        return along[:, np.newaxis]

    starts = run_starts(rows.before, rows.after).tolist()
    for start, stop in zip(starts, [*starts[1:], len(rows.after)]):
        base = across(int(rows.before[start]))
        rise = across(int(rows.after[start])) - base
        for part in spans(stop - start, max(_PIXELS_AT_ONCE // len(columns.before), 1)):
            span = slice(start + part.start, start + part.stop)
            winds = rise * rows.weight[span, np.newaxis]
            winds += base
            yield span, winds
