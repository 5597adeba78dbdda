"""Layers and sheets on pyogrio, for installs by pip. Failures are OSError."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import time
from pathlib import Path

import numpy as np
import pyogrio
import pyogrio.raw
from pyogrio.errors import DataLayerError, DataSourceError

from ..inputs import WORKBOOK_SUFFIXES
from .types import Layer


@contextmanager
def _errors() -> Iterator[None]:
    try:
        yield
    except (DataSourceError, DataLayerError) as error:
        raise OSError(str(error)) from error


def layer_names(path: Path) -> list[str]:
    with _errors():
        return [name for name, _ in pyogrio.list_layers(path)]


def read(path: Path, name: str, has_header: bool) -> Layer:
    options = {"HEADERS": "FORCE" if has_header else "DISABLE"} if path.suffix.lower() in WORKBOOK_SUFFIXES else {}
    with _errors():
        facts, _, geometries, arrays = pyogrio.raw.read(path, name, datetime_as_string=True, **options)
    columns = []
    for kind, array in zip(facts["dtypes"], arrays):
        whole = str(kind).startswith(("int", "bool"))  # with a NULL among them, they come as floats
        values = [str(value) if isinstance(value, time) else value for value in array.tolist()]
        columns.append([None if value != value else int(value) if whole else value for value in values])
    shapes = None if geometries is None else geometries.tolist()
    rows = [list(row) for row in zip(*columns)] if columns else [[] for _ in shapes or []]
    return Layer(name, list(facts["fields"]), rows, shapes, facts["crs"] or "")


def write(
    path: Path,
    driver: str,
    layer: Layer,
    columns: list[tuple[type, list[object]]],
    options: dict[str, str],
    metadata: dict[str, str],
) -> None:
    arrays = [
        np.array(values, object) if kind is str else np.array([value or 0 for value in values], f"{kind.__name__}64")
        for kind, values in columns
    ]
    located = layer.geometries is not None
    with _errors(), warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # of a Shapefile's short names, which we report ourselves
        pyogrio.raw.write(
            str(path),
            np.array(layer.geometries, object) if located else None,
            arrays,
            layer.header,
            [np.array([value is None for value in values], bool) for _, values in columns],
            layer=layer.name,
            driver=driver,
            geometry_type=("Point" if layer.has_only_points else "Unknown") if located else None,
            crs=layer.crs if located else None,
            layer_metadata=metadata or None,
            layer_options=options,
        )
