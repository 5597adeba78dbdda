"""ROUGHNESS as a list of terrains, into which a length can be typed too. Its value stays a number."""

from __future__ import annotations

from typing import Any

from qgis.gui import QgsAbstractProcessingParameterWidgetWrapper, QgsGui, QgsProcessingGui
from qgis.PyQt.QtWidgets import QWidget

from ..p2148_plugin.basics.errors import InputError
from ..p2148_plugin.basics.typed import parse_roughness
from ..p2148_plugin.desktop.panel.widgets import TerrainBox, row


class TerrainWidget(QgsAbstractProcessingParameterWidgetWrapper):
    def __new__(cls, parameter: Any, dialog: Any, *_cell: int) -> Any:
        """A model keeps QGIS's own widget, which can also take the model's inputs."""
        if hasattr(dialog, "childId"):
            registry = QgsGui.processingGuiRegistry()
            widget = registry.createModelerParameterWidget(dialog.model, dialog.childId, parameter, dialog.context)
            widget.setDialog(dialog)
            return widget
        return super().__new__(cls)

    def __init__(self, parameter: Any, dialog: Any, *_cell: int) -> None:
        kinds = QgsProcessingGui.WidgetType
        super().__init__(parameter, kinds.Batch if "Batch" in type(dialog).__name__ else kinds.Standard)

    def createWidget(self) -> Any:
        self._box = TerrainBox()
        self._box.currentTextChanged.connect(self._changed)
        # PyQt wraps what is returned anew, and the box would lose its methods.
        self._frame = QWidget()
        self._frame.setLayout(row(self._box))
        self._frame.layout().setContentsMargins(0, 0, 0, 0)
        return self._frame

    def setWidgetValue(self, value: Any, _context: Any) -> None:
        self._box.show_terrain(str(self.parameterDefinition().defaultValue() if value is None else value))

    def widgetValue(self) -> Any:
        """What is no terrain goes on as text, which QGIS refuses under this parameter's label."""
        try:
            return parse_roughness(self._box.terrain())
        except InputError:
            return self._box.terrain() or "?"

    def _changed(self, _text: str) -> None:
        self.widgetValueHasChanged.emit(self)
