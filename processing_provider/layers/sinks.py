"""Writing features to a Processing output: beside the target where it is a file, and never failing silently."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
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
from ...p2148_plugin.files.tables.columns import SHAPEFILE_NAME_BYTES, Column
from ...p2148_plugin.files.tables.field_plan import Plan, plan_fields
from ...p2148_plugin.files.tables.geopackage import retype, spare_names
from ..call import Call
from . import geopackages, loading
from .attributes import Carried
from .databases import DraftTable
from .datasets import (
    APPENDED,
    MEMORY,
    POSTGRES,
    destination_text,
    reopen_layers,
    sink_dataset,
    split_provider,
    whole_file,
)

_DBASE = (".shp", ".dbf")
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
        provider, self._uri = split_provider(text)
        is_memory = provider == MEMORY or text in ("", "TEMPORARY_OUTPUT")
        self.kind = APPENDED if appends else MEMORY if is_memory else provider if provider == POSTGRES else self._suffix
        # It could be the input under another name, so it is not touched until that has all been read.
        self._is_in_place = not (self.file or self._table or self.kind in (MEMORY, POSTGRES))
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

    def plan(
        self,
        columns: Sequence[Column],
        tags: dict[str, str],
        existing: Sequence[str] = (),
        earlier: dict[str, str] | None = None,
        could_be_ours: Callable[[int, Column], bool] | None = None,
    ) -> Plan:
        longest = SHAPEFILE_NAME_BYTES if self._suffix in _DBASE else None
        return plan_fields(columns, tags, existing, earlier or {}, self._call.progress, longest, could_be_ours)

    @contextmanager
    def writing(
        self,
        plan: Plan,
        geometry: tuple[Any, Any],
        title: str,
        carried: Carried | None = None,
        layer_options: Sequence[str] = (),
        fill: Callable[[Path], None] | None = None,
    ) -> Iterator[_Batches]:
        """For features with the carried fields and the plan's. `geometry` is the WKB type and the CRS.

        `fill` is given the file once QGIS has closed it.
        """
        call, kinds = self._call, carried.kinds if carried else {}
        fields = self._fields(carried.fields if carried else [], plan)
        aliases = {**{field.name(): field.alias() for field in fields if field.alias()}, **plan.aliases}
        if self.is_geopackage:
            layer_options = [*layer_options, f"GEOMETRY_NAME={spare_names(fields.names())['GEOMETRY_NAME']}"]
        with ExitStack() as stack:
            path, table = self._draft(stack), DraftTable(self._uri, fields.names()) if self.kind == POSTGRES else None
            if table:
                stack.callback(table.discard)
            if path and self.is_geopackage:
                layer_options = [*layer_options, "SPATIAL_INDEX=NO"]  # it is quicker to make at the end
            opening = partial(self._open, table.destination if table else path, fields, geometry, list(layer_options))
            batches = _Batches(opening, self.file or call.algorithm.displayName(), bool(path), self._is_in_place)
            with closing(batches):
                yield batches
                call.progress.check()
                batches.finish()
            written = self.id
            if table:
                table.commit(batches.count, kinds, plan.tags)
                written = f"postgres://{table.target.uri(False)}"
                self._announce(written)
            elif path:
                if fill:
                    fill(path)
                written = self._finish(path, plan.tags, kinds)
        finisher = loading.Finisher(title, plan.tags, plan.columns, aliases)
        if layer := call.context.temporaryLayerStore().mapLayer(self.id):
            finisher.describe(layer)
        loading.present(call, self._name, self.id, finisher, written)

    def _open(self, draft: Path | str | None, fields: Any, geometry: tuple[Any, Any], layer_options: list[str]) -> Any:
        call, parameters = self._call, self._call.parameters
        if draft:
            definition = QgsProcessingOutputLayerDefinition(str(draft))
            options = dict(self._definition.createOptions) if self._definition else {}
            if self._suffix in _DBASE and options.get("fileEncoding", "system").lower() in ("", "system"):
                options["fileEncoding"] = "UTF-8"  # only a named one gets a .cpg file
            definition.createOptions = options
            parameters = {**parameters, self._name: definition}
        sink, self.id = call.algorithm.parameterAsSink(
            parameters, self._name, call.context, fields, *geometry, layerOptions=layer_options
        )
        if sink is None:
            raise QgsProcessingException(call.algorithm.invalidSinkError(call.parameters, self._name))
        return sink

    def _draft(self, stack: ExitStack) -> Path | None:
        """Where to write, if the result is to take its place only once it is whole."""
        if self._table:
            stack.enter_context(writing(self._table.path))
            return stack.enter_context(scratch_folder(self._table.path.parent)) / "table.gpkg"
        return stack.enter_context(staged(self.file)) if self.file else None

    def _finish(self, draft: Path, tags: dict[str, str], kinds: dict[str, str]) -> str:
        """Returns where the result is."""
        if self.is_geopackage:
            retype(draft, kinds)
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
        self._announce(target)
        return target

    def _announce(self, target: str) -> None:
        """This has QGIS load it if it was asked to, under its final name."""
        final = QgsProcessingOutputLayerDefinition(self._definition or "")
        final.sink = QgsProperty.fromValue(target)
        self.id = str(self._call.algorithm.parameterAsOutputLayer({self._name: final}, self._name, self._call.context))

    def _fields(self, kept: Iterable[Any], plan: Plan) -> Any:
        listed = list(map(QgsField, kept))
        for (name, column), place in zip(plan.columns.items(), plan.places):
            field = QgsField(name, QVariant.String if column.is_text else QVariant.Double)
            if self._suffix in _DBASE and not column.is_text:
                field.setLength(24)
                field.setPrecision(15)
            listed[place : place + 1] = [field]
        fields = QgsFields()
        for field in listed:
            if self.is_geopackage:  # newer versions of QGIS store it in the file
                field.setAlias(plan.aliases.get(field.name(), field.alias()))
            fields.append(field)
        return fields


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
    with output.writing(output.plan(columns, tags), geometry, title) as sink:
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

    def __init__(self, opening: Callable[[], Any], target: Path | str, threaded: bool, held: bool) -> None:
        """If they are `held`, the sink is not even opened until the last has come."""
        self._opening, self._target = opening, target
        self._sink = None if held else opening()
        self._held: list[list[Any]] = []
        self._pool = ThreadPoolExecutor(1) if threaded else None
        self._pending: Future[None] | None = None
        self.count = 0

    def add(self, features: list[Any]) -> None:
        self._wait()
        self.count += len(features)
        if self._sink is None:
            self._held.append(features)
        elif self._pool:
            self._pending = self._pool.submit(self._write, self._sink, features)
        else:
            self._write(self._sink, features)

    def finish(self) -> None:
        self._wait()
        self._sink = sink = self._opening() if self._sink is None else self._sink
        for features in self._held:
            self._write(sink, features)
        # QGIS ignores a failure to commit or to close, but GDAL reports it.
        with writing(self._target), gdal_errors():
            if not sink.flushBuffer():
                raise self._failure(sink)
            self.close()

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown()
        if self._sink is not None and not sip.isdeleted(self._sink) and sip.ispyowned(self._sink):
            sip.delete(self._sink)  # only this closes the file

    def _wait(self) -> None:
        if self._pending:
            self._pending.result()

    def _write(self, sink: Any, features: list[Any]) -> None:
        if not sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
            raise self._failure(sink)

    def _failure(self, sink: Any) -> WriteError:
        return WriteError("Could not write features to {path}: {cause}", path=self._target, cause=sink.lastError())
