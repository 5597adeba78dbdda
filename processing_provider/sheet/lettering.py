"""A sheet's texts: their style, their size in millimetres, and how they break into lines."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

from qgis.core import QgsTextBufferSettings, QgsTextFormat
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF

INK = "#1a1a1a"
_MM_PER_POINT = 25.4 / 72
_MEASURED_AT = 200  # pixels: small fonts are measured in whole pixels
_CHINESE = re.compile(r"[\u4e00-\u9fff]")
_CHINESE_SPACING = 1.3  # those letters come from another font, whose lines are higher
# A line may break before a word, or before a Chinese letter. A number keeps its unit.
_PIECES = re.compile(r" ?(?:[\u4e00-\u9fff][，。、；：）]*|[^ \u4e00-\u9fff]+(?: (?:%|m|s|km)(?![\w/])[.,]?)?)")


@dataclass(frozen=True)
class Lettering:
    points: float
    bold: bool = False

    def text_format(self, colour: Any = INK, halo: float = 0) -> Any:
        style = QgsTextFormat()
        style.setFont(_font(self.points, self.bold))
        style.setSize(self.points)
        style.setColor(QColor(colour))
        style.setOpacity(QColor(colour).alphaF())  # a text format ignores its colour's own
        buffer = QgsTextBufferSettings()
        buffer.setEnabled(halo > 0)
        buffer.setSize(halo)
        buffer.setColor(QColor("white"))
        style.setBuffer(buffer)
        return style

    def size(self, text: str) -> tuple[float, float]:
        metrics = _metrics(self.bold)
        mm_per_pixel = self.points * _MM_PER_POINT / _MEASURED_AT
        lines = text.split("\n")
        width = max(metrics.horizontalAdvance(line) for line in lines)
        spacings = sum(_CHINESE_SPACING if _CHINESE.search(line) else 1 for line in lines)
        return width * mm_per_pixel, spacings * metrics.lineSpacing() * mm_per_pixel

    def width(self, text: str) -> float:
        return self.size(text)[0]

    def wrapped(self, text: str, width: float) -> str:
        """Break a text into lines of at most this width. QGIS breaks at blanks alone, which Chinese lacks."""
        if self.width(text) <= width:
            return text
        lines = [""]
        for word in _PIECES.findall(text):
            pieces = [word] if self.width(word) <= width else list(word)
            for piece in pieces:
                if lines[-1] and self.width(lines[-1] + piece) > width:
                    lines.append(piece.lstrip())
                else:
                    lines[-1] += piece
        return "\n".join(lines)


def _font(points: float, bold: bool) -> Any:
    font = QFont(QFont().defaultFamily())
    font.setBold(bold)
    font.setPointSizeF(points)
    return font


@cache
def _metrics(bold: bool) -> Any:
    font = _font(10, bold)
    font.setPixelSize(_MEASURED_AT)
    return QFontMetricsF(font)


SMALL = Lettering(7)
SMALL_BOLD = Lettering(7, bold=True)
