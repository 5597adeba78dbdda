"""Giving a GeoPackage's text columns the types that GDAL's writers in pyogrio and in QGIS cannot."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import closing
from itertools import count
from pathlib import Path

_DECLARED = {"datetime": "DATETIME", "blob": "BLOB", "json": "TEXT"}
# OGC 12-128, § F.9 and § 2.3.2.
_DESCRIBING_TABLES = (
    "gpkg_data_columns (table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT, description "
    "TEXT, mime_type TEXT, constraint_name TEXT, CONSTRAINT pk_gdc PRIMARY KEY (table_name, column_name), CONSTRAINT "
    "gdc_tn UNIQUE (table_name, name))",
    "gpkg_data_column_constraints (constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, min "
    "NUMERIC, min_is_inclusive BOOLEAN, max NUMERIC, max_is_inclusive BOOLEAN, description TEXT, CONSTRAINT gdcc_ntv "
    "UNIQUE (constraint_name, constraint_type, value))",
    "gpkg_extensions (table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, "
    "scope TEXT NOT NULL, CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name))",
)
_SCHEMA_EXTENSION = "gpkg_schema", "http://www.geopackage.org/spec121/#extension_schema", "read-write"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def spare_names(fields: Iterable[str]) -> dict[str, str]:
    """Layer options that keep the key and the geometry clear of these fields."""
    taken = {name.lower() for name in fields}
    usual = {"FID": "fid", "GEOMETRY_NAME": "geom"}
    return {
        option: next(name for number in count() if (name := stem + f"_{number}" * (number > 0)) not in taken)
        for option, stem in usual.items()
    }


def stored_time(iso: str) -> str:
    """With the milliseconds that a GeoPackage wants.

    >>> stored_time("2020-01-02T03:04:05+02:00")
    '2020-01-02T03:04:05.000+02:00'
    """
    return re.sub(r"(T\d\d:\d\d:\d\d)(?![.\d])", r"\1.000", iso)


def retype(path: Path, kinds: Mapping[str, str]) -> None:
    """In a file of one table, whose columns hold ISO times, hexadecimal or JSON. Failures are OSError."""
    if not (kinds := {name: kind for name, kind in kinds.items() if kind in _DECLARED}):
        return
    try:
        with closing(sqlite3.connect(path)) as database, database:
            ((table,),) = database.execute("SELECT table_name FROM gpkg_contents")
            if changed := {name: kind for name, kind in kinds.items() if kind != "json"}:
                _remake(database, table, changed)
            for name in kinds.keys() - changed.keys():
                _mark_as_json(database, table, name)
    except sqlite3.Error as error:
        raise OSError(str(error)) from error


def _remake(database: sqlite3.Connection, table: str, kinds: Mapping[str, str]) -> None:
    """SQLite cannot change a column's type."""
    listed = "SELECT sql FROM sqlite_master WHERE tbl_name = ? AND sql NOT NULL ORDER BY type != 'table'"
    creation, *triggers = (statement for (statement,) in database.execute(listed, [table]).fetchall())
    for name, kind in kinds.items():
        creation = creation.replace(f"{quoted(name)} TEXT", f"{quoted(name)} {_DECLARED[kind]}")
    database.create_function("from_hex", 1, lambda text: None if text is None else bytes.fromhex(text))
    names = [name for (name,) in database.execute("SELECT name FROM pragma_table_info(?)", [table])]
    values = ", ".join(f"from_hex({quoted(name)})" if kinds.get(name) == "blob" else quoted(name) for name in names)
    database.execute(f"CREATE TEMP TABLE p2148_held AS SELECT * FROM {quoted(table)}")  # nosec
    database.execute(f"DROP TABLE main.{quoted(table)}")
    database.execute(creation)
    database.execute(f"INSERT INTO main.{quoted(table)} SELECT {values} FROM temp.p2148_held")  # nosec
    for statement in triggers:
        database.execute(statement)


def _mark_as_json(database: sqlite3.Connection, table: str, column: str) -> None:
    for definition in _DESCRIBING_TABLES:
        database.execute(f"CREATE TABLE IF NOT EXISTS {definition}")
    for name in ("gpkg_data_columns", "gpkg_data_column_constraints"):
        database.execute("DELETE FROM gpkg_extensions WHERE table_name = ?", [name])
        database.execute("INSERT INTO gpkg_extensions VALUES (?, NULL, ?, ?, ?)", [name, *_SCHEMA_EXTENSION])
    database.execute("INSERT OR IGNORE INTO gpkg_data_columns (table_name, column_name) VALUES (?, ?)", [table, column])
    database.execute(
        "UPDATE gpkg_data_columns SET mime_type = 'application/json' WHERE table_name = ? AND column_name = ?",
        [table, column],
    )
