"""One box for a file, a folder or a layer of the project."""

from __future__ import annotations

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsFeatureRequest, QgsProject, QgsVectorLayer, QgsVectorLayerFeatureSource
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QLineEdit, QMenu, QPushButton, QWidget

from ...basics.i18n import tr
from ...basics.progress import Progress
from ...observations.inspection import MOST_RECORDS, Inspection, inspect_cells, inspect_path
from ...observations.sources.record_source import RecordSource, file_source, table_source
from ...observations.sources.records import ReadOptions
from ..widgets import row
from .cells import cell_text


class SourcePicker(QWidget):
    replaced = pyqtSignal()  # one input by another, before `changed`
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.layer_id = ""
        self.path = ""
        self.box = QLineEdit(placeholderText=tr("Choose a file, a folder or a layer, or drop a file here"))
        self.box.setAcceptDrops(False)  # the window takes them
        self.box.editingFinished.connect(self.take_typed)
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._list_choices)
        choose = QPushButton(tr("Choose"), autoDefault=False)
        choose.setMenu(self.menu)
        self.setLayout(row(self.box, choose, stretch=1))
        self.layout().setContentsMargins(0, 0, 0, 0)

    def restore(self, path: str, layer_id: str) -> None:
        layer = QgsProject.instance().mapLayer(layer_id)
        if isinstance(layer, QgsVectorLayer):
            self.take_layer(layer)
        else:
            self.take_path(path)

    def take_path(self, path: str) -> None:
        if path:
            self._take(layer_id="", path=path, shown=path)

    def take_layer(self, layer: Any) -> None:
        self._take(layer_id=layer.id(), path="", shown=layer.name())

    def take_typed(self) -> None:
        if self.box.isModified():
            typed = self.box.text().strip(' "')
            path = str(Path(typed).expanduser()) if typed.startswith(("~/", "~\\")) else typed
            self._take(layer_id="", path=path, shown=typed)

    def parameters(self) -> dict[str, str]:
        """Return the algorithm's parameter for the input, or none if nothing is chosen."""
        if self._layer():
            return {"TABLE": self.layer_id}
        return {"INPUT": self.path} if self.path else {}

    def inspector(self, options: ReadOptions) -> Callable[[Progress], Inspection]:
        """Return a job that inspects the input, and that can run on another thread."""
        layer = self._layer()
        if not layer:
            return partial(inspect_path, Path(self.path), options)
        request = QgsFeatureRequest()
        if not options.where and not options.period.is_limited:  # chosen rows may be anywhere
            request.setLimit(MOST_RECORDS)
        name = layer.name()
        cells = _cells_of(layer, request)
        return lambda _: inspect_cells(name, cells, options)

    def source(self, options: ReadOptions) -> Callable[[], RecordSource]:
        """Return what opens the whole input. It can be called on another thread."""
        layer = self._layer()
        if not layer:
            return partial(file_source, Path(self.path), options, scattered=False)
        cells = _cells_of(layer, QgsFeatureRequest())
        return partial(table_source, layer.name(), cells, options, scattered=False, count=layer.featureCount())

    def without_folders(self, message: str) -> str:
        """Name the input's files in a message by their names alone. The box shows where they are."""
        path = Path(self.path)
        for folder in (path, path.parent):
            if folder.name:  # which the root and "." lack
                message = message.replace(f"{folder}{os.sep}", "")
        return message

    def _layer(self) -> Any:
        return QgsProject.instance().mapLayer(self.layer_id) if self.layer_id else None

    def _take(self, layer_id: str, path: str, shown: str) -> None:
        before = (self.layer_id, self.path)
        self.layer_id = layer_id
        self.path = path
        self.box.setText(shown)
        if any(before) and before != (layer_id, path):
            self.replaced.emit()
        self.changed.emit()

    def _list_choices(self) -> None:
        self.menu.clear()
        start = str(Path(self.path).parent) if self.path else ""
        self.menu.addAction(tr("A file…"), lambda: self.take_path(QFileDialog.getOpenFileName(self, "", start)[0]))
        self.menu.addAction(tr("A folder…"), lambda: self.take_path(QFileDialog.getExistingDirectory(self, "", start)))
        self.menu.addSeparator()
        for layer in QgsProject.instance().mapLayers().values():
            if isinstance(layer, QgsVectorLayer):
                self.menu.addAction(layer.name().replace("&", "&&"), lambda layer=layer: self.take_layer(layer))


def _cells_of(layer: Any, request: Any) -> Callable[[], Iterator[list[str]]]:
    """Return what gives a layer's field names and then its rows, from a copy that another thread may read."""
    header = layer.fields().names()
    features = QgsVectorLayerFeatureSource(layer)

    def cells() -> Iterator[list[str]]:
        yield header
        for feature in features.getFeatures(request):
            yield [cell_text(value) for value in feature.attributes()]

    return cells
