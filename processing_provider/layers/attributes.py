"""An input's fields as the output can hold them. QGIS would drop time zones, and refuse JSON."""

from __future__ import annotations

import json
from contextlib import suppress
from functools import cached_property, partial
from typing import Any, Callable

from qgis.core import QgsField, QgsFields
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from ...p2148_plugin.basics.progress import Progress
from ...p2148_plugin.desktop.values import is_null
from ...p2148_plugin.files.tables.columns import SHAPEFILE_NAME_BYTES
from ...p2148_plugin.files.tables.geopackage import stored_time
from ...p2148_plugin.files.tables.kinds import held_kind, warn_of_losses
from ...p2148_plugin.files.tables.osgeo import iso_time
from .datasets import APPENDED, MEMORY, POSTGRES, ogr_layer

_KINDS = {
    QVariant.Map: "json",
    QVariant.List: "json",
    QVariant.StringList: "json",
    QVariant.DateTime: "datetime",
    QVariant.Time: "time",
    QVariant.ByteArray: "blob",
}
_TIMES_AS_TEXT = (".gpkg", ".geojson", ".json", ".csv", ".tsv", ".shp", ".dbf", POSTGRES)


class Carried:
    """What cannot pass as it is goes as text. A GeoPackage's or PostgreSQL's column then gets its type back."""

    def __init__(self, source: Any, layer: Any, output: str, progress: Progress, by_sql: bool = False) -> None:
        """`output` is a suffix, POSTGRES, MEMORY, or APPENDED. A copy `by_sql` never parses a time."""
        self._layer, self.fields, self.kinds = layer, QgsFields(), dict[str, str]()
        self._converters: dict[int, Callable[[Any, Any], object]] = {}
        self._times = [field.name() for field in source.fields() if field.type() == QVariant.DateTime and not by_sql]
        lost = []
        for index, field in enumerate(source.fields()):
            kind = _KINDS.get(field.type(), "")
            if output != APPENDED and self._goes_as_text(field, kind, output):
                self._converters[index] = partial(self._as_text, field.name(), kind, output)
                self.kinds[field.name()] = kind
                lost += [field.name()] * (
                    output == MEMORY or (output != POSTGRES and held_kind(kind, [], output) != kind)
                )
                alias, field = field.alias(), QgsField(field.name(), QVariant.String, len=254 * (output == ".shp"))
                field.setAlias(alias)
            elif field.name() in self._times and self._zoned:
                self._converters[index] = partial(self._time, field.name())
            self.fields.append(field)
        names = source.fields().names() if output in (".shp", ".dbf") else []
        warn_of_losses(lost, [name for name in names if len(name.encode()) > SHAPEFILE_NAME_BYTES], progress)

    def convert(self, features: list[Any]) -> None:
        for index, converter in self._converters.items():
            for feature in features:
                if not is_null(value := feature.attribute(index)):
                    feature.setAttribute(index, converter(feature.id(), value))

    def _goes_as_text(self, field: Any, kind: str, output: str) -> bool:
        if kind == "json":
            return field.type() == QVariant.Map or output not in (MEMORY, POSTGRES)
        if kind == "datetime":
            return field.name() in self._times and (
                output in _TIMES_AS_TEXT or (output != MEMORY and bool(self._zoned))
            )
        return bool(kind) and output.startswith(".") and held_kind(kind, [], output) != kind

    def _as_text(self, name: str, kind: str, output: str, number: int, value: Any) -> str | None:
        if kind == "json":
            return json.dumps(value, ensure_ascii=False, default=lambda part: None if is_null(part) else _iso(part))
        if kind == "blob":
            return bytes(value).hex()
        text = _iso(self._time(name, number, value) if kind == "datetime" else value)
        return (stored_time(text) if output == ".gpkg" else text) or None

    def _time(self, name: str, number: int, value: Any) -> Any:
        """With its file's zone, unless it has been edited."""
        stored = QDateTime.fromString(self._zoned.get((name, number), ""), Qt.DateFormat.ISODateWithMs)
        return stored if stored.isValid() and _iso(stored)[:19] == _iso(value)[:19] else value

    @cached_property
    def _zoned(self) -> dict[tuple[str, int], str]:
        """By field and feature, the times that have a zone in the file. QGIS 3.22 reads none."""
        found: dict[tuple[str, int], str] = {}
        if not self._times or self._layer is None or self._layer.providerType() != "ogr":
            return found
        with suppress(OSError), ogr_layer(self._layer) as table:
            names = [field.GetName() for field in table.schema]
            table.SetIgnoredFields(["OGR_GEOMETRY", *(name for name in names if name not in self._times)])
            for feature in table:
                for name in set(self._times) & set(names):
                    if feature.IsFieldSetAndNotNull(name) and feature.GetFieldAsDateTime(name)[-1] > 1:
                        found[name, feature.GetFID()] = iso_time(feature.GetFieldAsString(name))
        return found


def _iso(value: Any) -> str:
    if not isinstance(value, (QDateTime, QTime)):
        return str(value.toString(Qt.DateFormat.ISODate) if isinstance(value, QDate) else value)
    return str(value.toString(Qt.DateFormat.ISODateWithMs)).replace(".000", "")
