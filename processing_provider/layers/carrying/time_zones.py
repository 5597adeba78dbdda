"""The zones that a file gives its times. QGIS 3.22 reads none of them."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from qgis.PyQt.QtCore import QDateTime, Qt

from ....p2148_plugin.files.tables.osgeo import iso_time
from ..databases.reading import unanswered
from ..origins import ogr_layer
from .spelling import iso

_LOCAL_TIME = 1  # OGR's flag for a time's zone: 0 is unknown, and those above this are offsets from UTC
_TO_THE_SECOND = len("2020-01-02T03:04:05")


def zoned_times(layer: Any, names: Collection[str]) -> dict[str, dict[int, str]]:
    """Return the times that have a zone in the layer's file, by field and by feature's id."""
    found: dict[str, dict[int, str]] = {}
    if not names or layer is None or layer.providerType() != "ogr":
        return found
    try:
        with ogr_layer(layer) as table:
            stored = {field.GetName(): index for index, field in enumerate(table.schema)}
            times = {name: index for name, index in stored.items() if name in names}
            table.SetIgnoredFields(["OGR_GEOMETRY", *(stored.keys() - times.keys())])
            for feature in table:
                for name, index in times.items():
                    if feature.IsFieldSetAndNotNull(index) and feature.GetFieldAsDateTime(index)[-1] > _LOCAL_TIME:
                        found.setdefault(name, {})[feature.GetFID()] = iso_time(feature.GetFieldAsString(index))
    except OSError as error:
        raise unanswered(layer, error) from error
    return found


def with_zone(value: Any, stored_text: str) -> Any:
    """Return the time with the zone that its file gives it, unless it has been edited."""
    stored = QDateTime.fromString(stored_text, Qt.DateFormat.ISODateWithMs)
    if stored.isValid() and iso(stored)[:_TO_THE_SECOND] == iso(value)[:_TO_THE_SECOND]:
        return stored
    return value
