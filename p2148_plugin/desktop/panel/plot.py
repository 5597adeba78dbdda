"""The exceedance curves: wind against p on a logarithmic axis, drawn with QPainter."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPen, QPolygonF
from qgis.PyQt.QtSvg import QSvgGenerator
from qgis.PyQt.QtWidgets import QToolTip, QWidget

from ...basics.i18n import tr
from ...files.pages.ticks import decade_ticks, linear_ticks
from ...files.staging import staged
from ...maps.method.levels import HIGHEST, LOWEST

_SAVED_SIZE = QSize(720, 460)
_CENTRED = Qt.AlignmentFlag.AlignCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


@dataclass(frozen=True)
class Curve:
    name: str
    colour: str
    levels: Sequence[float]
    winds: Sequence[float]
    is_dashed: bool = False


class Plot(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumHeight(12 * self.fontMetrics().height())
        self.curves: list[Curve] = []
        self._axis_title = self._caption = self._unit = ""
        self._marks: tuple[float | None, float | None] = None, None
        self._area = QRectF()  # of the curves, on the screen
        self.setMouseTracking(True)

    def show_curves(self, curves: list[Curve], axis_title: str, caption: str, unit: str) -> None:
        self.curves, self._axis_title, self._caption, self._unit = curves, axis_title, caption, unit
        self.update()

    def mark(self, p: float | None, speed: float | None) -> None:
        self._marks = p, speed
        self.update()

    def reading_at(self, x: float) -> str:
        """Return each curve's wind at the p under that pixel."""
        across = (x - self._area.left()) / self._area.width()
        exact = 10 ** (4 * across - 2)  # the axis spans four decades, from 0.01
        p = min(max(float(f"{exact:.2g}"), LOWEST), HIGHEST)
        lines = [f"p = {p:g} %"]
        for curve in self.curves:
            letter = curve.name.split()[0]
            wind = np.interp(math.log(p), np.log(curve.levels), curve.winds)
            lines.append(f"{letter}: {wind:.2f} {self._unit}")
        return "\n".join(lines)

    def mouseMoveEvent(self, event: Any) -> None:
        is_over = self.curves and self._area.contains(QPointF(event.pos()))
        QToolTip.showText(self.mapToGlobal(event.pos()), self.reading_at(event.pos().x()) if is_over else "", self)

    def paintEvent(self, _event: Any) -> None:
        # Not the palette's text colour, which QGIS's Night Mapping theme leaves dark.
        paper = self.palette().base().color()
        self._draw(self, self.size(), paper, QColor("black" if paper.lightness() > 127 else "#e0e0e0"), "")

    def save(self, target: Path) -> None:
        """Write SVG or PNG, black on white whatever the theme, with the source underneath."""
        with staged(target) as path:
            if target.suffix.lower() == ".svg":
                device = QSvgGenerator()
                device.setFileName(str(path))
                device.setSize(_SAVED_SIZE)
                device.setViewBox(QRectF(0, 0, _SAVED_SIZE.width(), _SAVED_SIZE.height()))
                device.setResolution(self.logicalDpiY())
            else:
                device = QImage(_SAVED_SIZE * 2, QImage.Format.Format_RGB32)
                device.setDevicePixelRatio(2)
            self._draw(device, _SAVED_SIZE, QColor("white"), QColor("black"), self._caption)
            if isinstance(device, QImage) and not device.save(str(path), "PNG"):
                raise OSError("PNG")

    def _draw(self, device: Any, size: Any, paper: Any, ink: Any, caption: str) -> None:
        painter = QPainter(device)
        try:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self.font())
            whole = QRectF(0, 0, size.width(), size.height())
            painter.fillRect(whole, paper)
            painter.setPen(ink)
            line = painter.fontMetrics().height()
            wrapped = _CENTRED | Qt.TextFlag.TextWordWrap
            if not self.curves:
                painter.drawText(whole, wrapped, tr("Click the map to see a place's wind."))
                return
            footer = 4 * line if caption else 0
            painter.drawText(QRectF(line, whole.bottom() - footer, whole.width() - 2 * line, footer), wrapped, caption)
            legend = self._draw_legend(painter, whole.adjusted(line / 2, line / 4, -line / 2, 0), line)
            area = whole.adjusted(3.2 * line, legend + line, -line, -2.6 * line - footer)
            self._draw_curves(painter, area, ink, line)
            if device is self:
                self._area = area
        finally:
            painter.end()

    def _draw_curves(self, painter: Any, area: Any, ink: Any, line: int) -> None:
        speeds = linear_ticks(0, max(max(curve.winds) for curve in self.curves))

        def at(p: float, wind: float) -> Any:
            return QPointF(
                area.left() + area.width() * (math.log10(p) + 2) / 4, area.bottom() - area.height() * wind / speeds[-1]
            )

        faint = QColor(ink)
        faint.setAlpha(45)
        for p in decade_ticks(0.01, 100):
            painter.setPen(faint)
            painter.drawLine(at(p, 0), at(p, speeds[-1]))
            painter.setPen(ink)
            painter.drawText(QRectF(at(p, 0).x() - 2 * line, area.bottom() + 2, 4 * line, line), _CENTRED, f"{p:g}")
        for speed in speeds:
            painter.setPen(faint)
            painter.drawLine(at(0.01, speed), at(100, speed))
            painter.setPen(ink)
            painter.drawText(QRectF(0, at(1, speed).y() - line / 2, area.left() - 4, line), _RIGHT, f"{speed:g}")
        below = QRectF(area.left(), area.bottom() + 1.2 * line, area.width(), 1.2 * line)
        painter.drawText(below, _CENTRED, tr("Exceedance probability p (%)"))
        self._draw_axis_title(painter, area, line)

        asked_p, asked_speed = self._marks
        painter.setPen(QPen(ink, 1, Qt.PenStyle.DashLine))
        if asked_p is not None:
            painter.drawLine(at(asked_p, 0), at(asked_p, speeds[-1]))
        if asked_speed is not None and asked_speed <= speeds[-1]:
            painter.drawLine(at(0.01, asked_speed), at(100, asked_speed))
        for curve in self.curves:
            painter.setPen(_pen(curve))
            painter.drawPolyline(QPolygonF([at(p, wind) for p, wind in zip(curve.levels, curve.winds)]))

    def _draw_axis_title(self, painter: Any, area: Any, line: int) -> None:
        """Write the title up the left side. A long one reaches below the curves, so that it clears the legend."""
        length = painter.fontMetrics().horizontalAdvance(self._axis_title)
        top = max(area.center().y() - length / 2, area.top() - line / 2)
        room = area.bottom() + 2.5 * line - top
        painter.save()
        painter.translate(2, top)
        painter.rotate(-90)
        if length > room:
            painter.scale(room / length, 1)
        painter.drawText(QPointF(-length, painter.fontMetrics().ascent()), self._axis_title)
        painter.restore()

    def _draw_legend(self, painter: Any, area: Any, line: int) -> int:
        """Draw the legend in as many columns as fit, and return its height."""
        metrics, ink = painter.fontMetrics(), painter.pen()
        widest = max(metrics.horizontalAdvance(curve.name) for curve in self.curves) + 1.8 * line
        width = min(widest, area.width() / 2)
        columns = max(int(area.width() / width + 1e-6), 1)
        for index, curve in enumerate(self.curves):
            row, column = divmod(index, columns)
            left = area.left() + column * width
            top = area.top() + row * line
            painter.setPen(_pen(curve))
            painter.drawLine(QPointF(left, top + line / 2), QPointF(left + line, top + line / 2))
            painter.setPen(ink)
            name = metrics.elidedText(curve.name, Qt.TextElideMode.ElideRight, int(width - 1.3 * line))
            painter.drawText(QPointF(left + 1.25 * line, top + metrics.ascent()), name)
        return math.ceil(len(self.curves) / columns) * line


def _pen(curve: Curve) -> Any:
    return QPen(QColor(curve.colour), 2, Qt.PenStyle.DotLine if curve.is_dashed else Qt.PenStyle.SolidLine)
