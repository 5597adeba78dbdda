"""Workbooks, GeoPackages and Shapefiles: through `osgeo` where there is one, else through pyogrio."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ...basics.progress import Progress
from ..backends import backend_of
from ..inputs import WORKBOOK_SUFFIXES, split_layer, unreadable
from ..sidecars import as_abstract
from ..unpacking import InputFile
from .cells import as_text, column_of, set_column
from .columns import SHAPEFILE_NAME_BYTES, Column, free_names
from .geopackage import RETYPED_KINDS, retype, spare_names, stored_time
from .kinds import LONGEST_CELL, held_kind, inferred_kind, is_cut_short, is_rounded, spelt, warn_of_losses
from .shapes import COLLECTION, MULTIPLE, POLYGON, as_multiple, with_outer_rings_clockwise, wkb_forms
from .table import CellTable, Fit, HeaderTest, known_encoding, no_header, no_such_column, with_positions
from .types import Layer
from .workbooks.excel import readable_copy
from .workbooks.ods import restore_types

DRIVERS = {".gpkg": "GPKG", ".shp": "ESRI Shapefile", ".xlsx": "XLSX", ".ods": "ODS"}
_MOST_SHEET_ROWS = 1_048_575  # Excel's, less the header
_ODS_FORMULA = "of:="
_NO_CODE_PAGE = (b"", b"\x00", b"\x57")  # the last is "ANSI", which most programs write whatever the text is in


def is_layer_file(path: Path) -> bool:
    return split_layer(path)[0].suffix.lower() in DRIVERS


def layer_tables(
    file: InputFile, test: HeaderTest, wanted: str, crs: str = "", encoding: str | None = None
) -> list[tuple[CellTable, Layer]]:
    """Return the layers or sheets whose headers `test` likes best. Positions are in two last columns, lat and lon.

    `wanted` says what the header should hold, for the error. `crs` is for a layer that has none, and `encoding` is for
    a Shapefile.
    """
    path, chosen = split_layer(file.path)
    found = []
    with ExitStack() as scratch:
        if path.suffix.lower() in WORKBOOK_SUFFIXES:
            path = readable_copy(path, file.label, scratch)
        try:
            names = layer_names(path, chosen)
            for name in names:
                label = file.label if len(names) == 1 else f"{file.label}|layername={name}"
                layer = read_layer(path, name, encoding)
                if not layer.has_crs:
                    layer.crs = crs
                found.append(_as_table(path, layer, label, test))
        except OSError as error:
            raise unreadable(file.label, error) from error
    best_fit = max((table.fit for table, _ in found), default=Fit.NONE)
    if best_fit == Fit.NONE:
        raise no_header(file.label, wanted)
    return [(table, layer) for table, layer in found if table.fit >= min(best_fit, Fit.GOOD)]


def layer_names(path: Path, chosen: str = "") -> list[str]:
    """Return the names of a file's layers, or only the one that the user chose. Failures to read are OSError."""
    names: list[str] = backend_of("tables").layer_names(path)
    if not chosen:
        return names
    if chosen not in names:
        raise no_such_column(chosen, names)
    return [chosen]


def _as_table(path: Path, layer: Layer, label: str, test: HeaderTest) -> tuple[CellTable, Layer]:
    """Find a layer's header. A sheet whose first row is not the header is read again, with that row as data."""
    table = CellTable(label, partial(_cells, layer, layer.positions()), test)
    may_have_a_title = table.title_rows > 0 or table.fit < Fit.GOOD
    if path.suffix.lower() in WORKBOOK_SUFFIXES and may_have_a_title:
        layer = backend_of("tables").read(path, layer.name, has_header=False)
        unnamed = replace(layer, header=[""] * len(layer.header))
        table = CellTable(label, partial(_cells, unnamed, None), test)
    return table, layer


def _cells(layer: Layer, positions: tuple[Floats, Floats] | None) -> Iterator[list[str]]:
    """Yield the header and then each row, as text."""
    if positions is None:
        yield layer.header
        for row in layer.rows:
            yield list(map(as_text, row))
        return
    lats, lons = positions
    yield with_positions(layer.header)
    for row, lat, lon in zip(layer.rows, lats.tolist(), lons.tolist()):
        yield list(map(as_text, (*row, lat, lon)))


def read_layer(path: Path, name: str, encoding: str | None = None) -> Layer:
    """Read one layer, and decode its JSON fields. `encoding` overrides a Shapefile's own. Failures are OSError."""
    if path.suffix.lower() == ".shp" and (encoding or not _states_its_encoding(path)):
        return _recoded(backend_of("tables").read(path, name, has_header=True, as_latin_1=True), encoding)
    layer: Layer = backend_of("tables").read(path, name, has_header=True)
    if path.suffix.lower() == ".ods":
        restore_types(path, layer)
    for index, kind in enumerate(layer.kinds):
        if kind == "json":
            set_column(layer.rows, index, map(_decoded, column_of(layer.rows, index)))
    return layer


def _states_its_encoding(shapefile: Path) -> bool:
    """Tell whether a Shapefile has a .cpg, or a code page in the header of its .dbf."""
    if any(shapefile.with_suffix(suffix).exists() for suffix in (".cpg", ".CPG")):
        return True
    for table in (shapefile.with_suffix(".dbf"), shapefile.with_suffix(".DBF")):
        if table.exists():
            with table.open("rb") as file:
                language_driver = file.read(30)[29:]
            return language_driver not in _NO_CODE_PAGE
    return False


def _recoded(layer: Layer, encoding: str | None) -> Layer:
    """Decode anew the texts of a layer that was read as Latin-1, in which each byte is a character."""
    text_columns = [index for index, kind in enumerate(layer.kinds) if kind == "text"]
    if encoding is None:
        values = (row[index] for row in layer.rows for index in text_columns)
        encoding = "utf-8"
        if not _are_utf_8([*layer.header, *map(as_text, values)]):
            encoding = layer.guessed_encoding = "cp1252"
    codec = known_encoding(encoding)

    def recoded(text: object) -> str:
        return str(text).encode("latin-1").decode(codec, "replace")

    layer.header = list(map(recoded, layer.header))
    for index in text_columns:
        set_column(layer.rows, index, [text and recoded(text) for text in column_of(layer.rows, index)])
    return layer


def _are_utf_8(latin_1_texts: list[str]) -> bool:
    try:
        "\n".join(latin_1_texts).encode("latin-1").decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _decoded(value: object) -> object:
    if not isinstance(value, str):
        return value
    try:
        return json.loads(value)
    except (json.JSONDecodeError, RecursionError):  # nothing makes a JSON field hold JSON
        return value


class _Field(NamedTuple):
    """One column on its way into a format."""

    name: str
    kind: str  # in the input
    held: str  # in the finished file
    written: str  # by the back end
    values: list[object]  # as the back end takes them


def write_layer(path: Path, layer: Layer, tags: dict[str, str], progress: Progress) -> None:
    """Write a layer in the format of the path's suffix, and warn of what that cannot hold. Failures are OSError.

    A column of no kind gets that of its values.
    """
    suffix = path.suffix.lower()
    if suffix in WORKBOOK_SUFFIXES:
        if len(layer.rows) > _MOST_SHEET_ROWS:
            raise InputError("A workbook holds at most 1,048,575 rows. Write a .csv or a .gpkg.")
        layer = replace(layer, geometries=None)
    if suffix == ".shp" and layer.geometries is not None:
        layer = replace(layer, geometries=_for_a_shapefile(layer.geometries))
    fields = [_field_for(suffix, layer, index) for index in range(len(layer.header))]
    _warn_of_changes(fields, suffix, progress)
    if suffix == ".xlsx":
        fields = [_fitted_to_cells(field, progress) for field in fields]
    if suffix == ".ods":
        fields = [_without_formulas(field, progress) for field in fields]
    if suffix == ".shp":
        layer = replace(layer, header=_cut_between_characters(layer.header, progress))
    rows = [list(row) for row in zip(*(field.values for field in fields))]
    layer = replace(layer, rows=rows, kinds=[field.written for field in fields])
    if suffix == ".gpkg":
        _write_geopackage(path, layer, fields, tags)
    else:
        options = {"ENCODING": "UTF-8"} if suffix == ".shp" else {}
        backend_of("tables").write(path, DRIVERS[suffix], replace(layer, key=""), options, metadata={})


def _for_a_shapefile(geometries: list[bytes | None]) -> list[bytes | None]:
    """Return the geometries as one kind, or refuse them."""
    forms = wkb_forms(geometries)
    numbers = {form.number for form in forms}
    single_kinds = {number - MULTIPLE if number > MULTIPLE else number for number in numbers}
    if COLLECTION in numbers or len(single_kinds) > 1:
        raise InputError(
            "A Shapefile holds only points, only lines or only polygons, and these features are mixed. Write a .gpkg "
            "or a .geojson."
        )
    if len(numbers) > 1:
        geometries = [wkb and as_multiple(wkb) for wkb in geometries]
    if single_kinds == {POLYGON} and any(form.has_z for form in forms):  # see `osgeo.write`
        geometries = [wkb and with_outer_rings_clockwise(wkb) for wkb in geometries]
    return geometries


def _cut_between_characters(header: list[str], progress: Progress) -> list[str]:
    """Shorten for a Shapefile the names that GDAL would cut within a character, which leaves the file unreadable."""
    names = list(header)
    for index, name in enumerate(header):
        if not name.isascii():
            taken = names[:index] + [later for later in header[index:] if later.isascii()]
            (names[index],) = free_names([Column(name, alias="")], taken, progress, SHAPEFILE_NAME_BYTES)
    return names


def _warn_of_changes(fields: list[_Field], suffix: str, progress: Progress) -> None:
    warn_of_losses(
        as_text=[field.name for field in fields if field.held != field.kind],
        cut=[field.name for field in fields if is_cut_short(field.name, field.values, suffix)],
        progress=progress,
    )
    rounded = [field.name for field in fields if field.held == "real" and is_rounded(field.values, suffix)]
    if rounded:
        progress.warn(
            "This format rounds the very small or very large numbers of {names}. Write a GeoPackage to keep them.",
            names=", ".join(rounded),
        )


def _fitted_to_cells(field: _Field, progress: Progress) -> _Field:
    """Cut the texts that are too long for Excel, which would call the file damaged."""
    if field.written != "text" or all(len(as_text(text)) <= LONGEST_CELL for text in field.values):
        return field
    progress.warn(
        "A cell in Excel holds at most 32,767 characters, so some values of {name} were cut short. Write a "
        "GeoPackage to keep them.",
        name=field.name,
    )
    return field._replace(values=[text and str(text)[:LONGEST_CELL] for text in field.values])


def _without_formulas(field: _Field, progress: Progress) -> _Field:
    """Put an apostrophe before each text that GDAL would write to an OpenDocument sheet as a formula."""
    if field.written != "text" or not any(as_text(text).startswith(_ODS_FORMULA) for text in field.values):
        return field
    progress.warn("An apostrophe was put before the texts of {name} that would run as formulas.", name=field.name)
    values = [f"'{text}" if as_text(text).startswith(_ODS_FORMULA) else text for text in field.values]
    return field._replace(values=values)


def _field_for(suffix: str, layer: Layer, index: int) -> _Field:
    values = column_of(layer.rows, index)
    kind = layer.kinds[index] or inferred_kind(values)
    held = held_kind(kind, values, suffix)
    is_retyped_later = suffix == ".gpkg" and held in RETYPED_KINDS
    written = "text" if is_retyped_later else held
    if is_retyped_later and kind == "datetime":
        values = [None if value is None else stored_time(spelt(value)) for value in values]
    elif written == "text":
        values = [None if value is None else spelt(value, kind) for value in values]
    return _Field(name=layer.header[index], kind=kind, held=held, written=written, values=values)


def _write_geopackage(path: Path, layer: Layer, fields: list[_Field], tags: dict[str, str]) -> None:
    key = _sound_key(layer.key, fields)
    options = spare_names(layer.header)
    if key:
        options["FID"] = key
    metadata = {**tags, "DESCRIPTION": as_abstract(tags)}
    backend_of("tables").write(path, DRIVERS[".gpkg"], replace(layer, key=key), options, metadata)
    retype(path, {field.name: field.held for field in fields})


def _sound_key(input_key: str, fields: list[_Field]) -> str:
    """Return the field that is to number a GeoPackage's features: the input's key or a `fid`, if its values can."""
    for field in fields:
        is_meant = field.name == input_key if input_key else field.name.lower() == "fid"
        if is_meant and _can_be_key(field.values):
            return field.name
    return ""


def _can_be_key(values: list[object]) -> bool:
    are_whole = all(type(value) is int and value >= 0 for value in values)
    return bool(values) and are_whole and len(set(values)) == len(values)
