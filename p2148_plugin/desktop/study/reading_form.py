"""How the input is read: a box for each fact, with how we know it. Only what the user changes becomes an option."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QGridLayout, QLabel, QWidget

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.options import checked_values
from ...basics.typed import parse_number, parse_place
from ...observations.from_options import read_options
from ...observations.options import OF_INSPECT
from ...observations.sources.guess import ASSUMED, BASES, STATED, Fact, Guess, fact_text
from ...observations.sources.records import ReadOptions
from ..widgets import NOTICE_STYLE, guard_from_wheel
from .declared import OPTIONS, label_for

# The boxes, down one column and then the other, with their options' keywords. The position fills two options.
_KEYWORDS = {
    "time": "time_variable",
    "speed": "speed_variable",
    "direction": "direction_variable",
    "gust": "gust_variable",
    "station": "station",
    "first_date": "first_date",
    "last_date": "last_date",
    "unit": "unit",
    "height": "height",
    "position": "lat",
    "date_order": "date_order",
    "encoding": "encoding",
    "where": "where",
}
_LINES = 7
_COLUMNS = ("time", "speed", "direction", "gust")
_EXAMPLES = {"first_date": "1990", "last_date": "2019-12-31", "where": "quality>=85", "position": "43.2, -69.1"}
_ENCODINGS = ("utf-8", "cp1252", "cp1250", "cp1251", "gbk", "cp932", "cp949")


class ReadingForm(QWidget):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, Any] = {}
        self.bases: dict[str, Any] = {}
        self.given: dict[str, str] = {}
        self._shown: dict[str, str] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(3)
        for number, (name, keyword) in enumerate(_KEYWORDS.items()):
            self.boxes[name] = self._box(name)
            self.bases[name] = QLabel()
            label = label_for(keyword, self.boxes[name])
            if name == "position":
                label.setText(tr("Position"))
            side, line = divmod(number, _LINES)
            for column, widget in enumerate((label, self.boxes[name], self.bases[name])):
                grid.addWidget(widget, line, 3 * side + column)
            grid.setColumnStretch(3 * side + 1, 1)
            grid.setColumnMinimumWidth(3 * side + 2, self.fontMetrics().horizontalAdvance(tr(BASES[STATED]) + "    "))

    def restore(self, given: dict[str, str]) -> None:
        """Start again from these entries. What was given for one file must not pass to the next."""
        self.given = {}
        for name, text in given.items():
            if name in _KEYWORDS:
                self.given[name] = text
        for name in _KEYWORDS:
            self._fill(name, Fact(), [], even_if_typing=True)

    def give(self, name: str, text: str) -> None:
        """Take the user's word for one fact. An empty text returns to our own guess."""
        self._shown[name] = text
        if text.strip() != self.given.get(name, ""):
            self.given[name] = text.strip()
            self.changed.emit()

    def take_all_typed(self) -> None:
        """Take what is still being typed. On macOS, a click on a button leaves the focus in its box."""
        for name in _KEYWORDS:
            self._take_typed(name)

    def values(self) -> dict[str, Any]:
        """Return what was given, by the options' keywords."""
        values: dict[str, Any] = {}
        for name, text in self.given.items():
            if not text:
                continue
            if name == "position":
                values["lat"], values["lon"] = parse_place(text)
            elif name == "height":
                values["height"] = _parsed_height(text)
            else:
                values[_KEYWORDS[name]] = OPTIONS[_KEYWORDS[name]].checked(text)
        return values

    def options(self, results: dict[str, Any]) -> ReadOptions:
        """Return how to read the input. The results' height counts too, since it picks among a mast's columns."""
        return read_options(checked_values({**results, **self.values()}, *OF_INSPECT))

    def show_guess(self, guess: Guess) -> None:
        for name in _COLUMNS:
            fact = getattr(guess, name)
            self._fill(name, fact, [*fact.others, *guess.columns])
        self._fill("unit", guess.unit, list(OPTIONS["unit"].choices))
        self._fill("height", guess.height, [])
        self._fill("position", guess.position, [])
        self._fill("date_order", Fact(), list(OPTIONS["date_order"].choices))
        self._fill("encoding", guess.encoding, _ENCODINGS)
        for name in ("first_date", "last_date", "where"):
            self._fill(name, Fact(), [])

    def show_stations(self, only: Fact, ids: Sequence[str], must_choose: bool) -> None:
        self._fill("station", only, sorted(ids, key=_counting_order))
        if must_choose:
            self.bases["station"].setText(tr("choose one"))
            self.bases["station"].setStyleSheet(NOTICE_STYLE)

    def _box(self, name: str) -> Any:
        box = QComboBox(editable=name not in ("unit", "date_order"), insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(13)
        box.activated.connect(lambda index: self.give(name, box.itemText(index)))
        if box.isEditable():
            box.setCompleter(None)
            box.lineEdit().editingFinished.connect(lambda: self._take_typed(name))
        if name in _EXAMPLES:
            box.lineEdit().setPlaceholderText(tr("such as {example}", example=_EXAMPLES[name]))
        guard_from_wheel(box)
        return box

    def _is_typing(self, name: str) -> bool:
        return bool(self.boxes[name].currentText() != self._shown.get(name, ""))

    def _take_typed(self, name: str) -> None:
        if self._is_typing(name):
            self.give(name, self.boxes[name].currentText())

    def _fill(self, name: str, fact: Fact, choices: Sequence[str], even_if_typing: bool = False) -> None:
        """Show what was given, or else our guess. A guess that comes late must not wipe out what is being typed."""
        if self._is_typing(name) and not even_if_typing:
            return
        given = self.given.get(name, "")
        if given:
            shown, basis = given, tr("given")
        elif fact.value is not None:
            shown, basis = fact_text(name, fact.value), tr(BASES[fact.basis])
        else:
            shown, basis = "", ""
        self.bases[name].setText(basis)
        self.bases[name].setStyleSheet(NOTICE_STYLE if fact.basis == ASSUMED and not given else "color: gray")

        box = self.boxes[name]
        items = list(dict.fromkeys(["", *choices, shown]))
        if shown == box.currentText() and items == [box.itemText(index) for index in range(box.count())]:
            return  # which keeps the cursor and the selection
        self._shown[name] = shown
        box.clear()
        box.addItems(items)
        box.setCurrentIndex(items.index(shown))
        if box.isEditable() and box.hasFocus():
            box.lineEdit().selectAll()
        elif box.isEditable():
            box.lineEdit().setCursorPosition(0)


def _parsed_height(text: str) -> float:
    height = parse_number(text.rstrip("m "))
    if not 0 < height < math.inf:
        raise InputError("Give the measuring height in metres, such as 4.5.")
    return height


def _counting_order(name: str) -> str:
    """Return a key by which S9 comes before S10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold())
