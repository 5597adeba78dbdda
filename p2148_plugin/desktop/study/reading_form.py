"""How the input is read: a box for each fact, with how we know it. Only what the user changes becomes an option."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QGridLayout, QLabel, QWidget

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.times import DATE_ORDERS
from ...basics.typed import parse_number, parse_place
from ...basics.units import INPUT_UNITS
from ...observations.inspection import Inspection
from ...observations.sources.guess import ASSUMED, BASES, STATED, Fact, fact_text
from ...observations.sources.records import ReadOptions
from ..widgets import NOTICE_STYLE, guard_from_wheel

_COLUMNS = {
    "time": "TIME_VARIABLE",
    "speed": "SPEED_VARIABLE",
    "direction": "DIRECTION_VARIABLE",
    "gust": "GUST_VARIABLE",
}
_TEXTS = {**_COLUMNS, "station": "STATION", "encoding": "ENCODING"}
_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "gbk", "cp932", "cp949")


class ReadingForm(QWidget):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.labels = {
            "time": tr("Time column"),
            "speed": tr("Speed column"),
            "direction": tr("Direction column"),
            "gust": tr("Gust column"),
            "station": tr("Station"),
            "unit": tr("Unit of the input"),
            "height": tr("Measuring height"),
            "position": tr("Position"),
            "date_order": tr("Order of day and month"),
            "encoding": tr("Encoding"),
        }
        self.boxes: dict[str, Any] = {}
        self.bases: dict[str, Any] = {}
        self._given: dict[str, str] = {}
        self._shown: dict[str, str] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        for number, (name, label) in enumerate(self.labels.items()):
            self.boxes[name], self.bases[name] = self._box(name), QLabel()
            side, line = divmod(number, 5)
            for column, widget in enumerate((QLabel(label), self.boxes[name], self.bases[name])):
                grid.addWidget(widget, line, 3 * side + column)
            grid.setColumnStretch(3 * side + 1, 1)
            grid.setColumnMinimumWidth(3 * side + 2, self.fontMetrics().horizontalAdvance(tr(BASES[STATED]) + "    "))

    def forget(self) -> None:
        """Drop all that was given. A unit that was given for one file must not pass to the next."""
        self._given.clear()

    def give(self, name: str, text: str) -> None:
        """Take the user's word for one fact. An empty text returns to our own guess."""
        if text.strip() != self._given.get(name, ""):
            self._given[name] = text.strip()
            self.changed.emit()

    def options(self) -> ReadOptions:
        given = {name: text for name, text in self._given.items() if text}
        height = parse_number(given["height"].rstrip("m ")) if "height" in given else None
        if height is not None and not 0 < height < math.inf:
            raise InputError("Give the measuring height in metres, such as 4.5.")
        return ReadOptions(
            unit=given.get("unit"),
            height=height,
            date_order=given.get("date_order"),
            position=parse_place(given["position"]) if "position" in given else None,
            time=given.get("time", ""),
            speed=given.get("speed", ""),
            direction=given.get("direction", ""),
            gust=given.get("gust", ""),
            station=given.get("station", ""),
            encoding=given.get("encoding", ""),
        )

    def parameters(self) -> dict[str, object]:
        options = self.options()
        values: dict[str, object] = {parameter: getattr(options, name) or None for name, parameter in _TEXTS.items()}
        values["HEIGHT"] = options.height
        values["UNIT"] = list(INPUT_UNITS).index(options.unit) if options.unit else None
        values["DATE_ORDER"] = DATE_ORDERS.index(options.date_order) if options.date_order else None
        values["LATITUDE"], values["LONGITUDE"] = options.position or (None, None)
        return {name: value for name, value in values.items() if value is not None}

    def show_found(self, found: Inspection) -> None:
        guess = found.guess
        for name in _COLUMNS:
            self._fill(name, getattr(guess, name), [*getattr(guess, name).others, *guess.columns])
        only = Fact(found.stations[0], guess.station.basis) if len(found.stations) == 1 == found.file_count else Fact()
        self._fill("station", only, found.stations)
        self._fill("unit", guess.unit, list(INPUT_UNITS))
        self._fill("height", guess.height, [])
        self._fill("position", guess.position, [])
        self._fill("date_order", Fact(), DATE_ORDERS)
        self._fill("encoding", guess.encoding, _ENCODINGS)

    def _box(self, name: str) -> Any:
        box = QComboBox(editable=name not in ("unit", "date_order"), insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(13)
        box.activated.connect(lambda index: self.give(name, box.itemText(index)))
        if box.isEditable():
            box.setCompleter(None)
            box.lineEdit().editingFinished.connect(lambda: self._take_typed(name))
        guard_from_wheel(box)
        return box

    def _take_typed(self, name: str) -> None:
        text = self.boxes[name].currentText()
        if text != self._shown.get(name, ""):
            self.give(name, text)

    def _fill(self, name: str, fact: Fact, choices: Sequence[str]) -> None:
        box, given = self.boxes[name], self._given.get(name, "")
        shown = self._shown[name] = given or ("" if fact.value is None else fact_text(name, fact.value))
        box.clear()
        box.addItems(list(dict.fromkeys(["", shown, *choices])))
        box.setCurrentIndex(box.findText(shown))
        if box.isEditable():
            box.lineEdit().setCursorPosition(0)
        basis = ""
        if given:
            basis = tr("given")
        elif shown:
            basis = tr(BASES[fact.basis])
        self.bases[name].setText(basis)
        self.bases[name].setStyleSheet(NOTICE_STYLE if fact.basis == ASSUMED and not given else "color: gray")
