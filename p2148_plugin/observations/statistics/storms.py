"""Return values by the method of independent storms: the squares of the strongest peaks have an exponential tail.

After Cook (1982) and Harris (1999, 2009), in the form that docs/method.md gives. Many series are fitted at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, Mask, ranks_within
from .settings import FEWEST_PEAKS

_FEWEST_KEPT = 10
_MIXED_CHANCE = 0.001
_MODEL_ERROR = 0.03  # of the value


class StormFits(NamedTuple):
    """An entry for each series. `scale` is NaN where there is no fit."""

    years: Floats
    kept: Ints
    base: Floats  # the square of the strongest peak that is not kept
    scale: Floats  # the mean excess of the kept squares over it
    is_mixed: Mask

    def return_values(self, periods: Sequence[float], confidence: float = 95) -> Floats:
        """Series by periods by the value and its two limits."""
        harmonic = np.cumsum(1 / np.arange(1, self.kept.max(initial=1) + 1))[self.kept - 1]
        years, kept, base, scale, digamma = (each[:, np.newaxis] for each in (*self[:4], harmonic - np.euler_gamma))
        reduced = np.log(np.asarray(periods) / years) + digamma
        squares = base + scale * np.where(reduced > 0, reduced, np.nan)
        error = np.sqrt(scale**2 * (reduced**2 + 1) / (4 * kept * squares**2) + _MODEL_ERROR**2)
        spread = NormalDist().inv_cdf(0.5 + confidence / 200) * error
        return np.sqrt(squares)[..., np.newaxis] * np.exp(spread[..., np.newaxis] * [0, -1, 1])


def fit_storms(peaks: Floats, steps: Floats | None, years: Floats, is_part: bool = False) -> StormFits:
    """Each row has a series' peaks in time order, and then NaN. `steps` are those to which each was rounded.

    Without them, that is the median gap between a row's distinct peaks. A part is one month or one sector.
    """
    padding = ((0, 0), (0, max(_FEWEST_KEPT + 1 - peaks.shape[1], 0)))
    peaks = np.pad(peaks.astype(np.float64), padding, constant_values=np.nan)
    counts, rows = np.isfinite(peaks).sum(axis=1), np.arange(len(peaks))
    kept = np.maximum(np.minimum(np.rint((3 if is_part else 5) * years).astype(np.intp), counts - 1), _FEWEST_KEPT)
    if steps is None:
        ranked: Floats = -np.sort(-peaks, axis=1)
        rounding = _median_gaps(ranked)[:, np.newaxis]
    else:
        order = np.argsort(-peaks, axis=1, kind="stable")
        ranked, rounding = (np.take_along_axis(each, order, 1) for each in (peaks, np.pad(steps, padding)))
    has_fit = (
        (counts >= (_FEWEST_KEPT + 1 if is_part else FEWEST_PEAKS)) & (ranked[:, 0] > ranked[rows, kept]) & (years > 0)
    )
    untied = ranked + rounding * _tie_shares(ranked)
    squares = -np.sort(-(untied**2), axis=1)[:, : kept.max() + 1]
    # In column m − 1: the sum of the m strongest squares' excesses over the next.
    excesses = np.cumsum(-np.diff(squares, axis=1) * np.arange(1, squares.shape[1]), axis=1)
    is_mixed = np.zeros(len(peaks), bool)
    if not is_part and kept.max() >= 12:
        chances = _chances(excesses / np.where(has_fit, excesses[rows, kept - 1], np.nan)[:, np.newaxis], kept)
        is_mixed = chances.min(axis=1) < _MIXED_CHANCE
        kept = np.where(is_mixed, chances.argmin(axis=1) + 3, kept)
    scale = np.where(has_fit, excesses[rows, kept - 1] / kept, np.nan)
    return StormFits(np.where(has_fit, years, np.nan), kept, squares[rows, kept], scale, is_mixed)


def in_rows(series: Ints, values: Floats, count: int) -> Floats:
    """From values sorted by their series, a row for each series, padded with NaN."""
    sizes = np.bincount(series, minlength=count)
    rows = np.full((count, sizes.max(initial=0)), np.nan)
    rows[series, ranks_within(sizes)] = values
    return rows


def _median_gaps(ranked: Floats) -> Floats:
    gaps = -np.diff(ranked, axis=1)
    gaps = np.sort(np.where(gaps > 0, gaps, np.inf), axis=1)
    counts, rows = np.isfinite(gaps).sum(axis=1), np.arange(len(gaps))
    return np.where(counts > 0, (gaps[rows, np.maximum(counts - 1, 0) // 2] + gaps[rows, counts // 2]) / 2, 0)


def _tie_shares(ranked: Floats) -> Floats:
    """(j − ½) / c − ½, for the jth of c equal peaks."""
    begins = np.ones(ranked.shape, bool)
    begins[:, 1:] = ranked[:, 1:] != ranked[:, :-1]
    sizes = np.diff(np.flatnonzero(begins), append=ranked.size)
    return ((ranks_within(sizes) + 0.5) / np.repeat(sizes, sizes) - 0.5).reshape(ranked.shape)


def _chances(shares: Floats, kept: Ints) -> Floats:
    """For each m from 3 on: the chance that the m strongest take such a share of the excess. 1 where m is not tried."""
    m, trials = np.arange(3, kept.max() // 4 + 1), (kept - 1)[:, np.newaxis]
    x = np.clip(shares[:, m - 1], 1e-12, 1 - 1e-12)
    log_term, log_odds, total = trials * np.log1p(-x), np.log(x / (1 - x)), np.zeros(x.shape)
    for k in range(m[-1]):  # the binomial's terms, of which each m takes the first m
        first = max(k - 2, 0)
        total[:, first:] += np.exp(log_term[:, first:])
        log_term[:, first:] += log_odds[:, first:] + np.log(np.maximum(trials - k, 1) / (k + 1))
    return np.where((m <= kept[:, np.newaxis] // 4) & np.isfinite(total), total, 1)
