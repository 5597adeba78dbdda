"""The types of an OpenDocument sheet's columns. GDAL gives text if the first cell is empty or a Boolean."""

from __future__ import annotations

import zipfile
from pathlib import Path
from xml.parsers import expat

from ....basics.typed import parse_number
from ...inputs import ZIP_FAULTS
from ..cells import column_of, set_column
from ..kinds import inferred_kind
from ..types import Layer

_NUMBERS = {"float", "percentage", "currency"}
_TRUTH = {"true": True, "false": False}


def restore_types(path: Path, sheet: Layer) -> None:
    """Give its type back to each text column whose cells are all numbers, Booleans or dates. Failures are OSError."""
    doubtful = [
        index
        for index, kind in enumerate(sheet.kinds)
        if kind == "text" and sheet.rows and sheet.rows[0][index] in (None, "", *_TRUTH)
    ]
    if not doubtful:
        return
    cell_types = _CellTypes(sheet.name, len(sheet.header)).read(path)
    for index in doubtful:
        texts = column_of(sheet.rows, index)
        values = [_value(str(text), cell_types[index]) if text else None for text in texts]
        kind = inferred_kind(values, dates=cell_types[index] == {"date"})
        if cell_types[index] and kind != "text":
            sheet.kinds[index] = kind
            set_column(sheet.rows, index, values)


def _value(text: str, cell_types: set[str]) -> object:
    if cell_types == {"boolean"}:
        return _TRUTH.get(text, text)
    if not cell_types <= _NUMBERS:
        return text
    number = parse_number(text)
    return int(number) if text.lstrip("-").isdigit() and abs(number) < 2**53 else number


class _CellTypes:
    """Collects the types of the cells in each column of one sheet, below its first row that is not empty."""

    def __init__(self, sheet: str, width: int) -> None:
        self._sheet = sheet
        self._types: list[set[str]] = [set() for _ in range(width)]
        self._is_in_sheet = False
        self._has_met_header = False
        self._is_below_header = False
        self._column = 0

    def read(self, path: Path) -> list[set[str]]:
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        try:
            with zipfile.ZipFile(path) as archive, archive.open("content.xml") as content:
                parser.ParseFile(content)
        except (expat.ExpatError, KeyError, *ZIP_FAULTS) as error:
            raise OSError(str(error)) from error
        return self._types

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self._is_in_sheet = attributes.get("table:name") == self._sheet
        elif tag == "table:table-row":
            self._column = 0
            self._is_below_header = self._has_met_header
        elif self._is_in_sheet and tag in ("table:table-cell", "table:covered-table-cell"):
            self._note_cell(attributes)

    def _note_cell(self, attributes: dict[str, str]) -> None:
        start = self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        cell_type = attributes.get("office:value-type")
        if cell_type is None:
            return
        self._has_met_header = True
        if self._is_below_header:
            for types in self._types[start : self._column]:
                types.add(cell_type)
