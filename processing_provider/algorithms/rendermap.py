from __future__ import annotations

from typing import Any

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps import options
from .. import parameters
from ..base import Algorithm
from ..call import Call


class RenderMap(Algorithm):
    ID = "rendermap"
    GROUP = "wind"
    TITLE = translatable("Wind map")
    TAGS = "render raster geotiff cog speed"
    HELP = (
        translatable(
            "Writes a GeoTIFF of the wind speed exceeded for p % of an average year, at any extent, pixel size and "
            "CRS. Each pixel holds the value at its centre. Several probabilities give one named band each."
        ),
        translatable("With no extent and no pixel size, the pixels are the map set's own nodes."),
    )

    def define(self) -> None:
        self.add_options(options.WIND_MAP)
        parameters.add_map_output(self, tr("Wind map"))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.render import wind_product

        product = wind_product(parameters.read_map_use(call), call.values["probabilities"])
        return parameters.write_map_output(call, product)
