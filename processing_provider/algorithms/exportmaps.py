from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps import options
from ..base import Algorithm
from ..call import Call


class ExportMaps(Algorithm):
    ID = "exportmaps"
    GROUP = "mapsets"
    TITLE = translatable("Export maps in ITU's text format")
    TAGS = "zip txt"
    HELP = (
        translatable(
            "Writes a global 0.25° map set as a zip of text files, W_001.txt … W_99.txt, for programs that read "
            "ITU's format. A note in the zip says where the values came from. ITU's own maps may not be passed on."
        ),
    )

    def define(self) -> None:
        self.add_options(options.EXPORT)
        self.add_output(QgsProcessingParameterFileDestination("OUTPUT", tr("Archive"), "Zip (*.zip)"))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.archive.export import export_maps
        from ...p2148_plugin.maps.sets.mapset import MapSet

        target = call.required_output_path("OUTPUT")
        export_maps(MapSet(call.maps_folder()), target, call.progress)
        return {"OUTPUT": str(target)}
