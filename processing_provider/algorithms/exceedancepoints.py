from __future__ import annotations

from typing import Any

from ...p2148_plugin.basics.i18n import tr, translatable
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
        speed = parameters.number("SPEED", tr("Wind speed"), optional=True)
        speed.setGuiDefaultValueOverride(20)
        self.add(
            parameters.points("INPUT", tr("Points")),
            speed,
            parameters.field("SPEED_FIELD", tr("Field with each point's own speed")),
        )
        parameters.add_map_use(self, own_heights=True)
        self.add(parameters.replace_fields(), parameters.points_output(tr("Time above the speed")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.queries import ExceedanceQuery
        from ..layers.enriching import enrich

        query = ExceedanceQuery(parameters.read_map_use(call), call.optional_number("SPEED"), call.text("SPEED_FIELD"))
        return {"OUTPUT": enrich(call, query)}
