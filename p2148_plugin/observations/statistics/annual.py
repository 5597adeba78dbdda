"""Gumbel and generalized extreme value (GEV) fits to annual maxima, by maximum likelihood, many samples at once.

If x is GEV, then ln(1 + θx) / θ is Gumbel for one θ. So the GEV fit is a search in θ alone, around Gumbel fits. As in
`pareto`, it runs on t = ln(1 + θ), with each sample scaled to run from 0 to 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats
from .pareto import excess_at
from .settings import ExtremeSettings

_SCAN = np.array([-9, -7, -5.5, -4.3, -3.3, -2.5, -1.8, -1.2, -0.7, -0.2, 0.3, 0.8, 1.4, 2.1, 3, 4, 5.5])
_REFINEMENTS = 6
_RESAMPLES = 1000


class AnnualFit(NamedTuple):
    """An entry for each sample; NaN where there is no fit. A positive shape is a heavy tail."""

    location: Floats
    scale: Floats
    shape: Floats

    def return_values(self, periods: Sequence[float]) -> Floats:
        """Periods by samples. One year has none."""
        with np.errstate(divide="ignore"):
            variate = -np.log(-np.log1p(-1 / np.array(periods, float)))[:, np.newaxis]
        return self.location + excess_at(self.shape, self.scale, np.where(np.isfinite(variate), variate, np.nan))


def fit_annual(maxima: Floats, gev: bool) -> AnnualFit:
    """`maxima` has a sample in each row."""
    low, span = maxima.min(axis=1), np.ptp(maxima, axis=1)
    with np.errstate(all="ignore"):
        scaled = (maxima - low[:, np.newaxis]) / span[:, np.newaxis]
        location, scale, shape = _gev(scaled) if gev else (*_gumbel(scaled)[:2], np.zeros(len(maxima)))
    return AnnualFit(low + location * span, scale * span, shape)


def annual_returns(maxima: Floats, gev: bool, periods: Sequence[float], settings: ExtremeSettings) -> Floats:
    """For each period: the value and its limits, by a parametric bootstrap-t."""
    fit = fit_annual(maxima[np.newaxis], gev)
    values = fit.return_values(periods)
    if np.isnan(fit.scale[0]):
        return np.full((len(periods), 3), np.nan)
    variates = np.random.default_rng(abs(settings.seed)).gumbel(size=(_RESAMPLES, len(maxima)))
    refits = fit_annual(fit.location + excess_at(fit.shape, fit.scale, variates), gev)
    refits = AnnualFit(*(column[~np.isnan(refits.scale)] for column in refits))
    outside = (100 - settings.confidence) / 2
    # In the log of the excess over the location, where the errors are nearly symmetric.
    (centre, error), (logs, errors) = (_log_excess(some, periods, gev) for some in (fit, refits))
    pivots = np.percentile((logs - centre) / errors, [100 - outside, outside], axis=1)
    limits = fit.location + np.exp(centre.T - pivots * error.T) - fit.scale
    return np.vstack([values.T, limits]).T


def _log_excess(fit: AnnualFit, periods: Sequence[float], gev: bool) -> tuple[Floats, Floats]:
    """With what its error is about proportional to: for GEV, that grows with its change with the shape."""
    logs, moved = (
        np.log(np.maximum((some.return_values(periods) - fit.location) / fit.scale + 1, 0.01) * fit.scale)
        for some in (fit, fit._replace(shape=fit.shape + 1e-4))
    )
    return logs, np.hypot(1, gev * (moved - logs) / 1e-4)


def _gumbel(values: Floats) -> tuple[Floats, Floats, Floats]:
    """Location, scale and the mean log-likelihood. Each row's least value is 0."""
    mean, scale = values.mean(axis=1), values.std(axis=1) * 0.78
    for _ in range(6):  # Newton's method
        weights = np.exp(-values / scale[:, np.newaxis])
        total = weights.sum(axis=1)
        centre = (weights * values).sum(axis=1) / total
        variance = (weights * values**2).sum(axis=1) / total - centre**2
        scale = np.maximum(scale - (scale - mean + centre) / (1 + variance / scale**2), scale / 4)
    location = -scale * np.log(np.exp(-values / scale[:, np.newaxis]).mean(axis=1))
    return location, scale, -np.log(scale) - (mean - location) / scale - 1


def _gev(values: Floats) -> tuple[Floats, Floats, Floats]:
    def profile(t: Floats) -> tuple[Floats, ...]:
        theta = np.expm1(np.where(np.abs(t) < 1e-7, 1e-7, t))
        logs = np.log1p(theta[:, np.newaxis] * values)
        location, scale, likelihood = _gumbel(logs / theta[:, np.newaxis])
        return (
            likelihood - logs.mean(axis=1),
            np.expm1(theta * location) / theta,
            scale * np.exp(theta * location),
            theta * scale,
        )

    scanned = np.array([profile(np.full(len(values), t))[0] for t in _SCAN])
    # The likelihood grows without bound at both ends, so only a peak between them counts.
    is_peak = (scanned[1:-1] >= scanned[:-2]) & (scanned[1:-1] >= scanned[2:])
    best = np.where(is_peak, scanned[1:-1], -np.inf).argmax(axis=0) + 1
    t, step = _SCAN[best], (_SCAN[best + 1] - _SCAN[best - 1]) / 4
    for _ in range(_REFINEMENTS):  # to the top of the parabola through three nearby values
        before, here, after = (profile(t + side * step)[0] for side in (-1, 0, 1))
        bend = before - 2 * here + after
        t = t + step * np.clip(np.where(bend < 0, (before - after) / (2 * bend), 2 * np.sign(after - before)), -2, 2)
        step = step / 3
    _, location, scale, shape = profile(t)
    found = np.where(is_peak.any(axis=0) & (np.abs(shape) < 1), 1, np.nan)
    return location * found, scale * found, shape * found
