"""How a producer of tables is described. The general reader does the rest, so a new one takes a few lines."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from ...basics.i18n import translatable
from ...files.tables.table import Table

BUOY_HEIGHT = translatable(
    "Most buoys measure at 3 to 5 m, and this file does not say. Give the height, or the winds will be too low."
)


LOCAL_TIME = translatable("local standard time")


@dataclass(frozen=True)
class Flag:
    """Values of a column that drop a record. With `when`, only where another column has such a value.

    In a column's pattern, {name} stands for the column that is judged. Such a flag of the gust drops the gust alone.
    """

    column: str
    meaning: str
    values: str  # a regular expression, in this letter case
    when: tuple[str, str] | None = None

    @property
    def is_of_one_column(self) -> bool:
        return "{name}" in self.column

    def of(self, name: str) -> Flag:
        """Return the flag of the column with this name."""
        escaped = re.escape(name.strip())
        when = None if self.when is None else (self.when[0].replace("{name}", escaped), self.when[1])
        return replace(self, column=self.column.replace("{name}", escaped), when=when)


@dataclass(frozen=True)
class Producer:
    """A publisher's format. Columns are given as regular expressions for their whole names, in any letter case."""

    name: str
    document: str  # that the facts come from
    # It is recognised by a header with all of `marks`, and by what these say of the preamble and the first row.
    marks: tuple[str, ...] = ()
    preamble_mark: str = ""
    first_row: Mapping[str, str] = field(default_factory=dict)
    # Fields within a column, as named groups. With no column, they are those of a file with no header.
    packed: tuple[str, str] | None = None
    lines_above: int = 0  # the records, in a file with no header

    speed: tuple[str, ...] = ()  # in order of preference; if there is none, the general rules choose
    has_several_heights: bool = False  # so that `speed` matches a column for each
    unit: str | None = None
    same_unit: str = ""  # other columns in that unit, which a user may name
    missing: tuple[float, ...] = ()
    gust: str = ""  # in the same unit
    gust_minutes: str = ""  # the column of the period in which that gust was the highest, with either sign
    height: float | None = None
    averaging: Mapping[str, float | str] = field(default_factory=dict)  # in seconds, by the speed's column
    averaging_hours: str = ""  # a column that gives it for each row instead
    flags: tuple[Flag, ...] = ()
    zone: str = ""  # of its times
    time: tuple[str, ...] = ()  # a date, or year, month and day; then perhaps the time of day
    date_order: str | None = None
    direction: str = ""
    direction_step: float = 1.0  # degrees in one unit
    no_direction: tuple[float, ...] = ()  # beyond 0 to 360, nothing is a direction anyway
    station: str = ""
    station_name: str = ""
    station_in_file_name: str = ""  # its first group is the id
    position: tuple[str, str] | None = None  # the columns, if they have no usual names
    position_step: float = 1.0  # degrees in one unit
    nowhere: tuple[float, float] | None = None  # a position that means "unknown"
    # Lines of the preamble, with groups among station, name, lat, lon, height, zone, offset (from UTC, in seconds),
    # source, note and warning.
    preamble: tuple[str, ...] = ()
    if_no_height: str = ""  # a warning
    refusal: str = ""  # why its speed is not taken unless it is named
    is_model: bool = False
    model: str = ""  # its name, if all the producer's files are of one
    is_marine: bool = False
    has_report_types: bool = False  # a SYNOP and a METAR may share a time, and differ a little
    typical_unless: str = ""  # its files hold typical years, unless their preamble has this
    credits: tuple[str, ...] = ()
    ragged: bool = False
    sectioned: bool = False

    @property
    def has_fixed_names(self) -> bool:
        """Tell whether all its files name their one speed alike, so that the general rules have nothing to add."""
        return bool(self.speed) and not self.has_several_heights

    def fits_header(self, header: Sequence[str]) -> bool:
        """Tell whether a header has all this producer's marks."""
        return bool(self.marks) and all(column_named(header, mark) is not None for mark in self.marks)

    def fits(self, table: Table) -> bool:
        """Tell whether a table is this producer's, by its header, its preamble and its first row."""
        if not self.fits_header(table.header) or not re.search(self.preamble_mark, table.preamble):
            return False
        table.ragged = table.ragged or self.ragged  # before any row is read
        for name, pattern in self.first_row.items():
            column = column_named(table.header, name)
            if column is None or not table.sample or not re.fullmatch(pattern, table.sample[0][column].strip()):
                return False
        return True


def is_named(name: str, pattern: str) -> bool:
    """Tell whether a column's whole name matches a producer's pattern. No name matches an empty one."""
    return column_named([name], pattern) is not None


def column_named(header: Sequence[str], pattern: str) -> int | None:
    """Return the first column whose whole name matches a producer's pattern."""
    if not pattern:
        return None
    matches = _compiled(pattern).fullmatch
    for column, name in enumerate(header):
        if matches(name.strip(" #\t\ufeff")):
            return column
    return None


@lru_cache(maxsize=512)
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)
