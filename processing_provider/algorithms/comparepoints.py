from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterRasterLayer

from ...p2148_plugin.basics.i18n import tr, translatable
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
            "Gives the bias, the RMSE and the mean of (estimate − reference) / reference over reference sites, and "
            "each site's error. The estimate is a field, or the raster cell that contains the site."
        ),
    )

    def define(self) -> None:
        self.add(
            parameters.points("INPUT", tr("Reference sites")),
            parameters.field("REFERENCE_FIELD", tr("Field with the reference"), optional=False),
            parameters.field("ESTIMATE_FIELD", tr("Field with the estimate")),
            QgsProcessingParameterRasterLayer("RASTER", tr("Or a raster of estimates"), optional=True),
            observed.band("BAND", tr("Band"), "RASTER"),
            parameters.points_output(tr("Errors at the reference sites")),
        )
        observed.add_scores(self)

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.observations.compare import ComparisonQuery, score_numbers
        from ..layers.enriching import enrich
        from ..layers.rasters import raster_input

        raster = raster_input(call, "RASTER") if call.given("RASTER") else None
        fields = call.text("REFERENCE_FIELD"), call.text("ESTIMATE_FIELD")
        query = ComparisonQuery(*fields, raster, observed.read_band(call, "BAND"))
        output = enrich(call, query)
        return {"OUTPUT": output, **score_numbers(query.scores, call.progress)}
