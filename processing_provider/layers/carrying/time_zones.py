"""The zones that a file gives its times. QGIS 3.22 reads none of them."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QDateTime, Qt, QVariant

from ....p2148_plugin.basics.progress import Progress
from ....p2148_plugin.files.tables.osgeo import iso_time
from ..origins import ogr_layer
from .spelling import iso

_LOCAL_TIME = 1  # OGR's flag for a time's zone: 0 is unknown, and those above this are offsets from UTC
_TO_THE_SECOND = len("2020-01-02T03:04:05")


def zoned_times(layer: Any, fields: Any, progress: Progress) -> dict[int, dict[int, str]]:
    """Return the times that have a zone in the layer's file, by field's index and by feature's id."""
    found: dict[int, dict[int, str]] = {}
    names = [field.name() for field in fields if field.type() == QVariant.DateTime]
    if not names or layer is None or layer.providerType() != "ogr":
        return found
    try:
        with ogr_layer(layer) as table:
            stored = [field.GetName() for field in table.schema]
            places = {fields.indexOf(name): stored.index(name) for name in names if name in stored}
            table.SetIgnoredFields(["OGR_GEOMETRY", *(name for name in stored if name not in names)])
            for feature in table:
                for index, place in places.items():
                    if feature.IsFieldSetAndNotNull(place) and feature.GetFieldAsDateTime(place)[-1] > _LOCAL_TIME:
                        found.setdefault(index, {})[feature.GetFID()] = iso_time(feature.GetFieldAsString(place))
    except OSError as error:
        progress.warn("The times in {names} may have lost their zones: {cause}", names=", ".join(names), cause=error)
    return found


def with_zone(value: Any, stored_text: str) -> Any:
    """Return the time with the zone that its file gives it, unless it has been edited."""
    stored = QDateTime.fromString(stored_text, Qt.DateFormat.ISODateWithMs)
    if stored.isValid() and iso(stored)[:_TO_THE_SECOND] == iso(value)[:_TO_THE_SECOND]:
        return stored
    return value
