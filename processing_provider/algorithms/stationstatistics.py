from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessing,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
    QgsWkbTypes,
)

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.basics.units import UNITS
from ...p2148_plugin.observations.station.titles import station_numbers
from .. import observation_parameters as observed
from .. import parameters, station_parameters
from ..base import Algorithm
from ..call import Call


class StationStatistics(Algorithm):
    ID = "stationstatistics"
    GROUP = "observations"
    TITLE = translatable("Statistics of a station")
    TAGS = "buoy ndbc mast series extreme return period pareto report"
    HELP = (
        translatable(
            "From one station's series: the wind at P.2148's 21 probabilities, each month's climate, and the 50- "
            "and 100-year winds with confidence intervals, by peaks over threshold, Gumbel and GEV. It adds "
            "a wind rose, "
            "Weibull's fit and the spells above a speed. Results are in m/s at 10 m."
        ),
        translatable(
            "It reads the files of many weather services, other tables with a time and a speed (or u and v), NetCDF "
            "and GRIB. Of several stations or nodes, it takes the one that you name, or the nearest to your position."
        ),
    )

    def define(self) -> None:
        station_parameters.add_station_input(self)
        station_parameters.add_station_choice(self, advanced=False)
        self.add(
            observed.text("RETURN_PERIODS", tr("Return periods (years)"), "50, 100"),
            parameters.number("SPEED", tr("Count the hours above this speed (m/s at 10 m)"), optional=True),
            QgsProcessingParameterEnum("REPORT_UNIT", tr("Speed unit of the report"), list(UNITS), defaultValue=0),
        )
        self.add(
            parameters.number("CONFIDENCE", tr("Confidence level (%)"), observed.USUAL.confidence),
            observed.whole_number("SEED", tr("Seed of the confidence intervals"), observed.USUAL.seed),
            parameters.maps(),
            advanced=True,
        )
        self.add(
            QgsProcessingParameterFeatureSink(
                "OUTPUT", tr("Station statistics"), QgsProcessing.SourceType.TypeVector, optional=True
            ),
            QgsProcessingParameterFileDestination("REPORT", tr("Report"), "HTML (*.html)", optional=True),
        )
        observed.add_numbers(self, **station_numbers())

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.basics.typed import parse_numbers
        from ...p2148_plugin.files.overwriting import refuse_overwriting
        from ...p2148_plugin.observations.station import outputs
        from ...p2148_plugin.observations.station.analysis import analyse_station
        from ...p2148_plugin.observations.station.report import StationReport
        from ..layers.sinks import write_new_layer

        source, options, settings = station_parameters.read_stations(call)
        periods = tuple(parse_numbers(call.text("RETURN_PERIODS")))
        settings = replace(
            settings,
            periods=periods,
            confidence=call.number("CONFIDENCE"),
            seed=int(call.number("SEED")),
            speed=call.optional_number("SPEED"),
        )
        result = analyse_station(source, options, settings, call.progress)
        results: dict[str, Any] = outputs.numbers_of(result)
        if report := call.output_path("REPORT"):
            refuse_overwriting(report, source.files)
            reference = outputs.reference_at(result.position, call.maps_folder(), call.given("MAPS"), call.progress)
            StationReport(result, reference, list(UNITS)[call.choice("REPORT_UNIT")]).write(report)
            results["REPORT"] = str(report)
        if call.given("OUTPUT"):
            table = (QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem())
            title = tr("Wind statistics: {name}", name=result.name)
            rows = [[(None, row) for row in outputs.rows_of(result)]]
            results["OUTPUT"] = write_new_layer(
                call, outputs.table_columns(), table, title, result.tags, rows, source.files
            )
        return results
