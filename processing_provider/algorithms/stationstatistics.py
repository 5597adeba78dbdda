from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessing,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFileDestination,
    QgsWkbTypes,
)

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.basics.units import REFERENCE_HEIGHT
from ...p2148_plugin.desktop.panel.places import panel_scale
from ...p2148_plugin.desktop.watcher import Finding, announce
from ...p2148_plugin.observations import options
from ...p2148_plugin.observations.station.titles import station_numbers
from .. import observation_parameters as observed
from ..base import Algorithm
from ..call import Call

if TYPE_CHECKING:
    from ...p2148_plugin.observations.station.analysis import StationResult


class StationStatistics(Algorithm):
    ID = "stationstatistics"
    GROUP = "observations"
    TITLE = translatable("Statistics of a station")
    TAGS = "buoy ndbc mast series extreme return period pareto report"
    HELP = (
        translatable(
            "Works out the 50- and 100-year winds from one station's records, with their confidence intervals. Use "
            "the recommended values: where the position is known, they include tropical cyclones. Three other "
            "methods give second opinions."
        ),
        translatable(
            "It also gives gusts, values by month and direction, the wind at P.2148's 21 probabilities and a wind "
            "rose. For a speed that you set, it counts the spells above it and the weather windows below it. Results "
            "are in m/s, at 10 m or the height that you choose."
        ),
        translatable(
            "It reads the files of many weather services, other tables with a time and a speed (or u and v), NetCDF "
            "and GRIB. Of several stations or nodes, it takes the one that you name, or the nearest to your position."
        ),
    )

    def define(self) -> None:
        observed.add_station_input(self)
        panel = panel_scale()
        opening = {"RESULT_HEIGHT": panel.height, "GUST": panel.gust, "REPORT_UNIT": panel.unit}
        if panel.uses_roughness:
            opening["ROUGHNESS"] = panel.roughness  # or the dialog would convert by another terrain than the panel
        self.add_options(*options.OF_STATION, opening=opening)
        # A released default. Unlike an unset height, it prefers a wind that is stated to be at 10 m to one that may be.
        self.parameterDefinition("RESULT_HEIGHT").setDefaultValue(REFERENCE_HEIGHT)
        table = QgsProcessing.SourceType.TypeVector
        self.add_output(QgsProcessingParameterFeatureSink("OUTPUT", tr("Station statistics"), table, optional=True))
        self.add_output(
            QgsProcessingParameterFileDestination("REPORT", tr("Station report"), "HTML (*.html)", optional=True)
        )
        observed.add_numbers(self, **station_numbers())

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.observations.station.job import StationJob
        from ...p2148_plugin.observations.station.outputs import numbers_of

        job = StationJob.of(call.values)
        source = observed.read_source(call, "TABLE", job.reading, scattered=False)
        report = call.output_path("REPORT")
        result = job.run(source, call.progress, targets=[report])

        results: dict[str, Any] = {**dict.fromkeys(station_numbers()), **numbers_of(result)}
        if report:
            job.report(result, call.progress, default_maps=call.maps_folder()).write(report)
            results["REPORT"] = str(report)
        if call.given("OUTPUT"):
            results["OUTPUT"] = _write_table(call, result, source.files)
        unit = job.report_unit
        finding = Finding(result.title, result.headline(unit), result.grave_warnings(unit), results.get("REPORT", ""))
        call.afterwards(lambda _: announce(finding))
        return results


def _write_table(call: Call, result: StationResult, inputs: Sequence[Path]) -> Any:
    from ...p2148_plugin.observations.station.outputs import rows_of, table_columns
    from ..layers.sinks import write_new_layer

    no_geometry = (QgsWkbTypes.Type.NoGeometry, QgsCoordinateReferenceSystem())
    scale = replace(result.scale, gust=None).describe()
    title = f"{tr('Wind statistics: {name}', name=result.title)}, {scale}"
    features = [(None, row) for row in rows_of(result)]
    columns = table_columns(result.scale.height)
    return write_new_layer(call, columns, no_geometry, title, result.tags, [features], inputs)
