"""The box in one CRS that holds all of a box in another, across the antimeridian and round the poles."""

from __future__ import annotations

import numpy as np

from ..basics.arrays import Floats, Mask
from ..basics.errors import InputError
from ..files.raster.adapter import describe_crs, transformer
from ..files.raster.types import WGS84
from ..files.raster.unprojecting import Unprojector

Extent = tuple[float, float, float, float]  # xmin, ymin, xmax, ymax
_RIM_POINTS, _INNER_POINTS = 400, 41  # a side
_ROUND_THE_EARTH = 1.5 / 360  # a gap of less than this share of a turn is none
_LARGEST_METRES = 1e8
_HALVINGS = 24  # of the way to the edge of the Earth


def in_order(box: Extent, crs: str) -> Extent:
    """Make a box that crosses the antimeridian run eastwards: 170…−170 becomes 170…190."""
    left, bottom, right, top = box
    described = describe_crs(crs)
    if described.is_geographic and right < left:
        right += 2 * described.half_turn
    return left, bottom, right, top


def moved_extent(box: Extent, source: str, target: str) -> Extent:
    """Return the box in the target CRS that holds all of a box in the source CRS."""
    left, bottom, right, top = in_order(box, source)
    described = describe_crs(source)
    if described.is_geographic:
        pole = described.half_turn / 2
        bottom = max(bottom, -pole)
        top = min(top, pole)
    box = (left, bottom, right, top)
    unprojector = Unprojector(source, 0)
    shares = np.linspace(0, 4, 4 * _RIM_POINTS + 1)
    rim = unprojector.exact(*_on_rim(box, shares))
    places = np.hstack([rim, _inside(box, unprojector), _poles_in(box, source)])
    # An extreme may lie between two points of the rim, so look again round each.
    xy = _projected(rim, target)
    if np.isfinite(xy).any():
        extremes = shares[[*np.nanargmin(xy, axis=1), *np.nanargmax(xy, axis=1)]]
        closer = (extremes[:, np.newaxis] + np.linspace(-1, 1, 101) / _RIM_POINTS).ravel() % 4
        places = np.hstack([places, unprojector.exact(*_on_rim(box, closer))])
    return extent_of(places, target)


def extent_of(places: Floats, crs: str) -> Extent:
    """Return the box in this CRS that holds the places, which are a row of longitudes and a row of latitudes."""
    described = describe_crs(crs)
    xy = _projected(places, crs)
    # Mercator's poles, for one, are infinitely far.
    is_too_far = np.isfinite(xy).any() and np.nanmax(np.abs(xy)) * described.metres_per_unit > _LARGEST_METRES
    if is_too_far and described.area_of_use:
        _, south, _, north = described.area_of_use
        xy = _projected(np.array([places[0], np.clip(places[1], south, north)]), crs)
    x, y = xy[:, np.isfinite(xy).all(axis=0)]
    if not len(x) or max(np.ptp(x), np.ptp(y)) * described.metres_per_unit > _LARGEST_METRES:
        raise InputError("This area cannot be shown in this CRS. Choose another CRS, or give an extent in it.")
    period = Unprojector(crs, 0).period
    if period:
        left, right = _shortest_span(x, period, described.is_geographic)
    else:
        left, right = x.min(), x.max()
    return float(left), float(y.min()), float(right), float(y.max())


def _shortest_span(x: Floats, period: float, is_geographic: bool) -> tuple[float, float]:
    """Return the ends of the shortest span that holds every x, on an axis that repeats with this period."""
    if is_geographic:
        x = (x + period / 2) % period - period / 2
    x = np.sort(x)
    gaps = np.diff(x, append=x[0] + period)
    if gaps.max() < _ROUND_THE_EARTH * period:
        left = -period / 2 if is_geographic else x[0]
        return left, left + period
    if gaps[:-1].max(initial=0) > gaps[-1]:  # the span crosses the axis's seam
        widest = gaps.argmax()
        return x[widest + 1], x[widest] + period
    return x[0], x[-1]


def _projected(places: Floats, crs: str) -> Floats:
    xy = np.full_like(places, np.nan)
    known = np.isfinite(places).all(axis=0)
    xy[:, known] = transformer(WGS84, crs)(*places[:, known])
    return np.where(np.isfinite(xy).all(axis=0), xy, np.nan)


def _on_rim(box: Extent, shares: Floats) -> tuple[Floats, Floats]:
    """Return points on the box's rim. Shares from 0 to 4 go once round it, a side for each unit."""
    left, bottom, right, top = box
    corners = np.arange(5)
    x = np.interp(shares, corners, [left, right, right, left, left])
    y = np.interp(shares, corners, [bottom, bottom, top, top, bottom])
    return x, y


def _inside(box: Extent, unprojector: Unprojector) -> Floats:
    """Return the places of a lattice in the box, and those where its rows and columns meet the edge of the Earth."""
    left, bottom, right, top = box
    xy = np.array(np.meshgrid(np.linspace(left, right, 10 * _INNER_POINTS), np.linspace(bottom, top, _INNER_POINTS)))
    places = unprojector.exact(*xy)
    on, off = _neighbours_across_the_edge(xy, np.isfinite(places[0]))
    if on.size:
        for _ in range(_HALVINGS):
            middle = (on + off) / 2
            is_on = np.isfinite(unprojector.exact(*middle)[0])
            on = np.where(is_on, middle, on)
            off = np.where(is_on, off, middle)
    return np.hstack([places.reshape(2, -1), unprojector.exact(*on)])


def _neighbours_across_the_edge(xy: Floats, on_earth: Mask) -> tuple[Floats, Floats]:
    """Return the lattice's points on the Earth that have a neighbour off it, and those neighbours."""
    lower, upper = np.s_[..., :-1, :], np.s_[..., 1:, :]
    left, right = np.s_[..., :, :-1], np.s_[..., :, 1:]
    on, off = [], []
    for point, neighbour in ((lower, upper), (left, right), (upper, lower), (right, left)):
        leaves = on_earth[point] & ~on_earth[neighbour]
        on.append(xy[point][:, leaves])
        off.append(xy[neighbour][:, leaves])
    return np.hstack(on), np.hstack(off)


def _poles_in(box: Extent, crs: str) -> Floats:
    """Return each pole that is a point within the box, at every longitude."""
    left, bottom, right, top = box
    rings = []
    for pole in (-90.0, 90.0):
        ring = np.array([np.arange(-180.0, 180), np.full(360, pole)])
        x, y = _projected(ring, crs)
        near_x, near_y = _projected(ring * [[1], [0.99999]], crs)
        is_finite = np.hypot(near_x - x, near_y - y) * describe_crs(crs).metres_per_unit < 1e4
        is_inside = (x > left) & (x < right) & (y > bottom) & (y < top)
        rings.append(ring[:, is_finite & is_inside])
    return np.hstack(rings)
