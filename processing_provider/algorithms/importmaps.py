from __future__ import annotations

from pathlib import Path
from typing import Any

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps import options
from .. import parameters
from ..base import Algorithm
from ..call import Call


class ImportMaps(Algorithm):
    ID = "importmaps"
    GROUP = "mapsets"
    TITLE = translatable("Import ITU's maps")
    TAGS = "archive zip convert geotiff"
    HELP = (
        translatable(
            "Turns the digital maps of Recommendation ITU-R P.2148 into a map set: a folder of GeoTIFFs, one for "
            "each p. Choose ITU's zip, or any one of its text files (W_1.txt) if you have unpacked it."
        ),
        translatable(
            "You need do this only once. Skip the output folder, and the other algorithms find the set by "
            "themselves. A set that is already there is replaced, unless you built it."
        ),
    )

    def define(self) -> None:
        self.add_input(
            parameters.file_or_folder(tr("ITU's zip, its folder or one of its text files")),
            tr("The zip that comes with the Recommendation, as you downloaded it."),
        )
        self.add_options(options.IMPORT)
        self.add_output(parameters.map_set_output())

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.archive.importing import import_maps

        source = call.path("INPUT") or Path()
        name = call.values["name"]
        return parameters.store_maps(call, lambda target: import_maps(source, target, call.progress, name))
