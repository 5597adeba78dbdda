"""All that a guess is drawn from: what a table says of each column, its first records, its producer and the options."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from ....basics.errors import InputError
from ....basics.i18n import translatable
from ....basics.typed import parse_number
from ....files.tables.cells import column_of
from ....files.tables.table import Rows, Table, find_column, matching_columns
from ....winds.refusals import NoWind
from ..producer import Producer, column_named
from ..records import ReadOptions
from ..selection import Condition, parse_conditions
from .body import Body
from .descriptions import Column, headed_columns, with_preamble
from .elements import LongTable, find_long_table
from .preamble.facts import Facts, station_facts
from .preamble.sections import About, parted

_GENERAL = Producer(name="", document="")
_NO_ROW = translatable("{path} has no row where {where}. The column '{name}' holds: {texts}.")


class NoRows(NoWind):
    """The wanted rows are not among those that were read."""


class Clues:
    """A table, with what we know before any column has been given a role."""

    def __init__(self, table: Table, producer: Producer | None, options: ReadOptions) -> None:
        self.table = table
        self.label = table.label
        self.header = table.header
        self.producer = producer or _GENERAL
        self.options = options
        self.text = f"{table.preamble}\n{table.footer}".strip("\n")  # all that stands round the table
        self.body = Body(table)
        # A known producer's header is one row, whatever stands above it.
        self._headed = headed_columns(table, self.body.header_rows, may_have_rows_above=producer is None)
        self.where_error: InputError | None = None  # with one, the guess is drawn from all the rows
        if options.where:
            try:
                self.body = self._selected(options.where)
            except InputError as error:
                self.where_error = error
        self.averaging_hours: float | None = None  # where the producer gives it for each row
        self.other_averages = 0  # rows that are left out for having another
        self._keep_one_averaging_time()

    @property
    def sample(self) -> Rows:
        """Return the first records."""
        return self.body.sample

    @property
    def has_names(self) -> bool:
        """Tell whether the table has a header. Without one, its columns are called #1, #2 and so on."""
        return self.header[0] != "#1"

    @cached_property
    def about(self) -> About:
        return parted(self.text, self.header, self.table.delimiter)

    @cached_property
    def facts(self) -> Facts:
        """Return what the preamble and the footer say of each station."""
        return station_facts(self.text, self.about.general, self.table.delimiter, self.producer)

    @cached_property
    def long_table(self) -> LongTable | None:
        """Return the columns of the value and of its element, if the table has a row for each element."""
        return None if self.producer.speed else find_long_table(self.header, self.sample)

    @cached_property
    def columns(self) -> list[Column]:
        columns = [with_preamble(column, self.about, self.table.delimiter) for column in self._headed]
        if self.long_table:
            value, element = self.long_table
            elements = {cell.strip() for cell in self.cells(element)}
            if len(elements) == 1:
                columns[value] = replace(columns[value], legend=elements.pop())
        return columns

    def cells(self, column: int) -> list[str]:
        """Return a column's cells in the first records."""
        return column_of(self.sample, column)

    def named(self, names: str) -> list[int]:
        """Return the columns that an option names: one, or several with commas. #3 is the third."""
        if names in self._numbers or matching_columns(self.header, (), names):
            return [self._one_named(names)]
        return [self._one_named(name.strip()) for name in names.split(",")]

    def option_for(self, columns: Sequence[int]) -> str:
        """Return the text by which an option names these columns. In a list, a name with a comma goes by its number."""
        names = [self._headed[number].option for number in columns]
        if len(names) > 1:
            names = [f"#{number + 1}" if "," in name else name for number, name in zip(columns, names)]
        return ",".join(names)

    def known(self, patterns: Sequence[str]) -> list[int]:
        """Return the first column for each of the producer's patterns that has one."""
        columns = (column_named(self.header, pattern) for pattern in patterns)
        return [column for column in columns if column is not None]

    def has_condition_on(self, column: int) -> bool:
        return any(condition.column == column for condition in self.body.conditions)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        """Return the columns by every name that an option may use."""
        by_number = {f"#{column.number + 1}": column.number for column in self._headed}
        return {**{column.option: column.number for column in self._headed}, **by_number}

    def _one_named(self, name: str) -> int:
        if name in self._numbers:
            return self._numbers[name]
        return find_column(self.header, (), name or "—") or 0  # which raises if there is none

    def _keep_one_averaging_time(self) -> None:
        """Keep the rows with the commonest averaging time, since daily means among hourly ones would spoil both."""
        column = column_named(self.header, self.producer.averaging_hours)
        counts = Counter[str]() if column is None else self.body.counts(column)
        if column is None or not counts:
            return
        commonest, count = counts.most_common(1)[0]
        if parse_number(commonest) > 0:
            self.averaging_hours = parse_number(commonest)
            self.other_averages = sum(counts.values()) - count
        if self.other_averages:
            self.body = Body(self.table, [*self.body.conditions, Condition(column=column, sign="=", value=commonest)])

    def _twins(self) -> dict[str, int]:
        """Return the first of the columns that share a name, if they hold the same, as LCD's REPORT_TYPE does."""
        by_name: dict[str, list[int]] = {}
        for number, name in enumerate(self.header):
            by_name.setdefault(name.strip(), []).append(number)
        return {
            name: numbers[0]
            for name, numbers in by_name.items()
            if name and len(numbers) > 1 and len({tuple(map(str.strip, self.cells(each))) for each in numbers}) == 1
        }

    def _selected(self, where: str) -> Body:
        try:
            conditions = parse_conditions(where, {**self._twins(), **self._numbers})
        except InputError as error:
            raise InputError("{path} cannot be filtered. {cause}", path=self.label, cause=error) from error
        body = Body(self.table, conditions)
        if body.sample or not self.sample:
            return body
        # Show the column of the first condition that leaves nothing.
        met = next(count for count in range(len(conditions)) if not Body(self.table, conditions[: count + 1]).sample)
        column = conditions[met].column
        texts = [text or "''" for text in Body(self.table, conditions[:met]).counts(column)]
        raise NoRows(
            _NO_ROW, path=self.label, where=where, name=self.option_for([column]), texts=listed(texts, most=20)
        )


def listed(texts: Sequence[str], most: int = 60) -> str:
    """Join a file's texts for a message, with limits to their number and length."""
    shown = [text.strip()[:60] for text in texts[:most]]
    if len(texts) > most:
        shown.append("…")
    return ", ".join(shown).encode(errors="replace").decode()
