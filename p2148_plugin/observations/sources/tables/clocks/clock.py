"""How a table's columns give the time: a time stamp, a date beside a time of day, or year, month and day."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np

from .....basics.arrays import Floats
from .....basics.times import (
    DATE_ORDERS,
    DAY,
    clock_seconds,
    date_seconds,
    full_year,
    has_day,
    parse_time,
    parse_times,
)
from .....basics.typed import parse_number, plain
from .....files.tables.blocks import Block

# How a date is written.
TEXT = "text"
PARTS = "parts"  # year, month and day; or year and day of the year
YEAR = "year"  # alone, for annual maxima
SERIAL = "serial"  # a spreadsheet's count of days
EPOCH = "epoch"  # seconds or milliseconds since 1970

_SERIAL_OF_1970 = 25569
_FEWEST_MILLISECONDS = 1e11  # as seconds, this would be the year 5138
_ZONE_NAME = re.compile(r"(?<=[\dM]) [A-Z]{2,3}T\s*$")  # such as CET: these times are taken as they stand


@dataclass(frozen=True)
class Clock:
    """The columns that give the time, and how they are written."""

    kind: str
    date: tuple[int, ...]
    time: tuple[int, ...] = ()  # a time of day, or hour and minute
    hhmm: bool = False  # 130 is half past one

    @property
    def columns(self) -> tuple[int, ...]:
        return self.date + self.time

    @property
    def is_stamp(self) -> bool:
        """Tell whether one column of text gives the whole time."""
        return self.kind == TEXT and not self.time

    def dates(self, block: Block) -> list[str]:
        """Return the different texts that hold the dates."""
        halves = block.halves(self.date[0])
        if halves and all(map(is_date, halves[0].distinct[:3])):
            return halves[0].distinct
        return _without_zone_names(block.column(self.date[0]).distinct)

    def seconds(self, block: Block, order: str | None) -> Floats:
        """Return each row's time in seconds since 1970, or NaN. `order` is that of day, month and year."""
        seconds = self._date_seconds(block, order)
        if self.time:
            if self.kind == PARTS:  # a day of the year may have a fraction, which the time of day repeats
                seconds = seconds // DAY * DAY
            seconds += block.column(self.time[0]).mapped(self._time_of_day)
        if len(self.time) > 1:
            minutes = block.column(self.time[1]).numbers()
            seconds += np.where((minutes >= 0) & (minutes < 60), minutes, np.nan) * 60
        return np.rint(seconds)

    def _date_seconds(self, block: Block, order: str | None) -> Floats:
        if self.kind == TEXT:
            return self._stamps(block, order)
        if self.kind == PARTS:
            dates, codes = block.combinations(self.date)
            return np.array(list(map(_start_of_day, dates)), np.float64)[codes]
        cells = block.column(self.date[0])
        if self.kind == YEAR:
            return cells.mapped(lambda year: _start_of_day((year, "7", "1")))
        numbers = np.clip(cells.numbers(), -1e15, 1e15)
        if self.kind == SERIAL:
            return (numbers - _SERIAL_OF_1970) * DAY
        return np.where(numbers > _FEWEST_MILLISECONDS, numbers / 1000, numbers)

    def _stamps(self, block: Block, order: str | None) -> Floats:
        halves = block.halves(self.date[0])
        if halves:
            dates, times = halves
            seconds = dates.mapped(lambda text: date_seconds(text.strip(), order))
            seconds += times.mapped(lambda text: clock_seconds(text.rstrip()))
            if not np.isnan(seconds).any():
                return seconds
        stamps = block.column(self.date[0])
        return parse_times(_without_zone_names(stamps.distinct), order)[stamps.codes]

    def _time_of_day(self, cell: str) -> float:
        text = without_hour_suffix(_ZONE_NAME.sub("", plain(cell)))
        number = parse_number(text)
        if math.isnan(number):
            return _written_time_of_day(text)
        if self.kind == SERIAL and 0 < number < 1:  # a share of the day
            return number * DAY
        hour, minute = divmod(number, 100) if self.hhmm else (number, 0)
        if not number.is_integer() or not 0 <= hour <= 24 or minute >= 60:
            return math.nan
        return hour * 3600 + minute * 60


def is_date(text: str) -> bool:
    """Tell whether the text is a date from about 1780 to 2220, in any order of day, month and year."""
    if len(text) < 6:
        return False
    stamp = _ZONE_NAME.sub("", text)
    return any(-6e9 < parse_time(stamp, order) < 8e9 for order in DATE_ORDERS)


def without_hour_suffix(text: str) -> str:
    """Return "1300 UTC" as "1300", and "13h" as "13"."""
    return re.sub(r"(?i)(?<=\d)\s*(utc|z|h)$", "", text)


def _written_time_of_day(text: str) -> float:
    if not text:
        return math.nan
    seconds = parse_time(f"1970-01-01 {text}")
    if math.isnan(seconds):  # a workbook puts a date before its times of day
        return parse_time(text, "ymd") % DAY
    return seconds


def _without_zone_names(stamps: list[str]) -> list[str]:
    if any(map(_ZONE_NAME.search, stamps[:9])):
        return [_ZONE_NAME.sub("", text) for text in stamps]
    return stamps


def _start_of_day(parts: tuple[str, ...]) -> float:
    """Return the time of a year, a month and a day, or of a year and a day of the year. It is NaN if there is none."""
    year, day = parse_number(parts[0]), parse_number(parts[-1])
    if math.isnan(year) or math.isnan(day):
        return math.nan
    whole_year = full_year(int(year))
    if len(parts) == 2:
        if not has_day(whole_year, day):
            return math.nan
        return parse_time(f"{whole_year}-1-1", "ymd") + (day - 1) * DAY
    month_number = parse_number(parts[1])
    month = parts[1].strip() if math.isnan(month_number) else int(month_number)
    return parse_time(f"{whole_year}-{month}-{int(day)}", "ymd")
