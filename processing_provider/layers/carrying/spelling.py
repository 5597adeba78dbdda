"""QGIS's values as text that other programs read."""

from __future__ import annotations

import json
from typing import Any

from osgeo import ogr
from qgis.core import QgsWkbTypes
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime

from ....p2148_plugin.desktop.values import is_null


def is_missing(value: Any) -> bool:
    """Tell whether a value is NULL, which QGIS gives for some types as that type's own null."""
    return is_null(value) or (isinstance(value, (QByteArray, QDate, QDateTime, QTime)) and value.isNull())


def as_text(value: Any, kind: str) -> str:
    if kind in ("json", "list"):
        return json.dumps(value, ensure_ascii=False, default=_for_json)
    if kind == "blob":
        return bytes(value).hex()
    return iso(value)


def for_postgres(value: Any, kind: str) -> str:
    """Spell a value as PostgreSQL reads one of its type."""
    if kind == "blob":
        return "\\x" + bytes(value).hex()
    if kind == "list":
        return _array(value)
    return as_text(value, kind)


def iso(value: Any) -> str:
    if isinstance(value, (QDateTime, QTime)):
        return str(value.toString(Qt.DateFormat.ISODateWithMs)).replace(".000", "")
    if isinstance(value, QDate):
        return str(value.toString(Qt.DateFormat.ISODate))
    return str(value)


def wkt_text(geometry: Any) -> str:
    """Return WKT in the standard's spelling. QGIS's own has "PointZ", and 17 digits where 15 are meant."""
    if geometry.wkbType() == QgsWkbTypes.Type.Point:  # the commonest by far, and quicker so
        point = geometry.asPoint()
        return f"POINT ({point.x()!r} {point.y()!r})"
    return str(ogr.CreateGeometryFromWkb(bytes(geometry.asWkb())).ExportToIsoWkt())


def _for_json(value: Any) -> str | None:
    return None if is_missing(value) else iso(value)


def _array(value: Any) -> str:
    if isinstance(value, list):
        return "{" + ",".join(map(_array, value)) + "}"
    if is_missing(value):
        return "NULL"
    escaped = iso(value).replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'
