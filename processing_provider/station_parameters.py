"""Parameters of the algorithms for stations' records."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
)

from ..p2148_plugin.basics.i18n import tr
from ..p2148_plugin.observations.statistics.settings import ExtremeSettings
from . import observation_parameters as observed
from .base import Algorithm
from .call import Call
from .parameters import number

if TYPE_CHECKING:
    from ..p2148_plugin.observations.sources.record_source import RecordSource
    from ..p2148_plugin.observations.sources.records import ReadOptions


def add_station_input(algorithm: Algorithm) -> None:
    observed.add_input(algorithm, tr("File of records"))
    tables = [QgsProcessing.SourceType.TypeVector]
    algorithm.add(QgsProcessingParameterFeatureSource("TABLE", tr("Or a layer"), tables, optional=True))
    observed.add_reading(algorithm)


def add_station_choice(algorithm: Algorithm, advanced: bool) -> None:
    algorithm.add(observed.text("STATION", tr("Station")), advanced=advanced)
    lengths = [tr("years covered"), tr("years spanned")]
    algorithm.add(
        number("LATITUDE", tr("Latitude"), optional=True),
        number("LONGITUDE", tr("Longitude"), optional=True),
        observed.text("STATION_VARIABLE", tr("Station column")),
        observed.text("DIRECTION_VARIABLE", tr("Direction column")),
        QgsProcessingParameterBoolean("ANNUAL_MAXIMA", tr("Annual maxima only"), False),
        QgsProcessingParameterBoolean("DROP_SUSPECT", tr("Drop suspect records"), False),
        number("THRESHOLD_SPEED", tr("Or a threshold (m/s)"), optional=True),
        QgsProcessingParameterEnum("YEARS", tr("Length of the record"), lengths, defaultValue=0),
        advanced=True,
    )


def read_stations(call: Call, **others: Any) -> tuple[RecordSource, ReadOptions, ExtremeSettings]:
    from ..p2148_plugin.observations.station.analysis import position_from

    options = observed.read_options(
        call,
        position=position_from(call.optional_number("LATITUDE"), call.optional_number("LONGITUDE")),
        station=call.text("STATION"),
        station_column=call.text("STATION_VARIABLE"),
        direction=call.text("DIRECTION_VARIABLE"),
        annual_maxima=call.flag("ANNUAL_MAXIMA"),
        **others,
    )
    settings = observed.read_settings(
        call,
        threshold=call.optional_number("THRESHOLD_SPEED"),
        years_spanned=call.choice("YEARS") == 1,
        drop_suspect=call.flag("DROP_SUSPECT"),
    )
    return observed.read_source(call, "TABLE", options, scattered=False), options, settings
