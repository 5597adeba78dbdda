from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterRasterLayer

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.observations import options
from .. import observation_parameters as observed
from .. import parameters
from ..base import Algorithm
from ..call import Call


class ComparePoints(Algorithm):
    ID = "comparepoints"
    GROUP = "observations"
    TITLE = translatable("Compare with reference sites")
    TAGS = "validate bias rmse error buoy"
    HELP = (
        translatable(
            "Tells how well estimated winds agree with those at sites that you trust, such as buoys. The estimate is "
            "a field of the same layer, or the cell of a raster in which each site lies."
        ),
        translatable(
            "It adds each site's error to a copy of the layer. Over all the sites it gives the mean error (the bias),"
            " the root mean square error (RMSE), and the mean error as a percentage of the reference."
        ),
    )

    def define(self) -> None:
        parameters.add_points(self, tr("Reference sites"))
        self.add_input(
            QgsProcessingParameterRasterLayer("RASTER", tr("Raster of estimates, if no field has them"), optional=True),
            tr("The values to be judged, in the same unit as the reference."),
        )
        self.add_options(options.COMPARE_POINTS)
        self.add_output(parameters.points_output(tr("Errors at the reference sites")))
        observed.add_scores(self)

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.observations.compare import ComparisonQuery, score_numbers
        from ..layers.enriching import enrich
        from ..layers.rasters import raster_input

        raster = raster_input(call, "RASTER") if call.given("RASTER") else None
        values = call.values
        query = ComparisonQuery(values["reference_field"], values["estimate_field"], raster, values["band"])
        output = enrich(call, query)
        return {"OUTPUT": output, **score_numbers(query.scores, call.progress)}
