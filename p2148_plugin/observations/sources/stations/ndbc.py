"""The standard meteorological text files of NOAA's National Data Buoy Center, in all four header styles."""

from __future__ import annotations

import re
from datetime import datetime, timezone
from pathlib import Path

import numpy as np

from ....basics.times import full_year
from ....basics.typed import parse_number
from ....files.decoding import marked_encoding
from ....files.inputs import open_bytes
from ....files.tables.delimited import find_column, no_such_column
from ..records import Observations, ReadOptions, speed_of

_HEADER = re.compile(r"\s*#?\s*YY(YY)?\s+MM\s+DD\s+hh\s")


def is_ndbc(head: bytes) -> bool:
    return bool(_HEADER.match(_decoded(head)))


def read_ndbc(path: Path, options: ReadOptions) -> Observations:
    with open_bytes(path) as stream:
        lines = _decoded(stream.read()).strip().splitlines()
    header = lines[0].replace("#", " ").split()
    column = find_column(header, ("wspd", "spd"), options.speed)
    if column is None:
        raise no_such_column("WSPD", header)
    time_fields = 5 if header[4] == "mm" else 4
    rows = [
        line.split(None, column + 1) for line in lines[1:] if line.strip() and not line.lstrip().startswith(("#", "YY"))
    ]
    seconds = np.array([_seconds(row[:time_fields]) if len(row) > column else np.nan for row in rows], np.float64)
    # A speed that ends its line early may have lost digits. NDBC's own codes are 99.0 and MM.
    whole = column + 1 + (len(header) > column + 1)
    speeds = np.array([parse_number(row[column]) if len(row) >= whole else np.nan for row in rows], np.float64)
    return Observations(str(path), seconds, speed_of([speeds], options.missing), header[column], "m/s")


def _decoded(content: bytes) -> str:
    return content.decode(marked_encoding(content) or "latin-1", errors="replace")


def _seconds(fields: list[str]) -> float:
    try:
        year, month, day, hour, minute = [*map(int, fields), 0][:5]
        return datetime(full_year(year), month, day, hour, minute, tzinfo=timezone.utc).timestamp()
    except (ValueError, OverflowError):
        return np.nan
