"""The map algorithms' warning about the sea's roughness on land, made quick enough for one place at a time."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ...basics.units import REFERENCE_HEIGHT, SpeedScale
from ...maps.terrain import needs_terrain, terrain_warning

_CELL = 0.1  # degrees: the warning is the same all over one cell of the land mask
_SIDES = (50, 10, 1)  # of ever smaller squares, in cells


def may_warn(scale: SpeedScale) -> bool:
    return needs_terrain(scale, converts_height=scale.height != REFERENCE_HEIGHT)


def warning_at(lat: float, lon: float, is_gust: bool) -> str:
    """Return the warning for a scale that `may_warn`, or "". At sea, one remembered answer clears a whole square."""
    row = int((90 - lat) / _CELL)
    column = int((lon + 180) % 360 / _CELL)
    warning = ""
    for side in _SIDES:
        warning = _warning_in_square(row // side, column // side, side, is_gust)
        if not warning:
            break
    return warning


@lru_cache(maxsize=1 << 16)
def _warning_in_square(row: int, column: int, side: int, is_gust: bool) -> str:
    centres = np.arange(side) + 0.5
    lat = 90 - (row * side + centres) * _CELL
    lon = (column * side + centres) * _CELL - 180
    scale = SpeedScale(gust=3 if is_gust else None)
    return terrain_warning(scale, True, np.repeat(lat, side), np.tile(lon, side))
