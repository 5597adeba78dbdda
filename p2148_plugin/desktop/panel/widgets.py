"""Small pieces that the panel's pages share."""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QPushButton


def row(*widgets: Any, stretch: int = 0) -> Any:
    """The first widget takes the stretch."""
    layout = QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget, stretch if widget is widgets[0] else 0)
    return layout


def plain_label(text: str = "") -> Any:
    """Messages quote users' files, which must never be read as markup."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def button(text: str, run: Callable[[], object]) -> Any:
    pushed = QPushButton(text)
    pushed.clicked.connect(lambda: run())
    return pushed
