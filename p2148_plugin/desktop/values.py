"""QGIS's values as Python sees them."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsCoordinateReferenceSystem
from qgis.PyQt.QtCore import QVariant


def wkt_of(crs: Any) -> str:
    return str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED))


def is_null(value: object) -> bool:
    """NULL is None only on Qt 6."""
    return value is None or (isinstance(value, QVariant) and value.isNull())
