"""Settling a table's clock by the options, the producer or the data; the order of its dates; and its time zone."""

from __future__ import annotations

import math
import re
from itertools import chain

from .....basics.i18n import tr
from .....basics.times import settled_order
from .....basics.typed import parse_number
from .....files.tables.blocks import Block
from ...guess import ASSUMED, PRODUCER, STATED, Fact, first_known
from ..clues import Clues
from ..refusals import only_months, only_years
from .clock import EPOCH, TEXT, Clock
from .searching import clock_in, find_clock, is_monthly, year_clock

_WIDEST_TABLE_OF_MAXIMA = 5  # columns
_STAMP_WITH_OFFSET = re.compile(r"(?i)\d\s*(z|utc|gmt)$|:\d\d(\.\d+)?\s*[+-]\d\d:?(\d\d)?$")
_ZONE_NAME = re.compile(r"(?<![A-Za-z])(UTC|GMT|[A-Z]{1,2}[SDE]T)(?![A-Za-z])")


def choose_clock(clues: Clues) -> Clock | None:
    """Return the clock that the user or the producer names, or else the one that the data show."""
    header, sample, options = clues.header, clues.sample, clues.options
    named = clues.named(options.time) if options.time else clues.known(clues.producer.time)
    if named:
        years = year_clock(header, sample, named) if options.annual_maxima and len(named) == 1 else None
        return years or clock_in(header, sample, named)

    clock = find_clock(header, sample)
    if clock and clock.readable:
        return clock
    years = year_clock(header, sample)
    if options.annual_maxima:
        return years or clock
    if is_monthly(header, sample):
        raise only_months(clues)
    if clock is None and years and len(header) <= _WIDEST_TABLE_OF_MAXIMA:
        raise only_years(clues)
    return clock


def date_order(clues: Clues, clock: Clock) -> str | None:
    """Return the order of day, month and year, or None if the dates need none. Raise if they could have two."""
    order = clues.options.date_order or clues.producer.date_order
    if order or clock.kind != TEXT:
        return order
    order = settled_order(chain.from_iterable(map(clock.dates, clues.body.blocks())))
    clock.seconds(Block(clues.sample), order)  # which refuses dates that could be read in two ways
    return order


def time_zone(clues: Clues, clock: Clock) -> Fact:
    """Return the zone of the times as we read them: UTC where the file gives an offset, which we apply."""
    stamp = " ".join(row[column].strip() for row in clues.sample[:1] for column in clock.columns)
    preamble_has_offset = any("offset" in facts for facts in clues.facts.values())
    if clock.kind == EPOCH or _STAMP_WITH_OFFSET.search(stamp) or (preamble_has_offset and ":" in stamp):
        return Fact("UTC", STATED)
    stated = _stated_zone(clues, clock, stamp)
    return first_known((stated, STATED), (tr(clues.producer.zone), PRODUCER), ("UTC", ASSUMED))


def _stated_zone(clues: Clues, clock: Clock, stamp: str) -> str:
    columns = [clues.columns[number] for number in clock.columns]
    headings = " ".join(text for column in columns for text in (column.name, *column.under))
    named = _ZONE_NAME.search(f"{headings} {stamp}")
    if named:
        return named[1]
    zone = clues.facts[""].get("zone", "")
    hours = parse_number(zone)
    return zone if math.isnan(hours) else f"UTC{hours:+g}"
