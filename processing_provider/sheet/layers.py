"""A sheet's layers, styled and labelled."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsLabeling,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRasterLayer,
    QgsSimpleLineSymbolLayer,
    QgsTextBufferSettings,
    QgsTextFormat,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor, QFont

from ...p2148_plugin.basics.i18n import tr
from ...p2148_plugin.files.sidecars import CAPTION

_INK = "#1a1a1a"
GRATICULE = {"color": "255,255,255,110", "width": "0.15"}


def text_format(points: float, bold: bool = False, colour: Any = _INK, halo: float = 0) -> Any:
    font, style = QFont(QFont().defaultFamily()), QgsTextFormat()
    font.setBold(bold)
    font.setPointSizeF(points)
    style.setFont(font)
    style.setSize(points)
    style.setColor(QColor(colour))
    style.setOpacity(QColor(colour).alphaF())  # a text format ignores its colour's own
    buffer = QgsTextBufferSettings()
    buffer.setEnabled(halo > 0)
    buffer.setSize(halo)
    buffer.setColor(QColor("white"))
    style.setBuffer(buffer)
    return style


def sheet_layers(folder: Path, title: str, unit: str) -> list[Any]:
    """Return the layers from the top down. Those with nothing in the view have no file."""
    layers = []
    if (folder / "sites.gpkg").exists():
        layers.append(sites := QgsVectorLayer(str(folder / "sites.gpkg"), tr("Site and its wind ({unit})", unit=unit)))
        marker = {"color": "#d7191c", "outline_color": "white", "outline_width": "0.3", "size": "2.2"}
        sites.renderer().setSymbol(QgsMarkerSymbol.createSimple(marker))
        labels = _labels(
            """trim(coalesce("name", '') || ' ' || coalesce(format_number("wind", 1), '—'))""",
            text_format(7.5, True, halo=0.6),
        )
        labels.placement, labels.dist, labels.priority = (
            QgsPalLayerSettings.Placement.OrderedPositionsAroundPoint,
            1.3,
            10,
        )
        labels.displayAll = sites.featureCount() <= 60  # none may go unnamed, until they would hide the map
        _label(sites, labels)
    if (folder / "contours.gpkg").exists():
        layers.append(contours := _lines(folder / "contours.gpkg", tr("Contours ({unit})", unit=unit), "#555555", 0.1))
        casing = QgsSimpleLineSymbolLayer(QColor(255, 255, 255, 150), 0.35)  # to show on dark and light alike
        contours.renderer().symbol().insertSymbolLayer(0, casing)
        _label(contours, _along_lines('to_string(round("wind", 2))', 110))
    if (folder / "coasts.gpkg").exists():
        layers.append(_lines(folder / "coasts.gpkg", tr("Coast"), "#000000", 0.2))
    if (folder / "parallels.gpkg").exists():
        layers.append(parallels := _lines(folder / "parallels.gpkg", "", GRATICULE["color"], 0.15))
        _label(parallels, _along_lines('"name"', 0))
    wind = QgsRasterLayer(str(folder / "wind.tif"), title)
    wind.setCustomProperty(CAPTION, title)  # the source is at the foot of the page
    return [*layers, wind]


def _lines(path: Path, name: str, colour: str, width: float) -> Any:
    layer = QgsVectorLayer(str(path), name)
    layer.renderer().setSymbol(QgsLineSymbol.createSimple({"color": colour, "width": str(width), "joinstyle": "round"}))
    return layer


def _labels(expression: str, style: Any) -> Any:
    settings = QgsPalLayerSettings()
    settings.fieldName, settings.isExpression = expression, True
    settings.setFormat(style)
    return settings


def _along_lines(expression: str, repeat: float) -> Any:
    labels = _labels(expression, text_format(6.5, colour="#333333", halo=0.45))
    labels.placement, labels.priority, labels.repeatDistance = QgsPalLayerSettings.Placement.Line, 2, repeat
    labels.lineSettings().setPlacementFlags(QgsLabeling.LinePlacementFlag.OnLine)
    labels.thinningSettings().setMinimumFeatureSize(18)
    labels.obstacleSettings().setIsObstacle(False)
    return labels


def _label(layer: Any, settings: Any) -> None:
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
