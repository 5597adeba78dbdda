"""The key of a sheet: the locator map, the legend and the scale bar. Lengths are in millimetres."""

from __future__ import annotations

import math
from typing import Any

from qgis.core import (
    QgsFillSymbol,
    QgsLayoutItemLegend,
    QgsLayoutItemScaleBar,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsMapLayerLegendUtils,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ....p2148_plugin.basics.i18n import tr
from ....p2148_plugin.files.pages.ticks import linear_ticks
from ....p2148_plugin.maps.pages.sheet_plan import GAP, KEY_WIDTH, LOCATOR_HEIGHT, Box, Plan
from ....p2148_plugin.maps.pages.sheet_view import View
from ..lettering import SMALL, SMALL_BOLD
from ..map.drawing import Key
from ..map.layers import RED
from .items import add_label, add_map, place

_SWATCH_WIDTH, _LINE = 9, 3.6
_SYMBOLS_WIDTH = 26
_SCALE_HEIGHT, _LONGEST_SCALE = 9, 58


def add_key(layout: Any, key: Key, plan: Plan, frame: Any, layers: dict[str, Any]) -> Box:
    """Add the key, and return the room that it leaves for a table."""
    room = plan.key
    if plan.is_key_flat:
        return room.below(_add_flat_legend(layout, key, layers, room) + GAP)
    if key.locator:
        _add_locator(layout, key.locator, frame, layers["locator"], room)
        room = room.below(LOCATOR_HEIGHT + GAP) if plan.is_key_beside else room.beside(KEY_WIDTH + 2 * GAP)
    used = _add_legend(layout, key, layers, room)
    if key.units_per_km:
        _add_scale_bar(layout, frame, key.units_per_km, room.below(used + 1))
        used += 1 + _SCALE_HEIGHT
    if plan.is_key_beside:
        return room.below(used + GAP)
    return room.beside(KEY_WIDTH + GAP)


def _add_locator(layout: Any, view: View, frame: Any, land: Any, room: Box) -> None:
    locator = add_map(layout, "locator", view, [land], Box(room.left, room.top, KEY_WIDTH, LOCATOR_HEIGHT))
    locator.setBackgroundColor(QColor("#dcecf6"))
    # The outline is thick enough to show as a dot where the map is of a few kilometres.
    outline = {"style": "no", "outline_color": RED, "outline_width": "0.45", "joinstyle": "miter"}
    if frame.scale() < locator.scale() / 120:
        outline["outline_width"] = "1.2"
    locator.overview().setLinkedMap(frame)
    locator.overview().setFrameSymbol(QgsFillSymbol.createSimple(outline))
    locator.overview().setEnabled(True)


def _add_legend(layout: Any, key: Key, layers: dict[str, Any], room: Box) -> float:
    """Add a column of colours for the sea and one for the land, with the other symbols beside. Return its height."""
    heading = SMALL_BOLD.wrapped(key.heading, KEY_WIDTH - 1)
    heading_height = SMALL_BOLD.size(heading)[1] + 1.5
    box = Box(room.left, room.top, KEY_WIDTH, heading_height)
    add_label(layout, "legend heading", heading, SMALL_BOLD.text_format(), box)

    names = key.classes.names()
    column = Box(room.left, box.bottom + _LINE, _SWATCH_WIDTH + 1, len(names) * _LINE)
    label_width = max(map(SMALL.width, names)) + 3
    for surface in key.surfaces:
        box = Box(column.left - 1, column.top - _LINE, _SWATCH_WIDTH + 2, _LINE)
        title = add_label(layout, f"{surface} heading", layers[surface].name(), SMALL.text_format(), box)
        title.setHAlign(Qt.AlignmentFlag.AlignHCenter)
        is_last = surface == key.surfaces[-1]
        box = column._replace(width=column.width + label_width) if is_last else column
        legend = _add_list(layout, f"{surface} legend", [layers[surface]], box)
        (node,) = legend.model().rootGroup().findLayers()
        QgsMapLayerLegendUtils.setLegendNodeOrder(node, list(reversed(range(len(names)))))  # the strongest on top
        if not is_last:
            for index in range(len(names)):
                QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, index, " ")
        legend.model().refreshLayerLegend(node)
        column = column._replace(left=box.right)
    _add_symbols(layout, key, layers, Box(column.left + 1, column.top, room.left + KEY_WIDTH - column.left, 3 * _LINE))
    return column.bottom - room.top


def _add_flat_legend(layout: Any, key: Key, layers: dict[str, Any], room: Box) -> float:
    """Add a row of colours for the sea and one for the land. Return its height."""
    box = room._replace(height=_LINE + 1)
    add_label(layout, "legend heading", key.heading, SMALL_BOLD.text_format(), box)
    names = key.classes.names()
    texts = sum(SMALL.width(name) + 4.5 for name in names)
    swatch = min((room.width - 11 - GAP - _SYMBOLS_WIDTH - texts) / len(names), _SWATCH_WIDTH)
    rows = Box(room.left, box.bottom, 11 + texts + swatch * len(names) + 1, _LINE)
    for number, surface in enumerate(key.surfaces):
        row = rows._replace(top=rows.top + number * (_LINE + 0.6))
        box = Box(row.left, row.top + 0.4, 11, _LINE)
        add_label(layout, f"{surface} heading", layers[surface].name(), SMALL.text_format(), box)
        legend = _add_list(layout, f"{surface} legend", [layers[surface]], row.beside(11))
        legend.setSymbolWidth(swatch)
        legend.setSplitLayer(True)
        legend.setColumnCount(len(names))
        legend.setColumnSpace(3)
    _add_symbols(layout, key, layers, Box(rows.right + GAP, rows.top, _SYMBOLS_WIDTH, 3 * _LINE))
    return rows.top + 3 * _LINE - room.top


def _add_symbols(layout: Any, key: Key, layers: dict[str, Any], box: Box) -> None:
    listed = [layers["sites"]] if "sites" in layers else []
    if listed:
        _add_list(layout, "legend", listed, box).setSymbolWidth(4)
    if key.has_gaps:
        text = SMALL.wrapped(tr("White or grey: no value"), box.width - 1)
        box = box._replace(top=box.top + 2 * _LINE + 0.5) if listed else box
        add_label(layout, "gaps", text, SMALL.text_format(), box._replace(height=2 * _LINE))


def _add_list(layout: Any, name: str, layers: list[Any], box: Box) -> Any:
    """Add QGIS's own legend of the layers, which follows any change to their styles, without its headings."""
    legend = QgsLayoutItemLegend(layout)
    legend.setAutoUpdateModel(False)
    legend.setResizeToContents(False)
    legend.setBackgroundEnabled(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    for layer in layers:
        QgsLegendRenderer.setNodeLegendStyle(root.addLayer(layer), QgsLegendStyle.Style.Hidden)
    if hasattr(QgsLegendStyle, "setTextFormat"):  # from QGIS 3.30
        legend.rstyle(QgsLegendStyle.Style.SymbolLabel).setTextFormat(SMALL.text_format())
    else:
        legend.setStyleFont(QgsLegendStyle.Style.SymbolLabel, SMALL.text_format().font())
    legend.setStyleMargin(QgsLegendStyle.Style.Title, 0)
    legend.setStyleMargin(QgsLegendStyle.Style.Symbol, QgsLegendStyle.Side.Top, 0)
    legend.setStyleMargin(QgsLegendStyle.Style.SymbolLabel, QgsLegendStyle.Side.Left, 1.5)
    legend.setBoxSpace(0)
    legend.setSymbolWidth(_SWATCH_WIDTH)
    legend.setSymbolHeight(_LINE)
    return place(layout, legend, name, box._replace(height=box.height + 0.5))


def _add_scale_bar(layout: Any, frame: Any, units_per_km: float, room: Box) -> None:
    """Add a bar in the map's own units: QGIS would measure along the frame's foot, on the project's ellipsoid."""
    km_per_mm = frame.extent().width() / frame.rect().width() / units_per_km
    longest_km = _LONGEST_SCALE * km_per_mm
    segment_km = linear_ticks(0, longest_km, 5)[1]
    bar = QgsLayoutItemScaleBar(layout)
    bar.setLinkedMap(frame)
    bar.setStyle("Single Box")
    bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceUnknownUnit)
    bar.setMapUnitsPerScaleBarUnit(units_per_km)
    bar.setUnitsPerSegment(segment_km * units_per_km)
    bar.setNumberOfSegments(min(math.floor(longest_km / segment_km), 4))
    bar.setNumberOfSegmentsLeft(0)
    bar.setUnitLabel("km")
    bar.setHeight(1.2)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(SMALL.text_format())
    place(layout, bar, "scale", Box(room.left - 1, room.top + 1, KEY_WIDTH, _SCALE_HEIGHT - 1))
