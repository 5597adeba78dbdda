"""The sites and the name field with which the sheet's dialog opens."""

from __future__ import annotations

from typing import Any

from qgis import utils
from qgis.core import QgsApplication, QgsProject, QgsVectorLayer, QgsWkbTypes
from qgis.PyQt.QtCore import QThread, QVariant


def likely_sites() -> Any:
    """Return the active layer if it is of points, or else the top layer of points that is ticked, or None."""
    if utils.iface is None or QThread.currentThread() != QgsApplication.instance().thread():
        return None  # there is no dialog, and other threads may not ask the project
    for layer in [utils.iface.activeLayer(), *QgsProject.instance().layerTreeRoot().checkedLayers()]:
        if isinstance(layer, QgsVectorLayer) and layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
            return layer
    return None


def likely_name_field(layer: Any) -> str:
    """Return the text field by which QGIS itself names the layer's features.

    Failing that, it is "name". The dialog looks for that, in any case, in whichever layer is chosen.
    """
    if layer is not None:
        for field in layer.fields():
            if field.name() == layer.displayField() and field.type() == QVariant.String:
                return str(field.name())
    return "name"
