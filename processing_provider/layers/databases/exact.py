"""A PostgreSQL input's values in the server's own spelling.

QGIS and OGR change some as they read them: a NULL in an array, a long number in JSON or in a numeric column, a time's
microseconds, an interval. So we ask the server again for each batch's values of such types.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from qgis.core import QgsFields

from ....p2148_plugin.files.tables.geopackage import quoted
from ..destinations import POSTGRES
from .reading import ask, is_in_postgres, relation_of, unanswered
from .server import literal

_READ_EXACTLY = ("smallint", "integer", "bigint", "real", "double precision", "boolean", "text", "character varying")
_BLOCK_SHIFT = 16  # a table with no key has as its features' ids the block, shifted, plus the row in it


class ServerValues:
    def __init__(self, layer: Any) -> None:
        self._layer = layer
        self.types: dict[str, str] = {}  # as SQL spells them, of the fields that may be misread
        self.hidden: list[str] = []  # the columns of types that QGIS leaves out of a layer
        if not is_in_postgres(layer):
            return
        provider = layer.dataProvider()
        self._keys = [provider.fields().at(index).name() for index in provider.pkAttributeIndexes()]
        self._edited = layer.editBuffer().changedAttributeValues() if layer.editBuffer() else {}
        try:
            self._relation, geometry = relation_of(layer)
            self.types = self._types_to_ask()
            if layer.providerType() == POSTGRES:
                shown = [geometry, *provider.fields().names()]
                self.hidden = [name for name in self._columns() if name not in shown]
        except OSError as error:
            raise unanswered(layer, error) from error

    @property
    def can_find_rows(self) -> bool:
        """Whether a feature leads back to its row: by a key that Python spells as SQL does, or by its place."""
        if self._keys:
            return all(self.types.get(key, "uuid") == "uuid" for key in self._keys)
        return self._layer.providerType() == POSTGRES and not self._relation.startswith("(")

    def fetch(self, features: Sequence[Any], expressions: Mapping[int, str]) -> list[dict[int, str | None]]:
        """Return for each feature the text of these SQL expressions, which are by their fields' indexes.

        A value that has been edited is left out, as are all those of a feature that is not saved yet.
        """
        identities = [self._identity(feature) for feature in features]
        keys = [quoted(key) for key in self._keys] or ["ctid"]
        wanted = ["(" + ", ".join(map(literal, identity)) + ")" for identity in identities if identity]
        if not wanted:
            return [{} for _ in features]
        selected = [f"({each})::text AS c{number}" for number, each in enumerate([*keys, *expressions.values()])]
        query = (
            f"SELECT {', '.join(selected)} FROM {self._relation} AS input "  # nosec
            f"WHERE ({', '.join(keys)}) IN ({', '.join(wanted)})"
        )
        try:
            rows = {tuple(row[: len(keys)]): row[len(keys) :] for row in ask(self._layer, query)}
        except OSError as error:
            raise unanswered(self._layer, error) from error
        found = []
        for feature, identity in zip(features, identities):
            edited = self._edited.get(feature.id(), {})
            texts = zip(expressions, rows.get(identity, ()))
            found.append({index: text for index, text in texts if index not in edited})
        return found

    def _identity(self, feature: Any) -> tuple[str, ...]:
        """Return the values of the feature's key as text, or nothing if they may not be those on the server."""
        edited = self._edited.get(feature.id(), {})
        is_new = self._layer.editBuffer() and self._layer.editBuffer().isFeatureAdded(feature.id())
        if is_new or any(self._layer.fields().indexOf(key) in edited for key in self._keys):
            return ()
        if self._keys:
            return tuple(str(feature[key]) for key in self._keys)
        block, row = divmod(feature.id(), 1 << _BLOCK_SHIFT)
        return (f"({block},{row})",)

    @property
    def _row_of_nulls(self) -> str:
        """What, after FROM, gives one row named input with the layer's columns, without reading any."""
        return f"(SELECT) AS one LEFT JOIN (SELECT * FROM {self._relation} AS whole LIMIT 0) AS input ON true"  # nosec

    def _columns(self) -> list[str]:
        query = f"SELECT json_object_keys(to_json(nulls)) FROM (SELECT input.* FROM {self._row_of_nulls}) AS nulls"  # nosec
        return [name for (name,) in ask(self._layer, query)]

    def _types_to_ask(self) -> dict[str, str]:
        fields = self._layer.fields()
        names = [
            field.name()
            for index, field in enumerate(fields)
            if fields.fieldOrigin(index) == QgsFields.FieldOrigin.OriginProvider
        ]
        if not names:
            return {}
        types = ", ".join(f"pg_typeof(input.{quoted(name)})::text AS c{number}" for number, name in enumerate(names))
        (row,) = ask(self._layer, f"SELECT {types} FROM {self._row_of_nulls}")  # nosec
        return {name: kind for name, kind in zip(names, row) if kind not in _READ_EXACTLY}
