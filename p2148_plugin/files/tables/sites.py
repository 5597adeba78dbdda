"""Points with attributes, without QGIS: delimited tables, GeoJSON, workbooks, GeoPackages and Shapefiles."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import cast

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ...basics.i18n import tr
from ..decoding import Json
from ..sidecars import write_metadata
from ..staging import is_open, staged
from ..unpacking import InputFile
from .cells import column_of, degrees_in
from .columns import SHAPEFILE_NAME_BYTES
from .delimited import Dialect, TextTable, write_table
from .geojson import read_features, single_position
from .layers import DRIVERS, is_layer_file, layer_tables, write_layer
from .shapes import from_wkb, moved, to_wkb
from .table import LATITUDE_NAMES, LONGITUDE_NAMES, CellTable, Fit, Rows, Table, matching_columns, position_column
from .types import Layer

GEOJSON_SUFFIXES = (".geojson", ".json")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat")


@dataclass(frozen=True)
class TableOptions:
    encoding: str | None = None
    lat_column: str | None = None
    lon_column: str | None = None


@dataclass
class Sites:
    lat: Floats  # NaN with `lon` where there is no one position
    lon: Floats
    rows: list[list[object]]
    features: list[dict[str, Json]] | None = None  # as read from GeoJSON
    layer: Layer | None = None  # that they were read from, if it has geometries

    def geometries(self) -> list[Json]:
        """In the layer's CRS, or else on WGS 84."""
        if self.layer:
            return list(map(from_wkb, self.layer.geometries or []))
        if self.features:
            return [feature.get("geometry") for feature in self.features]
        lon = np.where(np.abs(self.lon) > 180, np.round((self.lon + 180) % 360 - 180, 10), self.lon)
        points = zip(lon.tolist(), self.lat.tolist())
        return [None if math.isnan(x + y) else {"type": "Point", "coordinates": [x, y]} for x, y in points]


class SiteFile:
    def __init__(self, path: Path, options: TableOptions) -> None:
        self.dialect, self.encoding_is_guessed = Dialect(), False
        self._axes = [(LATITUDE_NAMES, options.lat_column), (LONGITUDE_NAMES, options.lon_column)]
        self._whole: Sites | None = None
        file, wanted = InputFile(path, str(path)), tr("a latitude and a longitude column (such as lat and lon)")
        if path.suffix.lower() in GEOJSON_SUFFIXES:
            self._read_geojson(path)
        elif is_layer_file(path):
            self._read_layer(layer_tables(file, self._test, wanted))
        else:
            self._table = table = TextTable(file, self._test, wanted, options.encoding)
            self.header, self.encoding_is_guessed = table.header, table.encoding_is_guessed
            lat, lon = self._position_columns(table)
            positions = "".join(row[lat] + row[lon] for row in table.sample)
            self.dialect = Dialect(table.encoding, table.delimiter, ".,"[positions.count(",") > positions.count(".")])

    def batches(self) -> Iterator[Sites]:
        if self._whole:
            yield self._whole
        else:
            yield from (self._located(self._table, rows) for rows in self._table.batches())

    def share_of(self, rows: int) -> float:
        return 1 if self._whole else self._table.share_of(rows)

    def _test(self, cells: list[str], _below: object) -> Fit:
        return Fit.GOOD if all(matching_columns(cells, *axis) for axis in self._axes) else Fit.NONE

    def _position_columns(self, table: Table) -> list[int]:
        return [position_column(table.header, *axis) for axis in self._axes]

    def _located(self, table: Table, rows: Rows) -> Sites:
        lat, lon = (
            degrees_in(column_of(rows, i), axis) for i, axis in zip(self._position_columns(table), ("lat", "lon"))
        )
        unplaced = np.isnan(lat + lon)
        lat[unplaced] = lon[unplaced] = np.nan
        return Sites(lat, lon, cast("list[list[object]]", rows))

    def _read_geojson(self, path: Path) -> None:
        features = read_features(path)
        self.header = list({name: None for feature in features for name in feature["properties"]})
        lon, lat = np.array([single_position(feature.get("geometry")) for feature in features]).reshape(-1, 2).T
        rows = [[feature["properties"].get(name) for name in self.header] for feature in features]
        self._whole = Sites(lat, lon, rows, features)

    def _read_layer(self, found: list[tuple[CellTable, Layer]]) -> None:
        if len(found) > 1:
            raise InputError(
                "The file has several layers of sites. Give one of these names: {names}",
                names=", ".join(f"'{table.label}'" for table, _ in found),
            )
        table, layer = found[0]
        if table.title_rows:
            self.header, self._whole = table.header, self._located(table, list(table.rows()))
        else:  # the values keep their types
            filled = [i for i, row in enumerate(layer.rows) if layer.geometries or any(v is not None for v in row)]
            cells = list(table.cells())
            self.header, self._whole = layer.header, self._located(table, [cells[i + 1] for i in filled])
            self._whole.rows = [layer.rows[i] for i in filled]
            self._whole.layer = layer if layer.geometries else None


def write_sites(
    target: Path, header: Sequence[str], batches: Iterable[Sites], tags: dict[str, str], dialect: Dialect
) -> None:
    _write(target, header, batches, tags, dialect, located=True)


def write_rows(target: Path, header: Sequence[str], rows: list[list[object]], tags: dict[str, str]) -> None:
    """A table with no positions."""
    nowhere = np.full(len(rows), np.nan)
    _write(target, header, [Sites(nowhere, nowhere, rows)], tags, Dialect(), located=False)


def check_sites_name(target: Path) -> None:
    if target.suffix.lower() not in (*GEOJSON_SUFFIXES, *_TABLE_SUFFIXES, *DRIVERS):
        raise InputError("{path}: the command writes .csv, .geojson, .gpkg, .shp, .xlsx or .ods.", path=target)


def longest_name(target: Path) -> int | None:
    return SHAPEFILE_NAME_BYTES if target.suffix.lower() == ".shp" else None


def _write(
    target: Path, header: Sequence[str], batches: Iterable[Sites], tags: dict[str, str], dialect: Dialect, located: bool
) -> None:
    check_sites_name(target)
    suffix = target.suffix.lower()
    names = [name.lower() for name in header] if suffix in DRIVERS else header
    if suffix not in _TABLE_SUFFIXES and len(set(names)) < len(header):
        raise InputError("Two columns have the same name, which this format cannot hold. Rename one, or write a .csv.")
    if target.with_name(target.name + "-wal").exists():
        raise is_open(target)
    with staged(target) as path:
        if suffix in GEOJSON_SUFFIXES:
            _write_geojson(path, header, batches, tags)
        elif suffix in DRIVERS:
            held = list(batches)
            rows = [row for sites in held for row in sites.rows]
            layer = Layer(target.stem[:31], [*header], rows)
            if held and held[0].layer:
                layer.geometries, layer.crs = held[0].layer.geometries, held[0].layer.crs
            elif located:
                layer.geometries = [to_wkb(geometry) for sites in held for geometry in sites.geometries()]
            write_layer(path, layer, tags)
        else:
            dialect = replace(dialect, delimiter=",") if dialect.delimiter == " " else dialect
            write_table(path, header, chain.from_iterable(sites.rows for sites in batches), dialect)
        if suffix != ".gpkg":
            write_metadata(path.parent, target, tags)


def _write_geojson(path: Path, header: Sequence[str], batches: Iterable[Sites], tags: dict[str, str]) -> None:
    with path.open("w", encoding="utf-8", errors="replace") as file:
        file.write(f'{{"type": "FeatureCollection", "p2148": {json.dumps(tags, ensure_ascii=False)}, "features": [')
        separator = "\n"
        for sites in batches:
            geometries = sites.geometries()
            if sites.layer:
                geometries = list(map(partial(moved, move=sites.layer.to_degrees() or np.asarray), geometries))
            features = sites.features or [{"type": "Feature", "geometry": geometry} for geometry in geometries]
            for feature, row in zip(features, sites.rows):
                file.write(
                    separator + json.dumps({**feature, "properties": dict(zip(header, row))}, ensure_ascii=False)
                )
                separator = ",\n"
        file.write("\n]}\n")
