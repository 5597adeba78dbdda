"""The latitude and longitude of every pixel of a projected map.

Transforming each pixel would take most of a render's time. A projection is smooth nearly everywhere, so a patch
is transformed at a few Chebyshev nodes and filled in by polynomial. The patch's rim is then transformed exactly
as a check. Where that fails (a pole, the Earth's edge, a datum grid), the patch is split, down to exact pixels.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Callable

import numpy as np
from numpy.polynomial import chebyshev

from ...basics.arrays import Floats, Ints, Mask, spans
from .adapter import describe_crs, transformer
from .types import WGS84

_NODES = np.cos(np.pi * np.arange(14) / 13)
_SMALLEST_PATCH = 32  # pixels a side
_RIM_POINTS = 33  # a side
_ROUND_TRIP_METRES = 20_000  # some inverses, such as Robinson's, are that rough


class Unprojector:
    """Finds the longitudes and latitudes of a projection's pixels. Only one thread may use it."""

    def __init__(self, crs: str, tolerance_degrees: float) -> None:
        self._inverse, self._forward = transformer(crs, WGS84), transformer(WGS84, crs)
        self._tolerance = tolerance_degrees
        self._slack = _ROUND_TRIP_METRES / describe_crs(crs).metres_per_unit
        self.period = 2 * describe_crs(crs).half_turn if describe_crs(crs).is_geographic else self._cylinder_period()

    def lattice(self, x: Floats, y: Floats) -> Floats:
        """Return longitude and latitude at evenly spaced y (rows) and x (columns), with NaN off the Earth."""
        if min(len(x), len(y)) <= _SMALLEST_PATCH:
            return self.exact(*np.meshgrid(x, y))
        result = self._fitted(x, y)
        if result is None:
            result = np.empty((2, len(y), len(x)))
            for rows in spans(len(y), -(-len(y) // 2)):
                for columns in spans(len(x), -(-len(x) // 2)):
                    result[:, rows, columns] = self.lattice(x[columns], y[rows])
        return result

    def _fitted(self, x: Floats, y: Floats) -> Floats | None:
        at_nodes = self.exact(
            *np.meshgrid(*((axis[0] + axis[-1] + (axis[-1] - axis[0]) * _NODES) / 2 for axis in (x, y)))
        )
        if np.isnan(at_nodes).any():
            return None
        at_nodes[0] = at_nodes[0, 0, 0] + _turned(at_nodes[0] - at_nodes[0, 0, 0])
        # einsum, not @: BLAS would start threads that fight with ours.
        result = np.einsum("cyj,jx->cyx", _basis(len(y)).T @ at_nodes, _basis(len(x)))
        rows, columns = _rim(len(y), len(x))
        error = result[:, rows, columns] - self.exact(x[columns], y[rows])
        return result if np.all(np.abs(_turned(error)) < self._tolerance) else None

    def exact(self, x: Floats, y: Floats) -> Floats:
        flat_x, flat_y = x.ravel(), y.ravel()
        lon, lat = self._inverse(flat_x, flat_y)
        valid = np.isfinite(lon) & (np.abs(lat) <= 90)
        # Beyond the edge of a world map, many inverses wrap round instead of failing.
        back_x, back_y = self._forward(lon[valid], lat[valid])
        with np.errstate(invalid="ignore"):
            across = back_x - flat_x[valid]
            if self.period:
                across -= np.rint(across / self.period) * self.period
            valid[valid] = np.hypot(across, back_y - flat_y[valid]) < self._slack
        return np.where(valid, [lon, lat], np.nan).reshape(2, *x.shape)

    def _cylinder_period(self) -> float:
        """Return the world's width if the projection is cylindrical, and so repeats sideways; otherwise 0."""
        lon, lat = np.meshgrid([-121.0, -1.0, 119.0], [-50.0, 0.0, 60.0])
        x = self._forward(lon.ravel(), lat.ravel())[0].reshape(3, 3)
        if not np.isfinite(x).all() or np.ptp(x, axis=0).max() > self._slack:
            return 0.0
        return float(np.ptp(x[1]) * 1.5)


def to_degrees(crs: str) -> Callable[[Floats], Floats] | None:
    """Make a function that takes rows of x and y to degrees, with NaN off the Earth. WGS 84 needs none."""
    if crs == WGS84 or describe_crs(crs).is_wgs84:
        return None
    unprojector = Unprojector(crs, 0)
    return lambda xy: unprojector.exact(*np.nan_to_num(xy, nan=np.inf).T).T


def is_on_earth(crs: str, x: Floats, y: Floats) -> Mask:
    return np.isfinite(Unprojector(crs, 0).exact(np.atleast_1d(x), np.atleast_1d(y))[0])


def _turned(degrees: Floats) -> Floats:
    return (degrees + 180) % 360 - 180


@lru_cache(maxsize=64)
def _basis(count: int) -> Floats:
    """Return the weight of each node (rows) in each of `count` evenly spaced pixels (columns)."""
    degree = len(_NODES) - 1
    at_pixels = chebyshev.chebvander(np.linspace(-1, 1, count), degree)
    return np.ascontiguousarray(np.linalg.solve(chebyshev.chebvander(_NODES, degree).T, at_pixels.T))


@lru_cache(maxsize=64)
def _rim(height: int, width: int) -> tuple[Ints, Ints]:
    down, across = (np.linspace(0, size - 1, _RIM_POINTS).astype(np.intp) for size in (height, width))
    first = np.zeros_like(down)
    return np.concatenate([first, first + height - 1, down, down]), np.concatenate(
        [across, across, first, first + width - 1]
    )
