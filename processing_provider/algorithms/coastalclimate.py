from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsWkbTypes,
)

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.observations.climate.options import COAST
from .. import parameters
from ..base import Algorithm
from ..call import Call


class CoastalClimate(Algorithm):
    ID = "coastalclimate"
    GROUP = "observations"
    TITLE = translatable("Wind climate along a coast")
    TAGS = "coastline shore nearest cell return period"
    HELP = (
        translatable(
            "Carries a wind climate from the sea to the coast. First make the climate with 'Wind climate on a grid'. "
            "Each point then takes the values of the nearest cell that has data."
        ),
        translatable(
            "A coastline or land gets new points at the spacing, wherever a cell is near enough. Your own points are "
            "all kept, and get NULL where no cell is near enough. Distances are to the cell's centre."
        ),
    )

    def define(self) -> None:
        places = QgsProcessingParameterFeatureSource("INPUT", tr("Coastline, land or points"))
        self.add_input(places, tr("A layer in any CRS."))
        climate = QgsProcessingParameterFile(
            "CLIMATE", tr("Climate folder"), QgsProcessingParameterFile.Behavior.Folder
        )
        self.add_input(climate, tr("A folder that 'Wind climate on a grid' wrote."))
        self.add_options(COAST)
        self.add_output(parameters.points_output(tr("Coastal wind climate")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.observations.climate.coastal import CoastalQuery
        from ..layers.enriching import enrich
        from ..layers.input_layers import layer_outlines
        from ..layers.sinks import WGS84_POINTS, point_at, write_new_layer

        query = CoastalQuery(call.path("CLIMATE") or Path(), call.values["max_distance"], call.progress)
        source = call.source("INPUT")
        if QgsWkbTypes.geometryType(source.wkbType()) == QgsWkbTypes.GeometryType.PointGeometry:
            return {"OUTPUT": enrich(call, query)}
        batches = (
            [(point_at(lat, lon), list(values)) for lat, lon, values in rows]
            for rows in query.along(layer_outlines(call, source), call.values["spacing"], call.progress)
        )
        return {"OUTPUT": write_new_layer(call, query.columns, WGS84_POINTS, query.title, query.tags, batches)}
