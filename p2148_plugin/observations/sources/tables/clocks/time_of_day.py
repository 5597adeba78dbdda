"""Finding the time of day that belongs to a date, and checking it against the first rows."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from .....basics.arrays import Floats
from .....basics.times import DAY
from .....basics.typed import parse_number
from ..names import speed_rank
from .clock import Clock, without_hour_suffix
from .head import HOUR, MINUTE, Head

_WRITTEN_TIME = re.compile(r"\s*\d\d?[:h时]\d\d|1899")  # a workbook dates its times of day in 1899
_FEWEST_READ = 0.8  # of the rows that have a date
_FEWEST_IN_ORDER = 0.7  # of the steps within a day
_MOST_DISTINCT = 0.9  # of the rows, for dates that are said to repeat
_MOST_FIXED_HOURS = 3
_FEWEST_TO_JUDGE = 10  # rows


def with_time(head: Head, clock: Clock, columns: Sequence[int]) -> Clock:
    """Give a date the columns of its time of day, or of its hour and minute."""
    hhmm = bool(columns) and any(map(_is_hhmm, head.cells(columns[0])))
    return replace(clock, time=tuple(columns[:2]), hhmm=hhmm)


def with_found_time(head: Head, date: Clock, other_dates: Sequence[Clock] = ()) -> Clock:
    """Give a date the first time of day that the rows bear out, unless it has its own."""
    days = head.seconds(date)
    if has_time_of_day(days):
        return date
    for column in _candidates(head, date, other_dates):
        timed = with_time(head, date, [column])
        minute = _minute_after(head, timed)
        if minute is not None:
            timed = with_time(head, date, [column, minute])
        if is_borne_out(head, timed):
            return timed
    return date


def has_time_of_day(seconds: Floats) -> bool:
    return bool(np.nan_to_num(seconds % DAY).any())


def dates_repeat(head: Head, date: Clock, within_a_station: bool = False) -> bool:
    """Tell whether over a tenth of the rows repeat an earlier row's date."""
    stations = head.stations() if within_a_station else [""] * len(head.rows)
    keys = [(station, day) for station, day in zip(stations, head.seconds(date).tolist()) if not np.isnan(day)]
    return len(set(keys)) < _MOST_DISTINCT * len(keys)


def is_borne_out(head: Head, timed: Clock) -> bool:
    """Tell whether a time of day reads nearly all the dated rows, and does not scatter them."""
    date = replace(timed, time=())
    days, seconds = head.seconds(date), head.seconds(timed)
    is_read = ~np.isnan(seconds)
    if is_read.sum() < _FEWEST_READ * np.count_nonzero(~np.isnan(days)):
        return False
    if is_read.sum() < _FEWEST_TO_JUDGE:
        return True
    is_written = head.mostly(timed.time[0], _WRITTEN_TIME.match)
    if dates_repeat(head, date, within_a_station=True):
        return is_written or _keeps_the_order(days[is_read], seconds[is_read])
    # Each date comes once: these are daily readings at fixed hours, or events whose time stands by their date.
    _, counts = np.unique((seconds - days)[is_read], return_counts=True)
    is_fixed = np.sort(counts)[-_MOST_FIXED_HOURS:].sum() >= _FEWEST_READ * is_read.sum()
    return is_fixed or (timed.time[0] in _neighbours(date) and not timed.hhmm)


def _keeps_the_order(days: Floats, seconds: Floats) -> bool:
    """Tell whether rows whose dates are in order are mostly in order within each day too, upwards or downwards."""
    if _share_in_order(np.diff(days)) < _FEWEST_IN_ORDER:
        return True
    within_a_day = np.diff(days) == 0
    return _share_in_order(np.diff(seconds)[within_a_day]) >= _FEWEST_IN_ORDER


def _share_in_order(steps: Floats) -> float:
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    return max(rises, falls) / (rises + falls) if rises + falls else 1.0


def _candidates(head: Head, date: Clock, other_dates: Sequence[Clock]) -> Iterator[int]:
    """Yield the columns that could be a date's time of day: those named so, the nearest first, then its neighbours."""
    named = sorted(head.named(HOUR), key=lambda column: _distance(date, column))
    for column in dict.fromkeys([*named, *_neighbours(date)]):
        if column in date.date or not 0 <= column < len(head.header) or _is_anothers(head, column, date, other_dates):
            continue
        if head.mostly(column, _WRITTEN_TIME.match):
            if column in named or dates_repeat(head, date):
                yield column
        elif _holds_hours(head, column, date):
            yield column


def _holds_hours(head: Head, column: int, date: Clock) -> bool:
    """Tell whether a column of numbers is named as hours, or counts them after a date that repeats."""
    if speed_rank(head.header[column]) or not head.mostly(column, lambda cell: cell[0].isdigit()):
        return False
    if head.is_named(column, HOUR):
        return True
    hours = np.array([parse_number(without_hour_suffix(cell)) for cell in head.cells(column)])
    counts_up = 2 * np.count_nonzero(np.diff(hours) > 0) > len(hours) and (hours <= 24).all()
    return bool(counts_up) and column > max(date.date) and dates_repeat(head, date)


def _is_anothers(head: Head, column: int, date: Clock, other_dates: Sequence[Clock]) -> bool:
    """Tell whether a time of day is part of another clock: by the zone in its name, or by following another date."""
    zone, own_zone = head.zone(column), head.zone(date.date[0])
    if zone and own_zone:
        return zone != own_zone
    for other in other_dates:
        other_zone = head.zone(other.date[0])
        if zone and zone == other_zone:
            return True
        if zone == other_zone and (zone != own_zone or _distance(other, column) < _distance(date, column)):
            return True
    return False


def _minute_after(head: Head, timed: Clock) -> int | None:
    """Return the column of minutes for a column of whole hours. "min" may also be a minimum, and "mm" rain."""
    hour = timed.time[0]
    if timed.hhmm or head.mostly(hour, _WRITTEN_TIME.match):
        return None
    for column in head.named(MINUTE):
        is_needed = column == hour + 1 or dates_repeat(head, timed, within_a_station=True)
        if column > hour and is_needed and head.mostly(column, re.compile(r"[0-5]?\d(\.0)?").fullmatch):
            return column
    return None


def _neighbours(date: Clock) -> list[int]:
    return [max(date.date) + 1, min(date.date) - 1]


def _distance(date: Clock, column: int) -> float:
    """Count the columns from a date. A time of day usually follows its date, so one before it counts as farther."""
    if column > max(date.date):
        return column - max(date.date)
    return abs(min(date.date) - column) + 0.5


def _is_hhmm(cell: str) -> bool:
    digits = re.match(r"\d+(?![\d:h.-])", cell)
    return digits is not None and (len(digits[0]) > 2 or int(digits[0]) > 24)
