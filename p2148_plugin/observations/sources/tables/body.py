"""A table's records, apart from the rows of units and the like that stand between them and the header."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ....files.tables.blocks import Block
from ....files.tables.table import Rows, Table

_MOST_HEADER_ROWS = 3  # under the names
_NUMBER = re.compile(r"\s*-?\d+(?![\d.,]*\s*[mM])")  # but not a height, such as 10 m


class Body:
    """The rows of a table that are records."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.header_rows = _header_rows(table.sample)
        self.sample = table.sample[len(self.header_rows) :]

    def blocks(self) -> Iterator[Block]:
        """Yield all the records, for reading by column."""
        skipped = len(self.header_rows)
        for block in self._table.blocks():
            if not skipped:
                yield block
            elif block.count > skipped:
                yield block.subset(np.arange(skipped, block.count))
            skipped = max(skipped - block.count, 0)


def _header_rows(sample: Rows) -> Rows:
    """Return the first rows, as far as they hold no number."""
    rows = []
    for row in sample[:_MOST_HEADER_ROWS]:
        if any(map(_NUMBER.match, row)):
            break
        rows.append(row)
    return rows
