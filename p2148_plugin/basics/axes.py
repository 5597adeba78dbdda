"""From a file's latitudes and longitudes, in any order and convention, to a regular grid."""

from __future__ import annotations

import numpy as np

from .arrays import Floats, Ints
from .grid import ITU_GRID, Grid

_SAME_DEGREES = 2e-4  # files often keep coordinates in Float32


def grid_through(lat: Floats, lon: Floats) -> Grid:
    """Return the regular grid that would hold these nodes. `node_order` tells whether it does."""
    lat = np.sort(_as_typed(lat))
    lon = _as_typed(lon)
    around = np.unique(np.round(lon % 360, 8) % 360)
    gaps = np.diff(around, append=around[0] + 360)
    goes_round_the_earth = len(around) > 2 and np.ptp(gaps) < 2 * _SAME_DEGREES
    if goes_round_the_earth:
        west = lon.min()
        lon_step = 360 / len(around)
    else:
        after_widest_gap = around[(gaps.argmax() + 1) % len(around)]
        west = (after_widest_gap + 180) % 360 - 180
        lon_step = _step(360 - gaps.max(), len(around))
    lat_step = _step(lat[-1] - lat[0], len(lat))
    # A single row or column has no step of its own.
    usual_step = lat_step or lon_step or ITU_GRID.lat_step
    return Grid(
        north=float(lat[-1]),
        west=round(float(west), 8),
        lat_step=lat_step or usual_step,
        lon_step=lon_step or usual_step,
        rows=len(lat),
        columns=len(around),
    )


def node_order(grid: Grid, lat: Floats, lon: Floats) -> tuple[Ints, Ints] | None:
    """Return the file's index of each of the grid's rows and columns, or None unless it has exactly those nodes."""
    half_step = grid.lon_step / 2
    rows = _order(grid.north - lat, grid.lat_step, grid.rows)
    columns = _order((lon - grid.west + half_step) % 360 - half_step, grid.lon_step, grid.columns)
    if rows is None or columns is None:
        return None
    return rows, columns


def _as_typed(degrees: Floats) -> Floats:
    """Return the numbers that were meant, such as 25.9 where Float32 holds 25.899999618."""
    single = degrees.astype(np.float32)
    if np.array_equal(single, degrees):
        return single.astype(str).astype(np.float64)
    return np.round(degrees, 8)


def _step(span: float, count: int) -> float:
    """Return the step of so many nodes over a span, preferring one that divides 360°. A single node has 0."""
    if count < 2 or span <= 0:
        return 0.0
    steps = count - 1
    dividing_step = 360 / max(round(360 * steps / span), 1)
    if abs(dividing_step * steps - span) < _SAME_DEGREES / 4:
        return float(dividing_step)
    return float(span / steps)


def _order(offsets: Floats, step: float, count: int) -> Ints | None:
    nodes = np.rint(offsets / step)
    distinct, first = np.unique(nodes, return_index=True)
    if np.array_equal(distinct, np.arange(count)) and np.abs(nodes * step - offsets).max() < _SAME_DEGREES:
        return first.astype(np.int32)
    return None
