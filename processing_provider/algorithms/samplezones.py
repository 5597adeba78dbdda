from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
)

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps import options
from .. import parameters
from ..base import Algorithm
from ..call import Call


class SampleZones(Algorithm):
    ID = "samplezones"
    GROUP = "wind"
    TITLE = translatable("Wind along lines or over areas")
    TAGS = "route cable path lease footprint polygon zonal statistics"
    HELP = (
        translatable(
            "Copies a layer of lines or polygons and adds the least, the mean and the greatest wind speed on each, "
            "such as W_1_min, W_1_mean and W_1_max. The mean is by true length or area. The field covered is the "
            "share for which the map set has values."
        ),
        translatable(
            "These are statistics of each point's own wind. The wind that is exceeded somewhere in the zone for p % "
            "of the time is higher than the greatest of them."
        ),
    )

    def define(self) -> None:
        shapes = [QgsProcessing.SourceType.TypeVectorLine, QgsProcessing.SourceType.TypeVectorPolygon]
        zones = QgsProcessingParameterFeatureSource("INPUT", tr("Lines or polygons"), shapes)
        self.add_input(zones, tr("A layer in any CRS."))
        self.add_options(options.WIND_ON_ZONES)
        parameters.add_map_use(self)
        self.add_output(QgsProcessingParameterFeatureSink("OUTPUT", tr("Wind along lines or over areas")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.zones import ZoneQuery
        from ..layers.enriching import enrich_zones

        values = call.values
        query = ZoneQuery(parameters.read_map_use(call), values["probabilities"], values["geodesic"], values["locate"])
        return {"OUTPUT": enrich_zones(call, query)}
