"""A sheet's layers, styled and labelled."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsFillSymbol,
    QgsLabeling,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRendererCategory,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ....p2148_plugin.basics.i18n import tr, translatable
from ....p2148_plugin.files.sidecars import colour_at
from ....p2148_plugin.maps.pages.sheet_classes import Classes
from ..lettering import SMALL_BOLD, Lettering
from .sites import MARKER_MM

RED = "#d7191c"
GRATICULE = {"color": "40,40,40,70", "width": "0.1"}
# A class is as dark on land as at sea, so it can be followed across the coast, and in a grey print too.
SEA_COLOURS = ("#eef7fc", "#b4d7ec", "#6fadd8", "#3577b8")
LAND_COLOURS = ("#fdf7df", "#ebd395", "#d3a055", "#a5652a")
_WIDEST_COLOUR_STEP = 1 / 6  # so that a few narrow classes do not look like calm beside storm
# By the stem of each one's file, from the top down.
_NAMES = {
    "sites": translatable("Sites"),
    "graticule": translatable("Graticule"),
    "coasts": translatable("Coast"),
    "contours": translatable("Contours"),
    "land": translatable("Land"),
    "sea": translatable("Sea"),
    "no_value": translatable("Land with no value"),
    "locator": translatable("Locator map"),
}


def sheet_layers(folder: Path, classes: Classes) -> dict[str, Any]:
    """Open the layers by name, from the top down. Those with nothing to show have no file, and are left out."""
    layers = {}
    for name, title in _NAMES.items():
        path = folder / f"{name}.gpkg"
        if path.exists():
            layers[name] = QgsVectorLayer(str(path), tr(title))
            _style(name, layers[name], classes)
    return layers


def _style(name: str, layer: Any, classes: Classes) -> None:
    if name == "sites":
        _style_sites(layer)
    elif name == "graticule":
        layer.renderer().setSymbol(QgsLineSymbol.createSimple(GRATICULE))
        _label_lines(layer, repeat=0)
    elif name == "coasts":
        layer.renderer().setSymbol(_line("#3d392f", 0.13))
    elif name == "contours":
        layer.renderer().setSymbol(_line("50,50,50,130", 0.1))
        _label_lines(layer, repeat=130)
    elif name == "land":
        _style_classes(layer, classes, LAND_COLOURS)
    elif name == "sea":
        _style_classes(layer, classes, SEA_COLOURS)
    elif name == "no_value":
        layer.renderer().setSymbol(_fill("#dddddd"))
    else:
        outlined = {"color": "#efe6c8", "outline_color": "#8f8a76", "outline_width": "0.08", "joinstyle": "round"}
        layer.renderer().setSymbol(QgsFillSymbol.createSimple(outlined))


def _line(colour: str, width: float) -> Any:
    return QgsLineSymbol.createSimple({"color": colour, "width": str(width), "joinstyle": "round"})


def _fill(colour: str) -> Any:
    return QgsFillSymbol.createSimple({"color": colour, "outline_style": "no"})


def _style_classes(layer: Any, classes: Classes, colours: tuple[str, ...]) -> None:
    names = classes.names()
    last = len(names) - 1
    step = min(1 / last, _WIDEST_COLOUR_STEP)
    lightest = (1 - step * last) / 3
    categories = [
        QgsRendererCategory(name, _fill(colour_at(lightest + step * index, colours)), name)
        for index, name in enumerate(names)
    ]
    layer.setRenderer(QgsCategorizedSymbolRenderer("class", categories))


def _style_sites(layer: Any) -> None:
    counts = layer.uniqueValues(layer.fields().lookupField("sites"))
    marker = {"color": RED, "outline_color": "white", "outline_width": "0.25", "size": str(MARKER_MM)}
    categories = []
    if min(counts) == 1:
        categories.append(QgsRendererCategory(1, QgsMarkerSymbol.createSimple(marker), tr("Site")))
    if max(counts) > 1:
        square = QgsMarkerSymbol.createSimple({**marker, "name": "square", "color": "#7a0c2e"})
        categories.append(QgsRendererCategory(2, square, tr("Several sites")))
    layer.setRenderer(QgsCategorizedSymbolRenderer('min("sites", 2)', categories))

    labels = _labels(SMALL_BOLD.text_format(halo=0.6))
    labels.placement = QgsPalLayerSettings.Placement.OverPoint
    labels.priority = 10
    labels.displayAll = True  # their places were chosen so that none overlap
    rightwards = """to_real(string_to_array("label_offset")[0])"""
    alignment = f"CASE WHEN {rightwards} > 0 THEN 'Left' WHEN {rightwards} < 0 THEN 'Right' ELSE 'Center' END"
    defined = labels.dataDefinedProperties()
    defined.setProperty(QgsPalLayerSettings.Property.OffsetXY, QgsProperty.fromField("label_offset"))
    defined.setProperty(QgsPalLayerSettings.Property.MultiLineAlignment, QgsProperty.fromExpression(alignment))
    labels.obstacleSettings().setFactor(2)
    _label(layer, labels)


def _label_lines(layer: Any, repeat: float) -> None:
    labels = _labels(Lettering(6).text_format("#333333", halo=0.3))
    labels.placement = QgsPalLayerSettings.Placement.Line
    labels.priority = 2
    labels.repeatDistance = repeat
    labels.lineSettings().setPlacementFlags(QgsLabeling.LinePlacementFlag.OnLine)
    labels.thinningSettings().setMinimumFeatureSize(28)
    labels.obstacleSettings().setIsObstacle(False)
    _label(layer, labels)


def _labels(style: Any) -> Any:
    settings = QgsPalLayerSettings()
    settings.fieldName = "label"
    settings.setFormat(style)
    return settings


def _label(layer: Any, settings: Any) -> None:
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(True)
