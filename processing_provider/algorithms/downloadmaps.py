from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterString

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps.archive.address import ITU_URL
from .. import parameters
from ..base import Algorithm
from ..call import Call


class DownloadMaps(Algorithm):
    ID = "downloadmaps"
    GROUP = "mapsets"
    TITLE = translatable("Download ITU's maps")
    TAGS = "archive fetch get"
    HELP = (
        translatable(
            "Downloads the digital maps of Recommendation ITU-R P.2148 with QGIS's network settings, and imports "
            "them as a map set. ITU does not allow its maps to be passed on, so each user gets their own copy."
        ),
    )

    def define(self) -> None:
        self.add(
            QgsProcessingParameterString("URL", tr("Address of the archive"), ITU_URL), parameters.map_set_output()
        )

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.desktop.network import fetch_with_qgis, qgis_timeout
        from ...p2148_plugin.maps.archive.download import download_maps

        return parameters.store_maps(
            call, lambda target: download_maps(call.text("URL"), target, fetch_with_qgis, call.progress, qgis_timeout())
        )
