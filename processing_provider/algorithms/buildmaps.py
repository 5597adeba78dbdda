from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFolderDestination

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.reanalysis.settings import BUILD_MEMORY_MB
from .. import observation_parameters as observed
from .. import parameters
from ..base import Algorithm
from ..call import Call


class BuildMaps(Algorithm):
    ID = "buildmaps"
    GROUP = "mapsets"
    TITLE = translatable("Build maps from ERA5")
    TAGS = "reanalysis netcdf grib hourly percentile own region season"
    HELP = (
        translatable(
            "Makes a map set for your own region, years or season from hourly 10 m wind (u and v, or speed) in "
            "NetCDF or GRIB. The other algorithms use it as they do ITU's, but its values are not ITU's."
        ),
        translatable("If a build is cancelled, run it again into the same folder and it resumes."),
    )

    def define(self) -> None:
        observed.add_input(self, tr("Hourly wind (NetCDF, GRIB or zip)"))
        self.add(
            observed.text("YEARS", tr("Years, such as 2011-2020")),
            observed.text("MONTHS", tr("Months, such as 12, 1, 2")),
            parameters.set_name(),
        )
        self.add(
            observed.speed_variable(),
            parameters.number("MEMORY", tr("Memory cap (MB)"), BUILD_MEMORY_MB),
            advanced=True,
        )
        self.add(QgsProcessingParameterFolderDestination("OUTPUT", tr("Map set")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.reanalysis.build import Resources, build_maps
        from ...p2148_plugin.reanalysis.inputs import Selection

        selection = Selection.typed(call.text("YEARS"), call.text("MONTHS"), call.text("SPEED_VARIABLE"))
        source, folder = observed.read_input(call), call.required_output_path("OUTPUT")
        resources = Resources(call.number("MEMORY"))
        return {"OUTPUT": str(build_maps(source, folder, selection, resources, call.progress, call.text("NAME")))}
