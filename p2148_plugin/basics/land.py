"""Land and sea, roughly, from the outlines that ship with the plugin. They lack islands of under about 30 km²."""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np

from .arrays import Floats, Mask, ranks_within
from .resources import RESOURCES

_STEP = 0.1  # degrees


@cache
def land_rings() -> list[Floats]:
    """Return each outline of land, as rows of longitude and latitude."""
    with np.load(RESOURCES / "land.npz") as stored:
        return np.split(np.cumsum(stored["steps"], axis=0) / 100, np.cumsum(stored["sizes"])[:-1])


@cache
def land_mask(step: float) -> Mask:
    """Return whether each cell's centre is on land, in rows from the north and columns from 180° W."""
    rows, columns = round(180 / step), round(360 / step)
    edges = np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in land_rings()])
    # Each edge runs from (x0, y0) to (x1, y1), counted in cells from the first cell's centre.
    x0, x1 = (edges[:, [0, 2]].T + 180) / step - 0.5
    y0, y1 = (90 - edges[:, [1, 3]].T) / step - 0.5
    # Find where each edge crosses each row. Along a row, land and sea change at every crossing.
    first_row = np.clip(np.ceil(np.minimum(y0, y1)), 0, rows).astype(np.intp)
    stop_row = np.clip(np.ceil(np.maximum(y0, y1)), 0, rows).astype(np.intp)
    rows_crossed = stop_row - first_row
    edge = np.repeat(np.arange(len(edges)), rows_crossed)
    row = first_row[edge] + ranks_within(rows_crossed)
    crossings = x0[edge] + (row - y0[edge]) / (y1 - y0)[edge] * (x1 - x0)[edge]
    changes = np.zeros((rows, columns + 1), np.uint8)
    np.add.at(changes, (row, np.clip(np.ceil(crossings), 0, columns).astype(np.intp)), 1)
    return np.cumsum(changes, axis=1, dtype=np.uint8)[:, :-1] % 2 == 1


def land_share(lat: Floats | float, lon: Floats | float, reach: int = 1) -> Floats:
    """Return the share of land among the 0.1° cells within `reach` cells of each place: 0 at sea, and 1 inland."""
    mask = land_mask(_STEP)
    row = np.floor(np.atleast_1d(90 - lat) / _STEP).astype(np.intp)
    column = np.floor(np.atleast_1d(lon + 180) / _STEP).astype(np.intp)
    total = np.zeros(len(row))
    for down, across in product(range(-reach, reach + 1), repeat=2):
        total += mask[np.clip(row + down, 0, len(mask) - 1), (column + across) % mask.shape[1]]
    return total / (2 * reach + 1) ** 2
