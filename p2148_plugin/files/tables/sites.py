"""Points with attributes, without QGIS: delimited tables and GeoJSON."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.typed import parse_coordinate
from ..decoding import Json
from ..sidecars import write_metadata
from ..staging import staged
from .delimited import LATITUDE_NAMES, LONGITUDE_NAMES, Dialect, Table, matching_columns, position_column, write_table
from .geojson import read_features, single_position

GEOJSON_SUFFIXES = (".geojson", ".json")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat")


@dataclass(frozen=True)
class TableOptions:
    encoding: str | None = None
    lat_column: str | None = None
    lon_column: str | None = None


@dataclass
class Site:
    lat: float  # NaN with `lon` if it has no one position
    lon: float
    values: list[object]
    feature: dict[str, Json] | None = None  # as read from GeoJSON


class SiteFile:
    def __init__(self, path: Path, options: TableOptions) -> None:
        self.dialect = Dialect()
        self._table: Table | None = None
        if path.suffix.lower() in GEOJSON_SUFFIXES:
            self._features = read_features(path)
            self.header = list({name: None for feature in self._features for name in feature["properties"]})
            return
        axes = [(LATITUDE_NAMES, options.lat_column), (LONGITUDE_NAMES, options.lon_column)]
        self._table = table = Table(
            path,
            lambda cells: all(matching_columns(cells, *axis) for axis in axes),
            tr("a latitude and a longitude column (such as lat and lon)"),
            options.encoding,
        )
        self.header = table.header
        self._lat, self._lon = (position_column(table.header, *axis) for axis in axes)
        self.dialect = Dialect(table.encoding, table.delimiter, self._decimal_mark(table))

    @property
    def encoding_is_guessed(self) -> bool:
        return bool(self._table and self._table.encoding_is_guessed)

    def __iter__(self) -> Iterator[Site]:
        if self._table is None:
            for feature in self._features:
                lon, lat = single_position(feature.get("geometry"))
                yield Site(lat, lon, [feature["properties"].get(name) for name in self.header], feature)
            return
        for row in self._table.rows():
            lat, lon = parse_coordinate(row[self._lat], "lat"), parse_coordinate(row[self._lon], "lon")
            yield Site(math.nan, math.nan, [*row]) if math.isnan(lat + lon) else Site(lat, lon, [*row])

    def _decimal_mark(self, table: Table) -> str:
        positions = "".join(row[self._lat] + row[self._lon] for row in islice(table.rows(), 200))
        return "," if positions.count(",") > positions.count(".") else "."


def write_sites(
    target: Path, header: Sequence[str], sites: Iterable[Site], tags: dict[str, str], dialect: Dialect
) -> None:
    suffix = target.suffix.lower()
    if suffix not in GEOJSON_SUFFIXES + _TABLE_SUFFIXES:
        raise InputError("{path}: the command line writes .csv or .geojson. Use QGIS for other formats.", path=target)
    with staged(target) as path:
        if suffix in GEOJSON_SUFFIXES:
            _write_geojson(path, header, sites, tags)
        else:
            dialect = replace(dialect, delimiter=",") if dialect.delimiter == " " else dialect
            write_table(path, header, (site.values for site in sites), dialect)
        write_metadata(path.parent, target, tags)


def _write_geojson(path: Path, header: Sequence[str], sites: Iterable[Site], tags: dict[str, str]) -> None:
    if len(set(header)) < len(header):
        raise InputError("Two columns have the same name, which GeoJSON cannot hold. Rename one, or write a .csv.")
    with path.open("w", encoding="utf-8", errors="replace") as file:
        file.write(f'{{"type": "FeatureCollection", "p2148": {json.dumps(tags, ensure_ascii=False)}, "features": [')
        for number, site in enumerate(sites):
            point = None if math.isnan(site.lat) else {"type": "Point", "coordinates": [site.lon, site.lat]}
            feature = {**(site.feature or {"type": "Feature", "geometry": point})}
            feature["properties"] = dict(zip(header, site.values))
            file.write(("," if number else "") + "\n" + json.dumps(feature, ensure_ascii=False))
        file.write("\n]}\n")
