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
_EPOCH = date(1970, 1, 1).toordinal()
_CLOCK = re.compile(
    r"(?:^|[t\s_,]|(?<=日))(\d\d?)[:时h](\d\d?)分?(?::?(\d\d?(?:[.,]\d+)?)秒?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(?:z|utc|gmt)?\s*(?:([+-])(\d\d?):?(\d\d)?)?$",
    re.ASCII,
)
_YEAR_FIRST = re.compile(r"(\d{4})(-?)(\d\d)\2(\d\d)", re.ASCII)
_ORDINAL = re.compile(r"([12]\d{3})[-/](\d{3})([t\s].*)?", re.ASCII)  # a day of the year
_COMPACT = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)[t _:]?(\d\d)(\d\d)?(\d\d)?z?", re.ASCII)
_DATE = re.compile(r"(\d{1,4}|[a-z]{3,9})[-/.,年\s]+(\d\d?|[a-z]{3,9})[-/.,月\s]+(\d{1,4})[日.,t]?", re.ASCII)


def parse_time(text: str, order: str | None = None) -> float:
    """NaN if it is no time. A time with no zone is taken as UTC.

    >>> parse_time("1970-01-02T01:00+01:00"), parse_time("1/2/1970 1:00 PM", "mdy")
    (86400.0, 133200.0)
    """
    if len(text) in (8, 10) and (simple := _YEAR_FIRST.fullmatch(text)):  # the commonest, and many thousands of them
        with suppress(ValueError):
            return (date(int(simple[1]), int(simple[3]), int(simple[4])).toordinal() - _EPOCH) * 86400.0
    day, seconds = _split(text)
    return (_days(day, order) * 86400 + seconds) if day else math.nan


def parse_times(texts: Sequence[str], order: str | None = None) -> Floats:
    """`parse_time` of each. Dates and times of day repeat, so where a blank or a T parts them, each is read once."""
    if not texts:
        return np.empty(0)
    usual = texts[len(texts) // 2].strip()
    halves = list(map(str.partition, map(str.strip, texts), repeat("T" if "T" in usual[:11] else " ")))

    seconds = mapped(partial(date_seconds, order=order), list(map(itemgetter(0), halves)))
    seconds += mapped(clock_seconds, list(map(itemgetter(2), halves)))
    others = np.flatnonzero(np.isnan(seconds)).tolist()
    seconds[others] = mapped(partial(parse_time, order=order), [texts[index] for index in others])
    return seconds


def date_seconds(text: str, order: str | None) -> float:
    """Of a date alone; NaN for anything else."""
    if _YEAR_FIRST.fullmatch(text):
        return parse_time(text)
    is_whole = text.isascii() and len(text) < 20 and _DATE.fullmatch(text.lower())
    return _days(text.lower(), order) * 86400 if is_whole else math.nan


@lru_cache(maxsize=4096)
def clock_seconds(text: str) -> float:
    """Of a time of day alone, less any offset from UTC; NaN for anything else."""
    fits = len(text) < 40 and (not text or (text[0].isdigit() and _CLOCK.fullmatch(text.lower())))
    return parse_time(f"1970-01-01 {text}") if fits else math.nan


def settled_order(texts: Iterable[str]) -> str | None:
    """The order of day, month and year, if the dates allow only one, as 25/12/2020 does."""
    allowed = set(DATE_ORDERS)
    for text in texts:
        match = _DATE.fullmatch(_split(text)[0])
        if match and len(match[1]) == 4 and match[1].isdigit():
            return None
        if match:
            orders = DATE_ORDERS if len(match[1]) == 2 and len(match[3]) < 3 else ("dmy", "mdy")
            allowed = {
                order for order in allowed.intersection(orders) if not math.isnan(_days(match[0], order))
            } or allowed
            if len(allowed) == 1:
                return allowed.pop()
    return None


def as_stamp(seconds: float) -> str:
    """To the minute.

    >>> as_stamp(90000)
    '1970-01-02 01:00'
    """
    return str(np.datetime64(int(seconds) // 60, "m")).replace("T", " ")


def full_year(year: int) -> int:
    """Two digits mean 1969 to 2068, as in POSIX."""
    return year if year > 99 else year + (1900 if year > 68 else 2000)


def has_day(year: int, day: float) -> bool:
    """Days of the year count from 1, and may have a fraction."""
    return 1 <= day < 366 + isleap(year)


def _split(text: str) -> tuple[str, float]:
    """The date's text, and the seconds into that day. No date, if the time of day is impossible."""
    text = plain(text)[:60].lower()
    if (ordinal := _ORDINAL.fullmatch(text)) and has_day(int(ordinal[1]), int(ordinal[2])):
        text = f"{date(int(ordinal[1]), 1, 1) + timedelta(int(ordinal[2]) - 1)}{ordinal[3] or ''}"
    if compact := _COMPACT.fullmatch(text):
        text = "{}-{}-{} {}:{}:{}".format(*compact.groups("00"))
    clock = _CLOCK.search(text)
    day = text[: clock.start()].strip() if clock else re.sub(r"(?<=^\d{8})t$", "", text)
    if len(day) == 8 and day.isdigit():
        day = f"{day[:4]}-{day[4:6]}-{day[6:]}"
    if not clock:
        return day, 0.0
    hour, minute, second = int(clock[1]), int(clock[2]), float((clock[3] or "0").replace(",", "."))
    if minute > 59 or second >= 61 or hour * 60 + minute > 24 * 60 or (clock[4] and hour > 12):
        return "", 0.0
    if clock[4]:
        hour = hour % 12 + 12 * (clock[4] == "p")
    zone = (int(clock[6] or 0) * 60 + int(clock[7] or 0)) * (-1 if clock[5] == "-" else 1)
    return day, (hour * 60 + minute - zone) * 60 + second


@lru_cache(maxsize=4096)
def _days(text: str, order: str | None) -> float:
    match = _DATE.fullmatch(text)
    if not match:
        return math.nan
    first, second, third = match.groups()
    if first.isalpha():
        order = "mdy"
    elif len(first) == 4:
        order = "ymd"
    elif len(third) == 4 and (second.isalpha() or first.lstrip("0") == second.lstrip("0")):
        order = "dmy"
    elif order is None:
        raise InputError(
            "In '{date}', day, month and year could be in more than one order. Set --date-order (DATE_ORDER).",
            date=text,
        )
    parts = dict(zip(order, match.groups()))
    month = next((number for number, name in enumerate(MONTH_NAMES, 1) if name.startswith(parts["m"])), parts["m"])
    try:
        year = full_year(int(parts["y"])) if len(parts["y"]) == 2 else int(parts["y"])
        return float(date(year, int(month), int(parts["d"])).toordinal() - _EPOCH)
    except ValueError:
        return math.nan


def months_since_1970(seconds: Ints) -> Ints:
    days = seconds // 86400
    first = days.min()
    # Converting each day once is far quicker than converting each record.
    calendar = np.arange(first, days.max() + 1).astype("datetime64[D]").astype("datetime64[M]").astype(np.int32)
    return calendar[days - first]
