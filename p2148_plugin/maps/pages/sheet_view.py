"""Where a map sheet looks: its CRS, its extent on the page, its graticule, and whether a scale bar would be true."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Mask
from ...basics.grid import Grid
from ...basics.sphere import kilometres, unit_vectors
from ...files.raster.adapter import describe_crs, transformer
from ...files.raster.types import WGS84
from ...files.raster.unprojecting import Unprojector
from ..extents import Extent, extent_of, moved_extent
from ..framing import MapRequest, extent_for

_MARGIN, _LEAST_MARGIN_METRES = 0.12, 60_000
_WIDEST_LOCAL_KM = 5500  # from the middle, for a projection of its own
_MOST_SCALE_ERROR = 0.05
_GRATICULE_STEPS = (0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 15, 30)


class View(NamedTuple):
    crs: str
    extent: Extent

    @property
    def aspect(self) -> float:
        left, bottom, right, top = self.extent
        return (right - left) / (top - bottom)

    @property
    def is_round_a_pole(self) -> bool:
        west, south, east, north = moved_extent(self.extent, self.crs, WGS84)
        holds_one_pole = (north == 90) != (south == -90)
        return east - west > 359 and holds_one_pole and not Unprojector(self.crs, 0).period

    def lattice(self, count: int, shift: Sequence[float] = (0, 0)) -> Floats:
        """Return longitudes and latitudes of evenly spaced points, in two rows. They are NaN off the Earth."""
        left, bottom, right, top = self.extent
        shares = (np.arange(count) + 0.02) / (count - 0.96)
        x, y = np.meshgrid(left + (right - left) * shares + shift[0], bottom + (top - bottom) * shares + shift[1])
        return Unprojector(self.crs, 0).exact(x.ravel(), y.ravel())

    def placed(self, lon: Floats, lat: Floats) -> Floats:
        """Return rows of x and y. In a CRS that repeats sideways, each is at its turn nearest to the middle."""
        x, y = transformer(WGS84, self.crs)(lon, lat)
        period = Unprojector(self.crs, 0).period
        if period:
            with np.errstate(invalid="ignore"):
                x = x - np.rint((x - (self.extent[0] + self.extent[2]) / 2) / period) * period
        return np.column_stack([x, y])

    def holds(self, xy: Floats, margin: float = 1e-9) -> Mask:
        low, high = np.reshape(self.extent, (2, 2))
        return ((xy >= low - (high - low) * margin) & (xy <= high + (high - low) * margin)).all(axis=1)

    def units_per_km(self) -> float | None:
        """Return the map's scale, or None unless one scale holds all over it, in both directions."""
        step = (self.extent[2] - self.extent[0]) / 1e4
        here = self._vectors()
        rightwards = kilometres(here, self._vectors((step, 0)))
        upwards = kilometres(here, self._vectors((0, step)))
        scales = step / np.array([rightwards, upwards])
        middle = float(scales.max() + scales.min()) / 2
        return middle if scales.max() <= middle * (1 + _MOST_SCALE_ERROR) else None

    def graticule_steps(self) -> tuple[float, float]:
        """Return the degrees between meridians, and between parallels."""
        west, south, east, north = moved_extent(self.extent, self.crs, WGS84)
        across = next((step for step in _GRATICULE_STEPS if east - west <= 8 * step), _GRATICULE_STEPS[-1])
        return across, next(step for step in _GRATICULE_STEPS if north - south <= 7 * step)

    def _vectors(self, shift: Sequence[float] = (0, 0)) -> Floats:
        lon, lat = self.lattice(5, shift)
        return unit_vectors(lat, lon)


def view_for(request: MapRequest, grid: Grid, places: Floats, frame_aspect: float, fit_crs: bool) -> View:
    """Choose the view: the extent asked for, else the sites, else the whole set.

    `places` are the sites' longitudes and latitudes, in two rows.
    """
    if request.extent or not places.size:
        return _on_earth(_view_of_extent(request, grid, fit_crs))
    crs = request.crs
    if fit_crs:
        crs = _local_crs(places) or crs
    return _on_earth(_view_round(places, crs, frame_aspect))


def _view_of_extent(request: MapRequest, grid: Grid, fit_crs: bool) -> View:
    view = View(request.crs, extent_for(request, grid))
    local = _local_crs(view.lattice(21)) if fit_crs else None
    if not local:
        return view
    return View(local, moved_extent(request.extent or view.extent, request.extent_crs or view.crs, local))


def _view_round(places: Floats, crs: str, frame_aspect: float) -> View:
    low, high = np.reshape(extent_of(places, crs), (2, 2))
    least_margin = _LEAST_MARGIN_METRES / describe_crs(crs).metres_per_unit
    margin = max(_MARGIN * (high - low).max(), least_margin)
    half_width, half_height = ((high - low) / 2 + margin).tolist()
    across = max(half_width, half_height * frame_aspect)
    up = max(half_height, half_width / frame_aspect)
    x, y = ((low + high) / 2).tolist()
    return View(crs, (x - across, y - up, x + across, y + up))


def _on_earth(view: View) -> View:
    crs = describe_crs(view.crs)
    left, bottom, right, top = view.extent
    if not crs.is_geographic:
        return view
    if right - left > 2 * crs.half_turn * 1.001:
        left, right = -crs.half_turn, crs.half_turn
    return View(view.crs, (left, max(bottom, -crs.half_turn / 2), right, min(top, crs.half_turn / 2)))


def _local_crs(places: Floats) -> str | None:
    """Return a stereographic CRS about the places' middle, or None if they spread over too much of the Earth."""
    lon, lat = places[:, np.isfinite(places).all(axis=0)]
    vectors = unit_vectors(lat, lon)
    middle = (vectors.max(axis=0) + vectors.min(axis=0)) / 2
    length = np.linalg.norm(middle)
    if length <= 0.5 or kilometres(vectors, middle / length).max() > _WIDEST_LOCAL_KM:
        return None
    x, y, z = middle
    north = round(math.degrees(math.atan2(z, math.hypot(x, y))))
    east = round(math.degrees(math.atan2(y, x)))
    if abs(north) > 85:
        north = round(math.copysign(90, north))
        east = 0
    return f"+proj=stere +lat_0={north} +lon_0={east} +datum=WGS84 +units=m +type=crs"
