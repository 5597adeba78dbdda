from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from ...p2148_plugin.basics.i18n import tr, translatable
from .. import parameters
from ..base import Algorithm
from ..call import Call


class SiteReport(Algorithm):
    ID = "sitereport"
    GROUP = "wind"
    TITLE = translatable("Site report")
    TAGS = "html pdf print design file curve"
    HELP = (
        translatable(
            "Writes one HTML file with a summary, and then a page for each site: its position, its wind speed at "
            "every p, and the hours a year above a speed if you give one. Print it from a browser to get a PDF. It "
            "takes up to 500 sites."
        ),
    )

    def define(self) -> None:
        self.add(
            parameters.points("INPUT", tr("Points")),
            parameters.field("NAME_FIELD", tr("Field with each site's name")),
            parameters.number("SPEED", tr("Wind speed"), optional=True),
        )
        parameters.add_map_use(self)
        self.add(*parameters.title_block())
        self.add(QgsProcessingParameterFileDestination("REPORT", tr("Site report"), "HTML (*.html)"))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.pages.site_report import write_site_report
        from ..layers.input_layers import named_sites

        target = call.required_output_path("REPORT")
        sites = named_sites(call, call.source("INPUT"), call.text("NAME_FIELD"))
        use, speed = parameters.read_map_use(call), call.optional_number("SPEED")
        write_site_report(sites, use, speed, target, call.progress, call.text("TITLE"), call.text("AUTHOR"))
        return {"REPORT": str(target)}
