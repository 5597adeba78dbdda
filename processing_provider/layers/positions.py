"""The WGS 84 positions of a batch of features, with few calls into QGIS for each."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsGeometry,
    QgsLineString,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ...p2148_plugin.basics.arrays import Floats
from ...p2148_plugin.basics.i18n import translatable
from ...p2148_plugin.basics.limits import FARTHEST_LONGITUDE
from ...p2148_plugin.basics.progress import Tally
from ...p2148_plugin.desktop.values import wkt_of
from ...p2148_plugin.files.decoding import Json
from ...p2148_plugin.files.raster.adapter import describe_crs
from ...p2148_plugin.files.raster.unprojecting import is_on_earth
from ...p2148_plugin.files.tables.shapes import from_wkb
from ...p2148_plugin.maps.site_tables import NOT_POINTS
from ..call import Call

_NO_GEOMETRY = translatable("{count} [feature has|features have] no point geometry and got NULL.")
_SEVERAL_PARTS = translatable(
    "{count} [feature has|features have] several parts and got NULL. Run 'Multipart to singleparts' first."
)
_NOT_TRANSFORMED = translatable(
    "{count} [feature|features] could not be transformed to WGS 84 and got NULL. Check the layer's CRS."
)
_BATCH = 4096
_WKB_HEADER = 9  # bytes before the first part or vertex


def features_of(source: Any) -> Any:
    """All of them: the validity check would drop features, or stop at them."""
    return source.getFeatures(QgsFeatureRequest(), QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)


def to_wgs84(call: Call, source: Any) -> Any:
    wgs84 = QgsCoordinateReferenceSystem("EPSG:4326")
    return QgsCoordinateTransform(source.sourceCrs(), wgs84, call.context.transformContext())


def located_batches(call: Call, source: Any, tally: Tally) -> Iterator[tuple[list[Any], Floats, Floats]]:
    """Features with their latitudes and longitudes. One with no usable position gets NaN, and is counted."""
    transform = to_wgs84(call, source)
    single_points = QgsWkbTypes.flatType(source.wkbType()) == QgsWkbTypes.Type.Point
    features = features_of(source)
    while batch := list(islice(features, _BATCH)):
        geometries = [feature.geometry() for feature in batch]
        xy = _all_at_once(geometries) if single_points else None
        if xy is None:
            xy = np.array([position_of(geometry, tally) for geometry in geometries])
        yield batch, *in_degrees(transform, xy, tally)


def in_degrees(transform: Any, xy: Floats, tally: Tally) -> tuple[Floats, Floats]:
    """Latitudes and longitudes. A NaN in `xy` has been counted already."""
    if moves(transform):
        located = ~np.isnan(xy[:, 0])
        if transform.sourceCrs().isGeographic():
            # The others are only put in degrees, to be reported as beyond the limits.
            scale = 180 / describe_crs(wkt_of(transform.sourceCrs())).half_turn
            located &= (np.abs(xy * scale) <= [FARTHEST_LONGITUDE, 90]).all(axis=1)
            xy[~located] *= scale
        xy[located] = checked_transform(transform, xy[located])
        tally.add(_NOT_TRANSFORMED, np.isnan(xy[located, 0]).sum())
    return xy[:, 1].copy(), xy[:, 0].copy()


def moves(transform: Any) -> bool:
    return not transform.isValid() or not transform.isShortCircuited()


def shape_of(geometry: Any) -> Json:
    """With curves as many short edges."""
    if geometry.isEmpty():
        return None
    shape = geometry.constGet()
    return from_wkb(
        bytes((shape.segmentize(math.radians(0.1)) if QgsWkbTypes.isCurvedType(shape.wkbType()) else shape).asWkb())
    )


def transformed(transform: Any, xy: Floats, direction: Any = Qgis.TransformDirection.Forward) -> Floats:
    """Rows of x and y, transformed as one line. NaN where that fails."""
    if not len(xy) or not transform.isValid():
        return np.full_like(xy, np.nan)
    line = QgsLineString(xy[:, 0].tolist(), xy[:, 1].tolist())
    try:
        line.transform(transform, direction)
    except QgsCsException:
        if len(xy) == 1:
            return np.full_like(xy, np.nan)
        return np.vstack([transformed(transform, half, direction) for half in np.array_split(xy, 2)])
    moved = np.frombuffer(bytes(line.asWkb()), np.float64, offset=_WKB_HEADER).reshape(-1, 2)
    return np.where(np.isfinite(moved).all(axis=1, keepdims=True), moved, np.nan)


def checked_transform(transform: Any, xy: Floats) -> Floats:
    """Beyond the Earth's edge, many projections give a wrong place instead of failing."""
    moved = transformed(transform, xy)
    suspect = ~np.isnan(moved[:, 0])
    back = transformed(transform, moved[suspect], Qgis.TransformDirection.Reverse)
    suspect[suspect] = ~np.isclose(back, xy[suspect], rtol=1e-4).all(axis=1)
    if suspect.any():
        suspect[suspect] = ~is_on_earth(wkt_of(transform.sourceCrs()), *xy[suspect].T)
        moved[suspect] = np.nan
    return moved


def _all_at_once(geometries: list[Any]) -> Floats | None:
    """Read plain points out of one multipoint's WKB. None if any is not a plain point."""
    if any(map(QgsGeometry.isEmpty, geometries)):
        return None
    collected = QgsGeometry.collectGeometry(geometries)
    size = 5 + 8 * QgsWkbTypes.coordDimensions(collected.wkbType())
    wkb = bytes(collected.asWkb())
    if len(wkb) != _WKB_HEADER + size * len(geometries):
        return None
    xy = np.ndarray((len(geometries), 2), np.float64, wkb, _WKB_HEADER + 5, (size, 8)).copy()
    return xy if np.isfinite(xy).all() else None


def position_of(geometry: Any, tally: Tally) -> tuple[float, float]:
    if geometry.isEmpty():
        tally.add(_NO_GEOMETRY)
    elif geometry.type() != QgsWkbTypes.GeometryType.PointGeometry:
        tally.add(NOT_POINTS)
    elif geometry.constGet().partCount() > 1:
        tally.add(_SEVERAL_PARTS)
    else:
        point = geometry.vertexAt(0)
        if np.isfinite(point.x() + point.y()):
            return point.x(), point.y()
        tally.add(_NO_GEOMETRY)
    return np.nan, np.nan
