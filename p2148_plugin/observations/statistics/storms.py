"""Return values by the method of independent storms: the squares of the strongest peaks have an exponential tail.

After Cook (1982) and Harris (1999, 2009). The steps and the letters are those of docs/station-method.md.
Many series are fitted at once: each is a row of peaks, padded with NaN.
"""

from __future__ import annotations

from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, Mask, ranks_within
from .settings import FEWEST_PEAKS

_KEPT_A_YEAR = 5
_KEPT_A_YEAR_OF_A_PART = 3  # of one month or one sector
_FEWEST_KEPT = 10
_FEWEST_OF_ANOTHER_KIND = 3
_MIXED_CHANCE = 0.001
_MODEL_ERROR = 0.03  # as a share of the value


class StormFits(NamedTuple):
    """The fits of several series, with an entry for each. `years` and `scale` are NaN where there is no fit."""

    years: Floats  # Y
    kept: Ints  # n
    base: Floats  # z(n + 1), the square of the strongest peak that is not kept
    scale: Floats  # s, the mean excess of the kept squares over it
    is_mixed: Mask

    def return_values(self, periods: Sequence[float], confidence: float = 95) -> Floats:
        """Return each series' table: a row for each period, with the wind and its two limits."""
        winds = np.sqrt(self._squared_winds(self._reduced_periods(periods)))
        return with_limits(winds, self.log_errors(periods), confidence)

    def log_errors(self, periods: Sequence[float]) -> Floats:
        """Return step 5's e, the standard error of the wind's logarithm, as series by periods."""
        scale = self.scale[:, np.newaxis]
        kept = self.kept[:, np.newaxis]
        reduced = self._reduced_periods(periods)
        sampling_variance = scale**2 * (reduced**2 + 1) / (4 * kept * self._squared_winds(reduced) ** 2)
        return np.sqrt(sampling_variance + _MODEL_ERROR**2)

    def _reduced_periods(self, periods: Sequence[float]) -> Floats:
        """Return step 4's L = ln(T / Y) + ψ(n + 1). It is NaN where the period is too short to have a wind."""
        harmonic_numbers = np.cumsum(1 / np.arange(1, self.kept.max(initial=1) + 1))
        digamma = harmonic_numbers[self.kept - 1] - np.euler_gamma
        reduced = np.log(np.asarray(periods) / self.years[:, np.newaxis]) + digamma[:, np.newaxis]
        return np.where(reduced > 0, reduced, np.nan)

    def _squared_winds(self, reduced: Floats) -> Floats:
        """Return step 4's V² = z(n + 1) + s·L."""
        return self.base[:, np.newaxis] + self.scale[:, np.newaxis] * reduced


def with_limits(winds: Floats, log_errors: Floats, confidence: float) -> Floats:
    """Return the winds with a last axis of three: V, V·exp(−q·e) and V·exp(q·e). `confidence` is in percent."""
    spread = NormalDist().inv_cdf(0.5 + confidence / 200) * log_errors
    return np.stack([winds, winds * np.exp(-spread), winds * np.exp(spread)], axis=-1)


def fit_storms(peaks: Floats, steps: Floats | None, years: Floats, is_part: bool = False) -> StormFits:
    """Fit each row of storm peaks, which are in order of time. A part is one month or one sector.

    `steps` are those to which each peak was rounded. Without them, that is the median gap between a row's peaks.
    """
    rows = np.arange(len(peaks))
    counts = np.isfinite(peaks).sum(axis=1)

    # Step 1: spread the ties, square the peaks and sort them.
    ranked, rounding = _ranked(peaks, steps)
    untied = ranked + rounding * _tie_shares(ranked)
    squares = _descending(untied**2)

    # Step 2: keep the n strongest.
    kept_a_year = _KEPT_A_YEAR_OF_A_PART if is_part else _KEPT_A_YEAR
    wanted = np.rint(kept_a_year * years).astype(np.intp)
    kept = np.maximum(np.minimum(wanted, counts - 1), _FEWEST_KEPT)
    fewest_peaks = _FEWEST_KEPT + 1 if is_part else FEWEST_PEAKS
    are_not_all_equal = ranked[:, 0] > ranked[rows, kept]
    has_fit = (counts >= fewest_peaks) & are_not_all_equal & (years > 0)
    excesses = _excess_sums(squares[:, : kept.max() + 1])
    excesses[~has_fit] = np.nan

    # Step 3: where a few storms are of another kind, keep only those.
    is_mixed = np.zeros(len(peaks), bool)
    if not is_part:
        kept, is_mixed = _of_another_kind(excesses, kept)

    # Step 4: s = E(n) / n.
    scale = excesses[rows, kept - 1] / kept
    return StormFits(
        years=np.where(has_fit, years, np.nan), kept=kept, base=squares[rows, kept], scale=scale, is_mixed=is_mixed
    )


def in_rows(series: Ints, values: Floats, count: int) -> Floats:
    """Turn values that are sorted by their series into a row for each series, padded with NaN."""
    sizes = np.bincount(series, minlength=count)
    rows = np.full((count, sizes.max(initial=0)), np.nan)
    rows[series, ranks_within(sizes)] = values
    return rows


def _descending(rows: Floats) -> Floats:
    """Sort each row from its largest value down, with NaN last."""
    return -np.sort(-rows, axis=1)


def _ranked(peaks: Floats, steps: Floats | None) -> tuple[Floats, Floats]:
    """Return the peaks from the strongest down, and the step d of each. Rows are padded to hold z(n + 1)."""
    missing_columns = max(_FEWEST_KEPT + 1 - peaks.shape[1], 0)
    padding = ((0, 0), (0, missing_columns))
    peaks = np.pad(peaks.astype(np.float64), padding, constant_values=np.nan)
    if steps is None:
        ranked = _descending(peaks)
        return ranked, _median_gaps(ranked)[:, np.newaxis]
    order = np.argsort(-peaks, axis=1, kind="stable")
    return np.take_along_axis(peaks, order, 1), np.take_along_axis(np.pad(steps, padding), order, 1)


def _median_gaps(ranked: Floats) -> Floats:
    """Return the median gap between each row's distinct values, or 0 if it has only one."""
    gaps = -np.diff(ranked, axis=1)
    gaps = np.sort(np.where(gaps > 0, gaps, np.inf), axis=1)
    counts = np.isfinite(gaps).sum(axis=1)
    rows = np.arange(len(gaps))
    lower_middle = gaps[rows, np.maximum(counts - 1, 0) // 2]
    upper_middle = gaps[rows, counts // 2]
    return np.where(counts > 0, (lower_middle + upper_middle) / 2, 0)


def _tie_shares(ranked: Floats) -> Floats:
    """Return (j − ½) / c − ½ for the jth of c equal peaks."""
    begins_tie = np.ones(ranked.shape, bool)
    begins_tie[:, 1:] = ranked[:, 1:] != ranked[:, :-1]
    sizes = np.diff(np.flatnonzero(begins_tie), append=ranked.size)
    j = ranks_within(sizes) + 1
    c = np.repeat(sizes, sizes)
    return ((j - 0.5) / c - 0.5).reshape(ranked.shape)


def _excess_sums(squares: Floats) -> Floats:
    """Return E(m) in column m − 1: the sum of the m strongest squares' excesses over the next."""
    m = np.arange(1, squares.shape[1])
    drops = -np.diff(squares, axis=1)  # going down from z(m) to z(m + 1) adds this to each of m excesses
    return np.cumsum(drops * m, axis=1)


def _of_another_kind(excesses: Floats, kept: Ints) -> tuple[Ints, Mask]:
    """Return step 3's new n, and whether the climate is mixed."""
    m = np.arange(_FEWEST_OF_ANOTHER_KIND, kept.max() // 4 + 1)
    if not len(m):
        return kept, np.zeros(len(kept), bool)
    n = kept[:, np.newaxis]
    x = excesses[:, m - 1] / np.take_along_axis(excesses, n - 1, 1)
    chances = _binomial_below(m, n - 1, x)
    is_tried = (m <= n // 4) & np.isfinite(chances)
    chances = np.where(is_tried, chances, 1)
    is_mixed = chances.min(axis=1) < _MIXED_CHANCE
    return np.where(is_mixed, m[chances.argmin(axis=1)], kept), is_mixed


def _binomial_below(m: Ints, trials: Ints, x: Floats) -> Floats:
    """Return P(Binomial(trials, x) ≤ m − 1). `x` has a column for each m, and those rise by one."""
    x = np.clip(x, 1e-12, 1 - 1e-12)
    log_odds = np.log(x / (1 - x))
    log_term = trials * np.log1p(-x)  # the chance of no success
    total = np.zeros(x.shape)
    for successes in range(m[-1]):
        unfinished = np.s_[:, max(successes + 1 - m[0], 0) :]  # the columns whose m is above this count
        total[unfinished] += np.exp(log_term[unfinished])
        log_term[unfinished] += log_odds[unfinished] + np.log(np.maximum(trials - successes, 1) / (successes + 1))
    return total
