"""Checking, before a run, that none of its outputs would destroy something that it needs."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsDataSourceUri, QgsVectorLayer, QgsVirtualLayerDefinition
from qgis.PyQt.QtCore import QUrl

from ...p2148_plugin.basics.errors import InputError
from ...p2148_plugin.files.overwriting import Dataset, check_outputs, is_an_input
from ...p2148_plugin.maps.sets.store import refuse_map_set_file
from ..call import Call
from .databases.postgres import server_errors
from .databases.server import with_schema
from .destinations import POSTGRES, TEMPORARY, destination_text, sink_dataset, split_provider
from .origins import datasets_of, is_same_table, layer_behind


def check_datasets(call: Call) -> None:
    """Refuse an output that would replace an input, another output or a file of a map set."""
    layers = input_layers(call)
    for layer in _given_layers(call):
        if isinstance(layer, QgsVectorLayer) and not layer.isValid():  # QGIS would read it as an empty one
            raise InputError("The layer '{name}' cannot be read. Repair its data source first.", name=layer.name())
    inputs = _input_files(call)
    for layer in layers:
        inputs += datasets_of(layer)
    outputs = []
    for definition in _given(call):
        if not definition.isDestination() or definition.type() == "folderDestination":
            continue
        text = destination_text(call, definition.name())
        if text in TEMPORARY:
            continue
        dataset = sink_dataset(text) if definition.type() == "sink" else Dataset(Path(text).expanduser())
        if dataset:
            refuse_map_set_file(dataset.path)
            outputs.append(dataset)
        else:
            _refuse_same_table(text, layers)
    check_outputs(outputs, inputs)


def _refuse_same_table(destination: str, layers: list[Any]) -> None:
    """Refuse a table that is spelt as an input is. One under another name is judged as it is written."""
    provider, uri = split_provider(destination)
    if provider == POSTGRES:
        with server_errors(uri):
            destination = f"postgres://{with_schema(uri).uri(False)}"
    if any(is_same_table(destination, layer) for layer in layers):
        raise is_an_input(QgsDataSourceUri(uri).table())


def input_layers(call: Call) -> list[Any]:
    """Return the layers that a run is given, and those that these read in turn."""
    layers = []
    for layer in _given_layers(call):
        layers += [layer, *_read_by(layer, call.context.project())]
    return layers


def _given_layers(call: Call) -> list[Any]:
    layers = []
    for definition in _given(call):
        if definition.type() == "raster":
            layer = call.algorithm.parameterAsRasterLayer(call.parameters, definition.name(), call.context)
        elif definition.type() in ("source", "vector"):
            layer = layer_behind(call, definition.name())
        else:
            continue
        if layer is not None:
            layers.append(layer)
    return layers


def _input_files(call: Call) -> list[Dataset]:
    paths = [call.path(definition.name()) for definition in _given(call) if definition.type() == "file"]
    return [Dataset(path) for path in paths if path]


def _given(call: Call) -> list[Any]:
    """Return the definitions of the parameters that have a value."""
    return [definition for definition in call.algorithm.parameterDefinitions() if call.given(definition.name())]


def _read_by(layer: Any, project: Any) -> list[Any]:
    """Return the layers that a virtual layer reads, or one with joins."""
    others = []
    if project:
        others += [project.mapLayer(dependency.layerId()) for dependency in layer.dependencies()]
    if layer.providerType() == "virtual":
        for source in QgsVirtualLayerDefinition.fromUrl(QUrl.fromEncoded(layer.source().encode())).sourceLayers():
            if not source.isReferenced():  # it is embedded, and so is not in the project
                others.append(QgsVectorLayer(source.source(), source.name(), source.provider()))
    if isinstance(layer, QgsVectorLayer):
        others += [join.joinLayer() for join in layer.vectorJoins()]
    return [other for other in others if other is not None]
