"""Finding the columns that give a table's times, from their names and the first records."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Callable

import numpy as np

from .....basics.arrays import Floats
from .....basics.times import DATE_ORDERS, DAY
from .....basics.typed import parse_number
from .....files.tables.blocks import Block
from .....files.tables.table import Rows, column_key
from ..names import speed_rank
from .clock import EPOCH, PARTS, SERIAL, TEXT, YEAR, Clock, is_date, without_hour_suffix

# Columns' names, as `column_key` gives them.
_ZONE = "(utc|gmt|lst|local|z)?"
_STAMP = (
    "(datetime|timestamp|validtime|valid|obstime|日期时间|"
    f"date|datum|fecha|data|日期|time|zeit|时间|dt|일시|날짜){_ZONE}"
)
_YEAR = "year|.*yyyy|yy|yr|jahr|année|annee|año|ano|anno|jaar|år|rok|vuosi|年|년"
_MONTH = "month|mo|mm|mon|monat|mois|mes|mês|mese|maand|månad|kuukausi|月|월"
_DAY = "day|dd|dy|tag|jour|día|dia|giorno|dag|päivä|日|일"
_DAY_OF_YEAR = "doy|dayof(the)?year|jday|jd|yday|yearday|julian(day)?|dayno"
_HOUR = (
    rf"(hour|hh|hh24|hr|h|hrmn|hhmm|time|stunde|uhrzeit|zeit|heure|hora|ora|uur|tijd|tid|timme|godzina|klo|aika|时|"
    rf"时间|時|시|[ecmph]st|lst|utc|gmt){_ZONE}"
)
_MINUTE = "minute|minutes|minuto|min|mn|mi|miformat.*|mm|分"
# Cells.
_TIME_OF_DAY = re.compile(r"\s*\d\d?[:h时]\d\d|1899")  # a workbook dates its times of day in 1899
_A_YEAR = re.compile(r"(1[89]|2[01])\d\d")
_A_MONTH = re.compile(r"[12]\d{3}[-/.]?(0[1-9]|1[0-2])|(0?[1-9]|1[0-2]|[A-Za-z]{3})[-/. ][12]\d{3}")


def find_clock(header: Sequence[str], sample: Rows) -> Clock | None:
    """Find the clock by the columns' content first, so that their names may be in any language."""
    named = _named(header, _STAMP)
    found = [
        _dated(header, sample, column, by_name=column in named)
        for column in dict.fromkeys([*named, *range(len(header))])
    ]
    found.append(_in_parts(header, sample))
    clocks = [clock for clock in found if clock]
    if clocks:
        # One whose values never change is the date of something else, such as the mast.
        return max(clocks, key=lambda clock: _distinct_times(clock, sample))
    if named:
        return Clock(TEXT, date=(named[0],), readable=not sample)
    return None


def clock_in(header: Sequence[str], sample: Rows, columns: Sequence[int]) -> Clock:
    """Make the clock of the columns that the user or the producer names."""
    first = columns[0]
    if len(columns) < 3:
        clock = _dated(header, sample, first, by_name=True) or Clock(TEXT, date=(first,))
        return _with_time(clock, sample, columns[1:]) if len(columns) == 2 else clock
    starts_with_year = all(len(cell) <= 4 for cell in _cells(sample, first))
    if starts_with_year:
        return _with_time(Clock(PARTS, date=tuple(columns[:3])), sample, columns[3:])
    return _with_time(Clock(TEXT, date=(first,)), sample, columns[1:])


def year_clock(header: Sequence[str], sample: Rows, columns: Sequence[int] = ()) -> Clock | None:
    """Find a column of years, among `columns` if there are any."""
    for column in columns or [*_named(header, _YEAR), *range(len(header))]:
        if _mostly(_cells(sample, column), _A_YEAR.fullmatch):
            return Clock(YEAR, date=(column,))
    return None


def is_monthly(header: Sequence[str], sample: Rows) -> bool:
    """Tell whether a table that has no clock has years and months."""
    if _named(header, _YEAR) and _named(header, f"{_MONTH}|jan|january"):
        return True
    first_columns = range(min(len(header), 3))
    return any(_mostly(_cells(sample, column), _A_MONTH.fullmatch) for column in first_columns)


def _named(header: Sequence[str], pattern: str) -> list[int]:
    """Return the columns whose names match. A name may be in two languages, as in 年/Year."""
    columns = []
    for column, name in enumerate(header):
        spellings = [name] if name.isascii() else [name, *name.split("/")]
        if any(re.fullmatch(pattern, column_key(spelling)) for spelling in spellings):
            columns.append(column)
    return columns


def _cells(sample: Rows, column: int) -> list[str]:
    """Return a column's cells that are filled in. While a header is being judged, a row may be too short."""
    cells = (row[column].strip() for row in sample if len(row) > column)
    return [cell for cell in cells if cell]


def _mostly(cells: list[str], test: Callable[[str], object]) -> bool:
    """Tell whether at least half of a dozen of the cells pass."""
    some = cells[:: len(cells) // 12 + 1]
    passed = sum(bool(test(cell)) for cell in some)
    return bool(some) and 2 * passed >= len(some)


def _dated(header: Sequence[str], sample: Rows, column: int, by_name: bool) -> Clock | None:
    """Make the clock of a column of dates, with the time of day beside it if they have none."""
    kind = _kind_of_dates(_cells(sample, column), by_name)
    if kind is None:
        return None
    clock = Clock(kind, date=(column,))
    has_time_of_day = np.nan_to_num(_sample_seconds(clock, sample) % DAY).any()
    if has_time_of_day:
        return clock
    return _with_time(clock, sample, _time_beside(header, sample, clock))


def _kind_of_dates(cells: list[str], by_name: bool) -> str | None:
    """Tell how these cells hold dates, if they do. Numbers count only in a column whose name says so."""
    all_digits = [cell for cell in cells if cell.isdigit()]  # each of these must be a date, or they are counts
    if _mostly(cells, is_date) and all(map(is_date, all_digits[:50])):
        return TEXT
    if by_name and _mostly(cells, lambda cell: 10_000 < parse_number(cell) < 80_000):
        return SERIAL
    if by_name and _mostly(cells, lambda cell: 1e8 < parse_number(cell) < 5e12):
        return EPOCH
    return None


def _in_parts(header: Sequence[str], sample: Rows) -> Clock | None:
    """Make the clock of a year with a month and a day, or with a day of the year."""
    date = _date_parts(header, sample)
    if not date:
        return None
    clock = Clock(PARTS, date=date)
    return _with_time(clock, sample, _time_beside(header, sample, clock))


def _date_parts(header: Sequence[str], sample: Rows) -> tuple[int, ...]:
    years = _named(header, _YEAR)
    if not years:
        has_no_header = header[0] == "#1"
        return (0, 1, 2) if has_no_header and _are_year_month_day(sample) else ()
    months = _named(header, _MONTH)
    days = _named(header, _DAY)
    if months and days:
        return years[0], months[0], days[0]
    days_of_year = _named(header, _DAY_OF_YEAR)
    if days_of_year:
        return years[0], days_of_year[0]
    if days and any(parse_number(cell) > 31 for cell in _cells(sample, days[0])):
        return years[0], days[0]
    return ()


def _are_year_month_day(sample: Rows) -> bool:
    for row in sample:
        if len(row) < 4:
            return False
        year, month, day = map(parse_number, row[:3])
        if not (1800 <= year <= 2200 and 1 <= month <= 12 and 1 <= day <= 31):
            return False
    return True


def _time_beside(header: Sequence[str], sample: Rows, clock: Clock) -> list[int]:
    """Find the time of day: a column that is named so, or one next to the date if the dates repeat."""
    named = _named(header, _HOUR)
    dates = _cells(sample, clock.date[-1])
    dates_repeat = 2 * len(set(dates)) <= len(dates)
    neighbours = [max(clock.date) + 1, min(clock.date) - 1] if dates_repeat else []
    for column in dict.fromkeys([*named, *neighbours]):
        if column in clock.date or not 0 <= column < len(header):
            continue
        cells = _cells(sample, column)
        if _mostly(cells, _TIME_OF_DAY.match):
            return [column]
        holds_hours = column in named or (column > max(clock.date) and _count_hours(cells))
        if holds_hours and _mostly(cells, lambda cell: cell[0].isdigit()) and not speed_rank(header[column]):
            minutes = [minute for minute in _named(header, _MINUTE) if minute > column]
            return [column, *minutes[:1]]
    return []


def _count_hours(cells: list[str]) -> bool:
    """Tell whether the cells count upwards to at most 24."""
    hours = [parse_number(without_hour_suffix(cell)) for cell in cells]
    rises = sum(later > earlier for earlier, later in zip(hours, hours[1:]))
    return 2 * rises > len(hours) and all(hour <= 24 for hour in hours)


def _with_time(clock: Clock, sample: Rows, columns: Sequence[int]) -> Clock:
    """Give a clock the columns of its time of day, or of its hour and minute."""
    hhmm = bool(columns) and any(map(_is_hhmm, _cells(sample, columns[0])))
    return replace(clock, time=tuple(columns[:2]), hhmm=hhmm)


def _is_hhmm(cell: str) -> bool:
    digits = re.match(r"\d+(?![\d:h.-])", cell)
    return digits is not None and (len(digits[0]) > 2 or int(digits[0]) > 24)


def _sample_seconds(clock: Clock, sample: Rows) -> Floats:
    """Read the sample's times, in whichever order of day and month reads the most."""
    block = Block([row for row in sample if len(row) > max(clock.columns)])
    orders = DATE_ORDERS if clock.kind == TEXT else [None]
    readings = [clock.seconds(block, order) for order in orders]
    return min(readings, key=lambda seconds: int(np.isnan(seconds).sum()))


def _distinct_times(clock: Clock, sample: Rows) -> int:
    seconds = _sample_seconds(clock, sample)
    return len(np.unique(seconds[~np.isnan(seconds)]))
