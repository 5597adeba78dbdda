"""A station's ordinary winds: means, percentiles, Weibull's fit and the rose. All are weighted by time."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....basics.arrays import Floats, length
from ....maps.method.levels import LEVELS, too_short_for
from ..rose import Bearings, Rose, bearings_of, wind_rose
from ..series import Distribution, weighted_percentiles
from ..settings import FEWEST_RECORDS, LEAST_YEAR_COVER, MONTH_DAYS, MONTHLY_PERCENTILES
from .record import Record
from .resource import fit_weibull, power_density


class YearlyMean(NamedTuple):
    year: int
    mean: float
    is_whole: bool  # enough of the year is covered for its maximum to count


class Climate:
    """A statistic is NaN where it has fewer than FEWEST_RECORDS records."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self._has_enough = len(record.speeds) >= FEWEST_RECORDS

    @cached_property
    def mean(self) -> float:
        if not self._has_enough:
            return math.nan
        return float(np.average(self._record.speeds, weights=self._record.weights))

    @cached_property
    def distribution(self) -> Distribution:
        return Distribution(self._record.speeds, self._record.weights)

    @cached_property
    def exceeded(self) -> Floats:
        """The wind at each of P.2148's levels."""
        return self.exceeded_for(LEVELS)

    def exceeded_for(self, probabilities: Sequence[float]) -> Floats:
        """Return the wind that is exceeded for each of these percentages of the time."""
        if not self._has_enough:
            return np.full(len(probabilities), np.nan)
        return self.distribution.percentiles([100 - p for p in probabilities])

    @cached_property
    def too_short(self) -> list[bool]:
        """Whether the record is too short for each of P.2148's levels."""
        hourly_values = min(len(self._record.speeds), self._record.weights.sum() / 3600)
        return [too_short_for(p, hourly_values) for p in LEVELS]

    @cached_property
    def monthly(self) -> Floats:
        """A row for each calendar month: its mean, then MONTHLY_PERCENTILES."""
        table = np.full((12, 1 + len(MONTHLY_PERCENTILES)), np.nan)
        for month in range(12):
            in_month = self._record.calendar_months == month
            speeds = self._record.speeds[in_month]
            weights = self._record.weights[in_month]
            if len(speeds) >= FEWEST_RECORDS:
                table[month, 0] = np.average(speeds, weights=weights)
                table[month, 1:] = weighted_percentiles(speeds, weights, MONTHLY_PERCENTILES)
        return table

    @cached_property
    def yearly_means(self) -> list[YearlyMean]:
        record = self._record
        return [
            YearlyMean(
                year=record.year_number(year),
                mean=float(np.average(record.speeds[year], weights=record.weights[year])),
                is_whole=record.years_in(year) >= LEAST_YEAR_COVER,
            )
            for year in record.years
            if length(year) >= FEWEST_RECORDS
        ]

    @cached_property
    def month_means(self) -> Floats:
        """The mean of each calendar month, which is NaN if it has too few records."""
        record = self._record
        months = record.calendar_months
        has_enough = np.bincount(months, minlength=12) >= FEWEST_RECORDS
        weights = np.where(has_enough, np.bincount(months, record.weights, 12), np.nan)
        return np.bincount(months, record.speeds * record.weights, 12) / weights

    @property
    def mean_of_months(self) -> float:
        """The mean of the twelve months' means, which uneven seasons do not bias."""
        return float(np.average(self.month_means, weights=MONTH_DAYS))

    @cached_property
    def weibull(self) -> tuple[float, float]:
        """The shape and the scale of Weibull's fit."""
        return fit_weibull(self._record.speeds, self._record.weights)

    @property
    def power_density(self) -> float:
        if not self._has_enough:
            return math.nan
        return power_density(self._record.speeds, self._record.weights)

    @cached_property
    def bearings(self) -> Bearings | None:
        record = self._record
        if record.directions is None:
            return None
        return bearings_of(record.speeds, record.directions, record.years)

    @cached_property
    def rose(self) -> Rose | None:
        if self.bearings is None:
            return None
        return wind_rose(self._record.speeds, self._record.weights, self.bearings)
