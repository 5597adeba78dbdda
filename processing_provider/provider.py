"""The provider `p2148`."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..p2148_plugin.basics.i18n import tr
from ..p2148_plugin.basics.naming import host_labels
from .algorithms.buildmaps import BuildMaps
from .algorithms.coastalclimate import CoastalClimate
from .algorithms.comparemaps import CompareMaps
from .algorithms.comparepoints import ComparePoints
from .algorithms.cyclonemap import CycloneMap
from .algorithms.cyclonepoints import CyclonePoints
from .algorithms.downloadmaps import DownloadMaps
from .algorithms.exceedancemap import ExceedanceMap
from .algorithms.exceedancepoints import ExceedancePoints
from .algorithms.exportmaps import ExportMaps
from .algorithms.fetchera5 import FetchEra5
from .algorithms.gridclimate import GridClimate
from .algorithms.importmaps import ImportMaps
from .algorithms.mapsheet import MapSheet
from .algorithms.rendermap import RenderMap
from .algorithms.samplepoints import SamplePoints
from .algorithms.samplezones import SampleZones
from .algorithms.sitereport import SiteReport
from .algorithms.stationlayer import StationLayer
from .algorithms.stationstatistics import StationStatistics
from .base import ICON
from .layers import loading

ALGORITHMS = (
    DownloadMaps,
    ImportMaps,
    BuildMaps,
    ExportMaps,
    SamplePoints,
    SampleZones,
    SiteReport,
    RenderMap,
    MapSheet,
    ExceedancePoints,
    ExceedanceMap,
    CyclonePoints,
    CycloneMap,
    FetchEra5,
    StationStatistics,
    StationLayer,
    GridClimate,
    CoastalClimate,
    ComparePoints,
    CompareMaps,
)


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "p2148"

    def name(self) -> str:
        return "P.2148 Wind"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        for name in ("samplezones", "stationstatistics"):
            host_labels.update(self.algorithm(name).labels())
        host_labels["MAPS"] = tr("Get or choose maps…")

    def widget_factory(self) -> Any:
        """Return the terrain list's factory. Only the desktop registers it, as `qgis_process` has no widgets."""
        from .terrain_widget import TerrainFactory

        return TerrainFactory()

    def unload(self) -> None:
        loading.release_post_processors()
        host_labels.clear()

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """List the same formats as the method above, in QGIS 4's form."""
        return [("GTiff", "tif"), ("GTiff", "tiff")]
