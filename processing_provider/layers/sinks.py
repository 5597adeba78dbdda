"""Writing features to a Processing output: beside the target where it is a file, and never failing silently."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFields,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsVectorFileWriter,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QVariant

from ...p2148_plugin.basics.errors import WriteError
from ...p2148_plugin.files.gdal_calls import gdal_errors, present
from ...p2148_plugin.files.sidecars import as_abstract, write_metadata
from ...p2148_plugin.files.staging import check_can_grow, refuse_overwriting, staged, writing
from ...p2148_plugin.files.tables.columns import Column, free_names
from ..call import Call
from . import loading

_SHAPEFILE_NAME_BYTES = 10


class FeatureOutput:
    def __init__(self, call: Call, name: str, inputs: Sequence[Path] = ()) -> None:
        self._call, self._name = call, name
        self.id = ""
        value = call.parameters.get(name)
        self._definition = value if isinstance(value, QgsProcessingOutputLayerDefinition) else None
        self._destination = self._plain_destination()
        self.file = self._plain_file()
        if self.file:
            refuse_overwriting(self.file, inputs)
            if self.file.with_name(self.file.name + "-wal").exists():
                raise WriteError(
                    "{path} is open in QGIS or another program. Close it, or choose another name.", path=self.file
                )

    @property
    def is_geopackage(self) -> bool:
        return ".gpkg" in self._destination.lower()

    @contextmanager
    def writing(
        self,
        kept: Any,
        columns: Sequence[Column],
        geometry: tuple[Any, Any],
        title: str,
        tags: dict[str, str],
        layer_options: Sequence[str] = (),
    ) -> Iterator[_Batches]:
        """For features with the `kept` fields and then the columns. `geometry` is the WKB type and the CRS."""
        call = self._call
        fields, aliases = self._fields(kept, columns)
        with ExitStack() as stack:
            parameters = call.parameters
            if self.file:
                path = stack.enter_context(staged(self.file))
                draft = QgsProcessingOutputLayerDefinition(str(path))
                draft.createOptions = self._definition.createOptions if self._definition else {}
                parameters = {**parameters, self._name: draft}
                if self.is_geopackage:
                    layer_options = [*layer_options, "SPATIAL_INDEX=NO"]  # made at the end, see _finish_geopackage
            sink, self.id = call.algorithm.parameterAsSink(
                parameters, self._name, call.context, fields, *geometry, layerOptions=list(layer_options)
            )
            if sink is None:
                raise QgsProcessingException(call.algorithm.invalidSinkError(call.parameters, self._name))
            batches = _Batches(sink, self.file or self.id, threaded=bool(self.file))
            try:
                yield batches
                batches.finish()
            finally:
                batches.close()
            if self.file:
                for written in path.parent.iterdir():
                    check_can_grow(written)
                _tag_file(path, self.file, tags)
                self.id = call.output_layer_path(self._name)
        if "|layername=" in self.id:
            with writing(self.id):
                _tag_layer_in_container(self.id, tags)
        elif layer := call.context.temporaryLayerStore().mapLayer(self.id):
            loading.describe(layer, tags, aliases)
        loading.present(call, self._name, self.id, title, tags, aliases)

    def _plain_destination(self) -> str:
        value = self._definition.sink if self._definition else self._call.parameters.get(self._name)
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self._call.context.expressionContext())[0]
        return value if isinstance(value, str) else ""

    def _plain_file(self) -> Path | None:
        """The target, if it is a whole file to be replaced, and not a table to add or append to."""
        text = self._destination
        appends = self._definition is not None and self._definition.useRemapping()
        has_provider = ":" in text[2:].partition("/")[0].partition("\\")[0]
        if appends or has_provider or "|" in text or text.startswith("/vsi"):
            return None
        suffix = Path(text).suffix[1:]
        return Path(text) if suffix and QgsVectorFileWriter.driverForExtension(suffix) else None

    def _fields(self, kept: Any, columns: Sequence[Column]) -> tuple[Any, dict[str, str]]:
        is_dbase = self._destination.lower().endswith((".shp", ".dbf"))
        names = free_names(columns, kept.names(), self._call.progress, _SHAPEFILE_NAME_BYTES if is_dbase else None)
        fields = QgsFields(kept)
        for name, column in zip(names, columns):
            field = QgsField(name, QVariant.String if column.is_text else QVariant.Double)
            if is_dbase and not column.is_text:
                field.setLength(24)
                field.setPrecision(15)
            if self.is_geopackage:
                field.setAlias(column.alias)  # newer versions of QGIS store it in the file
            fields.append(field)
        return fields, {name: column.alias for name, column in zip(names, columns)}


def write_new_layer(
    call: Call,
    columns: Sequence[Column],
    geometry: tuple[Any, Any],
    title: str,
    tags: dict[str, str],
    batches: Iterable[Sequence[tuple[Any, list[Any]]]],
    inputs: Sequence[Path],
) -> str:
    """Write rows of a geometry (or None) and the columns' values to OUTPUT, and return its id."""
    output = FeatureOutput(call, "OUTPUT", inputs)
    with output.writing(QgsFields(), columns, geometry, title, tags) as sink:
        for rows in batches:
            features = [QgsFeature() for _ in rows]
            for feature, (shape, values) in zip(features, rows):
                feature.setAttributes(values)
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


def _tag_file(path: Path, target: Path, tags: dict[str, str]) -> None:
    if path.suffix.lower() == ".gpkg":
        _finish_geopackage(str(path), 0, tags, add_index=True)
    else:
        write_metadata(path.parent, target, tags)


def _tag_layer_in_container(output: str, tags: dict[str, str]) -> None:
    path, _, table = output.partition("|layername=")
    if path.lower().endswith(".gpkg") and table:
        _finish_geopackage(path, table, tags)


def _finish_geopackage(path: str, table: str | int, tags: dict[str, str], add_index: bool = False) -> None:
    with gdal_errors():
        dataset = present(gdal.OpenEx(path, gdal.OF_VECTOR | gdal.OF_UPDATE))
        layer = present(dataset.GetLayer(table))
        for key, value in {**tags, "DESCRIPTION": as_abstract(tags)}.items():
            layer.SetMetadataItem(key, value)
        if add_index and layer.GetGeometryColumn():
            # With SQLite's default cache of 2 MB, indexing slows down badly as a layer grows.
            dataset.ExecuteSQL("PRAGMA cache_size = -131072")
            names = ", ".join(
                "'" + name.replace("'", "''") + "'" for name in (layer.GetName(), layer.GetGeometryColumn())
            )
            dataset.ReleaseResultSet(dataset.ExecuteSQL(f"SELECT CreateSpatialIndex({names})"))
        del layer, dataset
