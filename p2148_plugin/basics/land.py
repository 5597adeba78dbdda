"""Land and sea, roughly, from the outlines that ship with the plugin. They lack islands of under about 30 km²."""

from __future__ import annotations

from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Floats, Ints, Mask, ranks_within
from .resources import RESOURCES

if TYPE_CHECKING:
    from numpy.typing import NDArray

_STEP = 0.1  # degrees
_ROWS, _COLUMNS = 1800, 3600
_STRIP_ROWS = 100


@cache
def land_rings() -> list[Floats]:
    """Return each outline of land, as rows of longitude and latitude."""
    vertices, ring_starts = _outlines()
    return np.split(vertices, ring_starts)


def _outlines() -> tuple[Floats, Ints]:
    """Return the vertices of all the outlines, and where each outline but the first begins."""
    with np.load(RESOURCES / "land.npz") as stored:
        return np.cumsum(stored["steps"], axis=0) / 100, np.cumsum(stored["sizes"])[:-1]


@cache
def land_mask(step: float) -> Mask:
    """Return whether each cell's centre is on land, in rows from the north and columns from 180° W."""
    return _land_rows(step, 0, round(180 / step))


def land_share(lat: Floats | float, lon: Floats | float, reach: int = 1) -> Floats:
    """Return the share of land among the 0.1° cells within `reach` cells of each place: 0 at sea, and 1 inland."""
    row = np.floor(np.atleast_1d(90 - lat) / _STEP).astype(np.intp)
    column = np.floor(np.atleast_1d(lon + 180) / _STEP).astype(np.intp) % _COLUMNS
    strip, row_in_strip = np.divmod(np.clip(row, 0, _ROWS - 1), _STRIP_ROWS)
    land_cells = np.zeros(len(row))
    for index in np.flatnonzero(np.bincount(strip)).tolist():
        inside = strip == index
        land_cells[inside] = _land_cells_around(index, reach)[row_in_strip[inside], column[inside]]
    return land_cells / (2 * reach + 1) ** 2


@cache
def _land_cells_around(strip: int, reach: int) -> NDArray[np.unsignedinteger]:
    """Count the land cells within `reach` of each cell in a strip of rows. One place then needs only its own strip."""
    first = strip * _STRIP_ROWS
    rows = np.clip(np.arange(first - reach, first + _STRIP_ROWS + reach), 0, _ROWS - 1)
    is_land = _land_rows(_STEP, rows[0], rows[-1] + 1)[rows - rows[0]]
    side = 2 * reach + 1
    cells = np.pad(is_land, ((0, 0), (reach, reach)), mode="wrap").astype(np.min_scalar_type(side**2))
    # A square's sum is the sum of its columns' sums.
    column_sums = np.zeros_like(cells[:_STRIP_ROWS])
    for down in range(side):
        column_sums += cells[down : down + _STRIP_ROWS]
    square_sums = np.zeros_like(column_sums[:, :_COLUMNS])
    for across in range(side):
        square_sums += column_sums[:, across : across + _COLUMNS]
    return square_sums


@cache
def _crossings(step: float) -> tuple[Ints, Ints]:
    """Return where the outlines cross the rows of cells: the row, and the first column east of the crossing."""
    rows, columns = round(180 / step), round(360 / step)
    vertices, ring_starts = _outlines()
    edges = np.delete(np.hstack([vertices[:-1], vertices[1:]]), ring_starts - 1, axis=0)
    # Each edge runs from (x0, y0) to (x1, y1), counted in cells from the first cell's centre.
    x0, x1 = (edges[:, [0, 2]].T + 180) / step - 0.5
    y0, y1 = (90 - edges[:, [1, 3]].T) / step - 0.5
    first_row = np.clip(np.ceil(np.minimum(y0, y1)), 0, rows).astype(np.intp)
    stop_row = np.clip(np.ceil(np.maximum(y0, y1)), 0, rows).astype(np.intp)
    rows_crossed = stop_row - first_row
    edge = np.repeat(np.arange(len(edges)), rows_crossed)
    row = first_row[edge] + ranks_within(rows_crossed)
    x = x0[edge] + (row - y0[edge]) / (y1 - y0)[edge] * (x1 - x0)[edge]
    return row, np.clip(np.ceil(x), 0, columns).astype(np.intp)


def _land_rows(step: float, first: int, stop: int) -> Mask:
    """Return these rows of the land mask. Along a row, land and sea change at every crossing."""
    row, column = _crossings(step)
    wanted = (row >= first) & (row < stop)
    changes = np.zeros((stop - first, round(360 / step) + 1), np.uint8)
    np.add.at(changes, (row[wanted] - first, column[wanted]), 1)
    return (np.cumsum(changes, axis=1, dtype=np.uint8)[:, :-1] & 1).astype(bool)
