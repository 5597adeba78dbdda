"""Peaks over threshold: storm peaks, return values, how far to trust them, and their confidence intervals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from ...basics.arrays import Floats, Ints, Mask, run_starts
from ...basics.i18n import translatable
from ...basics.units import IMPOSSIBLE_SPEED
from .pareto import excess_at, fit_pareto
from .settings import FEWEST_FIT_RECORDS, FEWEST_PEAKS, SHORTEST_FIT_YEARS, STANDARD_PERIODS, ExtremeSettings

_ABSURD_RATIO = 1.5  # of the 100-year wind to the largest record
_RESAMPLES = 1000


class Quality(IntEnum):
    """The numbers are stored in quality.tif. From NOT_CONVERGED on, there is no return value."""

    GOOD = 0
    SPARSE = 1
    HEAVY_TAIL = 2
    NOT_CONVERGED = 3
    TOO_FEW_PEAKS = 4
    TOO_FEW_RECORDS = 5


REASONS = {
    Quality.GOOD: translatable("fitted"),
    Quality.SPARSE: translatable("sparse sampling misses storm peaks: unreliable"),
    Quality.HEAVY_TAIL: translatable("heavy tail: implausible"),
    Quality.NOT_CONVERGED: translatable("the fit did not converge"),
    Quality.TOO_FEW_PEAKS: translatable("fewer than 20 storm peaks"),
    Quality.TOO_FEW_RECORDS: translatable("under 100 records, or under a year"),
}


@dataclass(frozen=True)
class Tails:
    """The fitted tails of one or more series: each field has an entry for each."""

    threshold: Floats
    peak_count: Ints
    years: Floats
    shape: Floats
    scale: Floats
    quality: Ints

    def return_values(self, periods: Sequence[float]) -> Floats:
        """Return the winds as periods by series, with NaN for a period shorter than the mean time between storms."""
        with np.errstate(divide="ignore", invalid="ignore"):
            log_odds = np.log(np.multiply.outer(periods, self.peak_count / self.years))
        return self.threshold + excess_at(self.shape, self.scale, np.where(log_odds > 0, log_odds, np.nan))


def storm_peaks(series: Ints, seconds: Ints, speeds: Floats, gap_hours: float) -> tuple[Ints, Floats]:
    """Return each storm's series and its maximum, from exceedances that are sorted by series and time."""
    if not len(speeds):
        return series, speeds
    begins = np.ones(len(speeds), bool)
    begins[1:] = (np.diff(seconds) > gap_hours * 3600) | (np.diff(series) != 0)
    starts = np.flatnonzero(begins)
    return series[starts], np.maximum.reduceat(speeds, starts)


def peak_records(seconds: Ints, speeds: Floats, above: Ints, gap_hours: float) -> Ints:
    """Return the first record at each storm's maximum, from those of one series that are `above` a threshold."""
    if not len(above):
        return above
    begins = np.diff(seconds[above], prepend=-np.inf) > gap_hours * 3600
    storm = np.cumsum(begins) - 1
    maxima = np.maximum.reduceat(speeds[above], np.flatnonzero(begins))
    at_peak = np.flatnonzero(speeds[above] == maxima[storm])
    return above[at_peak[run_starts(storm[at_peak])]]


def fit_tails(
    series: Ints, peaks: Floats, threshold: Floats, records: Ints, years: Floats, sparse: Mask, exponential: bool
) -> Tails:
    """Fit every series. `series` and `peaks` come from `storm_peaks`; the rest have an entry for each series."""
    counts = np.bincount(series, minlength=len(threshold))
    quality = np.where(sparse, Quality.SPARSE, Quality.GOOD)
    quality[counts < FEWEST_PEAKS] = Quality.TOO_FEW_PEAKS
    quality[(records < FEWEST_FIT_RECORDS) | (years < SHORTEST_FIT_YEARS)] = Quality.TOO_FEW_RECORDS
    fitted = quality <= Quality.SPARSE
    shape, scale = np.full((2, len(threshold)), np.nan)
    excesses = peaks - threshold[series]
    fit = fit_pareto(excesses[fitted[series]], counts[fitted], exponential)
    shape[fitted] = fit.shape
    scale[fitted] = fit.scale
    quality[fitted & np.isnan(shape)] = Quality.NOT_CONVERGED

    tails = Tails(threshold=threshold, peak_count=counts, years=years, shape=shape, scale=scale, quality=quality)
    largest = np.zeros(len(threshold))
    np.maximum.at(largest, series, peaks)
    rare = tails.return_values(STANDARD_PERIODS)[-1]
    is_absurd = (shape > 0) & (rare > _ABSURD_RATIO * largest)
    quality[is_absurd | (rare >= IMPOSSIBLE_SPEED)] = Quality.HEAVY_TAIL
    return tails


def confidence_band(tail: Tails, periods: Sequence[float], settings: ExtremeSettings) -> Floats:
    """Return the lower and upper limits of one series' return values, by a parametric bootstrap-t.

    Plain bootstrap percentiles are too narrow at the top, because return values are skewed.
    """
    if np.isnan(tail.shape[0]):
        return np.full((2, len(periods)), np.nan)
    random = np.random.default_rng(abs(settings.seed))
    counts = np.maximum(random.poisson(tail.peak_count[0], _RESAMPLES), 2)
    simulated = excess_at(tail.shape[0], tail.scale[0], random.standard_exponential(counts.sum()))
    shapes, scales, _ = fit_pareto(simulated, counts, settings.exponential)

    def log_excess_and_error(shape: Floats, scale: Floats, count: Ints) -> tuple[Floats, Floats]:
        """Return the log of each period's excess, and its error by the delta method on the expected information."""
        log_odds = np.log(np.multiply.outer(periods, count / tail.years[0]))
        log_odds = np.maximum(log_odds, 1e-3)
        value = np.log(excess_at(shape, scale, log_odds))
        by_shape = (np.log(excess_at(shape + 1e-5, scale, log_odds)) - value) / 1e-5
        by_count = np.exp(shape * log_odds - value) * scale
        spread = 1 + np.maximum(shape, -0.4)  # the information is singular at −0.5
        of_fit = 1 if settings.exponential else spread * (2 - 2 * by_shape + spread * by_shape**2)
        return value, np.sqrt((of_fit + by_count**2) / count)

    centre, error = log_excess_and_error(tail.shape, tail.scale, tail.peak_count)
    converged = ~np.isnan(shapes)
    values, errors = log_excess_and_error(shapes[converged], scales[converged], counts[converged])
    outside = (100 - settings.confidence) / 2
    pivots = np.percentile((values - centre) / errors, [100 - outside, outside], axis=1)
    band = tail.threshold[0] + np.exp(centre.T - pivots * error.T)
    return np.where(np.isnan(tail.return_values(periods).T), np.nan, band)
