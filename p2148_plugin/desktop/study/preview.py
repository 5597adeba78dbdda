"""The first records as we understand them: a few rows, and a small plot."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QAbstractItemView, QHBoxLayout, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from ...basics.arrays import Floats
from ...basics.i18n import tr
from ...basics.times import as_stamp
from ...basics.units import IMPOSSIBLE_SPEED, INPUT_UNITS
from ...files.pages.html import BLUE
from ...files.pages.ticks import linear_ticks
from ...observations.inspection import Inspection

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
        self.setMinimumHeight(9 * self.fontMetrics().height())
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.plot, 1)

    def show_found(self, found: Inspection) -> None:
        """Show the records in m/s, so that a change of unit can be seen."""
        records, factor = found.records(_ROWS), INPUT_UNITS.get(found.guess.unit.value, 1)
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
        first = found.first
        if first:
            self.plot.show_series(first.seconds, first.speeds * factor)
        else:
            self.plot.show_series(np.empty(0), np.empty(0))


class _Series(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.seconds: Floats = np.empty(0)
        self.speeds: Floats = np.empty(0)

    def show_series(self, seconds: Floats, speeds: Floats) -> None:
        known = np.flatnonzero((np.abs(seconds) < 1e10) & (speeds >= 0) & (speeds < IMPOSSIBLE_SPEED))
        order = known[np.argsort(seconds[known], kind="stable")]
        self.seconds, self.speeds = seconds[order], speeds[order]
        self.update()

    def paintEvent(self, _event: Any) -> None:
        painter, paper = QPainter(self), self.palette().base().color()
        try:
            painter.fillRect(self.rect(), paper)
            if len(self.seconds) > 1 and self.seconds[-1] > self.seconds[0]:
                painter.setPen(QColor("black" if paper.lightness() > 127 else "#e0e0e0"))
                self._draw(painter, painter.fontMetrics().height())
        finally:
            painter.end()

    def _draw(self, painter: Any, line: int) -> None:
        area = QRectF(self.rect()).adjusted(1.8 * line, 1.4 * line, -line / 2, -1.3 * line)
        top = linear_ticks(0, max(self.speeds.max(), 1))[-1]
        painter.drawText(
            QRectF(0, 0, self.width(), 1.3 * line), Qt.AlignmentFlag.AlignCenter, tr("The first records, in m/s")
        )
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
