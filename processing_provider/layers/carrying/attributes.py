"""An input's fields as the output can hold them. What cannot pass as it is goes as text, and may get its type back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from qgis.core import QgsExpression, QgsFeatureRequest, QgsField, QgsFields
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime, QVariant

from ....p2148_plugin.basics.progress import Progress
from ....p2148_plugin.files.tables.columns import SHAPEFILE_NAME_BYTES
from ....p2148_plugin.files.tables.geopackage import quoted, stored_time
from ....p2148_plugin.files.tables.kinds import warn_of_losses
from ..databases.exact import ServerValues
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
# By a PostgreSQL type, the condition under which a value does not fit QGIS's nearest type.
_TOO_FINE = {
    "numeric": "{0} <> {0}::float8::text::numeric",
    "date": "NOT isfinite({0})",
    "time without time zone": "{0}::text ~ '[.][0-9]{{4}}'",
    "timestamp without time zone": "{0}::text ~ '[.][0-9]{{4}}|infinity'",
    "timestamp with time zone": "{0}::text ~ '[.][0-9]{{4}}|infinity'",
}


@dataclass(frozen=True)
class _AsText:
    """A field that is written as text."""

    kind: str
    zoned: dict[int, str]  # its times that have a zone in the file, by the features' ids
    from_server: str = ""  # the SQL for its text, if a PostgreSQL input is to spell it


class Carried:
    def __init__(self, source: Any, layer: Any, output: str, progress: Progress, by_sql: bool = False) -> None:
        """Choose the fields for an output of this `Destination.kind`. A copy `by_sql` never parses a time."""
        self.fields = QgsFields()
        # By name, the type that a field written as text is to get back: a GeoPackage's kind, or PostgreSQL's type.
        self.kinds: dict[str, str] = {}
        self._source = source
        self._output = output
        self._format = format_of(output)
        self._progress = progress
        self._by_sql = by_sql
        self._server = ServerValues(layer)
        self._as_text: dict[int, _AsText] = {}  # by the fields' indexes, as are the next two
        self._keeping_zones: dict[int, dict[int, str]] = {}
        self._watched: dict[int, str] = {}  # the SQL that tells whether QGIS rounds a value
        self._rounded: set[int] = set()
        self._left_as_text: list[str] = []
        times = [field.name() for field in source.fields() if field.type() == QVariant.DateTime]
        names = written_names(source.fields().names(), self._format, layer, progress)
        zoned = {} if by_sql else zoned_times(layer, times)
        for index, (field, name) in enumerate(zip(source.fields(), names)):
            self._carry(index, field, name, zoned.get(field.name(), {}))
        self._warn_of_fields()

    def convert(self, features: list[Any]) -> None:
        """Give the features the values that are to be written."""
        from_server = self._ask_server(features)
        for index, plan in self._as_text.items():
            for feature, exact in zip(features, from_server):
                text = exact[index] if index in exact else self._text_of(feature, index, plan)
                feature.setAttribute(index, text)
        for index, zoned in self._keeping_zones.items():
            for feature in features:
                if feature.id() in zoned and not is_missing(feature.attribute(index)):
                    feature.setAttribute(index, with_zone(feature.attribute(index), zoned[feature.id()]))

    def report(self) -> None:
        """Warn of what the values, now that all have passed, turned out to lose."""
        if self._rounded:
            self._progress.warn(
                "QGIS cannot hold all the values of {names} exactly as the database has them, so some were changed.",
                names=", ".join(self.fields.at(index).name() for index in sorted(self._rounded)),
            )

    def _carry(self, index: int, field: Any, name: str, zoned: dict[int, str]) -> None:
        kind = _kind_of(field)
        server_type = self._server.types.get(field.name(), "")
        if server_type and not self._server.can_find_rows:
            self._rounded.add(index)
            server_type = ""
        column = quoted(field.name())
        written = QgsField(field)
        if server_type and self._output == POSTGRES:
            self._as_text[index] = _AsText(kind=kind, zoned=zoned, from_server=column)
            self.kinds[name] = _declared(server_type, field)
        elif self._goes_as_text(index, kind, zoned):
            is_nested = bool(server_type) and kind in ("json", "list")
            self._as_text[index] = _AsText(
                kind=kind, zoned=zoned, from_server=f"to_json({column})" if is_nested else ""
            )
            self._note_type(name, kind, field)
        elif zoned:
            self._keeping_zones[index] = zoned
        if server_type and self._output != POSTGRES:
            self._watch(index, field, server_type)
        if index in self._as_text:
            written = QgsField(name, QVariant.String, len=self._format.longest_text or 0)
            written.setAlias(field.alias())
        elif field.type() == QVariant.Double and not self._format.keeps_widths:
            written.setLength(0)
            written.setPrecision(0)
        written.setName(name)
        self.fields.append(written)

    def _goes_as_text(self, index: int, kind: str, zoned: dict[int, str]) -> bool:
        if self._by_sql and kind == "datetime":
            return False
        if kind in self._format.spelt or kind in self._format.lacked:
            return True
        if kind not in self._format.rounded:
            return False
        if kind == "long":
            return self._has_huge_integers(index)
        return bool(zoned) or any(map(_is_awkward, self._source.uniqueValues(index)))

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

    def _watch(self, index: int, field: Any, server_type: str) -> None:
        """Have the server say, for each value, whether QGIS gives less than it holds."""
        column = quoted(field.name())
        is_spelt_by_server = index in self._as_text and bool(self._as_text[index].from_server)
        if server_type in _TOO_FINE:
            self._watched[index] = _TOO_FINE[server_type].format(column)
        elif server_type != "bytea" and field.type() != QVariant.String and not is_spelt_by_server:
            if server_type.endswith("[]"):
                self._watched[index] = f"to_json({column})::text ~ 'null|\\\\|^..[[]'"
            else:  # OGR reads an interval, for one, as the integer that it begins with
                self._watched[index] = f"{column}::text !~ '^-?[0-9]{{1,9}}$'"

    def _ask_server(self, features: list[Any]) -> list[dict[int, str | None]]:
        expressions = {index: plan.from_server for index, plan in self._as_text.items() if plan.from_server}
        if not expressions and not self._watched:
            return [{}] * len(features) if self._as_text else []
        answers = self._server.fetch(features, {**expressions, **self._watched})
        for answer in answers:
            for index in self._watched:
                if answer.pop(index, None) == "true":
                    self._rounded.add(index)
        return answers

    def _text_of(self, feature: Any, index: int, plan: _AsText) -> str | None:
        value = feature.attribute(index)
        if is_missing(value):
            return None
        if feature.id() in plan.zoned:
            value = with_zone(value, plan.zoned[feature.id()])
        if self._output == POSTGRES:
            return for_postgres(value, plan.kind)
        text = as_text(value, plan.kind)
        if self._output == ".gpkg" and plan.kind == "datetime":
            return stored_time(text)
        return text

    def _warn_of_fields(self) -> None:
        cut = []
        if self._output in DBASE_SUFFIXES:
            cut = [name for name in self.fields.names() if len(name.encode()) > SHAPEFILE_NAME_BYTES]
        warn_of_losses(self._left_as_text, cut, self._progress)
        if self._server.hidden:
            self._progress.warn(
                "QGIS does not read the input's columns {names}, so the output lacks them.",
                names=", ".join(self._server.hidden),
            )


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


def _declared(server_type: str, field: Any) -> str:
    """Return a PostgreSQL type with the size that the server leaves out when it names a value's type."""
    if server_type == "numeric" and field.typeName() == "numeric" and field.length() > 0:
        return f"numeric({field.length()}, {field.precision()})"
    # With no size, these two would mean one character and one bit.
    return {"character": "bpchar", "character[]": "bpchar[]", "bit": "varbit"}.get(server_type, server_type)
