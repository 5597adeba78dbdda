"""The panel's main page. The answers come first, so that a short dock shows them; the rest scrolls."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsProject
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import (
    QApplication,
    QFileDialog,
    QLineEdit,
    QMenu,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from ...basics.errors import InputError, P2148Error
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.typed import parse_place
from ...maps.method.annex1 import curve_at
from ...maps.queries import check_answered
from ...maps.sets.listing import describe_extent, list_sets
from ...maps.sets.mapset import MapSet, shared_map_set
from ...maps.sets.provenance import DEMO, DEMO_WARNING
from ...maps.use import MapUse
from ..manual import open_manual
from ..widgets import NOTICE_STYLE, button, plain_label, row
from .answers import Answer, answer_for, as_table
from .live_map import LiveMap
from .more import linking
from .more.full_study import FullStudy
from .places import COLOURS, Kept, Place, store, stored, tidy_name, with_place
from .plot import Curve, Plot
from .questions import Questions
from .tables import AnswerTable, CurveTable

_DEMO_STYLE = f"{NOTICE_STYLE}; font-weight: bold"


class Readout(QWidget):
    places_changed = pyqtSignal(list)
    fell_outside = pyqtSignal(object)  # the set's Grid
    other_maps_wanted = pyqtSignal()
    said = pyqtSignal()
    zoom_wanted = pyqtSignal(object)  # a Place

    def __init__(self, canvas: Any) -> None:
        super().__init__()
        self._kept, self._canvas, self.live_map = Kept(), canvas, LiveMap(self)
        self._compared: MapSet | None = None
        self._as_text: Callable[[str], str] = lambda _: ""
        self.source, self.message = plain_label(), plain_label()
        self.questions, self.answers, self.plot, self.table = Questions(), AnswerTable(), Plot(), CurveTable()
        self.typed_place = QLineEdit(placeholderText=tr("Click the map, or type: lat, lon"))
        self.copy = button(tr("Copy table"), self._copy_table)
        self.save = button(tr("Save plot…"), partial(self._attempt, self._save_plot))
        self.clear = button(tr("Clear"), lambda: self._change(places=[]))
        self.menu, self.compare_menu = QMenu(self), QMenu(tr("Compare with another map set"), self)
        self.zoom = self._action(tr("Zoom to the place"), lambda: self.zoom_wanted.emit(self._chosen_place()))
        self.take_selected = self._action(tr("Take the selected points"), self._take_selected)
        self.as_layer = self._action(tr("Save the places as a layer"), self._add_layer)
        self.make_map = self._action(tr("Make the wind map"), self._add_map)
        self.save_map = self._action(tr("Save this map…"), self._save_map)
        self.report = self._action(tr("Open the site report"), self._open_report)
        self._full_study = FullStudy(self)
        self._full_study.said.connect(self.say)
        self.study = self._action(
            tr("Full study from ERA5"), lambda: self._full_study.start(self._chosen_place(), self.questions.scale())
        )
        self.menu.addMenu(self.compare_menu)
        self._lay_out()
        self.compare_menu.aboutToShow.connect(self._list_other_sets)
        self.typed_place.returnPressed.connect(partial(self._attempt, self._add_typed_place))
        self.questions.changed.connect(self._change)
        self.live_map.failed.connect(self.say)
        self.answers.renamed.connect(self._rename)
        self.answers.removed.connect(self._remove)
        self.answers.chosen.connect(self._choose)
        self.answers.verticalHeader().sectionDoubleClicked.connect(self._zoom_to_row)

    @property
    def places(self) -> list[Place]:
        return self._kept.places

    def restore(self, *_: object) -> None:
        """From the project, which after it is closed has nothing."""
        fault = ""
        try:
            self._kept = stored(QgsProject.instance())
        except InputError as error:
            self._kept, fault = Kept(), str(error)
        self.questions.restore(self._kept)
        self.places_changed.emit(self.places)
        self.refresh()
        if fault:
            self.say(fault)

    def note_closed(self, is_closed: bool) -> None:
        if self._kept.is_closed != is_closed:
            self._kept.is_closed = is_closed
            if self.places:
                store(self._kept, QgsProject.instance())

    def add_place(self, lat: float, lon: float) -> None:
        self._attempt(partial(self._add_places, [(lat, lon, "")]))

    def say(self, message: str) -> None:
        """What the user must see, even where the dock has to scroll to it."""
        self._note(message)
        self.said.emit()

    def _note(self, message: str) -> None:
        self.message.setText(message)
        self.message.setVisible(bool(message))

    def refresh(self) -> None:
        notes: list[str] = []
        p, speed = _asked(self.questions.p, notes), _asked(self.questions.limit, notes)
        try:
            self._show_source(shared_map_set())
            use = self._use(shared_map_set(), notes)
            answers = [answer_for(place, use, p, speed) for place in self.places]
        except P2148Error as error:
            self._show([], "", "")
            self.say(str(error))
            return
        use.terrain.check([place.lat for place in self.places], [place.lon for place in self.places])
        if p is not None:
            self.live_map.follow(use, p, self.questions.slider.isSliderDown())
        others = self._other_answers(p, speed, notes)
        remarks = [*(f"{other.letter}: {other.other_set}." for other in others), *use.conversions]
        caption = " ".join([f"{use.source.shown}.", *remarks]).strip()
        self._as_text = partial(as_table, answers + others, use, p, speed, caption)
        self._show(answers + others, tr("Wind ({scale})", scale=use.scale.describe()), caption, use.wording.is_seasonal)
        self.plot.mark(p, speed)
        self._note(" ".join(dict.fromkeys(notes + remarks)).strip())

    def _lay_out(self) -> None:
        more, tabs = QPushButton(tr("More")), QTabWidget(documentMode=True)
        more.setMenu(self.menu)
        tabs.addTab(self.plot, tr("Plot"))
        tabs.addTab(self.table, tr("Table"))
        maps = button(tr("Maps…"), self.other_maps_wanted.emit)
        manual = button(tr("Help"), partial(open_manual, "panel-and-expressions"))
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 49))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 2, 4, 2)
        layout.setSpacing(4)
        layout.addLayout(row(self.source, maps, stretch=1))
        layout.addWidget(self.questions)
        layout.addWidget(self.answers)
        layout.addLayout(row(self.typed_place, more, stretch=1))
        layout.addWidget(self.message)
        layout.addWidget(tabs, 1)
        layout.addLayout(row(self.copy, self.save, self.clear, manual))

    def _action(self, text: str, job: Callable[[], None]) -> Any:
        action = self.menu.addAction(text)
        action.triggered.connect(lambda: self._attempt(job))
        return action

    def _attempt(self, job: Callable[[], None]) -> None:
        try:
            job()
        except P2148Error as error:
            self.say(str(error))

    def _change(self, **changes: Any) -> None:
        self._kept = replace(self.questions.written_into(self._kept), **changes)
        store(self._kept, QgsProject.instance())
        self.places_changed.emit(self.places)
        self.refresh()

    def _use(self, maps: MapSet, notes: list[str]) -> MapUse:
        """The demo's warning is left out: the banner says it."""
        progress = Progress(on_warning=lambda text: notes.extend({text} - {tr(DEMO_WARNING)}))
        return MapUse(maps, self.questions.scale(), False, progress)

    def _other_answers(self, p: float | None, speed: float | None, notes: list[str]) -> list[Answer]:
        if self._kept.compared_set in ("", str(shared_map_set().folder.resolve())) or not self.places:
            self._compared = None
            return []
        place = self._chosen_place()
        try:
            if self._compared is None or self._compared.folder != Path(self._kept.compared_set):
                self._compared = MapSet(self._kept.compared_set)
            return [answer_for(place, self._use(self._compared, notes), p, speed, is_other=True)]
        except P2148Error as error:
            self._compared = None
            notes.append(str(error))
            return []

    def _chosen_place(self) -> Place:
        return next((place for place in self.places if place.letter == self._kept.compared_letter), self.places[-1])

    def _show_source(self, maps: MapSet) -> None:
        self.source.setText(maps.source.listed)
        self.source.setToolTip(str(maps.folder))
        self.source.setStyleSheet(_DEMO_STYLE if maps.source.kind == DEMO else "")

    def _show(self, answers: list[Answer], axis_title: str, caption: str, is_seasonal: bool = False) -> None:
        drawn, unit = [answer for answer in answers if answer.has_curve], self.questions.unit.currentText()
        self.answers.fill(answers, unit, is_seasonal)
        self.table.fill(drawn, unit)
        curves = [
            Curve(f"{each.letter} {each.place.label}", each.place.colour, each.levels, each.curve, bool(each.other_set))
            for each in drawn
        ]
        self.plot.show_curves(curves, axis_title, caption, unit)
        for control in (self.copy, self.save, self.as_layer, self.report, self.study, self.zoom, self.compare_menu):
            control.setEnabled(bool(drawn))

    def _add_places(self, points: list[tuple[float, float, str]]) -> None:
        maps, places, fault = shared_map_set(), self.places, None
        for lat, lon, name in points:
            try:
                check_answered(lat, curve_at(maps.field(), lat, lon))
                places = with_place(places, lat, lon, name)
            except InputError as error:
                fault = f"{name}: {error}" if name else str(error)
                if abs(lat) <= 90 and maps.grid.cell_around(lat, lon) is None:
                    fault += " " + tr("The set covers {extent}.", extent=describe_extent(maps.grid))
        if places != self.places:
            self._change(places=places)
        if fault:
            self.say(fault)
            if any(abs(lat) <= 90 and maps.grid.cell_around(lat, lon) is None for lat, lon, _ in points):
                self.fell_outside.emit(maps.grid)

    def _add_typed_place(self) -> None:
        self._add_places([(*parse_place(self.typed_place.text()), "")])
        self.typed_place.selectAll()

    def _take_selected(self) -> None:
        self._add_places(linking.selected_points(self._canvas.currentLayer(), len(COLOURS)))

    def _rename(self, letter: str, text: str) -> None:
        def renamed(place: Place) -> Place:
            return replace(place, name="" if text == place.position else tidy_name(text))

        self._change(places=[renamed(place) if place.letter == letter else place for place in self.places])

    def _remove(self, letter: str) -> None:
        if letter in COLOURS:
            self._change(places=[place for place in self.places if place.letter != letter])
        else:
            self._change(compared_set="")

    def _choose(self, letter: str) -> None:
        if letter in COLOURS and letter != self._kept.compared_letter:
            self._change(compared_letter=letter)

    def _zoom_to_row(self, row: int) -> None:
        self.zoom_wanted.emit(self.places[row] if row < len(self.places) else self._chosen_place())

    def _list_other_sets(self) -> None:
        self.compare_menu.clear()
        for entry in list_sets():
            if not entry.is_default and not entry.fault:
                action = self.compare_menu.addAction(f"{entry.source} ({entry.folder.name})".replace("&", "&&"))
                action.triggered.connect(lambda _, folder=entry.folder: self._change(compared_set=str(folder)))
        if self.compare_menu.isEmpty():
            self.compare_menu.addAction(tr("There is no other map set. Add one under Maps…")).setEnabled(False)

    def _add_layer(self) -> None:
        linking.add_places_layer(self.places, self.questions.scale(), self.questions.p())
        self.say(tr("The new layer is temporary. To keep it, right-click it and choose Make Permanent."))

    def _add_map(self) -> None:
        self.live_map.add(self._use(shared_map_set(), []), self.questions.p())

    def _save_map(self) -> None:
        linking.open_map_dialog(self.questions.scale(), self.questions.p(), self._canvas)

    def _open_report(self) -> None:
        speed = self.questions.limit() if self.questions.speed.text().strip() else None
        linking.open_site_report(self.places, self.questions.scale(), speed)

    def _copy_table(self) -> None:
        QApplication.clipboard().setText(self._as_text(str(self.locale().decimalPoint())))

    def _save_plot(self) -> None:
        name, kind = QFileDialog.getSaveFileName(self, tr("Save plot…"), "wind.png", "PNG (*.png);;SVG (*.svg)")
        if name:
            has_suffix = name.lower().endswith((".png", ".svg"))
            self.plot.save(Path(name if has_suffix else name + (".svg" if "SVG" in kind else ".png")))


def _asked(question: Callable[[], float], notes: list[str]) -> float | None:
    try:
        return question()
    except InputError as error:
        notes.append(str(error))
        return None
