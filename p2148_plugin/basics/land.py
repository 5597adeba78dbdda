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
    """Rows of longitude and latitude."""
    with np.load(RESOURCES / "land.npz") as stored:
        return np.split(np.cumsum(stored["steps"], axis=0) / 100, np.cumsum(stored["sizes"])[:-1])


@cache
def land_mask(step: float) -> Mask:
    """Whether each cell's centre is on land, in rows from the north and columns from 180° W."""
    rows, columns = round(180 / step), round(360 / step)
    edges = np.vstack([np.hstack([ring[:-1], ring[1:]]) for ring in land_rings()])
    x0, y0, x1, y1 = ((edges - [-180, 90] * 2) / ([step, -step] * 2) - 0.5).T
    first, stop = (np.clip(np.ceil(y), 0, rows).astype(np.intp) for y in (np.minimum(y0, y1), np.maximum(y0, y1)))
    edge = np.repeat(np.arange(len(edges)), stop - first)
    row = first[edge] + ranks_within(stop - first)
    crossings = x0[edge] + (row - y0[edge]) / (y1 - y0)[edge] * (x1 - x0)[edge]
    changes = np.zeros((rows, columns + 1), np.uint8)
    np.add.at(changes, (row, np.clip(np.ceil(crossings), 0, columns).astype(np.intp)), 1)
    return np.cumsum(changes, axis=1, dtype=np.uint8)[:, :-1] % 2 == 1


def land_share(lat: Floats | float, lon: Floats | float, reach: int = 1) -> Floats:
    """Of the cells of 0.1° within `reach` cells of each place: 0 is surely at sea, and 1 inland."""
    mask = land_mask(_STEP)
    row, column = (np.floor(np.atleast_1d(degrees) / _STEP).astype(np.intp) for degrees in (90 - lat, lon + 180))
    total = np.zeros(len(row))
    for down, across in product(range(-reach, reach + 1), repeat=2):
        total += mask[np.clip(row + down, 0, len(mask) - 1), (column + across) % mask.shape[1]]
    return total / (2 * reach + 1) ** 2
