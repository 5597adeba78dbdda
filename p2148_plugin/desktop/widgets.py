"""Small pieces that the panel and the windows share."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QEvent, QObject, Qt
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QPushButton,
    QScrollArea,
)

from ..basics.errors import P2148Error
from ..basics.i18n import tr
from ..basics.typed import parse_number
from ..basics.units import TERRAINS

ERROR_STYLE = "background: #fde0dc; color: #8a1500; border-left: 4px solid #c62800; padding: 4px"
NOTICE_STYLE = "background: #ffe08a; color: black; padding: 3px"


def attempt(job: Callable[[], object], complain: Callable[[str], object]) -> None:
    """Run what a click asks for, and show any error of ours to the user."""
    try:
        job()
    except P2148Error as error:
        complain(str(error))


def ask_where_to_save(parent: Any, title: str, suggestion: str, formats: dict[str, list[str]]) -> Path | None:
    """Ask for a file's name. `formats` has each format's suffixes, of which the first is added to a name with none."""
    filters = {f"{name} (*{' *'.join(suffixes)})": suffixes for name, suffixes in formats.items()}
    folder = Path(QgsProject.instance().homePath() or Path.home())
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(folder / suggestion), ";;".join(filters))
    if not name:
        return None
    known = [suffix for suffixes in formats.values() for suffix in suffixes]
    if Path(name).suffix.lower() in known:
        return Path(name)
    path = Path(name + filters.get(chosen, known)[0])
    if path.exists():  # the dialog asked only about the name without its suffix
        question = tr("{name} already exists. Replace it?", name=path.name)
        if QMessageBox.question(parent, title, question) != QMessageBox.StandardButton.Yes:
            return None
    return path


def row(*widgets: Any, stretch: int = 0) -> Any:
    """Lay widgets out side by side. The first takes the stretch."""
    layout = QHBoxLayout()
    for widget in widgets:
        layout.addWidget(widget, stretch if widget is widgets[0] else 0)
    return layout


def scrolling(page: Any) -> Any:
    """Put a page in an area that scrolls, so that a short window never squeezes it."""
    area = QScrollArea(widgetResizable=True, frameShape=QScrollArea.Shape.NoFrame)
    area.setWidget(page)
    return area


def plain_label(text: str = "") -> Any:
    """Make a label that wraps and never reads its text as markup, since messages quote users' files."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def show_text(label: Any, text: str) -> None:
    """Give a label its text, and no room while it has none."""
    label.setText(text)
    label.setVisible(bool(text))


def button(text: str, run: Callable[[], object]) -> Any:
    pushed = QPushButton(text)
    pushed.clicked.connect(lambda: run())
    return pushed


class TerrainBox(QComboBox):
    def __init__(self) -> None:
        super().__init__(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        for name in TERRAINS:
            self.addItem(tr(name), name)
        self.setToolTip(
            tr("The terrain, or its roughness length in metres. It matters for gusts, and at heights other than 10 m.")
        )
        guard_from_wheel(self)

    def terrain(self) -> str:
        """Return a key of TERRAINS, or a length as typed."""
        text = self.currentText().strip()
        index = self.findText(text)
        return str(self.itemData(index) if index >= 0 else text)

    def show_terrain(self, text: str) -> None:
        name = next((name for name, length in TERRAINS.items() if name == text or length == parse_number(text)), "")
        self.setCurrentIndex(self.findData(name))
        self.setEditText(tr(name) if name else text)


class _WheelGuard(QObject):
    def eventFilter(self, watched: Any, event: Any) -> bool:
        if event.type() == QEvent.Type.Wheel and not watched.hasFocus():
            event.ignore()  # so that it goes on to what scrolls
            return True
        return False


def guard_from_wheel(*boxes: Any) -> None:
    """Let the wheel change a box only once it has been clicked."""
    for box in boxes:
        box.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        box.installEventFilter(_WheelGuard(box))


def height_box() -> Any:
    return QDoubleSpinBox(decimals=1, minimum=0.5, maximum=500, suffix=" m", keyboardTracking=False)


def gust_box() -> Any:
    box = QDoubleSpinBox(decimals=0, maximum=600, suffix=" s", keyboardTracking=False, specialValueText=tr("none"))
    box.setToolTip(tr("From 1 to 600 s, such as 3. On land, set the terrain too."))
    return box
