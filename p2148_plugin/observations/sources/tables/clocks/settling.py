"""Settling a table's clock by the options, the producer or the data; the order of its dates; and its time zone."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, product

import numpy as np

from .....basics.errors import InputError
from .....basics.i18n import tr
from .....basics.times import DATE_ORDERS, DAY, parse_time, settled_order, usual_step
from .....basics.typed import parse_number
from .....files.tables.blocks import Block
from ...guess import ASSUMED, PRODUCER, STATED, Fact, first_known
from .. import refusals
from ..clues import Clues
from . import head as named
from .clock import EPOCH, PARTS, TEXT, Clock
from .head import Head
from .searching import are_year_month_day, date_in, is_monthly, rival_clocks, year_clock
from .time_of_day import dates_repeat, has_time_of_day, with_found_time, with_time

_WIDEST_TABLE_OF_MAXIMA = 5  # columns
_WIDEST_ZONE = 15 * 3600  # seconds from UTC
_PARTS_OF_A_TIME = (named.YEAR, named.MONTH, named.DAY, named.DAY_OF_YEAR, named.HOUR, named.MINUTE)
_STAMP_WITH_OFFSET = re.compile(r"(?i)\d\s*(z|utc|gmt)$|:\d\d(\.\d+)?\s*[+-]\d\d:?(\d\d)?$")
_ZONE_NAME = re.compile(r"(?<![A-Za-z])(UTC|GMT|[A-Z]{1,2}[SDE]T)(?![A-Za-z])")


def choose_clocks(clues: Clues, head: Head) -> list[Clock]:
    """Return the clock that the user or the producer names, or else those that the data show, the best first."""
    options = clues.options
    columns = clues.named(options.time) if options.time else clues.known(clues.producer.time)
    if columns:
        return [_named_clock(clues, head, columns)]

    rivals = rival_clocks(head)
    if rivals:
        return rivals
    if not head.rows:
        return [Clock(TEXT, date=(column,)) for column in head.named(named.STAMP)[:1]]
    years = year_clock(head)
    if years and options.annual_maxima:
        return [years]
    if is_monthly(head):
        raise refusals.only_months(clues)
    if years and head.distinct_times(years) > 1 and len(head.header) <= _WIDEST_TABLE_OF_MAXIMA:
        raise refusals.only_years(clues)
    return []


def refuse_rival_stamps(clues: Clues, head: Head, clocks: Sequence[Clock]) -> None:
    """Raise if two full stamps disagree by more than a time zone."""
    best, *others = clocks
    for other in others:
        if best.is_stamp and other.is_stamp and not _agree(head, best, other):
            raise refusals.rival_times(clues, best.date[0], other.date[0])


def missing_clock(clues: Clues, head: Head) -> InputError:
    """Make the error for a table whose clock was not found. It proposes only columns that read the first rows."""
    for columns in _unnamed_dates(head):
        return refusals.unnamed_time(clues, columns)
    if head.named(named.MONTH) and head.named(named.DAY) and not head.named(named.YEAR):
        return refusals.no_year(clues)
    timelike = [column for column in range(len(head.header)) if head.mostly(column, re.compile(r"\d[-/:]\d").search)]
    for column in [*head.named(named.STAMP), *timelike]:
        if head.cells(column):
            return refusals.unreadable_time(clues, [column])
    return refusals.no_time(clues)


def date_order(clues: Clues, clock: Clock) -> str | None:
    """Return the order of day, month and year, or None if the dates need none. Raise if they could have two."""
    order = clues.options.date_order or clues.producer.date_order
    if order or clock.kind != TEXT:
        return order
    order = settled_order(chain.from_iterable(map(clock.dates, clues.body.blocks())))
    if order is None:
        order = _stated_order(" ".join(clues.columns[clock.date[0]].headings))
    if order is None:
        for date in clock.dates(Block(clues.sample)):
            parse_time(date)  # which refuses the first that could be read in two ways
    return order


def time_zone(clues: Clues, clock: Clock) -> Fact:
    """Return the zone of the times as we read them: UTC where the file gives an offset, which we apply."""
    stamp = " ".join(row[column].strip() for row in clues.sample[:1] for column in clock.columns)
    preamble_has_offset = any("offset" in facts for facts in clues.facts.values())
    if clock.kind == EPOCH or _STAMP_WITH_OFFSET.search(stamp) or (preamble_has_offset and ":" in stamp):
        return Fact("UTC", STATED)
    stated = _stated_zone(clues, clock, stamp)
    return first_known((stated, STATED), (tr(clues.producer.zone), PRODUCER), ("UTC", ASSUMED))


def _named_clock(clues: Clues, head: Head, columns: list[int]) -> Clock:
    """Make the clock of these very columns. A time of day is added only where the dates repeat without one."""
    years = year_clock(head, columns) if clues.options.annual_maxima and len(columns) == 1 else None
    if years:
        return years
    date = _named_date(clues, head, columns)
    rest = [column for column in columns if column not in date.date]
    clock = with_time(head, date, rest)
    if not rest and dates_repeat(head, date):
        clock = with_found_time(head, date, [rival for rival in rival_clocks(head) if rival.date != date.date])
    is_filled_in = all(map(head.cells, columns))
    if clues.options.time and is_filled_in and not head.distinct_times(clock):
        raise refusals.unreadable_time(clues, columns)
    return clock


def _named_date(clues: Clues, head: Head, columns: list[int]) -> Clock:
    """Tell which of the named columns give the date: one that holds dates, or the parts of one."""
    for column in columns[:2]:
        date = date_in(head, column, numbers_too=True)
        if date:
            return date
    year, month, day, day_of_year = (
        [column for column in columns if head.is_named(column, pattern)]
        for pattern in (named.YEAR, named.MONTH, named.DAY, named.DAY_OF_YEAR)
    )
    if year and month and day:
        return Clock(PARTS, date=(year[0], month[0], day[0]))
    if year and day_of_year:
        return Clock(PARTS, date=(year[0], day_of_year[0]))
    if len(columns) < 3 or any(len(cell) > len("2020.0") for cell in head.cells(columns[0])):
        return Clock(TEXT, date=(columns[0],))
    _refuse_misplaced_parts(clues, head, columns)
    return Clock(PARTS, date=tuple(columns[:3]))


def _refuse_misplaced_parts(clues: Clues, head: Head, columns: list[int]) -> None:
    """Raise if a column that would be the year, the month or the day is named as another part of a time."""
    for column, pattern in zip(columns, (named.YEAR, named.MONTH, named.DAY)):
        is_another_part = any(head.is_named(column, part) for part in _PARTS_OF_A_TIME)
        if is_another_part and not head.is_named(column, pattern):
            raise refusals.misplaced_part(clues, column) if year_clock(head) else refusals.no_year(clues)


def _agree(head: Head, first: Clock, second: Clock) -> bool:
    for ours, theirs in product(head.readings(first), head.readings(second)):
        apart = np.abs(ours - theirs)
        apart = apart[~np.isnan(apart)]
        allowed = _WIDEST_ZONE if has_time_of_day(ours) and has_time_of_day(theirs) else DAY
        # The two may also be the start and the end of each record's period.
        if not len(apart) or np.median(apart) <= max(allowed, usual_step(ours)):
            return True
    return False


def _unnamed_dates(head: Head) -> Iterator[list[int]]:
    """Yield the columns whose numbers would make a clock if the user named them."""
    for column in range(len(head.header)):
        if are_year_month_day(head, column):
            parts = [column, column + 1, column + 2]
            if not any(head.is_named(part, named.HOUR) for part in parts):
                yield parts
        count = date_in(head, column, numbers_too=True)
        if count and (np.diff(head.seconds(count)) >= 0).all() and head.distinct_times(count) > 1:
            yield [column]


def _stated_order(heading: str) -> str | None:
    """Return the order in a heading such as "Date (MM/DD/YYYY)"."""
    match = re.search(r"(?i)\b(dd|mm|yy(?:yy)?)[-/.](dd|mm)[-/.](dd|yy(?:yy)?)\b", heading)
    order = "".join(part[0] for part in match.groups()).lower() if match else None
    return order if order in DATE_ORDERS else None


def _stated_zone(clues: Clues, clock: Clock, stamp: str) -> str:
    columns = [clues.columns[number] for number in clock.columns]
    headings = " ".join(text for column in columns for text in column.headings)
    zone_name = _ZONE_NAME.search(f"{headings} {stamp}")
    if zone_name:
        return zone_name[1]
    zone = clues.facts[""].get("zone", "")
    hours = parse_number(zone)
    return zone if math.isnan(hours) else f"UTC{hours:+g}"
