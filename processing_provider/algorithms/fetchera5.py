from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingException,
    QgsProcessingParameterFolderDestination,
)

from ...p2148_plugin.basics.errors import P2148Error
from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.desktop import open_meteo
from ...p2148_plugin.observations.fetching import service
from ...p2148_plugin.observations.fetching.options import FETCH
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
        parameters.add_points(self, tr("Sites"), optional=True)
        self.add_options(FETCH)
        self.add_output(QgsProcessingParameterFolderDestination("OUTPUT", tr("Folder for the records")))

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

        values = call.values
        sites: Any = only_site(values["lat"], values["lon"], call.given("INPUT"))
        if not sites:
            layer = call.source("INPUT")
            field = values["name_field"] or usual_field(layer.fields().names(), service.NAME_FIELDS)
            sites = named_sites(call, layer, field)
        years = service.years_asked(values["first_year"], values["last_year"])
        if open_meteo.has_seen_notice():
            call.progress.info(service.NOTICE)
        else:
            call.progress.warn(service.NOTICE)
        open_meteo.note_notice_seen()
        folder = call.required_output_path("OUTPUT")
        client = Client(self._server, fetch_with_qgis, qgis_timeout())
        fetch_sites(sites, years, values["cell"], client, folder, call.progress)
        return {"OUTPUT": str(folder)}
