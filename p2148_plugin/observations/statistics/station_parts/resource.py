"""What a station's wind is worth: Weibull's fit, and the power in it."""

from __future__ import annotations

import math

import numpy as np

from ....basics.arrays import Floats
from ..settings import FEWEST_RECORDS

AIR_DENSITY = 1.225  # kg/m³, the standard atmosphere's at sea level


def fit_weibull(speeds: Floats, weights: Floats) -> tuple[float, float]:
    """Return the shape and the scale, by weighted maximum likelihood on the speeds above zero."""
    blows = speeds > 0
    logs = np.log(speeds[blows])
    weights = weights[blows]
    if len(logs) < FEWEST_RECORDS or not np.ptp(logs):
        return math.nan, math.nan
    top = logs.max()
    logs -= top
    mean = np.average(logs, weights=weights)
    shape = 1.28 / math.sqrt(np.average((logs - mean) ** 2, weights=weights))
    for _ in range(60):  # Newton's method
        powers = weights * np.exp(shape * logs)
        centre = np.average(logs, weights=powers)
        step = (centre - mean - 1 / shape) / (np.average((logs - centre) ** 2, weights=powers) + 1 / shape**2)
        if abs(step) < 1e-8 * shape:
            break
        shape = max(shape - step, shape / 4)
    return float(shape), float(math.exp(top) * (powers.sum() / weights.sum()) ** (1 / shape))


def power_density(speeds: Floats, weights: Floats) -> float:
    """Return the mean power of the wind through a square metre, in W."""
    return float(AIR_DENSITY / 2 * np.average(speeds**3, weights=weights))
