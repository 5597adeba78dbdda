"""QGIS's values and files as Python sees them."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsCoordinateReferenceSystem
from qgis.PyQt.QtCore import QVariant


def world_map() -> Path:
    """Return the path of Natural Earth's countries. Some builds of QGIS lack the file."""
    return Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"


def wkt_of(crs: Any) -> str:
    return str(crs.toWkt(QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED))


def is_null(value: object) -> bool:
    """Tell whether a value is NULL, which is None only on Qt 6."""
    return value is None or (isinstance(value, QVariant) and value.isNull())
