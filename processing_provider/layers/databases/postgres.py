"""PostgreSQL: a result is written as a table of its own, and takes the target's place in one transaction."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProviderConnectionException, QgsProviderRegistry

from ....p2148_plugin.basics.errors import WriteError
from ....p2148_plugin.basics.i18n import tr
from ....p2148_plugin.files.sidecars import as_abstract
from ....p2148_plugin.files.tables.geopackage import quoted, spare_names
from ..destinations import POSTGRES
from ..origins import is_stored_as, ogr_layer


class DraftTable:
    def __init__(self, uri: str, fields: Sequence[str]) -> None:
        given = QgsDataSourceUri(uri)
        geometry = given.geometryColumn()
        if geometry in fields:  # QGIS would leave that field out
            geometry = spare_names(fields)["GEOMETRY_NAME"]
        draft_name = f"{given.table()[:12]}_{os.urandom(4).hex()}"  # its key and its index keep this name
        self._target = _beside(given, given.table(), geometry)
        self._draft = _beside(given, draft_name, geometry)

    @property
    def address(self) -> str:
        return f"postgres://{self._draft.uri(False)}"

    def commit(self, count: int, kinds: Mapping[str, str], tags: dict[str, str]) -> str:
        draft = _name_of(self._draft)
        comment = as_abstract(tags).replace("\\", "\\\\").replace("'", "''")
        try:
            if int(_sql(self._draft, f"SELECT count(*) FROM {draft}")[0][0]) != count:  # nosec
                raise QgsProviderConnectionException(tr("some features are missing"))
            steps = ["SET LOCAL lock_timeout = '20s'"]
            for name, kind in kinds.items():
                declared = "jsonb" if kind == "json" else self._time_type(name)
                steps.append(
                    f"ALTER TABLE {draft} ALTER {quoted(name)} TYPE {declared} USING {quoted(name)}::{declared}"
                )
            steps.append(f"COMMENT ON TABLE {draft} IS E'{comment}'")
            steps.append(f"DROP TABLE IF EXISTS {_name_of(self._target)}")
            steps.append(f"ALTER TABLE {draft} RENAME TO {quoted(self._target.table())}")
            _sql(self._draft, "; ".join(steps))
        except QgsProviderConnectionException as error:
            cause = str(error).rpartition("ERROR:")[2].strip()
            raise WriteError(
                "The table {name} was left as it was: {cause}", name=self._target.table(), cause=cause
            ) from error
        return f"postgres://{self._target.uri(False)}"

    def discard(self) -> None:
        with suppress(QgsProviderConnectionException):
            _sql(self._draft, f"DROP TABLE IF EXISTS {_name_of(self._draft)}")

    def _time_type(self, name: str) -> str:
        zoned = f"SELECT 1 FROM {_name_of(self._draft)} WHERE {quoted(name)} ~ '(Z|[+-]..:..)$' LIMIT 1"  # nosec
        return "timestamptz" if _sql(self._draft, zoned) else "timestamp"


def is_geography(layer: Any) -> bool:
    """Tell whether the layer is of PostGIS's type whose edges are the shortest paths on the Earth."""
    asking = "SELECT pg_typeof({})::text FROM {} AS zones LIMIT 1"
    if layer is not None and layer.providerType() == POSTGRES:
        uri = QgsDataSourceUri(layer.source())
        table = uri.table() if uri.table().startswith("(") else _name_of(uri)
        with suppress(QgsProviderConnectionException):
            return "geography" in str(_sql(uri, asking.format(quoted(uri.geometryColumn()), table)))
    elif is_stored_as(layer, "PostgreSQL"):
        with suppress(OSError), ogr_layer(layer) as table:
            name = ".".join(map(quoted, table.GetName().partition("(")[0].split(".", 1)))
            with ogr_layer(layer, asking.format(quoted(table.GetGeometryColumn()), name)) as answers:
                return any("geography" in row.GetField(0) for row in answers)
    return False


def _beside(uri: Any, table: str, geometry: str) -> Any:
    """Return the URI of another table in the same schema."""
    other = QgsDataSourceUri(uri)
    other.setDataSource(uri.schema(), table, geometry, "", uri.keyColumn())
    return other


def _name_of(uri: Any) -> str:
    return ".".join(map(quoted, filter(None, [uri.schema(), uri.table()])))


def _sql(uri: Any, statement: str) -> list[list[Any]]:
    """Run a statement, or several as one transaction, and return the rows."""
    connection = QgsProviderRegistry.instance().providerMetadata(POSTGRES).createConnection(uri.uri(False), {})
    return list(connection.executeSql(statement))
