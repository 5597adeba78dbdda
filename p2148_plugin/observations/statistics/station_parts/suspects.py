"""What a sensor may have got wrong: spikes, one value for days on end, a cap, a step, and gaps that follow storms."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....basics.arrays import Floats, Ints, Mask, run_starts
from ..series import LONGEST_GAP
from .climate import Climate
from .paper import PaperFit
from .record import Record

_SPIKE = 15.0  # m/s above both neighbours
_STUCK_SECONDS = 72 * 3600
_CAPPED_STORMS = 6
_LEAST_MONTH_COVER = 0.25  # for a month's mean to count towards a step
_MONTHS_EACH_SIDE = 12  # of a step
_LEAST_T = 5  # Student's t
_LEAST_STEP = 0.1  # the difference of the logs
_LONG_GAP = 86400  # seconds
_FEWEST_STORM_GAPS = 5


class Suspects(NamedTuple):
    spikes: Ints
    stuck: list[slice]

    def sound(self, count: int) -> Mask:
        """Return which of the `count` records are not suspect."""
        kept = np.ones(count, bool)
        kept[self.spikes] = False
        for run in self.stuck:
            kept[run] = False
        return kept


class Step(NamedTuple):
    month: int  # the first after the step, counted from January 1970
    ratio: float  # the wind after it, as a multiple of that before


class SensorFaults:
    def __init__(self, record: Record, climate: Climate, paper: PaperFit) -> None:
        self._record = record
        self._climate = climate
        self._paper = paper

    @cached_property
    def suspects(self) -> Suspects:
        record = self._record
        follows = np.diff(record.seconds) <= LONGEST_GAP
        rise = np.diff(record.speeds)
        jumps_up = follows & (rise > _SPIKE)
        jumps_down = follows & (rise < -_SPIKE)
        spikes = np.flatnonzero(jumps_up[:-1] & jumps_down[1:]) + 1

        # The runs of one value.
        starts = np.flatnonzero(np.append(True, ~follows | (rise != 0)))
        stops = np.append(starts[1:], len(record.speeds))
        is_stuck = (np.add.reduceat(record.weights, starts) >= _STUCK_SECONDS) & (stops - starts > 1)
        stuck = [slice(start, stop) for start, stop in zip(starts[is_stuck].tolist(), stops[is_stuck].tolist())]
        return Suspects(spikes, stuck)

    @property
    def is_capped(self) -> bool:
        """Whether many storms peak at exactly the largest value."""
        return bool((self._paper.peaks == self._record.speeds.max()).sum() >= _CAPPED_STORMS)

    @cached_property
    def step(self) -> Step | None:
        """The lasting change in the mean wind, if there is one."""
        record = self._record
        starts = run_starts(record.months)
        months = record.months[starts]
        means = np.add.reduceat(record.speeds * record.weights, starts) / np.add.reduceat(record.weights, starts)
        first_year, shares = record.coverage
        covered = shares.ravel()[months - (first_year - 1970) * 12]
        usable = (covered > _LEAST_MONTH_COVER) & (means > 0)
        return _find_step(months[usable], means[usable])

    @property
    def gaps_after_storms(self) -> int:
        """How many long gaps begin in the strongest 1 % of winds, if that is too many for chance; otherwise 0."""
        record = self._record
        strong = self._climate.exceeded_for([1])[0]
        before_gaps = record.speeds[:-1][np.diff(record.seconds) >= _LONG_GAP]
        count = int((before_gaps > strong).sum())
        if count >= _FEWEST_STORM_GAPS and count > len(before_gaps) / 5:
            return count
        return 0


def _find_step(months: Ints, means: Floats) -> Step | None:
    """Find the split of the monthly means that has the largest Student's t, if it is large enough."""
    count = len(months)
    if count < 2 * _MONTHS_EACH_SIDE:
        return None
    logs = np.log(means)
    calendar = months % 12
    usual_logs = np.bincount(calendar, logs, 12) / np.maximum(np.bincount(calendar, minlength=12), 1)
    anomalies = logs - usual_logs[calendar]

    # An entry for each split.
    before = np.arange(_MONTHS_EACH_SIDE, count - _MONTHS_EACH_SIDE + 1)
    after = count - before
    sum_before = np.cumsum(anomalies)[before - 1]
    mean_before = sum_before / before
    mean_after = (anomalies.sum() - sum_before) / after
    variance = ((anomalies**2).sum() - before * mean_before**2 - after * mean_after**2) / (count - 2)
    change = mean_after - mean_before
    t = np.abs(change) / np.sqrt(np.maximum(variance, 1e-12) * (1 / before + 1 / after))

    best = t.argmax()
    if t[best] < _LEAST_T or abs(change[best]) < _LEAST_STEP:
        return None
    return Step(month=int(months[before[best]]), ratio=math.exp(change[best]))
