"""A graduated style with round classes, for a layer that QGIS has just loaded."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsExpression,
    QgsFeatureRequest,
    QgsGraduatedSymbolRenderer,
    QgsRendererRange,
    QgsSymbol,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QColor

from ...p2148_plugin.basics.i18n import tr
from ...p2148_plugin.desktop.values import is_null
from ...p2148_plugin.files.pages.ticks import linear_ticks
from ...p2148_plugin.files.sidecars import VIRIDIS
from ...p2148_plugin.maps.method.levels import HIGHEST, LOWEST

_NO_VALUE = -1
_OURS = "p2148/classes"  # a layer's custom property
_SHARES = (LOWEST, 0.1, 1, 3, 10, 30, HIGHEST)


def grade(layer: Any, field: str, unit: str) -> None:
    """A style that came with the file, or that the user has made or changed, stays."""
    index = layer.fields().lookupField(field)
    if not layer.isSpatial() or index < 0 or layer.renderer() is None or not _is_plain_or_ours(layer):
        return
    low, high = layer.minimumValue(index), layer.maximumValue(index)
    if is_null(low) or is_null(high):
        return
    classes = _share_classes(low, high) if unit == "%" else _speed_classes(low, high, unit)
    step = (len(VIRIDIS) - 1) / max(len(classes) - 1, 1)
    ranges = [
        QgsRendererRange(start, end, _symbol(layer, VIRIDIS[round(number * step)]), f"{field}: {label}")
        for number, (start, end, label) in enumerate(classes)
    ]
    column = QgsExpression.quotedColumnRef(field)
    # QGIS would not draw a feature with no value at all.
    if any(True for _ in layer.getFeatures(QgsFeatureRequest().setFilterExpression(f"{column} IS NULL").setLimit(1))):
        ranges.append(QgsRendererRange(_NO_VALUE, _NO_VALUE, _symbol(layer, "#bbbbbb"), tr("no value")))
        field = f"coalesce({column}, {_NO_VALUE})"
    layer.setRenderer(QgsGraduatedSymbolRenderer(field, ranges))
    layer.setCustomProperty(_OURS, _signature(layer.renderer()))


def _is_plain_or_ours(layer: Any) -> bool:
    renderer = layer.renderer()
    if renderer.type() != "graduatedSymbol":
        return bool(renderer.type() == "singleSymbol")
    return bool(layer.customProperty(_OURS) == _signature(renderer))


def _signature(renderer: Any) -> str:
    return "|".join([renderer.classAttribute(), *(each.label() for each in renderer.ranges())])


def _speed_classes(low: float, high: float, unit: str) -> list[tuple[float, float, str]]:
    edges = linear_ticks(low, max(high, low + 0.1))
    edges[0], edges[-1] = min(edges[0], low), max(edges[-1], high)  # against rounding
    return [(start, end, f"{start:g} – {end:g} {unit}") for start, end in zip(edges, edges[1:])]


def _share_classes(low: float, high: float) -> list[tuple[float, float, str]]:
    edges = [*_SHARES[:-1], HIGHEST - 1e-9]
    classes = [(start, end, f"{start:g} – {end:g} %") for start, end in zip(edges, edges[1:])]
    classes = [(0, LOWEST, f"< {LOWEST:g} %"), *classes, (edges[-1], 100, f"> {HIGHEST:g} %")]
    return [(start, end, label) for start, end, label in classes if end >= low and start < high]


def _symbol(layer: Any, colour: str) -> Any:
    symbol = QgsSymbol.defaultSymbol(layer.geometryType())
    symbol.setColor(QColor(colour))
    if layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry:
        symbol.setSize(3)
        symbol.symbolLayer(0).setStrokeColor(QColor("white"))  # to stand out on a wind map in the same colours
        symbol.symbolLayer(0).setStrokeWidth(0.3)
    elif layer.geometryType() == QgsWkbTypes.GeometryType.LineGeometry:
        symbol.setWidth(1)
    return symbol
