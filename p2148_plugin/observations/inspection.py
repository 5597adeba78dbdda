"""What we take an input to hold, with its first records, found quickly however large it is."""

from __future__ import annotations

import tempfile
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Callable, cast

import numpy as np

from ..basics.errors import InputError
from ..basics.progress import Progress
from ..basics.times import as_stamp
from ..files.tables.layers import is_layer_file
from ..files.tables.table import CellTable, Table
from ..files.unpacking import InputFile
from .sources.guess import Guess
from .sources.netcdf import guess_series, read_series
from .sources.producer import Producer
from .sources.record_source import heads_of, input_files, is_binary
from .sources.records import Observations, ReadOptions
from .sources.tables.applying import apply_layout
from .sources.tables.layout import guess_layout
from .sources.tables.opening import header_test, open_tables, recognised

_HEAD_BYTES = 1 << 18
MOST_RECORDS = 2000
_MOST_FILES_TRIED = 20


@dataclass(frozen=True)
class Inspection:
    """Records are as the file has them: in the guess's unit, and at its height."""

    guess: Guess
    file_count: int = 1
    first: Observations | None = None

    def of_station(self, station: str | None) -> Inspection:
        """With that station's records alone, if they are among the first."""
        if self.first is None or station not in self.stations:
            return self
        return replace(self, first=self.first.subset(np.flatnonzero(self.first.stations == station)))

    @property
    def stations(self) -> list[str]:
        """Those among the first records."""
        ids = None if self.first is None else self.first.stations
        return [] if ids is None else [name for name in dict.fromkeys(ids.tolist()) if name]

    def records(self, count: int) -> list[dict[str, object]]:
        if (found := self.first) is None:
            return []
        columns = {"speed": found.speeds, "direction": found.directions, "gust": found.gusts, "station": found.stations}
        listed = {name: values[:count].tolist() for name, values in columns.items() if values is not None}
        times = [as_stamp(second) if abs(second) < 1e11 else None for second in found.seconds[:count].tolist()]
        rows = zip(times, *listed.values())
        return [
            {name: value if value == value else None for name, value in zip(["time", *listed], row)} for row in rows
        ]

    def as_json(self, count: int) -> dict[str, object]:
        return {**asdict(self.guess), "files": self.file_count, "records": self.records(count)}


def inspect_path(path: Path, options: ReadOptions, progress: Progress) -> Inspection:
    """Of a folder or a zip: its first file that can be read, or else the one that comes nearest."""
    files, tried = input_files(path), []
    for source in files[:_MOST_FILES_TRIED]:
        with tempfile.TemporaryDirectory(prefix="p2148-") as scratch:
            for file in heads_of(source, Path(scratch), progress, _HEAD_BYTES):
                progress.check()
                tried.append(replace(_inspect_file(file, options), file_count=len(files)))
                if not tried[-1].guess.problems and _may_hold(tried[-1], options.station):
                    return tried[-1]
    if not tried:
        raise InputError("{path} is empty.", path=path)
    return next((found for found in tried if not found.guess.problems), None) or max(
        tried, key=lambda found: (bool(found.guess.speed.value or found.guess.speed.others), len(found.guess.columns))
    )


def _may_hold(found: Inspection, station: str | None) -> bool:
    return not station or station in found.stations or not found.stations


def inspect_cells(label: str, cells: Callable[[], Iterator[list[str]]], options: ReadOptions) -> Inspection:
    """`cells` gives a layer's field names, and then its first rows."""
    return _inspect_table(*recognised(CellTable(label, cells, header_test(options))), options)


def _inspect_file(file: InputFile, options: ReadOptions) -> Inspection:
    guess = Guess(file.label)
    try:
        if is_layer_file(file.path) or not is_binary(file.path):
            return _inspect_table(*open_tables(file, options)[0], options)
        guess = guess_series(file, options)
        return (
            _with_records(guess, read_series(file, options, MOST_RECORDS)) if not guess.problems else Inspection(guess)
        )
    except InputError as error:
        return Inspection(replace(guess, problems=(str(error),)))


def _inspect_table(table: Table, producer: Producer | None, options: ReadOptions) -> Inspection:
    guess, layout, _ = guess_layout(table, producer, options)
    return _with_records(guess, apply_layout(table, layout, options)) if layout else Inspection(guess)


def _with_records(guess: Guess, batches: Iterator[Observations]) -> Inspection:
    try:
        with closing(cast("Generator[Observations, None, None]", batches)):
            first = next(batches, None)
    except InputError as error:
        return Inspection(replace(guess, problems=(str(error),)))
    if first and first.component:  # no speed; its partner may be in another file
        return Inspection(guess)
    return Inspection(guess, first=first and first.subset(np.arange(min(len(first.seconds), MOST_RECORDS))))
