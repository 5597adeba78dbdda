"""One station's records, and how they lie in time."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....basics.arrays import Floats, Ints, Mask, length
from ....basics.times import months_since_1970
from ..rose import CALM
from ..series import SECONDS_PER_YEAR, calendar_years, time_weights, yearly_intervals


class Gusts(NamedTuple):
    """Measured gusts, in m/s at the sensor. A record that reports none has its mean speed there."""

    speeds: Floats
    is_reported: Mask


class Record:
    """At least two records, in order of time. Each has a weight: the seconds that it stands for."""

    def __init__(
        self, seconds: Ints, speeds: Floats, *, directions: Floats | None, gusts: Gusts | None, is_typical: bool
    ) -> None:
        self.seconds = seconds
        self.speeds = speeds
        self.directions = directions
        self.gusts = gusts
        self.is_typical = is_typical  # a year put together from ordinary months, which has no return values
        self.weights = time_weights(seconds)
        self.years_covered = float(self.weights.sum() / SECONDS_PER_YEAR)
        self.years_spanned = float((seconds[-1] - seconds[0]) / SECONDS_PER_YEAR)

    @cached_property
    def interval(self) -> float:
        """The median time between records, in seconds."""
        return float(np.median(np.diff(self.seconds)))

    @cached_property
    def years(self) -> list[slice]:
        """The records of each calendar year that has any."""
        return calendar_years(self.seconds)

    @cached_property
    def yearly_intervals(self) -> Floats:
        """The median time between the records of each of `years`, in seconds."""
        return yearly_intervals(self.seconds, self.years)

    def of_years(self, chosen: Mask) -> Mask:
        """Turn a choice among `years` into one among the records."""
        return np.repeat(chosen, [length(year) for year in self.years])

    @cached_property
    def months(self) -> Ints:
        """The month of each record, counted from January 1970."""
        return months_since_1970(self.seconds)

    @cached_property
    def calendar_months(self) -> Ints:
        """The month of each record, from 0 for January to 11."""
        return self.months % 12

    @cached_property
    def is_in_the_rose(self) -> Mask:
        """Which records are calm or have a direction."""
        is_calm = self.speeds < CALM
        return is_calm if self.directions is None else is_calm | ~np.isnan(self.directions)

    def year_number(self, year: slice) -> int:
        """Return the number, such as 1997, of one of `years`."""
        return 1970 + int(self.months[year.start]) // 12

    def years_in(self, records: slice | Ints | Mask) -> float:
        """Return the years that some of the records cover."""
        return float(self.weights[records].sum() / SECONDS_PER_YEAR)

    def share_of_time(self, records: Mask) -> float:
        """Return the part of the covered time, from 0 to 1, that some of the records stand for."""
        return self.years_in(records) / self.years_covered

    @cached_property
    def coverage(self) -> tuple[int, Floats]:
        """The first year, and the share of each month that is covered, as years by months."""
        first_year, last_year = self.months[[0, -1]] // 12
        month_starts = np.arange(first_year * 12, last_year * 12 + 13).astype("datetime64[M]")
        edges: Ints = month_starts.astype("datetime64[s]").astype(np.int64)
        lengths = np.diff(edges)
        covered = np.bincount(self.months - first_year * 12, self.weights, len(lengths))
        return 1970 + int(first_year), np.minimum(covered / lengths, 1).reshape(-1, 12)
