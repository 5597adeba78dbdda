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
    distinct: list[str]
    codes: Ints  # of each row's text

    def mapped(self, convert: Callable[[str], float]) -> Floats:
        return np.array(list(map(convert, self.distinct)), np.float64)[self.codes]

    def numbers(self, parse: Callable[[str], float] = parse_number) -> Floats:
        return numbers_in(self.distinct, parse)[self.codes]

    def matching(self, pattern: str) -> Mask:
        return np.array([bool(re.fullmatch(pattern, text.strip())) for text in self.distinct], bool)[self.codes]

    def texts(self) -> Array:
        """Stripped. If all are the same, they take no memory."""
        texts = np.array([text.strip() for text in self.distinct], object)
        return np.broadcast_to(texts, len(self.codes)) if len(texts) == 1 else texts[self.codes]


class Block:
    """Held as rows of text."""

    def __init__(self, rows: list[list[str]]) -> None:
        self._rows, self.count = rows, len(rows)

    def column(self, number: int) -> Coded:
        cells = column_of(self._rows, number)
        codes = {text: code for code, text in enumerate(dict.fromkeys(cells))}
        return Coded(list(codes), np.fromiter(map(codes.__getitem__, cells), np.intp, len(cells)))

    def halves(self, _number: int) -> tuple[Coded, Coded] | None:
        """A column of time stamps as dates and times of day, where that is quick to find."""
        return None

    def combinations(self, numbers: Sequence[int]) -> tuple[list[tuple[str, ...]], Ints]:
        """The different sets of texts in these columns, and which of them each row has."""
        columns = [self.column(number) for number in numbers]
        first, codes = combined([column.codes for column in columns])
        return list(
            zip(*([column.distinct[code] for code in column.codes[first].tolist()] for column in columns))
        ), codes


def combined(keys: Sequence[Array]) -> tuple[Ints, Ints]:
    """A row for each different set of keys, and which of them each row has."""
    starts = run_starts(*keys)
    is_in_runs = 2 * len(starts) < len(keys[0])
    codes, count = np.zeros(len(starts) if is_in_runs else len(keys[0]), np.intp), 1
    for key in keys:
        own, own_count = _numbered(key[starts] if is_in_runs else key)
        codes, count = _numbered(codes * own_count + own) if count > 1 else (own, own_count)
    codes = np.repeat(codes, np.diff(starts, append=len(keys[0]))) if is_in_runs else codes
    examples = np.empty(count, np.intp)
    examples[codes] = np.arange(len(codes))
    return examples, codes


def _numbered(keys: Array) -> tuple[Ints, int]:
    distinct = np.unique(keys)
    return np.searchsorted(distinct, keys), len(distinct)
