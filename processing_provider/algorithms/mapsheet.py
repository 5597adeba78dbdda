from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterString,
)

from ...p2148_plugin.basics.errors import InputError
from ...p2148_plugin.basics.i18n import tr, translatable
from .. import parameters
from ..base import Algorithm
from ..call import Call

_PAGES = {"A4": (297.0, 210.0), "A3": (420.0, 297.0), "Letter": (279.4, 215.9)}  # mm; models store the position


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
        crs = QgsProcessingParameterCrs("CRS", tr("CRS (leave empty for one that suits the area)"), "EPSG:4326", True)
        crs.setGuiDefaultValueOverride("")
        self.add(
            QgsProcessingParameterString("PROBABILITY", tr("Probability p in %"), "1"),
            parameters.points("SITES", tr("Sites"), optional=True),
            parameters.field("NAME_FIELD", tr("Field with each site's name"), "SITES"),
            *parameters.title_block(),
            parameters.extent(tr("Extent (leave empty for the sites)")),
            crs,
            QgsProcessingParameterEnum("PAGE", tr("Page"), list(_PAGES), defaultValue=0),
        )
        parameters.add_map_use(self)
        self.add(
            QgsProcessingParameterFileDestination("OUTPUT", tr("Map sheet"), "PDF (*.pdf);;PNG (*.png);;SVG (*.svg)")
        )

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.probabilities import parse_probabilities
        from ..sheet.making import make_sheet

        probabilities, target = parse_probabilities(call.text("PROBABILITY")), call.required_output_path("OUTPUT")
        if len(probabilities) != 1:
            raise InputError("A sheet shows one probability. Run it once for each.")
        page = list(_PAGES.values())[call.choice("PAGE")]
        make_sheet(call, parameters.read_map_use(call), probabilities[0], page, target)
        return {"OUTPUT": str(target)}
