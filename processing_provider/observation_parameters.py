"""Parameters of the algorithms that read the user's own data."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterBand,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)

from ..p2148_plugin.basics.errors import InputError
from ..p2148_plugin.basics.i18n import tr
from ..p2148_plugin.basics.units import INPUT_UNITS
from ..p2148_plugin.observations.statistics.settings import ExtremeSettings
from .base import Algorithm
from .call import Call
from .parameters import file_or_folder, folder, number, roughness

if TYPE_CHECKING:
    from ..p2148_plugin.observations.sources.record_source import RecordSource
    from ..p2148_plugin.observations.sources.records import ReadOptions

USUAL = ExtremeSettings()


def text(name: str, description: str, default: str | None = None) -> Any:
    return QgsProcessingParameterString(name, description, default, optional=True)


def whole_number(name: str, description: str, default: int) -> Any:
    return QgsProcessingParameterNumber(name, description, defaultValue=default, minValue=0)


def band(name: str, description: str, raster: str) -> Any:
    """Optional, or QGIS 3.22 would demand it in spite of its default."""
    return QgsProcessingParameterBand(name, description, 1, raster, optional=True)


def read_band(call: Call, name: str) -> int:
    return max(int(call.number(name)), 1)  # "Not set" is −1


def add_input(algorithm: Algorithm, description: str) -> None:
    """INPUT takes a folder too, but its button can only pick a file."""
    algorithm.add(
        file_or_folder(description, optional=True),
        folder("FOLDER", tr("Or a folder")),
    )


def read_input(call: Call) -> Path:
    file, directory = call.path("INPUT"), call.path("FOLDER")
    if bool(file) == bool(directory):
        raise InputError("Choose one input: a file or a folder.")
    return file or directory or Path()


def speed_variable() -> Any:
    return text("SPEED_VARIABLE", tr("Speed column (or u,v)"))


def add_reading(algorithm: Algorithm) -> None:
    algorithm.add(
        number("HEIGHT", tr("Measuring height (m)"), optional=True),
        QgsProcessingParameterEnum("UNIT", tr("Unit of the input"), list(INPUT_UNITS), optional=True),
        roughness(),
    )
    orders = [tr("day, month, year"), tr("month, day, year"), tr("year, month, day")]
    algorithm.add(
        speed_variable(),
        text("TIME_VARIABLE", tr("Time column (or date,time)")),
        QgsProcessingParameterEnum("DATE_ORDER", tr("Order of day and month"), orders, optional=True),
        text("ENCODING", tr("Encoding")),
        number("MISSING_VALUE", tr("A speed that means 'missing'"), optional=True),
        QgsProcessingParameterBoolean("USE_FLAGS", tr("Drop flagged records"), True),
        text("REJECT_FLAGS", tr("Flags to drop")),
        number("PERCENTILE", tr("Percentile of the threshold"), USUAL.percentile),
        number("STORM_GAP", tr("Longest lull in a storm (h)"), USUAL.storm_gap_hours),
        QgsProcessingParameterBoolean("EXPONENTIAL", tr("Fit an exponential tail (shape 0)"), False),
        advanced=True,
    )


def read_source(call: Call, layer: str, options: ReadOptions, scattered: bool) -> RecordSource:
    """From INPUT, FOLDER or the parameter `layer`."""
    from ..p2148_plugin.observations.sources.record_source import file_source
    from .layers.input_layers import layer_source

    if not call.given(layer):
        return file_source(read_input(call), options, scattered)
    if call.given("INPUT") or call.given("FOLDER"):
        raise InputError("Choose one input: a file, a folder or a layer.")
    return layer_source(call, layer, options, scattered)


def read_options(call: Call, **others: Any) -> ReadOptions:
    from ..p2148_plugin.basics.times import DATE_ORDERS
    from ..p2148_plugin.observations.sources.records import ReadOptions

    return ReadOptions(
        unit=list(INPUT_UNITS)[call.choice("UNIT")] if call.given("UNIT") else None,
        height=call.optional_number("HEIGHT"),
        roughness=call.number("ROUGHNESS"),
        speed=call.text("SPEED_VARIABLE"),
        time=call.text("TIME_VARIABLE"),
        date_order=DATE_ORDERS[call.choice("DATE_ORDER")] if call.given("DATE_ORDER") else None,
        encoding=call.text("ENCODING").strip(),
        missing=call.optional_number("MISSING_VALUE"),
        use_flags=call.flag("USE_FLAGS"),
        reject_flags=call.text("REJECT_FLAGS"),
        **others,
    )


def read_settings(call: Call, **others: Any) -> ExtremeSettings:
    return ExtremeSettings(call.number("PERCENTILE"), call.number("STORM_GAP"), call.flag("EXPONENTIAL"), **others)


def add_numbers(algorithm: Algorithm, **descriptions: str) -> None:
    for name, description in descriptions.items():
        algorithm.addOutput(QgsProcessingOutputNumber(name, description))


def add_scores(algorithm: Algorithm) -> None:
    add_numbers(
        algorithm, COUNT=tr("Pairs"), BIAS=tr("Bias"), RMSE=tr("RMSE"), RELATIVE_ERROR=tr("Mean relative error (%)")
    )
