"""Some rows of a table, column by column. A column repeats a few texts, and each is parsed only once."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np

from ...basics.arrays import Array, Floats, Ints, Mask, run_starts
from ...basics.typed import parse_number
from .cells import column_of, numbers_in


class Coded(NamedTuple):
    """A column as its different texts, and which of them each row has."""

    distinct: list[str]
    codes: Ints

    def mapped(self, convert: Callable[[str], float]) -> Floats:
        """Return what `convert` makes of each row's text."""
        return np.array(list(map(convert, self.distinct)), np.float64)[self.codes]

    def numbers(self, parse: Callable[[str], float] = parse_number) -> Floats:
        """Return each row's number, or NaN."""
        return numbers_in(self.distinct, parse)[self.codes]

    def matching(self, pattern: str) -> Mask:
        """Return which rows' whole texts match a regular expression."""
        matches = [bool(re.fullmatch(pattern, text.strip())) for text in self.distinct]
        return np.array(matches, bool)[self.codes]

    def texts(self) -> Array:
        """Return each row's text without blanks at its ends. If all are the same, they take no memory."""
        texts = np.array([text.strip() for text in self.distinct], object)
        if len(texts) == 1:
            return np.broadcast_to(texts, len(self.codes))
        return texts[self.codes]


class Block:
    """Some rows, held as lists of cells."""

    def __init__(self, rows: list[list[str]]) -> None:
        self._rows = rows
        self.count = len(rows)

    def column(self, number: int) -> Coded:
        cells = column_of(self._rows, number)
        codes = {text: code for code, text in enumerate(dict.fromkeys(cells))}
        return Coded(list(codes), np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells)))

    def subset(self, index: Ints) -> Block:
        """Return the rows at these positions."""
        return Block([self._rows[position] for position in index.tolist()])

    def first_rows(self, count: int) -> list[list[str]]:
        """Return up to `count` rows as lists of cells."""
        return self._rows[:count]

    def halves(self, _number: int) -> tuple[Coded, Coded] | None:
        """Split a column of time stamps into dates and times of day, where that is quick to do."""
        return None

    def combinations(self, numbers: Sequence[int]) -> tuple[list[tuple[str, ...]], Ints]:
        """Return the different sets of texts in these columns, and which of them each row has."""
        columns = [self.column(number) for number in numbers]
        examples, codes = combined([column.codes for column in columns])
        texts = [[column.distinct[code] for code in column.codes[examples].tolist()] for column in columns]
        return list(zip(*texts)), codes


def combined(keys: Sequence[Array]) -> tuple[Ints, Ints]:
    """Return a row for each different set of keys, and which of those sets each row has."""
    rows = len(keys[0])
    starts = run_starts(*keys)
    if 2 * len(starts) < rows:  # long runs of one value, of which only the first need be sorted
        codes, count = _numbered_sets([key[starts] for key in keys])
        codes = np.repeat(codes, np.diff(starts, append=rows))
    else:
        codes, count = _numbered_sets(keys)
    examples = np.empty(count, np.intp)
    examples[codes] = np.arange(rows)
    return examples, codes


def _numbered_sets(keys: Sequence[Array]) -> tuple[Ints, int]:
    """Number the different sets of keys from 0, and count them."""
    codes, count = _numbered(keys[0])
    for key in keys[1:]:
        own, own_count = _numbered(key)
        if count > 1:
            codes, count = _numbered(codes * own_count + own)
        else:
            codes, count = own, own_count
    return codes, count


def _numbered(keys: Array) -> tuple[Ints, int]:
    distinct = np.unique(keys)
    return np.searchsorted(distinct, keys), len(distinct)
