"""Which observations are on land, or within some distance of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from ...basics.arrays import Floats, Ints, Mask, ranks_within, spans
from ...basics.sphere import EARTH_KM, Outline, densified, unit_vectors

_STEP = 0.1  # degrees: the longest segment, the height of a band of edges, and the side of a cached cell
_HALF_DIAGONAL_KM = 8.0  # of such a cell, and so also more than half a segment
_PAIRS = 1 << 19


class Land:
    """Polygons count with their inside; of a coastline, only the distance is known."""

    def __init__(self, outlines: Sequence[Outline], within_km: float) -> None:
        self._reach = 2 * np.sin(within_km / EARTH_KM / 2)
        self._whole_cells = within_km >= _HALF_DIAGONAL_KM
        lines = [densified(outline.vertices, _STEP) for outline in outlines]
        first_lon, first_lat = np.vstack([line[:-1] for line in lines]).T
        last_lon, last_lat = np.vstack([line[1:] for line in lines]).T
        self._starts = unit_vectors(first_lat, first_lon)
        self._ends = unit_vectors(last_lat, last_lon)
        # A segment is listed in each cube that its surroundings touch: at most eight, as a cube is that wide.
        margin = self._reach + _HALF_DIAGONAL_KM / EARTH_KM
        self._cube = 2 * margin
        middles = (self._starts + self._ends) / 2
        cubes = np.sort([self._cube_of(middles + corner) for corner in product([-margin, margin], repeat=3)], axis=0)
        fresh = np.diff(cubes, axis=0, prepend=-1) != 0
        self._segments = _Index(cubes[fresh], np.nonzero(fresh)[1])

        rings = [_anticlockwise_if_land(outline) for outline in outlines if outline.role]
        self._edges = np.vstack([np.empty((0, 4)), *(np.hstack([ring[:-1], ring[1:]]) for ring in rings)])
        low, high = np.sort(_band_of(self._edges[:, [1, 3]]), axis=1).T
        sizes = high - low + 1
        self._bands = _Index(np.repeat(low, sizes) + ranks_within(sizes), np.repeat(np.arange(len(low)), sizes))
        self._west = self._edges[:, 0].min() if rings else 0
        self._cell_is_land = np.full(1801 * 3600, -1, np.int8)

    def is_close(self, lat: Floats, lon: Floats) -> Mask:
        close = self._near_an_edge(unit_vectors(lat, lon))
        lat, lon = lat[~close], lon[~close]
        close[~close] = self._inside_by_cell(lat, lon) if self._whole_cells else self._inside(lat, lon)
        return close

    def _cube_of(self, vectors: Floats) -> Ints:
        return ((vectors + 4) / self._cube).astype(np.int64) @ np.array([1 << 40, 1 << 20, 1])

    def _near_an_edge(self, vectors: Floats) -> Mask:
        near = np.zeros(len(vectors), bool)
        for points, segments in self._segments.pairs(self._cube_of(vectors)):
            start = self._starts[segments]
            along = self._ends[segments] - start
            offset = vectors[points] - start
            share = np.einsum("ij,ij->i", offset, along) / np.maximum(np.einsum("ij,ij->i", along, along), 1e-30)
            offset -= along * np.clip(share, 0, 1)[:, np.newaxis]
            near[points[np.einsum("ij,ij->i", offset, offset) <= self._reach**2]] = True
        return near

    def _inside_by_cell(self, lat: Floats, lon: Floats) -> Mask:
        """Test each cell once, at its centre: no edge lies between that and these points."""
        cells = _band_of(lat) * 3600 + np.floor(lon / _STEP).astype(np.int64) % 3600
        new = np.unique(cells[self._cell_is_land[cells] < 0])
        centre_lat = np.minimum((new // 3600 + 0.5) * _STEP - 90, 89.99)
        centre_lon = (new % 3600 + 0.5) * _STEP
        self._cell_is_land[new] = self._inside(centre_lat, centre_lon)
        return self._cell_is_land[cells] == 1

    def _inside(self, lat: Floats, lon: Floats) -> Mask:
        """Test by winding number, so that overlapping polygons do not cancel."""
        lon = (lon - self._west) % 360 + self._west
        winding = np.zeros(len(lat))
        for points, edges in self._bands.pairs(_band_of(lat)):
            x0, y0, x1, y1 = self._edges[edges].T
            x, y = lon[points], lat[points]
            side = (x1 - x0) * (y - y0) - (x - x0) * (y1 - y0)
            crosses_up = (y0 <= y) & (y < y1) & (side > 0)
            crosses_down = (y1 <= y) & (y < y0) & (side < 0)
            turns = crosses_up.astype(float) - crosses_down
            if len(points):
                winding[points[0] : points[-1] + 1] += np.bincount(points - points[0], turns)
        return winding > 0


class _Index:
    """Items listed under integer keys."""

    def __init__(self, keys: Ints, items: Ints) -> None:
        order = np.argsort(keys)
        self._keys, self._items = keys[order], items[order]

    def pairs(self, keys: Ints) -> Iterator[tuple[Ints, Ints]]:
        """Yield, in bounded batches, positions in `keys` and beside each an item under that key."""
        first = np.searchsorted(self._keys, keys)
        sizes = np.searchsorted(self._keys, keys, "right") - first
        asking = np.flatnonzero(sizes)
        for batch in spans(len(asking), max(_PAIRS // sizes.max(initial=1), 1)):
            points = asking[batch]
            positions = np.repeat(first[points], sizes[points]) + ranks_within(sizes[points])
            yield np.repeat(points, sizes[points]), self._items[positions]


def _band_of(lat: Floats) -> Ints:
    return np.floor((lat + 90) / _STEP).astype(np.int64)


def _anticlockwise_if_land(outline: Outline) -> Floats:
    x, y = outline.vertices.T
    area = np.sum(x[:-1] * y[1:] - x[1:] * y[:-1])
    return outline.vertices if area * outline.role > 0 else outline.vertices[::-1]
