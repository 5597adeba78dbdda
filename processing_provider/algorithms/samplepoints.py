from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterString

from ...p2148_plugin.basics.i18n import tr, translatable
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
            "Copies a point layer and adds the wind speed exceeded for p % of an average year, by bilinear "
            "interpolation in the digital maps. Type one or more probabilities, choose a field that holds each "
            "point's own, or both. 0.01, 1, 50 gives the fields W_0p01, W_1 and W_50; the field gives W_p."
        ),
        translatable("A feature that cannot be given a value is kept with NULL, and the log says why."),
    )

    def define(self) -> None:
        self.add(
            parameters.points("INPUT", tr("Points")),
            parameters.probabilities(),
            parameters.field("PROBABILITY_FIELD", tr("Field with each point's own p")),
        )
        parameters.add_map_use(self, own_heights=True)
        self.add(
            QgsProcessingParameterString("PREFIX", tr("Prefix of the new fields"), "W_", optional=True), advanced=True
        )
        self.add(parameters.replace_fields(), parameters.points_output(tr("Wind at points")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.probabilities import parse_probabilities
        from ...p2148_plugin.maps.queries import WindQuery
        from ..layers.enriching import enrich

        probabilities = parse_probabilities(call.text("PROBABILITIES"))
        query = WindQuery(
            parameters.read_map_use(call), probabilities, call.text("PROBABILITY_FIELD"), call.text("PREFIX") or "W_"
        )
        return {"OUTPUT": enrich(call, query)}
