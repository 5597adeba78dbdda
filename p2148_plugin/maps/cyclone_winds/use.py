"""The cyclone wind as one job gives it: for some return periods, in one unit and at one height."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.units import OPEN_SEA_ROUGHNESS, SpeedScale
from ...cyclones.climate import LONGEST_PERIOD, SHORTEST_PERIOD, cyclone_climate
from ..queries import number_list
from . import wording
from .texts import LIMITS, NO_VALUE


class CycloneUse:
    """Some periods and a scale, which has the sea's roughness. Making one logs the source and its limits."""

    def __init__(self, periods: Sequence[float], scale: SpeedScale, progress: Progress) -> None:
        if not periods:
            raise InputError("Give the return periods in years, such as 50, 100.")
        check_periods(np.array(periods, np.float64))
        self.periods = periods
        self.scale = scale
        self.tags = {**wording.tags(scale), "RETURN_PERIOD_YEARS": number_list(periods)}
        self._progress = progress
        progress.on_info(wording.tracks_credit())
        progress.on_info(tr(LIMITS))
        progress.on_info(tr(NO_VALUE))
        if "CYCLONE_CONVERSION" in self.tags:
            progress.on_info(self.tags["CYCLONE_CONVERSION"])

    def title(self, *periods: float) -> str:
        return wording.wind_title(number_list(periods), self.scale)

    def winds(self, lat: Floats, lon: Floats) -> Floats:
        """Return the winds as periods by places, with NaN where there is none."""
        return cyclone_climate().winds(lat, lon, self.periods, self._progress.check) * self.scale.factor

    def counts(self, lat: Floats, lon: Floats) -> Floats:
        """Return the count of cyclones at each place as Python's whole numbers, with None for a NaN position."""
        counts = cyclone_climate().counts(lat, lon, self._progress.check)
        return np.where(np.isfinite(lat + lon), counts, np.array(None))


def sea_scale(unit: str, height: float, gust: float | None) -> SpeedScale:
    """Return a scale with the sea's roughness. The user chose no roughness, so a wrong height is blamed alone."""
    if not OPEN_SEA_ROUGHNESS < height < math.inf:
        raise InputError("{height:g} m is not a height above the sea. Give one such as 10 or 100.", height=height)
    return SpeedScale(unit=unit, height=height, gust=gust)


def check_periods(periods: Floats) -> None:
    is_valid = (periods >= SHORTEST_PERIOD) & (periods <= LONGEST_PERIOD)
    if not is_valid.all():
        raise InputError(
            "The cyclone wind has no return period of {period:g} years. Give one from 2 to 1000 years: the tracks "
            "are too few to tell of rarer winds.",
            period=periods[~is_valid][0],
        )
