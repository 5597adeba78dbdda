"""From lines and rings with edges straight in some CRS, or geodesic, to edges straight in latitude and longitude."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np

from ...basics.arrays import Floats
from ...basics.limits import FARTHEST_LONGITUDE, slack
from ...basics.sphere import Outline, unit_vectors
from .zones import Zone

# Rows of x and y to rows of longitude and latitude, with NaN where that fails.
ToDegrees = Callable[[Floats], Floats]
_LONGEST_DEGREES = 1.0
_MOST_HALVINGS = 36  # an edge through a pole never straightens


def traced(
    outlines: Sequence[Outline], to_degrees: ToDegrees | None, tolerance: float, geodesic: bool = False
) -> Zone | None:
    """`to_degrees` is None for WGS 84 itself. The result is None if some vertex is not on the Earth."""
    is_area, has_wide_edge = any(outline.role for outline in outlines), False
    edges, beside, turns = list[Floats](), [np.empty((0, 4))], {90.0: 0, -90.0: 0}
    for outline in outlines:
        drawn = outline.vertices
        if outline.role and (drawn[0] != drawn[-1]).any():
            drawn = np.vstack([drawn, drawn[:1]])
        if not np.isfinite(drawn).all():
            return None
        corners = line = drawn if to_degrees is None else to_degrees(drawn)
        if not (np.abs(corners) <= [FARTHEST_LONGITUDE, 90 + slack(90)]).all():
            return None
        if geodesic:
            line = _followed(unit_vectors(corners[:, 1], corners[:, 0]), _degrees_of, tolerance)[0]
        elif to_degrees is not None:
            line, corners = _followed(drawn, to_degrees, tolerance)
        if np.isnan(line).any():
            return None
        has_wide_edge |= not geodesic and _has_wide_edge(corners)
        line = np.column_stack([line[:, 0], np.clip(line[:, 1], -90, 90)])
        if outline.role:
            laps = round((line[-1, 0] - line[0, 0]) / 360)
            line[-1] = line[0] + [360 * laps, 0]
            anticlockwise, poles = _smaller_side(line, laps) if geodesic else _drawn_side(drawn, line, laps)
            for pole in poles:
                turns[pole] += outline.role
            line = line if anticlockwise == (outline.role > 0) else line[::-1]
        (beside if is_area and not outline.role else edges).append(np.hstack([line[:-1], line[1:]]))
    closing = [(2 * pole, pole, -2 * pole, pole) for pole, count in turns.items() for _ in range(count)]
    return Zone(np.vstack(edges), is_area, np.array(closing).reshape(-1, 4), np.vstack(beside), has_wide_edge)


def _drawn_side(drawn: Floats, ring: Floats, laps: int) -> tuple[bool, list[float]]:
    """Whether the inside is to the ring's left, and the poles in it. Round a pole, only the drawing tells."""
    anticlockwise = _signed_area(drawn if laps else ring) > 0
    return anticlockwise, [90.0 if (laps > 0) == anticlockwise else -90.0] if laps else []


def _smaller_side(ring: Floats, laps: int) -> tuple[bool, list[float]]:
    lon, lat = np.radians(ring).T
    swept = float(np.diff(lon) @ np.sin((lat[:-1] + lat[1:]) / 2))  # the area between it and the equator
    if laps:
        is_northern = (swept > 0) == (laps > 0)
        return swept > 0, [90.0 if is_northern else -90.0]
    return (swept < 0, []) if abs(swept) <= 2 * np.pi else (swept > 0, [90.0, -90.0])


def _has_wide_edge(corners: Floats) -> bool:
    """Edges along a pole, or from −180° to 180°, are meant as they are drawn."""
    widths, at_a_pole = np.abs(np.diff(corners[:, 0])), np.abs(corners[:, 1]) > 89.99
    return bool(((widths > 180.001) & (widths < 359.999) & ~(at_a_pole[:-1] & at_a_pole[1:])).any())


def _degrees_of(vectors: Floats) -> Floats:
    """NaN halfway between antipodes, which no one path joins."""
    x, y, z = np.where(np.linalg.norm(vectors, axis=1) > 1e-9, vectors.T, np.nan)
    return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))


def _followed(drawn: Floats, to_degrees: ToDegrees, tolerance: float) -> tuple[Floats, Floats]:
    """Each edge is halved until its middle is where a straight line would put it. Longitudes run on past 180°.

    Also returns the vertices that were drawn.
    """
    line, unsure, is_drawn = to_degrees(drawn), np.arange(len(drawn) - 1), np.ones(len(drawn), bool)
    for _ in range(_MOST_HALVINGS):
        if not len(unsure) or np.isnan(line).any():
            break
        middles = (drawn[unsure] + drawn[unsure + 1]) / 2
        found = to_degrees(middles)
        before, after = _short_way(found - line[unsure]), _short_way(line[unsure + 1] - found)
        bent = (np.abs(before - after).max(axis=1) > 2 * tolerance) | (np.abs(before).max(axis=1) > _LONGEST_DEGREES)
        drawn, line = np.insert(drawn, unsure + 1, middles, axis=0), np.insert(line, unsure + 1, found, axis=0)
        is_drawn = np.insert(is_drawn, unsure + 1, False)
        halves = (unsure + np.arange(len(unsure)))[bent]
        unsure = np.column_stack([halves, halves + 1]).ravel()
    line[1:, 0] -= 360 * np.cumsum(np.rint(np.diff(line[:, 0]) / 360))
    return line, line[is_drawn]


def _short_way(steps: Floats) -> Floats:
    return steps - 360 * np.rint(steps / 360)


def _signed_area(ring: Floats) -> float:
    x, y = (ring - ring[0]).T
    return float(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]))
