"""Dates and times as tables hold them, to seconds since 1970 in UTC."""

from __future__ import annotations

import math
import re
from calendar import isleap
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache, partial
from itertools import repeat
from operator import itemgetter

import numpy as np

from .arrays import Floats, Ints, mapped
from .errors import InputError
from .typed import plain

DATE_ORDERS = ("dmy", "mdy", "ymd")  # models store the position: only append
MONTH_NAMES = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
DAY = 86400  # seconds
_EPOCH = date(1970, 1, 1).toordinal()
_CLOCK = re.compile(
    r"(?:^|[t\s_,]|(?<=日))"  # what parts it from the date
    r"(?P<hour>\d\d?)[:时h](?P<minute>\d\d?)分?(?::?(?P<second>\d\d?(?:[.,]\d+)?)秒?)?"
    r"\s*(?:(?P<half>[ap])(?:\.?m\.?)?)?"
    r"\s*(?:z|utc|gmt)?\s*(?:(?P<zone_sign>[+-])(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?$",
    re.ASCII,
)
_YEAR_FIRST = re.compile(r"(\d{4})(-?)(\d\d)\2(\d\d)", re.ASCII)
_ORDINAL = re.compile(r"([12]\d{3})[-/](\d{3})([t\s].*)?", re.ASCII)  # a day of the year
_COMPACT = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)[t _:]?(\d\d)(\d\d)?(\d\d)?z?", re.ASCII)
_DATE = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/.,年\s]+(\d\d?|[a-z]{3,9})[-/.,月\s]+(\d{1,4})[日.,t]?", re.ASCII)


def parse_time(text: str, order: str | None = None) -> float:
    """Return a time in seconds since 1970, or NaN if the text is none. A time with no zone is taken as UTC.

    >>> parse_time("1970-01-02T01:00+01:00"), parse_time("1/2/1970 1:00 PM", "mdy")
    (86400.0, 133200.0)
    """
    # The commonest form, of which there may be many thousands.
    simple = _YEAR_FIRST.fullmatch(text) if len(text) in (8, 10) else None
    if simple:
        with suppress(ValueError):
            return _days_since_1970(int(simple[1]), int(simple[3]), int(simple[4])) * DAY
    day, seconds = _split(text)
    if not day:
        return math.nan
    return _days(day, order) * DAY + seconds


def parse_times(texts: Sequence[str], order: str | None = None) -> Floats:
    """Parse many times. Dates and times of day repeat, so where a blank or a T parts them, each is read once."""
    if not texts:
        return np.empty(0)
    usual = texts[len(texts) // 2].strip()
    separator = "T" if "T" in usual[:11] else " "
    halves = list(map(str.partition, map(str.strip, texts), repeat(separator)))
    dates = list(map(itemgetter(0), halves))
    clocks = list(map(itemgetter(2), halves))

    seconds = mapped(partial(date_seconds, order=order), dates)
    seconds += mapped(clock_seconds, clocks)
    others = np.flatnonzero(np.isnan(seconds)).tolist()
    seconds[others] = mapped(partial(parse_time, order=order), [texts[index] for index in others])
    return seconds


def date_seconds(text: str, order: str | None) -> float:
    """Return the start of a date that stands alone, or NaN for any other text."""
    if _YEAR_FIRST.fullmatch(text):
        return parse_time(text)
    if text.isascii() and len(text) < 20 and _DATE.fullmatch(text.lower()):
        return _days(text.lower(), order) * DAY
    return math.nan


@lru_cache(maxsize=4096)
def clock_seconds(text: str) -> float:
    """Return a time of day that stands alone, less any offset from UTC. No text is 0, and any other is NaN."""
    if not text:
        return 0.0
    if len(text) < 40 and text[0].isdigit() and _CLOCK.fullmatch(text.lower()):
        return parse_time(f"1970-01-01 {text}")
    return math.nan


def settled_order(texts: Iterable[str]) -> str | None:
    """Return the order of day, month and year, if the dates allow only one, as 25/12/2020 does."""
    allowed = set(DATE_ORDERS)
    for text in texts:
        day, _ = _split(text)
        match = _DATE.fullmatch(day)
        if not match:
            continue
        first, _, third = match.groups()
        if len(first) == 4 and first.isdigit():  # such dates need no order
            return None
        could_start_with_year = len(first) == 2 and len(third) < 3
        orders = allowed if could_start_with_year else allowed - {"ymd"}
        possible = {order for order in orders if not math.isnan(_days(day, order))}
        if len(possible) == 1:
            return possible.pop()
        if possible:
            allowed = possible
    return None


def as_stamp(seconds: float) -> str:
    """Write a time to the minute.

    >>> as_stamp(90000)
    '1970-01-02 01:00'
    """
    return str(np.datetime64(int(seconds) // 60, "m")).replace("T", " ")


def full_year(year: int) -> int:
    """Return a year with its century. Two digits mean 1969 to 2068, as in POSIX."""
    if year > 99:
        return year
    return 1900 + year if year > 68 else 2000 + year


def has_day(year: int, day: float) -> bool:
    """Tell whether a year has this day. Days of the year count from 1, and may have a fraction."""
    days = 366 if isleap(year) else 365
    return 1 <= day < days + 1


def usual_step(seconds: Floats) -> float:
    """Return the median interval between the different times, or 0 if there are not two."""
    steps = np.diff(np.unique(seconds[~np.isnan(seconds)]))
    return float(np.median(steps)) if len(steps) else 0.0


def months_since_1970(seconds: Ints) -> Ints:
    """Return the month of each time, with January 1970 as 0."""
    days = seconds // DAY
    first = days.min()
    # Converting each day once is far quicker than converting each record.
    calendar = np.arange(first, days.max() + 1).astype("datetime64[D]").astype("datetime64[M]").astype(np.int32)
    return calendar[days - first]


def _split(text: str) -> tuple[str, float]:
    """Return the date's text, and the seconds into that day. There is no date if the time of day is impossible."""
    text = _spelt_out(plain(text)[:60].lower())
    clock = _CLOCK.search(text)
    if clock:
        day = text[: clock.start()].strip()
        seconds = _seconds_into_day(clock)
    else:
        day = re.sub(r"(?<=^\d{8})t$", "", text)
        seconds = 0.0
    if math.isnan(seconds):
        return "", 0.0
    if len(day) == 8 and day.isdigit():
        day = f"{day[:4]}-{day[4:6]}-{day[6:]}"
    return day, seconds


def _spelt_out(text: str) -> str:
    """Rewrite a day of the year (2020-031) as a date, and a run of digits (2020013113) as a date and a clock."""
    ordinal = _ORDINAL.fullmatch(text)
    if ordinal:
        year, day, rest = ordinal.groups("")
        if has_day(int(year), int(day)):
            text = f"{date(int(year), 1, 1) + timedelta(int(day) - 1)}{rest}"
    compact = _COMPACT.fullmatch(text)
    if compact:
        return "{}-{}-{} {}:{}:{}".format(*compact.groups("00"))
    return text


def _seconds_into_day(clock: re.Match[str]) -> float:
    """Return a match of `_CLOCK` in seconds, less its offset from UTC. It is NaN if there is no such time."""
    hour = int(clock["hour"])
    minute = int(clock["minute"])
    second = float((clock["second"] or "0").replace(",", "."))
    if minute > 59 or second >= 61 or hour * 60 + minute > 24 * 60:
        return math.nan
    if clock["half"]:
        if hour > 12:
            return math.nan
        hour %= 12
        if clock["half"] == "p":
            hour += 12
    offset = int(clock["zone_hours"] or 0) * 60 + int(clock["zone_minutes"] or 0)
    if clock["zone_sign"] == "-":
        offset = -offset
    return (hour * 60 + minute - offset) * 60 + second


@lru_cache(maxsize=4096)
def _days(text: str, order: str | None) -> float:
    """Return a date in days since 1970, or NaN. `order` is needed only where the text does not show it."""
    match = _DATE.fullmatch(text)
    if not match:
        return math.nan
    order = _evident_order(*match.groups()) or order
    if order is None:
        raise InputError(
            "In '{date}', day, month and year could be in more than one order. Set --date-order (DATE_ORDER).",
            date=text,
        )
    parts = dict(zip(order, match.groups()))
    try:
        year = int(parts["y"])
        if len(parts["y"]) == 2:
            year = full_year(year)
        return _days_since_1970(year, _month_number(parts["m"]), int(parts["d"]))
    except ValueError:  # a word for a number, or a day that the month lacks
        return math.nan


def _evident_order(first: str, second: str, third: str) -> str | None:
    if first.isalpha():
        return "mdy"
    if len(first) == 4:
        return "ymd"
    is_day_the_month = first.lstrip("0") == second.lstrip("0")
    if len(third) == 4 and (second.isalpha() or is_day_the_month):
        return "dmy"
    return None


def _month_number(text: str) -> int:
    for number, name in enumerate(MONTH_NAMES, 1):
        if name.startswith(text):
            return number
    return int(text)


def _days_since_1970(year: int, month: int, day: int) -> float:
    return float(date(year, month, day).toordinal() - _EPOCH)
