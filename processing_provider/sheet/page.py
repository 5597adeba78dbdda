"""A sheet's page in QGIS's layout engine, and its export. Lengths are in millimetres."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsLayoutExporter,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsLineSymbol,
    QgsPrintLayout,
    QgsRectangle,
    QgsUnitTypes,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...p2148_plugin.basics.i18n import tr
from ...p2148_plugin.desktop.legends import as_plain_text, dress
from ...p2148_plugin.files.gdal_calls import gdal_errors
from ...p2148_plugin.files.pages.ticks import linear_ticks
from ...p2148_plugin.files.staging import check_can_grow, staged
from ...p2148_plugin.maps.pages.sheet_view import View
from .layers import GRATICULE, text_format

_MARGIN, _GUTTER, _HEAD, _FOOT, _LEGEND = 10, 11, 23, 30, 47
_DOTS_PER_INCH = 200
_DEGREES = (
    "with_variable('d', round(if(@grid_axis = 'x', (@grid_number + 900) % 360 - 180, @grid_number), 2), abs(@d) || "
    "'°' || "
    "CASE WHEN @d = 0 OR abs(@d) = 180 THEN '' WHEN @grid_axis = 'x' THEN if(@d > 0, 'E', 'W') ELSE if(@d > 0, 'N', "
    "'S') END)"
)


@dataclass(frozen=True)
class Sheet:
    page: tuple[float, float]  # the longer side first
    view: View
    title: str
    subtitle: str
    notes: list[str]
    mark: str  # across the page


def frame_aspect(page: tuple[float, float]) -> float:
    width, height = _room(*page)
    return width / height


def build_layout(sheet: Sheet, layers: list[Any], project: Any) -> Any:
    """Lay out the sheet. The layers must be in the project."""
    layout = QgsPrintLayout(project)
    layout.initializeDefaults()
    layout.renderContext().setDpi(_DOTS_PER_INCH)
    layout.renderContext().setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)
    # Upright or on its side, whichever shows the map larger.
    width, height = max(sheet.page, sheet.page[::-1], key=lambda size: _fitted(sheet.view, *_room(*size))[0])
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(width, height))
    across, down = _fitted(sheet.view, *_room(width, height))
    spare = [(room - used) / 2 for room, used in zip(_room(width, height), (across, down))]
    left, top, line = _MARGIN + _GUTTER + spare[0], _MARGIN + _HEAD + spare[1], width - 2 * _MARGIN

    frame = _place(layout, QgsLayoutItemMap(layout), "map", left, top, across, down)
    frame.setCrs(layers[-1].crs())
    frame.setExtent(QgsRectangle(*sheet.view.extent))
    frame.setLayers(layers)
    frame.setKeepLayerSet(True)
    frame.setFrameEnabled(True)
    frame.setMapFlags(QgsLayoutItemMap.MapItemFlags())  # no labels cut by the frame
    _add_graticule(frame, sheet.view)
    _add_legend(layout, frame, layers, left + across + 3, top - 2)
    if scale := sheet.view.units_per_km():
        _add_scale_bar(layout, frame, sheet.view, scale, left, top + down + 5)

    points = min(16, max(4.5 * line / len(sheet.title), 8))  # a long title must fit
    _add_label(layout, "title", sheet.title, text_format(points, True), _MARGIN, _MARGIN - 2, line, 10)
    _add_label(layout, "subtitle", sheet.subtitle, text_format(10), _MARGIN, _MARGIN + 8, line, 10)
    notes = _add_label(
        layout, "notes", "\n".join(sheet.notes), text_format(7), _MARGIN, height - _MARGIN - 19, line, 21
    )
    notes.setVAlign(Qt.AlignmentFlag.AlignBottom)
    if sheet.mark:
        style = text_format(max(across, 120) / 6.5, True, QColor(200, 0, 0, 80))
        mark = _add_label(
            layout, "mark", sheet.mark, style, left + (across - width) / 2, top + down / 2 - 20, width, 40
        )
        mark.setHAlign(Qt.AlignmentFlag.AlignHCenter)
        mark.setItemRotation(-20, True)
    return layout


def export(layout: Any, target: Path) -> None:
    exporter, suffix = QgsLayoutExporter(layout), target.suffix.lower()
    with staged(target) as path:
        if suffix == ".png":
            settings, write = QgsLayoutExporter.ImageExportSettings(), exporter.exportToImage
        else:
            is_pdf = suffix == ".pdf"
            settings = QgsLayoutExporter.PdfExportSettings() if is_pdf else QgsLayoutExporter.SvgExportSettings()
            settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
            write = exporter.exportToPdf if is_pdf else exporter.exportToSvg
        layout.setReferenceMap(layout.itemById("map"))
        with gdal_errors(strict=False):  # it tries to georeference a PNG, which GDAL cannot update
            result = write(str(path), settings)
        if result != QgsLayoutExporter.ExportResult.Success or not path.exists():
            raise OSError(tr("QGIS could not export the page"))
        path.with_name(path.name + ".aux.xml").unlink(missing_ok=True)
        check_can_grow(path)


def _room(width: float, height: float) -> tuple[float, float]:
    return width - 2 * _MARGIN - _GUTTER - _LEGEND, height - 2 * _MARGIN - _HEAD - _FOOT


def _fitted(view: View, width: float, height: float) -> tuple[float, float]:
    return min(width, height * view.aspect), min(height, width / view.aspect)


def _place(layout: Any, item: Any, name: str, x: float, y: float, width: float = 0, height: float = 0) -> Any:
    item.setId(name)
    layout.addLayoutItem(item)
    if width:
        item.attemptResize(QgsLayoutSize(width, height))
    item.attemptMove(QgsLayoutPoint(x, y))
    return item


def _add_label(layout: Any, name: str, text: str, style: Any, *box: float) -> Any:
    label = QgsLayoutItemLabel(layout)
    label.setText(as_plain_text(text))
    if hasattr(label, "setTextFormat"):  # from QGIS 3.24
        label.setTextFormat(style)
    else:
        label.setFont(style.font())
        label.setFontColor(style.color())
    label.setHAlign(Qt.AlignmentFlag.AlignLeft)
    label.setVAlign(Qt.AlignmentFlag.AlignVCenter if name != "subtitle" else Qt.AlignmentFlag.AlignTop)
    return _place(layout, label, name, *box)


def _add_graticule(frame: Any, view: View) -> None:
    grid, (across, up) = frame.grid(), view.graticule_steps()
    grid.setEnabled(True)
    grid.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    grid.setIntervalX(across)
    grid.setIntervalY(1000 if view.is_round_a_pole else up)  # a layer has those parallels
    grid.setLineSymbol(QgsLineSymbol.createSimple(GRATICULE))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationTextFormat(text_format(7))
    grid.setAnnotationFormat(QgsLayoutItemMapGrid.AnnotationFormat.CustomFormat)
    grid.setAnnotationExpression(_DEGREES)
    longitudes, latitudes = (
        QgsLayoutItemMapGrid.DisplayMode.LongitudeOnly,
        QgsLayoutItemMapGrid.DisplayMode.LatitudeOnly,
    )
    grid.setAnnotationDisplay(longitudes if view.is_round_a_pole else latitudes, QgsLayoutItemMapGrid.BorderSide.Left)
    grid.setAnnotationDisplay(longitudes, QgsLayoutItemMapGrid.BorderSide.Bottom)
    grid.setAnnotationDisplay(longitudes, QgsLayoutItemMapGrid.BorderSide.Top)
    grid.setAnnotationDisplay(QgsLayoutItemMapGrid.DisplayMode.HideAll, QgsLayoutItemMapGrid.BorderSide.Right)


def _add_legend(layout: Any, frame: Any, layers: list[Any], x: float, y: float) -> None:
    legend = QgsLayoutItemLegend(layout)
    legend.setLinkedMap(frame)
    legend.setAutoUpdateModel(False)
    legend.setBackgroundEnabled(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    for layer in filter(lambda each: each.name(), (layers[-1], *layers[:-1])):
        node = root.addLayer(layer)
        dress(node)
        legend.model().refreshLayerLegend(node)
    for part in (QgsLegendStyle.Style.Subgroup, QgsLegendStyle.Style.SymbolLabel):
        if hasattr(QgsLegendStyle, "setTextFormat"):  # from QGIS 3.30
            legend.rstyle(part).setTextFormat(text_format(8))
        else:
            legend.setStyleFont(part, text_format(8).font())
    legend.setStyleMargin(QgsLegendStyle.Style.Symbol, QgsLegendStyle.Side.Top, 1.2)
    legend.setSymbolWidth(6)
    _place(layout, legend, "legend", x, y)


def _add_scale_bar(layout: Any, frame: Any, view: View, units_per_km: float, x: float, y: float) -> None:
    """Add a bar in the map's own units: QGIS would measure along the frame's foot, on the project's ellipsoid."""
    bar = QgsLayoutItemScaleBar(layout)
    bar.setLinkedMap(frame)
    bar.setStyle("Single Box")
    bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceUnknownUnit)
    bar.setMapUnitsPerScaleBarUnit(units_per_km)
    bar.setUnitsPerSegment(linear_ticks(0, (view.extent[2] - view.extent[0]) / units_per_km, 12)[1] * units_per_km)
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setUnitLabel("km")
    bar.setHeight(1.5)
    bar.setLabelBarSpace(1)
    bar.setTextFormat(text_format(7))
    bar.resizeToMinimumWidth()
    _place(layout, bar, "scale", x, y)
