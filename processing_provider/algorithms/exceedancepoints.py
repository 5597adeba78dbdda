from __future__ import annotations

from typing import Any

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps import options
from .. import parameters
from ..base import Algorithm
from ..call import Call


class ExceedancePoints(Algorithm):
    ID = "exceedancepoints"
    GROUP = "wind"
    TITLE = translatable("Time above a wind speed, at points")
    TAGS = "exceedance inverse hours probability stow sites"
    HELP = (
        translatable(
            "Copies a point layer and adds for how long a wind speed is exceeded: p_exceed in percent, and "
            "hours_yr in hours a year. Give one speed, or a field with each point's own; the field wins."
        ),
        translatable(
            "Nothing is extrapolated. Above the 0.01 % wind, p_exceed is 0.01 and p_bound is <. Below the 99 % "
            "wind, they are 99 and >."
        ),
    )

    def define(self) -> None:
        parameters.add_points(self, tr("Points"))
        self.add_options(options.EXCEEDANCE_AT_POINTS)
        parameters.add_map_use(self)
        self.add_output(parameters.points_output(tr("Time above the speed")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.queries import ExceedanceQuery
        from ..layers.enriching import enrich

        use = parameters.read_map_use(call)
        query = ExceedanceQuery(use, speed=call.values["speed"], field=call.values["speed_field"])
        return {"OUTPUT": enrich(call, query)}
