"""What lies behind a QGIS layer: its files and tables, and what an earlier run recorded there."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsDataSourceUri, QgsProcessingFeatureSourceDefinition, QgsProviderRegistry, QgsVectorLayer

from ...p2148_plugin.files.gdal_calls import gdal_errors, present
from ...p2148_plugin.files.inputs import split_layer
from ...p2148_plugin.files.overwriting import Dataset, files_behind
from ...p2148_plugin.files.sidecars import read_metadata, tags_in, tags_of
from ..call import Call
from .destinations import MEMORY, POSTGRES, split_provider


def layer_behind(call: Call, name: str) -> Any:
    """Return the vector layer that a parameter's features come from, or None."""
    value = call.parameters.get(name)
    if isinstance(value, QgsProcessingFeatureSourceDefinition):  # such as a selection, in which QGIS finds no layer
        value = value.source
    return call.algorithm.parameterAsVectorLayer({name: value}, name, call.context)


def datasets_of(layer: Any) -> list[Dataset]:
    """Return the layer's own file and table, and then the files that this one refers to."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if not parts.get("path"):
        return []
    first, *others = files_behind(parts["path"])
    table = parts.get("layerName") or ""
    if not table and layer.providerType() == "ogr":
        with suppress(OSError), ogr_layer(layer) as own:
            table = own.GetName()
    return [Dataset(first, table), *map(Dataset, others)]


def is_stored_as(layer: Any, driver: str) -> bool:
    """Tell whether OGR reads this layer, with this driver."""
    return layer is not None and layer.providerType() == "ogr" and layer.storageType() == driver


def ogr_path(layer: Any) -> str:
    """Return the name by which OGR opens a layer's file or database."""
    with_credentials = layer.dataProvider().dataSourceUri(True) if layer.dataProvider() else layer.source()
    parts = QgsProviderRegistry.instance().decodeUri("ogr", with_credentials)
    return "".join(parts.get(key) or "" for key in ("vsiPrefix", "path", "vsiSuffix"))


@contextmanager
def ogr_layer(layer: Any) -> Iterator[Any]:
    """Open what OGR itself sees behind a layer. Failures are OSError."""
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    with gdal_errors(strict=False):
        file = present(gdal.OpenEx(ogr_path(layer), gdal.OF_VECTOR))
        if parts.get("layerName"):
            yield present(file.GetLayerByName(parts["layerName"]))
        else:
            yield present(file.GetLayer(int(parts.get("layerId") or 0)))


def ogr_rows(path: str, query: str) -> list[list[Any]]:
    """Run a query through OGR, which has the spatial functions that a view may call. Failures are OSError."""
    with gdal_errors(strict=False):
        file = present(gdal.OpenEx(path, gdal.OF_VECTOR))
        answers = present(file.ExecuteSQL(query))
        try:
            return [[row.GetField(index) for index in range(row.GetFieldCount())] for row in answers]
        finally:
            file.ReleaseResultSet(answers)


def recorded_tags(layer: Any) -> dict[str, str]:
    """Return what an earlier run recorded. A layer that Processing opened itself has not loaded its metadata."""
    if layer is None:
        return {}
    datasets = datasets_of(layer)
    abstract = layer.metadata().abstract()
    tags = tags_of(datasets[0].path, abstract) if datasets else tags_in(abstract)
    tags = tags or tags_in(layer.dataComment())
    if not tags and is_stored_as(layer, "GPKG"):
        with suppress(OSError), ogr_layer(layer) as table:
            tags = tags_in(table.GetMetadataItem("DESCRIPTION") or "")
    if tags:
        return tags
    return read_metadata(datasets[0].path) if datasets else {}


def is_same_table(destination: str, layer: Any) -> bool:
    """Tell whether a destination in a database is spelt as the layer's own table is."""
    provider, uri = split_provider(destination)
    if provider == MEMORY or provider != layer.providerType():
        return False
    return _spelling(uri) == _spelling(layer.source())


def _spelling(source: str) -> list[str]:
    uri = QgsDataSourceUri(source)
    names = (uri.service(), uri.host(), uri.port() or "5432", uri.database(), uri.schema() or "public", uri.table())
    return [name.casefold() for name in names]


def layers_on(written: str, project: Any) -> list[Any]:
    """Return those of the project's layers that show what was written to this destination."""
    if not project:
        return []
    layers = project.mapLayers().values()
    provider, _ = split_provider(written)
    if provider == POSTGRES:
        return [layer for layer in layers if is_same_table(written, layer)]
    path, table = split_layer(Path(written))
    return [layer for layer in layers if _shows(layer, Dataset(path, table))]


def _shows(layer: Any, dataset: Dataset) -> bool:
    if layer.providerType() not in ("ogr", "gdal", "delimitedtext"):
        return False
    datasets = datasets_of(layer)
    return bool(datasets) and dataset.overlaps(datasets[0])


def reopen_layers(path: Path, parameters: dict[str, Any], context: Any) -> None:
    """Reopen the layers of a GeoPackage. While one keeps it open, QGIS 3.22 does not see a table that is added."""
    layers = [*parameters.values(), *context.temporaryLayerStore().mapLayers().values()]
    if context.project():
        layers += context.project().mapLayers().values()
    for layer in layers:
        if not isinstance(layer, QgsVectorLayer) or layer.isEditable():
            continue
        if layer.source().partition("|")[0] == str(path):
            layer.dataProvider().reloadData()
