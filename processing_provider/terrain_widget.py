"""ROUGHNESS as a list of terrains, into which a length can be typed too. Its value stays a number.

QGIS finds the widget in two ways. Up to 4.2, an algorithm's dialog makes the class that the parameter names. From 4.4,
and in the modeler from 3.40, QGIS asks the factory of the type that the parameter names.
"""

from __future__ import annotations

from typing import Any

from qgis.gui import (
    QgsAbstractProcessingParameterWidgetWrapper,
    QgsGui,
    QgsProcessingGui,
    QgsProcessingParameterWidgetFactoryInterface,
)
from qgis.PyQt.QtWidgets import QWidget

from ..p2148_plugin.basics.errors import InputError
from ..p2148_plugin.basics.typed import parse_roughness
from ..p2148_plugin.desktop.values import is_null
from ..p2148_plugin.desktop.widgets import TerrainBox, row
from .declared import TERRAIN_WIDGET


class TerrainWidget(QgsAbstractProcessingParameterWidgetWrapper):
    def createWidget(self) -> Any:
        self._box = TerrainBox()
        self._box.currentTextChanged.connect(self._changed)
        # PyQt wraps what is returned anew, and the box would lose its methods.
        self._frame = QWidget()
        self._frame.setLayout(row(self._box))
        self._frame.layout().setContentsMargins(0, 0, 0, 0)
        return self._frame

    def setWidgetValue(self, value: Any, _context: Any) -> None:
        self._box.show_terrain(str(self.parameterDefinition().defaultValue() if is_null(value) else value))

    def widgetValue(self) -> Any:
        """Return the roughness length. What is no terrain goes on as text, which QGIS refuses by its label."""
        try:
            return parse_roughness(self._box.terrain())
        except InputError:
            return self._box.terrain() or "?"

    def _changed(self, _text: str) -> None:
        self.widgetValueHasChanged.emit(self)


class TerrainFactory(QgsProcessingParameterWidgetFactoryInterface):
    def parameterType(self) -> str:
        return TERRAIN_WIDGET

    def createWidgetWrapper(self, parameter: Any, mode: Any) -> Any:
        return TerrainWidget(parameter, mode)


class DialogTerrain:
    """Chooses the widget for a dialog, which insists on being given a class."""

    def __new__(cls, parameter: Any, dialog: Any, *_cell: int, **_metadata: str) -> Any:
        if hasattr(dialog, "childId"):  # the modeler's own widget can also take the model's inputs
            registry = QgsGui.processingGuiRegistry()
            widget = registry.createModelerParameterWidget(dialog.model, dialog.childId, parameter, dialog.context)
            widget.setDialog(dialog)
            return widget
        modes = QgsProcessingGui.WidgetType
        return TerrainWidget(parameter, modes.Batch if "Batch" in type(dialog).__name__ else modes.Standard)
