"""Maximum-likelihood fits of the generalized Pareto distribution, to many samples at once.

F(x) = 1 − (1 + k·x / B)^(−1/k), for an excess x. With θ = k / B fixed, the best k is the mean of ln(1 + θx)
(Grimshaw, Technometrics 35, 1993), so the search is in one dimension. It runs on t = ln(1 + θ·max x), which
maps the allowed θ onto the whole line.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, for_each, spans

_SCAN = np.array([-16, -12, -9, -7, -5.5, -4.2, -3.2, -2.4, -1.7, -1.1, -0.6, -0.2, 0.3, 1, 2, 3.2, 5, 8, 13, 20])
_REFINEMENTS = 9
_BATCH_VALUES = 1 << 16


class Fit(NamedTuple):
    """An entry for each sample. All are NaN where the likelihood has no maximum with k > −1."""

    shape: Floats
    scale: Floats
    log_likelihood: Floats


def fit_pareto(excesses: Floats, counts: Ints, exponential: bool = False) -> Fit:
    """Fit samples that lie end to end in `excesses`. Each has at least one value, and all values are above 0."""
    fit = _exponential if exponential else _pareto
    ends = np.cumsum(counts)
    result = np.empty((3, len(counts)))

    def fit_batch(batch: slice) -> None:
        sizes = counts[batch]
        values = excesses[ends[batch.start] - sizes[0] : ends[batch.stop - 1]]
        shape, scale = fit(values, sizes)
        result[:, batch] = shape, scale, -sizes * (np.log(scale) + shape + 1)

    samples_at_once = max(_BATCH_VALUES * len(counts) // max(len(excesses), 1), 1)
    for_each(fit_batch, spans(len(counts), samples_at_once))
    return Fit(shape=result[0], scale=result[1], log_likelihood=result[2])


def excess_at(shape: Floats, scale: Floats, log_odds: Floats) -> Floats:
    """Return the excess that one in exp(`log_odds`) exceeds."""
    product = shape * log_odds
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return scale * log_odds * np.where(product == 0, 1, np.expm1(product) / product)


def _exponential(values: Floats, sizes: Ints) -> tuple[Floats, Floats]:
    return np.zeros(len(sizes)), np.add.reduceat(values, np.cumsum(sizes) - sizes) / sizes


def _pareto(values: Floats, sizes: Ints) -> tuple[Floats, Floats]:
    starts = np.cumsum(sizes) - sizes
    largest = np.maximum.reduceat(values, starts)
    scaled = values / np.repeat(largest, sizes)

    def profile(t: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the best shape and scale at t, and the slope of the mean log-likelihood in t."""
        theta = np.expm1(np.where(np.abs(t) < 1e-6, 1e-6, t))
        terms = scaled * (np.repeat(theta, sizes) if theta.ndim else theta)
        shape = np.add.reduceat(np.log1p(terms), starts) / sizes
        share = np.add.reduceat(terms / (1 + terms), starts) / sizes
        return shape, shape / theta, (1 - share / shape - share) * (1 + theta) / theta

    shapes, scales, slopes = np.array([profile(t) for t in _SCAN]).transpose(1, 0, 2)
    holds_peak = (slopes[:-1] > 0) & (slopes[1:] <= 0)
    likelihood = -np.log(scales) - shapes
    best = np.where(holds_peak, np.maximum(likelihood[:-1], likelihood[1:]), -np.inf).argmax(axis=0)
    samples = np.arange(len(sizes))
    found = holds_peak[best, samples]

    # Regula falsi on the slope, with the Illinois rule.
    kept, latest = _SCAN[best], _SCAN[best + 1]
    kept_slope, latest_slope = slopes[best, samples], slopes[best + 1, samples]
    for _ in range(_REFINEMENTS):
        gap = latest_slope - kept_slope
        t = latest - np.divide(latest_slope * (latest - kept), gap, out=np.zeros_like(gap), where=found & (gap != 0))
        shape, scale, slope = profile(t)
        crossed = slope * latest_slope < 0
        kept = np.where(crossed, latest, kept)
        kept_slope = np.where(crossed, latest_slope, kept_slope / 2)
        latest, latest_slope = t, slope
    found &= (shape > -1) & (np.abs(slope) < 1e-5)
    return np.where(found, shape, np.nan), np.where(found, scale * largest, np.nan)
