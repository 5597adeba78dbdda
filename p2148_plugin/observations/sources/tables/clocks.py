"""Which columns give the time, and how: a time stamp, a date beside a clock, or year, month and day."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ....basics.arrays import Floats
from ....basics.times import DATE_ORDERS, clock_seconds, date_seconds, full_year, has_day, parse_time, parse_times
from ....basics.typed import parse_number, plain
from ....files.tables.blocks import Block
from ....files.tables.table import Rows, column_key
from .names import speed_rank

_ZONE = "(utc|gmt|lst|local|z)?"
_STAMP = (
    "(datetime|timestamp|validtime|valid|obstime|日期时间|"
    f"date|datum|fecha|data|日期|time|zeit|时间|dt|일시|날짜){_ZONE}"
)
_YEAR, _MONTH = (
    "year|.*yyyy|yy|yr|jahr|année|annee|año|ano|anno|jaar|år|rok|vuosi|年|년",
    "month|mo|mm|mon|monat|mois|mes|mês|mese|maand|månad|kuukausi|月|월",
)
_DAY, _DAY_OF_YEAR = (
    "day|dd|dy|tag|jour|día|dia|giorno|dag|päivä|日|일",
    "doy|dayof(the)?year|jday|jd|yday|yearday|julian(day)?|dayno",
)
_HOUR = (
    rf"(hour|hh|hh24|hr|h|hrmn|hhmm|time|stunde|uhrzeit|zeit|heure|hora|ora|uur|tijd|tid|timme|godzina|klo|aika|时|"
    rf"时间|時|시|[ecmph]st|lst|utc|gmt){_ZONE}"
)
_MINUTE = "minute|minutes|minuto|min|mn|mi|miformat.*|mm|分"
_SERIAL_EPOCH = 25569  # 1970-01-01, as spreadsheets count days
_ZONE_NAME = re.compile(r"(?<=[\dM]) [A-Z]{2,3}T\s*$")  # such as CET: these times are taken as they stand
_CLOCK = re.compile(r"\s*\d\d?[:h时]\d\d")


@dataclass(frozen=True)
class Clock:
    """`kind` is how the date is written: text, serial, epoch (seconds since 1970), parts, or year."""

    kind: str
    date: tuple[int, ...]
    time: tuple[int, ...] = ()  # a clock, or hour and minute
    hhmm: bool = False  # 130 is half past one
    readable: bool = True  # whether the first rows bear it out

    def dates(self, block: Block) -> list[str]:
        """Those that differ."""
        halves = block.halves(self.date[0])
        is_split = halves and all(map(_is_date, halves[0].distinct[:3]))
        return halves[0].distinct if halves and is_split else _without_zone_names(block.column(self.date[0]).distinct)

    def seconds(self, block: Block, order: str | None) -> Floats:
        if self.kind == "text":
            seconds = self._stamps(block, order)
        elif self.kind == "parts":
            dates, codes = block.combinations(self.date)
            seconds = np.array(list(map(_day, dates)), np.float64)[codes]
        elif self.kind == "year":
            seconds = block.column(self.date[0]).mapped(lambda year: _day((year, "7", "1")))
        else:
            numbers = np.clip(block.column(self.date[0]).numbers(), -1e15, 1e15)
            is_serial = self.kind == "serial"
            seconds = (
                (numbers - _SERIAL_EPOCH) * 86400 if is_serial else np.where(numbers > 1e11, numbers / 1000, numbers)
            )
        if self.time:
            seconds = seconds // 86400 * 86400 if self.kind == "parts" else seconds
            seconds += block.column(self.time[0]).mapped(self._time_of_day)
        if len(self.time) > 1:
            minutes = block.column(self.time[1]).numbers()
            seconds += np.where((minutes >= 0) & (minutes < 60), minutes, np.nan) * 60
        return np.rint(seconds)

    def _stamps(self, block: Block, order: str | None) -> Floats:
        if halves := block.halves(self.date[0]):
            days = halves[0].mapped(lambda text: date_seconds(text.strip(), order))
            if not np.isnan(seconds := days + halves[1].mapped(lambda text: clock_seconds(text.rstrip()))).any():
                return seconds
        stamps = block.column(self.date[0])
        return parse_times(_without_zone_names(stamps.distinct), order)[stamps.codes]

    def _time_of_day(self, text: str) -> float:
        text = re.sub(r"(?i)(?<=\d)\s*(utc|z|h)$", "", _ZONE_NAME.sub("", plain(text)))
        number = parse_number(text)
        if math.isnan(number):
            seconds = parse_time(f"1970-01-01 {text}") if text else math.nan
            return parse_time(text, "ymd") % 86400 if math.isnan(seconds) else seconds  # a workbook dates its clocks
        if self.kind == "serial" and 0 < number < 1:  # a share of the day
            return number * 86400
        hour, minute = divmod(number, 100) if self.hhmm else (number, 0)
        return hour * 3600 + minute * 60 if 0 <= hour <= 24 and minute < 60 and not number % 1 else math.nan


def _without_zone_names(stamps: list[str]) -> list[str]:
    return [_ZONE_NAME.sub("", text) for text in stamps] if any(map(_ZONE_NAME.search, stamps[:9])) else stamps


def is_monthly(header: Sequence[str], sample: Rows) -> bool:
    """For a table with no clock: whether it has years and months."""
    has_parts = bool(_named(header, _YEAR) and _named(header, f"{_MONTH}|jan|january"))
    months = r"[12]\d{3}[-/.]?(0[1-9]|1[0-2])|(0?[1-9]|1[0-2]|[A-Za-z]{3})[-/. ][12]\d{3}"
    firsts = range(min(len(header), 3))
    return has_parts or any(
        _mostly(_cells(sample, column), lambda cell: bool(re.fullmatch(months, cell))) for column in firsts
    )


def find_clock(header: Sequence[str], sample: Rows) -> Clock | None:
    """By the columns' content first, so that their names may be in any language."""
    named = _named(header, _STAMP)
    dated = [
        clock
        for column in dict.fromkeys([*named, *range(len(header))])
        if (clock := _dated(header, sample, column, by_name=column in named))
    ]
    parts = _in_parts(header, sample)
    # One whose values never change is the date of something else, such as the mast.
    candidates = sorted([*dated, *filter(None, [parts])], key=lambda clock: -_distinct_times(clock, sample))
    return candidates[0] if candidates else Clock("text", (named[0],), readable=not sample) if named else None


def clock_in(header: Sequence[str], sample: Rows, columns: Sequence[int]) -> Clock:
    """For columns that the user or the producer names."""
    if len(columns) > 2:
        is_parts = all(len(cell) < 5 for cell in _cells(sample, columns[0]))
        return _with_time(
            Clock("parts" if is_parts else "text", tuple(columns[: 3 if is_parts else 1])),
            sample,
            columns[3 if is_parts else 1 :],
        )
    clock = _dated(header, sample, columns[0], by_name=True) or Clock("text", (columns[0],))
    return _with_time(clock, sample, columns[1:]) if columns[1:] else clock


def year_clock(header: Sequence[str], sample: Rows, columns: Sequence[int]) -> Clock | None:
    for column in columns or [*_named(header, _YEAR), *range(len(header))]:
        if _mostly(_cells(sample, column), lambda cell: bool(re.fullmatch(r"(1[89]|2[01])\d\d", cell))):
            return Clock("year", (column,))
    return None


def _named(header: Sequence[str], pattern: str) -> list[int]:
    """A name may be in two languages, as in 年/Year."""
    spellings = ([name] if name.isascii() else [name, *name.split("/")] for name in header)
    return [
        index for index, names in enumerate(spellings) if any(re.fullmatch(pattern, column_key(name)) for name in names)
    ]


def _cells(sample: Rows, column: int) -> list[str]:
    return [cell for row in sample if len(row) > column and (cell := row[column].strip())]


def _mostly(cells: list[str], test: Callable[[str], bool]) -> bool:
    some = cells[:: len(cells) // 12 + 1]
    return bool(some) and 2 * sum(map(test, some)) >= len(some)


def _is_date(text: str) -> bool:
    return len(text) > 5 and any(-6e9 < parse_time(_ZONE_NAME.sub("", text), order) < 8e9 for order in DATE_ORDERS)


def _dated(header: Sequence[str], sample: Rows, column: int, by_name: bool) -> Clock | None:
    cells = _cells(sample, column)
    numbers = [parse_number(cell) for cell in cells[:50]] if by_name else []
    compact = [cell for cell in cells if cell.isdigit()]  # all of these must be dates, or they are counts
    if _mostly(cells, _is_date) and all(map(_is_date, compact[:50])):
        clock = Clock("text", (column,))
    elif numbers and _mostly(cells, lambda cell: 10_000 < parse_number(cell) < 80_000):
        clock = Clock("serial", (column,))
    elif numbers and _mostly(cells, lambda cell: 1e8 < parse_number(cell) < 5e12):
        clock = Clock("epoch", (column,))
    else:
        return None
    if np.nan_to_num(_sample_seconds(clock, sample) % 86400).any():
        return clock
    return _with_time(clock, sample, _time_beside(header, sample, clock))


def _in_parts(header: Sequence[str], sample: Rows) -> Clock | None:
    year, month, day, ordinal = (_named(header, pattern)[:1] for pattern in (_YEAR, _MONTH, _DAY, _DAY_OF_YEAR))
    if day and not month and any(parse_number(cell) > 31 for cell in _cells(sample, day[0])):
        ordinal = ordinal or day
    if not year and header[0] == "#1" and _are_year_month_day(sample):
        year, month, day = [0], [1], [2]
    if not year or not ((month and day) or ordinal):
        return None
    clock = Clock("parts", tuple(year + month + day if month and day else year + ordinal))
    return _with_time(clock, sample, _time_beside(header, sample, clock))


def _are_year_month_day(sample: Rows) -> bool:
    limits = (1800, 2200), (1, 12), (1, 31)
    return all(
        len(row) > 3 and all(low <= parse_number(cell) <= high for cell, (low, high) in zip(row, limits))
        for row in sample
    )


def _time_beside(header: Sequence[str], sample: Rows, clock: Clock) -> list[int]:
    """A column of clocks next to the date or named as such, or one of hours there if the dates repeat."""
    named = _named(header, _HOUR)
    dates = [row[clock.date[-1]] for row in sample if len(row) > clock.date[-1]]
    repeats = 2 * len(set(dates)) <= len(dates)
    for column in dict.fromkeys([*named, max(clock.date) + 1, min(clock.date) - 1]):
        if column in clock.date or not 0 <= column < len(header):
            continue
        cells = _cells(sample, column)
        if _mostly(cells, lambda cell: bool(_CLOCK.match(cell) or cell.startswith("1899"))) and (
            column in named or repeats
        ):
            return [column]
        hours = [parse_number(re.sub(r"(?i)\s*(utc|z|h)$", "", cell)) for cell in cells]
        rises = sum(later > earlier for earlier, later in zip(hours, hours[1:]))
        counts_up = (
            repeats and column > max(clock.date) and 2 * rises > len(hours) and all(hour <= 24 for hour in hours)
        )
        if (
            _mostly(cells, lambda cell: cell[0].isdigit())
            and (column in named or counts_up)
            and not speed_rank(header[column])
        ):
            return [column, *[index for index in _named(header, _MINUTE) if index > column][:1]]
    return []


def _with_time(clock: Clock, sample: Rows, columns: Sequence[int]) -> Clock:
    numbers = [re.match(r"\d+(?![\d:h.-])|$", cell) for cell in _cells(sample, columns[0])] if columns else []
    hhmm = any(match and (len(match[0]) > 2 or int(match[0] or 0) > 24) for match in numbers)
    return replace(clock, time=tuple(columns[:2]), hhmm=hhmm)


def _sample_seconds(clock: Clock, sample: Rows) -> Floats:
    rows = [row for row in sample if len(row) > max(clock.date + clock.time)]
    readings = [clock.seconds(Block(rows), order) for order in (DATE_ORDERS if clock.kind == "text" else [None])]
    return min(readings, key=lambda seconds: int(np.isnan(seconds).sum()))


def _distinct_times(clock: Clock, sample: Rows) -> int:
    seconds = _sample_seconds(clock, sample)
    return len(np.unique(seconds[~np.isnan(seconds)]))


def _day(parts: tuple[str, ...]) -> float:
    year, *rest = (parse_number(part) for part in parts)
    try:
        whole_year = full_year(int(year))
        if len(rest) == 1:
            start = parse_time(f"{whole_year}-1-1")
            return start + (rest[0] - 1) * 86400 if has_day(whole_year, rest[0]) else math.nan
        month = parts[1].strip() if math.isnan(rest[0]) else int(rest[0])
        return parse_time(f"{whole_year}-{month}-{int(rest[1])}", "ymd")
    except ValueError:
        return math.nan
