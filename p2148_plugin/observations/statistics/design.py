"""A station's recommended return values: for the whole record, each month and each sector, and for its gusts."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...basics.arrays import Floats, Ints
from .extremes import Quality, peak_records
from .rose import CALM, SECTORS
from .series import SECONDS_PER_YEAR, weighted_percentiles
from .settings import FEWEST_RECORDS, MONTHLY_PERCENTILES, SHORTEST_FIT_YEARS, STANDARD_PERIODS
from .storms import StormFits, fit_storms, in_rows

if TYPE_CHECKING:
    from .station import Station

_PART_PERCENTILE = 90


class DesignWinds:
    """Results are periods by the value and its two limits. For parts, there is one such table for each."""

    def __init__(self, station: Station) -> None:
        self._station, self._settings = station, station.settings

    @cached_property
    def fit(self) -> StormFits:
        station = self._station
        return self._fit(station.speeds, [station.storm_records], station.fit_years)

    def whole(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats:
        return self.fit.return_values(periods, self._settings.confidence)[0]

    def by_month(self, periods: Sequence[float]) -> Floats:
        return self._capped(self._monthly_fits, periods)

    def by_sector(self, periods: Sequence[float]) -> Floats | None:
        return self._sector_fits and self._capped(self._sector_fits, periods)

    def measured_gusts(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats | None:
        """At the sensor's height, and for its own averaging time."""
        return self._gust_fit and self._gust_fit.return_values(periods, self._settings.confidence)[0]

    @cached_property
    def _monthly_fits(self) -> StormFits:
        station = self._station
        thresholds = station.monthly[:, 1 + MONTHLY_PERCENTILES.index(_PART_PERCENTILE)]
        above = np.flatnonzero(station.speeds > thresholds[station.months % 12])
        storms = [self._storms(station.speeds, above[station.months[above] % 12 == month]) for month in range(12)]
        return self._fit(station.speeds, storms, station.fit_years, is_part=True)

    @cached_property
    def _sector_fits(self) -> StormFits | None:
        station = self._station
        if station.bearings is None or station.directions is None:
            return None
        records, sectors, shares = station.bearings
        storms = []
        for sector in range(SECTORS):
            own = np.flatnonzero(sectors == sector)
            storms.append(
                self._strong_storms(station.speeds, records[own], station.weights[records[own]] * shares[own])
            )
        counted = (station.speeds < CALM) | ~np.isnan(station.directions)
        return self._fit(station.speeds, storms, station.weights[counted].sum() / SECONDS_PER_YEAR, is_part=True)

    @cached_property
    def _gust_fit(self) -> StormFits | None:
        station, gusts = self._station, self._station.gusts
        if gusts is None:
            return None
        years = [year for year in station.years if gusts.is_reported[year].any()]
        records = np.concatenate([np.empty(0, np.intp), *(np.arange(year.start, year.stop) for year in years)])
        storms = self._strong_storms(gusts.speeds, records, station.weights[records])
        return self._fit(gusts.speeds, [storms], station.weights[records].sum() / SECONDS_PER_YEAR)

    def _strong_storms(self, speeds: Floats, records: Ints, weights: Floats) -> Ints:
        """Of these records alone, above their own threshold."""
        if len(records) < FEWEST_RECORDS:
            return records[:0]
        (threshold,) = weighted_percentiles(speeds[records], weights, [_PART_PERCENTILE])
        return self._storms(speeds, records[speeds[records] > threshold])

    def _storms(self, speeds: Floats, above: Ints) -> Ints:
        return peak_records(self._station.seconds, speeds, above, self._settings.storm_gap_hours)

    def _fit(self, speeds: Floats, storms: Sequence[Ints], years: float, is_part: bool = False) -> StormFits:
        """`storms` has the peaks' records for each series."""
        station, records = self._station, np.concatenate(storms)
        series = np.repeat(np.arange(len(storms)), [len(some) for some in storms])
        steps = self._steps if speeds is station.speeds else _rounding_steps(speeds, station.years)
        own_steps = steps[np.searchsorted([year.start for year in station.years], records, "right") - 1]
        is_long_enough = station.tail.quality[0] != Quality.TOO_FEW_RECORDS and years >= SHORTEST_FIT_YEARS
        peaks, roundings = (in_rows(series, values, len(storms)) for values in (speeds[records], own_steps))
        return fit_storms(peaks, roundings, np.full(len(storms), years * is_long_enough), is_part)

    def _capped(self, fits: StormFits, periods: Sequence[float]) -> Floats:
        return np.minimum(fits.return_values(periods, self._settings.confidence), self.whole(periods))

    @cached_property
    def _steps(self) -> Floats:
        return _rounding_steps(self._station.speeds, self._station.years)


def _rounding_steps(speeds: Floats, years: Sequence[slice]) -> Floats:
    """The median gap between each year's distinct speeds."""
    gaps = (np.diff(np.unique(speeds[year])) for year in years)
    return np.array([np.median(some) if len(some) else 0 for some in gaps])
