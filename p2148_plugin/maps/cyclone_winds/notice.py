"""The notice that a map set's users get where cyclones far outdo its winds. Reanalyses miss cyclones' cores."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ...basics.arrays import Floats
from ...basics.i18n import tr
from ...basics.units import OPEN_SEA_ROUGHNESS, SpeedScale
from ...cyclones.climate import carry_on, cyclone_climate
from ..method.levels import LOWEST
from ..use import MapUse
from . import wording

PERIOD = 50  # years


@dataclass(frozen=True)
class CycloneNotice:
    wind: float  # the 50-year cyclone wind, on `scale`
    count: int  # of the cyclones that came within 150 km
    scale: SpeedScale  # the user's unit, height and gust, but the sea's roughness

    @property
    def heading(self) -> str:
        return tr("Tropical cyclones reach this place")

    @property
    def finding(self) -> str:
        """The two numbers, in sentences that stand alone."""
        return tr(
            "The 50-year wind of tropical cyclones only is about {wind:.0f} {scale}, over the sea. From {first} to "
            "{last}, {count} [cyclone|cyclones] passed within 150 km.",
            wind=self.wind,
            scale=self.scale.describe(),
            count=self.count,
            **wording.track_years(),
        )

    @property
    def caveat(self) -> str:
        return tr(
            "This is a screening value from NOAA's IBTrACS, good to about 25 %. It does not come from the map set, "
            "whose winds miss the cores of cyclones."
        )


def cyclone_notices(
    use: MapUse, lat: Floats, lon: Floats, check: Callable[[], None] = carry_on
) -> list[CycloneNotice | None]:
    """Return a notice for each place where the 50-year cyclone wind exceeds the set's 0.01 % wind, or else None.

    Both are compared as hourly means at 10 m. `check` is called often, and may raise to cancel.
    """
    climate = cyclone_climate()
    (cyclone_wind,) = climate.winds(lat, lon, [PERIOD], check)
    noticed = np.flatnonzero(cyclone_wind > use.field.wind(lat, lon, LOWEST))
    counts = climate.counts(lat[noticed], lon[noticed], check)
    scale = replace(use.scale, roughness=OPEN_SEA_ROUGHNESS)
    notices: list[CycloneNotice | None] = [None] * len(lat)
    for place, count in zip(noticed.tolist(), counts.tolist()):
        notices[place] = CycloneNotice(wind=float(cyclone_wind[place]) * scale.factor, count=count, scale=scale)
    return notices
