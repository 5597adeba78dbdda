"""CF's times, such as "hours since 1-1-1", as seconds since 1970."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date
from itertools import accumulate

import numpy as np

from ..basics.arrays import Floats

_SECONDS = {"ns": 1e-9, "na": 1e-9, "micros": 1e-6, "milli": 1e-3, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400}
_SINCE = re.compile(
    r"(\w+) since (\d{1,4})[-/](\d\d?)[-/](\d\d?)(?:[t\s_]+(\d\d?)(?::(\d\d?))?(?::(\d\d?(?:\.\d*)?))?)?"
    r"\s*(?:z|utc|gmt)?\s*(?:([+-]?)(\d\d?):?(\d\d)?)?",
    re.ASCII,
)
_COMMON_YEAR = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
_LEAP_YEAR = (31, 29, *_COMMON_YEAR[2:])
_MODEL_MONTHS = {"noleap": _COMMON_YEAR, "365_day": _COMMON_YEAR, "all_leap": _LEAP_YEAR, "366_day": _LEAP_YEAR}
_MODEL_MONTHS["360_day"] = (30,) * 12
_FIRST_GREGORIAN_DAY = (1582, 10, 15)
_JULIAN_DAY_OF_1970 = 2440588


def decoded_times(values: Floats, units: str, calendar: str) -> Floats:
    """Rounded. A ValueError if the units or the calendar are unknown.

    >>> decoded_times(np.array([17067072.0]), "hours since 1-1-1 00:00:0.0", "").astype("datetime64[s]").tolist()
    [datetime.datetime(1948, 1, 1, 0, 0)]
    """
    match = _SINCE.fullmatch(" ".join(units.lower().split()))
    step = next((size for name, size in _SECONDS.items() if match and match[1].startswith(name)), None)
    if not match or not step:
        raise ValueError(units)
    year, month, day = map(int, match.group(2, 3, 4))
    hour, minute, second, zone_hours, zone_minutes = (float(part or 0) for part in match.group(5, 6, 7, 9, 10))
    zone = (zone_hours * 60 + zone_minutes) * (-1 if match[8] == "-" else 1)
    seconds = values * step + (hour * 60 + minute - zone) * 60 + second
    if calendar in _MODEL_MONTHS:
        months = _MODEL_MONTHS[calendar]
        return _from_model_years(np.rint(seconds) + (sum(months[: month - 1]) + day - 1) * 86400, year, months)
    if calendar not in ("", "standard", "gregorian", "proleptic_gregorian", "julian"):
        raise ValueError(calendar)
    if calendar == "julian" or (calendar != "proleptic_gregorian" and (year, month, day) < _FIRST_GREGORIAN_DAY):
        from_march = (year + 4800) * 12 + month - 3
        days = day + (153 * (from_march % 12) + 2) // 5 + 1461 * (from_march // 12) // 4 - 32083 - _JULIAN_DAY_OF_1970
    else:
        days = (date(year, month, day) - date(1970, 1, 1)).days
    return np.rint(seconds + days * 86400)


def _from_model_years(seconds: Floats, first_year: int, months: Sequence[int]) -> Floats:
    """Each time keeps its month, and its day too, unless the real month is shorter: then the month is squeezed."""
    known = np.abs(seconds) < 1e12
    years, within = np.divmod(np.where(known, seconds, 0), sum(months) * 86400)
    starts = np.array([0, *accumulate(months)]) * 86400
    month = np.searchsorted(starts, within, "right") - 1
    count = np.asarray((years.astype(np.int64) + first_year - 1970) * 12 + month)
    start, end = (
        np.asarray(count + n).astype("datetime64[M]").astype("datetime64[s]").astype(np.int64) for n in (0, 1)
    )
    squeeze = np.minimum((end - start) / np.diff(starts)[month], 1)
    return np.where(known, np.rint(start + (within - starts[month]) * squeeze), np.nan)
