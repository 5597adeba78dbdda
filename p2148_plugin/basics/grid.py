"""A regular grid of nodes in latitude and longitude, and where places fall on it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, Mask

# In cells. Steps such as 0.1° are not exact in binary, and a rounding error must not give
# a missing neighbour a weight, nor push an edge node off the grid.
_SNAP = 1e-6


class Bracket(NamedTuple):
    """The nodes on either side along one axis. `after` is `before` where its weight is zero."""

    before: Ints
    after: Ints
    weight: Floats  # of `after`; NaN off the grid


class Cell(NamedTuple):
    """`Bracket` for one place, on both axes. A node with no weight is replaced by its neighbour, so it has no say."""

    row: int
    next_row: int
    down: float
    column: int
    next_column: int
    across: float


@dataclass(frozen=True)
class Grid:
    north: float
    west: float
    lat_step: float
    lon_step: float
    rows: int
    columns: int

    @classmethod
    def of_pixels(cls, transform: tuple[float, ...], rows: int, columns: int) -> Grid:
        """Return the grid of the centres of a north-up raster's pixels."""
        left, width, _, top, _, height = transform
        north = round(top + height / 2, 10)
        west = round(left + width / 2, 10)
        return cls(north=north, west=west, lat_step=-height, lon_step=width, rows=rows, columns=columns)

    @property
    def transform(self) -> tuple[float, ...]:
        """The geotransform of pixels centred on the nodes."""
        return (self.west - self.lon_step / 2, self.lon_step, 0, self.north + self.lat_step / 2, 0, -self.lat_step)

    @property
    def south(self) -> float:
        return self.north - (self.rows - 1) * self.lat_step

    @property
    def east(self) -> float:
        return self.west + (self.columns - 1) * self.lon_step

    @property
    def wraps(self) -> bool:
        return abs(self.columns - 360 / self.lon_step) < _SNAP

    def latitudes(self) -> Floats:
        return self.north - np.arange(self.rows) * self.lat_step

    def longitudes(self) -> Floats:
        return self.west + np.arange(self.columns) * self.lon_step

    def cell_around(self, lat: float, lon: float) -> Cell | None:
        """Return the four nodes around a place, or None if it is off the grid."""
        if not math.isfinite(lat + lon):
            return None
        row, down = _whole_and_part((self.north - lat) / self.lat_step)
        position = (lon - self.west) % 360 / self.lon_step
        if position > 360 / self.lon_step - _SNAP:
            position = 0
        column, across = _whole_and_part(position)
        next_row = row + 1 if down > 0 else row
        next_column = column + 1 if across > 0 else column
        if next_column == self.columns and self.wraps:
            next_column = 0
        if row < 0 or next_row >= self.rows or max(column, next_column) >= self.columns:
            return None
        return Cell(row, next_row, down, column, next_column, across)

    def bracket_rows(self, lat: Floats) -> Bracket:
        return _bracket(_snapped((self.north - lat) / self.lat_step), self.rows - 1)

    def bracket_columns(self, lon: Floats) -> Bracket:
        with np.errstate(invalid="ignore"):
            position = np.mod(lon - self.west, 360) / self.lon_step
        position[position > 360 / self.lon_step - _SNAP] = 0
        bracket = _bracket(_snapped(position), self.columns if self.wraps else self.columns - 1)
        bracket.after[bracket.after == self.columns] = 0
        return bracket


ITU_GRID = Grid(north=90.0, west=0.0, lat_step=0.25, lon_step=0.25, rows=721, columns=1440)


def _whole_and_part(position: float) -> tuple[int, float]:
    whole = math.floor(position + _SNAP)
    part = position - whole
    if part < _SNAP:
        return whole, 0.0
    return whole, part


def _snapped(position: Floats) -> Floats:
    nearest = np.rint(position)
    with np.errstate(invalid="ignore"):
        return np.where(np.abs(position - nearest) < _SNAP, nearest, position)


def _bracket(position: Floats, last: int) -> Bracket:
    inside = (position >= 0) & (position <= last)
    before = np.where(inside, position, 0).astype(np.intp)
    weight = np.where(inside, position - before, np.nan)
    return Bracket(before, before + (weight > 0), weight)


def containing_cells(grid: Grid, lat: Floats, lon: Floats) -> tuple[Ints, Ints, Mask]:
    """Return each place's row and column, and whether it is in any cell. A cell includes its south and west edges."""
    with np.errstate(invalid="ignore"):
        row = np.ceil((grid.north - lat) / grid.lat_step - 0.5 - 1e-9)
        column = np.floor(((lon - grid.west) / grid.lon_step + 0.5 + 1e-9) % (360 / grid.lon_step))
    row[(row == -1) & (lat == 90)] = 0
    inside = (row >= 0) & (row < grid.rows) & (column < grid.columns)
    row[~inside] = 0
    column[~inside] = 0
    return row.astype(np.intp), column.astype(np.intp), inside
