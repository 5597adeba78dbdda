"""Which files and tables an algorithm's inputs and outputs really are."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ...p2148_plugin.files.gdal_calls import gdal_errors, present
from ...p2148_plugin.files.inputs import split_layer
from ...p2148_plugin.files.overwriting import Dataset, check_outputs, files_behind, is_an_input
from ...p2148_plugin.files.sidecars import read_metadata, tags_in
from ...p2148_plugin.maps.sets.store import refuse_map_set_file
from ..call import Call

POSTGRES, MEMORY, APPENDED = "postgres", "memory", "appended"  # kinds of output, beside files' suffixes
_LAYER_TYPES = ("source", "vector", "raster")
_PROVIDER = re.compile(r"([A-Za-z0-9]{2,}):(?://)?(.*)", re.DOTALL)  # two letters at least, so not a drive


def check_datasets(call: Call) -> None:
    """Refuse an output that would replace an input, another output or a file of a map set."""
    inputs, layers, outputs = [], [], []
    for definition in call.algorithm.parameterDefinitions():
        name, kind = definition.name(), definition.type()
        if not call.given(name):
            continue
        if definition.isDestination():
            outputs.append((kind, destination_text(call, name)))
        elif kind in _LAYER_TYPES:
            layer = call.algorithm.parameterAsRasterLayer if kind == "raster" else call.algorithm.parameterAsVectorLayer
            layers += _with_its_sources(layer(call.parameters, name, call.context), call.context.project())
        elif kind == "file" and (path := call.path(name)):
            inputs.append(Dataset(path))
    inputs += [dataset for layer in layers for dataset in datasets_of(layer)]
    written = []
    for kind, text in outputs:
        if text in ("", "TEMPORARY_OUTPUT") or kind == "folderDestination":
            continue
        if dataset := sink_dataset(text) if kind == "sink" else Dataset(Path(text).expanduser()):
            refuse_map_set_file(dataset.path)
            written.append(dataset)
        elif any(_is_same_table(text, layer) for layer in layers):
            raise is_an_input(QgsDataSourceUri(split_provider(text)[1]).table())
    check_outputs(written, inputs)


def destination_text(call: Call, name: str) -> str:
    value = call.parameters.get(name)
    if isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    if isinstance(value, QgsProperty):
        value = value.valueAsString(call.context.expressionContext())[0]
    return value if isinstance(value, str) else ""


def sink_dataset(text: str) -> Dataset | None:
    """Where QGIS writes features that are sent to this destination. None if that is not in a file."""
    provider, rest = split_provider(text)
    if provider in ("ogr", "spatialite"):
        uri = QgsDataSourceUri(rest)
        path, _, table = rest.partition("|layername=")
        return Dataset(Path(uri.database()), uri.table()) if uri.database() else Dataset(Path(path), table)
    if provider or text in ("", "TEMPORARY_OUTPUT"):
        return None
    if text.startswith("/vsi"):
        return Dataset(files_behind(text)[0])
    suffix = Path(text).suffix[1:]
    return Dataset(Path(text if suffix and QgsVectorFileWriter.driverForExtension(suffix) else text + ".gpkg"))


def whole_file(text: str) -> Path | None:
    """The file that this destination replaces, unless it is a table to add, or no file of the system's."""
    provider, _ = split_provider(text)
    dataset = sink_dataset(text)
    if not dataset or dataset.table or provider == "spatialite" or text.startswith("/vsi") or "|" in text:
        return None
    return dataset.path


@contextmanager
def ogr_layer(layer: Any, statement: str = "") -> Iterator[Any]:
    """What OGR itself sees behind a layer, or its answer to a statement. Failures are OSError."""
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    path = (parts.get("vsiPrefix") or "") + (parts.get("path") or "") + (parts.get("vsiSuffix") or "")
    with gdal_errors(strict=False):
        file = present(gdal.OpenEx(path, gdal.OF_VECTOR))
        if not statement:
            name = parts.get("layerName")
            yield present(file.GetLayerByName(name) if name else file.GetLayer(int(parts.get("layerId") or 0)))
            return
        answers = present(file.ExecuteSQL(statement))
        try:
            yield answers
        finally:
            file.ReleaseResultSet(answers)


def recorded_tags(layer: Any) -> dict[str, str]:
    """What an earlier run recorded. A layer that Processing opened itself has not loaded its metadata."""
    if layer is None:
        return {}
    tags = tags_in(layer.metadata().abstract()) or tags_in(layer.dataComment())
    if not tags and layer.providerType() == "ogr" and layer.storageType() == "GPKG":
        with suppress(OSError), ogr_layer(layer) as table:
            tags = tags_in(table.GetMetadataItem("DESCRIPTION") or "")
    return tags or next((read_metadata(dataset.path) for dataset in datasets_of(layer)), {})


def layers_on(written: str, project: Any) -> list[Any]:
    """Those of the project's layers that show what was written to this destination."""
    layers = list(project.mapLayers().values()) if project else []
    if split_provider(written)[0] == POSTGRES:
        return [layer for layer in layers if _is_same_table(written, layer)]
    dataset = Dataset(*split_layer(Path(written)))
    from_files = (layer for layer in layers if layer.providerType() in ("ogr", "gdal", "delimitedtext"))
    return [layer for layer in from_files if any(map(dataset.overlaps, datasets_of(layer)[:1]))]


def datasets_of(layer: Any) -> list[Dataset]:
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if not parts.get("path"):
        return []
    first, *others = files_behind(parts["path"])
    table = parts.get("layerName") or ""
    if not table and layer.providerType() == "ogr":
        with suppress(OSError), ogr_layer(layer) as own:
            table = own.GetName()
    return [Dataset(first, table), *map(Dataset, others)]


def _with_its_sources(layer: Any, project: Any) -> list[Any]:
    """A virtual layer reads others, and so does one with joins."""
    if layer is None:
        return []
    others = [project.mapLayer(dependency.layerId()) for dependency in layer.dependencies()] if project else []
    if isinstance(layer, QgsVectorLayer):
        others += [join.joinLayer() for join in layer.vectorJoins()]
    return [layer, *(other for other in others if other is not None)]


def split_provider(text: str) -> tuple[str, str]:
    match = _PROVIDER.fullmatch(text)
    return (match[1].lower().replace("postgis", POSTGRES), match[2]) if match else ("", text)


def _is_same_table(text: str, layer: Any) -> bool:
    def identity(source: str) -> list[str]:
        uri = QgsDataSourceUri(source)
        return [
            name.casefold()
            for name in (uri.service(), uri.host(), uri.database(), uri.schema() or "public", uri.table())
        ]

    provider, rest = split_provider(text)
    return provider == layer.providerType() != "memory" and identity(rest) == identity(layer.source())


def reopen_layers(path: Path, parameters: dict[str, Any], context: Any) -> None:
    """While a layer keeps a GeoPackage open, QGIS 3.22 does not see a table that is added to it."""
    stores = [context.temporaryLayerStore(), *filter(None, [context.project()])]
    for layer in [*parameters.values(), *(layer for store in stores for layer in store.mapLayers().values())]:
        if (
            isinstance(layer, QgsVectorLayer)
            and not layer.isEditable()
            and layer.source().partition("|")[0] == str(path)
        ):
            layer.dataProvider().reloadData()
