"""Spells above a speed, and weather windows at or below it, from a series of hourly means."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....basics.arrays import Floats, Ints, Mask, ranks_within, run_starts
from ....basics.i18n import tr
from ....basics.times import months_since_1970
from ....maps.method.levels import HOURS_PER_YEAR
from ..series import LONGEST_GAP
from ..settings import ExtremeSettings
from .record import Record

_ROUNDING = 1e-9  # a change of unit must not lift a record that equals the limit
_LONGEST_FILL = 6  # hours
_SHORTEST_STRETCH = 48  # hours, as the median
_STRAY_SHARE = 0.001  # of the hours


class TimeAbove(NamedTuple):
    hours: float  # a year
    spells: float  # a year
    longest: float  # hours


class HourlySeries:
    """Hourly means, with each short run of missing hours filled. The gaps that remain part it into stretches."""

    def __init__(self, seconds: Ints, speeds: Floats) -> None:
        starts, means = _hourly_means(seconds, speeds)
        known = seconds[starts] // 3600
        to_next = np.diff(known, append=known[-1] + 1)
        stands_for = np.where(to_next <= _LONGEST_FILL + 1, to_next, 1)
        self.hours = np.repeat(known, stands_for) + ranks_within(stands_for)  # since 1970
        self.speeds = np.interp(self.hours, known, means)
        self.filled_share = 1 - len(known) / len(self.hours)
        self.follows_gap = np.append(True, np.diff(self.hours) > 1)

    @cached_property
    def calendar_months(self) -> Ints:
        return months_since_1970(self.hours * 3600) % 12

    @property
    def years(self) -> float:
        return len(self.hours) / HOURS_PER_YEAR

    @cached_property
    def median_stretch(self) -> float:
        """The median hours between gaps. It is infinite with no gap, and a few stray records have no say in it."""
        lengths = np.sort(np.diff(np.flatnonzero(self.follows_gap), append=len(self.hours)))
        lengths = lengths[np.cumsum(lengths) > _STRAY_SHARE * len(self.hours)]
        return float(np.median(lengths)) if len(lengths) > 1 else math.inf

    def spell_lengths(self, limit: float) -> Ints:
        """Return the hours of each run strictly above the limit. A gap ends a run."""
        above = _is_above(self.speeds, limit)
        starts = run_starts(above, np.cumsum(self.follows_gap))
        return np.diff(starts, append=len(above))[above[starts]]

    def share_of_cut_spells(self, limit: float) -> float:
        """Return the share of the spells that were already under way when a gap ended."""
        cut = np.count_nonzero(_is_above(self.speeds[1:], limit) & self.follows_gap[1:])
        return cut / max(len(self.spell_lengths(limit)), 1)

    def windows(self, limit: float, duration_hours: float) -> Floats:
        """Return the percentage of starts that are windows, and the mean wait in hours: by month, and last for all.

        The gaps are closed up. Leaving out the starts that run into one would leave out the long waits.
        """
        count = len(self.hours)
        start = np.arange(count)
        too_windy_at = _next(_is_above(self.speeds, limit))
        is_window = np.minimum(too_windy_at, count) - start >= duration_hours
        is_known = is_window | (too_windy_at < count)
        wait = _next(is_window) - start
        shares = self._monthly_means(100.0 * is_window, is_known)
        waits = self._monthly_means(wait, np.isfinite(wait))
        return np.column_stack([shares, waits])

    def _monthly_means(self, values: Floats, counted: Mask) -> Floats:
        """Return the mean of the counted values for each calendar month, and last for all."""
        months = self.calendar_months[counted]
        totals = np.bincount(months, values[counted], 12)
        sizes = np.bincount(months, minlength=12)
        totals = np.append(totals, totals.sum())
        sizes = np.append(sizes, sizes.sum())
        return totals / np.where(sizes > 0, sizes, np.nan)


class Workability:
    """How often, and for how long, the wind is above the settings' speed or at or below it."""

    def __init__(self, record: Record, settings: ExtremeSettings) -> None:
        self._record = record
        self._limit = settings.speed
        self._duration = settings.duration_hours

    @cached_property
    def is_used(self) -> Mask:
        """Which records are of a year whose median interval is at most 3 h."""
        return self._record.of_years(self._record.yearly_intervals <= LONGEST_GAP)

    @cached_property
    def series(self) -> HourlySeries | None:
        if not self.is_used.any():
            return None
        return HourlySeries(self._record.seconds[self.is_used], self._record.speeds[self.is_used])

    @property
    def why_no_spells(self) -> str:
        """The reason why the record can give no spells, or ""."""
        return self._why_not(_SHORTEST_STRETCH)

    @property
    def why_no_windows(self) -> str:
        """The reason why the record can give no weather windows, or ""."""
        return self._why_not(max(_SHORTEST_STRETCH, 2 * self._duration))

    def _why_not(self, needed_stretch: float) -> str:
        if self.series is None:
            return tr("the records are more than 3 h apart")
        if self.series.median_stretch < needed_stretch:
            return tr(
                "the record usually runs for only {hours:g} h between gaps, and {needed:g} h are needed",
                hours=self.series.median_stretch,
                needed=needed_stretch,
            )
        return ""

    @cached_property
    def time_above(self) -> TimeAbove:
        if self._limit is None:
            return TimeAbove(hours=math.nan, spells=math.nan, longest=math.nan)
        hours = self._hours_above(self._limit)
        if self.series is None or self.why_no_spells:
            return TimeAbove(hours=hours, spells=math.nan, longest=math.nan)
        lengths = self.series.spell_lengths(self._limit)
        return TimeAbove(hours=hours, spells=len(lengths) / self.series.years, longest=float(lengths.max(initial=0)))

    def _hours_above(self, limit: float) -> float:
        """Return the hours above the limit for each year covered. Every year counts, however it was sampled."""
        record = self._record
        starts, means = _hourly_means(record.seconds, record.speeds)
        weights = np.add.reduceat(record.weights, starts)
        return float(weights[_is_above(means, limit)].sum() / 3600 / record.years_covered)

    @cached_property
    def windows(self) -> Floats | None:
        """The table of `HourlySeries.windows`, if there is a speed and the record can give it."""
        if self._limit is None or self.series is None or self.why_no_windows:
            return None
        return self.series.windows(self._limit, self._duration)


def _hourly_means(seconds: Ints, speeds: Floats) -> tuple[Ints, Floats]:
    """Return the first record of each clock hour that has any, and that hour's mean."""
    starts = run_starts(seconds // 3600)
    return starts, np.add.reduceat(speeds, starts) / np.diff(starts, append=len(speeds))


def _is_above(speeds: Floats, limit: float) -> Mask:
    return speeds > limit + _ROUNDING


def _next(chosen: Mask) -> Floats:
    """Return, for each hour, the number of the first chosen one from it on. That is infinite if there is none."""
    numbers = np.where(chosen, np.arange(len(chosen)), np.inf)
    return np.minimum.accumulate(numbers[::-1])[::-1]
