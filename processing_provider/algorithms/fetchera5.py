from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingException,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
)

from ...p2148_plugin.basics.errors import P2148Error
from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.desktop import open_meteo
from ...p2148_plugin.observations.fetching import service
from .. import observation_parameters as observed
from .. import parameters
from ..base import Algorithm
from ..call import Call


class FetchEra5(Algorithm):
    ID = "fetchera5"
    GROUP = "observations"
    TITLE = translatable("Fetch sites' records from ERA5")
    TAGS = "reanalysis open-meteo download hourly series"
    HELP = (
        translatable(
            "Writes a file of ERA5's hourly wind for each site, which 'Statistics of a station' and 'Statistics of "
            "many stations' read as it is. Years that were fetched once are kept on this computer."
        ),
        service.NOTICE,
    )

    def define(self) -> None:
        self.add(
            parameters.points("INPUT", tr("Sites"), optional=True),
            parameters.field("NAME_FIELD", tr("Field with each site's name")),
            parameters.number("LATITUDE", tr("Or one site's latitude"), optional=True),
            parameters.number("LONGITUDE", tr("Longitude"), optional=True),
            QgsProcessingParameterNumber("FIRST_YEAR", tr("First year"), optional=True),
            QgsProcessingParameterNumber("LAST_YEAR", tr("Last year"), optional=True),
            QgsProcessingParameterEnum(
                "CELL", tr("Node (CELL)"), [tr("nearest"), tr("sea"), tr("land")], defaultValue=0
            ),
        )
        self.add(observed.text("URL", tr("Address of your own server")), advanced=True)
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder for the records")))

    def prepareAlgorithm(self, given: dict[str, Any], context: Any, feedback: Any) -> bool:
        try:
            self._server = open_meteo.chosen_server(self.parameterAsString(given, "URL", context))
        except P2148Error as error:
            raise QgsProcessingException(str(error)) from None
        return super().prepareAlgorithm(given, context, feedback)

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.desktop.network import fetch_with_qgis, qgis_timeout
        from ...p2148_plugin.maps.site_tables import usual_field
        from ...p2148_plugin.observations.fetching.client import Client
        from ...p2148_plugin.observations.fetching.sites import fetch_sites, only_site
        from ..layers.input_layers import named_sites

        sites: Any = only_site(call.optional_number("LATITUDE"), call.optional_number("LONGITUDE"), call.given("INPUT"))
        if not sites:
            layer = call.source("INPUT")
            field = call.text("NAME_FIELD") or usual_field(layer.fields().names(), service.NAME_FIELDS)
            sites = named_sites(call, layer, field)
        years = service.years_asked(call.optional_number("FIRST_YEAR"), call.optional_number("LAST_YEAR"))
        (call.progress.info if open_meteo.has_seen_notice() else call.progress.warn)(service.NOTICE)
        open_meteo.note_notice_seen()
        folder, client = call.required_output_path("OUTPUT"), Client(self._server, fetch_with_qgis, qgis_timeout())
        fetch_sites(sites, years, service.CELLS[call.choice("CELL")], client, folder, call.progress)
        return {"OUTPUT": str(folder)}
