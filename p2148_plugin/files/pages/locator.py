"""A small map of where places are, drawn from the land outlines that ship with the plugin."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...basics.arrays import Floats, run_starts
from ...basics.land import land_rings
from .chart import label
from .html import ORANGE
from .markers import Marker, Paper, numbered_markers

_LOCATOR_SIZE, _OVERVIEW_SIZE = (300, 220), (720, 360)  # pixels
_MARKER_RADIUS = 4
_DEGREES_HIGH = 18  # round one place
_LEAST_DEGREES_HIGH = 3  # round several
_ROOM = 1.4  # round several, as a multiple of their span
_STEPS = (1, 2, 5, 10, 30, 60, 90)  # of the graticule


@dataclass(frozen=True)
class _Window:
    """The part of the Earth that a map shows, in the equirectangular projection."""

    lon: float  # of its middle
    lat: float
    scale: Floats  # pixels to a degree, rightwards and downwards
    size: Floats  # pixels

    def pixels(self, lon_lat: Floats, turn: int = 0) -> Floats:
        return (lon_lat - [self.lon + turn, self.lat]) * self.scale + self.size / 2

    def places(self, lats: Floats, lons: Floats) -> Floats:
        """Return rows of x and y, each at the turn of the Earth that is nearest to the middle."""
        near_lons = self.lon + (lons - self.lon + 180) % 360 - 180
        return self.pixels(np.column_stack([near_lons, lats]))


def locator_map(lat: float, lon: float) -> str:
    """Return an SVG of one place."""
    lats, lons = np.array([lat]), np.array([lon])
    window = _window_round(lats, lons, _LOCATOR_SIZE)
    ((x, y),) = window.places(lats, lons)
    return _svg(window, [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" fill="{ORANGE}" stroke="#fff"/>'])


def overview_map(places: Mapping[int, tuple[float, float]]) -> tuple[str, dict[int, int]]:
    """Return an SVG of numbered latitudes and longitudes, and the number that it shows for each of theirs.

    Places that would overlap share a marker, and many scattered ones are numbered anew. See `numbered_markers`.
    """
    if not places:
        return "", {}
    lats, lons = np.array(list(places.values())).T
    window = _window_round(lats, lons, _OVERVIEW_SIZE)
    width, height = _OVERVIEW_SIZE
    paper = Paper(width=width, height=height - 14, radius=_MARKER_RADIUS + 0.5, measure=_label_size)
    markers, shown = numbered_markers(window.places(lats, lons), list(places), paper)
    return _svg(window, [_numbered(marker) for marker in markers]), dict(zip(places, shown))


def _label_size(text: str) -> tuple[float, float]:
    return 6.6 * len(text), 10


def _numbered(marker: Marker) -> str:
    if len(marker.sites) == 1:
        shape = f'<circle cx="{marker.x:.1f}" cy="{marker.y:.1f}" r="{_MARKER_RADIUS}" fill="{ORANGE}" stroke="#fff"/>'
    else:
        corner = f'x="{marker.x - _MARKER_RADIUS:.1f}" y="{marker.y - _MARKER_RADIUS:.1f}"'
        side = 2 * _MARKER_RADIUS
        shape = f'<rect {corner} width="{side}" height="{side}" fill="#8a3000" stroke="#fff"/>'
    right, down = marker.offset
    text = label(marker.x + right, marker.y + down + 3.5, marker.text)
    return f'{shape}<g font-weight="bold" stroke="#fff" stroke-width="2.5" paint-order="stroke">{text}</g>'


def _window_round(lats: Floats, lons: Floats, size: tuple[int, int]) -> _Window:
    width, height = size
    # The map is cut at the widest gap between the longitudes.
    around = np.sort(lons % 360)
    gaps = np.diff(around, append=around[0] + 360)
    west = around[(gaps.argmax() + 1) % len(around)]
    wide = 360 - gaps.max()
    lon = (west + wide / 2 + 180) % 360 - 180

    lat = float(lats.min() + lats.max()) / 2
    narrowing = max(math.cos(math.radians(lat)), 0.16)
    high_for_width = narrowing * height / width
    high = _ROOM * max(np.ptp(lats), wide * high_for_width)
    high = max(high, _DEGREES_HIGH if len(lats) == 1 else _LEAST_DEGREES_HIGH)
    high = min(high, 360 * high_for_width)
    high = max(high, 1.05 * np.ptp(lats))
    farthest = max(90 - float(high) / 2, 0)  # from the equator, so that the map ends at the pole
    lat = min(max(lat, -farthest), farthest)
    scale = np.array([narrowing, -1]) * height / high
    return _Window(lon=lon, lat=lat, scale=scale, size=np.array(size))


def _svg(window: _Window, marks: list[str]) -> str:
    width, height = window.size.tolist()
    parts = [
        f'<svg viewBox="0 0 {width} {height}" width="{width}" role="img" font-size="10" style="flex: none">',
        f'<rect width="{width}" height="{height}" fill="#e3f0f8"/>',
        f'<path d="{_land_path(window)}" fill="#ebe7d6" stroke="#a8a490" stroke-width=".6" fill-rule="evenodd"/>',
        *_graticule(window),
        *marks,
        f'<rect x=".5" y=".5" width="{width - 1}" height="{height - 1}" fill="none" stroke="#888"/></svg>',
    ]
    return "".join(parts)


def _land_path(window: _Window) -> str:
    rings, boxes = _land()
    reach = np.ptp(boxes, axis=1) / 2 + np.abs(window.size / 2 / window.scale)
    paths = []
    for turn in (-360, 0, 360):
        offsets = np.abs(boxes.mean(axis=1) - [window.lon + turn, window.lat])
        for index in np.flatnonzero((offsets < reach).all(axis=1)):
            # What lies beyond the frame is pressed onto it, where it takes almost no vertices.
            pixels = np.clip(np.rint(window.pixels(rings[index], turn)), -3, window.size + 3).astype(int)
            pixels = pixels[run_starts(*pixels.T)]
            if (pixels[0] == pixels[-1]).all():
                pixels = pixels[:-1]  # twice over, a corner would pass for part of a straight
            is_on_a_straight = ((pixels == np.roll(pixels, 1, 0)) & (pixels == np.roll(pixels, -1, 0))).any(axis=1)
            corners = pixels[~is_on_a_straight]
            if len(corners):
                paths.append("M" + " ".join(f"{x},{y}" for x, y in corners.tolist()) + "Z")
    return "".join(paths)


def _graticule(window: _Window) -> list[str]:
    width, height = window.size.tolist()
    lon_step = _graticule_step(window.scale[0])
    lat_step = _graticule_step(-window.scale[1])
    parts = ['<g fill="#666">']
    for meridian in range(-360, 361, lon_step):
        x = (meridian - window.lon) * window.scale[0] + width / 2
        if 18 < x < width - 18:
            name = degrees_text(meridian, "E", "W")
            parts += [f'<path d="M{x:.0f},0V{height - 14}" stroke="#0002"/>', label(x, height - 4, name)]
    for parallel in range(-(89 // lat_step) * lat_step, 90, lat_step):
        y = (parallel - window.lat) * window.scale[1] + height / 2
        if 14 < y < height - 18:
            name = degrees_text(parallel, "N", "S")
            parts += [f'<path d="M0,{y:.0f}H{width}" stroke="#0002"/>', label(3, y - 3, name, "start")]
    return [*parts, "</g>"]


def degrees_text(degrees: float, positive: str, negative: str) -> str:
    """Name a meridian or a parallel.

    >>> degrees_text(190, "E", "W"), degrees_text(0, "N", "S")
    ('170°W', '0°')
    """
    turned = round((degrees + 180) % 360 - 180, 2)
    if abs(turned) in (0, 180):
        return f"{abs(turned):g}°"
    return f"{abs(turned):g}°{positive if turned > 0 else negative}"


def _graticule_step(pixels_per_degree: float) -> int:
    return next((step for step in _STEPS if step * pixels_per_degree > 45), _STEPS[-1])


@cache
def _land() -> tuple[list[Floats], Floats]:
    """Return the rings of longitude and latitude, and each one's two corners."""
    rings = land_rings()
    return rings, np.array([(ring.min(axis=0), ring.max(axis=0)) for ring in rings])
