"""All that a guess is drawn from: what a table says of each column, its first records, its producer and the options."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ....basics.errors import InputError
from ....basics.i18n import translatable
from ....files.tables.cells import column_of
from ....files.tables.table import Rows, Table, find_column, matching_columns
from ....winds.refusals import NoWind
from ..producer import Producer, column_named
from ..records import ReadOptions
from ..selection import parse_conditions
from .body import Body
from .preamble import Facts, legend_of, station_facts

_GENERAL = Producer(name="", document="")


class NoRows(NoWind):
    """The wanted rows are not among those that were read."""


@dataclass(frozen=True)
class Column:
    """What a file says of one of its columns."""

    number: int
    name: str  # in the header
    option: str  # how an option names it
    under: tuple[str, ...]  # its cells in the rows of units and the like
    legend: str  # what the preamble or the footer says of it

    @property
    def texts(self) -> tuple[str, ...]:
        """Return all that is said of it, the nearest first."""
        return (self.name.strip(), *self.under, self.legend)


class Clues:
    """A table, with what we know before any column has been given a role."""

    def __init__(self, table: Table, producer: Producer | None, options: ReadOptions) -> None:
        self.table = table
        self.label = table.label
        self.header = table.header
        self.producer = producer or _GENERAL
        self.options = options
        self.about = f"{table.preamble}\n{table.footer}".strip("\n")
        self.body = Body(table)
        self.where_error: InputError | None = None  # with one, the guess is drawn from all the rows
        if options.where:
            try:
                self.body = self._selected(options.where)
            except InputError as error:
                self.where_error = error

    @property
    def sample(self) -> Rows:
        """Return the first records."""
        return self.body.sample

    @cached_property
    def facts(self) -> Facts:
        """Return what the preamble and the footer say of each station."""
        return station_facts(self.about, self.table.delimiter, self.producer)

    @cached_property
    def columns(self) -> list[Column]:
        return [
            Column(
                number=number,
                name=name,
                option=option,
                under=tuple(column_of(self.body.header_rows, number)),
                legend=legend_of(name.strip(), self.about, self.table.delimiter),
            )
            for number, (name, option) in enumerate(zip(self.header, option_names(self.header)))
        ]

    def cells(self, column: int) -> list[str]:
        """Return a column's cells in the first records."""
        return column_of(self.sample, column)

    def named(self, names: str) -> list[int]:
        """Return the columns that an option names: one, or several with commas. #3 is the third."""
        if matching_columns(self.header, (), names):
            return [self._one_named(names)]
        return [self._one_named(name.strip()) for name in names.split(",")]

    def option_for(self, columns: Sequence[int]) -> str:
        """Return the text by which an option names these columns. In a list, a name with a comma goes by its number."""
        names = [self.columns[number].option for number in columns]
        if len(names) > 1:
            names = [f"#{number + 1}" if "," in name else name for number, name in zip(columns, names)]
        return ",".join(names)

    def known(self, patterns: Sequence[str]) -> list[int]:
        """Return the first column for each of the producer's patterns that has one."""
        columns = (column_named(self.header, pattern) for pattern in patterns)
        return [column for column in columns if column is not None]

    def _selected(self, where: str) -> Body:
        numbers = {f"#{number + 1}": number for number in range(len(self.header))}
        names = {name: number for number, name in enumerate(option_names(self.header))}
        try:
            conditions = parse_conditions(where, {**names, **numbers})
        except InputError as error:
            raise InputError("{path}: {cause}", path=self.label, cause=error) from error
        body = Body(self.table, conditions)
        if body.sample:
            return body
        # Show the column of the first condition that leaves nothing.
        met = next(count for count in range(len(conditions)) if not Body(self.table, conditions[: count + 1]).sample)
        column = conditions[met].column
        texts = Body(self.table, conditions[:met]).counts(column)
        raise NoRows(
            translatable("{path} has no row where {where}. The column '{name}' holds: {texts}."),
            path=self.label,
            where=where,
            name=self.header[column].strip(),
            texts=listed(list(texts), most=20),
        )

    def _one_named(self, name: str) -> int:
        numbers = [f"#{number + 1}" for number in range(len(self.header))]
        if name in numbers:
            return numbers.index(name)
        return find_column(self.header, (), name or "—") or 0  # which raises if there is none


def listed(texts: Sequence[str], most: int = 60) -> str:
    """Join a file's texts for a message, with limits to their number and length."""
    shown = [text.strip()[:60] for text in texts[:most]]
    if len(texts) > most:
        shown.append("…")
    return ", ".join(shown).encode(errors="replace").decode()


def option_names(header: Sequence[str]) -> list[str]:
    """Return how the options name each column. One whose name is not its own goes by its number, such as #3."""
    names = [name.strip() for name in header]
    counts = Counter(names)
    return [name if name and counts[name] == 1 else f"#{number + 1}" for number, name in enumerate(names)]
