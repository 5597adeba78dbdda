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
_NEWTON_STEPS = 6
_SHAPE_STEP = 1e-4  # for a derivative
_RESAMPLES = 1000


class AnnualFit(NamedTuple):
    """An entry for each sample; NaN where there is no fit. A positive shape is a heavy tail."""

    location: Floats
    scale: Floats
    shape: Floats

    def return_values(self, periods: Sequence[float]) -> Floats:
        """Return the quantiles 1 − 1/T, as periods by samples. A period of one year has none."""
        with np.errstate(divide="ignore"):
            variate = -np.log(-np.log1p(-1 / np.array(periods, float)))
        variate[~np.isfinite(variate)] = np.nan
        return self.location + excess_at(self.shape, self.scale, variate[:, np.newaxis])


def fit_annual(maxima: Floats, gev: bool) -> AnnualFit:
    """Fit each row of `maxima`: GEV if `gev` is set, and otherwise Gumbel."""
    low = maxima.min(axis=1)
    span = np.ptp(maxima, axis=1)
    with np.errstate(all="ignore"):
        scaled = (maxima - low[:, np.newaxis]) / span[:, np.newaxis]
        fit = _gev(scaled) if gev else _gumbel(scaled)[0]
    return AnnualFit(location=low + fit.location * span, scale=fit.scale * span, shape=fit.shape)


def annual_returns(maxima: Floats, gev: bool, periods: Sequence[float], settings: ExtremeSettings) -> Floats:
    """Return each period's value and its two limits, by a parametric bootstrap-t."""
    fit = fit_annual(maxima[np.newaxis], gev)
    if np.isnan(fit.scale[0]):
        return np.full((len(periods), 3), np.nan)
    variates = np.random.default_rng(abs(settings.seed)).gumbel(size=(_RESAMPLES, len(maxima)))
    refits = fit_annual(fit.location + excess_at(fit.shape, fit.scale, variates), gev)
    converged = ~np.isnan(refits.scale)
    refits = AnnualFit._make(column[converged] for column in refits)

    # In the log of the excess over the location, where the errors are nearly symmetric.
    centre, error = _log_excess(fit, periods, gev)
    logs, errors = _log_excess(refits, periods, gev)
    outside = (100 - settings.confidence) / 2
    pivots = np.percentile((logs - centre) / errors, [100 - outside, outside], axis=1)
    lower, upper = fit.location + np.exp(centre.T - pivots * error.T) - fit.scale
    return np.column_stack([fit.return_values(periods)[:, 0], lower, upper])


def _log_excess(fit: AnnualFit, periods: Sequence[float], gev: bool) -> tuple[Floats, Floats]:
    """Return ln(value − location + scale), and a number that its error is about proportional to.

    For GEV, that number grows with the logarithm's change with the shape.
    """

    def log_excess(shape: Floats) -> Floats:
        reduced = (fit._replace(shape=shape).return_values(periods) - fit.location) / fit.scale
        return np.log(np.maximum(reduced + 1, 0.01) * fit.scale)

    logs = log_excess(fit.shape)
    if not gev:
        return logs, np.ones(logs.shape)
    by_shape = (log_excess(fit.shape + _SHAPE_STEP) - logs) / _SHAPE_STEP
    return logs, np.hypot(1, by_shape)


def _gumbel(values: Floats) -> tuple[AnnualFit, Floats]:
    """Return Gumbel's fit, and its mean log-likelihood. Each row's least value is 0."""
    mean = values.mean(axis=1)
    scale = values.std(axis=1) * 0.78  # by the method of moments, to start from
    for _ in range(_NEWTON_STEPS):
        weights = np.exp(-values / scale[:, np.newaxis])
        total = weights.sum(axis=1)
        centre = (weights * values).sum(axis=1) / total
        variance = (weights * values**2).sum(axis=1) / total - centre**2
        step = (scale - mean + centre) / (1 + variance / scale**2)
        scale = np.maximum(scale - step, scale / 4)
    location = -scale * np.log(np.exp(-values / scale[:, np.newaxis]).mean(axis=1))
    likelihood = -np.log(scale) - (mean - location) / scale - 1
    return AnnualFit(location=location, scale=scale, shape=np.zeros(len(values))), likelihood


def _gev_at(values: Floats, t: Floats) -> tuple[AnnualFit, Floats]:
    """Return the best GEV fit with each row's t fixed, and its mean log-likelihood."""
    theta = np.expm1(np.where(np.abs(t) < 1e-7, 1e-7, t))
    logs = np.log1p(theta[:, np.newaxis] * values)
    gumbel, likelihood = _gumbel(logs / theta[:, np.newaxis])
    fit = AnnualFit(
        location=np.expm1(theta * gumbel.location) / theta,
        scale=gumbel.scale * np.exp(theta * gumbel.location),
        shape=theta * gumbel.scale,
    )
    return fit, likelihood - logs.mean(axis=1)


def _gev(values: Floats) -> AnnualFit:
    def likelihood(t: Floats) -> Floats:
        return _gev_at(values, t)[1]

    scanned = np.array([likelihood(np.full(len(values), t)) for t in _SCAN])
    # The likelihood grows without bound at both ends, so only a peak between them counts.
    is_peak = (scanned[1:-1] >= scanned[:-2]) & (scanned[1:-1] >= scanned[2:])
    best = np.where(is_peak, scanned[1:-1], -np.inf).argmax(axis=0) + 1
    t = _SCAN[best]
    step = (_SCAN[best + 1] - _SCAN[best - 1]) / 4
    for _ in range(_REFINEMENTS):  # to the top of the parabola through three nearby values
        before = likelihood(t - step)
        after = likelihood(t + step)
        bend = before - 2 * likelihood(t) + after
        steps = np.where(bend < 0, (before - after) / (2 * bend), 2 * np.sign(after - before))
        t = t + step * np.clip(steps, -2, 2)
        step = step / 3
    fit, _ = _gev_at(values, t)
    found = is_peak.any(axis=0) & (np.abs(fit.shape) < 1)
    return AnnualFit._make(np.where(found, column, np.nan) for column in fit)
