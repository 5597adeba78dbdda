"""An output may replace a table that its input reads under another name only if it keeps every row and column."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ....p2148_plugin.basics.errors import WriteError
from ....p2148_plugin.files.overwriting import Dataset
from ....p2148_plugin.files.staging import writing
from ....p2148_plugin.files.tables.geopackage import quoted
from ..destinations import POSTGRES, Destination, split_provider
from ..origins import ogr_rows
from .catalogue import find_table
from .postgres import left_as_it_was, server_errors
from .reading import DATABASE_IDENTITY, is_in_postgres, postgres_tables_read, sqlite_tables_read
from .server import run_sql, with_schema

_SQLITE_SUFFIXES = (".gpkg", ".sqlite", ".db")
_PLAIN_KEYS = ("smallint", "integer", "bigint", "text", "character varying", "uuid")  # spelt alike in SQL and Python
# A partition's rows are also its parent's, so the one is read if the other is.
_FAMILY = """
WITH RECURSIVE family(member) AS (
  SELECT {oid}::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = member
) SELECT member::text FROM family
"""


@dataclass
class OwnTable:
    """A table that is both read and replaced, and which of its rows the output has yet to hold."""

    name: str
    columns: list[str]  # but for its geometries
    geometries: list[str]
    count: int
    key: str  # "" if its rows can only be counted
    unseen_keys: set[str]

    def check_columns(self, fields: Sequence[str], has_geometry: bool) -> None:
        lost = [name for name in self.columns if name not in fields]
        other_geometries = [name for name in self.geometries if name not in fields]
        if len(other_geometries) > int(has_geometry):
            lost += other_geometries
        if lost:
            raise WriteError(
                "The input reads the table {name}, which would lose its columns {columns}. It was left as it was. "
                "Choose another name for the output.",
                name=self.name,
                columns=", ".join(lost),
            )

    def see(self, features: Sequence[Any], fields: Sequence[str]) -> None:
        if self.key:
            index = fields.index(self.key)
            self.unseen_keys.difference_update(str(feature.attribute(index)) for feature in features)

    def check_rows(self, written: int) -> None:
        lost = max(self.count - written, len(self.unseen_keys))
        if lost:
            raise WriteError(
                "The input reads the table {name}, which would lose {lost} of its {count} rows. It was left as it "
                "was. Choose another name for the output.",
                name=self.name,
                lost=lost,
                count=self.count,
            )


def own_table(destination: Destination, layers: Sequence[Any]) -> OwnTable | None:
    """Describe the table that an output replaces, if one of these input layers reads it."""
    if destination.appends:
        return None
    if destination.kind == POSTGRES and any(map(is_in_postgres, layers)):
        _, uri = split_provider(destination.text)
        with server_errors(uri):
            return _in_postgres(with_schema(uri), layers)
    target = destination.dataset
    if target and target.table and destination.suffix in _SQLITE_SUFFIXES and target.path.is_file():
        with writing(target.path):
            return _in_sqlite(target, layers)
    return None


def _in_postgres(uri: Any, layers: Sequence[Any]) -> OwnTable | None:
    table = find_table(uri)
    if table is None:
        return None
    database = run_sql(uri, f"SELECT {DATABASE_IDENTITY}")[0][0]
    family = {int(oid) for (oid,) in run_sql(uri, _FAMILY.format(oid=table.oid))}
    try:
        is_read = any(family & postgres_tables_read(layer, database) for layer in layers)
    except OSError as error:
        raise left_as_it_was(uri.table(), error) from error
    if not is_read:
        return None
    # With row security off, the server refuses to count where it would hide rows from us.
    count = run_sql(uri, f"SET LOCAL row_security = off; SELECT count(*) FROM {table.name}")[0][0]  # nosec
    key_columns = [name for name, column in table.columns.items() if column.is_key]
    key = ""
    keys = set()
    if len(key_columns) == 1 and table.columns[key_columns[0]].type.startswith(_PLAIN_KEYS):
        key = key_columns[0]
        keys = {value for (value,) in run_sql(uri, f"SELECT {quoted(key)}::text FROM {table.name}")}  # nosec
    return OwnTable(
        name=uri.table(),
        columns=[name for name, column in table.columns.items() if not column.is_geometry],
        geometries=[name for name, column in table.columns.items() if column.is_geometry],
        count=int(count),
        key=key,
        unseen_keys=keys,
    )


def _in_sqlite(target: Dataset, layers: Sequence[Any]) -> OwnTable | None:
    if not any(target.table.lower() in sqlite_tables_read(layer, target.path) for layer in layers):
        return None
    path = str(target.path)
    table = quoted(target.table)
    columns = []
    geometries = []
    key_columns = []
    for _, name, kind, _, _, is_key in ogr_rows(path, f"PRAGMA table_info({table})"):
        if any(word in kind.upper() for word in ("GEOM", "POINT", "LINE", "POLYGON", "CURVE", "SURFACE")):
            geometries.append(name)
        else:
            columns.append(name)
        if int(is_key):
            key_columns.append(name)
    count = ogr_rows(path, f"SELECT count(*) FROM {table}")[0][0]  # nosec
    key = ""
    keys = set()
    if len(key_columns) == 1:
        key = key_columns[0]
        keys = {value for (value,) in ogr_rows(path, f"SELECT CAST({quoted(key)} AS TEXT) FROM {table}")}  # nosec
    return OwnTable(
        name=target.table, columns=columns, geometries=geometries, count=int(count), key=key, unseen_keys=keys
    )
