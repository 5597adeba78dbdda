"""The provider `p2148`."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from . import loading
from .base import ICON
from .buildmaps import BuildMaps
from .coastalclimate import CoastalClimate
from .comparemaps import CompareMaps
from .comparepoints import ComparePoints
from .downloadmaps import DownloadMaps
from .exceedancemap import ExceedanceMap
from .exceedancepoints import ExceedancePoints
from .exportmaps import ExportMaps
from .gridclimate import GridClimate
from .importmaps import ImportMaps
from .rendermap import RenderMap
from .samplepoints import SamplePoints
from .stationstatistics import StationStatistics

ALGORITHMS = (
    DownloadMaps,
    ImportMaps,
    BuildMaps,
    ExportMaps,
    SamplePoints,
    RenderMap,
    ExceedancePoints,
    ExceedanceMap,
    StationStatistics,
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

    def unload(self) -> None:
        loading.release_post_processors()

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif", "tiff"]

    def supportedOutputRasterLayerFormatAndExtensions(self) -> list[tuple[str, str]]:
        """QGIS 4's form of the method above."""
        return [("GTiff", "tif"), ("GTiff", "tiff")]
