"""All the statistics of one station's series, in m/s at the height of its speeds."""

from __future__ import annotations

import weakref
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, Mask, length, run_starts
from ...basics.i18n import tr
from ...basics.times import months_since_1970
from ...maps.method.levels import LEVELS, too_short_for
from .annual import AnnualFit, annual_returns, fit_annual
from .design import DesignWinds
from .extremes import REASONS, Quality, Tails, confidence_band, fit_tails, peak_records
from .resource import fit_weibull, power_density
from .rose import Bearings, Rose, bearings_of, wind_rose
from .series import LONGEST_GAP, SECONDS_PER_YEAR, calendar_years, time_weights, weighted_percentiles
from .settings import (
    FEWEST_MAXIMA,
    FEWEST_RECORDS,
    LEAST_YEAR_COVER,
    MONTHLY_PERCENTILES,
    SPARSE_SECONDS,
    STANDARD_PERIODS,
    ExtremeSettings,
)
from .suspects import Suspects, find_step, find_suspects, gaps_after_storms
from .windows import Hours, by_clock_hour, is_above, spell_hours, weather_windows

_MONTH_DAYS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_CAPPED_STORMS = 6
ANNUAL_METHODS = ("gumbel", "gev")
BAND_PERIODS = tuple(np.geomspace(1, 1000, 37).tolist())  # for the return-level plot


_TRIED_PERCENTILES = np.array([80, 82.5, 85, 87.5, 90, 92.5, 95, 96, 97, 98, 99, 99.5])  # as the threshold


class Gusts(NamedTuple):
    """In m/s at the sensor. A record that reports none has its mean speed there."""

    speeds: Floats
    is_reported: Mask


class AnnualMaxima:
    """The second opinions. Where the input holds nothing else, they are the only ones."""

    def __init__(self, years: Ints, speeds: Floats, settings: ExtremeSettings) -> None:
        self.years, self.speeds, self.settings = years, speeds, settings
        self.periods = sorted({*settings.periods, *STANDARD_PERIODS})
        self.is_enough = len(speeds) >= FEWEST_MAXIMA
        self._fits: dict[str, AnnualFit] = {}

    def fit(self, method: str) -> AnnualFit:
        if method not in self._fits:
            nothing = AnnualFit(*np.full((3, 1), np.nan))
            self._fits[method] = fit_annual(self.speeds[np.newaxis], method == "gev") if self.is_enough else nothing
        return self._fits[method]

    def design_winds(self, method: str) -> Floats:
        """For STANDARD_PERIODS, without the cost of their intervals."""
        return self.fit(method).return_values(STANDARD_PERIODS)[:, 0]

    @cached_property
    def returns(self) -> dict[str, dict[float, Floats]]:
        """By method, as `Station.returns`."""
        periods = [*BAND_PERIODS, *self.periods]
        nothing = np.full((len(periods), 3), np.nan)
        return {
            name: dict(
                zip(
                    periods,
                    annual_returns(self.speeds, name == "gev", periods, self.settings) if self.is_enough else nothing,
                )
            )
            for name in ANNUAL_METHODS
        }


class Station:
    """Takes at least two records, in order. Each statistic is computed when first asked for."""

    def __init__(
        self,
        seconds: Ints,
        speeds: Floats,
        settings: ExtremeSettings,
        directions: Floats | None = None,
        gusts: Gusts | None = None,
        is_typical: bool = False,
    ) -> None:
        """A typical year is put together from ordinary months, and so has no return values."""
        self.gusts, self.is_typical = gusts, is_typical
        self.seconds, self.speeds, self.settings, self.directions = seconds, speeds, settings, directions
        self.weights = time_weights(seconds)
        self.years_covered = float(self.weights.sum() / SECONDS_PER_YEAR)
        self.years_spanned = float((seconds[-1] - seconds[0]) / SECONDS_PER_YEAR)
        self.fit_years = self.years_spanned if settings.years_spanned else self.years_covered
        self.periods = sorted({*settings.periods, *STANDARD_PERIODS})
        hourly_values = min(len(speeds), self.weights.sum() / 3600)
        self.too_short = [too_short_for(p, hourly_values) for p in LEVELS]

    @cached_property
    def mean(self) -> float:
        return float(np.average(self.speeds, weights=self.weights)) if len(self.speeds) >= FEWEST_RECORDS else np.nan

    @property
    def exceeded(self) -> Floats:
        """The wind at each of P.2148's levels."""
        return (
            self._percentiles[1 : 1 + len(LEVELS)]
            if len(self.speeds) >= FEWEST_RECORDS
            else np.full(len(LEVELS), np.nan)
        )

    def exceeded_for(self, probabilities: Sequence[float]) -> Floats:
        winds = weighted_percentiles(self.speeds, self.weights, [100 - p for p in probabilities])
        return winds if len(self.speeds) >= FEWEST_RECORDS else winds * np.nan

    @property
    def paper_winds(self) -> Floats:
        """For STANDARD_PERIODS, without the cost of their intervals."""
        return self.tail.return_values(STANDARD_PERIODS)[:, 0]

    @cached_property
    def storms(self) -> DesignWinds:
        return DesignWinds(weakref.proxy(self))  # a cycle would keep the records in memory

    @property
    def quality_text(self) -> str:
        """Of the paper's fit."""
        if self.is_typical:
            return tr("a typical year holds no extremes")
        if self.tail.quality[0] != Quality.GOOD:
            return tr(REASONS[Quality(self.tail.quality[0])])
        return tr("doubtful: below the largest record") if self.speeds.max() > self.paper_winds[-1] else tr("good")

    @cached_property
    def interval(self) -> float:
        """The median, in seconds."""
        return float(np.median(np.diff(self.seconds)))

    @cached_property
    def years(self) -> list[slice]:
        return calendar_years(self.seconds)

    @cached_property
    def yearly_means(self) -> list[tuple[int, float, bool]]:
        """Each year with its mean, and whether enough of it is covered for its maximum to count."""
        return [
            (
                1970 + int(self.months[year.start]) // 12,
                float(np.average(self.speeds[year], weights=self.weights[year])),
                bool(self.weights[year].sum() >= LEAST_YEAR_COVER * SECONDS_PER_YEAR),
            )
            for year in self.years
            if length(year) >= FEWEST_RECORDS
        ]

    @cached_property
    def mean_of_months(self) -> float:
        calendar = self.months % 12
        if np.bincount(calendar, minlength=12).min() < FEWEST_RECORDS:
            return np.nan
        means = np.bincount(calendar, self.speeds * self.weights) / np.bincount(calendar, self.weights)
        return float(np.average(means, weights=_MONTH_DAYS))

    @cached_property
    def step(self) -> tuple[int, float] | None:
        """As `find_step` gives it."""
        starts, (first_year, shares) = run_starts(self.months), self.coverage
        months, means = (
            self.months[starts],
            np.add.reduceat(self.speeds * self.weights, starts) / np.add.reduceat(self.weights, starts),
        )
        usable = (shares.ravel()[months - (first_year - 1970) * 12] > 0.25) & (means > 0)
        return find_step(months[usable], means[usable])

    @property
    def is_capped(self) -> bool:
        return bool((self.peaks == self.speeds.max()).sum() >= _CAPPED_STORMS)

    @property
    def gaps_after_storms(self) -> int:
        return gaps_after_storms(self.seconds, self.speeds, self.exceeded[LEVELS.index(1)])

    @property
    def threshold(self) -> float:
        return self.settings.threshold or float(self._percentiles[0])

    @cached_property
    def monthly(self) -> Floats:
        """For each calendar month: the mean, then MONTHLY_PERCENTILES."""
        table = np.full((12, 1 + len(MONTHLY_PERCENTILES)), np.nan)
        calendar_months = self.months % 12
        for month, row in enumerate(table):
            speeds, weights = self.speeds[calendar_months == month], self.weights[calendar_months == month]
            if len(speeds) >= FEWEST_RECORDS:
                row[:] = (
                    np.average(speeds, weights=weights),
                    *weighted_percentiles(speeds, weights, MONTHLY_PERCENTILES),
                )
        return table

    @cached_property
    def coverage(self) -> tuple[int, Floats]:
        """The first year, and the share of each month that is covered: years by months."""
        first, last = self.months[[0, -1]] // 12
        edges = np.arange(first * 12, last * 12 + 13).astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
        covered = np.bincount(self.months - first * 12, self.weights, len(edges) - 1)
        return 1970 + int(first), np.minimum(covered / np.diff(edges), 1).reshape(-1, 12)

    @cached_property
    def storm_records(self) -> Ints:
        return self._storms_above(self.threshold)

    @property
    def peaks(self) -> Floats:
        return self.speeds[self.storm_records]

    @cached_property
    def tail(self) -> Tails:
        return self._tails_above(np.array([self.threshold]))

    @cached_property
    def returns(self) -> dict[float, Floats]:
        """The value and its lower and upper limit, for `periods` and BAND_PERIODS."""
        periods = [*BAND_PERIODS, *self.periods]
        rows = np.vstack([self.tail.return_values(periods).T, confidence_band(self.tail, periods, self.settings)])
        return dict(zip(periods, rows.T))

    @cached_property
    def annual(self) -> AnnualMaxima:
        starts = run_starts(self.months // 12)
        whole = np.add.reduceat(self.weights, starts) >= LEAST_YEAR_COVER * SECONDS_PER_YEAR
        years, maxima = 1970 + self.months[starts] // 12, np.maximum.reduceat(self.speeds, starts)
        return AnnualMaxima(years[whole], maxima[whole], self.settings)

    @cached_property
    def weibull(self) -> tuple[float, float]:
        return fit_weibull(self.speeds, self.weights)

    @property
    def power_density(self) -> float:
        return power_density(self.speeds, self.weights) if len(self.speeds) >= FEWEST_RECORDS else np.nan

    @cached_property
    def bearings(self) -> Bearings | None:
        return None if self.directions is None else bearings_of(self.speeds, self.directions, self.years)

    @cached_property
    def rose(self) -> Rose | None:
        return self.bearings and wind_rose(self.speeds, self.weights, self.bearings)

    @cached_property
    def hours(self) -> Hours | None:
        """None if the records are too far apart for spells and windows."""
        return None if self.interval > LONGEST_GAP else by_clock_hour(self.seconds, self.speeds, self.weights)

    @cached_property
    def time_above(self) -> tuple[float, float, float]:
        """Above the settings' speed: the hours and the spells for each year covered, and the longest spell's hours."""
        if (limit := self.settings.speed) is None:
            return np.nan, np.nan, np.nan
        if self.hours is None:
            return float(self.weights[is_above(self.speeds, limit)].sum() / 3600 / self.years_covered), np.nan, np.nan
        spells = spell_hours(self.hours, limit)
        return float(spells.sum() / self.years_covered), len(spells) / self.years_covered, float(spells.max(initial=0))

    @cached_property
    def windows(self) -> Floats | None:
        """As `weather_windows` gives them."""
        if self.settings.speed is None or self.hours is None:
            return None
        return weather_windows(self.hours, self.settings.speed, self.settings.duration_hours)

    @cached_property
    def suspects(self) -> Suspects:
        return find_suspects(self.seconds, self.speeds, self.weights)

    @cached_property
    def without_suspects(self) -> Station | None:
        """None if there are none, or too little else."""
        kept = self.suspects.sound(len(self.speeds))
        if kept.all() or kept.sum() < 2:
            return None
        directions = None if self.directions is None or np.isnan(self.directions[kept]).all() else self.directions[kept]
        gusts = self.gusts and Gusts(self.gusts.speeds[kept], self.gusts.is_reported[kept])
        return Station(self.seconds[kept], self.speeds[kept], self.settings, directions, gusts, self.is_typical)

    def highest_peaks(self, count: int = 10) -> list[int]:
        """Where the peaks of the strongest storms are among the records."""
        return self.storm_records[np.argsort(-self.peaks, kind="stable")[:count]].tolist()

    def by_threshold(self) -> tuple[Floats, Floats]:
        """Other thresholds, and the 100-year wind that each would give."""
        thresholds = np.unique([*self._percentiles[1 + len(LEVELS) :], self.threshold])
        return thresholds, self._tails_above(thresholds).return_values(STANDARD_PERIODS)[-1]

    def _storms_above(self, threshold: float) -> Ints:
        return peak_records(
            self.seconds, self.speeds, np.flatnonzero(self.speeds > threshold), self.settings.storm_gap_hours
        )

    def _tails_above(self, thresholds: Floats) -> Tails:
        peaks = [
            self.peaks if level == self.threshold else self.speeds[self._storms_above(level)] for level in thresholds
        ]
        series = np.repeat(np.arange(len(peaks)), [len(some) for some in peaks])
        facts = 0 if self.is_typical else len(self.speeds), self.fit_years, self.weights.mean() > SPARSE_SECONDS
        records, span, sparse = (np.full(len(peaks), fact) for fact in facts)
        return fit_tails(series, np.concatenate(peaks), thresholds, records, span, sparse, self.settings.exponential)

    @cached_property
    def _percentiles(self) -> Floats:
        return weighted_percentiles(
            self.speeds, self.weights, [self.settings.percentile, *(100 - p for p in LEVELS), *_TRIED_PERCENTILES]
        )

    @cached_property
    def months(self) -> Ints:
        """Of each record, since 1970."""
        return months_since_1970(self.seconds)
