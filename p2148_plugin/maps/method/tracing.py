"""From lines and rings whose edges are straight in some CRS, to edges that are straight in latitude and longitude."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable

import numpy as np

from ...basics.arrays import Floats
from ...basics.sphere import Outline
from .zones import Zone

# Rows of x and y to rows of longitude and latitude, with NaN where that fails.
ToDegrees = Callable[[Floats], Floats]
_LONGEST_DEGREES = 1.0
_MOST_HALVINGS = 36  # an edge through a pole never straightens


def traced(outlines: Sequence[Outline], to_degrees: ToDegrees | None, tolerance: float) -> Zone | None:
    """`to_degrees` is None for WGS 84 itself. The result is None if some vertex is not on the Earth."""
    is_area = any(outline.role for outline in outlines)
    edges, turns = [], {90.0: 0, -90.0: 0}
    for outline in outlines:
        if is_area and not outline.role:
            continue
        drawn = outline.vertices
        if is_area and (drawn[0] != drawn[-1]).any():
            drawn = np.vstack([drawn, drawn[:1]])
        line = drawn if to_degrees is None or not np.isfinite(drawn).all() else _followed(drawn, to_degrees, tolerance)
        if not (np.abs(line) <= [1100, 90 + 1e-6]).all():
            return None
        line = np.column_stack([line[:, 0], np.clip(line[:, 1], -90, 90)])
        if is_area:
            laps = round((line[-1, 0] - line[0, 0]) / 360)
            line[-1] = line[0] + [360 * laps, 0]
            # Round a pole, only the drawing tells which side is inside.
            anticlockwise = _signed_area(drawn if laps else line) > 0
            if laps:
                turns[90.0 if (laps > 0) == anticlockwise else -90.0] += outline.role
            line = line if anticlockwise == (outline.role > 0) else line[::-1]
        edges.append(np.hstack([line[:-1], line[1:]]))
    closing = [(2 * pole, pole, -2 * pole, pole) for pole, count in turns.items() for _ in range(count)]
    return Zone(np.vstack(edges), is_area, np.array(closing).reshape(-1, 4))


def _followed(drawn: Floats, to_degrees: ToDegrees, tolerance: float) -> Floats:
    """Each edge is halved until its middle is where a straight line would put it. Longitudes run on past 180°."""
    line, unsure = to_degrees(drawn), np.arange(len(drawn) - 1)
    for _ in range(_MOST_HALVINGS):
        if not len(unsure) or np.isnan(line).any():
            break
        middles = (drawn[unsure] + drawn[unsure + 1]) / 2
        found = to_degrees(middles)
        before, after = _short_way(found - line[unsure]), _short_way(line[unsure + 1] - found)
        bent = (np.abs(before - after).max(axis=1) > 2 * tolerance) | (np.abs(before).max(axis=1) > _LONGEST_DEGREES)
        drawn, line = np.insert(drawn, unsure + 1, middles, axis=0), np.insert(line, unsure + 1, found, axis=0)
        halves = (unsure + np.arange(len(unsure)))[bent]
        unsure = np.column_stack([halves, halves + 1]).ravel()
    line[1:, 0] -= 360 * np.cumsum(np.rint(np.diff(line[:, 0]) / 360))
    return line


def _short_way(steps: Floats) -> Floats:
    return steps - 360 * np.rint(steps / 360)


def _signed_area(ring: Floats) -> float:
    x, y = (ring - ring[0]).T
    return float(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]))
