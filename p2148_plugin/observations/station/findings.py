"""What one station's records give: its statistics, and the return values that we recommend from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...basics.arrays import Floats, Ints
from ...basics.i18n import tr
from ...basics.limits import is_within
from ...basics.units import TERRAINS, SpeedScale
from ..sources.guess import ASSUMED, BASES, Guess
from ..sources.records import ReadOptions
from ..statistics.cyclones import Exposure, SiteCyclones
from ..statistics.settings import STANDARD_PERIODS
from ..statistics.station import Station
from ..statistics.station_parts.maxima import AnnualMaxima
from ..statistics.station_parts.with_cyclones import WithCyclones
from .titles import METHODS, WITH_CYCLONES

_SENSOR_GUST = 3  # seconds, which is what most services report


@dataclass(frozen=True)
class StationCyclones:
    """The tropical cyclones at a station where they matter."""

    site: SiteCyclones
    joined: WithCyclones | None  # None with annual maxima alone, which cannot be told apart by their storms

    @property
    def count(self) -> int:
        """How many passed within 150 km in the tracks' years."""
        return self.site.count

    @property
    def measured(self) -> int:
        """How many the station measured well enough to count towards its exposure."""
        return self._exposure.storms

    @property
    def exposure(self) -> float:
        """The factor k, from the cyclones' wind over open sea to that at the station."""
        return self._exposure.k

    @property
    def peak_records(self) -> Ints:
        """Where the storm peaks that are cyclones' are among the records."""
        return self.joined.peak_records if self.joined else np.empty(0, np.intp)

    def alone(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats:
        """Return the cyclone wind times k for each period."""
        return self.site.winds(periods, self.exposure)

    def combined(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats:
        """Return each period's wind and its two limits, from the cyclones and the other storms together."""
        return self.joined.combined(periods) if self.joined else np.full((len(periods), 3), np.nan)

    @property
    def _exposure(self) -> Exposure:
        return self.joined.exposure if self.joined else Exposure()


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
    def model(self) -> str:
        """The model's name, such as ERA5, if all the files give the same. Otherwise it is empty."""
        names = {guess.model for guess in self.guesses}
        return names.pop() if len(names) == 1 else ""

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

    @cached_property
    def _site(self) -> SiteCyclones | None:
        if self.position is None:
            return None
        # The cyclone wind is an hourly mean at 10 m, and must be put on the scale of the records.
        like_records = replace(self.scale, gust=_SENSOR_GUST if self.is_gust else None)
        return SiteCyclones(*self.position, height_factor=like_records.factor)

    @property
    def cyclone_count(self) -> int | None:
        """How many tropical cyclones passed within 150 km, if the position is known."""
        return self._site.count if self._site else None

    @cached_property
    def cyclones(self) -> StationCyclones | None:
        """The tropical cyclones, if the position is known and they matter there."""
        if self._site is None or not self._site.matter:
            return None
        if self.station is None:
            return StationCyclones(self._site, joined=None)
        is_local_time = any(guess.is_local_time for guess in self.guesses)
        joined = WithCyclones(self._site, self.station, is_model=self.is_model, is_local_time=is_local_time)
        return StationCyclones(self._site, joined)

    @property
    def is_raised_by_cyclones(self) -> bool:
        """Whether the cyclones raise the recommended 50- or 100-year wind."""
        if self.cyclones is None or self.cyclones.joined is None:
            return False
        _, is_combined = self.cyclones.joined.recommended(STANDARD_PERIODS)
        return bool(is_combined.any())

    def recommended(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats:
        """Return each period's wind and its two limits: with cyclones where they matter, else from the record."""
        if self.cyclones is None or self.cyclones.joined is None:
            return self.from_record(periods)
        table, _ = self.cyclones.joined.recommended(periods)
        return table

    def cyclone_wind_left_out(self, period: float) -> float:
        """Return the cyclone wind where it is too weak at 100 years to be added. Otherwise it is NaN."""
        if self._site is None or self.cyclones:
            return np.nan
        return float(self._site.winds([period])[0])

    def from_record(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats:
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
        if self.is_raised_by_cyclones:
            return tr(WITH_CYCLONES)
        return tr(METHODS["storms" if self.station else "gumbel"])
