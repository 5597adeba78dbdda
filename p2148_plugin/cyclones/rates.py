"""The second half of step 3: how often cyclones exceed each wind at a place, pooled over its neighbourhood."""

from __future__ import annotations

import math
from functools import cache

import numpy as np

from ..basics.arrays import Floats
from ..basics.sphere import KM_PER_DEGREE
from .nodes import LOG_PEAKS, LOG_STEP, Nodes, land_around
from .tracks import degrees_east

POOL_KM = 400
_LAND_SPREAD = 0.15  # of the share of land
_PEAK_SPREAD = 0.10  # of ln(peak)
# λ is tabulated at these ln v. Below the first it no longer rises, and above the last it is as good as 0.
LOG_WINDS = np.arange(150, 511) * LOG_STEP
_NEVER = 1e-300  # a rate whose logarithm exists


def pooled_rates(nodes: Nodes, lat: Floats, lon: Floats, years: int) -> Floats:
    """Return λ, as places by LOG_WINDS: how many cyclones a year exceed that wind."""
    weights = _weights(nodes, lat, lon).reshape(len(lat), -1)
    storms = nodes.storms.reshape(-1, len(LOG_PEAKS)).astype(np.float32)
    storms_a_year = (weights @ storms) / (years * weights.sum(axis=1, keepdims=True))
    return storms_a_year @ _chances_of_exceeding()


def highest_rate(nodes: Nodes, wind: float, years: int) -> float:
    """Return a bound on λ(wind) among these nodes. λ is a mean of their own rates, so it cannot pass the highest."""
    no_stronger = max(int(np.searchsorted(LOG_WINDS, math.log(wind), "right")) - 1, 0)
    chances = _chances_of_exceeding()[:, no_stronger].astype(np.float32)
    return float((nodes.storms.reshape(-1, len(LOG_PEAKS)) @ chances).max()) / years


def wind_of_period(rates: Floats, period: Floats | float) -> Floats:
    """Solve λ(v) = 1/T at each place. The result is NaN where cyclones do not come that often."""
    wanted = np.broadcast_to(1 / np.asarray(period), len(rates))
    # λ falls as the wind rises, so this many tabulated winds are exceeded often enough.
    exceeded = np.count_nonzero(rates >= wanted[:, np.newaxis], axis=1)
    places = np.flatnonzero((exceeded > 0) & (exceeded < len(LOG_WINDS)))
    below = exceeded[places] - 1
    rate_below = rates[places, below]
    rate_above = rates[places, below + 1]
    share = np.log(rate_below / wanted[places]) / np.log(rate_below / rate_above)
    winds = np.full(len(rates), np.nan)
    winds[places] = np.exp(LOG_WINDS[below] + share * LOG_STEP)
    return winds


def rate_of_wind(rates: Floats, winds: Floats) -> Floats:
    """Return λ(v) for any winds above 0, from one place's row of rates."""
    log_rates = np.log(np.maximum(rates, _NEVER))
    return np.exp(np.interp(np.log(winds), LOG_WINDS, log_rates))


def _weights(nodes: Nodes, lat: Floats, lon: Floats) -> Floats:
    """Return w, as places by rows by columns. A node counts if it is near, and has as much land around it."""
    site_cosine = np.cos(np.radians(lat))[:, np.newaxis]
    north = (nodes.lat - lat[:, np.newaxis]) * KM_PER_DEGREE
    east = degrees_east(nodes.lon, lon[:, np.newaxis]) * site_cosine * KM_PER_DEGREE
    north_squared = np.square(north / POOL_KM, dtype=np.float32)[:, :, np.newaxis]
    east_squared = np.square(east / POOL_KM, dtype=np.float32)[:, np.newaxis, :]
    nearness = np.maximum(1 - north_squared - east_squared, 0)

    site_land = land_around(lat, lon).astype(np.float32)[:, np.newaxis, np.newaxis]
    land_difference = (nodes.land().astype(np.float32) - site_land) / _LAND_SPREAD
    likeness = np.exp(-0.5 * land_difference**2)
    return nearness * likeness


@cache
def _chances_of_exceeding() -> Floats:
    """Return Φ((ln peak − ln v) / 0.10), as LOG_PEAKS by LOG_WINDS."""
    steps_above = np.rint((LOG_PEAKS[:, np.newaxis] - LOG_WINDS) / LOG_STEP).astype(np.intp)
    # NumPy has no Φ, so work it out once for each different count of steps.
    fewest = steps_above.min()
    deviates = np.arange(fewest, steps_above.max() + 1) * LOG_STEP / _PEAK_SPREAD
    chances = np.array([math.erfc(-deviate / math.sqrt(2)) / 2 for deviate in deviates.tolist()])
    return chances[steps_above - fewest]
