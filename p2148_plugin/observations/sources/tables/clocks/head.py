"""A table's header and first rows, on which clocks are tried, and what the names of columns say of times."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Callable

import numpy as np

from .....basics.arrays import Floats
from .....basics.times import DATE_ORDERS
from .....files.tables.blocks import Block
from .....files.tables.cells import column_of
from .....files.tables.table import Rows, column_key
from ..names import words_of
from .clock import TEXT, Clock

# Columns' names, as `column_key` gives them.
_ZONE = "(utc|gmt|lst|local|z)?"
STAMP = (
    "(datetime|timestamp|validtime|valid|obstime|日期时间|"
    f"date|datum|fecha|data|日期|time|zeit|时间|dt|일시|날짜){_ZONE}"
)
YEAR = f"(year|.*yyyy|yy|yr|jahr|année|annee|año|ano|anno|jaar|år|rok|vuosi|年|년){_ZONE}"
MONTH = f"(month|mo|mm|mon|monat|mois|mes|mês|mese|maand|månad|kuukausi|月|월){_ZONE}"
DAY = f"(day|dd|dy|tag|jour|día|dia|giorno|dag|päivä|日|일){_ZONE}"
DAY_OF_YEAR = "doy|dayof(the)?year|jday|jd|yday|yearday|julian(day)?|dayno"
HOUR = (
    rf"{_ZONE}(hour|hh|hh24|hr|h|hrmn|hhmm|time|stunde|uhrzeit|zeit|heure|hora|ora|uur|tijd|tid|timme|godzina|klo|aika|"
    rf"时|时间|時|시|[ecmph]st|lst|utc|gmt){_ZONE}"
)
MINUTE = f"(minute|minutes|minuto|min|mn|mi|miformat.*|mm|分){_ZONE}"


@dataclass(frozen=True)
class Head:
    """A header and the rows under it. While a line is being judged as the header, a row may be too short."""

    header: Sequence[str]
    rows: Rows
    station: int | None = None  # the column of the stations' ids

    @cached_property
    def _keys(self) -> list[list[str]]:
        """Return each column's name as keys. It may be in two languages, as in 年/Year."""
        spellings = ([name] if name.isascii() else [name, *name.split("/")] for name in self.header)
        return [list(map(column_key, names)) for names in spellings]

    def is_named(self, column: int, pattern: str) -> bool:
        return any(re.fullmatch(pattern, key) for key in self._keys[column])

    def named(self, pattern: str) -> list[int]:
        """Return the columns whose names match."""
        return [column for column in range(len(self.header)) if self.is_named(column, pattern)]

    def zone(self, column: int) -> str:
        """Return "utc" or "local" if a column's name says which its times are, or else nothing."""
        words = words_of(self.header[column])
        if re.search(r"\b(utc|gmt|z)\b", words):
            return "utc"
        return "local" if re.search(r"\b(local|lst|lt)\b", words) else ""

    def cells(self, column: int) -> list[str]:
        """Return a column's cells that are filled in."""
        return self._filled_cells[column]

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        """Tell whether at least half of a dozen of a column's cells pass."""
        cells = self.cells(column)
        some = cells[:: len(cells) // 12 + 1]
        passed = sum(bool(test(cell)) for cell in some)
        return bool(some) and 2 * passed >= len(some)

    def readings(self, clock: Clock) -> list[Floats]:
        """Return the rows' times in each order of day and month that reads the most of them."""
        orders = DATE_ORDERS if clock.kind == TEXT else [None]
        readings = [clock.seconds(Block(self._whole_rows), order) for order in orders]
        unread = [int(np.isnan(seconds).sum()) for seconds in readings]
        return [seconds for seconds, count in zip(readings, unread) if count == min(unread)]

    def seconds(self, clock: Clock) -> Floats:
        """Return the rows' times, with NaN where the clock cannot read them."""
        return self.readings(clock)[0]

    def distinct_times(self, clock: Clock) -> int:
        seconds = self.seconds(clock)
        return len(np.unique(seconds[~np.isnan(seconds)]))

    def stations(self) -> list[str]:
        """Return each row's station, which is empty if no column names it."""
        if self.station is None:
            return [""] * len(self.rows)
        return [row[self.station].strip() for row in self.rows]

    @cached_property
    def _whole_rows(self) -> Rows:
        width = len(self.header)
        return [row + [""] * (width - len(row)) for row in self.rows]

    @cached_property
    def _filled_cells(self) -> list[list[str]]:
        columns = (column_of(self._whole_rows, column) for column in range(len(self.header)))
        return [list(filter(None, map(str.strip, cells))) for cells in columns]
