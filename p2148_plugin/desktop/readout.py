"""The panel's main page: the curves of the picked places, their table, and the two questions."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QGridLayout,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QLineEdit,
    QSizePolicy,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from ..basics.errors import InputError, P2148Error
from ..basics.i18n import tr
from ..basics.progress import Progress
from ..basics.typed import parse_number, parse_percent, parse_place
from ..basics.units import REFERENCE_HEIGHT, UNITS, SpeedScale
from ..maps.method.annex1 import curve_at
from ..maps.queries import MapUse, check_answered
from ..maps.sets.mapset import MapSet, shared_map_set
from ..maps.sets.provenance import DEMO
from .picker import Place
from .plot import Curve, Plot
from .widgets import button, plain_label

# Okabe and Ito's palette: distinct for colour-blind readers, on light and dark alike.
_COLOURS = {"A": "#0072b2", "B": "#e69f00", "C": "#009e73", "D": "#cc79a7", "E": "#d55e00", "F": "#56b4e9"}
_DEMO_STYLE = "background: #ffe08a; color: black; padding: 3px; font-weight: bold"


class Readout(QWidget):
    places_changed = pyqtSignal(list)
    other_maps_wanted = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.places: list[Place] = []
        self._caption = ""
        self.source, self.message = plain_label(), plain_label()
        self.typed_place = QLineEdit()
        self.typed_place.setPlaceholderText(tr("or type: lat, lon"))
        self.unit = QComboBox()
        self.unit.addItems(list(UNITS))
        self.height_box = QDoubleSpinBox(decimals=1, minimum=0.5, maximum=500, value=REFERENCE_HEIGHT, suffix=" m")
        self.height_box.setToolTip(tr("Height above the surface (m)"))
        self.plot = Plot()
        self.probability, self.speed = QLineEdit("1"), QLineEdit("20")
        self.wind_answer, self.time_answer = plain_label(), plain_label()
        self._speed_unit = QLabel()
        self.table = QTableWidget()
        self.table.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.table.setMinimumHeight(7 * self.fontMetrics().height())
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.copy = button(tr("Copy table"), self._copy_table)
        self.save = button(tr("Save plot…"), self._save_plot)
        self.clear = button(tr("Clear"), lambda: self._set_places([]))
        self._lay_out()
        self.typed_place.returnPressed.connect(self._add_typed_place)
        for signal in (
            self.unit.currentIndexChanged,
            self.height_box.valueChanged,
            self.probability.textChanged,
            self.speed.textChanged,
        ):
            signal.connect(self.refresh)

    def add_place(self, lat: float, lon: float) -> None:
        """The oldest place makes way for a seventh."""
        try:
            check_answered(lat, curve_at(shared_map_set().field(), lat, lon))
        except P2148Error as error:
            self.say(str(error))
            return
        kept = self.places[1 - len(_COLOURS) :]
        letter = next(letter for letter in _COLOURS if letter not in {place.letter for place in kept})
        self._set_places([*kept, Place(letter, _COLOURS[letter], lat, (lon + 180) % 360 - 180)])

    def say(self, message: str) -> None:
        self.message.setText(message)
        self.message.setVisible(bool(message))

    def refresh(self, *_: object) -> None:
        notes: list[str] = []
        scale = SpeedScale(self.unit.currentText(), self.height_box.value())
        self._speed_unit.setText(scale.unit + " →")
        try:
            maps = shared_map_set()
            use = MapUse(maps, scale, False, Progress(on_warning=notes.append))
            winds = [use.curve_at(place.lat, place.lon) for place in self.places]
        except P2148Error as error:
            self._show_curves([], scale)
            self.wind_answer.clear()
            self.time_answer.clear()
            self.say(str(error))
            return
        self._show_source(maps)
        conversion = use.tags.get("HEIGHT_CONVERSION", "")
        self._caption = f"{maps.source.shown}. {conversion}".strip()
        self.say(" ".join([*([] if maps.source.kind == DEMO else notes), conversion]).strip())
        curves = [Curve(p.name, p.colour, use.field.levels, wind) for p, wind in zip(self.places, winds)]
        self._show_curves([curve for curve in curves if not math.isnan(sum(curve.winds))], scale)
        self._answer(self.wind_answer, use, self._winds)
        self._answer(self.time_answer, use, self._times)

    def _lay_out(self) -> None:
        def row(*widgets: Any, stretch: int = 0) -> Any:
            layout = QHBoxLayout()
            for widget in widgets:
                layout.addWidget(widget, stretch if widget is widgets[0] else 0)
            return layout

        questions = QGridLayout()
        questions.setColumnStretch(3, 1)
        rows = [
            (QLabel("p"), self.probability, QLabel("% →"), self.wind_answer),
            (QLabel("W"), self.speed, self._speed_unit, self.time_answer),
        ]
        for number, widgets in enumerate(rows):
            widgets[1].setFixedWidth(self.fontMetrics().height() * 3)
            for column, widget in enumerate(widgets):
                questions.addWidget(widget, number, column)
        self.probability.setToolTip(tr("Exceedance probability p (%)"))
        self.speed.setToolTip(tr("Wind speed"))
        self.setMinimumWidth(self.fontMetrics().height() * 24)
        layout = QVBoxLayout(self)
        layout.addLayout(row(self.source, button(tr("Maps…"), self.other_maps_wanted.emit), stretch=1))
        layout.addLayout(row(self.typed_place, self.unit, self.height_box, stretch=1))
        layout.addWidget(self.message)
        layout.addWidget(self.plot, 2)
        layout.addLayout(questions)
        layout.addWidget(self.table, 1)
        layout.addLayout(row(self.copy, self.save, self.clear))

    def _set_places(self, places: list[Place]) -> None:
        self.places = places
        self.places_changed.emit(places)
        self.refresh()

    def _add_typed_place(self) -> None:
        try:
            self.add_place(*parse_place(self.typed_place.text()))
        except InputError as error:
            self.say(str(error))

    def _show_source(self, maps: MapSet) -> None:
        self.source.setText(maps.source.shown)
        self.source.setToolTip(str(maps.folder))
        self.source.setStyleSheet(_DEMO_STYLE if maps.source.kind == DEMO else "")

    def _show_curves(self, curves: list[Curve], scale: SpeedScale) -> None:
        self.plot.show_curves(curves, f"W ({scale.describe()})", self._caption)
        levels = curves[0].levels if curves else []
        self.table.setRowCount(len(levels))
        self.table.setColumnCount(len(curves))
        self.table.setVerticalHeaderLabels([f"{level:g} %" for level in levels])
        for column, curve in enumerate(curves):
            header = QTableWidgetItem(f"{curve.name[0]} ({scale.unit})" if len(curves) < 4 else curve.name[0])
            header.setToolTip(curve.name)
            self.table.setHorizontalHeaderItem(column, header)
            for number, wind in enumerate(curve.winds):
                item = QTableWidgetItem(f"{wind:.2f}")
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                self.table.setItem(number, column, item)
        for widget in (self.copy, self.save):
            widget.setEnabled(bool(curves))

    def _answer(self, label: Any, use: MapUse, answers: Callable[[MapUse, Any, Any], list[str]]) -> None:
        lat, lon = np.array([(place.lat, place.lon) for place in self.places]).reshape(-1, 2).T
        try:
            texts = answers(use, lat, lon)
            label.setText("\n".join(f"{place.letter}: {text}" for place, text in zip(self.places, texts)))
        except P2148Error as error:
            label.setText(str(error))

    def _winds(self, use: MapUse, lat: Any, lon: Any) -> list[str]:
        p = parse_percent(self.probability.text())
        if math.isnan(p):
            raise InputError("Give a probability in percent, from 0.01 to 99.")
        winds = [use.wind_at(*place, p) for place in zip(lat, lon)]
        return ["—" if math.isnan(wind) else f"{wind:.2f} {use.scale.unit}" for wind in winds]

    def _times(self, use: MapUse, lat: Any, lon: Any) -> list[str]:
        speed = parse_number(self.speed.text())
        if math.isnan(speed):
            raise InputError("Give a wind speed.")
        return [
            "—" if math.isnan(p) else tr("{sign}{p:.3g} % ({sign}{hours:.1f} h a year)", sign=sign, p=p, hours=hours)
            for p, hours, sign in (use.exceedance_at(*place, speed) for place in zip(lat, lon))
        ]

    def _copy_table(self) -> None:
        curves = self.plot.curves
        scale = SpeedScale(self.unit.currentText(), self.height_box.value()).describe()
        rows = [["p (%)", *(f"{curve.name} ({scale})" for curve in curves)]]
        # In the user's own decimal mark, which is what their spreadsheet expects.
        mark = str(self.locale().decimalPoint())
        for level, *winds in zip(curves[0].levels, *(curve.winds for curve in curves)):
            rows.append([text.replace(".", mark) for text in (f"{level:g}", *(f"{wind:.4f}" for wind in winds))])
        QApplication.clipboard().setText("\n".join([*("\t".join(row) for row in rows), self._caption, ""]))

    def _save_plot(self) -> None:
        name, kind = QFileDialog.getSaveFileName(self, tr("Save plot…"), "wind.png", "PNG (*.png);;SVG (*.svg)")
        if not name:
            return
        if not name.lower().endswith((".png", ".svg")):
            name += ".svg" if "SVG" in kind else ".png"
        try:
            self.plot.save(Path(name))
        except P2148Error as error:
            self.say(str(error))
