"""All the statistics of one station's series, in m/s at 10 m."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...basics.arrays import Floats, Ints, run_starts
from ...basics.i18n import tr
from ...basics.times import months_since_1970
from ...maps.method.levels import LEVELS, too_short_for
from .annual import annual_returns, fit_annual
from .extremes import REASONS, Quality, Tails, confidence_band, fit_tails, storm_peaks
from .resource import Rose, fit_weibull, power_density, spell_hours, wind_rose
from .series import SECONDS_PER_YEAR, time_weights, weighted_percentiles
from .settings import (
    FEWEST_MAXIMA,
    FEWEST_RECORDS,
    LEAST_YEAR_COVER,
    MONTHLY_PERCENTILES,
    STANDARD_PERIODS,
    ExtremeSettings,
)
from .suspects import Suspects, find_suspects

_SPARSE_SECONDS = 6 * 3600
BAND_PERIODS = tuple(np.geomspace(1, 1000, 37).tolist())  # for the return-level plot


_TRIED_PERCENTILES = np.array([80, 82.5, 85, 87.5, 90, 92.5, 95, 96, 97, 98, 99, 99.5])  # as the threshold


class AnnualMaxima:
    """The second opinions. Where the input holds nothing else, they are the only ones."""

    def __init__(self, years: Ints, speeds: Floats, settings: ExtremeSettings) -> None:
        self.years, self.speeds, self.settings = years, speeds, settings
        self.periods = sorted({*settings.periods, *STANDARD_PERIODS})
        self.is_enough = len(speeds) >= FEWEST_MAXIMA

    @cached_property
    def design_winds(self) -> dict[str, Floats]:
        """By method, for STANDARD_PERIODS, without the cost of their intervals."""
        return {
            name: fit_annual(self.speeds[np.newaxis], name == "gev").return_values(STANDARD_PERIODS)[:, 0]
            if self.is_enough
            else np.full(len(STANDARD_PERIODS), np.nan)
            for name in ("gumbel", "gev")
        }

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
            for name in self.design_winds
        }


class Station:
    """Takes at least two records, in order. Each statistic is computed when first asked for."""

    def __init__(
        self, seconds: Ints, speeds: Floats, settings: ExtremeSettings, directions: Floats | None = None
    ) -> None:
        self.seconds, self.speeds, self.settings, self.directions = seconds, speeds, settings, directions
        self.weights = time_weights(seconds)
        self.years_covered = float(self.weights.sum() / SECONDS_PER_YEAR)
        self.years_spanned = float((seconds[-1] - seconds[0]) / SECONDS_PER_YEAR)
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
    def design_winds(self) -> Floats:
        """For STANDARD_PERIODS, without the cost of their intervals."""
        return self.tail.return_values(STANDARD_PERIODS)[:, 0]

    @property
    def quality_text(self) -> str:
        if self.tail.quality[0] == Quality.GOOD and self.speeds.max() > self.design_winds[-1]:
            return tr("doubtful: below the largest record")
        return tr(REASONS[Quality(self.tail.quality[0])])

    @property
    def threshold(self) -> float:
        return self.settings.threshold or float(self._percentiles[0])

    @cached_property
    def monthly(self) -> Floats:
        """For each calendar month: the mean, then MONTHLY_PERCENTILES."""
        table = np.full((12, 1 + len(MONTHLY_PERCENTILES)), np.nan)
        calendar_months = self._months % 12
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
        first, last = self._months[[0, -1]] // 12
        edges = np.arange(first * 12, last * 12 + 13).astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
        covered = np.bincount(self._months - first * 12, self.weights, len(edges) - 1)
        return 1970 + int(first), np.minimum(covered / np.diff(edges), 1).reshape(-1, 12)

    @cached_property
    def peaks(self) -> Floats:
        return self._peaks_above(self.threshold)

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
        starts = run_starts(self._months // 12)
        whole = np.add.reduceat(self.weights, starts) >= LEAST_YEAR_COVER * SECONDS_PER_YEAR
        years, maxima = 1970 + self._months[starts] // 12, np.maximum.reduceat(self.speeds, starts)
        return AnnualMaxima(years[whole], maxima[whole], self.settings)

    @cached_property
    def weibull(self) -> tuple[float, float]:
        return fit_weibull(self.speeds, self.weights)

    @property
    def power_density(self) -> float:
        return power_density(self.speeds, self.weights) if len(self.speeds) >= FEWEST_RECORDS else np.nan

    @cached_property
    def rose(self) -> Rose | None:
        return None if self.directions is None else wind_rose(self.speeds, self.directions, self.weights)

    @cached_property
    def time_above(self) -> tuple[float, float, float]:
        """Above the settings' speed: the hours and the spells for each year covered, and the longest spell's hours."""
        if self.settings.speed is None:
            return np.nan, np.nan, np.nan
        spells = spell_hours(self.seconds, self.speeds, self.weights, self.settings.speed)
        return float(spells.sum() / self.years_covered), len(spells) / self.years_covered, float(spells.max(initial=0))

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
        return Station(self.seconds[kept], self.speeds[kept], self.settings, directions)

    def highest_peaks(self, count: int = 10) -> list[int]:
        """Where the peaks of the strongest storms are among the records."""
        above = np.flatnonzero(self.speeds > self.threshold)
        storms = np.cumsum(np.diff(self.seconds[above], prepend=0) > self.settings.storm_gap_hours * 3600)
        strongest = np.argsort(-self.speeds[above], kind="stable")
        return above[strongest[np.sort(np.unique(storms[strongest], return_index=True)[1])[:count]]].tolist()

    def by_threshold(self) -> tuple[Floats, Floats]:
        """Other thresholds, and the 100-year wind that each would give."""
        thresholds = np.unique([*self._percentiles[1 + len(LEVELS) :], self.threshold])
        return thresholds, self._tails_above(thresholds).return_values(STANDARD_PERIODS)[-1]

    def _peaks_above(self, threshold: float) -> Floats:
        above = np.flatnonzero(self.speeds > threshold)
        return storm_peaks(
            np.zeros_like(above), self.seconds[above], self.speeds[above], self.settings.storm_gap_hours
        )[1]

    def _tails_above(self, thresholds: Floats) -> Tails:
        peaks = [self.peaks if level == self.threshold else self._peaks_above(level) for level in thresholds]
        series = np.repeat(np.arange(len(peaks)), [len(some) for some in peaks])
        years = self.years_spanned if self.settings.years_spanned else self.years_covered
        facts = len(self.speeds), years, self.weights.mean() > _SPARSE_SECONDS
        records, span, sparse = (np.full(len(peaks), fact) for fact in facts)
        return fit_tails(series, np.concatenate(peaks), thresholds, records, span, sparse, self.settings.exponential)

    @cached_property
    def _percentiles(self) -> Floats:
        return weighted_percentiles(
            self.speeds, self.weights, [self.settings.percentile, *(100 - p for p in LEVELS), *_TRIED_PERCENTILES]
        )

    @cached_property
    def _months(self) -> Ints:
        return months_since_1970(self.seconds)
