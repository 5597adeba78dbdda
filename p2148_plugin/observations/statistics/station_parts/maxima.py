"""Return values from annual maxima. They are second opinions, unless the input holds nothing else."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ....basics.arrays import Floats, Ints
from ..annual import AnnualFit, annual_returns, fit_annual
from ..settings import BAND_PERIODS, FEWEST_MAXIMA, LEAST_YEAR_COVER, STANDARD_PERIODS, ExtremeSettings
from .record import Record

ANNUAL_METHODS = ("gumbel", "gev")


class AnnualMaxima:
    """The highest wind of each year, and the fits of ANNUAL_METHODS to them."""

    def __init__(self, years: Ints, speeds: Floats, settings: ExtremeSettings) -> None:
        self.years = years
        self.speeds = speeds
        self.settings = settings
        self.periods = settings.all_periods
        self.is_enough = len(speeds) >= FEWEST_MAXIMA
        self._fits: dict[str, AnnualFit] = {}

    def fit(self, method: str) -> AnnualFit:
        if not self.is_enough:
            nothing = np.array([np.nan])
            return AnnualFit(location=nothing, scale=nothing, shape=nothing)
        if method not in self._fits:
            self._fits[method] = fit_annual(self.speeds[np.newaxis], gev=method == "gev")
        return self._fits[method]

    def design_winds(self, method: str) -> Floats:
        """Return the winds of STANDARD_PERIODS, without the cost of their intervals."""
        return self.fit(method).return_values(STANDARD_PERIODS)[:, 0]

    @cached_property
    def returns(self) -> dict[str, dict[float, Floats]]:
        """The value and its two limits, by method and then by period: the settings' and BAND_PERIODS."""
        periods = [*BAND_PERIODS, *self.periods]
        return {method: dict(zip(periods, self._with_limits(method, periods))) for method in ANNUAL_METHODS}

    def _with_limits(self, method: str, periods: list[float]) -> Floats:
        if not self.is_enough:
            return np.full((len(periods), 3), np.nan)
        return annual_returns(self.speeds, method == "gev", periods, self.settings)


def annual_maxima_of(record: Record, settings: ExtremeSettings) -> AnnualMaxima:
    """Return the maxima of the calendar years that are covered well enough."""
    whole_years = [year for year in record.years if record.years_in(year) >= LEAST_YEAR_COVER]
    numbers = np.array([record.year_number(year) for year in whole_years], np.int64)
    maxima = np.array([record.speeds[year].max() for year in whole_years])
    return AnnualMaxima(numbers, maxima, settings)
