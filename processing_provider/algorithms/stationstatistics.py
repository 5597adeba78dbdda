from __future__ import annotations

from dataclasses import replace
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessing,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
    QgsWkbTypes,
)

from ...p2148_plugin.basics.i18n import tr, translatable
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
            "and 100-year winds with confidence intervals, by peaks over threshold. Results are in m/s at 10 m."
        ),
        translatable(
            "It reads the files of many weather services, other tables with a time and a speed (or u and v), NetCDF "
            "and GRIB. Of several stations or nodes, it takes the one that you name, or the nearest to your position."
        ),
    )

    def define(self) -> None:
        station_parameters.add_station_input(self)
        station_parameters.add_station_choice(self, advanced=False)
        self.add(observed.text("RETURN_PERIODS", tr("Return periods (years)"), "50, 100"))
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
        observed.add_numbers(
            self,
            RECORDS=tr("Records"),
            MEAN=tr("Mean wind"),
            LARGEST=tr("Largest record"),
            THRESHOLD=tr("Threshold"),
            PEAKS=tr("Storm peaks"),
            SHAPE=tr("Shape"),
            SCALE=tr("Scale"),
            RETURN_50=tr("{years:g}-year wind", years=50),
            RETURN_100=tr("{years:g}-year wind", years=100),
        )

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.basics.typed import parse_numbers
        from ...p2148_plugin.files.overwriting import refuse_overwriting
        from ...p2148_plugin.observations.station import outputs
        from ...p2148_plugin.observations.station.analysis import analyse_station
        from ..layers.sinks import write_new_layer

        source, options, settings = station_parameters.read_stations(call)
        periods = tuple(parse_numbers(call.text("RETURN_PERIODS")))
        settings = replace(
            settings, periods=periods, confidence=call.number("CONFIDENCE"), seed=int(call.number("SEED"))
        )
        result = analyse_station(source, options, settings, call.progress)
        results: dict[str, Any] = outputs.numbers_of(result.station)
        if report := call.output_path("REPORT"):
            refuse_overwriting(report, source.files)
            reference = outputs.reference_at(result.position, call.maps_folder(), call.given("MAPS"), call.progress)
            outputs.write_report(result, reference, report)
            results["REPORT"] = str(report)
        if call.given("OUTPUT"):
            table = (QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem())
            title = tr("Wind statistics: {name}", name=result.name)
            rows = [[(None, row) for row in outputs.rows_of(result.station)]]
            results["OUTPUT"] = write_new_layer(
                call, outputs.table_columns(), table, title, result.tags, rows, source.files
            )
        return results
