"""The panel's main page. The answers come first, so that a short dock shows them. Its buttons never scroll away."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal, pyqtSlot
from qgis.PyQt.QtWidgets import QApplication, QLineEdit, QPushButton, QTabWidget, QVBoxLayout, QWidget

from ...basics.errors import P2148Error
from ...basics.i18n import tr
from ...basics.typed import parse_place
from ...maps.sets.mapset import MapSet, shared_map_set
from ...maps.sets.provenance import DEMO
from ..manual import open_manual
from ..widgets import NOTICE_STYLE, ask_where_to_save, attempt, button, plain_label, row, scrolling, show_text
from .answers import Answer, Answerer, Answers
from .cyclone_note import CycloneNote
from .live_map import LiveMap
from .more.menu import MoreMenu
from .places import Place
from .plot import Curve, Plot
from .questions import Questions
from .state import PanelState
from .tables import AnswerTable, CurveTable

_DEMO_STYLE = f"{NOTICE_STYLE}; font-weight: bold"


class Readout(QWidget):
    other_maps_wanted = pyqtSignal()
    said = pyqtSignal()

    def __init__(self, canvas: Any) -> None:
        super().__init__()
        self.questions = Questions()
        self.state = PanelState(self.questions, self)
        self.live_map = LiveMap(self)
        self.more = MoreMenu(self.state, self.live_map, canvas, self)
        self._answerer = Answerer(self.state)
        self._shown: Answers | None = None

        self.source = plain_label()
        self.answers = AnswerTable()
        self.typed_place = QLineEdit(placeholderText=tr("Click the map, or type: lat, lon"))
        self.message = plain_label()
        self.cyclones = CycloneNote()
        self.plot = Plot()
        self.table = CurveTable()
        self.remarks = plain_label()
        self.copy = button(tr("Copy table"), self._copy_table)
        self.save = button(tr("Save plot…"), partial(attempt, self._save_plot, self.say))
        self.clear = button(tr("Clear"), lambda: self.state.change(places=[]))
        self._lay_out()

        self.said.connect(self._reveal_message, Qt.ConnectionType.QueuedConnection)  # once it is laid out
        self.state.changed.connect(self.refresh)
        self.state.failed.connect(self.say)
        self.live_map.failed.connect(self.say)
        self.more.said.connect(self.say)
        self.typed_place.returnPressed.connect(partial(attempt, self._add_typed_place, self.say))
        self.answers.renamed.connect(self.state.rename)
        self.answers.removed.connect(self.state.remove)
        self.answers.chosen.connect(self.state.choose)

    @property
    def places(self) -> list[Place]:
        return self.state.places

    def add_place(self, lat: float, lon: float) -> None:
        attempt(lambda: self.state.add_places([(lat, lon, "")]), self.say)

    def say(self, message: str) -> None:
        """Show a message that the user must see, even if the dock has to scroll to it."""
        show_text(self.message, message)
        self.said.emit()

    def refresh(self) -> None:
        try:
            self._show_source(shared_map_set())
            found = self._answerer.answer()
        except P2148Error as error:
            self._show_rows([], axis_title="", caption="", is_seasonal=False)
            show_text(self.remarks, "")
            self.cyclones.forget()
            self.say(str(error))
            return
        self._shown = found
        self.cyclones.follow(found.use, self.places)
        if found.p is not None:
            self.live_map.follow(found.use, found.p, self.questions.slider.isSliderDown())
        axis_title = tr("Wind ({scale})", scale=found.use.scale.describe())
        self._show_rows(found.rows, axis_title, found.caption, found.use.wording.is_seasonal)
        self.plot.mark(found.p, found.speed)
        show_text(self.message, " ".join(dict.fromkeys(found.warnings)))
        show_text(self.remarks, " ".join(found.remarks))

    @pyqtSlot()
    def _reveal_message(self) -> None:
        self._scrolling.ensureWidgetVisible(self.message, 0, 0)

    def _lay_out(self) -> None:
        more = QPushButton(tr("More"))
        more.setMenu(self.more)
        tabs = QTabWidget(documentMode=True)
        tabs.addTab(self.plot, tr("Plot"))
        tabs.addTab(self.table, tr("Table"))
        maps = button(tr("Maps…"), self.other_maps_wanted.emit)
        manual = button(tr("Help"), partial(open_manual, "panel-and-expressions"))

        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addLayout(row(self.source, maps, stretch=1))
        column.addWidget(self.questions)
        column.addWidget(self.answers)
        column.addLayout(row(self.typed_place, more, stretch=1))
        column.addWidget(self.message)
        column.addWidget(self.cyclones)
        column.addWidget(tabs, 1)
        column.addWidget(self.remarks)
        self._scrolling = scrolling(page)
        width = max(self.fontMetrics().horizontalAdvance("0" * 48), page.minimumSizeHint().width())
        self._scrolling.setMinimumWidth(width + self._scrolling.verticalScrollBar().sizeHint().width())

        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 2, 4, 2)
        layout.setSpacing(4)
        layout.addWidget(self._scrolling, 1)
        layout.addLayout(row(self.copy, self.save, self.clear, manual))

    def _show_source(self, maps: MapSet) -> None:
        self.source.setText(maps.source.listed)
        self.source.setToolTip(str(maps.folder))
        self.source.setStyleSheet(_DEMO_STYLE if maps.source.kind == DEMO else "")

    def _show_rows(self, rows: list[Answer], axis_title: str, caption: str, is_seasonal: bool) -> None:
        unit = self.questions.unit.currentText()
        drawn = [answer for answer in rows if answer.has_curve]
        chosen = self.state.chosen_place if rows else None
        self.answers.fill(rows, unit, is_seasonal, chosen)
        self.table.fill(drawn, unit)
        self.plot.show_curves([_curve_of(answer) for answer in drawn], axis_title, caption, unit)
        self.copy.setEnabled(bool(drawn))
        self.save.setEnabled(bool(drawn))
        self.more.offer(chosen if drawn else None)

    def _add_typed_place(self) -> None:
        lat, lon = parse_place(self.typed_place.text())
        self.add_place(lat, lon)
        self.typed_place.selectAll()

    def _copy_table(self) -> None:
        if self._shown:
            text = self._shown.as_table(str(self.locale().decimalPoint()))
            if self.cyclones.text():
                text += f"\n{self.cyclones.text()}\n"
            QApplication.clipboard().setText(text)

    def _save_plot(self) -> None:
        path = ask_where_to_save(self, tr("Save plot…"), "wind.png", {"PNG": [".png"], "SVG": [".svg"]})
        if path:
            self.plot.save(path)


def _curve_of(answer: Answer) -> Curve:
    return Curve(
        name=f"{answer.letter} {answer.place.label}",
        colour=answer.place.colour,
        levels=answer.levels,
        winds=answer.curve,
        is_dashed=bool(answer.other_set),
    )
