from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingOutputRasterLayer,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFolderDestination,
)

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.observations.climate.contents import titles
from ...p2148_plugin.observations.statistics.settings import CELL_DEGREES, COAST_KM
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
            "Pools scattered observations (time, position, speed) in cells, after Young, Kirezci and Ribal (2020). "
            "It writes GeoTIFFs of each month's mean and percentiles, the 50- and 100-year winds, and the counts, "
            "fit and quality flag behind them, in m/s at 10 m."
        ),
        translatable(
            "Records near land are dropped, by a distance variable or a land layer. Sparse satellite tracks miss "
            "storm peaks: look at the cautions before you use a return value."
        ),
    )

    def define(self) -> None:
        observed.add_input(self, tr("Observations (NetCDF tracks or swaths, or a table)"))
        shapes = [QgsProcessing.SourceType.TypeVectorPolygon, QgsProcessing.SourceType.TypeVectorLine]
        self.add(
            parameters.points("POINTS", tr("Or a point layer"), optional=True),
            parameters.number("CELL_SIZE", tr("Cell size (degrees)"), CELL_DEGREES),
            QgsProcessingParameterFeatureSource("LAND", tr("Land"), shapes, optional=True),
        )
        observed.add_reading(self)
        self.add(
            observed.text("QUALITY_VARIABLE", tr("Quality flag column or variable")),
            observed.text("QUALITY_VALUES", tr("Flags of good records, such as 1, 2")),
            observed.text("DISTANCE_VARIABLE", tr("Column or variable with the distance to land")),
            parameters.number("COAST_DISTANCE", tr("Drop records this near land (km)"), COAST_KM),
            advanced=True,
        )
        load = QgsProcessingParameterBoolean("LOAD", tr("Open the mean, the 100-year wind and its cautions"), False)
        load.setGuiDefaultValueOverride(True)
        self.add(load, QgsProcessingParameterFolderDestination("OUTPUT", tr("Climate folder")))
        observed.add_numbers(self, RECORDS=tr("Records"))
        for name, (title, _) in titles().items():
            self.addOutput(QgsProcessingOutputRasterLayer(name.upper(), f"{title} ({name}.tif)"))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.basics.typed import parse_numbers
        from ...p2148_plugin.observations.climate.pooling import grid_climate
        from ...p2148_plugin.observations.statistics.cells import Cells
        from ..layers.input_layers import layer_outlines

        options = observed.read_options(
            call,
            quality=call.text("QUALITY_VARIABLE"),
            accepted=tuple(parse_numbers(call.text("QUALITY_VALUES"), decimal_commas=False)),
            distance=call.text("DISTANCE_VARIABLE"),
            coast_km=call.number("COAST_DISTANCE"),
        )
        source = observed.read_source(call, "POINTS", options, scattered=True)
        land = layer_outlines(call, call.source("LAND")) if call.given("LAND") else None
        cells, folder = Cells(call.number("CELL_SIZE")), call.required_output_path("OUTPUT")
        tags = grid_climate(source, options, land, cells, observed.read_settings(call), folder, call.progress)
        for name, (title, _) in titles().items():
            load = call.flag("LOAD") and name in _LOADED
            loading.present_raster(call, folder / f"{name}.tif", loading.Finisher(title, tags), load)
        rasters = {name.upper(): str(folder / f"{name}.tif") for name in titles()}
        return {"OUTPUT": str(folder), "RECORDS": int(tags["RECORDS"]), **rasters}
