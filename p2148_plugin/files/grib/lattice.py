"""Grids whose rows are latitudes and whose columns are longitudes."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats

_MOST_GAUSSIAN = 4000  # rows from a pole to the equator


class Lattice(NamedTuple):
    """A grid's size and corners, in the order in which its values are stored."""

    rows: int
    columns: int
    first_lat: float
    first_lon: float
    last_lat: float
    last_lon: float
    is_westward: bool
    gaussian: int  # the rows from a pole to the equator; 0 if they are evenly spaced

    def axes(self) -> tuple[Floats, Floats]:
        sign = -1 if self.is_westward else 1
        span = (sign * (self.last_lon - self.first_lon)) % 360
        if span == 0 and self.columns > 1:
            span = 360  # the last column repeats the first
        return self._latitudes(), self.first_lon + sign * np.linspace(0, span, self.columns)

    def _latitudes(self) -> Floats:
        if not self.gaussian:
            return np.linspace(self.first_lat, self.last_lat, self.rows)
        if self.gaussian > _MOST_GAUSSIAN:
            raise OSError("its grid is damaged")
        every = _gaussian_latitudes(self.gaussian)
        first, last = (int(np.abs(every - lat).argmin()) for lat in (self.first_lat, self.last_lat))
        if abs(last - first) + 1 != self.rows:
            raise OSError("its grid is damaged")
        return every[np.linspace(first, last, self.rows).round().astype(int)]


@lru_cache(maxsize=4)
def _gaussian_latitudes(half: int) -> Floats:
    """Return a Gaussian grid's latitudes. Their sines are a Legendre polynomial's roots, found by Newton's method."""
    polynomial = np.polynomial.Legendre.basis(2 * half)
    slope = polynomial.deriv()
    sines = np.cos(np.pi * (np.arange(2 * half) + 0.75) / (2 * half + 0.5))
    for _ in range(4):
        sines -= polynomial(sines) / slope(sines)
    return np.degrees(np.arcsin(sines))
