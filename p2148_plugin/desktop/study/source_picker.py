"""One box for a file, a folder or a layer of the project."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Callable

from qgis.core import QgsFeatureRequest, QgsProject, QgsVectorLayer, QgsVectorLayerFeatureSource
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QLineEdit, QMenu, QPushButton, QWidget

from ...basics.i18n import tr
from ...basics.progress import Progress
from ...observations.inspection import MOST_RECORDS, Inspection, inspect_cells, inspect_path
from ...observations.sources.records import ReadOptions
from ..widgets import row
from .cells import cell_text


class SourcePicker(QWidget):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._layer_id = self._path = ""
        self.box = QLineEdit(placeholderText=tr("Choose a file, a folder or a layer, or drop a file here"))
        self.box.setAcceptDrops(False)  # the window takes them
        self.box.editingFinished.connect(self._take_typed)
        self.menu, choose = QMenu(self), QPushButton(tr("Choose"), autoDefault=False)
        self.menu.aboutToShow.connect(self._list_choices)
        choose.setMenu(self.menu)
        self.setLayout(row(self.box, choose, stretch=1))
        self.layout().setContentsMargins(0, 0, 0, 0)

    def take_path(self, path: str) -> None:
        if path:
            self._take("", path, path)

    def take_layer(self, layer: Any) -> None:
        self._take(layer.id(), "", layer.name())

    def parameters(self) -> dict[str, str]:
        """Return the algorithm's parameter for the input, or none if nothing is chosen."""
        if self._layer():
            return {"TABLE": self._layer_id}
        return {"INPUT": self._path} if self._path else {}

    def inspector(self, options: ReadOptions) -> Callable[[Progress], Inspection]:
        """Return a job that inspects the input, and that can run on another thread."""
        layer = self._layer()
        if not layer:
            path = Path(self._path)
            return lambda progress: inspect_path(path, options, progress)
        name = layer.name()
        header = layer.fields().names()
        features = QgsVectorLayerFeatureSource(layer)

        def cells() -> Iterator[list[str]]:
            yield header
            for feature in features.getFeatures(QgsFeatureRequest().setLimit(MOST_RECORDS)):
                yield [cell_text(value) for value in feature.attributes()]

        return lambda _: inspect_cells(name, cells, options)

    def _layer(self) -> Any:
        return QgsProject.instance().mapLayer(self._layer_id) if self._layer_id else None

    def _take(self, layer_id: str, path: str, shown: str) -> None:
        self._layer_id, self._path = layer_id, path
        self.box.setText(shown)
        self.changed.emit()

    def _take_typed(self) -> None:
        if self.box.isModified():
            typed = self.box.text().strip(' "')
            self._take("", typed and str(Path(typed).expanduser()), typed)

    def _list_choices(self) -> None:
        self.menu.clear()
        start = str(Path(self._path).parent) if self._path else ""
        self.menu.addAction(tr("A file…"), lambda: self.take_path(QFileDialog.getOpenFileName(self, "", start)[0]))
        self.menu.addAction(tr("A folder…"), lambda: self.take_path(QFileDialog.getExistingDirectory(self, "", start)))
        self.menu.addSeparator()
        for layer in QgsProject.instance().mapLayers().values():
            if isinstance(layer, QgsVectorLayer):
                self.menu.addAction(layer.name().replace("&", "&&"), lambda layer=layer: self.take_layer(layer))
