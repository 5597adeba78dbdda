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
from .destinations import APPENDED, DBASE_SUFFIXES, MEMORY, POSTGRES
from .origins import ogr_layer

_KINDS = {
    QVariant.Map: "json",
    QVariant.List: "json",
    QVariant.StringList: "json",
    QVariant.DateTime: "datetime",
    QVariant.Time: "time",
    QVariant.ByteArray: "blob",
}
_TIMES_AS_TEXT = (".gpkg", ".geojson", ".json", ".csv", ".tsv", ".shp", ".dbf", POSTGRES)
_LONGEST_DBASE_TEXT = 254  # bytes
_LOCAL_TIME = 1  # OGR's flag for a time's zone: 0 is unknown, and those above this are offsets from UTC
_TO_THE_SECOND = len("2020-01-02T03:04:05")

Converter = Callable[[int, Any], object]  # from a feature's id and its value, to what is written


class Carried:
    """What cannot pass as it is goes as text. A GeoPackage's or PostgreSQL's column then gets its type back."""

    def __init__(self, source: Any, layer: Any, output: str, progress: Progress, by_sql: bool = False) -> None:
        """Choose the fields for an output of this `Destination.kind`. A copy `by_sql` never parses a time."""
        self.fields = QgsFields()
        self.kinds: dict[str, str] = {}  # by name, of the fields that go as text
        self._layer = layer
        self._output = output
        self._converters: dict[int, Converter] = {}
        self._times: list[str] = []
        if not by_sql:
            self._times = [field.name() for field in source.fields() if field.type() == QVariant.DateTime]
        for index, field in enumerate(source.fields()):
            self._carry(index, field)
        self._warn(progress)

    def convert(self, features: list[Any]) -> None:
        for index, converter in self._converters.items():
            for feature in features:
                value = feature.attribute(index)
                if not is_null(value):
                    feature.setAttribute(index, converter(feature.id(), value))

    def _carry(self, index: int, field: Any) -> None:
        name = field.name()
        kind = _KINDS.get(field.type(), "")
        if self._goes_as_text(field, kind):
            self.kinds[name] = kind
            self._converters[index] = partial(self._as_text, name)
            field = self._text_field(field)
        elif name in self._times and self._zoned:
            self._converters[index] = partial(self._with_zone, name)
        self.fields.append(field)

    def _goes_as_text(self, field: Any, kind: str) -> bool:
        if not kind or self._output == APPENDED:
            return False
        if kind == "json":
            is_list = field.type() != QVariant.Map
            return not (is_list and self._output in (MEMORY, POSTGRES))
        if kind == "datetime":
            if field.name() not in self._times or self._output == MEMORY:
                return False
            return self._output in _TIMES_AS_TEXT or bool(self._zoned)
        is_file = self._output.startswith(".")
        return is_file and held_kind(kind, [], self._output) != kind

    def _text_field(self, field: Any) -> Any:
        text_field = QgsField(field.name(), QVariant.String)
        text_field.setAlias(field.alias())
        if self._output == ".shp":
            text_field.setLength(_LONGEST_DBASE_TEXT)
        return text_field

    def _warn(self, progress: Progress) -> None:
        left_as_text = [name for name, kind in self.kinds.items() if not self._gets_back(kind)]
        cut = []
        if self._output in DBASE_SUFFIXES:
            cut = [name for name in self.fields.names() if len(name.encode()) > SHAPEFILE_NAME_BYTES]
        warn_of_losses(left_as_text, cut, progress)

    def _gets_back(self, kind: str) -> bool:
        """Tell whether text that we write is read back as this kind."""
        if self._output == MEMORY:
            return False
        return self._output == POSTGRES or held_kind(kind, [], self._output) == kind

    def _as_text(self, name: str, feature_id: int, value: Any) -> str | None:
        kind = self.kinds[name]
        if kind == "json":
            return json.dumps(value, ensure_ascii=False, default=_for_json)
        if kind == "blob":
            return bytes(value).hex()
        if kind == "datetime":
            value = self._with_zone(name, feature_id, value)
        text = _iso(value)
        if self._output == ".gpkg":
            text = stored_time(text)
        return text or None

    def _with_zone(self, name: str, feature_id: int, value: Any) -> Any:
        """Return the time with the zone that its file gives it, unless it has been edited."""
        stored = QDateTime.fromString(self._zoned.get((name, feature_id), ""), Qt.DateFormat.ISODateWithMs)
        if stored.isValid() and _iso(stored)[:_TO_THE_SECOND] == _iso(value)[:_TO_THE_SECOND]:
            return stored
        return value

    @cached_property
    def _zoned(self) -> dict[tuple[str, int], str]:
        """The times that have a zone in the file, by field and feature. QGIS 3.22 reads no zones."""
        found: dict[tuple[str, int], str] = {}
        if not self._times or self._layer is None or self._layer.providerType() != "ogr":
            return found
        with suppress(OSError), ogr_layer(self._layer) as table:
            names = {field.GetName() for field in table.schema}
            times = names.intersection(self._times)
            table.SetIgnoredFields(["OGR_GEOMETRY", *(names - times)])
            for feature in table:
                for name in times:
                    if _has_zone(feature, name):
                        found[name, feature.GetFID()] = iso_time(feature.GetFieldAsString(name))
        return found


def _has_zone(feature: Any, name: str) -> bool:
    return bool(feature.IsFieldSetAndNotNull(name) and feature.GetFieldAsDateTime(name)[-1] > _LOCAL_TIME)


def _for_json(value: Any) -> str | None:
    return None if is_null(value) else _iso(value)


def _iso(value: Any) -> str:
    if isinstance(value, (QDateTime, QTime)):
        return str(value.toString(Qt.DateFormat.ISODateWithMs)).replace(".000", "")
    if isinstance(value, QDate):
        return str(value.toString(Qt.DateFormat.ISODate))
    return str(value)
