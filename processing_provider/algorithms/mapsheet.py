from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingParameterFileDestination,
)

from ...p2148_plugin.basics.errors import InputError
from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.desktop.panel.places import panel_probability
from ...p2148_plugin.maps.pages.options import PAGES, SHEET
from .. import parameters
from ..base import Algorithm
from ..call import Call
from ..sheet.opening import likely_name_field, likely_sites


class MapSheet(Algorithm):
    ID = "mapsheet"
    GROUP = "wind"
    TITLE = translatable("Map sheet")
    TAGS = "print layout pdf png svg contours page"
    HELP = (
        translatable(
            "Makes a finished page for a report: a map of the wind with your sites on it, a locator map, a legend and "
            "the source. With no extent it shows the sites, or else the whole map set. Where the sites' names do not "
            "fit on the map, they are numbered and listed in a table."
        ),
        translatable(
            "The layout stays in the project, under Project > Layouts, for editing. Another run to the same file "
            "replaces it, unless you have changed it."
        ),
    )

    def flags(self) -> Any:
        return super().flags() | QgsProcessingAlgorithm.Flag.FlagNoThreading  # as layouts require

    def define(self) -> None:
        parameters.add_points(self, tr("Sites"), name="SITES", optional=True)
        sites = likely_sites()
        opening = {
            "PROBABILITY": panel_probability(),
            "NAME_FIELD": likely_name_field(sites),
            "CRS": QgsCoordinateReferenceSystem(),  # for an empty text, QGIS would show the default
        }
        self.add_options(SHEET, opening=opening)
        if sites is not None:
            self.parameterDefinition("SITES").setGuiDefaultValueOverride(sites.id())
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
