"""The least, the mean and the greatest wind along a line or over an area, with no sampling error.

The wind is bilinear in each cell. So along a straight piece within a cell it is a parabola, and three values give its
extremes. Inside an area the extremes lie on nodes. The mean over an area is an integral round its boundary (Green's
theorem) of the wind summed down each meridian, which has no seam at the antimeridian.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, Mask, ranks_within, value_range
from ...basics.grid import Grid
from .field import WindField
from .repair import is_sound, repaired

_ECCENTRICITY_SQUARED = 0.00669437999  # WGS 84
_GAUSS = ((0.5 - 0.15**0.5, 5 / 18), (0.5, 8 / 18), (0.5 + 0.15**0.5, 5 / 18))  # places from 0 to 1, and weights
_MOST_REPAIRED = 0.01  # of the area


class Overlapping(Exception):
    """The area crosses itself, or its parts overlap, by too much to repair."""


@dataclass(frozen=True)
class Zone:
    """Edges are rows of longitude, latitude, longitude, latitude. An area lies to the left of its edges."""

    edges: Floats
    is_area: bool
    along_poles: Floats  # edges that close a ring round a pole; they are no part of the boundary
    beside: Floats  # edges of lines and points that come with an area, and count only for its extremes
    has_wide_edge: bool  # drawn the long way round the Earth


class ZoneWinds(NamedTuple):
    least_mean_most: list[tuple[float, float, float]]  # for each probability
    covered: float
    windiest: list[tuple[float, float]]  # the latitude and longitude of each greatest wind
    is_repaired: bool


def winds_in(field: WindField, zone: Zone, probabilities: Sequence[float]) -> ZoneWinds:
    grid = field.grid
    pieces = _in_cells(grid, zone.edges)
    area = _Area(grid, np.vstack([pieces, _in_cells(grid, zone.along_poles)])) if zone.is_area else None
    pieces = np.vstack([pieces, _in_cells(grid, zone.beside)]) if len(zone.beside) else pieces
    x, y = (np.array([pieces[:, i], (pieces[:, i] + pieces[:, i + 2]) / 2, pieces[:, i + 2]]) for i in (0, 1))
    lat, lon = np.clip(grid.north - y * grid.lat_step, -90, 90), grid.west + x * grid.lon_step
    lengths = _true_lengths(lat, (y[2] - y[0]) * grid.lat_step, (x[2] - x[0]) * grid.lon_step) * [[1], [4], [1]]
    lengths = lengths if lengths.any() else lengths + 1
    results, shares, windiest = [], [], []
    for p in probabilities:
        winds = field.wind(lat.ravel(), lon.ravel(), p).reshape(3, -1)
        turning, along, turning_winds = _turning_points(winds)
        extremes = np.concatenate([winds.ravel(), turning_winds])
        places = [np.append(axis, axis[1, turning] + along * (axis[2] - axis[1])[turning]) for axis in (lat, lon)]
        if area and area.size > 0:
            nodes = field.window(p, area.rows, area.node_columns)
            total, size = area.integrals(nodes)
            extremes, share = np.concatenate([extremes, nodes[0][area.inside]]), size / area.size
        else:
            known = ~np.isnan(winds).any(axis=0)
            total, size = float((winds * lengths)[:, known].sum()), float(lengths[:, known].sum())
            share = size / float(lengths.sum())
        low, high = value_range(extremes)
        best, on_edges = int(np.nan_to_num(extremes, nan=-1).argmax()), len(places[0])
        north, east = area.node(best - on_edges) if area and best >= on_edges else (axis[best] for axis in places)
        windiest.append((float(north), float(east + 180) % 360 - 180) if share > 1e-9 else (math.nan,) * 2)
        results.append((low, min(max(total / size, low), high), high) if share > 1e-9 else (math.nan,) * 3)
        shares.append(min(max(round(share, 9), 0.0), 1.0))
    return ZoneWinds(results, min(shares), windiest, bool(area and area.is_repaired))


class _Area:
    """Its boundary, as pieces in a window of the grid's nodes."""

    def __init__(self, grid: Grid, pieces: Floats) -> None:
        pieces = pieces[pieces[:, 0] != pieces[:, 2]]
        self._grid, self.size, self.is_repaired = grid, _size(grid, pieces), not is_sound(pieces)
        if self.is_repaired:
            pieces, as_drawn = repaired(pieces), self.size
            self.size = _size(grid, pieces)
            if abs(self.size - as_drawn) >= _MOST_REPAIRED * self.size:
                raise Overlapping
        x0, y0, x1, y1 = pieces.T
        if not len(pieces) or self.size < 1e-13 * np.abs(x1 - x0).sum():
            self.size = 0.0
            return
        top, bottom = (
            int(np.clip(row, 0, grid.rows - 1))
            for row in (np.floor(pieces[:, 1::2].min()), np.ceil(pieces[:, 1::2].max()))
        )
        self.rows = slice(top, bottom + 1)
        self._pieces = pieces[np.minimum(x0, x1) < grid.columns]
        x0, y0, x1, y1 = self._pieces.T
        self._left = np.floor(np.minimum(x0, x1))
        columns, self._column = np.unique(self._left.astype(np.intp), return_inverse=True)
        self.node_columns = np.array([columns, columns + 1])
        # Going south, a column of nodes enters the area at an edge that runs west.
        meets = np.minimum(x0, x1) == self._left
        row = np.clip(np.ceil(np.where(x0 < x1, y0, y1)[meets]) - top, 0, bottom + 1 - top).astype(np.intp)
        steps = np.zeros((bottom + 2 - top, len(columns)), np.int32)
        np.add.at(steps, (row, self._column[meets]), np.where(x0 < x1, -1, 1)[meets])
        self.inside = np.cumsum(steps, axis=0)[:-1] > 0

    def node(self, number: int) -> tuple[float, float]:
        """The latitude and longitude of one of those that are `inside`."""
        row, column = divmod(int(np.flatnonzero(self.inside)[number]), self.inside.shape[1])
        return self._grid.latitudes()[self.rows][row], self._grid.longitudes()[self.node_columns[0, column]]

    def integrals(self, nodes: Floats) -> tuple[float, float]:
        """Of the wind, and of 1, over the cells that have four values. `nodes` are left and right of each cell."""
        whole = ~np.isnan(nodes[:, :-1] + nodes[:, 1:]).any(axis=0)
        if not whole.any():
            return 0.0, 0.0
        upper, lower = (np.stack([*np.where(whole, side, 0), whole]) for side in (nodes[:, :-1], nodes[:, 1:]))
        rows = np.arange(whole.shape[0])[:, np.newaxis]
        in_cells = self._down(upper, lower, rows, 1.0)
        above = np.cumsum(in_cells, axis=1) - in_cells
        x0, y0, x1, y1 = self._pieces.T
        total = size = 0.0
        for at, weight in _GAUSS:
            y = np.clip(y0 + at * (y1 - y0) - self.rows.start, 0, len(rows))
            row = np.minimum(y.astype(np.intp), len(rows) - 1)
            cells = np.s_[:, row, self._column]
            left, right, covered = above[cells] + self._down(upper[cells], lower[cells], row, y - row)
            total += weight * float((x1 - x0) @ (left + (x0 + at * (x1 - x0) - self._left) * (right - left)))
            size += weight * float((x1 - x0) @ covered)
        return total, size

    def _down(self, upper: Floats, lower: Floats, row: Ints, share: Floats | float) -> Floats:
        """The integral by area, from a cell's top down through this share of its height."""
        of_upper, of_lower = np.zeros((2, *np.shape(row)))
        for at, weight in _GAUSS:
            lat = np.radians(self._grid.north - (self.rows.start + row + at * share) * self._grid.lat_step)
            density = weight * share * np.cos(lat) / (1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2) ** 2
            of_upper, of_lower = of_upper + density * (1 - at * share), of_lower + density * at * share
        return upper * of_upper + lower * of_lower


def _size(grid: Grid, pieces: Floats) -> float:
    x0, y0, x1, y1 = pieces.T
    return sum(
        weight * float((x1 - x0) @ _area_to_equator(grid.north - (y0 + at * (y1 - y0)) * grid.lat_step))
        for at, weight in _GAUSS
    ) / -math.radians(grid.lat_step)


def _area_to_equator(lat: Floats) -> Floats:
    sine, e = np.sin(np.radians(lat)), math.sqrt(_ECCENTRICITY_SQUARED)
    return (sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e) / 2


def _true_lengths(lat: Floats, down: Floats, across: Floats) -> Floats:
    flattening = 1 - _ECCENTRICITY_SQUARED * np.sin(np.radians(lat)) ** 2
    return np.hypot(down * (1 - _ECCENTRICITY_SQUARED) / flattening, across * np.cos(np.radians(lat))) / np.sqrt(
        flattening
    )


def _turning_points(winds: Floats) -> tuple[Mask, Floats, Floats]:
    """Which pieces' parabolas turn between their ends, where (from −1 to 1), and the wind there."""
    start, middle, end = winds
    bend, slope = start - 2 * middle + end, (end - start) / 2
    turns = np.abs(slope) < np.abs(bend)
    return turns, -slope[turns] / bend[turns], middle[turns] - slope[turns] ** 2 / (2 * bend[turns])


def _in_cells(grid: Grid, edges: Floats) -> Floats:
    """The edges in columns and rows of the grid, cut so that each piece lies within one cell."""
    pieces = (edges - [grid.west, grid.north] * 2) / np.array([grid.lon_step, -grid.lat_step] * 2)
    turn = grid.columns if grid.wraps else 360 / grid.lon_step
    pieces = _cut(pieces, 0, turn)
    pieces[:, ::2] -= np.floor((pieces[:, :1] + pieces[:, 2:3]) / 2 / turn) * turn
    return _cut(_cut(pieces, 0, 1), 1, 1)


def _cut(pieces: Floats, axis: int, spacing: float) -> Floats:
    """At each multiple of `spacing` on one axis."""
    start, end = pieces[:, axis], pieces[:, axis + 2]
    first, last = np.floor(np.minimum(start, end) / spacing) + 1, np.ceil(np.maximum(start, end) / spacing) - 1
    counts = np.maximum(last - first + 1, 0).astype(np.intp) + 1
    source, rank = np.repeat(np.arange(len(pieces)), counts), ranks_within(counts)
    result, inner = pieces[source], np.flatnonzero(rank)
    source, rank = source[inner], rank[inner] - 1
    line = np.where(start[source] < end[source], first[source] + rank, last[source] - rank) * spacing
    share = (line - start[source]) / (end - start)[source]
    result[inner, 1 - axis] += share * (pieces[source, 3 - axis] - pieces[source, 1 - axis])
    result[inner, axis] = line
    result[inner - 1, 2:] = result[inner, :2]
    return result
