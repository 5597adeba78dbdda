from __future__ import annotations

from typing import Any

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.basics.units import SpeedScale
from ...p2148_plugin.observations import options
from .. import observation_parameters as observed
from .. import parameters
from ..base import Algorithm
from ..call import Call


class StationLayer(Algorithm):
    ID = "stationlayer"
    GROUP = "observations"
    TITLE = translatable("Statistics of many stations")
    TAGS = "buoys network series extreme return period points"
    HELP = (
        translatable(
            "Gives a point for each station in a file, a folder or a layer, coloured by its recommended 100-year "
            "wind. That includes tropical cyclones where they reach. Each point also has the station's mean, its "
            "largest record and the wind at your probabilities. Speeds are in m/s at 10 m."
        ),
        translatable(
            "A station that fails gets NULL, with the reason in the field quality. One whose position is unknown has "
            "no geometry. The output suits 'Compare with reference sites'."
        ),
    )

    def define(self) -> None:
        observed.add_station_input(self)
        self.add_options(*options.OF_STATIONS)
        self.add_output(parameters.points_output(tr("Stations")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.observations.from_options import extreme_settings, read_options
        from ...p2148_plugin.observations.station.many import analyse_stations, station_columns, with_legend
        from ..layers.sinks import WGS84_POINTS, point_at, write_new_layer

        reading = read_options(call.values)
        settings = extreme_settings(call.values)
        probabilities = call.values["probabilities"]
        source = observed.read_source(call, "TABLE", reading, scattered=False)
        rows, tags = analyse_stations(source, reading, settings, probabilities, call.progress)
        features = [(point_at(*row.position) if row.position else None, row.values) for row in rows]
        columns = with_legend(station_columns(probabilities), rows)
        title = f"{source.name}: {tr('Stations')}, {SpeedScale().describe()}"
        return {"OUTPUT": write_new_layer(call, columns, WGS84_POINTS, title, tags, [features], source.files)}
