"""A PostgreSQL input's values in the server's own spelling.

QGIS and OGR change some as they read them: a NULL in an array, a long number in JSON or in a numeric column, a time's
microseconds, an interval. So we ask the server again for each batch's values of such types.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from qgis.core import QgsFields
from qgis.PyQt.QtCore import QVariant

from ....p2148_plugin.basics.errors import InputError
from ....p2148_plugin.basics.progress import Progress
from ....p2148_plugin.desktop.values import is_null
from ....p2148_plugin.files.tables.geopackage import quoted
from ..destinations import POSTGRES
from .reading import ask, relation_of, unanswered
from .server import literal

_READ_EXACTLY = ("smallint", "integer", "bigint", "real", "double precision", "boolean", "text", "character varying")
# By type, the condition under which a value does not fit QGIS's nearest type.
_TOO_FINE = {
    "numeric": "{0} <> {0}::float8::text::numeric",
    "date": "NOT isfinite({0})",
    "time without time zone": "{0}::text ~ '[.][0-9]{{4}}'",
    "timestamp without time zone": "{0}::text ~ '[.][0-9]{{4}}|infinity'",
    "timestamp with time zone": "{0}::text ~ '[.][0-9]{{4}}|infinity'",
}
_AWKWARD_ARRAY = "array_ndims({0}) > 1 OR {0}::text ~ 'NULL' OR strpos({0}::text, chr(92)) > 0"  # 92 is a backslash
_NOT_AN_INTEGER = "{0}::text !~ '^-?[0-9]{{1,9}}$'"  # OGR reads an interval, for one, as the integer that begins it
# Without a size, these would mean one character and one bit.
_ANY_SIZE = {"character": "bpchar", "character[]": "bpchar[]", "bit": "varbit"}
_ROWS_A_BLOCK = 1 << 16  # in a table with no key, a feature's id is its row's block times this, plus its place there


class ServerValues:
    """Asks for the texts of some of a layer's fields, and watches others for values that QGIS changes."""

    def __init__(self, layer: Any, progress: Progress) -> None:
        self._layer = layer
        self._progress = progress
        self._fields = layer.fields()
        self._keys = [self._fields.at(index).name() for index in layer.dataProvider().pkAttributeIndexes()]
        self._edits = layer.editBuffer().changedAttributeValues() if layer.editBuffer() else {}
        self._added = set(layer.editBuffer().addedFeatures()) if layer.editBuffer() else set()
        self._spelt: dict[int, str] = {}  # SQL for the text, by the field's index
        self._watched: dict[int, str] = {}  # SQL for whether QGIS changes the value
        self._changed: set[int] = set()
        try:
            self._relation, geometry = relation_of(layer)
            self._types = self._doubtful_types()
            self._warn_of_hidden_columns(geometry)
        except OSError as error:
            raise unanswered(layer, error) from error
        if self._types and not self._can_find_rows():
            progress.warn(
                "The layer has no simple key by which to ask its database for the exact values of {names}. They are "
                "copied as QGIS reads them.",
                names=self._names(self._types),
            )
            self._types = {}

    def is_doubtful(self, index: int) -> bool:
        """Tell whether QGIS may misread this field, and we can ask the server for it."""
        return index in self._types

    def declared_type(self, index: int) -> str:
        """Return a doubtful field's type, with the size that the server leaves out when it names a value's type."""
        field = self._fields.at(index)
        if field.typeName() == "numeric" and field.length() > 0:
            return f"numeric({field.length()}, {field.precision()})"
        return _ANY_SIZE.get(self._types[index], self._types[index])

    def spell(self, index: int, as_json: bool) -> None:
        """Have `fetch` give a doubtful field's text, as JSON or else as PostgreSQL reads it."""
        column = self._column(index)
        self._spelt[index] = f"to_json({column})" if as_json else column

    def watch(self, index: int) -> None:
        """Have `report` name a doubtful field if QGIS changes one of its values."""
        kind = self._types[index]
        if kind in _TOO_FINE:
            condition = _TOO_FINE[kind]
        elif self._fields.at(index).type() in (QVariant.String, QVariant.ByteArray):
            return
        elif kind.endswith("[]"):
            condition = _AWKWARD_ARRAY
        else:
            condition = _NOT_AN_INTEGER
        self._watched[index] = condition.format(self._column(index))

    def fetch(self, features: Sequence[Any]) -> dict[int, dict[int, str | None]]:
        """Return the texts by feature's id and field's index, but none for a value that is edited and not saved."""
        expressions = {**self._spelt, **self._watched}
        if not expressions:
            return {}
        ids = {self._identity(feature): feature.id() for feature in features if self._is_as_saved(feature)}
        texts: dict[int, dict[int, str | None]] = {}
        for identity, values in self._rows(list(ids), list(expressions.values())):
            feature_id = ids[identity]
            for index, value in zip(expressions, values):
                if index in self._edits.get(feature_id, {}):
                    continue
                if index in self._spelt:
                    texts.setdefault(feature_id, {})[index] = value
                elif value == "true":
                    self._changed.add(index)
        return texts

    def report(self) -> None:
        if self._changed:
            self._progress.warn(
                "QGIS cannot hold all the values of {names} exactly as the database has them, so some were changed.",
                names=self._names(self._changed),
            )

    def _rows(self, identities: list[tuple[str, ...]], expressions: list[str]) -> list[tuple[tuple[str, ...], Any]]:
        """Return each of these rows' identity, and the texts of the expressions for it."""
        if not identities:
            return []
        keys = [quoted(key) for key in self._keys] or ["ctid"]
        selected = [f"({each})::text AS c{number}" for number, each in enumerate([*keys, *expressions])]
        wanted = ["(" + ", ".join(map(literal, identity)) + ")" for identity in identities]
        query = (
            f"SELECT {', '.join(selected)} FROM {self._relation} AS input "  # nosec
            f"WHERE ({', '.join(keys)}) IN ({', '.join(wanted)})"
        )
        try:
            rows = ask(self._layer, query)
        except OSError as error:
            raise unanswered(self._layer, error) from error
        found = [(tuple(row[: len(keys)]), row[len(keys) :]) for row in rows]
        if len(dict(found)) < len(found):  # one feature would get another's values
            raise InputError(
                "The key {key} of the layer '{name}' is not unique. Add the layer again with one that is.",
                key=", ".join(self._keys),
                name=self._layer.name(),
            )
        return found

    def _identity(self, feature: Any) -> tuple[str, ...]:
        if self._keys:
            return tuple(str(feature[key]) for key in self._keys)
        block, place = divmod(feature.id(), _ROWS_A_BLOCK)
        return (f"({block},{place})",)

    def _is_as_saved(self, feature: Any) -> bool:
        """Tell whether the feature's key leads to its own row on the server."""
        edited = self._edits.get(feature.id(), {})
        if feature.id() in self._added:
            return False
        return not any(self._fields.indexOf(key) in edited or is_null(feature[key]) for key in self._keys)

    def _can_find_rows(self) -> bool:
        """Tell whether a feature leads back to its row: by a key that Python spells as SQL does, or by its place."""
        if not self._keys:
            return self._layer.providerType() == POSTGRES and not self._relation.startswith("(")
        fields = [self._fields.field(key) for key in self._keys]
        is_plain = all(field.type() in (QVariant.Int, QVariant.LongLong, QVariant.String) for field in fields)
        return is_plain and all(self._types.get(self._fields.indexOf(key), "uuid") == "uuid" for key in self._keys)

    def _doubtful_types(self) -> dict[int, str]:
        """Return the types that QGIS may misread, as SQL spells them, by their fields' indexes."""
        own = QgsFields.FieldOrigin.OriginProvider
        indexes = [index for index in range(self._fields.count()) if self._fields.fieldOrigin(index) == own]
        if not indexes:
            return {}
        types = ", ".join(f"pg_typeof(input.{self._column(index)})::text AS c{index}" for index in indexes)
        (row,) = ask(self._layer, f"SELECT {types} FROM {self._row_of_nulls()}")  # nosec
        return {index: kind for index, kind in zip(indexes, row) if kind not in _READ_EXACTLY}

    def _warn_of_hidden_columns(self, geometry: str) -> None:
        """Name the columns of types that QGIS leaves out of a layer, such as interval."""
        if self._layer.providerType() != POSTGRES:
            return
        nulls = f"SELECT input.* FROM {self._row_of_nulls()}"  # nosec
        columns = ask(self._layer, f"SELECT json_object_keys(to_json(nulls.*)) FROM ({nulls}) AS nulls")  # nosec
        shown = [geometry, *self._layer.dataProvider().fields().names()]
        hidden = [name for (name,) in columns if name not in shown]
        if hidden:
            self._progress.warn(
                "QGIS does not read the input's columns {names}, so the output lacks them.", names=", ".join(hidden)
            )

    def _row_of_nulls(self) -> str:
        """Return what, after FROM, gives one row named input with the layer's columns, without reading any."""
        return f"(SELECT) AS one LEFT JOIN (SELECT * FROM {self._relation} AS whole LIMIT 0) AS input ON true"  # nosec

    def _column(self, index: int) -> str:
        return quoted(self._fields.at(index).name())

    def _names(self, indexes: Iterable[int]) -> str:
        return ", ".join(self._fields.at(index).name() for index in sorted(indexes))
