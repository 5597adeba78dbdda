from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFileDestination

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.maps import options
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
        parameters.add_points(self, tr("Points"))
        self.add_options(options.SITE_REPORT)
        parameters.add_map_use(self)
        self.add_output(QgsProcessingParameterFileDestination("REPORT", tr("Site report"), "HTML (*.html)"))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.maps.pages.site_report import write_site_report
        from ..layers.input_layers import named_sites

        values = call.values
        target = call.required_output_path("REPORT")
        sites = named_sites(call, call.source("INPUT"), values["name_field"])
        use = parameters.read_map_use(call)
        write_site_report(
            sites, use, values["speed"], target, call.progress, title=values["title"], author=values["author"]
        )
        return {"REPORT": str(target)}
