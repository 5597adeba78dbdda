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
_SIMPSON = np.array([[1], [4], [1]])  # the weights of a piece's start, middle and end
_MOST_REPAIRED = 0.01  # of the area
_LEAST_COVERED = 1e-9  # of a zone; less is rounding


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


class _Measured(NamedTuple):
    """What one probability's wind comes to on a boundary or in an area."""

    candidates: Floats  # the winds at each place where an extreme can lie
    integral: float  # of the wind, over the part that has values
    size: float  # of that part
    covered: float  # its share of the whole


def winds_in(field: WindField, zone: Zone, probabilities: Sequence[float]) -> ZoneWinds:
    """Return the least, the mean and the greatest wind in m/s for each probability, and where the greatest lies."""
    grid = field.grid
    pieces = _in_cells(grid, zone.edges)
    area = None
    if zone.is_area:
        area = _Area(grid, np.vstack([pieces, _in_cells(grid, zone.along_poles)]))
    is_repaired = area is not None and area.is_repaired
    if area is not None and area.size <= 0:
        area = None  # a polygon of no area is measured as a line
    if len(zone.beside):
        pieces = np.vstack([pieces, _in_cells(grid, zone.beside)])
    lines = _Lines(grid, pieces)

    least_mean_most = []
    windiest = []
    shares = []
    for p in probabilities:
        winds = field.wind(lines.lat.ravel(), lines.lon.ravel(), p).reshape(3, -1)
        turns = _turning_points(winds)
        on_lines = np.concatenate([winds.ravel(), turns.winds])
        measured = lines.measure(winds, on_lines) if area is None else area.measure(field, p, on_lines)
        shares.append(min(max(round(measured.covered, 9), 0.0), 1.0))
        if not measured.covered > _LEAST_COVERED:
            least_mean_most.append((math.nan, math.nan, math.nan))
            windiest.append((math.nan, math.nan))
            continue
        least, most = value_range(measured.candidates)
        mean = min(max(measured.integral / measured.size, least), most)  # rounding must not carry it past them
        least_mean_most.append((least, mean, most))
        best = int(np.nan_to_num(measured.candidates, nan=-1).argmax())
        if area is not None and best >= len(on_lines):
            lat, lon = area.node(best - len(on_lines))
        else:
            lat, lon = lines.place(best, turns)
        windiest.append((float(lat), float(lon + 180) % 360 - 180))
    return ZoneWinds(least_mean_most=least_mean_most, covered=min(shares), windiest=windiest, is_repaired=is_repaired)


class _Turns(NamedTuple):
    """The pieces whose parabolas turn between their ends."""

    pieces: Mask
    along: Floats  # from −1 at a piece's start to 1 at its end
    winds: Floats


def _turning_points(winds: Floats) -> _Turns:
    start, middle, end = winds
    bend = start - 2 * middle + end
    slope = (end - start) / 2
    turns = np.abs(slope) < np.abs(bend)
    along = -slope[turns] / bend[turns]
    turning_winds = middle[turns] - slope[turns] ** 2 / (2 * bend[turns])
    return _Turns(pieces=turns, along=along, winds=turning_winds)


class _Lines:
    """The pieces of a line or a boundary. The three rows of `lat` and `lon` are their starts, middles and ends."""

    def __init__(self, grid: Grid, pieces: Floats) -> None:
        x0, y0, x1, y1 = pieces.T
        x = np.array([x0, (x0 + x1) / 2, x1])
        y = np.array([y0, (y0 + y1) / 2, y1])
        self.lat = np.clip(grid.north - y * grid.lat_step, -90, 90)
        self.lon = grid.west + x * grid.lon_step
        lengths = _true_lengths(self.lat, down=(y1 - y0) * grid.lat_step, across=(x1 - x0) * grid.lon_step)
        self._weights = lengths * _SIMPSON
        if not self._weights.any():  # a line of no length has the wind of its place
            self._weights = np.ones_like(self._weights)

    def measure(self, winds: Floats, candidates: Floats) -> _Measured:
        """Integrate the wind along the pieces that have all three values."""
        known = ~np.isnan(winds).any(axis=0)
        integral = float((winds * self._weights)[:, known].sum())
        size = float(self._weights[:, known].sum())
        return _Measured(candidates, integral=integral, size=size, covered=size / float(self._weights.sum()))

    def place(self, number: int, turns: _Turns) -> tuple[float, float]:
        """Return the latitude and longitude of a candidate: the starts, middles and ends, and then the turns."""

        def coordinate(axis: Floats) -> float:
            _, middle, end = axis
            at_turns = middle[turns.pieces] + turns.along * (end - middle)[turns.pieces]
            return float(np.append(axis, at_turns)[number])

        return coordinate(self.lat), coordinate(self.lon)


class _Area:
    """An area, held as the pieces of its boundary within a window of the grid's nodes."""

    def __init__(self, grid: Grid, pieces: Floats) -> None:
        self._grid = grid
        pieces = pieces[pieces[:, 0] != pieces[:, 2]]  # those along a meridian add nothing to any integral
        self.size = _size(grid, pieces)
        self.is_repaired = not is_sound(pieces)
        if self.is_repaired:
            size_as_drawn = self.size
            pieces = repaired(pieces)
            self.size = _size(grid, pieces)
            if abs(self.size - size_as_drawn) >= _MOST_REPAIRED * self.size:
                raise Overlapping
        widths = np.abs(pieces[:, 2] - pieces[:, 0])
        if not len(pieces) or self.size < 1e-13 * widths.sum():  # no more than rounding
            self.size = 0.0
        else:
            self._find_window(pieces)
            self._inside = self._nodes_inside()

    def _find_window(self, pieces: Floats) -> None:
        """Find the rows of nodes that the area spans, and the columns on each side of its cells."""
        last_row = self._grid.rows - 1
        y = pieces[:, 1::2]
        top = int(np.clip(np.floor(y.min()), 0, last_row))
        bottom = int(np.clip(np.ceil(y.max()), 0, last_row))
        self._rows = slice(top, bottom + 1)

        west_ends = np.minimum(pieces[:, 0], pieces[:, 2])
        is_on_grid = west_ends < self._grid.columns
        self._pieces = pieces[is_on_grid]
        self._left = np.floor(west_ends[is_on_grid])  # the grid's column to the west of each piece
        columns, self._column = np.unique(self._left.astype(np.intp), return_inverse=True)
        self._node_columns = np.array([columns, columns + 1])

    def _nodes_inside(self) -> Mask:
        """Go south down each column of nodes. It enters the area at a piece that runs west, and leaves at the next."""
        x0, y0, x1, y1 = self._pieces.T
        height = self._rows.stop - self._rows.start
        runs_east = x0 < x1
        meets_column = np.minimum(x0, x1) == self._left
        y_at_column = np.where(runs_east, y0, y1)[meets_column]
        next_row = np.clip(np.ceil(y_at_column) - self._rows.start, 0, height).astype(np.intp)
        entries = np.zeros((height + 1, self._node_columns.shape[1]), np.int32)
        np.add.at(entries, (next_row, self._column[meets_column]), np.where(runs_east, -1, 1)[meets_column])
        return np.cumsum(entries, axis=0)[:-1] > 0

    def measure(self, field: WindField, p: float, on_boundary: Floats) -> _Measured:
        """Integrate the wind over the area, and add the nodes inside it to the boundary's candidates."""
        nodes = field.window(p, self._rows, self._node_columns)
        integral, size = self._integrals(nodes)
        candidates = np.concatenate([on_boundary, nodes[0][self._inside]])
        return _Measured(candidates, integral=integral, size=size, covered=size / self.size)

    def node(self, number: int) -> tuple[float, float]:
        """Return the latitude and longitude of one of the nodes inside."""
        row, column = divmod(int(np.flatnonzero(self._inside)[number]), self._inside.shape[1])
        return self._grid.latitudes()[self._rows][row], self._grid.longitudes()[self._node_columns[0, column]]

    def _integrals(self, nodes: Floats) -> tuple[float, float]:
        """Integrate the wind, and 1, over the cells that have four values. `nodes` are left and right of each cell."""
        is_whole = ~np.isnan(nodes[:, :-1] + nodes[:, 1:]).any(axis=0)
        if not is_whole.any():
            return 0.0, 0.0
        # Three things are summed down the meridians: the wind on a cell's left, that on its right, and 1.
        upper = np.stack([*np.where(is_whole, nodes[:, :-1], 0), is_whole])
        lower = np.stack([*np.where(is_whole, nodes[:, 1:], 0), is_whole])
        height = is_whole.shape[0]
        in_cells = self._down(upper, lower, np.arange(height)[:, np.newaxis], 1.0)
        above_cells = np.cumsum(in_cells, axis=1) - in_cells

        x0, y0, x1, y1 = self._pieces.T
        widths = x1 - x0
        integral = 0.0
        size = 0.0
        for at, weight in _GAUSS:
            across_cell = x0 + at * widths - self._left
            y = np.clip(y0 + at * (y1 - y0) - self._rows.start, 0, height)
            row = np.minimum(y.astype(np.intp), height - 1)
            cells = np.s_[:, row, self._column]
            left, right, covered = above_cells[cells] + self._down(upper[cells], lower[cells], row, y - row)
            integral += weight * float(widths @ (left + across_cell * (right - left)))
            size += weight * float(widths @ covered)
        return integral, size

    def _down(self, upper: Floats, lower: Floats, row: Ints, share: Floats | float) -> Floats:
        """Integrate by area, from a cell's top down through this share of its height."""
        weight_of_upper = np.zeros(np.shape(row))
        weight_of_lower = np.zeros(np.shape(row))
        for at, weight in _GAUSS:
            lat = np.radians(self._grid.north - (self._rows.start + row + at * share) * self._grid.lat_step)
            area_element = weight * share * np.cos(lat) / (1 - _ECCENTRICITY_SQUARED * np.sin(lat) ** 2) ** 2
            weight_of_upper += area_element * (1 - at * share)
            weight_of_lower += area_element * at * share
        return upper * weight_of_upper + lower * weight_of_lower


def _size(grid: Grid, pieces: Floats) -> float:
    """Return the area within a boundary, in units of a cell on the equator."""
    x0, y0, x1, y1 = pieces.T
    swept = 0.0
    for at, weight in _GAUSS:
        lat = grid.north - (y0 + at * (y1 - y0)) * grid.lat_step
        swept += weight * float((x1 - x0) @ _area_to_equator(lat))
    return swept / -math.radians(grid.lat_step)


def _area_to_equator(lat: Floats) -> Floats:
    """Return the ellipsoid's area between the equator and a latitude, for one radian and a polar radius of 1."""
    sine = np.sin(np.radians(lat))
    e = math.sqrt(_ECCENTRICITY_SQUARED)
    return (sine / (1 - (e * sine) ** 2) + np.arctanh(e * sine) / e) / 2


def _true_lengths(lat: Floats, down: Floats, across: Floats) -> Floats:
    """Return the length on the ellipsoid of small steps in latitude and longitude, in degrees of the equator."""
    w_squared = 1 - _ECCENTRICITY_SQUARED * np.sin(np.radians(lat)) ** 2
    along_meridian = down * (1 - _ECCENTRICITY_SQUARED) / w_squared
    along_parallel = across * np.cos(np.radians(lat))
    return np.hypot(along_meridian, along_parallel) / np.sqrt(w_squared)


def _in_cells(grid: Grid, edges: Floats) -> Floats:
    """Return the edges in columns and rows of the grid, cut so that each piece lies within one cell."""
    origin = np.array([grid.west, grid.north, grid.west, grid.north])
    steps = np.array([grid.lon_step, -grid.lat_step, grid.lon_step, -grid.lat_step])
    pieces = (edges - origin) / steps
    # Bring each piece into the first turn round the Earth.
    turn = grid.columns if grid.wraps else 360 / grid.lon_step
    pieces = _cut(pieces, axis=0, spacing=turn)
    middles = (pieces[:, :1] + pieces[:, 2:3]) / 2
    pieces[:, ::2] -= np.floor(middles / turn) * turn
    pieces = _cut(pieces, axis=0, spacing=1)
    return _cut(pieces, axis=1, spacing=1)


def _cut(pieces: Floats, axis: int, spacing: float) -> Floats:
    """Cut the pieces at each multiple of `spacing` on one axis, 0 for x or 1 for y."""
    other = 1 - axis
    start = pieces[:, axis]
    end = pieces[:, axis + 2]
    first_line = np.floor(np.minimum(start, end) / spacing) + 1
    last_line = np.ceil(np.maximum(start, end) / spacing) - 1
    counts = np.maximum(last_line - first_line + 1, 0).astype(np.intp) + 1
    sources = np.repeat(np.arange(len(pieces)), counts)
    ranks = ranks_within(counts)
    result = pieces[sources]

    # Each new piece but an old one's first starts on a line, where the one before it ends.
    later = np.flatnonzero(ranks)
    source = sources[later]
    lines_passed = ranks[later] - 1
    is_rising = start[source] < end[source]
    line = np.where(is_rising, first_line[source] + lines_passed, last_line[source] - lines_passed) * spacing
    share = (line - start[source]) / (end - start)[source]
    result[later, other] += share * (pieces[source, other + 2] - pieces[source, other])
    result[later, axis] = line
    result[later - 1, 2:] = result[later, :2]
    return result
