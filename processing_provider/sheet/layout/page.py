"""A sheet's pages in QGIS's layout engine. Lengths are in millimetres."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsLayoutItemMapGrid,
    QgsLayoutItemPage,
    QgsLayoutSize,
    QgsLineSymbol,
    QgsPrintLayout,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ....p2148_plugin.basics.i18n import tr
from ....p2148_plugin.maps.pages.sheet_plan import MARGIN, USUAL_FOOT, USUAL_HEAD, Box, Plan, body_of, plans_for
from ....p2148_plugin.maps.pages.sheet_view import View
from ..lettering import SMALL, Lettering
from ..map.drawing import Key
from ..map.graticule import needs_own_graticule
from ..map.layers import GRATICULE
from ..map.sites import SiteList
from .items import add_label, add_map
from .key import add_key
from .table import add_block, blocks_for

_DOTS_PER_INCH = 200
_TITLE, _LONG_TITLE, _SUBTITLE, _NOTES = Lettering(16, True), Lettering(12, True), Lettering(9.5), Lettering(6.5)
_PAGE_NUMBER_WIDTH = 14
_DEGREES = """
with_variable('d', round(if(@grid_axis = 'x', (@grid_number + 900) % 360 - 180, @grid_number), 2),
  abs(@d) || '°' || CASE
    WHEN @d = 0 OR abs(@d) = 180 THEN ''
    WHEN @grid_axis = 'x' THEN if(@d > 0, 'E', 'W')
    ELSE if(@d > 0, 'N', 'S')
  END)
"""


@dataclass(frozen=True)
class Texts:
    title: str
    subtitle: str
    notes: list[str]
    mark: str  # across the map
    unit: str


@dataclass(frozen=True)
class Sheet:
    texts: Texts
    plan: Plan
    view: View
    key: Key
    sites: SiteList


@dataclass(frozen=True)
class _Margins:
    """The texts at the head and the foot of each page, broken into lines."""

    title: str
    title_lettering: Lettering
    subtitle: str
    notes: str

    @classmethod
    def of(cls, texts: Texts, page_width: float) -> _Margins:
        width = page_width - 2 * MARGIN - 2
        lettering = _TITLE if _TITLE.width(texts.title) <= width else _LONG_TITLE
        return cls(
            title=lettering.wrapped(texts.title, width),
            title_lettering=lettering,
            subtitle=_SUBTITLE.wrapped(texts.subtitle, width),
            notes="\n".join(_NOTES.wrapped(note, width - _PAGE_NUMBER_WIDTH) for note in texts.notes),
        )

    @property
    def title_height(self) -> float:
        return self.title_lettering.size(self.title)[1] + 1

    def body(self, page: tuple[float, float]) -> Box:
        head = self.title_height + _SUBTITLE.size(self.subtitle)[1] + 3
        foot = _NOTES.size(self.notes)[1] + 1
        return body_of(page, max(head, USUAL_HEAD), max(foot, USUAL_FOOT))


def choose_plan(page: tuple[float, float], texts: Texts, view: View, has_only_a_legend: bool) -> Plan:
    """Return the plan that shows the map largest, with the page upright or on its side."""
    plans = []
    for size in (page, (page[1], page[0])):
        body = _Margins.of(texts, size[0]).body(size)
        plans += plans_for(size, body, view.aspect, has_only_a_legend)
    return max(plans, key=lambda plan: plan.frame.width)


def build_layout(sheet: Sheet, layers: dict[str, Any], project: Any) -> Any:
    """Lay out the sheet. The layers must be in the project."""
    layout = QgsPrintLayout(project)
    layout.undoStack().blockCommands(True)
    layout.initializeDefaults()
    layout.renderContext().setDpi(_DOTS_PER_INCH)
    layout.renderContext().setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(*sheet.plan.page))

    shown = [layer for name, layer in layers.items() if name != "locator"]
    frame = add_map(layout, "map", sheet.view, shown, sheet.plan.frame)
    layout.setReferenceMap(frame)
    if not needs_own_graticule(sheet.view):
        _add_graticule(frame, sheet.view)
    room = add_key(layout, sheet.key, sheet.plan, frame, layers)
    if sheet.sites.rows:
        _add_table(layout, sheet, room)
    for page in range(layout.pageCollection().pageCount()):
        _add_margins(layout, sheet, page)
    if sheet.texts.mark:
        _add_mark(layout, sheet.texts.mark, sheet.plan.frame)
    layout.undoStack().blockCommands(False)
    return layout


def _add_table(layout: Any, sheet: Sheet, room: Box) -> None:
    """List the sites in the key if they fit. If not, those that the map only numbers get pages of their own."""
    for with_positions in (True, False):
        blocks = blocks_for(sheet.sites, sheet.texts.unit, room, with_positions)
        if blocks and blocks[-1].page == 0:
            for block in blocks:
                add_block(layout, block, 0)
            return
    if not sheet.sites.is_numbered:
        return
    _point_to_table(layout, sheet.plan, room)
    for block in blocks_for(sheet.sites, sheet.texts.unit, sheet.plan.body, with_positions=True):
        if block.page + 1 == layout.pageCollection().pageCount():
            page = QgsLayoutItemPage(layout)
            page.setPageSize(QgsLayoutSize(*sheet.plan.page))
            layout.pageCollection().addPage(page)
        add_block(layout, block, block.page + 1)


def _point_to_table(layout: Any, plan: Plan, room: Box) -> None:
    text = tr("The sites are listed from page 2.")
    width, height = SMALL.size(text)
    box = Box(room.left, room.top, width + 2, height + 1)
    if room.width < box.width or room.height < box.height:
        box = box._replace(left=plan.body.right - box.width, top=plan.body.bottom - box.height)
    add_label(layout, "pointer", text, SMALL.text_format(), box)


def _add_margins(layout: Any, sheet: Sheet, page: int) -> None:
    width, height = sheet.plan.page
    margins = _Margins.of(sheet.texts, width)
    body = sheet.plan.body
    head = Box(body.left, MARGIN, body.width, body.top - MARGIN)
    foot = Box(body.left, body.bottom, body.width, height - MARGIN - body.bottom)
    title_box = head._replace(height=margins.title_height)
    add_label(layout, "title", margins.title, margins.title_lettering.text_format(), title_box, page)
    add_label(layout, "subtitle", margins.subtitle, _SUBTITLE.text_format(), head.below(margins.title_height), page)
    notes = add_label(layout, "notes", margins.notes, _NOTES.text_format("#444444"), foot, page)
    notes.setVAlign(Qt.AlignmentFlag.AlignBottom)

    count = layout.pageCollection().pageCount()
    if count == 1:
        return
    box = foot.beside(foot.width - _PAGE_NUMBER_WIDTH)
    number = add_label(layout, "page", f"{page + 1} / {count}", SMALL.text_format(), box, page)
    number.setHAlign(Qt.AlignmentFlag.AlignRight)
    number.setVAlign(Qt.AlignmentFlag.AlignBottom)


def _add_mark(layout: Any, text: str, frame: Box) -> None:
    width = max(frame.width, 100)
    points = 10 * 0.9 * width / Lettering(10, True).width(text)
    box = Box(frame.left + (frame.width - width) / 2, frame.top + frame.height / 2 - 15, width, 30)
    mark = add_label(layout, "mark", text, Lettering(round(points), True).text_format(QColor(200, 0, 0, 56)), box)
    mark.setHAlign(Qt.AlignmentFlag.AlignHCenter)
    mark.setVAlign(Qt.AlignmentFlag.AlignVCenter)
    mark.setItemRotation(-20, True)
    mark.setLocked(True)  # or it would catch the clicks that are meant for the map


def _add_graticule(frame: Any, view: View) -> None:
    across, up = view.graticule_steps()
    grid = frame.grid()
    grid.setEnabled(True)
    grid.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    grid.setIntervalX(across)
    grid.setIntervalY(up)
    grid.setLineSymbol(QgsLineSymbol.createSimple(GRATICULE))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationTextFormat(Lettering(6.5).text_format())
    grid.setAnnotationFormat(QgsLayoutItemMapGrid.AnnotationFormat.CustomFormat)
    grid.setAnnotationExpression(_DEGREES)
    longitudes = QgsLayoutItemMapGrid.DisplayMode.LongitudeOnly
    latitudes = QgsLayoutItemMapGrid.DisplayMode.LatitudeOnly
    nothing = QgsLayoutItemMapGrid.DisplayMode.HideAll
    grid.setAnnotationDisplay(latitudes, QgsLayoutItemMapGrid.BorderSide.Left)
    grid.setAnnotationDisplay(longitudes, QgsLayoutItemMapGrid.BorderSide.Bottom)
    grid.setAnnotationDisplay(nothing, QgsLayoutItemMapGrid.BorderSide.Top)
    grid.setAnnotationDisplay(nothing, QgsLayoutItemMapGrid.BorderSide.Right)
