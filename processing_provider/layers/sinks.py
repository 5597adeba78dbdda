"""Writing features to a Processing output: by way of a draft where that can be done, and never failing silently."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from ...p2148_plugin.files.gdal_calls import gdal_settings
from ...p2148_plugin.files.overwriting import refuse_overwriting
from ...p2148_plugin.files.staging import is_open
from ...p2148_plugin.files.tables.cells import defused
from ...p2148_plugin.files.tables.columns import SHAPEFILE_NAME_BYTES, Column, free_names
from ...p2148_plugin.files.tables.field_plan import Plan, plan_fields
from ...p2148_plugin.files.tables.geopackage import spare_names
from ..call import Call
from . import loading
from .batches import BatchWriter
from .carrying.attributes import Carried
from .carrying.formats import format_of
from .carrying.geometries import needs_winding
from .carrying.limits import Limits
from .databases.own_table import own_table
from .databases.postgres import DraftTable, set_nulls_apart
from .datasets import input_layers
from .destinations import MEMORY, POSTGRES, Destination
from .drafts import Draft, drafted, not_written

WGS84_POINTS = (QgsWkbTypes.Type.Point, QgsCoordinateReferenceSystem("EPSG:4326"))


def point_at(lat: float, lon: float) -> Any:
    return QgsGeometry.fromPointXY(QgsPointXY(lon, lat))


@dataclass(frozen=True)
class NewLayer:
    """What an output is to hold, but for its features."""

    title: str
    plan: Plan  # of our own fields
    wkb_type: Any
    crs: Any
    carried: Carried | None = None  # the input's fields, if it is a copy
    key_name: str = ""  # of a GeoPackage's key, if that cannot be fid
    has_gaps: bool = False  # whether some features may have no geometry, where the format minds that
    has_wkt: bool = False  # whether the features have a last attribute, with their geometry as text


class FeatureOutput:
    def __init__(self, call: Call, name: str, inputs: Sequence[Path] = ()) -> None:
        """Check the output `name`. `inputs` are those that the parameters do not name, such as a folder's files."""
        self._call = call
        self._name = name
        self.id = ""  # by which Processing knows the result, once it is written
        self.destination = Destination.of(call, name)
        self._format = format_of(self.destination.kind)
        if self.destination.dataset:
            refuse_overwriting(self.destination.dataset, inputs)
        file = self.destination.file
        if file and file.with_name(file.name + "-wal").exists():
            raise is_open(file)

    def plan(
        self,
        columns: Sequence[Column],
        tags: dict[str, str],
        existing: Sequence[str] = (),
        earlier: dict[str, str] | None = None,
        could_be_ours: Callable[[int, Column], bool] | None = None,
    ) -> Plan:
        """Name and place the columns as this output's format allows. See `plan_fields`."""
        longest = SHAPEFILE_NAME_BYTES if self.destination.is_dbase else None
        return plan_fields(columns, tags, existing, earlier or {}, self._call.progress, longest, could_be_ours)

    @contextmanager
    def writing(self, layer: NewLayer, fill: Callable[[Path], None] | None = None) -> Iterator[BatchWriter]:
        """Give a writer for the layer's features. `fill` is given the draft's file once QGIS has closed it."""
        fields = self._fields(layer)
        names = fields.names()
        replaced_input = own_table(self.destination, input_layers(self._call))
        if replaced_input:
            replaced_input.check_columns(names, has_geometry=layer.wkb_type != QgsWkbTypes.Type.NoGeometry)
        limits = Limits(self._format, fields, layer.plan.columns, self._call.progress)
        with drafted(self._call, self.destination, names) as draft:
            with closing(self._writer(layer, fields, draft)) as writer:
                writer.watchers.append(limits.see)
                if self.destination.kind == POSTGRES:
                    writer.watchers.append(set_nulls_apart)
                if replaced_input:
                    writer.watchers.append(partial(replaced_input.see, fields=names))
                yield writer
                self._call.progress.check()
                if replaced_input:
                    replaced_input.check_rows(writer.count)
                writer.finish()
            written = self.id
            if draft:
                if fill:
                    fill(Path(draft.address))
                kinds = layer.carried.kinds if layer.carried else {}
                written = draft.commit(writer.count, kinds, layer.plan.tags)
                if self._format.is_read_back:
                    limits.read_back(Path(draft.address), writer.count)
                self._announce(written)
        limits.report()
        self._present(layer, fields, written)

    def _fields(self, layer: NewLayer) -> Any:
        """Return the carried fields, with ours in their places."""
        listed = [QgsField(field) for field in layer.carried.fields] if layer.carried else []
        for (name, column), place in zip(layer.plan.columns.items(), layer.plan.places):
            field = self._own_field(name, column)
            if place < len(listed):
                listed[place] = field
            else:
                listed.append(field)
        if layer.has_wkt:
            (name,) = free_names([Column("WKT", "WKT")], [field.name() for field in listed], self._call.progress)
            listed.append(QgsField(name, QVariant.String))
        fields = QgsFields()
        for field in listed:
            if self.destination.is_geopackage:  # newer versions of QGIS store the alias in the file
                field.setAlias(layer.plan.aliases.get(field.name(), field.alias()))
            fields.append(field)
        return fields

    def _own_field(self, name: str, column: Column) -> Any:
        if column.is_text:
            return QgsField(name, QVariant.String)
        if self.destination.is_dbase:
            return QgsField(name, QVariant.Double, len=24, prec=15)
        return QgsField(name, QVariant.Double)

    def _writer(self, layer: NewLayer, fields: Any, draft: Draft | None) -> BatchWriter:
        is_file = draft is not None and isinstance(draft.address, Path)
        # The target could be the input under another name, so it is not touched until that has all been read.
        is_in_place = draft is None and self.destination.kind != MEMORY
        target = self.destination.dataset or self._call.algorithm.displayName()
        failure = draft.failure if draft else partial(not_written, target)
        return BatchWriter(partial(self._open, layer, fields, draft), failure, threaded=is_file, held=is_in_place)

    def _open(self, layer: NewLayer, fields: Any, draft: Draft | None) -> Any:
        if isinstance(draft, DraftTable):
            return draft.open(fields, layer.wkb_type, layer.crs, self.destination.options)
        call = self._call
        parameters = dict(call.parameters)
        if draft:
            parameters[self._name] = self._definition_of(draft)
        options = self._layer_options(layer, fields)
        settings = {"SHAPE_REWIND_ON_WRITE": "NO"} if needs_winding(layer.wkb_type, self.destination.kind) else {}
        with gdal_settings(settings):
            sink, self.id = call.algorithm.parameterAsSink(
                parameters, self._name, call.context, fields, layer.wkb_type, layer.crs, layerOptions=options
            )
        if sink is None:
            raise QgsProcessingException(call.algorithm.invalidSinkError(call.parameters, self._name))
        return sink

    def _definition_of(self, draft: Draft) -> Any:
        options = self.destination.options
        if self.destination.is_dbase and options.get("fileEncoding", "system").lower() in ("", "system"):
            options["fileEncoding"] = "UTF-8"  # only a named one gets a .cpg file
        definition = QgsProcessingOutputLayerDefinition(str(draft.address))
        definition.createOptions = options
        return definition

    def _layer_options(self, layer: NewLayer, fields: Any) -> list[str]:
        """Return the options for creating the layer, or none for QGIS's usual ones."""
        destination = self.destination
        chosen = dict(self._format.options)
        if destination.is_geopackage:
            chosen["GEOMETRY_NAME"] = spare_names(fields.names())["GEOMETRY_NAME"]
        if layer.key_name:
            chosen["FID"] = layer.key_name
        # A GeoPackage's index is quicker to make at the end. A FlatGeobuf's cannot hold a feature with no geometry.
        if destination.is_own_geopackage or (destination.suffix == ".fgb" and layer.has_gaps):
            chosen["SPATIAL_INDEX"] = "NO"
        options = [f"{key}={value}" for key, value in chosen.items()]
        if options and not destination.is_geopackage:
            usual = QgsVectorFileWriter.defaultLayerOptions(QgsVectorFileWriter.driverForExtension(destination.suffix))
            options += [option for option in usual if option.partition("=")[0] not in chosen]
        return options

    def _announce(self, target: str) -> None:
        """Have QGIS load the result under its final name, if it was asked to load it."""
        final = QgsProcessingOutputLayerDefinition(self.destination.definition or "")
        final.sink = QgsProperty.fromValue(target)
        self.id = str(self._call.algorithm.parameterAsOutputLayer({self._name: final}, self._name, self._call.context))

    def _present(self, layer: NewLayer, fields: Any, written: str) -> None:
        aliases = {field.name(): field.alias() for field in fields if field.alias()}
        aliases.update(layer.plan.aliases)
        finisher = loading.Finisher(layer.title, layer.plan.tags, columns=layer.plan.columns, aliases=aliases)
        temporary = self._call.context.temporaryLayerStore().mapLayer(self.id)
        if temporary:
            finisher.describe(temporary)
        loading.present(self._call, self._name, self.id, finisher, written)


def write_new_layer(
    call: Call,
    columns: Sequence[Column],
    geometry: tuple[Any, Any],
    title: str,
    tags: dict[str, str],
    batches: Iterable[Sequence[tuple[Any, list[Any]]]],
    inputs: Sequence[Path] = (),
) -> str:
    """Write rows of a geometry (or None) and the columns' values to OUTPUT, and return its id.

    `geometry` is the layer's WKB type and its CRS.
    """
    output = FeatureOutput(call, "OUTPUT", inputs)
    wkb_type, crs = geometry
    has_geometry = wkb_type != QgsWkbTypes.Type.NoGeometry
    if has_geometry and format_of(output.destination.kind).misplaces_empty:
        wkb_type = QgsWkbTypes.Type.Unknown  # a row may yet come that has no position
    layer = NewLayer(title=title, plan=output.plan(columns, tags), wkb_type=wkb_type, crs=crs, has_gaps=has_geometry)
    is_text = output.destination.is_delimited_text
    with output.writing(layer) as writer:
        for rows in batches:
            writer.add([_feature(shape, values, is_text) for shape, values in rows])
    return output.id


def _feature(shape: Any, values: list[Any], is_text: bool) -> Any:
    if is_text:
        values = [defused(value) for value in values]
    feature = QgsFeature()
    feature.setAttributes(values)
    if shape is not None:
        feature.setGeometry(shape)
    return feature
