"""From a file's latitudes and longitudes, in any order and convention, to a regular grid."""

from __future__ import annotations

import numpy as np

from .arrays import Floats, Ints
from .grid import ITU_GRID, Grid

_SAME_DEGREES = 2e-4  # files often keep coordinates in Float32


def grid_through(lat: Floats, lon: Floats) -> Grid:
    """The regular grid that would hold these nodes. `node_order` tells whether it does."""
    lat, lon = np.sort(_as_typed(lat)), _as_typed(lon)
    around = np.unique(np.round(lon % 360, 8) % 360)
    gaps = np.diff(around, append=around[0] + 360)
    if len(around) > 2 and np.ptp(gaps) < 2 * _SAME_DEGREES:
        west, lon_step = lon.min(), 360 / len(around)
    else:  # the region begins after the widest gap
        west = (around[(gaps.argmax() + 1) % len(around)] + 180) % 360 - 180
        lon_step = _step(360 - gaps.max(), len(around))
    lat_step = _step(lat[-1] - lat[0], len(lat))
    usual = lat_step or lon_step or ITU_GRID.lat_step
    return Grid(float(lat[-1]), round(float(west), 8), lat_step or usual, lon_step or usual, len(lat), len(around))


def node_order(grid: Grid, lat: Floats, lon: Floats) -> tuple[Ints, Ints] | None:
    """The file's index of each of the grid's rows and columns. None unless it has exactly the grid's nodes."""
    rows = _order(grid.north - lat, grid.lat_step, grid.rows)
    columns = _order((lon - grid.west + grid.lon_step / 2) % 360 - grid.lon_step / 2, grid.lon_step, grid.columns)
    return None if rows is None or columns is None else (rows, columns)


def _as_typed(degrees: Floats) -> Floats:
    """25.9, where Float32 holds 25.899999618."""
    single = degrees.astype(np.float32)
    return single.astype(str).astype(np.float64) if np.array_equal(single, degrees) else np.round(degrees, 8)


def _step(span: float, count: int) -> float:
    if count < 2 or span <= 0:
        return 0.0
    even = 360 / max(round(360 * (count - 1) / span), 1)
    return float(even if abs(even * (count - 1) - span) < _SAME_DEGREES / 4 else span / (count - 1))


def _order(offsets: Floats, step: float, count: int) -> Ints | None:
    nodes = np.rint(offsets / step)
    distinct, first = np.unique(nodes, return_index=True)
    fits = np.array_equal(distinct, np.arange(count)) and np.abs(nodes * step - offsets).max() < _SAME_DEGREES
    return first.astype(np.int32) if fits else None
