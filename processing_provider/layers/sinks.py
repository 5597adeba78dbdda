"""Writing features to a Processing output: beside the target where it is a file, and never failing silently."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QVariant

from ...p2148_plugin.basics.errors import WriteError
from ...p2148_plugin.files.gdal_calls import gdal_errors
from ...p2148_plugin.files.overwriting import refuse_overwriting
from ...p2148_plugin.files.sidecars import write_metadata
from ...p2148_plugin.files.staging import check_can_grow, is_open, scratch_folder, staged, writing
from ...p2148_plugin.files.tables.cells import defused
from ...p2148_plugin.files.tables.columns import SHAPEFILE_NAME_BYTES, Column, free_names
from ..call import Call
from . import geopackages, loading
from .datasets import destination_text, reopen_layers, sink_dataset, whole_file

WGS84_POINTS = (QgsWkbTypes.Type.Point, QgsCoordinateReferenceSystem("EPSG:4326"))


def point_at(lat: float, lon: float) -> Any:
    return QgsGeometry.fromPointXY(QgsPointXY(lon, lat))


class FeatureOutput:
    def __init__(self, call: Call, name: str, inputs: Sequence[Path] = ()) -> None:
        """`inputs` are those that the parameters do not name, such as a folder's files."""
        self._call, self._name = call, name
        self.id = ""
        value = call.parameters.get(name)
        self._definition = value if isinstance(value, QgsProcessingOutputLayerDefinition) else None
        text = destination_text(call, name)
        dataset = sink_dataset(text)
        self._suffix = dataset.path.suffix.lower() if dataset else ""
        appends = bool(self._definition and self._definition.useRemapping())
        self.file = None if appends else whole_file(text)
        self._table = dataset if dataset and dataset.table and self.is_geopackage and not appends else None
        if dataset:
            refuse_overwriting(dataset, inputs)
        if self.file and self.file.with_name(self.file.name + "-wal").exists():
            raise is_open(self.file)

    @property
    def is_geopackage(self) -> bool:
        return self._suffix == ".gpkg"

    @property
    def is_plain_geopackage(self) -> bool:
        """Whether we make its table ourselves, with no options of the user's."""
        options = self._definition.createOptions if self._definition else {}
        return self.is_geopackage and bool(self.file or self._table) and set(options) <= {"fileEncoding"}

    @property
    def is_text(self) -> bool:
        return self._suffix in (".csv", ".tsv")

    @contextmanager
    def writing(
        self,
        kept: Any,
        columns: Sequence[Column],
        geometry: tuple[Any, Any],
        title: str,
        tags: dict[str, str],
        layer_options: Sequence[str] = (),
        fill: Callable[[Path], None] | None = None,
    ) -> Iterator[_Batches]:
        """For features with the `kept` fields and then the columns. `geometry` is the WKB type and the CRS.

        `fill` is given the file once QGIS has closed it.
        """
        call = self._call
        fields, named = self._fields(kept, columns)
        with ExitStack() as stack:
            parameters = call.parameters
            path = self._draft(stack)
            if path:
                draft = QgsProcessingOutputLayerDefinition(str(path))
                draft.createOptions = self._definition.createOptions if self._definition else {}
                parameters = {**parameters, self._name: draft}
                if self.is_geopackage:
                    layer_options = [*layer_options, "SPATIAL_INDEX=NO"]  # it is quicker to make at the end
            sink, self.id = call.algorithm.parameterAsSink(
                parameters, self._name, call.context, fields, *geometry, layerOptions=list(layer_options)
            )
            if sink is None:
                raise QgsProcessingException(call.algorithm.invalidSinkError(call.parameters, self._name))
            batches = _Batches(sink, self.file or self.id, threaded=bool(path))
            try:
                yield batches
                batches.finish()
            finally:
                batches.close()
            if path:
                if fill:
                    fill(path)
                self._finish(path, tags)
        if layer := call.context.temporaryLayerStore().mapLayer(self.id):
            loading.describe(layer, tags, named)
        loading.present(call, self._name, self.id, title, tags, named)

    def _draft(self, stack: ExitStack) -> Path | None:
        """Where to write, if the result is to take its place only once it is whole."""
        if self._table:
            stack.enter_context(writing(self._table.path))
            return stack.enter_context(scratch_folder(self._table.path.parent)) / "table.gpkg"
        return stack.enter_context(staged(self.file)) if self.file else None

    def _finish(self, draft: Path, tags: dict[str, str]) -> None:
        for written in draft.parent.iterdir():
            check_can_grow(written)
        target = str(self.file)
        if self._table:
            geopackages.add_table(draft, self._table, tags)
            self._call.afterwards(partial(reopen_layers, self._table.path, self._call.parameters))
            target = f"{self._table.path}|layername={self._table.table}"
        elif self.is_geopackage:
            geopackages.finish(draft, tags)
        else:
            write_metadata(draft.parent, Path(target), tags)
        # This has QGIS load it if it was asked to, under its whole name.
        final = QgsProcessingOutputLayerDefinition(self._definition or "")
        final.sink = QgsProperty.fromValue(target)
        self.id = str(self._call.algorithm.parameterAsOutputLayer({self._name: final}, self._name, self._call.context))

    def _fields(self, kept: Any, columns: Sequence[Column]) -> tuple[Any, dict[str, Column]]:
        is_dbase = self._suffix in (".shp", ".dbf")
        names = free_names(columns, kept.names(), self._call.progress, SHAPEFILE_NAME_BYTES if is_dbase else None)
        fields = QgsFields(kept)
        for name, column in zip(names, columns):
            field = QgsField(name, QVariant.String if column.is_text else QVariant.Double)
            if is_dbase and not column.is_text:
                field.setLength(24)
                field.setPrecision(15)
            if self.is_geopackage:
                field.setAlias(column.alias)  # newer versions of QGIS store it in the file
            fields.append(field)
        return fields, dict(zip(names, columns))


def write_new_layer(
    call: Call,
    columns: Sequence[Column],
    geometry: tuple[Any, Any],
    title: str,
    tags: dict[str, str],
    batches: Iterable[Sequence[tuple[Any, list[Any]]]],
    inputs: Sequence[Path] = (),
) -> str:
    """Write rows of a geometry (or None) and the columns' values to OUTPUT, and return its id."""
    output = FeatureOutput(call, "OUTPUT", inputs)
    with output.writing(QgsFields(), columns, geometry, title, tags) as sink:
        for rows in batches:
            features = [QgsFeature() for _ in rows]
            for feature, (shape, values) in zip(features, rows):
                feature.setAttributes(list(map(defused, values)) if output.is_text else values)
                if shape is not None:
                    feature.setGeometry(shape)
            sink.add(features)
    return output.id


class _Batches:
    """Adds features. A file is written on another thread, while Python prepares the next batch."""

    def __init__(self, sink: Any, target: Path | str, threaded: bool) -> None:
        self._sink, self._target = sink, target
        self._pool = ThreadPoolExecutor(1) if threaded else None
        self._pending: Future[None] | None = None
        self.count = 0

    def add(self, features: list[Any]) -> None:
        self._wait()
        self.count += len(features)
        if self._pool:
            self._pending = self._pool.submit(self._write, features)
        else:
            self._write(features)

    def finish(self) -> None:
        self._wait()
        # QGIS ignores a failure to commit or to close, but GDAL reports it.
        with writing(self._target), gdal_errors():
            self._sink.flushBuffer()
            self.close()

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown()
        if not sip.isdeleted(self._sink) and sip.ispyowned(self._sink):
            sip.delete(self._sink)  # only this closes the file

    def _wait(self) -> None:
        if self._pending:
            self._pending.result()

    def _write(self, features: list[Any]) -> None:
        if not self._sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
            raise WriteError(
                "Could not write features to {path}: {cause}", path=self._target, cause=self._sink.lastError()
            )
