"""Putting items on the pages of a layout."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsLayoutItemLabel,
    QgsLayoutItemMap,
    QgsLayoutMeasurement,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsRectangle,
)
from qgis.PyQt.QtCore import Qt

from ....p2148_plugin.desktop.legends import as_plain_text
from ....p2148_plugin.maps.pages.sheet_plan import Box
from ....p2148_plugin.maps.pages.sheet_view import View
from ..map.shapes import crs_of


def place(layout: Any, item: Any, name: str, box: Box, page: int = 0) -> Any:
    layout.addLayoutItem(item)
    return move(item, name, box, page)


def move(item: Any, name: str, box: Box, page: int) -> Any:
    item.setId(name)
    item.attemptResize(QgsLayoutSize(box.width, box.height))
    item.attemptMove(QgsLayoutPoint(box.left, box.top), page=page)
    return item


def add_label(layout: Any, name: str, text: str, style: Any, box: Box, page: int = 0) -> Any:
    label = QgsLayoutItemLabel(layout)
    label.setText(as_plain_text(text))
    if hasattr(label, "setTextFormat"):  # from QGIS 3.24
        label.setTextFormat(style)
    else:
        label.setFont(style.font())
        label.setFontColor(style.color())
    label.setHAlign(Qt.AlignmentFlag.AlignLeft)
    label.setVAlign(Qt.AlignmentFlag.AlignTop)
    return place(layout, label, name, box, page)


def add_map(layout: Any, name: str, view: View, layers: list[Any], box: Box) -> Any:
    frame = place(layout, QgsLayoutItemMap(layout), name, box)
    frame.setCrs(crs_of(view.crs))
    frame.setExtent(QgsRectangle(*view.extent))
    frame.setLayers(layers)
    frame.setKeepLayerSet(True)
    frame.setFrameEnabled(True)
    frame.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    frame.setMapFlags(QgsLayoutItemMap.MapItemFlags())  # no labels cut by the frame
    return frame
