"""Round classes for a layer's field, in the colours of a map of the same quantity if the project has one."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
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
from .legends import dress_layer, open_legend_if_on_top
from .values import is_null

# A layer's custom properties.
_OURS = "p2148/classes"
_FIELD = "p2148/field"
_UNIT = "p2148/unit"
_OPEN = 1e9  # the outer end of the first class and of the last
_NO_VALUE = -1e12  # stands in for NULL
_SHARES = (LOWEST, 0.1, 1, 3, 10, 30, HIGHEST - 1e-9)


def grade(layer: Any, field: str, unit: str, quantity: str, project: Any) -> None:
    """Colour a layer by a field. A style that came with the file, or that the user has made or changed, stays."""
    index = layer.fields().lookupField(field)
    if not layer.isSpatial() or index < 0 or layer.renderer() is None or not _is_plain_or_ours(layer):
        return
    low = layer.minimumValue(index)
    high = layer.maximumValue(index)
    if is_null(low) or is_null(high):
        return

    shader = _shader_of_map(quantity, project)
    edges = [edge for edge in _round_edges(low, high, unit, shader) if low <= edge < high]
    few_values = _values_if_few(layer, index, most=len(edges))
    if few_values:
        edges = _next_above_each(few_values, edges)
    ranges = []
    for number, (start, end) in enumerate(zip([-_OPEN, *edges], [*edges, _OPEN])):
        if shader:
            # A class of few values may be wide, with all of them at one end.
            inside = [value for value in few_values if start < value <= end]
            middle = sum(inside) / len(inside) if inside else (max(start, low) + min(end, high)) / 2
            _, red, green, blue, _ = shader.shade(middle)
            colour = QColor(red, green, blue)
        else:
            colour = QColor(colour_at(number / len(edges) if edges else 0.5))
        ranges.append(QgsRendererRange(start, end, _symbol(layer, colour), _label(start, end, low, high, unit)))

    layer.setRenderer(_renderer(layer, field, ranges))
    layer.setCustomProperty(_OURS, _signature(layer.renderer()))
    layer.setCustomProperty(_FIELD, field)
    layer.setCustomProperty(_UNIT, unit)
    layer.setCustomProperty(QUANTITY, quantity)
    layer.triggerRepaint()


def restyle_raster(raster: Any, project: Any) -> None:
    """Load the style beside a raster's file. Layers that were coloured before it came then take its colours."""
    opacity = raster.opacity()
    properties = {key: raster.customProperty(key) for key in raster.customPropertyKeys()}
    raster.loadNamedStyle(str(Path(raster.source()).with_suffix(".qml")))
    raster.setOpacity(opacity)
    for key in properties.keys() - {CAPTION, QUANTITY}:
        raster.setCustomProperty(key, properties[key])
    dress_layer(raster, project)
    if project is not None:
        open_legend_if_on_top(raster, project)
    quantity = raster.customProperty(QUANTITY)
    for layer in _showing(quantity, project):
        if isinstance(layer, QgsVectorLayer):
            grade(layer, layer.customProperty(_FIELD), layer.customProperty(_UNIT), quantity, project)


def _showing(quantity: str, project: Any) -> list[Any]:
    """Return the project's layers that show this quantity, from the top of the list."""
    if not project or not quantity:
        return []
    layers = [node.layer() for node in project.layerTreeRoot().findLayers()]
    return [layer for layer in layers if layer is not None and layer.customProperty(QUANTITY) == quantity]


def _shader_of_map(quantity: str, project: Any) -> Any:
    """Return the colour ramp of the topmost map of this quantity, or None."""
    for layer in _showing(quantity, project):
        if isinstance(layer, QgsRasterLayer) and isinstance(layer.renderer(), QgsSingleBandPseudoColorRenderer):
            shader = layer.renderer().shader()
            if shader and shader.rasterShaderFunction():
                return shader.rasterShaderFunction()
    return None


def _round_edges(low: float, high: float, unit: str, shader: Any) -> Sequence[float]:
    if unit == "%":
        return _SHARES
    if shader:
        return [item.value for item in shader.colorRampItemList()]
    return linear_ticks(low, high)


def _values_if_few(layer: Any, index: int, most: int) -> list[float]:
    """Return a field's distinct values, or none if there are more than `most`."""
    values = [value for value in layer.uniqueValues(index, most + 2) if not is_null(value)]
    return values if len(values) <= most else []


def _next_above_each(values: Iterable[float], edges: list[float]) -> list[float]:
    """Keep only the edge that lies next above each value, so that no class is empty."""
    kept = set()
    for value in values:
        if value <= edges[-1]:
            kept.add(min(edge for edge in edges if edge >= value))
    return sorted(kept)


def _renderer(layer: Any, field: str, ranges: list[Any]) -> Any:
    """Make the renderer, with a grey class if any feature has no value. QGIS would not draw such a feature at all."""
    column = QgsExpression.quotedColumnRef(field)
    first_null = QgsFeatureRequest().setFilterExpression(f"{column} IS NULL").setLimit(1)
    if not list(layer.getFeatures(first_null)):
        return QgsGraduatedSymbolRenderer(field, ranges)
    grey = QgsRendererRange(_NO_VALUE, _NO_VALUE, _symbol(layer, QColor("#bbbbbb")), tr("no value"))
    return QgsGraduatedSymbolRenderer(f"coalesce({column}, {_NO_VALUE:.0f})", [*ranges, grey])


def _label(start: float, end: float, low: float, high: float, unit: str) -> str:
    if start == -_OPEN and end == _OPEN:
        return _label_of_only_class(low, high, unit)
    if unit == "%" and start == -_OPEN and end == LOWEST:
        return f"< {end:g} {unit}"
    if start == -_OPEN:
        return f"≤ {end:g} {unit}"
    if end == _OPEN:
        return f"> {start:g} {unit}"
    return f"{start:g} – {end:g} {unit}"


def _label_of_only_class(low: float, high: float, unit: str) -> str:
    span = f"{low:.3g}"
    if f"{high:.3g}" != span:
        span += f" – {high:.3g}"
    if unit == "%" and high <= LOWEST:
        return f"< {span} {unit}"
    if unit == "%" and low >= HIGHEST:
        return f"> {span} {unit}"
    return f"{span} {unit}"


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
