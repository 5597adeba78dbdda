from __future__ import annotations

from typing import Any

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps import options
from .. import parameters
from ..base import Algorithm
from ..call import Call


class ExceedanceMap(Algorithm):
    ID = "exceedancemap"
    GROUP = "wind"
    TITLE = translatable("Time above a wind speed, as a map")
    TAGS = "exceedance inverse probability stow raster geotiff"
    HELP = (
        translatable(
            "Writes a GeoTIFF whose band 1 is p, the percentage of the year for which a wind speed is exceeded. "
            "Nothing is extrapolated: band 2 is −1 where the true p is below 0.01, 1 where it is above 99, and 0 "
            "elsewhere."
        ),
    )

    def define(self) -> None:
        self.add_options(options.EXCEEDANCE_MAP)
        parameters.add_map_output(self, tr("Time above the speed"))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.render import exceedance_product

        product = exceedance_product(parameters.read_map_use(call), call.values["speed"], call.values["hours_band"])
        return parameters.write_map_output(call, product)
