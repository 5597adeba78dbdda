"""Looking at the input in the background: quickly at its start, and then through all of it for its stations."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...observations.inspection import MOST_RECORDS, Inspection
from ...observations.sources.guess import Guess
from ...observations.sources.record_source import RecordSource
from ...observations.sources.records import Observations, ReadOptions
from ...observations.station.grouping import StationRecords, choose_station, sort_stations
from ..tasks import Task, cancel
from .source_picker import SourcePicker


@dataclass(frozen=True)
class Sight:
    """What is known of the input. Where a station is chosen, `found` holds its records alone."""

    found: Inspection
    station_ids: list[str]
    station: str = ""  # the chosen one's title, if there are several

    @property
    def must_choose(self) -> bool:
        return len(self.station_ids) > 1 and not self.station


class Looker(QObject):
    seen = pyqtSignal(object)  # a Sight

    def __init__(self, picker: SourcePicker, parent: Any) -> None:
        super().__init__(parent)
        self._picker = picker
        self._options = ReadOptions()
        self._found = Inspection(Guess(file=""))
        self._glancing: Task | None = None
        self._listing: Task | None = None
        self._stations: list[StationRecords] = []
        self._listed_with: ReadOptions | None = None
        self._may_list = True

    @property
    def is_busy(self) -> bool:
        return bool(self._glancing or self._listing)

    def forget(self) -> None:
        """Stop, and drop what is known of the input."""
        self.stop()
        self._found = Inspection(Guess(file=""))
        self._stations = []
        self._listed_with = None

    def stop(self) -> None:
        cancel(self._glancing)
        cancel(self._listing)
        self._glancing = None
        self._listing = None

    def look(self, options: ReadOptions) -> None:
        self.stop()
        self._options = options
        self._glancing = self._start(self._picker.inspector(options), self._glanced)

    def allow_listing(self, may_list: bool) -> None:
        """Put the listing off, or take it up again. A run reads the whole input too, and two copies may not fit."""
        self._may_list = may_list
        cancel(self._listing)
        self._listing = None
        if may_list and not self._glancing:
            self._list_if_needed()

    def _start(self, job: Callable[[Progress], object], on_end: Callable[[], None]) -> Task:
        task = Task(tr("Study a station"), job)
        task.taskCompleted.connect(on_end)
        task.taskTerminated.connect(on_end)
        task.start()
        return task

    def _glanced(self) -> None:
        task = self._glancing
        if task is None or task is not self.sender():
            return
        self._glancing = None
        problems = tuple(task.messages) or (tr("Cancelled."),)
        self._found = task.result or Inspection(Guess(file="", problems=problems))
        self._list_if_needed()
        self.seen.emit(self._sight())

    def _list_if_needed(self) -> None:
        options = replace(self._options, station=None)
        if self._needs_listing(options):
            self._stations = []
            self._listed_with = None
            if self._may_list:
                self._listing = self._start(partial(_stations_in, self._picker.source(options), options), self._listed)

    def _needs_listing(self, options: ReadOptions) -> bool:
        may_hold_several = bool(self._found.stations) or self._found.file_count > 1
        if self._found.guess.problems or not may_hold_several:
            return False
        if self._listed_with is None:
            return True
        if len(self._stations) > 1:
            return options != self._listed_with  # their first records are kept as they were then read
        return options.where != self._listed_with.where

    def _listed(self) -> None:
        """Show the stations. If the listing failed, the first records' stations remain, and Run gives the error."""
        task = self._listing
        if task is None or task is not self.sender():
            return
        self._listing = None
        if task.result is not None:
            self._stations = task.result
            self._listed_with = replace(self._options, station=None)
        self.seen.emit(self._sight())

    def _sight(self) -> Sight:
        found = self._found
        ids = [station.id for station in self._stations if station.id] or found.stations
        if len(ids) <= 1 or found.guess.problems:
            return Sight(found, ids)
        if not self._stations:  # they are still being listed
            chosen = self._options.station or ""
            return Sight(found.of_station(chosen), ids, chosen if chosen in ids else "")
        try:
            station = choose_station(self._stations, self._options, Progress(on_warning=lambda _: None))
        except InputError:
            return Sight(found, ids)
        if not station.parts:
            return Sight(replace(found, first=None), ids, station.title)
        first = station.parts[0]
        return Sight(replace(found, guess=first.guess, first=first), ids, station.title)


def _stations_in(source: Callable[[], RecordSource], options: ReadOptions, progress: Progress) -> list[StationRecords]:
    """Return the input's stations as the algorithm will find them, each with only its first records."""
    stations = []
    for whole in sort_stations(source(), progress):
        station = StationRecords(id=whole.id, name=whole.name, parts=_first_records(whole.parts, options))
        station.position = whole.position
        stations.append(station)
    return stations


def _first_records(parts: list[Observations], options: ReadOptions) -> list[Observations]:
    """Return a station's first records in the period as one batch, or no batch. They are all from one file."""
    pieces: list[Observations] = []
    room = MOST_RECORDS
    for part in parts:
        if not room or (pieces and part.guess != pieces[0].guess):
            break
        in_period = np.flatnonzero(~options.period.excludes(part.seconds))[:room]
        if len(in_period):
            pieces.append(part.subset(in_period))
            room -= len(in_period)
    if not pieces:
        return []
    joined = Observations(guess=pieces[0].guess, seconds=np.empty(0), speeds=np.empty(0))
    for name in ("seconds", "speeds", "directions", "gusts", "stations"):
        columns = [getattr(piece, name) for piece in pieces]
        if all(column is not None for column in columns):
            setattr(joined, name, np.concatenate(columns))
    return [joined]
