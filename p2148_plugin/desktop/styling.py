"""Round classes for a layer's field, in the colours of a map of the same quantity if the project has one."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsExpression,
    QgsFeatureRequest,
    QgsGraduatedSymbolRenderer,
    QgsRasterLayer,
    QgsRendererRange,
    QgsSingleBandPseudoColorRenderer,
    QgsSymbol,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from ..basics.i18n import tr
from ..files.pages.ticks import linear_ticks
from ..files.sidecars import CAPTION, QUANTITY, colour_at
from ..maps.method.levels import HIGHEST, LOWEST
from .legends import dress_layer
from .values import is_null

_OURS, _FIELD, _UNIT = "p2148/classes", "p2148/field", "p2148/unit"  # a layer's custom properties
_OPEN, _NO_VALUE = 1e9, -1e12
_SHARES = (LOWEST, 0.1, 1, 3, 10, 30, HIGHEST - 1e-9)


def grade(layer: Any, field: str, unit: str, quantity: str, project: Any) -> None:
    """A style that came with the file, or that the user has made or changed, stays."""
    index = layer.fields().lookupField(field)
    if not layer.isSpatial() or index < 0 or layer.renderer() is None or not _is_plain_or_ours(layer):
        return
    low, high = layer.minimumValue(index), layer.maximumValue(index)
    if is_null(low) or is_null(high):
        return
    shader = next((_shader(other) for other in _showing(quantity, project) if _shader(other)), None)
    edges = (
        _SHARES
        if unit == "%"
        else [item.value for item in shader.colorRampItemList()]
        if shader
        else linear_ticks(low, high)
    )
    few = [value for value in layer.uniqueValues(index, 20) if not is_null(value)]
    inner = [edge for edge in edges if low <= edge < high]
    if len(few) <= len(inner):  # no more classes than values
        inner = sorted({next(edge for edge in inner if edge >= value) for value in few if value <= inner[-1]})
    ranges = []
    for number, (start, end) in enumerate(zip([-_OPEN, *inner], [*inner, _OPEN])):
        middle = (max(start, low) + min(end, high)) / 2
        colour = (
            QColor(*shader.shade(middle)[1:4]) if shader else QColor(colour_at(number / len(inner) if inner else 0.5))
        )
        ranges.append(QgsRendererRange(start, end, _symbol(layer, colour), _label(start, end, low, high, unit)))
    column, by = QgsExpression.quotedColumnRef(field), field
    # QGIS would not draw a feature with no value at all.
    if any(True for _ in layer.getFeatures(QgsFeatureRequest().setFilterExpression(f"{column} IS NULL").setLimit(1))):
        ranges.append(QgsRendererRange(_NO_VALUE, _NO_VALUE, _symbol(layer, QColor("#bbbbbb")), tr("no value")))
        by = f"coalesce({column}, {_NO_VALUE:.0f})"
    layer.setRenderer(QgsGraduatedSymbolRenderer(by, ranges))
    for key, value in {_OURS: _signature(layer.renderer()), _FIELD: field, _UNIT: unit, QUANTITY: quantity}.items():
        layer.setCustomProperty(key, value)
    layer.triggerRepaint()


def restyle_raster(raster: Any, project: Any) -> None:
    """By the style beside its file. Layers that were coloured before it came then take its colours."""
    opacity, properties = raster.opacity(), {key: raster.customProperty(key) for key in raster.customPropertyKeys()}
    raster.loadNamedStyle(str(Path(raster.source()).with_suffix(".qml")))
    raster.setOpacity(opacity)
    for key in properties.keys() - {CAPTION, QUANTITY}:
        raster.setCustomProperty(key, properties[key])
    dress_layer(raster, project)
    quantity = raster.customProperty(QUANTITY)
    for layer in _showing(quantity, project):
        if isinstance(layer, QgsVectorLayer):
            grade(layer, layer.customProperty(_FIELD), layer.customProperty(_UNIT), quantity, project)


def _showing(quantity: str, project: Any) -> list[Any]:
    """From the top of the list."""
    layers = [node.layer() for node in project.layerTreeRoot().findLayers()] if project and quantity else []
    return [layer for layer in layers if layer is not None and layer.customProperty(QUANTITY) == quantity]


def _shader(layer: Any) -> Any:
    is_ramp = isinstance(layer, QgsRasterLayer) and isinstance(layer.renderer(), QgsSingleBandPseudoColorRenderer)
    return layer.renderer().shader().rasterShaderFunction() if is_ramp and layer.renderer().shader() else None


def _label(start: float, end: float, low: float, high: float, unit: str) -> str:
    if start == -_OPEN and end == _OPEN:
        beyond = "< " * (unit == "%" and high <= LOWEST) + "> " * (unit == "%" and low >= HIGHEST)
        return f"{beyond}{' – '.join(dict.fromkeys([f'{low:.3g}', f'{high:.3g}']))} {unit}"
    if start == -_OPEN:
        return f"{'<' if unit == '%' and end == LOWEST else '≤'} {end:g} {unit}"
    return f"> {start:g} {unit}" if end == _OPEN else f"{start:g} – {end:g} {unit}"


def _is_plain_or_ours(layer: Any) -> bool:
    renderer = layer.renderer()
    if renderer.type() != "graduatedSymbol":
        return bool(renderer.type() == "singleSymbol" and not layer.customProperty(_OURS))
    return bool(layer.customProperty(_OURS) == _signature(renderer))


def _signature(renderer: Any) -> str:
    return "|".join(
        [renderer.classAttribute(), *(each.label() + each.symbol().color().name() for each in renderer.ranges())]
    )


def _symbol(layer: Any, colour: Any) -> Any:
    symbol = QgsSymbol.defaultSymbol(layer.geometryType())
    symbol.setColor(colour)
    if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
        symbol.setSize(3)
        symbol.symbolLayer(0).setStrokeColor(QColor("white"))  # to stand out on a wind map in the same colours
        symbol.symbolLayer(0).setStrokeWidth(0.3)
    elif layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
        symbol.setWidth(1)
    return symbol
