"""Open-Meteo's CSV, year by year. A 200 is no success: the stream may end early, or in an error's text."""

from __future__ import annotations

import math
import re
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ...basics.i18n import tr
from ...files.tables.text.plain_rows import split_plainly
from ...files.transfer import TransferFailed
from .service import days_of

COLUMNS = ("time", "wind_speed_10m (m/s)", "wind_direction_10m (°)")
_HEAD = re.compile(
    rb"latitude,longitude,elevation,utc_offset_seconds,.*\n(-?\d+\.?\d*),(-?\d+\.?\d*),[^,]*,0,.*\n\n"
    + re.escape(",".join(COLUMNS).encode())
    + b"\n"
)


class Year(NamedTuple):
    """A year's values for each hour from 1 January, as far as was asked. A missing one is NaN."""

    node: tuple[float, float]
    speeds: Floats
    directions: Floats


def hours_of(year: int) -> int:
    first, last = days_of(range(year, year + 1))
    return 24 * ((last - first).days + 1)


def stamps_of(year: int, count: int) -> list[str]:
    since_new_year = np.arange(math.ceil(count / 24)).astype("timedelta64[D]")
    days = (np.datetime64(f"{year}-01-01") + since_new_year).astype(str).tolist()
    clocks = [f"T{hour:02}:00" for hour in range(24)]
    return [day + clock for day in days for clock in clocks][:count]


def years_in(reply: bytes, years: range) -> dict[int, Year]:
    """Read the years that have a row for each hour, up to the first that has not."""
    reply = reply.replace(b"\r\n", b"\n")
    head = _HEAD.match(reply)
    if not head:
        if reply.count(b"\n") < 4 and not reply.lstrip().startswith((b"<", b"{")):
            return {}  # it was cut short
        raise TransferFailed(tr("the reply is not hourly wind in m/s and UTC, as we asked"), 200)
    node = float(head[1]), float(head[2])
    start = head.end()
    line_ends = start + np.flatnonzero(np.frombuffer(reply, np.uint8, offset=start) == ord("\n")) + 1
    found = {}
    for year in years:
        hours = hours_of(year)
        if len(line_ends) < hours:
            break
        end = line_ends[hours - 1]
        rows = split_plainly(reply[start:end], ",", COLUMNS, "utf-8")
        if rows is None or rows.column(0).texts().tolist() != stamps_of(year, hours):
            break
        found[year] = Year(node, speeds=rows.column(1).numbers(), directions=rows.column(2).numbers())
        start = end
        line_ends = line_ends[hours:]
    return found
