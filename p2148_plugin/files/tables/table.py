"""Rows of text under a header, whatever holds them, and finding a column among them."""

from __future__ import annotations

import codecs
import math
import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import cached_property
from itertools import chain, islice
from typing import Callable, NamedTuple

from ...basics.errors import InputError
from ...basics.i18n import translatable
from ...basics.typed import plain
from .blocks import Block

Rows = list[list[str]]
BATCH_ROWS = 10_000
HEAD_ROWS = 400  # that may stand above a header
SAMPLE_ROWS = 200
_NAME_ONE = translatable(
    "The columns {names} could each be the one meant. Name one in the options, or rename the others."
)
_RENAME_THE_OTHERS = translatable("The columns {names} could each be the one meant. Rename all but that one.")


class Fit(IntEnum):
    """How well a row would do as the header. The search ends at the first that is GOOD."""

    NONE = 0
    POOR = 1
    PARTIAL = 2
    GOOD = 3
    CERTAIN = 4


# Judges a row's cells. It can ask for the rows below.
HeaderTest = Callable[[list[str], Callable[[], Rows]], Fit]


class ShapeTest(NamedTuple):
    """Finds a table by its shape, with a header or none, and a footer or none."""

    is_known: Callable[[list[str]], bool]  # a header that settles the matter
    has_records: Callable[[Rows], bool]


class NoHeader(InputError):
    """No row of a table has the columns that are needed."""


class SeveralColumns(InputError):
    """Several columns could each be the one that is needed."""

    columns: Sequence[int]
    can_be_named: bool  # by an option


class Table:
    label: str
    header: list[str]
    preamble = ""  # what stands above the header
    footer = ""
    delimiter = ","
    encoding = ""
    encoding_is_guessed = False
    ragged = False  # cells beyond the header are remarks
    expected_rows = math.inf
    sectioned = False  # another table may follow, and is not wanted

    def batches(self) -> Iterator[Rows]:
        """Yield the rows that are not empty, each as wide as the header."""
        raise NotImplementedError

    def blocks(self) -> Iterator[Block]:
        """Yield the same rows, for reading by column."""
        return (Block(rows) for rows in self.batches() if rows)

    def share_of(self, rows: int) -> float:
        """Estimate what share of the table these many rows are, for a progress bar. It is 0 if that is unknown."""
        return min(rows / self.expected_rows, 1)

    def rows(self) -> Iterator[list[str]]:
        return chain.from_iterable(self.batches())

    @cached_property
    def sample(self) -> Rows:
        return list(islice(self.rows(), SAMPLE_ROWS))


class CellTable(Table):
    """A sheet or a layer. `cells` gives all its rows, beginning with its fields' names."""

    def __init__(self, label: str, cells: Callable[[], Iterator[list[str]]], test: HeaderTest) -> None:
        self.label = label
        self.cells = cells
        self.fit = Fit.NONE
        self.title_rows = 0
        head = list(islice(cells(), HEAD_ROWS + SAMPLE_ROWS))
        for number, row in enumerate(head[:HEAD_ROWS]):
            below = head[number + 1 : number + 1 + SAMPLE_ROWS]
            fit = test(row, below.copy)
            if fit > self.fit:
                self.fit = fit
                self.title_rows = number
            if self.fit >= Fit.GOOD:
                break
        self.header = head[self.title_rows]
        self.preamble = "\n".join(",".join(row).rstrip(",") for row in head[: self.title_rows])

    def batches(self) -> Iterator[Rows]:
        for batch in in_batches(islice(self.cells(), self.title_rows + 1, None)):
            yield [row for row in batch if row != self.header and "".join(row).strip()]


def in_batches(rows: Iterator[list[str]]) -> Iterator[Rows]:
    """Yield the rows in lists. The first is short, so that a sample is cheap."""
    batch = list(islice(rows, SAMPLE_ROWS))
    while batch:
        yield batch
        batch = list(islice(rows, BATCH_ROWS))


def known_encoding(name: str) -> str:
    """Return Python's name for an encoding that the user typed."""
    try:
        "".encode(name)
    except LookupError as error:
        raise InputError("'{name}' is not a known encoding. Try utf-8, cp1252 or gbk.", name=name) from error
    return codecs.lookup(name).name


def no_header(label: str, wanted: str) -> NoHeader:
    return NoHeader(
        "{path} has no header line with {wanted}. Rename the columns, or name them in the options.",
        path=label,
        wanted=wanted,
    )


def with_positions(header: Sequence[str]) -> list[str]:
    """Add lat and lon to a layer's header. Its own fields of such names, which may be out of date, become "former"."""
    own = matching_columns(header, LATITUDE_NAMES[:1]) + matching_columns(header, LONGITUDE_NAMES[:1])
    renamed = [f"former {name}" if index in own else name for index, name in enumerate(header)]
    return [*renamed, "lat", "lon"]


def column_key(name: str) -> str:
    """Return a column's name without case, punctuation or a unit in brackets."""
    without_unit = re.sub(r"[(\[].*", "", plain(name).lower())
    return re.sub(r"[\W_]+", "", without_unit)


def matching_columns(header: Sequence[str], usual: Sequence[str], chosen: str | None = None) -> list[int]:
    """Return the columns with the name that the user chose, or else with the first usual pattern that occurs."""
    if chosen:
        return _columns_called(header, chosen)
    keys = [column_key(name) for name in header]
    for pattern in usual:
        found = [index for index, key in enumerate(keys) if re.fullmatch(pattern, key)]
        if found:
            return found
    return []


def _columns_called(header: Sequence[str], chosen: str) -> list[int]:
    """Match the name exactly, or else in any letter case, or else with _ for blanks and signs, as GDAL spells it."""
    for spelling in (str, _in_any_case, _with_underscores):
        found = [index for index, name in enumerate(header) if spelling(name) == spelling(chosen)]
        if found:
            return found
    return []


def _in_any_case(name: str) -> str:
    return plain(name).lower()


def _with_underscores(name: str) -> str:
    return re.sub(r"\W", "_", _in_any_case(name))


def no_such_column(name: str, header: Sequence[str]) -> InputError:
    return InputError("There is no '{name}' among: {names}.", name=name, names=", ".join(header))


def several_columns(header: Sequence[str], columns: Sequence[int], can_be_named: bool = True) -> SeveralColumns:
    """Make the error for columns that could each be the one meant. No option tells two of one name apart."""
    names = [header[column] for column in columns]
    listed = ", ".join(map(repr, names))
    if can_be_named and len(set(names)) == len(names):
        error = SeveralColumns(_NAME_ONE, names=listed)
    else:
        error = SeveralColumns(_RENAME_THE_OTHERS, names=listed)
    error.columns = columns
    error.can_be_named = can_be_named
    return error


def find_column(header: Sequence[str], usual: Sequence[str], chosen: str | None = None) -> int | None:
    """Return the one matching column, or None. Several are an error, and so is a chosen one that is absent."""
    found = matching_columns(header, usual, chosen)
    if len(found) > 1:
        raise several_columns(header, found)
    if chosen and not found:
        raise no_such_column(chosen, header)
    return found[0] if found else None


_DEGREES = "(dd|deg|degrees?|dms|wgs84|decimal|decimaldegrees)?"
LATITUDE_NAMES = (f"(decimal|site|station|gps)?(lat|latitude){_DEGREES}(n|north)?|latitud|breite|breitengrad|纬度", "y")
LONGITUDE_NAMES = (
    f"(decimal|site|station|gps)?(lon|long|lng|longitude){_DEGREES}(e|east)?|longitud|länge|längengrad|经度",
    "x",
)
