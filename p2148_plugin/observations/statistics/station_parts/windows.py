"""Spells above a speed, and weather windows at or below it, from a series of hourly means."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....basics.arrays import Floats, Ints, Mask, run_starts
from ....basics.times import months_since_1970
from ..series import LONGEST_GAP
from ..settings import ExtremeSettings
from .record import Record

_ROUNDING = 1e-9  # a change of unit must not lift a record that equals the limit


class Hours(NamedTuple):
    seconds: Ints
    speeds: Floats
    weights: Floats


class TimeAbove(NamedTuple):
    hours: float  # a year
    spells: float  # a year
    longest: float  # hours


class Workability:
    """How often, and for how long, the wind is above the settings' speed or at or below it."""

    def __init__(self, record: Record, settings: ExtremeSettings) -> None:
        self._record = record
        self._settings = settings

    @cached_property
    def hours(self) -> Hours | None:
        """The hourly means, or None if the records are too far apart for spells and windows."""
        record = self._record
        if record.interval > LONGEST_GAP:
            return None
        return by_clock_hour(record.seconds, record.speeds, record.weights)

    @cached_property
    def time_above(self) -> TimeAbove:
        limit = self._settings.speed
        years = self._record.years_covered
        if limit is None:
            return TimeAbove(hours=math.nan, spells=math.nan, longest=math.nan)
        if self.hours is None:
            hours = float(self._record.weights[is_above(self._record.speeds, limit)].sum() / 3600)
            return TimeAbove(hours=hours / years, spells=math.nan, longest=math.nan)
        spells = spell_hours(self.hours, limit)
        return TimeAbove(
            hours=float(spells.sum() / years), spells=len(spells) / years, longest=float(spells.max(initial=0))
        )

    @cached_property
    def windows(self) -> Floats | None:
        """The table of `weather_windows`, if there is a speed and the records are close enough."""
        if self._settings.speed is None or self.hours is None:
            return None
        return weather_windows(self.hours, self._settings.speed, self._settings.duration_hours)


def by_clock_hour(seconds: Ints, speeds: Floats, weights: Floats) -> Hours:
    starts = run_starts(seconds // 3600)
    means = np.add.reduceat(speeds, starts) / np.diff(starts, append=len(speeds))
    return Hours(seconds[starts] // 3600 * 3600, means, np.add.reduceat(weights, starts))


def is_above(speeds: Floats, limit: float) -> Mask:
    return speeds > limit + _ROUNDING


def spell_hours(hours: Hours, limit: float) -> Floats:
    """The length of each run of records strictly above the limit."""
    above = np.flatnonzero(is_above(hours.speeds, limit))
    begins = (np.diff(above, prepend=-2) > 1) | (np.diff(hours.seconds[above], prepend=0) > LONGEST_GAP)
    return np.add.reduceat(hours.weights[above], np.flatnonzero(begins)) / 3600 if len(above) else np.empty(0)


def weather_windows(hours: Hours, limit: float, duration_hours: float) -> Floats:
    """For each month, and last for all: the percentage of starts that are windows, and the mean wait in hours."""
    seconds = hours.seconds.astype(np.float64)
    is_last = np.append(np.diff(seconds) > LONGEST_GAP, True)
    known_until = _next(is_last, seconds + np.minimum(hours.weights, LONGEST_GAP))
    too_windy, needed = _next(is_above(hours.speeds, limit), seconds), seconds + duration_hours * 3600
    is_window = np.minimum(too_windy, known_until) >= needed
    is_known = is_window | (too_windy < np.minimum(needed, known_until))
    opens = _next(is_window, seconds)
    months = months_since_1970(hours.seconds) % 12

    def means(values: Floats, counted: Mask) -> Floats:
        weights = hours.weights[counted]
        totals, sizes = (np.bincount(months[counted], each, 12) for each in (values[counted] * weights, weights))
        totals, sizes = np.append(totals, totals.sum()), np.append(sizes, sizes.sum())
        return totals / np.where(sizes > 0, sizes, np.nan)

    return np.column_stack([means(100.0 * is_window, is_known), means((opens - seconds) / 3600, opens < known_until)])


def _next(chosen: Mask, times: Floats) -> Floats:
    """For each record, the time of the first chosen one from it on; infinite if there is none."""
    return np.minimum.accumulate(np.where(chosen, times, np.inf)[::-1])[::-1]
