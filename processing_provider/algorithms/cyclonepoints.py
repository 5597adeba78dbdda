from __future__ import annotations

from typing import Any

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps import options
from ...p2148_plugin.maps.cyclone_winds.texts import LIMITS, NO_VALUE
from .. import parameters
from ..base import Algorithm
from ..call import Call


class CyclonePoints(Algorithm):
    ID = "cyclonepoints"
    GROUP = "cyclones"
    TITLE = translatable("Cyclone wind at points")
    TAGS = "tropical hurricane typhoon ibtracs return period extreme design sites"
    HELP = (
        translatable(
            "Copies a point layer and adds the wind that tropical cyclones (hurricanes and typhoons) exceed once in "
            "so many years, on average. 50, 100 gives the fields cyc_50 and cyc_100. The field cyclones counts those "
            "that passed within 150 km. It uses NOAA's IBTrACS tracks, which come with the plugin, and no map set."
        ),
        LIMITS,
        NO_VALUE,
    )

    def define(self) -> None:
        parameters.add_points(self, tr("Points"))
        self.add_options(options.CYCLONES_AT_POINTS)
        parameters.add_scale(self, options.CYCLONE_SCALE)
        self.add_output(parameters.points_output(tr("Cyclone wind at points")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.cyclone_winds.jobs import CycloneQuery
        from ...p2148_plugin.maps.from_options import cyclone_use
        from ..layers.enriching import enrich

        return {"OUTPUT": enrich(call, CycloneQuery(cyclone_use(call.values, call.progress)))}
