from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterRasterDestination

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps import options
from ...p2148_plugin.maps.cyclone_winds.texts import LIMITS, NO_VALUE
from .. import parameters
from ..base import Algorithm
from ..call import Call


class CycloneMap(Algorithm):
    ID = "cyclonemap"
    GROUP = "cyclones"
    TITLE = translatable("Cyclone wind map")
    TAGS = "tropical hurricane typhoon ibtracs return period extreme design raster geotiff"
    HELP = (
        translatable(
            "Writes a GeoTIFF of the wind that tropical cyclones (hurricanes and typhoons) exceed once in so many "
            "years, on average, with a band for each return period. Each pixel holds the value at its centre. It uses "
            "NOAA's IBTrACS tracks, which come with the plugin, and no map set."
        ),
        LIMITS,
        NO_VALUE,
    )

    def define(self) -> None:
        self.add_options(options.CYCLONE_MAP, options.CYCLONE_GRID)
        parameters.add_scale(self, options.CYCLONE_SCALE)
        self.add_output(QgsProcessingParameterRasterDestination("OUTPUT", tr("Cyclone wind map")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.cyclone_winds.jobs import cyclone_product
        from ...p2148_plugin.maps.from_options import cyclone_use

        return parameters.write_map_output(call, cyclone_product(cyclone_use(call.values, call.progress)))
