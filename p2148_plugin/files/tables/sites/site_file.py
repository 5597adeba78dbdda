"""Reading sites or zones without QGIS: delimited text, workbooks, GeoJSON, GeoPackage, Shapefile, KML and GPX."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from ...inputs import split_layer
from ...sidecars import read_metadata, tags_in
from ...unpacking import InputFile
from ..cells import column_of
from ..geojson import read_collection
from ..kinds import inferred_kind
from ..layers import is_layer_file, layer_tables
from ..shapes import from_wkb
from ..table import SAMPLE_ROWS, Fit, Table
from ..text.delimited import Dialect, TextTable
from ..types import Layer
from .batch import GEOJSON_SUFFIXES, Sites, TableOptions
from .foreign import EXCHANGE_SUFFIXES, merged_layer, out_of_zip, several_layers
from .placing import Placing, agreed_crs, header_fit, wanted_columns


class SiteFile:
    def __init__(self, path: Path, options: TableOptions, zones: bool = False) -> None:
        self.dialect, self.encoding_is_guessed, self.are_links = Dialect(), False, False
        self.tags = read_metadata(split_layer(path)[0])  # what an earlier run recorded
        self._options, self._zones = options, zones
        self._whole: Sites | None = None
        with ExitStack() as scratch:
            file = out_of_zip(path, scratch)
            suffix = split_layer(file.path)[0].suffix.lower()
            if suffix in GEOJSON_SUFFIXES:
                self._read_geojson(file.path)
            elif suffix in EXCHANGE_SUFFIXES:
                self._take_layer(merged_layer(file, zones), keeps_crs=False)
            elif is_layer_file(file.path):
                self._read_layer(file)
            else:
                self._read_text(file, at_once=zones or file.path != path)

    @property
    def sample(self) -> Sequence[Sequence[object]]:
        return self._whole.rows[:SAMPLE_ROWS] if self._whole else self._table.sample

    def batches(self) -> Iterator[Sites]:
        yield from [self._whole] if self._whole else map(self._placing.sites, self._table.batches())

    def share_of(self, rows: int) -> float:
        return 1 if self._whole else self._table.share_of(rows)

    def _test(self, cells: list[str], _below: object) -> Fit:
        return header_fit(cells, self._options, self._zones)

    def _place(self, table: Table) -> None:
        self.header, self._placing = table.header, Placing(table, self._options, self._zones)
        self.are_links = bool(self._placing.links)

    def _read_text(self, file: InputFile, at_once: bool) -> None:
        self._table = table = TextTable(file, self._test, wanted_columns(self._zones), self._options.encoding)
        self._place(table)
        self.encoding_is_guessed = table.encoding_is_guessed
        numbers = "".join(row[column] for row in table.sample for column in self._placing.columns)
        self.dialect = Dialect(table.encoding, table.delimiter, ".,"[numbers.count(",") > numbers.count(".")])
        if at_once:
            self._whole = self._placing.sites(list(table.rows()))

    def _read_geojson(self, path: Path) -> None:
        features, crs, self.tags = read_collection(path)
        self.header = list({name: None for feature in features for name in feature["properties"]})
        rows = [[feature["properties"].get(name) for name in self.header] for feature in features]
        kinds = {name: inferred_kind(column_of(rows, index), dates=True) for index, name in enumerate(self.header)}
        shapes, ids = ([feature.get(member) for feature in features] for member in ("geometry", "id"))
        self._whole = sites = Sites.of_shapes(rows, shapes, agreed_crs(crs, self._options.crs), rows_tell_where=False)
        sites.kinds, sites.features = kinds, features
        if any(value is not None for value in ids):
            sites.key, sites.ids = "id", ids

    def _read_layer(self, file: InputFile) -> None:
        """Geometries give the header that `test` sees two more columns, lat and lon."""

        def test(cells: list[str], below: object) -> Fit:
            return Fit.GOOD if cells[-2:] == ["lat", "lon"] else self._test(cells, below)

        found = layer_tables(file, test, wanted_columns(self._zones), self._options.crs or "")
        if len(found) > 1:
            raise several_layers([table.label for table, _ in found])
        table, layer = found[0]
        self.tags = self.tags if not layer.abstract else tags_in(layer.abstract)
        if layer.geometries is not None:
            self._take_layer(layer, keeps_crs=True)
            return
        self._place(table)
        if table.title_rows or not layer.header or layer.header != table.header:
            self._whole = self._placing.sites(list(table.rows()))
            return
        # The values keep their types.
        filled = [index for index, row in enumerate(layer.rows) if any(value is not None for value in row)]
        cells = list(table.cells())
        self._whole = sites = self._placing.sites([cells[index + 1] for index in filled])
        sites.rows, sites.kinds = [layer.rows[index] for index in filled], dict(zip(layer.header, layer.kinds))
        sites.key, sites.ids = layer.key, [layer.ids[index] for index in filled]

    def _take_layer(self, layer: Layer, keeps_crs: bool) -> None:
        shapes = [from_wkb(wkb, heights=True) for wkb in layer.geometries or []]
        self.header = layer.header
        self._whole = sites = Sites.of_shapes(
            layer.rows, shapes, agreed_crs(layer.crs, self._options.crs), rows_tell_where=False
        )
        sites.kinds, sites.key, sites.ids = dict(zip(layer.header, layer.kinds)), layer.key, layer.ids
        sites.wkb = layer.geometries if keeps_crs else None
