from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputRasterLayer,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFolderDestination,
)

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.observations.climate.contents import titles
from ...p2148_plugin.observations.climate.options import OF_GRID_CLIMATE
from .. import observation_parameters as observed
from .. import parameters
from ..base import Algorithm
from ..call import Call
from ..layers import loading

_LOADED = ("annual_mean", "cautions", "storms_100")


class GridClimate(Algorithm):
    ID = "gridclimate"
    GROUP = "observations"
    TITLE = translatable("Wind climate on a grid")
    TAGS = "satellite altimeter scatterometer track swath monthly extreme return period"
    HELP = (
        translatable(
            "Turns scattered observations, such as a satellite's, into maps of the wind climate. Each record needs a "
            "time, a position and a speed. The records are pooled in cells, after Young, Kirezci and Ribal (2020)."
        ),
        translatable(
            "It writes GeoTIFFs of each month's mean and percentiles, and of the 50- and 100-year winds, in m/s at 10"
            " m. Records near land are dropped if the data has a distance to land, or if you give a layer of land."
        ),
        translatable(
            "Sparse satellite tracks miss the peaks of storms. Look at the map of cautions before you use a 50- or "
            "100-year wind."
        ),
    )

    def define(self) -> None:
        label = tr("Observations (NetCDF tracks or swaths, or a table)")
        observed.add_file_or_folder(self, label, tr(observed.AS_PUBLISHED))
        points = QgsProcessingParameterFeatureSource(
            "POINTS", tr("Or a point layer"), [parameters.POINTS], optional=True
        )
        self.add_input(points, tr(observed.NEEDS_FIELDS))
        shapes = [QgsProcessing.SourceType.TypeVectorPolygon, QgsProcessing.SourceType.TypeVectorLine]
        land = QgsProcessingParameterFeatureSource("LAND", tr("Land"), shapes, optional=True)
        self.add_input(land, tr("Records near it or on it are dropped."))
        self.add_options(*OF_GRID_CLIMATE)
        self.add_output(QgsProcessingParameterFolderDestination("OUTPUT", tr("Climate folder")))
        observed.add_numbers(self, RECORDS=tr("Records"))
        for name, (title, _) in titles().items():
            self.addOutput(QgsProcessingOutputRasterLayer(name.upper(), f"{title} ({name}.tif)"))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.observations.climate.pooling import grid_climate
        from ...p2148_plugin.observations.from_options import extreme_settings, read_options
        from ...p2148_plugin.observations.statistics.cells import Cells
        from ..layers.input_layers import layer_outlines

        values = call.values
        reading = read_options(values)
        source = observed.read_source(call, "POINTS", reading, scattered=True)
        land = layer_outlines(call, call.source("LAND")) if call.given("LAND") else None
        cells = Cells(values["cell_size"])
        folder = call.required_output_path("OUTPUT")
        tags = grid_climate(source, reading, land, cells, extreme_settings(values), folder, call.progress)
        for name, (title, _) in titles().items():
            load = values["load"] and name in _LOADED
            loading.present_raster(call, folder / f"{name}.tif", loading.Finisher(title, tags), load)
        rasters = {name.upper(): str(folder / f"{name}.tif") for name in titles()}
        return {"OUTPUT": str(folder), "RECORDS": int(tags["RECORDS"]), **rasters}
