"""The inputs and outputs of the algorithms that read the user's own data."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputNumber,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
)

from ..p2148_plugin.basics.errors import InputError
from ..p2148_plugin.basics.i18n import tr, translatable
from .base import Algorithm
from .call import Call
from .parameters import file_or_folder

if TYPE_CHECKING:
    from ..p2148_plugin.observations.sources.record_source import RecordSource
    from ..p2148_plugin.observations.sources.records import ReadOptions

AS_PUBLISHED = translatable("As it was published, zipped or not. The log names the format that was recognised.")
NEEDS_FIELDS = translatable("It needs fields with the time and the speed.")


def add_file_or_folder(algorithm: Algorithm, label: str, tooltip: str) -> None:
    """Add INPUT and FOLDER. The first takes a folder too, but its button can only pick a file."""
    algorithm.add_input(file_or_folder(label, optional=True), tooltip)
    folder = QgsProcessingParameterFile(
        "FOLDER", tr("Or a folder"), QgsProcessingParameterFile.Behavior.Folder, optional=True
    )
    algorithm.add_input(folder, tr("All its files are read together."))


def read_file_or_folder(call: Call) -> Path:
    chosen = [path for path in (call.path("INPUT"), call.path("FOLDER")) if path]
    if len(chosen) != 1:
        raise InputError("Choose one input: a file or a folder.")
    return chosen[0]


def add_station_input(algorithm: Algorithm) -> None:
    add_file_or_folder(algorithm, tr("File of records"), tr(AS_PUBLISHED))
    tables = [QgsProcessing.SourceType.TypeVector]
    layer = QgsProcessingParameterFeatureSource("TABLE", tr("Or a layer"), tables, optional=True)
    algorithm.add_input(layer, tr(NEEDS_FIELDS))


def read_source(call: Call, layer: str, options: ReadOptions, scattered: bool) -> RecordSource:
    """Return the records of INPUT, of FOLDER, or of the parameter named by `layer`."""
    from ..p2148_plugin.observations.sources.record_source import file_source
    from .layers.input_layers import layer_source

    if not call.given(layer):
        return file_source(read_file_or_folder(call), options, scattered)
    if call.given("INPUT") or call.given("FOLDER"):
        raise InputError("Choose one input: a file, a folder or a layer.")
    return layer_source(call, layer, options, scattered)


def add_numbers(algorithm: Algorithm, **descriptions: str) -> None:
    for name, description in descriptions.items():
        algorithm.addOutput(QgsProcessingOutputNumber(name, description))


def add_scores(algorithm: Algorithm) -> None:
    add_numbers(
        algorithm, COUNT=tr("Pairs"), BIAS=tr("Bias"), RMSE=tr("RMSE"), RELATIVE_ERROR=tr("Mean relative error (%)")
    )
