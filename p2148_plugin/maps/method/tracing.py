"""From lines and rings with edges straight in some CRS, or geodesic, to edges straight in latitude and longitude."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ...basics.limits import FARTHEST_LONGITUDE, slack
from ...basics.sphere import Outline, unit_vectors
from .zones import Zone

# Rows of x and y to rows of longitude and latitude, with NaN where that fails.
ToDegrees = Callable[[Floats], Floats]
_LONGEST_DEGREES = 1.0
_MOST_HALVINGS = 36  # an edge through a pole never straightens
_NORTH, _SOUTH = 90.0, -90.0


class _Line(NamedTuple):
    """An outline on the Earth, as rows of longitude and latitude."""

    vertices: Floats
    has_wide_edge: bool


def traced(
    outlines: Sequence[Outline], to_degrees: ToDegrees | None, tolerance: float, geodesic: bool = False
) -> Zone | None:
    """Follow outlines to within `tolerance` degrees. The result is None if some vertex is not on the Earth.

    `to_degrees` is None for WGS 84 itself.
    """
    is_area = any(outline.role for outline in outlines)
    has_wide_edge = False
    edges = []
    beside: list[Floats] = [np.empty((0, 4))]
    rings_round = {_NORTH: 0, _SOUTH: 0}  # outer rings round each pole, less the holes round it
    for outline in outlines:
        drawn = _closed(outline.vertices) if outline.role else outline.vertices
        line = _on_earth(drawn, to_degrees, tolerance, geodesic)
        if line is None:
            return None
        has_wide_edge |= line.has_wide_edge
        if outline.role:
            ring, poles = _with_area_to_the_left(line.vertices, drawn, outline.role, geodesic)
            edges.append(_edges_of(ring))
            for pole in poles:
                rings_round[pole] += outline.role
        elif is_area:
            beside.append(_edges_of(line.vertices))
        else:
            edges.append(_edges_of(line.vertices))
    return Zone(
        edges=np.vstack(edges),
        is_area=is_area,
        along_poles=_edges_along_poles(rings_round),
        beside=np.vstack(beside),
        has_wide_edge=has_wide_edge,
    )


def _closed(ring: Floats) -> Floats:
    if (ring[0] == ring[-1]).all():
        return ring
    return np.vstack([ring, ring[:1]])


def _edges_of(line: Floats) -> Floats:
    return np.hstack([line[:-1], line[1:]])


def _edges_along_poles(rings_round: dict[float, int]) -> Floats:
    """Return an edge along a pole for each ring round it: westwards in the north, and eastwards in the south."""
    along = {_NORTH: (180.0, _NORTH, -180.0, _NORTH), _SOUTH: (-180.0, _SOUTH, 180.0, _SOUTH)}
    edges = [along[pole] for pole, count in rings_round.items() for _ in range(count)]
    return np.array(edges).reshape(-1, 4)


def _on_earth(drawn: Floats, to_degrees: ToDegrees | None, tolerance: float, geodesic: bool) -> _Line | None:
    """Follow one line or ring. The result is None if some of it is not on the Earth."""
    if not np.isfinite(drawn).all():
        return None
    corners = drawn if to_degrees is None else to_degrees(drawn)
    if not (np.abs(corners) <= [FARTHEST_LONGITUDE, 90 + slack(90)]).all():
        return None
    if geodesic:
        line, _ = _followed(unit_vectors(corners[:, 1], corners[:, 0]), _degrees_of, tolerance)
    elif to_degrees is not None:
        line, corners = _followed(drawn, to_degrees, tolerance)
    else:
        line = corners
    if np.isnan(line).any():
        return None
    vertices = np.column_stack([line[:, 0], np.clip(line[:, 1], -90, 90)])
    return _Line(vertices, has_wide_edge=not geodesic and _has_wide_edge(corners))


def _with_area_to_the_left(ring: Floats, drawn: Floats, role: int, geodesic: bool) -> tuple[Floats, list[float]]:
    """Return a ring that runs so that the zone lies to its left, and the poles within the ring."""
    laps = round((ring[-1, 0] - ring[0, 0]) / 360)  # eastwards round the Earth
    ring[-1] = ring[0] + [360 * laps, 0]
    if geodesic:
        is_anticlockwise, poles = _smaller_side(ring, laps)
    else:
        is_anticlockwise, poles = _drawn_side(drawn, ring, laps)
    is_outer = role > 0
    if is_anticlockwise != is_outer:
        ring = ring[::-1]
    return ring, poles


def _drawn_side(drawn: Floats, ring: Floats, laps: int) -> tuple[bool, list[float]]:
    """Tell whether the inside is to the ring's left, and which poles are in it. Round a pole, the drawing tells."""
    if not laps:
        return _signed_area(ring) > 0, []
    is_anticlockwise = _signed_area(drawn) > 0
    is_northern = (laps > 0) == is_anticlockwise
    return is_anticlockwise, [_NORTH if is_northern else _SOUTH]


def _smaller_side(ring: Floats, laps: int) -> tuple[bool, list[float]]:
    """Tell whether the smaller part of the Earth is to the ring's left, and which poles are in that part."""
    lon, lat = np.radians(ring).T
    swept = float(np.diff(lon) @ np.sin((lat[:-1] + lat[1:]) / 2))  # the area between it and the equator
    if laps:
        is_northern = (swept > 0) == (laps > 0)
        return swept > 0, [_NORTH if is_northern else _SOUTH]
    if abs(swept) <= 2 * np.pi:  # a hemisphere
        return swept < 0, []
    return swept > 0, [_NORTH, _SOUTH]


def _has_wide_edge(corners: Floats) -> bool:
    """Tell whether an edge is over 180° wide. Those along a pole, or from −180° to 180°, are meant as drawn."""
    widths = np.abs(np.diff(corners[:, 0]))
    is_at_a_pole = np.abs(corners[:, 1]) > 89.99
    is_along_a_pole = is_at_a_pole[:-1] & is_at_a_pole[1:]
    return bool(((widths > 180.001) & (widths < 359.999) & ~is_along_a_pole).any())


def _degrees_of(vectors: Floats) -> Floats:
    """Return the longitude and latitude of each direction. It is NaN halfway between antipodes, which has none."""
    x, y, z = np.where(np.linalg.norm(vectors, axis=1) > 1e-9, vectors.T, np.nan)
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))


def _followed(drawn: Floats, to_degrees: ToDegrees, tolerance: float) -> tuple[Floats, Floats]:
    """Halve each edge until its middle is where a straight line would put it. Longitudes run on past 180°.

    Returns the whole line in degrees, and those of its vertices that were drawn.
    """
    line = to_degrees(drawn)
    is_drawn = np.ones(len(drawn), bool)
    unsure = np.arange(len(drawn) - 1)  # edges, by their first vertices
    for _ in range(_MOST_HALVINGS):
        if not len(unsure) or np.isnan(line).any():
            break
        middles = (drawn[unsure] + drawn[unsure + 1]) / 2
        middles_in_degrees = to_degrees(middles)
        first_half = _short_way(middles_in_degrees - line[unsure])
        second_half = _short_way(line[unsure + 1] - middles_in_degrees)
        is_bent = np.abs(first_half - second_half).max(axis=1) > 2 * tolerance
        is_long = np.abs(first_half).max(axis=1) > _LONGEST_DEGREES

        drawn = np.insert(drawn, unsure + 1, middles, axis=0)
        line = np.insert(line, unsure + 1, middles_in_degrees, axis=0)
        is_drawn = np.insert(is_drawn, unsure + 1, False)
        shifted = unsure + np.arange(len(unsure))  # by the middles that came before each
        first_halves = shifted[is_bent | is_long]
        unsure = np.column_stack([first_halves, first_halves + 1]).ravel()
    jumps = np.rint(np.diff(line[:, 0]) / 360)
    line[1:, 0] -= 360 * np.cumsum(jumps)
    return line, line[is_drawn]


def _short_way(steps: Floats) -> Floats:
    return steps - 360 * np.rint(steps / 360)


def _signed_area(ring: Floats) -> float:
    """Return twice a ring's area in its plane, which is positive if it runs anticlockwise."""
    x, y = (ring - ring[0]).T
    return float(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]))
