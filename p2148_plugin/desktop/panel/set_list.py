"""The known map sets, of which one click makes any the default."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QAction, QListWidget, QListWidgetItem, QMessageBox

from ...basics.i18n import tr
from ...maps.sets.listing import has_gone, list_sets, take_off_list
from ...maps.sets.locations import is_temporary
from ...maps.sets.mapset import MapSet
from .. import settings
from ..watcher import TITLE, look_for_change

_FOLDER = Qt.ItemDataRole.UserRole


class SetList(QListWidget):
    chosen = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setAlternatingRowColors(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setSpacing(2)
        self.itemClicked.connect(self._choose)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        forgetting = QAction(tr("Take off this list"), self)
        forgetting.triggered.connect(self._forget)
        self.addAction(forgetting)

    def fill(self) -> None:
        self.clear()
        for entry in list_sets():
            item = QListWidgetItem(
                f"{entry.fault or entry.source}\n{entry.extent}\n{entry.folder}".replace("\n\n", "\n")
            )
            item.setData(_FOLDER, str(entry.folder))
            font = item.font()
            font.setBold(entry.is_default)
            font.setItalic(bool(entry.fault))
            item.setFont(font)
            self.addItem(item)
        self.setVisible(self.count() > 0)

    def keyPressEvent(self, event: Any) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentItem() is not None:
            self._choose(self.currentItem())
        else:
            super().keyPressEvent(event)

    def _choose(self, item: Any) -> None:
        self.chosen.emit(item.data(_FOLDER))

    def _forget(self) -> None:
        if self.currentItem() is not None:
            folder, project = Path(self.currentItem().data(_FOLDER)), QgsProject.instance()
            take_off_list(folder)
            if has_gone(folder, settings.project_folder(project)):
                settings.choose_for_project("", project)
            look_for_change()
            self.fill()


def make_default(folder: Path, parent: Any) -> bool:
    """Make a set the default of QGIS and this project. Return False if the user thinks better of a temporary one."""
    folder = MapSet(folder).folder
    if is_temporary(folder):
        yes, no = QMessageBox.StandardButton.Yes, QMessageBox.StandardButton.No
        question = tr("This map set is in a temporary folder, which may be cleared when QGIS closes. Use it anyway?")
        if QMessageBox.warning(parent, TITLE, question, yes | no, no) != yes:
            return False
    settings.choose_folder(str(folder))
    settings.choose_for_project(str(folder), QgsProject.instance())
    look_for_change()
    return True
