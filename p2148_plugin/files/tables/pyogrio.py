"""Layers and sheets on pyogrio, for installs by pip. Failures are OSError."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
import pyogrio.raw
from pyogrio.errors import DataLayerError, DataSourceError

from ..inputs import WORKBOOK_SUFFIXES
from .cells import column_of
from .shapes import KIND_NAMES
from .types import KINDS, Layer, kind_of


@contextmanager
def _errors() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter(
                "ignore", RuntimeWarning
            )  # such as of a Shapefile's limits, which we report ourselves
            yield
    except (DataSourceError, DataLayerError) as error:
        raise OSError(str(error)) from error


def layer_names(path: Path) -> list[str]:
    with _errors():
        return [name for name, _ in pyogrio.list_layers(path)]


def read(path: Path, name: str, has_header: bool) -> Layer:
    options = {"HEADERS": "FORCE" if has_header else "DISABLE"} if path.suffix.lower() in WORKBOOK_SUFFIXES else {}
    with _errors():
        facts, ids, geometries, arrays = pyogrio.raw.read(
            path, name, datetime_as_string=True, return_fids=True, **options
        )
        about = pyogrio.read_info(path, name, **options)
    header = list(facts["fields"])
    kinds = [kind_of(own[3:], sub[4:]) for own, sub in zip(facts["ogr_types"], facts["ogr_subtypes"])]
    columns = [[_value(value, kind) for value in array.tolist()] for kind, array in zip(kinds, arrays)]
    for index, array in enumerate(arrays):
        if kinds[index] == "int" and array.dtype.kind == "f" and (np.abs(array) >= 2**53).any():
            exact = _without_nulls(path, name, header[index], options)
            columns[index] = [exact.get(number) for number in ids.tolist()]
    rows = [list(row) for row in zip(*columns)] if columns else [[] for _ in ids]
    shapes, abstract = (
        None if geometries is None else geometries.tolist(),
        (about["layer_metadata"] or {}).get("DESCRIPTION", ""),
    )
    return Layer(name, header, rows, shapes, facts["crs"] or "", kinds, about["fid_column"], ids.tolist(), abstract)


def _value(value: Any, kind: str) -> object:
    if isinstance(value, np.ndarray):
        return value.tolist()
    if value is None or value != value:
        return None
    # With a NULL among them, whole numbers come as floats.
    convert = int if kind.startswith("int") else {"bool": bool, "time": str}.get(kind)
    return convert(value) if convert else value


def _without_nulls(path: Path, name: str, column: str, options: dict[str, str]) -> dict[int, int]:
    """By feature. Read alone, they are not rounded to floats."""
    quoted = column.replace('"', '""')
    with _errors():
        _, ids, _, (values,) = pyogrio.raw.read(
            path,
            name,
            columns=[column],
            read_geometry=False,
            where=f'"{quoted}" IS NOT NULL',
            return_fids=True,
            **options,
        )
    return dict(zip(ids.tolist(), values.tolist()))


def write(path: Path, driver: str, layer: Layer, options: dict[str, str], metadata: dict[str, str]) -> None:
    columns = [(KINDS[kind][2], column_of(layer.rows, index)) for index, kind in enumerate(layer.kinds)]
    arrays = [
        np.array(values if dtype.startswith(("object", "date")) else [value or 0 for value in values], dtype)
        for dtype, values in columns
    ]
    located, (number, has_z) = layer.geometries is not None, layer.shape
    shape = KIND_NAMES[number - 1] + " Z" * has_z if 0 < number <= len(KIND_NAMES) else "Unknown"
    with _errors():
        pyogrio.raw.write(
            str(path),
            np.array(layer.geometries, object) if located else None,
            arrays,
            layer.header,
            [np.array([value is None for value in values], bool) for _, values in columns],
            layer=layer.name,
            driver=driver,
            geometry_type=shape if located else None,
            crs=layer.crs if located else None,
            layer_metadata=metadata or None,
            layer_options=options,
        )
