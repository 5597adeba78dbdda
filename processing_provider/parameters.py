"""The inputs and outputs that several algorithms share, and the options of the map jobs."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterRasterDestination,
)

from ..p2148_plugin.basics.i18n import tr
from ..p2148_plugin.basics.options import Group
from ..p2148_plugin.desktop.panel.places import panel_scale
from ..p2148_plugin.desktop.settings import adopt_new_default
from ..p2148_plugin.desktop.values import wkt_of
from ..p2148_plugin.maps import options
from .base import Algorithm
from .call import Call
from .layers import loading

if TYPE_CHECKING:
    from ..p2148_plugin.maps.render import Product
    from ..p2148_plugin.maps.use import MapUse

POINTS = QgsProcessing.SourceType.TypeVectorPoint


def file_or_folder(label: str, optional: bool = False) -> Any:
    # QGIS's default filter, *.*, would refuse a folder.
    return QgsProcessingParameterFile("INPUT", label, optional=optional, fileFilter="* (*)")


def add_points(algorithm: Algorithm, label: str, name: str = "INPUT", optional: bool = False) -> None:
    points = QgsProcessingParameterFeatureSource(name, label, [POINTS], optional=optional)
    algorithm.add_input(points, tr("A layer in any CRS."))


def points_output(label: str) -> Any:
    return QgsProcessingParameterFeatureSink("OUTPUT", label, POINTS)


def map_set_output() -> Any:
    label = tr("Map set folder (skip it to make this the default set)")
    return QgsProcessingParameterFolderDestination("OUTPUT", label, optional=True, createByDefault=False)


def store_maps(call: Call, job: Callable[[Path | None], Path]) -> dict[str, Any]:
    target = call.output_path("OUTPUT")
    folder = job(target)
    if not target:
        call.afterwards(lambda context: adopt_new_default(folder, context.project()))
    return {"OUTPUT": str(folder)}


def add_scale(algorithm: Algorithm, scale: Group) -> None:
    """Add the options of a scale, which open as the panel has them."""
    panel = panel_scale()
    opening = {"UNIT": panel.unit, "HEIGHT": panel.height, "ROUGHNESS": panel.roughness, "GUST": panel.gust}
    algorithm.add_options(scale, opening=opening)


def add_map_use(algorithm: Algorithm) -> None:
    add_scale(algorithm, options.SCALE)
    algorithm.add_options(options.MAP_SET)


def read_map_use(call: Call) -> MapUse:
    from ..p2148_plugin.maps.from_options import map_use

    return map_use({**call.values, "maps": call.maps_folder()}, call.progress)


def add_map_output(algorithm: Algorithm, label: str) -> None:
    algorithm.add_options(options.GRID)
    add_map_use(algorithm)
    algorithm.add_output(QgsProcessingParameterRasterDestination("OUTPUT", label))


def write_map_output(call: Call, product: Product) -> dict[str, Any]:
    from ..p2148_plugin.maps.from_options import map_request
    from ..p2148_plugin.maps.render import render

    crs = call.crs("CRS")
    box, box_crs = call.extent("EXTENT", crs)
    request = map_request({**call.values, "crs": wkt_of(crs), "extent": box, "extent_crs": wkt_of(box_crs)})
    target = call.output_layer_path("OUTPUT")
    render(product, request, Path(target), call.progress)
    loading.present(call, "OUTPUT", target, loading.Finisher(product.layer_name, product.tags))
    return {"OUTPUT": target}
