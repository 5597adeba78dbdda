"""The shapes of a sheet's layers, and their files. All are in the sheet's own CRS, so QGIS has no seam to cross."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsRectangle,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QVariant

from ....p2148_plugin.basics.arrays import Floats
from ....p2148_plugin.maps.extents import Extent

Feature = tuple[Any, Sequence[object]]  # a geometry and its attributes
_FIELD_TYPES = {str: QVariant.String, int: QVariant.Int, float: QVariant.Double}


def crs_of(text: str) -> Any:
    """Return QGIS's CRS for a view's, which is WKT, an EPSG code or a PROJ string."""
    return QgsCoordinateReferenceSystem(f"PROJ:{text}" if text.startswith("+") else text)


def geometry_of(wkb: bytes) -> Any:
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry


def line(vertices: Floats) -> Any:
    return geometry_of(struct.pack("<BI", 1, 2) + _packed(vertices))


def polygon(rings: Sequence[Floats]) -> Any:
    return geometry_of(struct.pack("<BII", 1, 3, len(rings)) + b"".join(map(_packed, rings)))


def rectangle(extent: Extent) -> Any:
    return QgsGeometry.fromRect(QgsRectangle(*extent))


def areas_of(geometry: Any) -> Any:
    """Return a geometry's valid polygons, without the lines and points that cutting or mending it may leave."""
    return QgsGeometry.collectGeometry(_polygon_parts(geometry.makeValid()))


def _polygon_parts(geometry: Any) -> list[Any]:
    if geometry.isEmpty():
        return []
    if geometry.isMultipart():  # a collection may hold other collections
        return [part for member in geometry.asGeometryCollection() for part in _polygon_parts(member)]
    return [geometry] if geometry.type() == QgsWkbTypes.GeometryType.PolygonGeometry else []


def write_features(path: Path, kinds: dict[str, type], features: Iterable[Feature], crs: str) -> None:
    """Write a GeoPackage with fields of these Python types, unless there is nothing to put in it."""
    fields = QgsFields()
    for name, kind in kinds.items():
        fields.append(QgsField(name, _FIELD_TYPES[kind]))
    written = []
    for geometry, row in features:
        if not geometry.isEmpty():
            feature = QgsFeature(fields)
            feature.setGeometry(QgsGeometry.collectGeometry([geometry]))  # always in parts
            feature.setAttributes(list(row))
            written.append(feature)
    if not written:
        return
    options = QgsVectorFileWriter.SaveVectorOptions()
    shape = written[0].geometry().wkbType()
    writer = QgsVectorFileWriter.create(str(path), fields, shape, crs_of(crs), QgsCoordinateTransformContext(), options)
    try:
        if writer.hasError() != QgsVectorFileWriter.WriterError.NoError or not writer.addFeatures(written):
            raise OSError(writer.errorMessage())
    finally:
        sip.delete(writer)  # which closes the file


def _packed(vertices: Floats) -> bytes:
    return struct.pack("<I", len(vertices)) + vertices.astype("<f8").tobytes()
