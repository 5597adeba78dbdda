"""Layers and sheets on pyogrio, for installs by pip. Failures are OSError."""

from __future__ import annotations

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pyogrio
import pyogrio.raw
from pyogrio.errors import DataLayerError, DataSourceError, GeometryError

from ...basics.arrays import Array, T
from ..inputs import WORKBOOK_SUFFIXES
from .cells import column_of
from .geopackage import copy_with_optional_dimensions, has_measures, quoted
from .shapes import KIND_NAMES, Form
from .types import KINDS, Layer, kind_of

_PYTHON_TYPES = {"int16": int, "int32": int, "int": int, "bool": bool, "time": str}


@contextmanager
def _errors() -> Iterator[list[warnings.WarningMessage]]:
    """Raise pyogrio's failures as OSError, and collect its warnings. We report what they say in our own words."""
    try:
        with warnings.catch_warnings(record=True) as collected:
            warnings.simplefilter("always")
            yield collected
    except (DataSourceError, DataLayerError) as error:
        raise OSError(str(error)) from error


def layer_names(path: Path) -> list[str]:
    return _on_file(path, _layer_names)


def read(path: Path, name: str, has_header: bool, as_latin_1: bool = False) -> Layer:
    """Read one layer. `has_header` is for a sheet's first row, and `as_latin_1` is for a Shapefile."""
    return _on_file(path, partial(_read, name=name, has_header=has_header, as_latin_1=as_latin_1))


def _on_file(path: Path, work: Callable[[Path], T]) -> T:
    """Work on a file. pyogrio refuses a GeoPackage of mixed geometries that must have Z or M, so that is copied."""
    try:
        return work(path)
    except OSError as error:
        if path.suffix.lower() != ".gpkg" or not isinstance(error.__cause__, GeometryError):
            raise
    with tempfile.TemporaryDirectory(prefix="p2148-") as folder:
        copy = Path(folder) / "copy.gpkg"
        copy_with_optional_dimensions(path, copy)
        return work(copy)


def _layer_names(path: Path) -> list[str]:
    with _errors():
        return [name for name, _ in pyogrio.list_layers(path)]


def _read(path: Path, name: str, has_header: bool, as_latin_1: bool) -> Layer:
    options = {"encoding": "ISO-8859-1"} if as_latin_1 else {}
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        options["HEADERS"] = "FORCE" if has_header else "DISABLE"
    with _errors() as remarks:
        facts, id_array, geometries, arrays = pyogrio.raw.read(
            path, name, datetime_as_string=True, return_fids=True, **options
        )
        about = pyogrio.read_info(path, name, **options)
    header = list(facts["fields"])
    ids = id_array.tolist()
    kinds = _kinds_in(facts)
    columns = []
    for field, kind, array in zip(header, kinds, arrays):
        if kind == "int" and _is_rounded(array):
            exact = _without_nulls(path, name, field, options)
            columns.append([exact.get(number) for number in ids])
        else:
            columns.append([_value(value, kind) for value in array.tolist()])
    if path.suffix.lower() == ".gpkg":  # of whose mixed layers pyogrio says nothing
        lost_measures = has_measures(path, name)
    else:
        lost_measures = any("Measured (M)" in str(remark.message) for remark in remarks)
    metadata = about["layer_metadata"] or {}
    return Layer(
        name=name,
        header=header,
        rows=[row for _, *row in zip(ids, *columns)],
        geometries=None if geometries is None else geometries.tolist(),
        crs=facts["crs"] or "",
        kinds=kinds,
        key=about["fid_column"],
        ids=ids,
        abstract=metadata.get("DESCRIPTION", ""),
        lost_measures=lost_measures,
    )


def _kinds_in(facts: dict[str, Any]) -> list[str]:
    types = zip(facts["ogr_types"], facts["ogr_subtypes"])
    return [kind_of(ogr_type.removeprefix("OFT"), subtype.removeprefix("OFST")) for ogr_type, subtype in types]


def _is_rounded(whole_numbers: Array) -> bool:
    """Tell whether digits may be lost. With a NULL among them, pyogrio gives whole numbers as floats."""
    return whole_numbers.dtype.kind == "f" and bool((np.abs(whole_numbers) >= 2**53).any())


def _value(value: Any, kind: str) -> Any:
    if isinstance(value, np.ndarray):
        return value.tolist()
    if value is None or value != value:  # NaN is pyogrio's NULL
        return None
    convert = _PYTHON_TYPES.get(kind)
    return convert(value) if convert else value


def _without_nulls(path: Path, name: str, column: str, options: dict[str, str]) -> dict[int, int]:
    """Return a column's whole numbers by feature id. Read without the NULLs, they are not rounded to floats."""
    with _errors():
        _, ids, _, (values,) = pyogrio.raw.read(
            path,
            name,
            columns=[column],
            read_geometry=False,
            where=f"{quoted(column)} IS NOT NULL",
            return_fids=True,
            **options,
        )
    return dict(zip(ids.tolist(), values.tolist()))


def write(path: Path, driver: str, layer: Layer, options: dict[str, str], metadata: dict[str, str]) -> None:
    """Write a new file of one layer. `options` are the driver's options for a layer."""
    arrays = []
    nulls = []
    for index, kind in enumerate(layer.kinds):
        values = column_of(layer.rows, index)
        arrays.append(_as_array(values, kind))
        nulls.append(np.array([value is None for value in values], bool))
    geometry: dict[str, object] = {"geometry": None}
    if layer.geometries is not None:
        geometry = {
            "geometry": np.array(layer.geometries, object),
            "geometry_type": _geometry_type(layer.geometry_form()),
            "crs": layer.crs,
        }
    with _errors():
        pyogrio.raw.write(
            str(path),
            field_data=arrays,
            fields=layer.header,
            field_mask=nulls,
            layer=layer.name,
            driver=driver,
            layer_metadata=metadata or None,
            layer_options=options,
            **geometry,
        )


def _as_array(values: list[object], kind: str) -> Array:
    numpy_type = KINDS[kind].numpy_type
    can_hold_none = numpy_type.startswith(("object", "date"))
    if not can_hold_none:
        values = [value or 0 for value in values]  # the mask turns these back into NULL
    return np.array(values, numpy_type)


def _geometry_type(form: Form) -> str:
    if form.number not in KIND_NAMES:
        return "Unknown"
    name = KIND_NAMES[form.number]
    return f"{name} Z" if form.has_z else name
