from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
)

from ...p2148_plugin.basics.i18n import tr, translatable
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
        self.add(
            QgsProcessingParameterFeatureSource("INPUT", tr("Lines or polygons"), shapes), parameters.probabilities("1")
        )
        self.add(
            QgsProcessingParameterBoolean("GEODESIC", tr("Edges are the shortest paths on the Earth"), False),
            QgsProcessingParameterBoolean("LOCATE", tr("Add where the greatest wind lies"), False),
        )
        parameters.add_map_use(self)
        self.add(
            parameters.replace_fields(),
            QgsProcessingParameterFeatureSink("OUTPUT", tr("Wind along lines or over areas")),
        )

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.probabilities import parse_probabilities
        from ...p2148_plugin.maps.zones import ZoneQuery
        from ..layers.enriching import enrich_zones

        probabilities = parse_probabilities(call.text("PROBABILITIES"))
        query = ZoneQuery(parameters.read_map_use(call), probabilities, call.flag("GEODESIC"), call.flag("LOCATE"))
        return {"OUTPUT": enrich_zones(call, query)}
