"""What a station's wind is worth and what it costs: Weibull's fit, power, directions, and spells above a speed."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints
from .settings import FEWEST_RECORDS

AIR_DENSITY = 1.225  # kg/m³, the standard atmosphere's at sea level
SECTORS = 12
CALM = 0.5  # m/s
LONGEST_GAP = 3 * 3600  # seconds between records that still follow one another


class Rose(NamedTuple):
    """In percent of the records that are calm or have a direction. The first sector is centred on north."""

    sectors: Floats
    calm: float


def fit_weibull(speeds: Floats, weights: Floats) -> tuple[float, float]:
    """Shape and scale, by weighted maximum likelihood on the speeds above zero."""
    logs, weights = np.log(speeds[speeds > 0]), weights[speeds > 0]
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
    """In W/m²."""
    return float(AIR_DENSITY / 2 * np.average(speeds**3, weights=weights))


def wind_rose(speeds: Floats, directions: Floats, weights: Floats) -> Rose:
    calm = speeds < CALM
    blowing = ~calm & ~np.isnan(directions)
    sectors = np.floor(directions[blowing] * SECTORS / 360 + 0.5).astype(np.intp) % SECTORS
    total = weights[calm | blowing].sum() / 100
    return Rose(np.bincount(sectors, weights[blowing], SECTORS) / total, float(weights[calm].sum() / total))


def spell_hours(seconds: Ints, speeds: Floats, weights: Floats, limit: float) -> Floats:
    """The length of each run of records strictly above the limit."""
    above = np.flatnonzero(speeds > limit + 1e-9)  # a change of unit must not lift a record that equals it
    begins = (np.diff(above, prepend=-2) > 1) | (np.diff(seconds[above], prepend=0) > LONGEST_GAP)
    return np.add.reduceat(weights[above], np.flatnonzero(begins)) / 3600 if len(above) else np.empty(0)
