"""All the statistics of one station's series, in m/s at 10 m."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...basics.arrays import Floats, Ints
from ...basics.i18n import tr
from ...basics.times import months_since_1970
from ...maps.method.levels import LEVELS, too_short_for
from .extremes import REASONS, Quality, Tails, confidence_band, fit_tails, storm_peaks
from .series import SECONDS_PER_YEAR, time_weights, weighted_percentiles
from .settings import FEWEST_RECORDS, MONTHLY_PERCENTILES, STANDARD_PERIODS, ExtremeSettings

_SPARSE_SECONDS = 6 * 3600
BAND_PERIODS = tuple(np.geomspace(1, 1000, 37).tolist())  # for the return-level plot


class Station:
    """Takes at least two records, in order. Each statistic is computed when first asked for."""

    def __init__(self, seconds: Ints, speeds: Floats, settings: ExtremeSettings) -> None:
        self.seconds, self.speeds, self.settings = seconds, speeds, settings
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
        return self._percentiles[1:] if len(self.speeds) >= FEWEST_RECORDS else np.full(len(LEVELS), np.nan)

    def exceeded_for(self, probabilities: Sequence[float]) -> Floats:
        winds = weighted_percentiles(self.speeds, self.weights, [100 - p for p in probabilities])
        return winds if len(self.speeds) >= FEWEST_RECORDS else winds * np.nan

    @property
    def design_winds(self) -> Floats:
        """For STANDARD_PERIODS, without the cost of their intervals."""
        return self.tail.return_values(STANDARD_PERIODS)[:, 0]

    @property
    def quality_text(self) -> str:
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
        above = np.flatnonzero(self.speeds > self.threshold)
        return storm_peaks(
            np.zeros_like(above), self.seconds[above], self.speeds[above], self.settings.storm_gap_hours
        )[1]

    @cached_property
    def tail(self) -> Tails:
        years = self.years_spanned if self.settings.years_spanned else self.years_covered
        sparse = self.weights.mean() > _SPARSE_SECONDS
        facts = (np.array([fact]) for fact in (self.threshold, len(self.speeds), years, sparse))
        threshold, records, span, is_sparse = facts
        series = np.zeros(len(self.peaks), np.intp)
        return fit_tails(series, self.peaks, threshold, records, span, is_sparse, self.settings.exponential)

    @cached_property
    def returns(self) -> dict[float, Floats]:
        """The value and its lower and upper limit, for `periods` and BAND_PERIODS."""
        periods = [*BAND_PERIODS, *self.periods]
        rows = np.vstack([self.tail.return_values(periods).T, confidence_band(self.tail, periods, self.settings)])
        return dict(zip(periods, rows.T))

    @cached_property
    def _percentiles(self) -> Floats:
        return weighted_percentiles(self.speeds, self.weights, [self.settings.percentile, *(100 - p for p in LEVELS)])

    @cached_property
    def _months(self) -> Ints:
        return months_since_1970(self.seconds)
