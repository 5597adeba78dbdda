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
from ...p2148_plugin.basics.units import REFERENCE_HEIGHT, UNITS
from ...p2148_plugin.desktop.panel.places import panel_scale
from ...p2148_plugin.desktop.watcher import Finding, announce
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
            "From one station's series: the recommended 50- and 100-year winds with their intervals, three second "
            "opinions, gusts, and values by month and direction. It adds the wind at P.2148's 21 probabilities, each "
            "month's climate, a wind rose, and the spells and weather windows for a speed. Results are in m/s, at 10 "
            "m or the height that you choose."
        ),
        translatable(
            "It reads the files of many weather services, other tables with a time and a speed (or u and v), NetCDF "
            "and GRIB. Of several stations or nodes, it takes the one that you name, or the nearest to your position."
        ),
    )

    def define(self) -> None:
        station_parameters.add_station_input(self)
        station_parameters.add_station_choice(self, advanced=False)
        panel = panel_scale()
        unit = QgsProcessingParameterEnum("REPORT_UNIT", tr("Unit of the report"), list(UNITS), defaultValue=0)
        height = parameters.number("RESULT_HEIGHT", tr("Height of the results (m)"), REFERENCE_HEIGHT)
        self.add(
            parameters.opening_with(height, panel.height),
            parameters.opening_with(parameters.gust(), panel.gust),
            parameters.opening_with(unit, list(UNITS).index(panel.unit)),
        )
        self.add(
            *parameters.title_block(),
            parameters.number("SPEED", tr("Speed for spells and windows (m/s)"), optional=True),
            parameters.number("DURATION", tr("Length of a window (h)"), observed.USUAL.duration_hours),
            observed.text("GUST_VARIABLE", tr("Gust column")),
            observed.text("RETURN_PERIODS", tr("Return periods (years)"), "50, 100"),
            parameters.number("CONFIDENCE", tr("Confidence level (%)"), observed.USUAL.confidence),
            observed.whole_number("SEED", tr("Seed of the confidence intervals"), observed.USUAL.seed),
            parameters.maps(),
            advanced=True,
        )
        self.add(
            QgsProcessingParameterFeatureSink(
                "OUTPUT", tr("Station statistics"), QgsProcessing.SourceType.TypeVector, optional=True
            ),
            QgsProcessingParameterFileDestination("REPORT", tr("Station report"), "HTML (*.html)", optional=True),
        )
        observed.add_numbers(self, **station_numbers())

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.basics.typed import parse_numbers
        from ...p2148_plugin.files.overwriting import refuse_overwriting
        from ...p2148_plugin.observations.station import outputs
        from ...p2148_plugin.observations.station.analysis import analyse_station
        from ...p2148_plugin.observations.station.report.page import StationReport
        from ..layers.sinks import write_new_layer

        own = {"result_height": call.number("RESULT_HEIGHT"), "gust": call.text("GUST_VARIABLE")}
        source, options, settings = station_parameters.read_stations(call, **own)
        periods = tuple(parse_numbers(call.text("RETURN_PERIODS")))
        settings = replace(
            settings,
            periods=periods,
            confidence=call.number("CONFIDENCE"),
            seed=int(call.number("SEED")),
            speed=call.optional_number("SPEED"),
            gust=call.optional_number("GUST"),
            duration_hours=call.number("DURATION"),
        )
        result = analyse_station(source, options, settings, call.progress)
        results: dict[str, Any] = {**dict.fromkeys(station_numbers()), **outputs.numbers_of(result)}
        unit = list(UNITS)[call.choice("REPORT_UNIT")]
        if report := call.output_path("REPORT"):
            refuse_overwriting(report, source.files)
            reference = outputs.reference_at(result.position, call.maps_folder(), call.given("MAPS"), call.progress)
            StationReport(result, reference, unit, call.text("TITLE"), call.text("AUTHOR")).write(report)
            results["REPORT"] = str(report)
        if call.given("OUTPUT"):
            table = (QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem())
            title = f"{tr('Wind statistics: {name}', name=result.title)}, {replace(result.scale, gust=None).describe()}"
            rows = [[(None, row) for row in outputs.rows_of(result)]]
            results["OUTPUT"] = write_new_layer(
                call, outputs.table_columns(result.scale.height), table, title, result.tags, rows, source.files
            )
        finding = Finding(result.title, result.headline(unit), result.grave_warnings(unit), results.get("REPORT", ""))
        call.afterwards(lambda _: announce(finding))
        return results
