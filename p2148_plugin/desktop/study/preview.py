"""The first records as we understand them: a few rows, and a small plot."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QAbstractItemView, QGridLayout, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from ...basics.arrays import Floats
from ...basics.i18n import tr
from ...basics.times import as_stamp
from ...basics.units import IMPOSSIBLE_SPEED, INPUT_UNITS
from ...files.pages.html import BLUE
from ...files.pages.ticks import linear_ticks
from ...observations.inspection import Inspection
from ...observations.sources.guess import Guess
from ..widgets import plain_label, show_text
from .looking import Sight

_ROWS = 50


class Preview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table, self.plot = QTableWidget(), _Series()
        self.table.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.setMinimumHeight(5 * self.fontMetrics().height())
        self.remarks = plain_label()
        self.remarks.hide()
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.table, 0, 0)
        layout.addWidget(self.plot, 0, 1)
        layout.addWidget(self.remarks, 1, 0, 1, 2)
        layout.setRowStretch(0, 1)
        layout.setColumnStretch(0, 1)
        layout.setColumnStretch(1, 1)

    def clear(self) -> None:
        self.show_sight(Sight(Inspection(Guess(file="")), []), remarks="")

    def show_sight(self, sight: Sight, remarks: str) -> None:
        """Show the records in m/s, so that a change of unit can be seen. Several stations are never one line."""
        first = sight.found.first
        factor = INPUT_UNITS.get(sight.found.guess.unit.value, 1)
        self._fill_table(sight.found.records(_ROWS), factor)
        show_text(self.remarks, remarks)
        nothing = np.empty(0)
        if sight.must_choose:
            self.plot.show_series(tr("Choose a station to see its records."), nothing, nothing)
        elif first is None:
            self.plot.show_series("", nothing, nothing)
        elif sight.station:
            title = tr("The first records of {station}, in m/s", station=sight.station)
            self.plot.show_series(title, first.seconds, first.speeds * factor)
        else:
            self.plot.show_series(tr("The first records, in m/s"), first.seconds, first.speeds * factor)

    def _fill_table(self, records: list[dict[str, object]], factor: float) -> None:
        titles = {
            "time": tr("Time"),
            "speed": "m/s",
            "direction": tr("Direction"),
            "gust": tr("Gust"),
            "station": tr("Station"),
        }
        names = list(records[0]) if records else []
        self.table.setColumnCount(len(names))
        self.table.setRowCount(len(records))
        self.table.setHorizontalHeaderLabels([titles[name] for name in names])
        for line, record in enumerate(records):
            for column, (name, value) in enumerate(record.items()):
                if isinstance(value, float):
                    value = f"{value:.0f}" if name == "direction" else f"{value * factor:.1f}"
                self.table.setItem(line, column, QTableWidgetItem("—" if value is None else str(value)))


class _Series(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title = ""
        self.seconds: Floats = np.empty(0)
        self.speeds: Floats = np.empty(0)

    def show_series(self, title: str, seconds: Floats, speeds: Floats) -> None:
        self.title = title
        known = np.flatnonzero((np.abs(seconds) < 1e10) & (speeds >= 0) & (speeds < IMPOSSIBLE_SPEED))
        order = known[np.argsort(seconds[known], kind="stable")]
        self.seconds, self.speeds = seconds[order], speeds[order]
        self.update()

    def paintEvent(self, _event: Any) -> None:
        painter, paper = QPainter(self), self.palette().base().color()
        try:
            painter.fillRect(self.rect(), paper)
            painter.setPen(QColor("black" if paper.lightness() > 127 else "#e0e0e0"))
            line = painter.fontMetrics().height()
            painter.drawText(QRectF(0, 0, self.width(), 1.3 * line), Qt.AlignmentFlag.AlignCenter, self.title)
            if len(self.seconds) > 1 and self.seconds[-1] > self.seconds[0]:
                self._draw(painter, line)
        finally:
            painter.end()

    def _draw(self, painter: Any, line: int) -> None:
        area = QRectF(self.rect()).adjusted(1.8 * line, 1.4 * line, -line / 2, -1.3 * line)
        top = linear_ticks(0, max(self.speeds.max(), 1))[-1]
        for speed, y in ((0, area.bottom()), (top, area.top())):
            painter.drawText(QRectF(0, y - line / 2, area.left() - 4, line), Qt.AlignmentFlag.AlignRight, f"{speed:g}")
        below = QRectF(area.left(), area.bottom() + 2, area.width(), line)
        for second, side in (
            (self.seconds[0], Qt.AlignmentFlag.AlignLeft),
            (self.seconds[-1], Qt.AlignmentFlag.AlignRight),
        ):
            painter.drawText(below, side, as_stamp(second)[:10])
        painter.drawRect(area)
        across = area.left() + area.width() * (self.seconds - self.seconds[0]) / np.ptp(self.seconds)
        down = area.bottom() - area.height() * self.speeds / top
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(BLUE), 1))
        painter.drawPolyline(QPolygonF(list(map(QPointF, across.tolist(), down.tolist()))))
