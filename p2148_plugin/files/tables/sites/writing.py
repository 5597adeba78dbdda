"""Writing sites or zones without QGIS, with their keys, types and positions wherever the format can hold them."""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np

from ....basics.errors import InputError
from ....basics.progress import Progress
from ...inputs import WORKBOOK_SUFFIXES
from ...raster.unprojecting import to_degrees
from ...sidecars import write_metadata
from ...staging import is_open, staged
from ..cells import column_of
from ..columns import SHAPEFILE_NAME_BYTES, Column, free_names
from ..kinds import spelt, warn_of_losses
from ..layers import DRIVERS, write_layer
from ..shapes import to_wkb
from ..text.delimited import Dialect, write_table
from ..types import Layer
from .batch import GEOJSON_SUFFIXES, Sites

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat")


def write_sites(
    target: Path,
    header: Sequence[str],
    batches: Iterable[Sites],
    tags: dict[str, str],
    progress: Progress,
    dialect: Dialect | None = None,
    located: bool = True,
) -> None:
    check_sites_name(target)
    suffix = target.suffix.lower()
    names = [name.lower() for name in header] if suffix in DRIVERS else header
    if suffix not in _TABLE_SUFFIXES and len(set(names)) < len(header):
        raise InputError("Two columns have the same name, which this format cannot hold. Rename one, or write a .csv.")
    if target.with_name(target.name + "-wal").exists():
        raise is_open(target)
    with staged(target) as path:
        batches = iter(batches)
        first = next(batches, None) or Sites(np.empty(0), np.empty(0), [])
        extras = _Extras(header, first, suffix, progress)
        header, batches = [*header, *extras.names], map(extras.added_to, chain([first], batches))
        if suffix not in DRIVERS:
            warn_of_losses([name for name, kind in first.kinds.items() if kind == "blob"], [], progress)
        if suffix in GEOJSON_SUFFIXES:
            _write_geojson(path, header, batches, tags)
        elif suffix in DRIVERS:
            layer = _as_layer(target.stem[:31], header, list(batches), located)
            write_layer(path, replace(layer, key=extras.key), tags, progress)
        else:
            dialect = dialect or Dialect()
            dialect = replace(dialect, delimiter=",") if dialect.delimiter == " " else dialect
            write_table(path, header, chain.from_iterable(map(_as_cells, batches)), dialect)
        if suffix != ".gpkg":
            write_metadata(path.parent, target, tags)


def write_rows(
    target: Path, header: Sequence[str], rows: list[list[object]], tags: dict[str, str], progress: Progress
) -> None:
    """A table with no positions."""
    nowhere = np.full(len(rows), np.nan)
    write_sites(target, header, [Sites(nowhere, nowhere, rows)], tags, progress, located=False)


def check_sites_name(target: Path) -> None:
    if target.suffix.lower() not in (*GEOJSON_SUFFIXES, *_TABLE_SUFFIXES, *DRIVERS):
        raise InputError("{path}: the command writes .csv, .geojson, .gpkg, .shp, .xlsx or .ods.", path=target)


def longest_name(target: Path) -> int | None:
    return SHAPEFILE_NAME_BYTES if target.suffix.lower() == ".shp" else None


class _Extras:
    """Last columns for what the output has no other place for: the key, and in a table the position."""

    def __init__(self, header: Sequence[str], first: Sites, suffix: str, progress: Progress) -> None:
        keeps_own_ids = suffix in GEOJSON_SUFFIXES and first.features is not None
        self._adds_key = bool(first.key) and not keeps_own_ids and not _holds(header, first, first.key, first.ids)
        self._place: list[str] = []
        if suffix in (*_TABLE_SUFFIXES, *WORKBOOK_SUFFIXES) and not first.rows_tell_where:
            self._place = ["lat", "lon"] if first.are_points or np.isnan(first.lat).mean() <= 0.5 else []
            if not first.are_points and (first.features or first.kinds):
                progress.warn("A table has no place for lines or polygons. To keep them, write a .gpkg or a .geojson.")
            if first.features and all(map(partial(_holds, header, first), self._place, self._places(first))):
                self._place = []
        wanted = [Column(name, "") for name in [first.key] * self._adds_key + self._place]
        self.names = free_names(wanted, header, Progress(on_warning=lambda _: None))
        self.key = self.names[0] if self._adds_key and first.features is None else ""

    def added_to(self, sites: Sites) -> Sites:
        for values in [sites.ids] * self._adds_key + (self._places(sites) if self._place else []):
            deque(map(list.append, sites.rows, values), 0)
        return sites

    def _places(self, sites: Sites) -> list[list[object]]:
        shapes = replace(sites, shapes=None).on_wgs84()
        points = [shape["coordinates"] if shape else [None, None] for shape in shapes]
        return [column_of(points, 1), column_of(points, 0)]


def _holds(header: Sequence[str], sites: Sites, name: str, values: list[object]) -> bool:
    return name in header and column_of(sites.rows, header.index(name)) == values


def _as_cells(sites: Sites) -> list[list[object]]:
    if not {"json", "blob", "bool", "text"} & {*sites.kinds.values()}:
        return sites.rows
    return [
        [spelt(cell) if isinstance(cell, (dict, list, bool, bytes)) else cell for cell in row] for row in sites.rows
    ]


def _as_layer(name: str, header: Sequence[str], batches: list[Sites], located: bool) -> Layer:
    first, rows = batches[0], [row for sites in batches for row in sites.rows]
    layer = Layer(name, [*header], rows, kinds=[first.kinds.get(column, "") for column in header])
    if first.wkb is not None:
        layer.geometries, layer.crs = first.wkb, first.crs
    elif located:
        layer.geometries = [to_wkb(geometry) for sites in batches for geometry in sites.on_wgs84()]
    return layer


def _write_geojson(path: Path, header: Sequence[str], batches: Iterable[Sites], tags: dict[str, str]) -> None:
    with path.open("w", encoding="utf-8", errors="replace") as file:
        file.write(f'{{"type": "FeatureCollection", "p2148": {json.dumps(tags, ensure_ascii=False)}, "features": [')
        separator = "\n"
        for sites in batches:
            features = sites.features or [{"type": "Feature"}] * len(sites.rows)
            if sites.features is None or to_degrees(sites.crs):
                members = ({name: value for name, value in each.items() if name != "bbox"} for each in features)
                features = [{**feature, "geometry": shape} for feature, shape in zip(members, sites.on_wgs84())]
            for feature, row in zip(features, sites.rows):
                whole = {**feature, "properties": dict(zip(header, row))}
                file.write(separator + json.dumps(whole, ensure_ascii=False, default=spelt))
                separator = ",\n"
        file.write("\n]}\n")
