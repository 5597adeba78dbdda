"""Workbooks, GeoPackages and Shapefiles: through `osgeo` where there is one, else through pyogrio."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from itertools import repeat
from pathlib import Path

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ...basics.progress import Progress
from ..backends import backend_of
from ..inputs import WORKBOOK_SUFFIXES, ZIP_FAULTS, split_layer, unreadable
from ..sidecars import as_abstract
from ..unpacking import InputFile
from .cells import as_text, column_of
from .columns import SHAPEFILE_NAME_BYTES
from .geopackage import retype, spare_names, stored_time
from .kinds import held_kind, inferred_kind, is_cut_short, spelt, warn_of_losses
from .table import CellTable, Fit, HeaderTest, no_header, no_such_column, with_positions
from .types import Layer
from .workbooks import readable_copy

DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".xlsx": "XLSX", ".ods": "ODS"}
_MOST_SHEET_ROWS = 1_048_575  # Excel's, less the header


def is_layer_file(path: Path) -> bool:
    return split_layer(path)[0].suffix.lower() in DRIVERS


def layer_tables(file: InputFile, test: HeaderTest, wanted: str, crs: str = "") -> list[tuple[CellTable, Layer]]:
    """The layers or sheets whose headers `test` likes best. Positions are in two last columns, lat and lon.

    `crs` is for a layer that has none.
    """
    path, chosen = split_layer(file.path)
    is_workbook, found = path.suffix.lower() in WORKBOOK_SUFFIXES, []
    scratch = ExitStack()
    try:
        if is_workbook:
            path = readable_copy(path, file.label, scratch)
        names = backend_of("tables").layer_names(path)
        if chosen and chosen not in names:
            raise no_such_column(chosen, names)
        for name in [chosen] if chosen else names:
            label = file.label if chosen or len(names) == 1 else f"{file.label}|layername={name}"
            layer = read_layer(path, name)
            layer.crs = layer.crs if layer.has_crs else crs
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


def read_layer(path: Path, name: str) -> Layer:
    """With JSON decoded. Failures are OSError."""
    layer: Layer = backend_of("tables").read(path, name, True)
    for index in (index for index, kind in enumerate(layer.kinds) if kind == "json"):
        for row in layer.rows:
            with suppress(ValueError, RecursionError):
                row[index] = json.loads(text) if isinstance(text := row[index], str) else text
    return layer


def write_layer(path: Path, layer: Layer, tags: dict[str, str], progress: Progress) -> None:
    """A column of no kind gets that of its values. Failures are OSError."""
    suffix = path.suffix.lower()
    if suffix in WORKBOOK_SUFFIXES:
        if len(layer.rows) > _MOST_SHEET_ROWS:
            raise InputError("A workbook holds at most 1,048,575 rows. Write a .csv or a .gpkg.")
        layer = replace(layer, geometries=None)
    columns = [column_of(layer.rows, index) for index in range(len(layer.header))]
    kinds = [kind or inferred_kind(values) for kind, values in zip(layer.kinds, columns)]
    held = [held_kind(kind, values, suffix) for kind, values in zip(kinds, columns)]
    written = ["text" if suffix == ".gpkg" and kind in ("datetime", "blob", "json") else kind for kind in held]
    for values, kind, as_written in zip(columns, kinds, written):
        if as_written == "text":
            spell = stored_time if kind == "datetime" and suffix == ".gpkg" else str
            values[:] = [None if value is None else spell(spelt(value, kind)) for value in values]
    too_long = [suffix == ".shp" and len(name.encode(errors="replace")) > SHAPEFILE_NAME_BYTES for name in layer.header]
    warn_of_losses(
        [name for name, kind, kept in zip(layer.header, kinds, held) if kind != kept],
        [
            name
            for name, values, is_long in zip(layer.header, columns, too_long)
            if is_long or is_cut_short(values, suffix)
        ],
        progress,
    )
    options, metadata, key = {"ENCODING": "UTF-8"} if suffix == ".shp" else {}, {}, ""
    if suffix == ".gpkg":
        key = _sound_key(layer, columns)
        options = {**spare_names(layer.header), **({"FID": key} if key else {})}
        metadata = {**tags, "DESCRIPTION": as_abstract(tags)}
    layer = replace(layer, rows=[list(row) for row in zip(*columns)], kinds=written, key=key)
    backend_of("tables").write(path, DRIVERS[suffix], layer, options, metadata)
    if suffix == ".gpkg":
        retype(path, dict(zip(layer.header, held)))


def _sound_key(layer: Layer, columns: list[list[object]]) -> str:
    """The column that can number a GeoPackage's features, if one is meant to."""
    for name, values in zip(layer.header, columns):
        is_meant = name == layer.key or (not layer.key and name.lower() == "fid")
        if is_meant and all(type(value) is int and value >= 0 for value in values) and len(set(values)) == len(values):
            return name if values else ""
    return ""


def _cells(layer: Layer, positions: tuple[Floats, Floats] | None) -> Iterator[list[str]]:
    yield with_positions(layer.header) if positions else layer.header
    places = zip(positions[0].tolist(), positions[1].tolist()) if positions else repeat(())
    for row, place in zip(layer.rows, places):
        yield [*map(as_text, (*row, *place))]
