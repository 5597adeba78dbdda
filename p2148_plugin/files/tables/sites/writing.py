"""Writing sites or zones without QGIS, with their keys, types and positions wherever the format can hold them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from ....basics.errors import InputError
from ....basics.progress import Progress
from ...decoding import Json
from ...inputs import WORKBOOK_SUFFIXES
from ...raster.unprojecting import to_degrees
from ...sidecars import write_metadata
from ...staging import is_open, staged
from ..cells import append_column, column_of
from ..columns import SHAPEFILE_NAME_BYTES, Column, free_names
from ..kinds import spelt, warn_of_losses
from ..layers import DRIVERS, write_layer
from ..shapes import in_lists, to_wkb
from ..text.delimited import Dialect, write_table
from ..types import Layer
from .batch import GEOJSON_SUFFIXES, Sites

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat")
_LONGEST_SHEET_NAME = 31


def write_sites(
    target: Path,
    header: Sequence[str],
    batches: Iterable[Sites],
    tags: dict[str, str],
    progress: Progress,
    dialect: Dialect | None = None,
    located: bool = True,
) -> None:
    """Write the sites in the format of the target's suffix. Unless they are `located`, a layer has no geometry."""
    _check_target(target, header)
    suffix = target.suffix.lower()
    with staged(target) as path:
        later = iter(batches)
        first = next(later, None) or Sites(np.empty(0), np.empty(0), [])
        extras = _Extras(header, first, suffix, progress)
        header = [*header, *extras.names]
        batches = map(extras.added_to, chain([first], later))
        if suffix in DRIVERS:
            layer = _as_layer(target.stem[:_LONGEST_SHEET_NAME], header, list(batches), located)
            write_layer(path, replace(layer, key=extras.key), tags, progress)
        else:
            blobs = [name for name, kind in first.kinds.items() if kind == "blob"]
            warn_of_losses(as_text=blobs, cut=[], progress=progress)
            if suffix in GEOJSON_SUFFIXES:
                _write_geojson(path, header, batches, tags)
            else:
                _write_text(path, header, batches, dialect or Dialect())
        if suffix != ".gpkg":  # which holds its tags itself
            write_metadata(path.parent, target, tags)


def _check_target(target: Path, header: Sequence[str]) -> None:
    check_sites_name(target)
    suffix = target.suffix.lower()
    names = [name.lower() for name in header] if suffix in DRIVERS else header
    if suffix not in _TABLE_SUFFIXES and len(set(names)) < len(header):
        raise InputError("Two columns have the same name, which this format cannot hold. Rename one, or write a .csv.")
    if target.with_name(target.name + "-wal").exists():
        raise is_open(target)


def write_rows(
    target: Path, header: Sequence[str], rows: list[list[object]], tags: dict[str, str], progress: Progress
) -> None:
    """Write a table that has no positions."""
    nowhere = np.full(len(rows), np.nan)
    write_sites(target, header, [Sites(nowhere, nowhere, rows)], tags, progress, located=False)


def check_sites_name(target: Path) -> None:
    if target.suffix.lower() not in (*GEOJSON_SUFFIXES, *_TABLE_SUFFIXES, *DRIVERS):
        raise InputError("{path}: the command writes .csv, .geojson, .gpkg, .shp, .xlsx or .ods.", path=target)


def longest_name(target: Path) -> int | None:
    """Return the most bytes that a field's name may have in this file, or None if there is no limit."""
    return SHAPEFILE_NAME_BYTES if target.suffix.lower() == ".shp" else None


class _Extras:
    """The last columns, for what the output has no other place for: the key, and in a table the position."""

    def __init__(self, header: Sequence[str], first: Sites, suffix: str, progress: Progress) -> None:
        is_a_table = suffix in (*_TABLE_SUFFIXES, *WORKBOOK_SUFFIXES)
        loses_geometry = is_a_table and not first.rows_tell_where
        if loses_geometry and not first.are_points and (first.features or first.kinds):
            progress.warn("A table has no place for lines or polygons. To keep them, write a .gpkg or a .geojson.")
        self._adds_key = _needs_key_column(header, first, suffix)
        self._adds_position = loses_geometry and _needs_position_columns(header, first)
        wanted = []
        if self._adds_key:
            wanted.append(first.key)
        if self._adds_position:
            wanted += ["lat", "lon"]
        quiet = Progress(on_warning=lambda _: None)
        self.names = free_names([Column(name, alias="") for name in wanted], header, quiet)
        is_a_layers_key = self._adds_key and first.features is None
        self.key = self.names[0] if is_a_layers_key else ""

    def added_to(self, sites: Sites) -> Sites:
        if self._adds_key:
            append_column(sites.rows, sites.ids)
        if self._adds_position:
            lat, lon = _positions(sites)
            append_column(sites.rows, lat)
            append_column(sites.rows, lon)
        return sites


def _needs_key_column(header: Sequence[str], sites: Sites, suffix: str) -> bool:
    keeps_own_ids = suffix in GEOJSON_SUFFIXES and sites.features is not None
    if not sites.key or keeps_own_ids:
        return False
    return not _holds(header, sites, sites.key, sites.ids)


def _needs_position_columns(header: Sequence[str], sites: Sites) -> bool:
    are_mostly_points = sites.are_points or np.isnan(sites.lat).mean() <= 0.5
    if not are_mostly_points:
        return False
    if not sites.features:
        return True
    lat, lon = _positions(sites)
    return not (_holds(header, sites, "lat", lat) and _holds(header, sites, "lon", lon))


def _positions(sites: Sites) -> tuple[list[object], list[object]]:
    """Return latitudes and longitudes, with None where there is no one position."""
    points = [point["coordinates"] if point else [None, None] for point in sites.points()]
    return column_of(points, 1), column_of(points, 0)


def _holds(header: Sequence[str], sites: Sites, name: str, values: list[object]) -> bool:
    """Tell whether there is already a column of this name with these values."""
    return name in header and column_of(sites.rows, header.index(name)) == values


def _write_text(path: Path, header: Sequence[str], batches: Iterable[Sites], dialect: Dialect) -> None:
    if dialect.delimiter == " ":  # which cannot show an empty cell
        dialect = replace(dialect, delimiter=",")
    write_table(path, header, chain.from_iterable(map(_as_cells, batches)), dialect)


def _as_cells(sites: Sites) -> list[list[object]]:
    """Return the rows, with the values spelt out that Python would write in its own way."""
    may_need_spelling = {"json", "blob", "bool", "text"} & set(sites.kinds.values())
    if not may_need_spelling:
        return sites.rows
    return [
        [spelt(cell) if isinstance(cell, (dict, list, bool, bytes)) else cell for cell in row] for row in sites.rows
    ]


def _as_layer(name: str, header: Sequence[str], batches: list[Sites], located: bool) -> Layer:
    first = batches[0]
    layer = Layer(
        name=name,
        header=list(header),
        rows=[row for sites in batches for row in sites.rows],
        kinds=[first.kinds.get(column, "") for column in header],
    )
    if first.wkb is not None:
        layer.geometries = first.wkb
        layer.crs = first.crs
    elif located:
        layer.geometries = [to_wkb(geometry) for sites in batches for geometry in sites.on_wgs84()]
    return layer


def _write_geojson(path: Path, header: Sequence[str], batches: Iterable[Sites], tags: dict[str, str]) -> None:
    with path.open("w", encoding="utf-8", errors="replace") as file:
        file.write(f'{{"type": "FeatureCollection", "p2148": {json.dumps(tags, ensure_ascii=False)}, "features": [')
        separator = "\n"
        for sites in batches:
            for feature, row in zip(_features_on_wgs84(sites), sites.rows):
                whole = {**feature, "properties": dict(zip(header, row))}
                file.write(separator + json.dumps(whole, ensure_ascii=False, default=spelt))
                separator = ",\n"
        file.write("\n]}\n")


def _features_on_wgs84(sites: Sites) -> list[dict[str, Json]]:
    """Return GeoJSON features whose properties are yet to be set. Those read from GeoJSON keep their other members."""
    if sites.features is None:
        return [{"type": "Feature", "geometry": shape} for shape in _json_on_wgs84(sites)]
    if to_degrees(sites.crs) is None:
        return sites.features
    features = [{**feature, "geometry": shape} for feature, shape in zip(sites.features, _json_on_wgs84(sites))]
    for feature in features:
        feature.pop("bbox", None)  # it is in the old CRS
    return features


def _json_on_wgs84(sites: Sites) -> list[Json]:
    shapes = sites.on_wgs84()
    return shapes if sites.are_points else list(map(in_lists, shapes))
