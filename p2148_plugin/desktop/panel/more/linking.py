"""The panel's ties to the rest of QGIS: the project's layers, and our own algorithms."""

from __future__ import annotations

import json
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsFeature,
    QgsFillSymbol,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ....basics.errors import InputError, P2148Error
from ....basics.i18n import tr
from ....basics.units import UNITS, SpeedScale
from ....files.staging import writing
from ... import dialogs
from ...tasks import Feedback
from ...values import is_null, world_map
from ..picker import on_wgs84
from ..places import Place


def selected_points(layer: Any, most: int) -> list[tuple[float, float, str]]:
    """Return each selected point's latitude and longitude, and the name under which QGIS lists it."""
    if not isinstance(layer, QgsVectorLayer) or not layer.selectedFeatureCount():
        raise InputError("Select some points first, and keep their layer active.")
    if layer.selectedFeatureCount() > most:
        raise InputError("The panel holds {most} places. Select fewer, or use 'Wind at points'.", most=most)
    if layer.geometryType() != QgsWkbTypes.GeometryType.PointGeometry:
        raise InputError("These are not points. Use 'Wind along lines or over areas'.")
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    naming = QgsExpression(layer.displayExpression())
    points = []
    for feature in sorted(layer.selectedFeatures(), key=QgsFeature.id):
        context.setFeature(feature)
        name = naming.evaluate(context)
        geometry = feature.geometry()  # its vertices do not keep it alive
        for vertex in islice(geometry.vertices(), most + 1):
            lat, lon = on_wgs84(QgsPointXY(vertex), layer.crs())
            points.append((lat, lon, "" if is_null(name) else str(name)))
    if len(points) > most:
        raise InputError("The panel holds {most} places. Select fewer, or use 'Wind at points'.", most=most)
    return points


def add_places_layer(places: Sequence[Place], scale: SpeedScale, p: float) -> None:
    given = {"INPUT": _layer_of(places), "PROBABILITIES": repr(p), "OUTPUT": "TEMPORARY_OUTPUT"}
    _run("samplepoints", scale, given, load=True)


def open_site_report(places: Sequence[Place], scale: SpeedScale, speed: float | None) -> None:
    given = {"INPUT": _layer_of(places), "NAME_FIELD": "name", "SPEED": speed, "REPORT": "TEMPORARY_OUTPUT"}
    results = _run("sitereport", scale, given, load=False)
    QDesktopServices.openUrl(QUrl.fromLocalFile(results["REPORT"]))


def open_sheet_dialog(places: Sequence[Place], scale: SpeedScale, p: float) -> None:
    # A dialog takes a file, but no layer that is not in the project.
    path = QgsProcessingUtils.generateTempFilename("places.geojson")
    with writing(Path(path)):
        Path(path).write_text(_as_geojson(places), encoding="utf-8")
    given = {"SITES": path, "NAME_FIELD": "name", "PROBABILITY": f"{p:.10g}", **scale_parameters(scale)}
    dialogs.open_algorithm("mapsheet", given)


def save_map(scale: SpeedScale, p: float, target: Path) -> list[str]:
    """Write the whole wind map, have it in the project, and return any warnings."""
    sources = [Path(layer.source()) for layer in QgsProject.instance().mapLayers().values()]
    feedback = Feedback()
    given = {"PROBABILITY": f"{p:.10g}", "OUTPUT": str(target)}
    _run("rendermap", scale, given, load=target not in sources, feedback=feedback)
    return feedback.warnings


def scale_parameters(scale: SpeedScale) -> dict[str, Any]:
    return {
        "UNIT": list(UNITS).index(scale.unit),
        "HEIGHT": scale.height,
        "ROUGHNESS": scale.roughness,
        "GUST": scale.gust,
    }


def add_world_if_empty() -> None:
    """Add QGIS's own world map to an empty project, which has nothing to click on."""
    world = world_map()
    if QgsProject.instance().count() or not world.exists():
        return
    layer = QgsVectorLayer(f"{world}|layername=countries", tr("World"))
    if layer.isValid():
        layer.setReadOnly(True)
        # Any fill would tint the wind map below.
        clear = {"style": "no", "outline_color": "#a0a0a0", "outline_width": "0.25"}
        layer.renderer().setSymbol(QgsFillSymbol.createSimple(clear))
        QgsProject.instance().addMapLayer(layer)


def _layer_of(places: Sequence[Place]) -> Any:
    fields = "&".join(f"field={name}" for name in ("letter:string", "name:string", "lat:double", "lon:double"))
    layer = QgsVectorLayer(f"Point?crs=EPSG:4326&{fields}", "places", "memory")
    for place in places:
        feature = QgsFeature(layer.fields())
        feature.setAttributes([place.letter, place.name or place.letter, place.lat, place.lon])
        feature.setGeometry(QgsGeometry.fromPointXY(QgsPointXY(place.lon, place.lat)))
        layer.dataProvider().addFeature(feature)
    return layer


def _as_geojson(places: Sequence[Place]) -> str:
    features = []
    for place in places:
        point = {"type": "Point", "coordinates": [place.lon, place.lat]}
        features.append({"type": "Feature", "geometry": point, "properties": {"name": place.name or place.letter}})
    return json.dumps({"type": "FeatureCollection", "features": features})


def _run(name: str, scale: SpeedScale, given: dict[str, Any], load: bool, feedback: Any = None) -> dict[str, Any]:
    import processing

    parameters = {**given, **scale_parameters(scale)}
    run = processing.runAndLoadResults if load else processing.run
    try:
        return dict(run(f"p2148:{name}", parameters, feedback=feedback or Feedback()))
    except QgsProcessingException as error:
        raise P2148Error("{causes}", causes=error) from error
