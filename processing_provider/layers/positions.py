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
_POINT_HEADER = 5  # bytes before a point's coordinates
_DOUBLE = 8  # bytes
_CURVE_STEP = math.radians(0.1)


def features_of(source: Any, request: Any = None) -> Any:
    """Iterate over the features, or those requested. The validity check would drop some, or stop at them."""
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    return source.getFeatures(request or QgsFeatureRequest(), unchecked)


def batches_of(source: Any, size: int) -> Iterator[list[Any]]:
    features = features_of(source)
    while True:
        batch = list(islice(features, size))
        if not batch:
            return
        yield batch


def to_wgs84(call: Call, source: Any) -> Any:
    wgs84 = QgsCoordinateReferenceSystem("EPSG:4326")
    return QgsCoordinateTransform(source.sourceCrs(), wgs84, call.context.transformContext())


def located_batches(call: Call, source: Any, tally: Tally) -> Iterator[tuple[list[Any], Floats, Floats]]:
    """Yield features with their latitudes and longitudes. One with no usable position gets NaN, and is counted."""
    transform = to_wgs84(call, source)
    single_points = QgsWkbTypes.flatType(source.wkbType()) == QgsWkbTypes.Type.Point
    for batch in batches_of(source, _BATCH):
        geometries = [feature.geometry() for feature in batch]
        xy = _all_at_once(geometries) if single_points else None
        if xy is None:
            xy = np.array([position_of(geometry, tally) for geometry in geometries])
        lat, lon = in_degrees(transform, xy, tally)
        yield batch, lat, lon


def in_degrees(transform: Any, xy: Floats, tally: Tally) -> tuple[Floats, Floats]:
    """Return latitudes and longitudes, and overwrite `xy`. A NaN in it has been counted already."""
    if moves(transform):
        located = ~np.isnan(xy[:, 0])
        if transform.sourceCrs().isGeographic():
            # Those beyond the limits are only put in degrees, so that the query reports them as such.
            scale = 180 / describe_crs(wkt_of(transform.sourceCrs())).half_turn
            located &= (np.abs(xy * scale) <= [FARTHEST_LONGITUDE, 90]).all(axis=1)
            xy[~located] *= scale
        xy[located] = checked_transform(transform, xy[located])
        tally.add(_NOT_TRANSFORMED, np.isnan(xy[located, 0]).sum())
    return xy[:, 1].copy(), xy[:, 0].copy()


def moves(transform: Any) -> bool:
    """Tell whether coordinates need this transform. One that is not valid counts, so that it fails."""
    return not transform.isValid() or not transform.isShortCircuited()


def shape_of(geometry: Any) -> Json:
    """Return the geometry as GeoJSON has it, with curves as many short edges. None if it is empty."""
    if geometry.isEmpty():
        return None
    shape = geometry.constGet()
    if QgsWkbTypes.isCurvedType(shape.wkbType()):
        shape = shape.segmentize(_CURVE_STEP)
    return from_wkb(bytes(shape.asWkb()))


def transformed(transform: Any, xy: Floats, direction: Any = Qgis.TransformDirection.Forward) -> Floats:
    """Transform rows of x and y as one line, which is quick. Those that fail get NaN."""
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
    """Transform, with NaN beyond the Earth's edge, where many projections give a wrong place instead of failing."""
    moved = transformed(transform, xy)
    placed = np.flatnonzero(~np.isnan(moved[:, 0]))
    back = transformed(transform, moved[placed], Qgis.TransformDirection.Reverse)
    comes_back = np.isclose(back, xy[placed], rtol=1e-4).all(axis=1)
    suspects = placed[~comes_back]
    if len(suspects):
        x, y = xy[suspects].T
        on_earth = is_on_earth(wkt_of(transform.sourceCrs()), x, y)
        moved[suspects[~on_earth]] = np.nan
    return moved


def _all_at_once(geometries: list[Any]) -> Floats | None:
    """Read plain points out of one multipoint's WKB. None if any is not a plain point."""
    if any(map(QgsGeometry.isEmpty, geometries)):
        return None
    collected = QgsGeometry.collectGeometry(geometries)
    point_bytes = _POINT_HEADER + _DOUBLE * QgsWkbTypes.coordDimensions(collected.wkbType())
    wkb = bytes(collected.asWkb())
    if len(wkb) != _WKB_HEADER + point_bytes * len(geometries):
        return None
    first_x = _WKB_HEADER + _POINT_HEADER
    xy = np.ndarray((len(geometries), 2), np.float64, buffer=wkb, offset=first_x, strides=(point_bytes, _DOUBLE)).copy()
    return xy if np.isfinite(xy).all() else None


def position_of(geometry: Any, tally: Tally) -> tuple[float, float]:
    """Return a single point's x and y. Any other geometry gets NaN, and is counted."""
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
