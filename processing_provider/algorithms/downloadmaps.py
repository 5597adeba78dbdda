from __future__ import annotations

from typing import Any

from ...p2148_plugin.basics.i18n import translatable
from ...p2148_plugin.maps import options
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
        self.add_options(options.DOWNLOAD)
        self.add_output(parameters.map_set_output())

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.desktop.network import fetch_with_qgis, qgis_timeout
        from ...p2148_plugin.maps.archive.download import download_maps

        url = call.values["url"]
        return parameters.store_maps(
            call, lambda target: download_maps(url, target, fetch_with_qgis, call.progress, qgis_timeout())
        )
