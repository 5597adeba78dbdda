"""The panel's two tables: the answers for each place, and the whole curves."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QBrush, QColor, QPalette
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QSizePolicy, QTableWidget, QTableWidgetItem

from ...basics.i18n import tr
from .answers import Answer
from .places import Place

_REMOVE = 4  # the column
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable


class AnswerTable(QTableWidget):
    """A row for each place. The table is as tall as its rows, so that no answer is ever scrolled out of it."""

    renamed = pyqtSignal(str, str)  # the place's letter, and its new name
    removed = pyqtSignal(str)
    chosen = pyqtSignal(str)
    zoom_wanted = pyqtSignal(object)  # a Place

    def __init__(self) -> None:
        super().__init__(0, _REMOVE + 1)
        self._answers: Sequence[Answer] = []
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.DoubleClicked | QAbstractItemView.EditTrigger.EditKeyPressed)
        self.setWordWrap(False)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        header = self.horizontalHeader()
        header.setMinimumSectionSize(self.fontMetrics().height())
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        _set_row_height(self)
        self.itemChanged.connect(self._rename)
        self.cellClicked.connect(self._click)
        self.verticalHeader().sectionClicked.connect(self._choose)
        self.verticalHeader().sectionDoubleClicked.connect(self._zoom)

    def fill(self, answers: Sequence[Answer], unit: str, is_seasonal: bool, chosen: Place | None) -> None:
        """Show the answers, and mark the row of the place on which More acts."""
        self._answers = answers
        self.blockSignals(True)
        self.setRowCount(len(answers))
        self.setHorizontalHeaderLabels(
            [tr("Place"), unit, tr("% above"), tr("h a season") if is_seasonal else tr("h a year"), ""]
        )
        self.setVerticalHeaderLabels([answer.letter for answer in answers])
        for row, answer in enumerate(answers):
            for column, text in enumerate([answer.other_set or answer.place.label, *answer.texts(), "×"]):
                # Items are kept, because one of them may be what is signalling.
                if self.item(row, column) is None:
                    self.setItem(row, column, _item(""))
                self.item(row, column).setText(text)
                self._mark(self.item(row, column), answer.place == chosen and not answer.other_set)
            name = self.item(row, 0)
            name.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
            name.setData(Qt.ItemDataRole.DecorationRole, QColor(answer.place.colour))
            hint = answer.other_set or tr("Double-click to name it.")
            name.setToolTip(f"<p>{escape(answer.place.name)} {answer.place.position}<br>{escape(hint)}</p>")
            name.setFlags(_FIXED if answer.other_set else _FIXED | Qt.ItemFlag.ItemIsEditable)
            self.item(row, _REMOVE).setToolTip(tr("Remove"))
        self.blockSignals(False)
        rows = self.verticalHeader().defaultSectionSize() * len(answers)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows + 2 * self.frameWidth())

    def keyPressEvent(self, event: Any) -> None:
        if event.key() == Qt.Key.Key_Delete and self.currentRow() >= 0:
            self._click(self.currentRow(), _REMOVE)
            return
        row = self.currentRow()
        super().keyPressEvent(event)
        if self.currentRow() != row:
            self._choose(self.currentRow())

    def _mark(self, item: Any, is_chosen: bool) -> None:
        tint = QColor(self.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Highlight))
        tint.setAlpha(70)
        item.setData(Qt.ItemDataRole.BackgroundRole, QBrush(tint) if is_chosen else None)

    def _rename(self, item: Any) -> None:
        self.renamed.emit(self._answers[item.row()].letter, item.text())

    def _click(self, row: int, column: int) -> None:
        if column == _REMOVE:
            self.removed.emit(self._answers[row].letter)
        else:
            self._choose(row)

    def _choose(self, row: int) -> None:
        self.chosen.emit(self._answers[row].letter)

    def _zoom(self, row: int) -> None:
        self.zoom_wanted.emit(self._answers[row].place)


class CurveTable(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.horizontalHeader().setMinimumSectionSize(self.fontMetrics().horizontalAdvance("000.00"))
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        _set_row_height(self)

    def fill(self, answers: Sequence[Answer], unit: str) -> None:
        levels = answers[0].levels if answers else []
        self.setRowCount(len(levels))
        self.setColumnCount(len(answers))
        self.setVerticalHeaderLabels([f"{level:g} %" for level in levels])
        headings = [answer.letter for answer in answers]
        if len(answers) < 4:  # more columns leave no room for the unit
            headings = [f"{letter} ({unit})" for letter in headings]
        self.setHorizontalHeaderLabels(headings)
        for column, answer in enumerate(answers):
            for row, wind in enumerate(answer.curve):
                self.setItem(row, column, _item(f"{wind:.2f}"))


def _item(text: str) -> Any:
    item = QTableWidgetItem(text)
    item.setFlags(_FIXED)
    item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
    return item


def _set_row_height(table: Any) -> None:
    table.verticalHeader().setMinimumSectionSize(1)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 5)
    table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
