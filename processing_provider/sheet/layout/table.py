"""The table of a sheet's sites, in blocks side by side. Lengths are in millimetres."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from qgis.core import QgsLayoutFrame, QgsLayoutItemManualTable, QgsTableCell
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ....p2148_plugin.basics.i18n import tr
from ....p2148_plugin.maps.pages.sheet_plan import GAP, Box
from ..lettering import SMALL, SMALL_BOLD
from ..map.sites import SiteList
from .items import move

_PADDING, _RULE = 0.5, 0.08
_BETWEEN_COLUMNS = 1.2
_WIDEST_NAME, _NARROWEST_NAME = 70, 28


@dataclass(frozen=True)
class Column:
    title: str
    cells: list[str]
    is_number: bool = False

    @cached_property
    def width(self) -> float:
        widest = max(SMALL_BOLD.width(self.title), *map(SMALL.width, self.cells))
        return widest + _BETWEEN_COLUMNS


@dataclass(frozen=True)
class Block:
    """Some rows of the table under their own header."""

    page: int  # from 0, the first that the table is on
    box: Box
    columns: list[Column]
    widths: list[float]
    heights: list[float]  # the header's first


def blocks_for(sites: SiteList, unit: str, room: Box, with_positions: bool) -> list[Block]:
    """Deal the rows out over as many pages with this room as they need. Return nothing if it is too small for any."""
    columns = _columns(sites, unit, room.width, with_positions)
    widths = [column.width for column in columns]
    width = _outer(widths)
    header = _height("")
    heights = [max(map(_height, cells)) for cells in zip(*(column.cells for column in columns))]
    if width > room.width or _outer([header, max(heights)]) > room.height:
        return []

    runs = _runs(heights, room.height - _outer([header]))
    across = min(math.floor((room.width + GAP) / (width + GAP)), len(runs))
    if len(runs) == across:  # all on one page, so make the blocks equally long
        even = _outer(heights) / across + max(heights) + 2 * _PADDING
        runs = _runs(heights, min(even, room.height - _outer([header])))
    spare = min((room.width + GAP) / across - GAP - width, width / 2)
    widths[-2] += spare  # the column before the winds
    blocks = []
    for number, rows in enumerate(runs):
        page, place = divmod(number, across)
        own_heights = [header, *heights[rows]]
        box = Box(room.left + place * (width + spare + GAP), room.top, width + spare, _outer(own_heights) + 1)
        own = [Column(column.title, column.cells[rows], column.is_number) for column in columns]
        blocks.append(Block(page=page, box=box, columns=own, widths=widths, heights=own_heights))
    return blocks


def add_block(layout: Any, block: Block, page: int) -> None:
    header = [_cell(column.title, column, is_header=True) for column in block.columns]
    rows = zip(*([_cell(text, column, is_header=False) for text in column.cells] for column in block.columns))
    table = QgsLayoutItemManualTable.create(layout)
    layout.addMultiFrame(table)
    table.setContentTextFormat(SMALL.text_format())
    table.setCellMargin(_PADDING)
    table.setGridStrokeWidth(_RULE)
    table.setGridColor(QColor("#bbbbbb"))
    table.setVerticalGrid(False)
    table.setTableContents([header, *map(list, rows)])
    table.setColumnWidths(block.widths)
    table.setRowHeights(block.heights)
    frame = QgsLayoutFrame(layout, table)
    table.addFrame(frame)
    move(frame, "sites", block.box, page)


def _columns(sites: SiteList, unit: str, width: float, with_positions: bool) -> list[Column]:
    rows = sites.rows
    has_names = any(row.name for row in rows)
    before, after = [], []
    if sites.is_numbered:
        before.append(Column(tr("No."), [str(row.number) for row in rows]))
    if with_positions or not has_names:
        after.append(Column(tr("Position"), [row.position for row in rows]))
    after.append(Column(unit, [row.wind for row in rows], is_number=True))
    if not has_names:
        return before + after
    left_over = width - _outer([0, *(column.width for column in before + after)]) - _BETWEEN_COLUMNS
    name_width = max(min(left_over, _WIDEST_NAME), _NARROWEST_NAME)
    return [*before, Column(tr("Site"), [SMALL.wrapped(row.name, name_width) for row in rows]), *after]


def _runs(heights: list[float], room: float) -> list[slice]:
    """Split the rows into runs that are each no higher than the room."""
    runs = []
    start = 0
    for stop in range(1, len(heights)):
        if _outer(heights[start : stop + 1]) > room:
            runs.append(slice(start, stop))
            start = stop
    return [*runs, slice(start, len(heights))]


def _height(text: str) -> float:
    return SMALL.size(text)[1]


def _outer(cells: list[float]) -> float:
    """Return the length of some cells in a line, with their padding and rules."""
    return sum(cells) + len(cells) * (2 * _PADDING + _RULE)


def _cell(text: str, column: Column, is_header: bool) -> Any:
    cell = QgsTableCell(text)
    if column.is_number:
        cell.setHorizontalAlignment(Qt.AlignmentFlag.AlignRight)
    if is_header:
        cell.setTextFormat(SMALL_BOLD.text_format())
        cell.setBackgroundColor(QColor("#eeeeee"))
    return cell
