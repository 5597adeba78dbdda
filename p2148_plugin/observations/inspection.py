"""What we take an input to hold, with its first records, found quickly however large it is."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Callable, cast

import numpy as np

from ..basics.errors import InputError
from ..basics.i18n import tr
from ..basics.progress import Progress
from ..basics.times import as_stamp
from ..files.unpacking import InputFile
from .sources.guess import Guess
from .sources.netcdf import guess_series, read_series
from .sources.record_source import heads_of, input_files, is_binary, refuse_conditions
from .sources.records import Observations, ReadOptions
from .sources.selection import period_text
from .sources.tables.applying import apply_layout
from .sources.tables.clues import Clues, NoRows
from .sources.tables.layout import guess_layout
from .sources.tables.opening import open_cells, open_tables

_HEAD_BYTES = 1 << 18
_WHOLE = 0
MOST_RECORDS = 2000
_MOST_FILES_TRIED = 20


@dataclass(frozen=True)
class Inspection:
    """A guess, and the first records as the file has them: in the guess's unit, and at its height."""

    guess: Guess
    file_count: int = 1
    first: Observations | None = None
    lacks_rows: bool = False  # the wanted rows or dates are not among those that were read

    def of_station(self, station: str | None) -> Inspection:
        """Keep one station's records alone, if it has any among the first."""
        if self.first is None or station not in self.stations:
            return self
        return replace(self, first=self.first.subset(np.flatnonzero(self.first.stations == station)))

    @property
    def stations(self) -> list[str]:
        """Return the stations' ids among the first records."""
        if self.first is None or self.first.stations is None:
            return []
        return [name for name in dict.fromkeys(self.first.stations.tolist()) if name]

    def records(self, count: int) -> list[dict[str, object]]:
        """Return the first records, each with None for what it lacks."""
        found = self.first
        if found is None:
            return []
        columns: dict[str, list[object]] = {"time": list(map(_stamp_or_none, found.seconds[:count].tolist()))}
        for name, numbers in (("speed", found.speeds), ("direction", found.directions), ("gust", found.gusts)):
            if numbers is not None:
                columns[name] = [None if math.isnan(number) else number for number in numbers[:count].tolist()]
        if found.stations is not None:
            columns["station"] = found.stations[:count].tolist()
        return [dict(zip(columns, row)) for row in zip(*columns.values())]

    def as_json(self, count: int) -> dict[str, object]:
        """Return the guess and the first records as plain values."""
        return {**asdict(self.guess), "files": self.file_count, "records": self.records(count)}


def inspect_path(path: Path, options: ReadOptions, progress: Progress) -> Inspection:
    """Inspect a file. Of a folder or a zip, take the first that can be read, or else the one that comes nearest."""
    files = input_files(path)
    tried: list[Inspection] = []
    size = _WHOLE if options.where or options.period.is_limited else _HEAD_BYTES  # chosen rows may be anywhere
    for source in files:
        inspections = _inspect_members(source, options, progress, size)
        if size != _WHOLE and any(found.lacks_rows for found in inspections):  # a long table, sorted by element
            inspections = _inspect_members(source, options, progress, _WHOLE)
        tried += [replace(found, file_count=len(files)) for found in inspections]
        if tried and _is_wanted(tried[-1], options):
            return tried[-1]
        if sum(not found.lacks_rows for found in tried) >= _MOST_FILES_TRIED:
            break
    if not tried:
        raise InputError("{path} is empty.", path=path)
    readable = [found for found in tried if not found.guess.problems]
    return readable[0] if readable else max(tried, key=_nearness)


def inspect_cells(label: str, cells: Callable[[], Iterator[list[str]]], options: ReadOptions) -> Inspection:
    """Inspect a layer. `cells` gives its fields' names, and then its first rows."""
    return _inspect_table(open_cells(label, cells, options))


def _inspect_members(path: Path, options: ReadOptions, progress: Progress, size: int) -> list[Inspection]:
    """Inspect a file or its members, up to the first that is wanted. Of a text, read `size` bytes."""
    inspections = []
    with tempfile.TemporaryDirectory(prefix="p2148-") as scratch:
        for file in heads_of(path, Path(scratch), progress, size):
            progress.check()
            inspections.append(_inspect_file(file, options))
            if _is_wanted(inspections[-1], options):
                break
    return inspections


def _stamp_or_none(seconds: float) -> str | None:
    return as_stamp(seconds) if abs(seconds) < 1e11 else None


def _is_wanted(found: Inspection, options: ReadOptions) -> bool:
    """Tell whether a file can be read, and may hold the station that the user names."""
    if found.guess.problems:
        return False
    return not options.station or options.station in found.stations or not found.stations


def _nearness(found: Inspection) -> tuple[bool, int]:
    """Rank a file that cannot be read: first by whether it may have a wind, and then by its number of columns."""
    speed = found.guess.speed
    return bool(speed.value or speed.others), len(found.guess.columns)


def _inspect_file(file: InputFile, options: ReadOptions) -> Inspection:
    try:
        if not is_binary(file.path):
            return _inspect_table(open_tables(file, options)[0])
        refuse_conditions(file, options)
        guess = guess_series(file, options)
    except InputError as error:
        return Inspection(Guess(file=file.label, problems=(str(error),)))
    if options.period.is_limited:
        return _with_records(guess, read_series(file, options), options)
    return _with_records(guess, read_series(file, options, MOST_RECORDS), options)


def _inspect_table(clues: Clues) -> Inspection:
    layout = guess_layout(clues)
    if any(isinstance(error, NoRows) for error in layout.errors):
        return Inspection(layout.guess, lacks_rows=True)
    return _with_records(layout.guess, apply_layout(clues, layout), clues.options)


def _with_records(guess: Guess, batches: Iterator[Observations], options: ReadOptions) -> Inspection:
    """Add the first records between the chosen dates to a guess that has no problems."""
    if guess.problems:
        return Inspection(guess)
    try:
        with closing(cast("Generator[Observations, None, None]", batches)):
            for found in batches:
                if found.component:  # which is no speed; its partner may be in another file
                    return Inspection(guess)
                chosen = np.flatnonzero(~options.period.excludes(found.seconds))
                if len(chosen):
                    return Inspection(guess, first=found.subset(chosen[:MOST_RECORDS]))
    except InputError as error:
        return Inspection(replace(guess, problems=(str(error),)))
    if not options.period.is_limited:
        return Inspection(guess)
    period = period_text(options.first_date, options.last_date)
    problem = tr("{path} has no records {period}.", path=guess.file, period=period)
    return Inspection(replace(guess, problems=(problem,)), lacks_rows=True)
