"""The meridians and parallels that a sheet draws itself, where QGIS's own graticule would fail."""

from __future__ import annotations

import math

import numpy as np

from ....p2148_plugin.basics.arrays import Floats
from ....p2148_plugin.files.pages.locator import degrees_text
from ....p2148_plugin.maps.pages.sheet_view import View
from .land import box_in_degrees
from .shapes import Feature, line

_VERTICES = 361


def needs_own_graticule(view: View) -> bool:
    """Round a pole, QGIS's parallels have corners and its labels pile up. At a seam, its lines break."""
    return view.is_round_a_pole or view.reaches_a_seam


def graticule_lines(view: View, area: View) -> list[Feature]:
    """Return the lines over `area`, each with its label."""
    if not needs_own_graticule(view):
        return []
    west, south, east, north = box_in_degrees(area)
    across, up = view.graticule_steps()
    lines = []
    for lat in _multiples(up, south, north):
        parallel = area.placed(np.linspace(west, east, _VERTICES), np.full(_VERTICES, lat))
        lines.append(_labelled(parallel, lat, "N", "S"))
    meridians = _multiples(across, west, east)
    if view.is_round_a_pole:
        meridians = _multiples(across, -181, 180)
    for lon in meridians:
        meridian = area.placed(np.full(_VERTICES, lon), np.linspace(south, north, _VERTICES))
        lines.append(_labelled(meridian, lon, "E", "W"))
    return lines


def _multiples(step: float, low: float, high: float) -> list[float]:
    return [index * step for index in range(math.floor(low / step) + 1, math.ceil(high / step))]


def _labelled(xy: Floats, degrees: float, positive: str, negative: str) -> Feature:
    return line(xy[np.isfinite(xy).all(axis=1)]), [degrees_text(degrees, positive, negative)]
