from __future__ import annotations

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
from .. import observation_parameters as observed
from .. import parameters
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
            "It reads NDBC text files, tables with a time and a speed (or u and v), and NetCDF. A latitude and "
            "longitude choose the node of a NetCDF grid, and add the map set's curve to the report."
        ),
    )

    def define(self) -> None:
        observed.add_input(self, tr("The station's file (NDBC, table or NetCDF)"))
        observed.add_reading(self)
        self.add(
            parameters.number("LATITUDE", tr("Latitude"), optional=True),
            parameters.number("LONGITUDE", tr("Longitude"), optional=True),
            observed.text("RETURN_PERIODS", tr("Return periods (years)"), "50, 100"),
        )
        self.add(
            parameters.number(
                "THRESHOLD_SPEED", tr("Threshold in m/s at 10 m, in place of the percentile"), optional=True
            ),
            QgsProcessingParameterEnum(
                "YEARS", tr("Length of the record"), [tr("years covered"), tr("years spanned")], defaultValue=0
            ),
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
            MEAN=tr("Mean wind"),
            THRESHOLD=tr("Threshold"),
            PEAKS=tr("Storm peaks"),
            SHAPE=tr("Shape"),
            SCALE=tr("Scale"),
            RETURN_50=tr("{years:g}-year wind", years=50),
            RETURN_100=tr("{years:g}-year wind", years=100),
        )

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.basics.typed import parse_numbers
        from ...p2148_plugin.observations.station import analysis as station
        from ..layers.sinks import write_new_layer

        position = station.position_from(call.optional_number("LATITUDE"), call.optional_number("LONGITUDE"))
        settings = observed.read_settings(
            call,
            threshold=call.optional_number("THRESHOLD_SPEED"),
            periods=tuple(parse_numbers(call.text("RETURN_PERIODS"))),
            years_spanned=call.choice("YEARS") == 1,
            confidence=call.number("CONFIDENCE"),
            seed=int(call.number("SEED")),
        )
        options = observed.read_options(call, position=position)
        result = station.analyse_station(observed.read_input(call), options, settings, call.progress)
        outputs = result.numbers()
        if report := call.output_path("REPORT"):
            station.write_report(result, station.reference_at(position, call.path("MAPS"), call.progress), report)
            outputs["REPORT"] = str(report)
        if call.given("OUTPUT"):
            table = (QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem())
            title = tr("Wind statistics: {name}", name=result.name)
            rows = [[(None, row) for row in result.rows()]]
            outputs["OUTPUT"] = write_new_layer(
                call, station.table_columns(), table, title, result.tags, rows, result.files
            )
        return outputs
