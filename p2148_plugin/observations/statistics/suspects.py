"""What a sensor may have got wrong: spikes, one value for days on end, a step, and gaps that follow storms."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, Mask
from .series import LONGEST_GAP

_SPIKE = 15.0  # m/s above both neighbours
_STUCK_SECONDS = 72 * 3600
_LEAST_T, _LEAST_STEP = 5, 0.1  # Student's t, and the difference of the logs
_LONG_GAP, _FEWEST_STORM_GAPS = 86400, 5


class Suspects(NamedTuple):
    spikes: Ints
    stuck: list[slice]

    def sound(self, count: int) -> Mask:
        kept = np.ones(count, bool)
        kept[self.spikes] = False
        for run in self.stuck:
            kept[run] = False
        return kept


def find_suspects(seconds: Ints, speeds: Floats, weights: Floats) -> Suspects:
    follows, rise = np.diff(seconds) <= LONGEST_GAP, np.diff(speeds)
    spikes = np.flatnonzero((follows & (rise > _SPIKE))[:-1] & (follows & (rise < -_SPIKE))[1:]) + 1
    starts = np.flatnonzero(np.append(True, ~follows | (rise != 0)))
    stops = np.append(starts[1:], len(speeds))
    stuck = (np.add.reduceat(weights, starts) >= _STUCK_SECONDS) & (stops - starts > 1)
    return Suspects(spikes, list(map(slice, starts[stuck].tolist(), stops[stuck].tolist())))


def find_step(months: Ints, means: Floats) -> tuple[int, float] | None:
    """From some months' means: the first month after the step, and the wind then as a multiple of that before."""
    if len(months) < 24:
        return None
    logs, calendar = np.log(means), months % 12
    anomalies = logs - (np.bincount(calendar, logs, 12) / np.maximum(np.bincount(calendar, minlength=12), 1))[calendar]
    count, before = len(logs), np.arange(12, len(logs) - 11)
    sums = np.cumsum(anomalies)[before - 1]
    earlier, later = sums / before, (anomalies.sum() - sums) / (count - before)
    variance = ((anomalies**2).sum() - before * earlier**2 - (count - before) * later**2) / (count - 2)
    t = np.abs(later - earlier) / np.sqrt(np.maximum(variance, 1e-12) * (1 / before + 1 / (count - before)))
    best = t.argmax()
    change = later[best] - earlier[best]
    return (int(months[before[best]]), math.exp(change)) if t[best] >= _LEAST_T and abs(change) >= _LEAST_STEP else None


def gaps_after_storms(seconds: Ints, speeds: Floats, strong: float) -> int:
    """How many long gaps begin above `strong`, if that is too many for chance; otherwise 0."""
    before_gaps = speeds[:-1][np.diff(seconds) >= _LONG_GAP]
    count = int((before_gaps > strong).sum())
    return count if count >= _FEWEST_STORM_GAPS and count > len(before_gaps) / 5 else 0
