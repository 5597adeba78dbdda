"""Parameters that several algorithms take: each group is defined and read here."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterCrs,
    QgsProcessingParameterEnum,
    QgsProcessingParameterExtent,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProcessingParameterFile,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterDestination,
    QgsProcessingParameterString,
)

from ..p2148_plugin.basics.i18n import tr
from ..p2148_plugin.basics.units import OPEN_SEA_ROUGHNESS, REFERENCE_HEIGHT, UNITS, SpeedScale
from ..p2148_plugin.desktop.panel.places import panel_scale
from ..p2148_plugin.desktop.settings import adopt_new_default
from ..p2148_plugin.desktop.values import wkt_of
from .base import Algorithm
from .call import Call
from .layers import loading

if TYPE_CHECKING:
    from ..p2148_plugin.maps.render import Product
    from ..p2148_plugin.maps.use import MapUse

POINTS = QgsProcessing.SourceType.TypeVectorPoint
TERRAIN_WIDGET = "p2148_terrain"


def number(name: str, description: str, default: float | None = None, optional: bool = False) -> Any:
    """With no bounds: the dialog would clamp to them silently, where the job explains."""
    return QgsProcessingParameterNumber(name, description, QgsProcessingParameterNumber.Type.Double, default, optional)


def file_or_folder(description: str, optional: bool = False) -> Any:
    """QGIS's default filter, *.*, would refuse a folder."""
    return QgsProcessingParameterFile("INPUT", description, optional=optional, fileFilter="* (*)")


def folder(name: str, description: str) -> Any:
    return QgsProcessingParameterFile(name, description, QgsProcessingParameterFile.Behavior.Folder, optional=True)


def points(name: str, description: str, optional: bool = False) -> Any:
    return QgsProcessingParameterFeatureSource(name, description, [POINTS], optional=optional)


def points_output(description: str) -> Any:
    return QgsProcessingParameterFeatureSink("OUTPUT", description, POINTS)


def title_block() -> list[Any]:
    labels = {"TITLE": tr("Title"), "AUTHOR": tr("Author")}
    return [QgsProcessingParameterString(name, label, optional=True) for name, label in labels.items()]


def replace_fields() -> Any:
    return QgsProcessingParameterBoolean("REPLACE_FIELDS", tr("Refresh our fields of the same name"), False)


def field(name: str, description: str, parent: str = "INPUT", optional: bool = True) -> Any:
    return QgsProcessingParameterField(name, description, parentLayerParameterName=parent, optional=optional)


def probabilities(default: str | None = None) -> Any:
    description = tr("Probabilities p in %, such as 0.01, 1, 50")
    parameter = QgsProcessingParameterString("PROBABILITIES", description, default, optional=True)
    parameter.setGuiDefaultValueOverride(default or "0.01, 1, 50")
    return parameter


def maps() -> Any:
    return folder("MAPS", tr("Map set (leave empty for the default one)"))


def map_set_output() -> Any:
    description = tr("Map set folder (skip it to make this the default set)")
    return QgsProcessingParameterFolderDestination("OUTPUT", description, optional=True, createByDefault=False)


def store_maps(call: Call, job: Callable[[Path | None], Path]) -> dict[str, Any]:
    target = call.output_path("OUTPUT")
    folder = job(target)
    if not target:
        call.afterwards(lambda context: adopt_new_default(folder, context.project()))
    return {"OUTPUT": str(folder)}


def opening_with(parameter: Any, value: object) -> Any:
    """For its dialog alone: a script still gets the default."""
    parameter.setGuiDefaultValueOverride(value)
    return parameter


def roughness() -> Any:
    parameter = number("ROUGHNESS", tr("Terrain (or roughness length in m)"), OPEN_SEA_ROUGHNESS)
    widget = {"class": f"{__package__}.terrain_widget.DialogTerrain", "widget_type": TERRAIN_WIDGET}
    parameter.setMetadata({"widget_wrapper": widget})
    return parameter


def set_name() -> Any:
    return QgsProcessingParameterString("NAME", tr("Name of the set"), optional=True)


def gust() -> Any:
    return number("GUST", tr("Gust (s)"), optional=True)


def add_map_use(algorithm: Algorithm, own_heights: bool = False) -> None:
    panel = panel_scale()
    unit = QgsProcessingParameterEnum("UNIT", tr("Speed unit"), list(UNITS), defaultValue=0)
    algorithm.add(
        opening_with(unit, list(UNITS).index(panel.unit)),
        opening_with(number("HEIGHT", tr("Height above the surface (m)"), REFERENCE_HEIGHT), panel.height),
        opening_with(roughness(), panel.roughness),
        *[field("HEIGHT_FIELD", tr("Field with each point's own height (m)"))] * own_heights,
        opening_with(gust(), panel.gust),
        maps(),
    )
    all_levels = QgsProcessingParameterBoolean("ALL_LEVELS", tr("Use the 30 % map too, if the set has one"), False)
    algorithm.add(all_levels, advanced=True)


def read_map_use(call: Call) -> MapUse:
    from ..p2148_plugin.maps.sets.mapset import MapSet
    from ..p2148_plugin.maps.use import MapUse

    scale = SpeedScale(
        list(UNITS)[call.choice("UNIT")], call.number("HEIGHT"), call.number("ROUGHNESS"), call.optional_number("GUST")
    )
    height_field = call.text("HEIGHT_FIELD") if call.algorithm.parameterDefinition("HEIGHT_FIELD") else ""
    return MapUse(MapSet(call.maps_folder()), scale, call.flag("ALL_LEVELS"), call.progress, height_field)


def add_map_output(algorithm: Algorithm, description: str) -> None:
    algorithm.add(
        extent(tr("Extent (leave empty for the whole set)")),
        number("RESOLUTION", tr("Pixel size, in the units of the CRS"), optional=True),
        QgsProcessingParameterCrs("CRS", tr("CRS"), "EPSG:4326", optional=True),
    )
    add_map_use(algorithm)
    algorithm.add(
        QgsProcessingParameterEnum(
            "LONGITUDES", tr("Longitudes, with no extent"), ["−180…180", "0…360"], defaultValue=0
        ),
        QgsProcessingParameterBoolean("COG", tr("Cloud Optimized GeoTIFF"), False),
        QgsProcessingParameterBoolean("COMPRESS", tr("Compress"), True),
        advanced=True,
    )
    algorithm.add(QgsProcessingParameterRasterDestination("OUTPUT", description))


def extent(description: str) -> Any:
    return QgsProcessingParameterExtent("EXTENT", description, optional=True)


def write_map_output(call: Call, product: Product) -> dict[str, Any]:
    from ..p2148_plugin.maps.framing import MapRequest
    from ..p2148_plugin.maps.render import render

    crs = call.crs("CRS")
    box, box_crs = call.extent("EXTENT", crs)
    request = MapRequest(
        box,
        call.optional_number("RESOLUTION"),
        wkt_of(crs),
        extent_crs=wkt_of(box_crs),
        from_greenwich=call.choice("LONGITUDES") == 1,
        compress=call.flag("COMPRESS"),
        cloud_optimized=call.flag("COG"),
    )
    target = call.output_layer_path("OUTPUT")
    render(product, request, Path(target), call.progress)
    loading.present(call, "OUTPUT", target, loading.Finisher(product.use.source.titled(product.title), product.tags))
    return {"OUTPUT": target}
