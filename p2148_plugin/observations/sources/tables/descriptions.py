"""One description of each column, joined from all its header rows and from its part of the preamble or footer."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ....files.tables.cells import column_of
from ....files.tables.table import Rows, Table
from ....files.tables.text.delimited import TextTable
from ....files.tables.text.headers import cells_of, is_record
from .names import height_in, is_telling
from .preamble.facts import Pairs, as_key, height_under, legend_of
from .preamble.mentions import is_elevation
from .preamble.sections import About

HEIGHT_KEY = re.compile(r"(\w+ )?(height|level|höhe)( above ground| agl| m)?|z")
_UNIT_KEY = re.compile(r"(\w+ )?units?")
_DESCRIBING_KEY = re.compile(r"(long|standard) name|(\w+ )?(description|label|type)")
_MOST_ROWS_ABOVE = 2
_MOST_WORDS = 3  # in a cell of those


@dataclass(frozen=True)
class Column:
    """What a file says of one of its columns."""

    number: int
    name: str  # in the header
    option: str = ""  # how an option names it
    above: tuple[str, ...] = ()  # its cells in the header's other rows
    under: tuple[str, ...] = ()
    legend: str = ""  # what a line of the preamble or footer says of it, or in a long table its element
    section: tuple[tuple[str, str], ...] = ()  # the keys and values of its own section there

    @cached_property
    def title(self) -> str:
        """Return its name, with those cells of the header's other rows that tell what it holds."""
        cells = [*filter(is_telling, self.above), self.name, *filter(is_telling, self.under)]
        return " ".join(cell.strip() for cell in cells).strip()

    @cached_property
    def explanation(self) -> str:
        """Return what the preamble or footer says that it holds."""
        described = self._values(_DESCRIBING_KEY)
        if not described:
            return self.legend
        # A section may describe several columns, whose titles then tell the mean from the maximum.
        return " ".join([self.title, *described, *(f"({unit})" for unit in self._values(_UNIT_KEY))])

    @property
    def headings(self) -> tuple[str, ...]:
        """Return its cells in all the header's rows, beginning with its name."""
        return (self.name.strip(), *self.under, *self.above)

    @property
    def remarks(self) -> tuple[str, ...]:
        """Return what the preamble or footer says of it, beginning with the unit if all its sections agree on one."""
        units = self._values(_UNIT_KEY)
        return (*(units if len(units) == 1 else ()), self.legend, *self._values(_DESCRIBING_KEY))

    @property
    def heights_in_section(self) -> dict[str, float | None]:
        """Return each height in its section, in metres, by the words that give it."""
        return {
            f"{key}: {value}": height_under(key, value)
            for key, value in self.section
            if HEIGHT_KEY.fullmatch(as_key(key)) and not is_elevation(key)
        }

    @cached_property
    def height(self) -> float | None:
        """Return the height that its header states, else its section, else its legend."""
        in_section = set(self.heights_in_section.values())
        heights = [height_in(text) for text in (self.title, *self.headings)]
        if in_section:
            heights.append(in_section.pop() if len(in_section) == 1 else None)
        else:
            heights += map(height_in, self.remarks)
        return next(filter(None, heights), None)

    def _values(self, key_pattern: re.Pattern[str]) -> list[str]:
        return list(dict.fromkeys(value for key, value in self.section if key_pattern.fullmatch(as_key(key))))


def headed_columns(table: Table, rows_under: Rows, may_have_rows_above: bool) -> list[Column]:
    """Describe each column by the header's rows alone, and give it the name by which options know it."""
    rows_above = _rows_above(table) if may_have_rows_above else []
    rows_under = list(map(_with_height_units, rows_under))
    columns = [
        Column(
            number=number,
            name=name,
            above=tuple(column_of(rows_above, number)),
            under=tuple(column_of(rows_under, number)),
        )
        for number, name in enumerate(table.header)
    ]
    return [replace(column, option=option) for column, option in zip(columns, _option_names(columns))]


def with_preamble(column: Column, about: About, delimiter: str) -> Column:
    """Add what the preamble and the footer say of a column."""
    section: Pairs = about.sections.get(column.number, [])
    return replace(column, legend=legend_of(column.name.strip(), about.general, delimiter), section=tuple(section))


def is_row_of_heights(row: Sequence[str]) -> bool:
    """Tell whether a row's first cell says that the others are heights."""
    return bool(HEIGHT_KEY.fullmatch(as_key(row[0]))) and not is_elevation(row[0])


def _with_height_units(row: list[str]) -> list[str]:
    """Write the bare numbers in a row of heights with their unit."""
    if not is_row_of_heights(row):
        return row
    heights = (height_under(row[0], cell) for cell in row[1:])
    return ["", *(f"{height:g} m" if height else "" for height in heights)]


def _option_names(columns: Sequence[Column]) -> list[str]:
    """Name each column by its name if that is its own, else by its title, else by its number, such as #3."""
    names = Counter(column.name.strip() for column in columns)
    titles = Counter(column.title for column in columns)
    options = []
    for column in columns:
        if column.name.strip() and names[column.name.strip()] == 1:
            options.append(column.name.strip())
        elif column.title and titles[column.title] == 1 and column.title not in names:
            options.append(column.title)
        else:
            options.append(f"#{column.number + 1}")
    return options


def _rows_above(table: Table) -> Rows:
    """Return the last lines of the preamble that are further rows of the header, each with a cell for each column."""
    rows: Rows = []
    for line in reversed(table.preamble.splitlines()[-_MOST_ROWS_ABOVE:]):
        if table.delimiter == " " and isinstance(table, TextTable):
            row = _aligned(line, table.header_line, len(table.header))
        else:
            row = _as_header_row(line, table)
        if not row:
            break
        rows.insert(0, _with_height_units(row))
    return rows


def _as_header_row(line: str, table: Table) -> list[str]:
    """Split a line that has words above most columns, or above any but the first. A key and its value has not."""
    width = len(table.header)
    cells = cells_of(line, table.delimiter)
    filled = [cell for cell in cells if cell.strip()]
    if len(filled) < 2 or len(cells) > width + 1 or is_elevation(line) or re.search("[:=]", line):
        return []
    if any(len(cell.split()) > _MOST_WORDS for cell in filled):  # a title or a remark
        return []
    is_above_most = len(filled) > 2 and len(cells) >= width and 2 * len(filled) >= width
    has_bare_numbers = is_record([cell for cell in cells if not height_in(cell)]) and not is_row_of_heights(cells)
    if has_bare_numbers or (cells[0].strip() and not is_above_most):
        return []
    return (cells + [""] * width)[:width]


def _aligned(line: str, header_line: str, width: int) -> list[str]:
    """Place each word of a line in the column whose name stands under it. If any has none, it is no header row."""
    names = [name.span() for name in re.finditer(r"\S+", header_line)]
    words = list(re.finditer(r"\S+", line))
    if len(names) != width or len(words) < 3 or not line.startswith(" "):
        return []
    row = [""] * width
    for word in words:
        below = [column for column, (start, end) in enumerate(names) if start < word.end() and word.start() < end]
        if len(below) != 1:
            return []
        row[below[0]] = f"{row[below[0]]} {word[0]}".strip()
    return row
