"""An input's fields as the output can hold them. What cannot pass as it is goes as text, and may get its type back."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsExpression, QgsFeatureRequest, QgsField, QgsFields
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from ....p2148_plugin.basics.progress import Progress
from ....p2148_plugin.files.tables.columns import SHAPEFILE_NAME_BYTES
from ....p2148_plugin.files.tables.geopackage import stored_time
from ....p2148_plugin.files.tables.kinds import warn_of_losses
from ..databases.exact import ServerValues
from ..databases.reading import is_in_postgres
from ..destinations import DBASE_SUFFIXES, POSTGRES
from ..positions import features_of
from .formats import format_of
from .names import written_names
from .spelling import as_text, for_postgres, is_missing
from .time_zones import with_zone, zoned_times

_KINDS = {
    QVariant.Map: "json",
    QVariant.List: "list",
    QVariant.StringList: "list",
    QVariant.ByteArray: "blob",
    QVariant.Time: "time",
    QVariant.DateTime: "datetime",
    QVariant.Date: "date",
    QVariant.LongLong: "long",
}
_LARGEST_EXACT_FLOAT = 2**53
_FIRST_SPREADSHEET_DAY = QDate(1900, 3, 1)  # on whose number they all agree
# PostgreSQL's types for what comes from elsewhere. "datetime" is settled by whether the values have zones.
_POSTGRES_TYPES = {"json": "jsonb", "blob": "bytea", "datetime": "datetime"}
_POSTGRES_ELEMENTS = {QVariant.Int: "integer", QVariant.LongLong: "bigint", QVariant.Double: "double precision"}


class Carried:
    def __init__(self, source: Any, layer: Any, output: str, progress: Progress, by_sql: bool = False) -> None:
        """Choose the fields for an output of this `Destination.kind`. A copy `by_sql` never parses a time."""
        self.fields = QgsFields()
        # By name, the type that a field written as text is to get back: a GeoPackage's kind, or PostgreSQL's type.
        self.kinds: dict[str, str] = {}
        self._source = source
        self._output = output
        self._format = format_of(output)
        self._by_sql = by_sql
        self._server = ServerValues(layer, progress) if is_in_postgres(layer) else None
        self._zoned = {} if by_sql else zoned_times(layer, source.fields(), progress)
        self._as_text: dict[int, str] = {}  # the kinds of the fields that are written as text, by their indexes
        self._left_as_text: list[str] = []
        names = written_names(source.fields().names(), self._format, layer, progress)
        for index, (field, name) in enumerate(zip(source.fields(), names)):
            self._plan(index, field, name)
            self.fields.append(self._written(index, field, name))
        cut = []
        if output in DBASE_SUFFIXES:
            cut = [name for name in names if len(name.encode()) > SHAPEFILE_NAME_BYTES]
        warn_of_losses(self._left_as_text, cut, progress)

    def convert(self, features: list[Any]) -> None:
        """Give the features the values that are to be written."""
        for index, stored in self._zoned.items():
            for feature in features:
                if feature.id() in stored and not is_missing(feature.attribute(index)):
                    feature.setAttribute(index, with_zone(feature.attribute(index), stored[feature.id()]))
        from_server = self._server.fetch(features) if self._server else {}
        for index, kind in self._as_text.items():
            for feature in features:
                exact = from_server.get(feature.id(), {})
                text = exact[index] if index in exact else self._text_of(feature.attribute(index), kind)
                feature.setAttribute(index, text)

    def report(self) -> None:
        """Warn of what the values, now that all have passed, turned out to lose."""
        if self._server:
            self._server.report()

    def _plan(self, index: int, field: Any, name: str) -> None:
        """Settle whether a field goes as text, who spells that text, and which type it then gets back."""
        kind = _kind_of(field)
        server = self._server if self._server and self._server.is_doubtful(index) else None
        if server and self._output == POSTGRES:
            server.spell(index, as_json=False)
            self._as_text[index] = kind
            self.kinds[name] = server.declared_type(index)
            return
        if self._goes_as_text(index, kind):
            self._as_text[index] = kind
            self._note_type(name, kind, field)
        if server and kind in ("json", "list") and index in self._as_text:
            server.spell(index, as_json=True)
        elif server:
            server.watch(index)

    def _written(self, index: int, field: Any, name: str) -> Any:
        if index in self._as_text:
            written = QgsField(name, QVariant.String, len=self._format.longest_text or 0)
            written.setAlias(field.alias())
            return written
        written = QgsField(field)
        written.setName(name)
        if field.type() == QVariant.Double and not self._format.keeps_widths:
            written.setLength(0)
            written.setPrecision(0)
        return written

    def _goes_as_text(self, index: int, kind: str) -> bool:
        if self._by_sql and kind == "datetime":
            return False
        if kind in self._format.spelt or kind in self._format.lacked:
            return True
        if kind not in self._format.rounded:
            return False
        if kind == "long":
            return self._has_huge_integers(index)
        return index in self._zoned or any(map(_is_awkward, self._source.uniqueValues(index)))

    def _has_huge_integers(self, index: int) -> bool:
        column = QgsExpression.quotedColumnRef(self._source.fields().at(index).name())
        request = QgsFeatureRequest().setLimit(1).setFlags(QgsFeatureRequest.Flag.NoGeometry)
        request.setFilterExpression(f"{column} >= {_LARGEST_EXACT_FLOAT} OR {column} <= -{_LARGEST_EXACT_FLOAT}")
        return any(True for _ in features_of(self._source, request))

    def _note_type(self, name: str, kind: str, field: Any) -> None:
        """Note which type a field that goes as text is to get back, or that it gets none."""
        if kind not in self._format.spelt:
            self._left_as_text.append(name)
        elif self._output != POSTGRES:
            self.kinds[name] = "json" if kind == "list" else kind
        elif kind == "list":
            self.kinds[name] = _POSTGRES_ELEMENTS.get(field.subType(), "text") + "[]"
        else:
            self.kinds[name] = _POSTGRES_TYPES[kind]

    def _text_of(self, value: Any, kind: str) -> str | None:
        if is_missing(value):
            return None
        if self._output == POSTGRES:
            return for_postgres(value, kind)
        text = as_text(value, kind)
        if self._output == ".gpkg" and kind == "datetime":
            return stored_time(text)
        return text


def _kind_of(field: Any) -> str:
    kind = _KINDS.get(field.type(), "")
    if kind == "list" and field.typeName().lower() == "json":  # newer versions of QGIS go by its first value
        return "json"
    return kind


def _is_awkward(time: Any) -> bool:
    """Tell whether a date or a time has a zone or milliseconds, or lies before the spreadsheets' calendar."""
    if is_missing(time):
        return False
    if isinstance(time, QDateTime):
        return time.timeSpec() != Qt.TimeSpec.LocalTime or _is_awkward(time.date()) or _is_awkward(time.time())
    if isinstance(time, QDate):
        return bool(time < _FIRST_SPREADSHEET_DAY)
    return isinstance(time, QTime) and time.msec() != 0
