"""Writing sites or zones without QGIS, with their keys, types and positions wherever the format can hold them."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from ....basics.errors import InputError
from ....basics.progress import Progress
from ...decoding import Json
from ...inputs import WORKBOOK_SUFFIXES
from ...overwriting import Dataset
from ...raster.unprojecting import to_degrees
from ...replacing import LONGEST_SHEET_NAME, warn_of_replacing
from ...sidecars import write_metadata
from ...staging import is_open, staged
from ..cells import append_column, column_of
from ..columns import QUIET, SHAPEFILE_NAME_BYTES, Column, free_names
from ..kinds import spelt, warn_of_losses
from ..layers import DRIVERS, write_layer
from ..shapes import in_lists, to_wkb, to_wkt, wkb_forms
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
    """Write the sites in the format of the target's suffix. Unless they are `located`, a layer has no geometry."""
    check_sites_name(target)
    if target.with_name(target.name + "-wal").exists():
        raise is_open(target)
    suffix = target.suffix.lower()
    with staged(target) as path:
        later = iter(batches)
        first = next(later, None) or Sites(np.empty(0), np.empty(0), [])
        extras = _Extras(header, first, suffix)
        header = [*header, *extras.names]
        kinds = [first.kinds.get(name, "") for name in header]
        header = _distinct(header, target, progress)
        batches = map(extras.added_to, chain([first], later))
        if first.has_measures and not _keeps_measures(first, suffix):
            progress.warn("The geometries lost their M values (measures). To keep them, use the algorithm in QGIS.")
        if suffix in DRIVERS:
            layer = Layer(name=target.stem[:LONGEST_SHEET_NAME], header=header, rows=[], kinds=kinds, key=extras.key)
            _fill(layer, list(batches), located and suffix not in WORKBOOK_SUFFIXES)
            write_layer(path, layer, tags, progress)
        else:
            blobs = [name for name, kind in zip(header, kinds) if kind == "blob"]
            warn_of_losses(as_text=blobs, cut=[], progress=progress)
            if suffix in GEOJSON_SUFFIXES:
                _write_geojson(path, header, batches, tags)
            else:
                _write_text(path, header, batches, dialect or Dialect())
        warn_of_replacing(Dataset(target), progress)
        if suffix != ".gpkg":  # which holds its tags itself
            write_metadata(path.parent, target, tags, progress)


def _distinct(header: Sequence[str], target: Path, progress: Progress) -> list[str]:
    """Give a number to each name that repeats an earlier one, unless the format can hold both."""
    suffix = target.suffix.lower()
    names = list(header)
    if suffix in _TABLE_SUFFIXES:
        return names
    seen = set()
    for index, name in enumerate(header):
        spelling = name if suffix in GEOJSON_SUFFIXES else name.lower()
        if spelling in seen:
            wanted = Column(name if name.strip() else f"field_{index + 1}", alias="")
            (names[index],) = free_names([wanted], names, progress, longest_name(target))
        seen.add(spelling)
    return names


def _keeps_measures(sites: Sites, suffix: str) -> bool:
    """Tell whether the geometries are copied as they were read, since only then do their M values last."""
    if suffix in (*_TABLE_SUFFIXES, *WORKBOOK_SUFFIXES):
        return not sites.shapes_are_apart
    if suffix in GEOJSON_SUFFIXES:
        return sites.features is not None and to_degrees(sites.crs) is None
    return any(form.has_m for form in wkb_forms(sites.wkb or []))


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
    """The last columns, for what the output has no other place for: the key, and in a table the geometry."""

    def __init__(self, header: Sequence[str], first: Sites, suffix: str) -> None:
        self._adds_key = _needs_key_column(header, first, suffix)
        is_a_table = suffix in (*_TABLE_SUFFIXES, *WORKBOOK_SUFFIXES)
        self._geometry = _geometry_columns(header, first) if is_a_table and not first.rows_tell_where else []
        wanted = [first.key, *self._geometry] if self._adds_key else self._geometry
        self.names = free_names([Column(name, alias="") for name in wanted], header, QUIET)
        is_a_layers_key = self._adds_key and first.features is None
        self.key = self.names[0] if is_a_layers_key else ""

    def added_to(self, sites: Sites) -> Sites:
        if self._adds_key:
            append_column(sites.rows, sites.ids)
        for values in _geometry_values(sites, self._geometry):
            append_column(sites.rows, values)
        return sites


def _needs_key_column(header: Sequence[str], sites: Sites, suffix: str) -> bool:
    keeps_own_ids = suffix in GEOJSON_SUFFIXES and sites.features is not None
    if not sites.key or keeps_own_ids:
        return False
    return not _holds(header, sites, sites.key, sites.ids)


def _geometry_columns(header: Sequence[str], sites: Sites) -> list[str]:
    """Choose the columns that keep the geometries in a table: lat, lon and z for points, and WKT for all else."""
    names = []
    has_positions = sites.are_points or not np.isnan(sites.lat).all()
    if has_positions and not (sites.features and _holds_all(header, sites, ["lat", "lon"])):
        names += ["lat", "lon"]
    if not sites.shapes_are_apart:
        return names
    if not sites.are_points:
        last = "WKT"
    elif any(_heights(sites)):
        last = "z"
    else:
        return names
    return names if _holds_all(header, sites, [last]) else [*names, last]


def _geometry_values(sites: Sites, names: Sequence[str]) -> Iterator[list[object]]:
    """Yield the values of these columns, on WGS 84, with None where there is no such value."""
    if "lat" in names:
        points = [point["coordinates"] if point else [None, None] for point in sites.points()]
        yield column_of(points, 1)
        yield column_of(points, 0)
    if "z" in names:
        yield _heights(sites)
    if "WKT" in names:
        yield list(map(to_wkt, sites.on_wgs84()))


def _heights(sites: Sites) -> list[object]:
    positions: list[Json] = [point["coordinates"] if point else [] for point in sites.shapes or []]
    return [position[2] if len(position) > 2 else None for position in positions]


def _holds_all(header: Sequence[str], sites: Sites, names: Sequence[str]) -> bool:
    """Tell whether the rows have these columns of the geometry already, as they do after an earlier run."""
    if not set(names) <= set(header):
        return False
    return all(_holds(header, sites, name, values) for name, values in zip(names, _geometry_values(sites, names)))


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


def _fill(layer: Layer, batches: list[Sites], located: bool) -> None:
    """Give a layer its rows, and its geometries. Those that came as WKB keep their bytes and their CRS."""
    first = batches[0]
    layer.rows = [row for sites in batches for row in sites.rows]
    if first.wkb is not None:
        layer.geometries = first.wkb
        layer.crs = first.crs
    elif located:
        layer.geometries = [to_wkb(geometry) for sites in batches for geometry in sites.on_wgs84()]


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
