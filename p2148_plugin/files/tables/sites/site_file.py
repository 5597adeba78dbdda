"""Reading sites or zones without QGIS: delimited text, workbooks, GeoJSON, GeoPackage, Shapefile, KML and GPX."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from ....basics.errors import InputError
from ....basics.i18n import translatable
from ....basics.progress import Tally
from ...decoding import Json
from ...inputs import split_layer
from ...raster.types import WGS84
from ...sidecars import read_metadata, tags_in
from ...unpacking import InputFile
from ..cells import column_of
from ..geojson import read_collection
from ..geopackage import has_curves
from ..kinds import inferred_kind
from ..layers import is_layer_file, layer_tables
from ..shapes import from_json, from_wkb, json_has_measures
from ..table import SAMPLE_ROWS, CellTable, Fit, NoHeader, Rows, Table
from ..text.delimited import Dialect, TextTable
from ..types import Layer
from .batch import GEOJSON_SUFFIXES, Sites, TableOptions
from .foreign import out_of_zip, read_gpx, several_layers
from .kml import read_placemarks
from .placing import ByLinks, header_fit, no_positions, place_points, place_zones
from .projected import agreed_crs

_STRAIGHTENED = translatable("The command keeps no curves, so any arcs became short straight lines.")
GUESSED_ENCODING = translatable(
    "The table is not UTF-8 and was read as {encoding}. If text looks wrong, give --encoding."
)
_DAMAGED = translatable(
    "{count} [feature has|features have] a damaged geometry, which counts as none. Open the file in QGIS, and draw "
    "[it|them] again."
)


class SiteFile:
    """An open file of points, or with `zones` of lines and polygons. A text file of points is streamed."""

    header: list[str]

    def __init__(self, path: Path, options: TableOptions, zones: bool = False) -> None:
        self.dialect = Dialect()
        self.encoding_is_guessed = False
        self.link_columns: list[str] = []  # the names of those that hold the ends, in a table of links
        self.advice = ""  # on how to write a position, if they are in a table's columns
        self.tags = read_metadata(split_layer(path)[0])  # what an earlier run recorded
        self.faults = Tally()  # for the job to add its own to, and to report
        self._options = options
        self._zones = zones
        self._whole: Sites | None = None  # unless the rows are streamed
        with ExitStack() as scratch:
            file = out_of_zip(path, scratch)
            try:
                self._read(file, is_unpacked=file.path != path)
            except NoHeader as error:  # whose advice knows nothing of these options
                raise no_positions(file.label, options, zones) from error

    def _read(self, file: InputFile, is_unpacked: bool) -> None:
        suffix = split_layer(file.path)[0].suffix.lower()
        if suffix in GEOJSON_SUFFIXES:
            self._read_geojson(file.path)
        elif suffix == ".kml":
            self._read_kml(file)
        elif suffix == ".gpx":
            self._take_features(read_gpx(file, self._zones, self.faults), keeps_crs=False)
        elif is_layer_file(file.path):
            self._read_layer(file)
        else:
            self._read_text(file, at_once=self._zones or is_unpacked)  # an unpacked file is soon gone

    @property
    def sample(self) -> Sequence[Sequence[object]]:
        if self._whole:
            return self._whole.rows[:SAMPLE_ROWS]
        return self._table.sample

    def batches(self) -> Iterator[Sites]:
        if self._whole:
            yield self._whole
        else:
            yield from self._placed(self._table.batches())

    def share_of(self, rows: int) -> float:
        """Estimate what share of the file these many rows are, for a progress bar."""
        return 1 if self._whole else self._table.share_of(rows)

    def _test_header(self, cells: list[str], _below: object) -> Fit:
        return header_fit(cells, self._options, self._zones)

    def _test_layer_header(self, cells: list[str], below: object) -> Fit:
        has_geometries = cells[-2:] == ["lat", "lon"]  # which `layer_tables` adds
        return Fit.GOOD if has_geometries else self._test_header(cells, below)

    def _place(self, table: Table) -> None:
        place = place_zones if self._zones else place_points
        self.header = table.header
        self._table = table
        self._placing = place(table, self._options, self.faults)
        if isinstance(self._placing, ByLinks):
            self.link_columns = [self.header[column] for column in self._placing.columns()]
        self.advice = self._placing.advice()

    def _placed(self, batches: Iterable[Rows]) -> Iterator[Sites]:
        """Place each batch of rows. At the end, fail if positions were filled in and not one could be read."""
        columns = self._placing.columns()
        example = None
        is_any_placed = False
        for rows in batches:
            sites = self._placing.sites(rows)
            is_any_placed = is_any_placed or not sites.are_all_nowhere
            if not is_any_placed and example is None:
                positions = ([row[column].strip() for column in columns] for row in rows)
                example = next(filter(any, positions), None)
            yield sites
        if example and not is_any_placed:
            cells = [f"{self.header[column]} = '{cell[:60]}'" for column, cell in zip(columns, example)]
            raise InputError(
                "{path} has no position that can be read. The first is {cells}. {advice}",
                path=self._table.label,
                cells=", ".join(cells),
                advice=self.advice,
            )

    def _all_placed(self, rows: Rows) -> Sites:
        (sites,) = self._placed([rows])
        return sites

    def _read_text(self, file: InputFile, at_once: bool) -> None:
        table = TextTable(file, self._test_header, wanted="", encoding=self._options.encoding)
        self._place(table)
        self.encoding_is_guessed = table.encoding_is_guessed
        decimal_mark = self._placing.decimal_mark(table.sample)
        self.dialect = Dialect(encoding=table.encoding, delimiter=table.delimiter, decimal_mark=decimal_mark)
        if at_once:
            self._whole = self._all_placed(list(table.rows()))

    def _read_geojson(self, path: Path) -> None:
        collection = read_collection(path)
        features = collection.features
        self.tags = collection.tags
        self.header = list(dict.fromkeys(name for feature in features for name in feature["properties"]))
        rows = [list(map(feature["properties"].get, self.header)) for feature in features]
        kinds = {name: inferred_kind(column_of(rows, index), dates=True) for index, name in enumerate(self.header)}
        shapes = [from_json(feature.get("geometry")) for feature in features]
        self.faults.add(_DAMAGED, sum(map(_is_damaged, features, shapes)))
        crs = agreed_crs(collection.crs, self._options.crs)
        self._whole = Sites.of_shapes(
            rows, shapes, crs, rows_tell_where=False, shapes_are_apart=True, kinds=kinds, features=features
        )
        self._whole.has_measures = any(json_has_measures(feature.get("geometry")) for feature in features)
        ids = [feature.get("id") for feature in features]
        if any(value is not None for value in ids):
            self._whole.key = "id"
            self._whole.ids = ids

    def _read_kml(self, file: InputFile) -> None:
        placemarks = read_placemarks(file, self._options.encoding, self.faults)
        self.faults.add(_DAMAGED, placemarks.damaged)
        self.header = placemarks.header
        self._whole = Sites.of_shapes(
            rows=placemarks.rows,
            shapes=placemarks.shapes,
            crs=agreed_crs(WGS84, self._options.crs),
            rows_tell_where=False,
            shapes_are_apart=True,
            kinds=dict(zip(placemarks.header, placemarks.kinds)),
        )

    def _read_layer(self, file: InputFile) -> None:
        crs = self._options.crs or ""
        found = layer_tables(file, self._test_layer_header, wanted="", crs=crs, encoding=self._options.encoding)
        if len(found) > 1:
            raise several_layers([table.label for table, _ in found])
        table, layer = found[0]
        if layer.guessed_encoding:
            self.faults.add(GUESSED_ENCODING, encoding=layer.guessed_encoding)
        if layer.abstract:
            self.tags = tags_in(layer.abstract)
        if layer.geometries is not None:
            if file.path.suffix.lower() == ".gpkg" and has_curves(file.path, layer.name):
                self.faults.add(_STRAIGHTENED)
            self._take_features(layer, keeps_crs=True)
            return
        self._place(table)
        has_its_own_header = not table.title_rows and layer.header == table.header
        if has_its_own_header:
            self._take_typed_rows(table, layer)
        else:
            self._whole = self._all_placed(list(table.rows()))

    def _take_typed_rows(self, table: CellTable, layer: Layer) -> None:
        """Place the rows of a sheet or a plain table by their text, but keep their values' types."""
        filled = [index for index, row in enumerate(layer.rows) if any(value is not None for value in row)]
        _header, *texts = table.cells()
        self._whole = replace(
            self._all_placed([texts[index] for index in filled]),
            rows=[layer.rows[index] for index in filled],
            kinds=dict(zip(layer.header, layer.kinds)),
            key=layer.key,
            ids=[layer.ids[index] for index in filled],
        )

    def _take_features(self, layer: Layer, keeps_crs: bool) -> None:
        self.header = layer.header
        self._whole = Sites.of_shapes(
            rows=layer.rows,
            shapes=[from_wkb(wkb, heights=True) for wkb in layer.geometries or []],
            crs=agreed_crs(layer.crs, self._options.crs),
            rows_tell_where=False,
            shapes_are_apart=True,
            kinds=dict(zip(layer.header, layer.kinds)),
            has_measures=layer.lost_measures or layer.geometry_form().has_m,
            key=layer.key,
            ids=layer.ids,
            wkb=layer.geometries if keeps_crs else None,
        )


def _is_damaged(feature: dict[str, Json], shape: Json) -> bool:
    """Tell whether a GeoJSON feature has a geometry that could not be read. An empty one is not damaged."""
    given = feature.get("geometry")
    if shape is not None or not given:
        return False
    return not (isinstance(given, dict) and given.get("coordinates") == [])
