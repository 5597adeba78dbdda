from __future__ import annotations

from typing import Any

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.basics.units import SpeedScale
from .. import parameters, station_parameters
from ..base import Algorithm
from ..call import Call


class StationLayer(Algorithm):
    ID = "stationlayer"
    GROUP = "observations"
    TITLE = translatable("Statistics of many stations")
    TAGS = "buoys network series extreme return period points"
    HELP = (
        translatable(
            "Gives a point for each station in a file, a folder or a layer, with its mean, its largest record, the "
            "wind at your probabilities and its 50- and 100-year winds, in m/s at 10 m."
        ),
        translatable(
            "A station that fails gets NULL, with the reason in the field quality. One whose position is unknown has "
            "no geometry. The output suits 'Compare with reference sites'."
        ),
    )

    def define(self) -> None:
        station_parameters.add_station_input(self)
        self.add(parameters.probabilities("0.01, 1, 50"))
        station_parameters.add_station_choice(self, advanced=True)
        self.add(parameters.points_output(tr("Stations")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.probabilities import parse_probabilities
        from ...p2148_plugin.observations.station.many import analyse_stations, station_columns
        from ..layers.sinks import WGS84_POINTS, point_at, write_new_layer

        source, options, settings = station_parameters.read_stations(call)
        probabilities = parse_probabilities(call.text("PROBABILITIES"))
        rows, tags = analyse_stations(source, options, settings, probabilities, call.progress)
        features = [(row.position and point_at(*row.position), row.values) for row in rows]
        columns = station_columns(probabilities)
        title = f"{source.name}: {tr('Stations')}, {SpeedScale().describe()}"
        return {"OUTPUT": write_new_layer(call, columns, WGS84_POINTS, title, tags, [features], source.files)}
