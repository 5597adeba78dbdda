"""CF's times, such as "hours since 1-1-1", as seconds since 1970."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from itertools import accumulate

import numpy as np

from ..basics.arrays import Floats, Ints

_DAY = 86400  # s
# The seconds in a unit, by the start of its name.
_SECONDS = {"ns": 1e-9, "na": 1e-9, "micros": 1e-6, "milli": 1e-3, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": _DAY}
_SINCE = re.compile(
    r"(?P<unit>\w+) since (?P<year>\d{1,4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)"
    r"(?:[t\s_]+(?P<hour>\d\d?)(?::(?P<minute>\d\d?))?(?::(?P<second>\d\d?(?:\.\d*)?))?)?"
    r"\s*(?:z|utc|gmt)?\s*(?:(?P<zone_sign>[+-]?)(?P<zone_hours>\d\d?):?(?P<zone_minutes>\d\d)?)?",
    re.ASCII,
)
_REAL_CALENDARS = ("", "standard", "gregorian", "proleptic_gregorian", "julian")
_COMMON_YEAR = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_LEAP_YEAR = (31, 29, *_COMMON_YEAR[2:])
_MODEL_MONTHS = {
    "noleap": _COMMON_YEAR,
    "365_day": _COMMON_YEAR,
    "all_leap": _LEAP_YEAR,
    "366_day": _LEAP_YEAR,
    "360_day": (30,) * 12,
}
_FIRST_GREGORIAN_DAY = (1582, 10, 15)
_JULIAN_DAY_OF_1970 = 2440588


def decoded_times(values: Floats, units: str, calendar: str) -> Floats:
    """Return whole seconds since 1970. Raise ValueError if the units or the calendar are unknown.

    >>> decoded_times(np.array([17067072.0]), "hours since 1-1-1 00:00:0.0", "").astype("datetime64[s]").tolist()
    [datetime.datetime(1948, 1, 1, 0, 0)]
    """
    origin = _SINCE.fullmatch(" ".join(units.lower().split()))
    if not origin:
        raise ValueError(units)
    year, month, day = map(int, origin.group("year", "month", "day"))
    seconds = values * _seconds_in(origin["unit"]) + _time_of_day(origin)  # since that day began in UTC

    if calendar in _MODEL_MONTHS:
        months = _MODEL_MONTHS[calendar]
        days_into_year = sum(months[: month - 1]) + day - 1
        return _from_model_years(np.rint(seconds) + days_into_year * _DAY, year, months)
    return np.rint(seconds + _days_since_1970(year, month, day, calendar) * _DAY)


def _seconds_in(unit: str) -> float:
    for start, seconds in _SECONDS.items():
        if unit.startswith(start):
            return seconds
    raise ValueError(unit)


def _time_of_day(origin: re.Match[str]) -> float:
    """Return the origin's seconds after midnight in UTC."""

    def number(name: str) -> float:
        return float(origin[name] or 0)

    zone_minutes = number("zone_hours") * 60 + number("zone_minutes")
    if origin["zone_sign"] == "-":
        zone_minutes = -zone_minutes
    minutes = number("hour") * 60 + number("minute") - zone_minutes
    return minutes * 60 + number("second")


def _days_since_1970(year: int, month: int, day: int, calendar: str) -> int:
    """Count the days to a date. CF's standard calendar is the Julian one until October 1582."""
    if calendar not in _REAL_CALENDARS:
        raise ValueError(calendar)
    is_before_reform = (year, month, day) < _FIRST_GREGORIAN_DAY
    if calendar == "julian" or (is_before_reform and calendar != "proleptic_gregorian"):
        return _julian_day(year, month, day) - _JULIAN_DAY_OF_1970
    return (date(year, month, day) - date(1970, 1, 1)).days


def _julian_day(year: int, month: int, day: int) -> int:
    """Return the Julian day number of a date in the Julian calendar. Years begin in March, so leap days come last."""
    years, months = divmod((year + 4800) * 12 + month - 3, 12)
    days_in_years = 1461 * years // 4
    days_in_months = (153 * months + 2) // 5
    return days_in_years + days_in_months + day - 32083


def _from_model_years(seconds: Floats, first_year: int, months: Sequence[int]) -> Floats:
    """Turn seconds since the start of a model's year into real times.

    Each time keeps its month. It keeps its day too, unless the real month is shorter: then the month is squeezed.
    """
    is_known = np.abs(seconds) < 1e12
    years, into_year = np.divmod(np.where(is_known, seconds, 0), sum(months) * _DAY)
    model_starts = np.array([0, *accumulate(months)]) * _DAY
    month = np.searchsorted(model_starts, into_year, "right") - 1
    into_month = into_year - model_starts[month]
    model_length = np.diff(model_starts)[month]

    months_since_1970 = (years.astype(np.int64) + first_year - 1970) * 12 + month
    real_start = _start_of(months_since_1970)
    real_length = _start_of(months_since_1970 + 1) - real_start
    squeeze = np.minimum(real_length / model_length, 1)
    return np.where(is_known, np.rint(real_start + into_month * squeeze), np.nan)


def _start_of(months_since_1970: Ints) -> Ints:
    return np.asarray(months_since_1970).astype("datetime64[M]").astype("datetime64[s]").astype(np.int64)
