from __future__ import annotations

from typing import Any

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps import options
from .. import parameters
from ..base import Algorithm
from ..call import Call


class SamplePoints(Algorithm):
    ID = "samplepoints"
    GROUP = "wind"
    TITLE = translatable("Wind at points")
    TAGS = "sample sites speed percentile"
    HELP = (
        translatable(
            "Copies a point layer and adds the wind speed that is exceeded at each point for p % of an average year. "
            "It comes from the digital maps, by bilinear interpolation."
        ),
        translatable(
            "Type one or more probabilities: 0.01, 1, 50 gives the fields W_0p01, W_1 and W_50. If each point has its"
            " own p, choose the field that holds it, and you get the field W_p."
        ),
        translatable("A feature that cannot be given a value is kept with NULL, and the log says why."),
    )

    def define(self) -> None:
        parameters.add_points(self, tr("Points"))
        self.add_options(options.WIND_AT_POINTS)
        parameters.add_map_use(self)
        self.add_output(parameters.points_output(tr("Wind at points")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.queries import WindQuery
        from ..layers.enriching import enrich

        values = call.values
        use = parameters.read_map_use(call)
        query = WindQuery(use, values["probabilities"], field=values["probability_field"], prefix=values["prefix"])
        return {"OUTPUT": enrich(call, query)}
