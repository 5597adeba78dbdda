"""The panel's places and settings as they are now. Every change is written to the project."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...maps.method.annex1 import curve_at
from ...maps.queries import check_answered
from ...maps.sets.listing import describe_extent
from ...maps.sets.mapset import shared_map_set
from .places import COLOURS, Kept, Place, store, stored, tidy_name, with_place
from .questions import Questions


class PanelState(QObject):
    changed = pyqtSignal()
    failed = pyqtSignal(str)
    fell_outside = pyqtSignal(object)  # the set's Grid

    def __init__(self, questions: Questions, parent: Any) -> None:
        super().__init__(parent)
        self.kept = Kept()
        self.questions = questions
        questions.changed.connect(self.change)

    @property
    def places(self) -> list[Place]:
        return self.kept.places

    @property
    def chosen_place(self) -> Place:
        """Return the place on which More acts: the one that was last clicked or added."""
        for place in self.places:
            if place.letter == self.kept.compared_letter:
                return place
        return self.places[-1]

    def change(self, **changes: Any) -> None:
        """Take what the boxes hold now, and these fields of `Kept`."""
        self.kept = replace(self.questions.written_into(self.kept), **changes)
        store(self.kept, QgsProject.instance())
        self.changed.emit()

    def restore(self, *_: object) -> None:
        """Read the places and settings from the project. One that was just closed has none."""
        fault = ""
        try:
            self.kept = stored(QgsProject.instance())
        except InputError as error:
            self.kept = Kept()
            fault = str(error)
        self.questions.restore(self.kept)
        self.changed.emit()
        if fault:
            self.failed.emit(fault)

    def note_closed(self, is_closed: bool) -> None:
        if self.kept.is_closed != is_closed:
            self.kept.is_closed = is_closed
            if self.places:
                store(self.kept, QgsProject.instance())

    def add_places(self, points: list[tuple[float, float, str]]) -> None:
        """Add each latitude, longitude and name for which the map set has an answer, and report the last that fails."""
        maps = shared_map_set()
        places = self.places
        fault = ""
        is_any_outside = False
        for lat, lon, name in points:
            try:
                check_answered(lat, curve_at(maps.field(), lat, lon))
                places = with_place(places, lat, lon, name)
            except InputError as error:
                fault = f"{name}: {error}" if name else str(error)
                if abs(lat) <= 90 and maps.grid.cell_around(lat, lon) is None:
                    fault += " " + tr("The set covers {extent}.", extent=describe_extent(maps.grid))
                    is_any_outside = True
        if places != self.places:
            self.change(places=places, compared_letter=places[-1].letter)
        if fault:
            self.failed.emit(fault)
        if is_any_outside:
            self.fell_outside.emit(maps.grid)

    def rename(self, letter: str, text: str) -> None:
        places = []
        for place in self.places:
            if place.letter != letter:
                places.append(place)
            elif text == place.position:  # which is what an unnamed place shows
                places.append(replace(place, name=""))
            else:
                places.append(replace(place, name=tidy_name(text)))
        self.change(places=places)

    def remove(self, letter: str) -> None:
        """Remove a place, or end the comparison if the letter is one such as A′."""
        if letter in COLOURS:
            self.change(places=[place for place in self.places if place.letter != letter])
        else:
            self.change(compared_set="")

    def choose(self, letter: str) -> None:
        if letter in COLOURS and letter != self.kept.compared_letter:
            self.change(compared_letter=letter)
