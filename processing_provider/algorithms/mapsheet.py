from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingParameterFileDestination,
)

from ...p2148_plugin.basics.errors import InputError
from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps.pages.options import PAGES, SHEET
from .. import parameters
from ..base import Algorithm
from ..call import Call


class MapSheet(Algorithm):
    ID = "mapsheet"
    GROUP = "wind"
    TITLE = translatable("Map sheet")
    TAGS = "print layout pdf png svg contours page"
    HELP = (
        translatable(
            "Makes a finished page: the wind map with contours and coasts, your sites with their winds, a legend and "
            "the source. With no extent it shows the sites, or else the whole set. The layout stays in the project, "
            "under Project > Layouts, for editing."
        ),
    )

    def flags(self) -> Any:
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading  # as layouts require

    def define(self) -> None:
        parameters.add_points(self, tr("Sites"), name="SITES", optional=True)
        self.add_options(SHEET)
        parameters.add_map_use(self)
        self.add_output(
            QgsProcessingParameterFileDestination("OUTPUT", tr("Map sheet"), "PDF (*.pdf);;PNG (*.png);;SVG (*.svg)")
        )

    def execute(self, call: Call) -> dict[str, Any]:
        from ..sheet.making import make_sheet

        probabilities = call.values["probabilities"]
        target = call.required_output_path("OUTPUT")
        if len(probabilities) != 1:
            raise InputError("A sheet shows one probability. Run it once for each.")
        make_sheet(call, parameters.read_map_use(call), probabilities[0], PAGES[call.values["page"]], target)
        return {"OUTPUT": str(target)}
