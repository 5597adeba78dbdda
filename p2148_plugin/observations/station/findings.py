"""What one station's records give: its statistics, and the return values that we recommend from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Floats
from ...basics.i18n import tr
from ...basics.limits import is_within
from ...basics.units import TERRAINS, SpeedScale
from ..sources.guess import ASSUMED, BASES, Guess
from ..sources.records import ReadOptions
from ..statistics.settings import STANDARD_PERIODS
from ..statistics.station import Station
from ..statistics.station_parts.maxima import AnnualMaxima
from .titles import METHODS


@dataclass(frozen=True)
class Findings:
    options: ReadOptions
    position: tuple[float, float] | None
    station: Station | None  # None if the input held only annual maxima
    annual: AnnualMaxima
    dropped_from: Station | None  # the station before its suspect records were dropped
    scale: SpeedScale  # of the results, in m/s, with the gust that was asked for
    guesses: list[Guess]  # one for each file

    @property
    def speeds(self) -> Floats:
        return (self.station or self.annual).speeds

    @property
    def sensor_heights(self) -> list[float]:
        return sorted({guess.height.value for guess in self.guesses})

    @property
    def sensor_height(self) -> str:
        """The heights of the measurements, in words."""
        heights = ", ".join(f"{height:g} m" for height in self.sensor_heights)
        if any(guess.height.basis == ASSUMED for guess in self.guesses):
            return f"{heights} ({tr(BASES[ASSUMED])})"
        return heights

    @property
    def is_gust(self) -> bool:
        """Whether the column that was chosen as the speed holds gusts, which makes every result a gust."""
        return any(guess.is_gust for guess in self.guesses)

    @property
    def is_model(self) -> bool:
        return any(guess.is_model for guess in self.guesses)

    @property
    def converts_height(self) -> bool:
        return self.sensor_heights != [self.scale.height]

    @property
    def terrain(self) -> str:
        """The terrain in words, or "" if no height was converted and no gust factor used."""
        if not self.converts_height and not self.scale.gust:
            return ""
        roughness = self.scale.roughness
        for name, length in TERRAINS.items():
            if is_within(roughness, length, length):
                return tr("{terrain}, roughness length {roughness:g} m", terrain=tr(name), roughness=roughness)
        return tr("roughness length {roughness:g} m", roughness=roughness)

    def recommended(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats:
        """Return each period's wind and its two limits: by storms, or with annual maxima alone by Gumbel."""
        if self.station:
            return self.station.storms.whole(periods)
        return np.array([self.annual.returns["gumbel"][period] for period in periods])

    def gusts(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats | None:
        """Return the recommended winds times the gust factor, if a gust was asked for."""
        if not self.scale.gust:
            return None
        return self.recommended(periods) * self.scale.gust_factor

    def measured_gusts(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats | None:
        """Return the return values of the station's own gusts, if it has any."""
        if self.station is None:
            return None
        return self.station.storms.measured_gusts(periods)

    @property
    def method(self) -> str:
        """The name of the method behind the recommended winds."""
        return tr(METHODS["storms" if self.station else "gumbel"])
