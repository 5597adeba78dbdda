"""What pyogrio and QGIS cannot do with a GeoPackage, done in SQLite: some columns' types, and Z and M."""

from __future__ import annotations

import re
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import quote

from .shapes import wkb_form

_DECLARED = {"datetime": "DATETIME", "blob": "BLOB", "json": "TEXT"}
RETYPED_KINDS = tuple(_DECLARED)  # written as text, and then given their type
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
_ENVELOPE_BYTES = {1: 32, 2: 48, 3: 48, 4: 64}
_SCHEMA_EXTENSION = "gpkg_schema", "http://www.geopackage.org/spec121/#extension_schema", "read-write"


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def spare_names(fields: Iterable[str]) -> dict[str, str]:
    """Return layer options that name the key and the geometry so that they clash with none of these fields."""
    taken = {name.lower() for name in fields}
    return {"FID": _spare_name("fid", taken), "GEOMETRY_NAME": _spare_name("geom", taken)}


def _spare_name(usual: str, taken: set[str]) -> str:
    name = usual
    number = 0
    while name in taken:
        number += 1
        name = f"{usual}_{number}"
    return name


def stored_time(iso: str) -> str:
    """Add to an ISO time the milliseconds that a GeoPackage wants.

    >>> stored_time("2020-01-02T03:04:05+02:00")
    '2020-01-02T03:04:05.000+02:00'
    """
    return re.sub(r"(T\d\d:\d\d:\d\d)(?![.\d])", r"\1.000", iso)


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """Open a GeoPackage so that nothing is left beside it. Failures are OSError."""
    is_in_use = path.with_name(path.name + "-wal").exists()
    mode = "mode=ro" if is_in_use else "immutable=1"  # a mere reader could leave a -wal file behind
    try:
        with closing(sqlite3.connect(f"file:{quote(str(path))}?{mode}", uri=True)) as database:
            yield database
    except sqlite3.Error as error:
        raise OSError(str(error)) from error


def copy_with_optional_dimensions(path: Path, copy: Path) -> None:
    """Copy a GeoPackage, saying of each layer of mixed geometries that it may have Z and M, not that it must."""
    with reading(path) as original, closing(sqlite3.connect(copy)) as database:
        original.backup(database)
        with database:
            database.execute(
                "UPDATE gpkg_geometry_columns SET z = 2 * (z > 0), m = 2 * (m > 0) "
                "WHERE upper(geometry_type_name) = 'GEOMETRY'"
            )


def has_measures(path: Path, table: str) -> bool:
    """Tell whether some geometry in a layer has M values."""
    with reading(path) as database:
        if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'gpkg_geometry_columns'").fetchone():
            return False
        may_have = "SELECT column_name FROM gpkg_geometry_columns WHERE table_name = ? AND m > 0"
        for (column,) in database.execute(may_have, [table]).fetchall():
            heads = database.execute(f"SELECT substr({quoted(column)}, 1, 77) FROM {quoted(table)}")  # nosec
            return any(_is_measured(head) for (head,) in heads)
    return False


def has_curves(path: Path, table: str) -> bool:
    """Tell whether a layer may hold arcs. A GeoPackage must declare each such type as an extension."""
    with reading(path) as database:
        if not database.execute("SELECT 1 FROM sqlite_master WHERE name = 'gpkg_extensions'").fetchone():
            return False
        declared = "SELECT 1 FROM gpkg_extensions WHERE table_name = ? AND extension_name GLOB 'gpkg_geom_*'"
        return database.execute(declared, [table]).fetchone() is not None


def _is_measured(blob: object) -> bool:
    """Read the form of the WKB that follows a geometry's header (OGC 12-128, § 2.1.3)."""
    if not isinstance(blob, bytes) or len(blob) < 8:
        return False
    envelope_code = blob[3] >> 1 & 7
    start = 8 + _ENVELOPE_BYTES.get(envelope_code, 0)
    return len(blob) >= start + 5 and wkb_form(blob, start).has_m


def retype(path: Path, kinds: Mapping[str, str]) -> None:
    """Give text columns of ISO times, hexadecimal or JSON their kinds, in a file of one table. Failures are OSError."""
    json_columns = [name for name, kind in kinds.items() if kind == "json"]
    redeclared = {name: kind for name, kind in kinds.items() if kind in ("datetime", "blob")}
    if not (json_columns or redeclared):
        return
    try:
        with closing(sqlite3.connect(path)) as database, database:
            (table,) = database.execute("SELECT table_name FROM gpkg_contents").fetchone()
            if redeclared:
                _remake(database, table, redeclared)
            for name in json_columns:
                _mark_as_json(database, table, name)
    except sqlite3.Error as error:
        raise OSError(str(error)) from error


def _remake(database: sqlite3.Connection, table: str, kinds: Mapping[str, str]) -> None:
    """Make the table again with new types for these columns, since SQLite cannot change a column's type."""
    table_first = "SELECT sql FROM sqlite_master WHERE tbl_name = ? AND sql NOT NULL ORDER BY type != 'table'"
    creation, *triggers = [statement for (statement,) in database.execute(table_first, [table])]
    for name, kind in kinds.items():
        creation = creation.replace(f"{quoted(name)} TEXT", f"{quoted(name)} {_DECLARED[kind]}")

    database.create_function("from_hex", 1, _from_hex)
    names = [name for (name,) in database.execute("SELECT name FROM pragma_table_info(?)", [table])]
    values = ", ".join(f"from_hex({quoted(name)})" if kinds.get(name) == "blob" else quoted(name) for name in names)
    database.execute(f"CREATE TEMP TABLE p2148_held AS SELECT * FROM {quoted(table)}")  # nosec
    database.execute(f"DROP TABLE main.{quoted(table)}")
    database.execute(creation)
    database.execute(f"INSERT INTO main.{quoted(table)} SELECT {values} FROM temp.p2148_held")  # nosec
    for statement in triggers:
        database.execute(statement)


def _from_hex(text: str | None) -> bytes | None:
    return None if text is None else bytes.fromhex(text)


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
