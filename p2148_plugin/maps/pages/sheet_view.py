"""Where a map sheet looks: its CRS, its extent on the page, its graticule, and whether a scale bar would be true."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Mask
from ...basics.grid import Grid
from ...basics.land import land_share
from ...basics.sphere import kilometres, unit_vectors
from ...files.raster.adapter import describe_crs, transformer
from ...files.raster.types import WGS84
from ...files.raster.unprojecting import Unprojector
from ..extents import Extent, extent_of, moved_extent
from ..framing import MapRequest, extent_for

_MARGIN = 0.14  # round the sites, as a share of their span
_USUAL_HEIGHT_KM, _LEAST_HEIGHT_KM = 120, 8  # of a view of sites that are close together
_NEIGHBOURS_HIGH = 16  # a view of so many times the distance between neighbours has room for their numbers
_WIDEST_REGION_KM = 5000  # that gets a locator
_LOCATOR_WIDTHS_KM = (2000, 3500, 6000, 9000, 16_000)
_WIDEST_LOCAL_KM = 5500  # from the middle, for a projection of its own
_MOST_SCALE_ERROR = 0.05
_GRATICULE_STEPS = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 15, 30)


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

    @property
    def reaches_a_seam(self) -> bool:
        """Whether a projected map runs on past its CRS's edge, as across 180° in Mercator's, or off the Earth."""
        if describe_crs(self.crs).is_geographic:
            return False
        lon, lat = self.lattice(5)
        if np.isnan(lon).any():
            return True
        x, _ = transformer(WGS84, self.crs)(lon, lat)
        return not np.allclose(x, self.placed(lon, lat)[:, 0])

    @property
    def size(self) -> tuple[float, float]:
        left, bottom, right, top = self.extent
        return right - left, top - bottom

    @property
    def span_km(self) -> float:
        """The longer side, roughly."""
        return max(self.size) * describe_crs(self.crs).metres_per_unit / 1000

    def middle(self) -> tuple[float, float]:
        """Return the longitude and latitude of the map's middle, which are NaN if that is off the Earth."""
        left, bottom, right, top = self.extent
        lon, lat = Unprojector(self.crs, 0).exact(np.array([(left + right) / 2]), np.array([(bottom + top) / 2]))
        return float(lon[0]), float(lat[0])

    def widened(self, share: float) -> View:
        """Add a share of the view on each side, but go no more than once round the Earth."""
        left, bottom, right, top = self.extent
        width, height = self.size
        across = share * width
        period = Unprojector(self.crs, 0).period
        if period:
            across = min(across, max(period - width, 0) / 2)
        return _on_earth(View(self.crs, (left - across, bottom - share * height, right + across, top + share * height)))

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
        if not scales.max() <= middle * (1 + _MOST_SCALE_ERROR):
            return None
        return float(f"{middle:.4g}")  # a project keeps six digits of a scale bar's lengths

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
    margin = _MARGIN * (high - low).max()
    half_width, half_height = ((high - low) / 2 + margin).tolist()
    half_height = max(half_height, _least_height_km(places) * 500 / describe_crs(crs).metres_per_unit)
    across = max(half_width, half_height * frame_aspect)
    up = max(half_height, half_width / frame_aspect)
    x, y = ((low + high) / 2).tolist()
    return View(crs, (x - across, y - up, x + across, y + up))


def _least_height_km(places: Floats) -> float:
    """Show the surroundings of a few sites, but come close enough to tell the turbines of a wind farm apart."""
    lon, lat = places
    vectors = unit_vectors(lat, lon)
    distances = kilometres(vectors[:, np.newaxis], vectors)
    nearest = np.where(distances > 0, distances, np.inf).min(axis=1)
    return float(np.clip(np.median(nearest) * _NEIGHBOURS_HIGH, _LEAST_HEIGHT_KM, _USUAL_HEIGHT_KM))


def locator_for(view: View, aspect: float) -> View | None:
    """Return a wider view with enough coast in it to be recognized, or None if the map itself is that wide."""
    lon, lat = view.middle()
    if view.span_km > _WIDEST_REGION_KM or math.isnan(lon + lat):
        return None
    # Near a pole, another middle would turn the locator against the map.
    is_polar = view.crs.startswith("+") and abs(lat) > 70
    crs = view.crs if is_polar else _stereographic(round(lat), round(lon))
    for width_km in _LOCATOR_WIDTHS_KM:
        half = width_km * 500
        locator = View(crs, (-half, -half / aspect, half, half / aspect))
        around_lon, around_lat = locator.lattice(15)
        if width_km / aspect > 2.5 * view.span_km and 0.1 < land_share(around_lat, around_lon, reach=0).mean() < 0.9:
            break
    return locator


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
    return _stereographic(north, east)


def _stereographic(lat: int, lon: int) -> str:
    return f"+proj=stere +lat_0={lat} +lon_0={lon} +datum=WGS84 +units=m +type=crs"
