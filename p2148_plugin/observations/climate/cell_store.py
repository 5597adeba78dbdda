"""Cells' records, kept on disk in buckets so that memory does not grow with their number."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...basics.arrays import Records
from ...files.staging import writing
from ..statistics.cells import RECORD

_BUCKETS = 127  # a prime, so that no row or column of cells lands in one bucket
_HELD_RECORDS = 1 << 19


class CellStore:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._held: list[Records] = []
        self._held_count = self.count = 0

    def merge(self, records: Records) -> None:
        self._held.append(records)
        self._held_count += len(records)
        self.count += len(records)
        if self._held_count >= _HELD_RECORDS:
            self._spill()

    def buckets(self) -> Iterator[Records]:
        """Yield the records in buckets, each of which holds all the records of its cells."""
        self._spill()
        return (np.fromfile(path, RECORD) for path in sorted(self._folder.glob("*.records")))

    def _spill(self) -> None:
        records = np.concatenate([np.empty(0, RECORD), *self._held])
        self._held, self._held_count = [], 0
        buckets = (records["cell"] % _BUCKETS).astype(np.uint8)
        parts = np.split(records.take(np.argsort(buckets, kind="stable")), np.cumsum(np.bincount(buckets))[:-1])
        with writing(self._folder):
            for bucket, part in enumerate(parts):
                if len(part):
                    with (self._folder / f"{bucket}.records").open("ab") as file:
                        file.write(part.tobytes())
