"""Finding the columns that give a table's dates. Each rival is tried on the first rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

from .....basics.typed import parse_number
from ..names import is_extreme, words_of
from . import head as named
from .clock import EPOCH, PARTS, SERIAL, TEXT, YEAR, Clock, is_date
from .head import Head
from .time_of_day import with_found_time

_A_YEAR = re.compile(r"(1[89]|2[01])\d\d")
_A_MONTH = re.compile(r"[12]\d{3}[-/.]?(0[1-9]|1[0-2])|(0?[1-9]|1[0-2]|[A-Za-z]{3})[-/. ][12]\d{3}")
_OF_SOMETHING_ELSE = re.compile(r"\bmin|\bt mn\b|lowest|sunrise|sunset|moon|creat|updat|modif|insert|receiv|ingest")
_FEWEST_DISTINCT = 0.9  # times that a clock must tell apart, as a share of the best clock's
_MOST_RIVALS = 20  # columns of dates


def rival_clocks(head: Head) -> list[Clock]:
    """Return the clocks that read the first rows about as well as any does, the best first.

    They are found by the columns' content first, so that the names may be in any language.
    """
    dates = _dates(head)
    clocks = [with_found_time(head, date, [other for other in dates if other != date]) for date in dates]
    # One whose values never change is the date of something else, such as the mast.
    counts = {clock: head.distinct_times(clock) for clock in clocks}
    most = max(counts.values(), default=0)
    rivals = [clock for clock in clocks if counts[clock] >= _FEWEST_DISTINCT * most]
    of_the_records = [clock for clock in rivals if not _dates_something_else(head.header[clock.date[0]])]
    return sorted(of_the_records or rivals, key=lambda clock: (_doubt(clock), -counts[clock]))


def has_clock(head: Head) -> bool:
    """Tell whether there are dates. With no rows, a column's name will do."""
    return bool(_dates(head) or (not head.rows and head.named(named.STAMP)))


def date_in(head: Head, column: int, numbers_too: bool) -> Clock | None:
    """Make the clock of a column that holds dates. Any numbers could be counts of days, so the caller must ask."""
    all_digits = [cell for cell in head.cells(column) if cell.isdigit()]  # each must be a date, or they are counts
    if head.mostly(column, is_date) and all(map(is_date, all_digits[:50])):
        return Clock(TEXT, date=(column,))
    if numbers_too and head.mostly(column, lambda cell: 10_000 < parse_number(cell) < 80_000):
        return Clock(SERIAL, date=(column,))
    if numbers_too and head.mostly(column, lambda cell: 1e8 < parse_number(cell) < 5e12):
        return Clock(EPOCH, date=(column,))
    return None


def year_clock(head: Head, columns: Sequence[int] = ()) -> Clock | None:
    """Find a column of years, among `columns` if there are any."""
    for column in columns or [*head.named(named.YEAR), *range(len(head.header))]:
        if head.mostly(column, _A_YEAR.fullmatch):
            return Clock(YEAR, date=(column,))
    return None


def is_monthly(head: Head) -> bool:
    """Tell whether a table that has no clock has years and months."""
    if head.named(named.YEAR) and head.named(f"{named.MONTH}|jan|january"):
        return True
    first_columns = range(min(len(head.header), 3))
    return any(head.mostly(column, _A_MONTH.fullmatch) for column in first_columns)


def are_year_month_day(head: Head, first: int) -> bool:
    """Tell whether the three columns from `first` on hold a year, a month and a day in every row."""
    for row in head.rows:
        if len(row) < first + 3:
            return False
        year, month, day = map(parse_number, row[first : first + 3])
        if not (1800 <= year <= 2200 and 1 <= month <= 12 and 1 <= day <= 31):
            return False
    return bool(head.rows)


def _dates(head: Head) -> list[Clock]:
    """Return each column of dates, those that are named so first, and then each date in parts."""
    stamps = head.named(named.STAMP)
    columns = dict.fromkeys([*stamps, *range(len(head.header))])
    found = (date_in(head, column, numbers_too=column in stamps) for column in columns)
    whole = [date for date in found if date]
    in_parts = [Clock(PARTS, date=parts) for parts in _date_parts(head)]
    return [*whole[:_MOST_RIVALS], *in_parts[:_MOST_RIVALS]]


def _date_parts(head: Head) -> list[tuple[int, ...]]:
    """Return each year's column with the nearest month and day, or else with the nearest day of the year."""
    years = head.named(named.YEAR)
    if not years:
        has_no_header = head.header[0] == "#1" and len(head.header) > 3
        if has_no_header and _has_day_of_year_second(head):
            return [(0, 2, 3)]
        return [(0, 1, 2)] if has_no_header and are_year_month_day(head, 0) else []
    months, days = head.named(named.MONTH), head.named(named.DAY)
    days_of_year = head.named(named.DAY_OF_YEAR)
    if not days_of_year:
        days_of_year = [day for day in days if any(parse_number(cell) > 31 for cell in head.cells(day))]
    others = [months, days] if months and days else [days_of_year]
    if not others[0]:
        return []
    return [(year, *(_nearest(head, year, columns) for columns in others)) for year in years]


def _has_day_of_year_second(head: Head) -> bool:
    """Tell whether the rows begin with a year, a day of the year, and that same day as a month and a day."""
    if not head.mostly(0, _A_YEAR.fullmatch):
        return False
    by_day_of_year = head.seconds(Clock(PARTS, date=(0, 1)))
    return bool((by_day_of_year == head.seconds(Clock(PARTS, date=(0, 2, 3)))).all())


def _nearest(head: Head, year: int, columns: list[int]) -> int:
    return min(columns, key=lambda column: (head.zone(column) != head.zone(year), abs(column - year)))


def _dates_something_else(name: str) -> bool:
    return is_extreme(name) or bool(_OF_SOMETHING_ELSE.search(words_of(name)))


def _doubt(clock: Clock) -> int:
    """Rank a full stamp before several columns, and those before a number, which may count from any date."""
    if clock.kind in (SERIAL, EPOCH):
        return 2
    return 0 if clock.is_stamp else 1
