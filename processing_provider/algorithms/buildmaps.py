from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingParameterFolderDestination

from ...p2148_plugin.basics.i18n import tr, translatable
from ...p2148_plugin.reanalysis.options import BUILD
from .. import observation_parameters as observed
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
        observed.add_file_or_folder(
            self,
            tr("Hourly wind (NetCDF, GRIB or zip)"),
            tr("Hourly wind at 10 m: at least a year of it, unless you select months."),
        )
        self.add_options(BUILD)
        self.add_output(QgsProcessingParameterFolderDestination("OUTPUT", tr("Map set")))

    def execute(self, call: Call) -> dict[str, Any]:
        from ...p2148_plugin.reanalysis.build import Resources, build_maps
        from ...p2148_plugin.reanalysis.inputs import Selection

        values = call.values
        selection = Selection.typed(years=values["years"], months=values["months"], variable=values["speed_variable"])
        source = observed.read_file_or_folder(call)
        folder = call.required_output_path("OUTPUT")
        resources = Resources(memory_mb=values["memory"])
        return {"OUTPUT": str(build_maps(source, folder, selection, resources, call.progress, values["name"]))}
