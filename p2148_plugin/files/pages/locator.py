"""A small map of where a place is, drawn from the land outlines that ship with the plugin."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from ...basics.arrays import Floats, run_starts
from ...basics.land import land_rings
from ...basics.sphere import position_text
from .chart import label
from .html import ORANGE

_WIDTH, _HEIGHT = 300, 220
_DEGREES_HIGH = 18


def locator_map(lat: float, lon: float) -> str:
    lon = (lon + 180) % 360 - 180
    middle = min(max(lat, _DEGREES_HIGH / 2 - 90), 90 - _DEGREES_HIGH / 2)
    scale = np.array([math.cos(math.radians(middle)), -1]) * _HEIGHT / _DEGREES_HIGH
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
    step = next(step for step in (5, 10, 30, 60) if step * scale[0] > 50)
    for meridian in range(-360, 361, step):
        if 18 < (x := (meridian - lon) * scale[0] + centre[0]) < _WIDTH - 18:
            name = position_text(0, meridian, 0).split()[1]
            parts += [f'<path d="M{x:.0f},0V{_HEIGHT - 14}" stroke="#0002"/>', label(x, _HEIGHT - 4, name)]
    for parallel in range(-85, 90, 5):
        if 14 < (y := (parallel - middle) * scale[1] + centre[1]) < _HEIGHT - 18:
            name = position_text(parallel, 0, 0).split()[0]
            parts += [f'<path d="M0,{y:.0f}H{_WIDTH}" stroke="#0002"/>', label(3, y - 3, name, "start")]
    marker = (
        f'<circle cx="{centre[0]}" cy="{(lat - middle) * scale[1] + centre[1]:.1f}" r="5" fill="{ORANGE}" '
        f'stroke="#fff"/>'
    )
    return "".join([*parts, marker, f'<rect width="{_WIDTH}" height="{_HEIGHT}" fill="none" stroke="#888"/></svg>'])


@cache
def _land() -> tuple[list[Floats], Floats]:
    """Rings of longitude and latitude, and each one's two corners."""
    rings = land_rings()
    return rings, np.array([(ring.min(axis=0), ring.max(axis=0)) for ring in rings])
