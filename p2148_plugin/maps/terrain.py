"""Warnings that the sea's roughness, which is the default, is being used on land."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from ..basics.arrays import Floats
from ..basics.i18n import tr, translatable
from ..basics.land import land_share
from ..basics.limits import ROUNDING
from ..basics.progress import Progress
from ..basics.units import OPEN_SEA_ROUGHNESS, SpeedScale

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_GUST_ON_LAND = translatable(
    "These gusts are for the sea's roughness, but not every place is known to be at sea. On land they are far too "
    "low, by a sixth or more: set the terrain or the roughness length."
)
_HEIGHT_ON_LAND = translatable(
    "The height was converted with the sea's roughness, but some places are on or near land. There the wind changes "
    "faster with height: set the terrain or the roughness length."
)
_STATION_HEIGHT = translatable(
    "The height was converted with the sea's roughness. On land the wind changes faster with height: at 60 m over "
    "farmland, a wind that was measured at 10 m comes out a sixth too low. One that is brought down from a higher "
    "sensor comes out too high."
)
_STATION_GUST = translatable(
    "The gust factor is for the sea's roughness. On land these gusts are far too low, by a sixth or more."
)
_SET_TERRAIN = translatable("Set the terrain with --roughness (ROUGHNESS).")
_GIVE_POSITION = translatable(
    "If the station is at sea, give its position with --lat (LATITUDE) and --lon (LONGITUDE)."
)


def needs_terrain(scale: SpeedScale, converts_height: bool) -> bool:
    """Tell whether the results depend on the roughness, and that is still the sea's."""
    uses_roughness = converts_height or scale.gust is not None
    return uses_roughness and math.isclose(scale.roughness, OPEN_SEA_ROUGHNESS, rel_tol=ROUNDING)


def terrain_warning(scale: SpeedScale, converts_height: bool, lat: Floats | None, lon: Floats | None) -> str:
    """Return the warning, or "" if there is none. Without positions, nothing is known to be at sea."""
    if not needs_terrain(scale, converts_height):
        return ""
    if lat is None or lon is None:
        return tr(_GUST_ON_LAND) if scale.gust else ""
    known = np.isfinite(lat + lon)
    if not land_share(lat[known], lon[known]).any():
        return ""
    return tr(_GUST_ON_LAND if scale.gust else _HEIGHT_ON_LAND)


def station_terrain_warning(scale: SpeedScale, converts_height: bool, position: tuple[float, float] | None) -> str:
    """Return the warning for one station, or "". It must be known to be at sea to escape it."""
    if not needs_terrain(scale, converts_height):
        return ""
    if position and not land_share(*position)[0]:
        return ""
    sentences = []
    if converts_height:
        sentences.append(tr(_STATION_HEIGHT))
    if scale.gust:
        sentences.append(tr(_STATION_GUST))
    sentences.append(tr(_SET_TERRAIN))
    if position is None:
        sentences.append(tr(_GIVE_POSITION))
    return " ".join(sentences)


class TerrainCheck:
    """Warns once in a job, however many places it is given."""

    def __init__(self, scale: SpeedScale, converts_height: bool, progress: Progress) -> None:
        self._scale = scale
        self._converts_height = converts_height
        self._progress = progress
        self.warning = ""

    @property
    def is_pending(self) -> bool:
        """Whether more places could still raise the warning."""
        return not self.warning and needs_terrain(self._scale, self._converts_height)

    def check(self, lat: ArrayLike, lon: ArrayLike) -> None:
        if not self.is_pending:
            return
        self.warning = terrain_warning(self._scale, self._converts_height, np.ravel(lat), np.ravel(lon))
        if self.warning:
            self._progress.on_warning(self.warning)
