"""The box in one CRS that holds all of a box in another, across the antimeridian and round the poles."""

from __future__ import annotations

from itertools import permutations

import numpy as np

from ..basics.arrays import Floats
from ..basics.errors import InputError
from ..files.raster.adapter import describe_crs, transformer
from ..files.raster.types import WGS84
from ..files.raster.unprojecting import Unprojector

Extent = tuple[float, float, float, float]  # xmin, ymin, xmax, ymax
_RIM_POINTS, _INNER_POINTS = 400, 41  # a side
_ROUND_THE_EARTH = 1.5 / 360  # a gap of less than this share of a turn is none
_LARGEST_METRES = 1e8


def in_order(box: Extent, crs: str) -> Extent:
    """170…−170 crosses the antimeridian."""
    left, bottom, right, top = box
    described = describe_crs(crs)
    return left, bottom, right + 2 * described.half_turn * (described.is_geographic and right < left), top


def moved_extent(box: Extent, source: str, target: str) -> Extent:
    box, unprojector = in_order(box, source), Unprojector(source, 0)
    if describe_crs(source).is_geographic:
        pole = describe_crs(source).half_turn / 2
        box = box[0], max(box[1], -pole), box[2], min(box[3], pole)
    shares = np.linspace(0, 4, 4 * _RIM_POINTS + 1)
    rim = unprojector.exact(*_on_rim(box, shares))
    places = np.hstack([rim, _inside(box, unprojector), _poles_in(box, source)])
    # An extreme may lie between two points of the rim, so look again round each.
    if np.isfinite(xy := _projected(rim, target)).any():
        extremes = shares[[*np.nanargmin(xy, axis=1), *np.nanargmax(xy, axis=1)]]
        closer = (extremes[:, np.newaxis] + np.linspace(-1, 1, 101) / _RIM_POINTS).ravel() % 4
        places = np.hstack([places, unprojector.exact(*_on_rim(box, closer))])
    return extent_of(places, target)


def extent_of(places: Floats, crs: str) -> Extent:
    """`places` are longitudes and latitudes, in two rows."""
    described = describe_crs(crs)
    xy = _projected(places, crs)
    if (
        np.isfinite(xy).any()
        and np.nanmax(np.abs(xy)) * described.metres_per_unit > _LARGEST_METRES
        and described.area_of_use
    ):
        _, south, _, north = described.area_of_use  # as Mercator's poles, which are infinitely far
        xy = _projected(np.array([places[0], np.clip(places[1], south, north)]), crs)
    x, y = xy[:, np.isfinite(xy).all(axis=0)]
    if not len(x) or max(np.ptp(x), np.ptp(y)) * described.metres_per_unit > _LARGEST_METRES:
        raise InputError("This area cannot be shown in this CRS. Choose another CRS, or give an extent in it.")
    left, right = x.min(), x.max()
    if period := Unprojector(crs, 0).period:
        x = np.sort((x + period / 2) % period - period / 2 if described.is_geographic else x)
        left, right = x[0], x[-1]
        gaps = np.diff(x, append=x[0] + period)
        if gaps.max() < _ROUND_THE_EARTH * period:
            left = -period / 2 if described.is_geographic else left
            right = left + period
        elif gaps[:-1].max(initial=0) > gaps[-1]:
            left, right = x[gaps.argmax() + 1], x[gaps.argmax()] + period
    return float(left), float(y.min()), float(right), float(y.max())


def _projected(places: Floats, crs: str) -> Floats:
    xy, known = np.full_like(places, np.nan), np.isfinite(places).all(axis=0)
    xy[:, known] = transformer(WGS84, crs)(*places[:, known])
    return np.where(np.isfinite(xy).all(axis=0), xy, np.nan)


def _on_rim(box: Extent, shares: Floats) -> tuple[Floats, Floats]:
    """From 0 to 4, once round."""
    left, bottom, right, top = box
    corners = np.arange(5)
    return np.interp(shares, corners, [left, right, right, left, left]), np.interp(
        shares, corners, [bottom, bottom, top, top, bottom]
    )


def _inside(box: Extent, unprojector: Unprojector) -> Floats:
    """A lattice, and where its rows and columns meet the edge of the Earth."""
    xy = np.array(
        np.meshgrid(np.linspace(box[0], box[2], 10 * _INNER_POINTS), np.linspace(box[1], box[3], _INNER_POINTS))
    )
    places = unprojector.exact(*xy)
    on_earth, pairs = np.isfinite(places[0]), []
    for this, that in permutations((np.s_[:-1], np.s_[1:])):
        for one, other in (((this,), (that,)), ((..., this), (..., that))):
            leaves = on_earth[one] & ~on_earth[other]
            pairs.append([[axis[one][leaves] for axis in xy], [axis[other][leaves] for axis in xy]])
    on, off = np.concatenate(pairs, axis=2)
    for _ in range(24 if on.size else 0):
        middle = (on + off) / 2
        is_on = np.isfinite(unprojector.exact(*middle)[0])
        on, off = np.where(is_on, middle, on), np.where(is_on, off, middle)
    return np.hstack([places.reshape(2, -1), unprojector.exact(*on)])


def _poles_in(box: Extent, crs: str) -> Floats:
    """At every longitude, for a pole that is a point within the box."""
    rings = []
    for pole in (-90.0, 90.0):
        ring = np.array([np.arange(-180.0, 180), np.full(360, pole)])
        x, y = _projected(ring, crs)
        near = _projected(ring * [[1], [0.99999]], crs)
        is_finite = np.hypot(*(near - [x, y])) * describe_crs(crs).metres_per_unit < 1e4
        rings.append(ring[:, is_finite & (x > box[0]) & (x < box[2]) & (y > box[1]) & (y < box[3])])
    return np.hstack(rings)
