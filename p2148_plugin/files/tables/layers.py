"""Workbooks, GeoPackages and Shapefiles: through `osgeo` where there is one, else through pyogrio."""

from __future__ import annotations

import re
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import repeat
from pathlib import Path

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ..backends import backend_of
from ..inputs import WORKBOOK_SUFFIXES, ZIP_FAULTS, split_layer, unreadable
from ..sidecars import as_abstract
from ..unpacking import InputFile
from .cells import as_text, column_of
from .table import CellTable, Fit, HeaderTest, no_header, no_such_column, with_positions
from .types import Layer

DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".xlsx": "XLSX", ".ods": "ODS"}
_STYLES = "xl/styles.xml"
_MAX_WORKBOOK_BYTES = 500 << 20
_MOST_SHEET_ROWS = 1_048_575  # Excel's, less the header


def is_layer_file(path: Path) -> bool:
    return split_layer(path)[0].suffix.lower() in DRIVERS


def layer_tables(file: InputFile, test: HeaderTest, wanted: str) -> list[tuple[CellTable, Layer]]:
    """The layers or sheets whose headers `test` likes best. Positions are in two last columns, lat and lon."""
    path, chosen = split_layer(file.path)
    is_workbook, found = path.suffix.lower() in WORKBOOK_SUFFIXES, []
    scratch = ExitStack()
    try:
        if is_workbook:
            _check_size(path, file.label)
            path = _with_whole_times(path, scratch)
        names = backend_of("tables").layer_names(path)
        if chosen and chosen not in names:
            raise no_such_column(chosen, names)
        for name in [chosen] if chosen else names:
            label = file.label if chosen or len(names) == 1 else f"{file.label}|layername={name}"
            layer = backend_of("tables").read(path, name, True)
            table = CellTable(label, partial(_cells, layer, layer.positions()), test)
            if is_workbook and (table.title_rows or table.fit < Fit.GOOD):  # a title may stand above the header
                layer = backend_of("tables").read(path, name, False)
                table = CellTable(label, partial(_cells, replace(layer, header=[""] * len(layer.header)), None), test)
            found.append((table, layer))
    except InputError:
        raise
    except ZIP_FAULTS as error:
        raise unreadable(file.label, error) from error
    finally:
        scratch.close()
    best = min(max((table.fit for table, _ in found), default=Fit.NONE), Fit.GOOD)
    if not best:
        raise no_header(file.label, wanted)
    return [(table, layer) for table, layer in found if table.fit >= best]


def write_layer(path: Path, layer: Layer, tags: dict[str, str]) -> None:
    """Failures are OSError."""
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        if len(layer.rows) > _MOST_SHEET_ROWS:
            raise InputError("A workbook holds at most 1,048,575 rows. Write a .csv or a .gpkg.")
        layer = replace(layer, geometries=None)
    columns = [_of_one_kind(column_of(layer.rows, index)) for index in range(len(layer.header))]
    options = {"ENCODING": "UTF-8"} if path.suffix.lower() == ".shp" else {}
    if path.suffix.lower() == ".gpkg":
        taken = {name.lower() for name in layer.header}
        for option, usual in (("FID", "fid"), ("GEOMETRY_NAME", "geom")):
            options[option] = next(
                name for n in range(len(taken) + 1) if (name := usual + f"_{n}" * (n > 0)) not in taken
            )
    metadata = {**tags, "DESCRIPTION": as_abstract(tags)} if path.suffix.lower() == ".gpkg" else {}
    backend_of("tables").write(path, DRIVERS[path.suffix.lower()], layer, columns, options, metadata)


def _cells(layer: Layer, positions: tuple[Floats, Floats] | None) -> Iterator[list[str]]:
    yield with_positions(layer.header) if positions else layer.header
    places = zip(positions[0].tolist(), positions[1].tolist()) if positions else repeat(())
    for row, place in zip(layer.rows, places):
        yield [*map(as_text, (*row, *place))]


def _check_size(path: Path, label: str) -> None:
    with zipfile.ZipFile(path) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > _MAX_WORKBOOK_BYTES:
            raise InputError(
                "{name} unpacks to more than 500 MB, the limit for a workbook. Save it as CSV.", name=label
            )


def _with_whole_times(path: Path, scratch: ExitStack) -> Path:
    """GDAL drops the time of day from a cell whose format says h, not hh. So it gets a copy whose formats say hh."""

    def doubled(match: re.Match[bytes]) -> bytes:
        return re.sub(rb"(?<![A-Za-z])[hH](?=\\?[:.]|&quot;)", b"hh", match[0])

    with zipfile.ZipFile(path) as archive:
        styles = archive.read(_STYLES) if _STYLES in archive.namelist() else b""
        mended = re.sub(rb'formatCode="[^"]*"', doubled, styles)
        if mended == styles:
            return path
        copy = Path(scratch.enter_context(tempfile.TemporaryDirectory(prefix="p2148-"))) / "workbook.xlsx"
        with zipfile.ZipFile(copy, "w") as written:
            for name in archive.namelist():
                written.writestr(name, mended if name == _STYLES else archive.read(name))
    return copy


def _of_one_kind(values: list[object]) -> tuple[type, list[object]]:
    kinds = {type(value) for value in values} - {type(None)}
    if kinds <= {int, float, bool}:
        return (int if kinds and float not in kinds else float), values
    return str, [None if v is None else as_text(v).encode(errors="replace").decode() for v in values]
