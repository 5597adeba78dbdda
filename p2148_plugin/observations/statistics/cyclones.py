"""Tropical cyclones at a station: steps 4 to 7 of docs/cyclones.md.

A record holds too few cyclones to fit, so their rate comes from the best tracks, and is added to that of the station's
other storms. Times are seconds since 1970 in UTC, and speeds are in m/s at the height of the results.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Callable

import numpy as np

from ...basics.arrays import Floats, Ints, Mask, run_starts
from ...cyclones import field
from ...cyclones.climate import LONGEST_PERIOD, SHORTEST_PERIOD, WEAKEST_WIND, CycloneClimate, cyclone_climate
from ...cyclones.rates import rate_of_wind, wind_of_period
from ...cyclones.tracks import Box, Centres
from .storms import StormFits, with_limits

MATTERING_WIND = 20  # m/s at 10 m, once in 100 years
FEWEST_MEASURED = 3  # storms, for an exposure
HIGHEST_EXPOSURE = 1.2
LOW_EXPOSURE = 0.5
_LOWEST_EXPOSURE = 0.01  # step 6 divides by k, and a dead sensor gives 0
_MEASURABLE_PEAK = 12  # m/s at 10 m
_MARGINS_OF_RECORDS = 1.5
_CYCLONE_ERROR = 0.12  # as a share of the value; a judgement
_SEARCHED_WINDS = (0.01, 1000.0)  # m/s
_HALVINGS = 40
_HOUR = 3600


def margin_seconds(median_interval: float, is_local_time: bool) -> int:
    """Return how far a record may lie from a cyclone's time and still be of it. The interval is in seconds."""
    if median_interval > 6 * _HOUR or is_local_time:
        return 24 * _HOUR
    return 12 * _HOUR


@dataclass(frozen=True)
class Exposure:
    """Step 5's result: what the station measures in a cyclone, as a share of the wind over open sea."""

    storms: int = 0  # that the station measured
    measured: float | None = None  # Σmu / Σu², or None if there were too few storms or the winds are a model's

    @property
    def k(self) -> float:
        if self.measured is None:
            return 1.0
        return min(max(self.measured, _LOWEST_EXPOSURE), HIGHEST_EXPOSURE)

    @property
    def is_capped(self) -> bool:
        return self.measured is not None and self.measured > HIGHEST_EXPOSURE

    @property
    def is_low(self) -> bool:
        """Whether the station is sheltered, or its sensor fails in cyclones."""
        return self.k < LOW_EXPOSURE


class SiteCyclones:
    """The cyclones at one place. `height_factor` takes a wind from 10 m to the height of the results."""

    def __init__(
        self, lat: float, lon: float, height_factor: float = 1.0, climate: CycloneClimate | None = None
    ) -> None:
        self._lat = lat
        self._lon = lon
        self._height_factor = height_factor
        self._climate = climate or cyclone_climate()

    @cached_property
    def count(self) -> int:
        """How many storms of 34 kt or more came within 150 km."""
        return int(self._climate.counts(np.array([self._lat], float), np.array([self._lon], float))[0])

    @property
    def matter(self) -> bool:
        """Whether the 100-year cyclone wind is 20 m/s or more at 10 m. The steps below are only for such places."""
        if not self._climate.may_reach(self._lat, self._lon, MATTERING_WIND, 100):
            return False
        return bool(self._winds_at_10_m([100])[0] >= MATTERING_WIND)

    def in_track_years(self, seconds: Ints) -> Mask:
        """Return which records lie in the tracks' years. Only those may enter steps 4 and 5."""
        years = seconds.astype("datetime64[s]").astype("datetime64[Y]").astype(int) + 1970
        return np.isin(years, self._climate.tracks.years)

    def are_cyclones(self, peak_seconds: Ints, margin: int) -> Mask:
        """Step 4: return which storm peaks had a cyclone's centre within 500 km and the margin."""
        passing = np.sort(self._centres.seconds)
        first = np.searchsorted(passing, peak_seconds - margin, "left")
        stop = np.searchsorted(passing, peak_seconds + margin, "right")
        return stop > first

    def exposure(self, seconds: Ints, speeds: Floats, weights: Floats, margin: int, is_model: bool = False) -> Exposure:
        """Step 5: compare the records, which are in order of time, with each cyclone's peak. Weights are in seconds."""
        if is_model:  # a model misses cyclones' cores
            return Exposure()
        measured, modelled = [], []
        for time, peak in self._storm_peaks():
            first = np.searchsorted(seconds, time - margin, "left")
            stop = np.searchsorted(seconds, time + margin, "right")
            if peak >= _MEASURABLE_PEAK and weights[first:stop].sum() >= _MARGINS_OF_RECORDS * margin:
                measured.append(speeds[first:stop].max())
                modelled.append(peak * self._height_factor)
        if len(measured) < FEWEST_MEASURED:
            return Exposure(storms=len(measured))
        m, u = np.array(measured), np.array(modelled)
        return Exposure(storms=len(m), measured=float((m * u).sum() / (u**2).sum()))

    def winds(self, periods: Sequence[float], k: float = 1.0) -> Floats:
        """Return the cyclone wind times k. It is NaN under 15 m/s at 10 m, and outside 2 to 1,000 years."""
        years = np.asarray(periods, np.float64)
        at_10_m = self._winds_at_10_m(periods)
        has_value = (at_10_m >= WEAKEST_WIND) & (years >= SHORTEST_PERIOD) & (years <= LONGEST_PERIOD)
        return np.where(has_value, at_10_m * self._height_factor * k, np.nan)

    def combined(self, others: StormFits, k: float, periods: Sequence[float], confidence: float = 95) -> Floats:
        """Steps 6 and 7: return a row for each period, with V and its two limits.

        `others` is the fit of the one series of storms that are no cyclones.
        """
        years = np.asarray(periods, np.float64)
        v50, v100 = others.return_values([50, 100])[0, :, 0]
        if not v100 > v50:  # they have no fit
            winds = self._winds_at_10_m(periods) * self._height_factor * k
            return with_limits(winds, np.full(len(years), _CYCLONE_ERROR), confidence)

        # Step 6: add the rates (Gomes and Vickery 1978).
        def total_rate(v: Floats) -> Floats:
            doublings = (v100**2 - v**2) / (v100**2 - v50**2)
            with np.errstate(over="ignore"):
                return self._rate(v / k) + 0.01 * 2**doublings

        winds = _solve(total_rate, 1 / years)

        # Step 7: each kind of storm brings its own error, by its share of the rate.
        share = years * self._rate(winds / k)
        other_error = others.log_errors(periods)[0]
        other_error = np.where(np.isnan(other_error), others.log_errors([50])[0], other_error)
        error = np.hypot(_CYCLONE_ERROR * share, (1 - share) * other_error)
        return with_limits(winds, error, confidence)

    @cached_property
    def _rates(self) -> Floats:
        return self._climate.rates_at(self._lat, self._lon)

    @cached_property
    def _centres(self) -> Centres:
        return self._climate.tracks.centres_near(Box(self._lat, self._lon), field.FIELD_KM)

    def _rate(self, winds: Floats) -> Floats:
        """Return λ for winds at the height of the results."""
        return rate_of_wind(self._rates, winds / self._height_factor)

    def _winds_at_10_m(self, periods: Sequence[float]) -> Floats:
        return wind_of_period(np.tile(self._rates, (len(periods), 1)), np.asarray(periods, np.float64))

    def _storm_peaks(self) -> list[tuple[int, float]]:
        """Return the time and the wind at 10 m of each storm's peak at the site."""
        centres = self._centres
        u = field.winds(centres, self._lat, self._lon)
        strongest_first = np.lexsort((-u, centres.storm))
        peaks = strongest_first[run_starts(centres.storm)]
        return list(zip(centres.seconds[peaks].tolist(), u[peaks].tolist()))


def recommended(combined: Floats, whole: Floats, others: StormFits) -> tuple[Floats, Mask]:
    """Step 7: choose between V and the whole record's value by storms, which both have a row for each period.

    Return the chosen rows, and for which periods V was chosen.
    """
    has_combined = ~np.isnan(combined[:, 0])
    has_whole = ~np.isnan(whole[:, 0])
    is_combined = combined[:, 0] > whole[:, 0]
    # Where the other storms have no fit, V lacks them, and may not stand alone.
    if np.isfinite(others.scale[0]):
        is_combined |= has_combined & ~has_whole
    return np.where(is_combined[:, np.newaxis], combined, whole), is_combined


def _solve(rate: Callable[[Floats], Floats], wanted: Floats) -> Floats:
    """Return the winds at which a falling rate has these values, by bisection. NaN where it is never so high."""
    low = np.full(len(wanted), _SEARCHED_WINDS[0])
    high = np.full(len(wanted), _SEARCHED_WINDS[1])
    has_wind = rate(low) >= wanted
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        is_too_low = rate(middle) >= wanted
        low = np.where(is_too_low, middle, low)
        high = np.where(is_too_low, high, middle)
    return np.where(has_wind, low, np.nan)
