"""A table's records: the rows under its header and its rows of units, which meet the user's conditions."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from ....files.tables.blocks import Block
from ....files.tables.table import SAMPLE_ROWS, Rows, Table
from ..selection import Condition
from .clocks.clock import is_date
from .descriptions import is_row_of_heights

_MOST_HEADER_ROWS = 4  # under the names
_NUMBER = re.compile(r"\s*-?\d+(?![\d.,]*\s*[mM])")  # but not a height, such as 10 m
_MOST_COUNTED = 1000  # different texts


class Body:
    """The rows of a table that are wanted as records."""

    def __init__(self, table: Table, conditions: Sequence[Condition] = ()) -> None:
        self._table = table
        self.conditions = tuple(conditions)
        self.header_rows = _header_rows(table)
        self.sample = self._first_rows() if conditions else table.sample[len(self.header_rows) :]

    def blocks(self) -> Iterator[Block]:
        """Yield all the records, for reading by column."""
        skipped = len(self.header_rows)
        for block in self._table.blocks():
            is_wanted = np.arange(block.count) >= skipped
            skipped = max(skipped - block.count, 0)
            for condition in self.conditions:
                is_wanted &= condition.of_cells(block.column(condition.column))
            if is_wanted.all():
                yield block
            elif is_wanted.any():
                yield block.subset(np.flatnonzero(is_wanted))

    def counts(self, column: int) -> Counter[str]:
        """Count each text of a column in all the records, or until it has proved to hold very many."""
        counts: Counter[str] = Counter()
        for block in self.blocks():
            cells = block.column(column)
            for text, count in zip(cells.distinct, np.bincount(cells.codes).tolist()):
                counts[text.strip()] += count
            if len(counts) > _MOST_COUNTED:
                break
        return counts

    def _first_rows(self) -> Rows:
        rows: Rows = []
        for block in self.blocks():
            rows += block.first_rows(SAMPLE_ROWS - len(rows))
            if len(rows) == SAMPLE_ROWS:
                break
        return rows


def _header_rows(table: Table) -> Rows:
    """Return the first rows, as far as they hold no number, or give each column's height."""
    rows = []
    for row, next_row in zip(table.sample[:_MOST_HEADER_ROWS], [*table.sample[1:], [""]]):
        has_numbers = any(map(_NUMBER.match, row))
        # Bare numbers with no time tell apart the columns that share a name.
        is_subheading = not row[0].strip() and is_date(next_row[0]) and len(set(table.header)) < len(table.header)
        if has_numbers and not is_row_of_heights(row) and not is_subheading:
            break
        rows.append(row)
    return rows
