from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterRasterLayer,
)

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.observations import options
from .. import observation_parameters as observed
from ..base import Algorithm
from ..call import Call
from ..layers import loading


class CompareMaps(Algorithm):
    ID = "comparemaps"
    GROUP = "observations"
    TITLE = translatable("Compare two maps")
    TAGS = "validate difference bias rmse raster"
    HELP = (
        translatable(
            "Tells how well one wind map agrees with another that you trust. It writes a map of the estimate less the"
            " reference, and gives the share of cells in which they agree to within the tolerance."
        ),
        translatable(
            "The finer map is first averaged onto the coarser one's cells, by area. Both must be in latitude and "
            "longitude. Their longitudes may start at −180° or at 0°."
        ),
    )

    def define(self) -> None:
        self.add_input(
            QgsProcessingParameterRasterLayer("INPUT", tr("Estimate")),
            tr("The values to be judged, in the same unit as the reference."),
        )
        self.add_input(
            QgsProcessingParameterRasterLayer("REFERENCE", tr("Reference")),
            tr("The values that you trust, such as those of buoys."),
        )
        self.add_options(options.COMPARE_MAPS)
        self.add_output(QgsProcessingParameterRasterDestination("OUTPUT", tr("Estimate − reference")))
        observed.add_scores(self)
        observed.add_numbers(self, SHARE_WITHIN=tr("Cells within the tolerance (%)"))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.observations.compare import compare_maps
        from ..layers.rasters import raster_input

        estimate = raster_input(call, "INPUT"), call.values["band"]
        reference = raster_input(call, "REFERENCE"), call.values["reference_band"]
        target = call.output_layer_path("OUTPUT")
        numbers, tags = compare_maps(estimate, reference, call.values["tolerance"], Path(target), call.progress)
        loading.present(call, "OUTPUT", target, loading.Finisher(tr("Estimate − reference"), tags))
        return {"OUTPUT": target, **numbers}
