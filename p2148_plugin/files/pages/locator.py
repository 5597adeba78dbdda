"""A small map of where a place is, drawn from the land outlines that ship with the plugin."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cache

import numpy as np

from ...basics.arrays import Floats, run_starts
from ...basics.land import land_rings
from ...basics.sphere import position_text
from .chart import label
from .html import ORANGE

_WIDTH, _HEIGHT = 300, 220
_DEGREES_HIGH = 18  # round one place
_ROOM = 1.4  # round several, as a multiple of their span
_STEPS = (1, 2, 5, 10, 30, 60, 90)  # of the graticule
_MOST_LABELLED = 40


def locator_map(lat: float, lon: float) -> str:
    return overview_map({"": (lat, lon)})


def overview_map(places: Mapping[str, tuple[float, float]]) -> str:
    """Latitudes and longitudes, by their labels."""
    if not places:
        return ""
    lat, lons = np.array(list(places.values())).T
    around = np.sort(lons % 360)
    gaps = np.diff(around, append=around[0] + 360)  # the map is cut at the widest
    wide = 360 - gaps.max()
    lon = (around[(gaps.argmax() + 1) % len(around)] + wide / 2 + 180) % 360 - 180
    middle = (lat.min() + lat.max()) / 2
    narrowing = max(math.cos(math.radians(middle)), 0.16)
    needed = _ROOM * max(np.ptp(lat), wide * narrowing * _HEIGHT / _WIDTH)
    high = min(max(needed, _DEGREES_HIGH if len(places) == 1 else 3), 360 * narrowing * _HEIGHT / _WIDTH)
    high = max(high, 1.05 * np.ptp(lat))
    middle = min(max(middle, high / 2 - 90), 90 - high / 2) if high < 180 else 0
    scale = np.array([narrowing, -1]) * _HEIGHT / high
    centre, size = np.array([_WIDTH, _HEIGHT]) / 2, np.array([_WIDTH, _HEIGHT])
    rings, boxes = _land()
    paths = []
    for turn in (-360, 0, 360):
        origin = np.array([lon + turn, middle])
        seen = (np.abs(boxes.mean(axis=1) - origin) < np.ptp(boxes, axis=1) / 2 + np.abs(centre / scale)).all(axis=1)
        for index in np.flatnonzero(seen):
            # What lies beyond the frame is pressed onto it, where it takes almost no vertices.
            pixels = np.clip(np.rint((rings[index] - origin) * scale + centre), -3, size + 3).astype(int)
            pixels = pixels[run_starts(*pixels.T)]
            between = ((pixels == np.roll(pixels, 1, 0)) & (pixels == np.roll(pixels, -1, 0))).any(axis=1)
            paths.append("M" + " ".join(f"{x},{y}" for x, y in pixels[~between]) + "Z" if (~between).any() else "")
    parts = [
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" role="img" font-size="10" style="flex: none">',
        f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="#e3f0f8"/>',
        f'<path d="{"".join(paths)}" fill="#ebe7d6" stroke="#a8a490" stroke-width=".6" fill-rule="evenodd"/>',
    ]
    step, rise = (next((step for step in _STEPS if step * pixels > 45), 90) for pixels in np.abs(scale))
    for meridian in range(-360, 361, step):
        if 18 < (x := (meridian - lon) * scale[0] + centre[0]) < _WIDTH - 18:
            name = position_text(0, meridian, 0).split()[1]
            parts += [f'<path d="M{x:.0f},0V{_HEIGHT - 14}" stroke="#0002"/>', label(x, _HEIGHT - 4, name)]
    for parallel in range(-(89 // rise) * rise, 90, rise):
        if 14 < (y := (parallel - middle) * scale[1] + centre[1]) < _HEIGHT - 18:
            name = position_text(parallel, 0, 0).split()[0]
            parts += [f'<path d="M0,{y:.0f}H{_WIDTH}" stroke="#0002"/>', label(3, y - 3, name, "start")]
    for name, (north, east) in places.items():
        x, y = np.array([(east - lon + 180) % 360 - 180, north - middle]) * scale + centre
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{4 if name else 5}" fill="{ORANGE}" stroke="#fff"/>')
        parts += [label(x + 6, y - 3, name, "start")] * (bool(name) and len(places) <= _MOST_LABELLED)
    return "".join([*parts, f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="none" stroke="#888"/></svg>'])


@cache
def _land() -> tuple[list[Floats], Floats]:
    """Rings of longitude and latitude, and each one's two corners."""
    rings = land_rings()
    return rings, np.array([(ring.min(axis=0), ring.max(axis=0)) for ring in rings])
