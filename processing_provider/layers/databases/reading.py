"""Asking an input layer's database about it: which tables it reads, and whether it is of the type geography."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsDataSourceUri

from ....p2148_plugin.basics.errors import InputError
from ....p2148_plugin.files.tables.geopackage import quoted
from ..destinations import POSTGRES
from ..origins import datasets_of, is_stored_as, ogr_layer, ogr_path, ogr_rows
from .server import name_of, run_sql

# The same by whatever name, address or driver the database is reached.
DATABASE_IDENTITY = "current_database() || extract(epoch FROM pg_postmaster_start_time())"
# A query locks each table that it reads, also through views, partitions and functions. CASE fixes the order.
_TABLES_READ = """
SELECT CASE WHEN (SELECT count(*) FROM (SELECT * FROM {relation} AS input LIMIT 1) AS first) >= 0 THEN
  (SELECT string_agg(relation::text, ' ') FROM pg_locks WHERE pid = pg_backend_pid()) END FROM (SELECT) AS one
"""


def is_in_postgres(layer: Any) -> bool:
    return layer is not None and (layer.providerType() == POSTGRES or is_stored_as(layer, "PostgreSQL"))


def is_geography(layer: Any) -> bool:
    """Tell whether the layer is of PostGIS's type whose edges are the shortest paths on the Earth."""
    if not is_in_postgres(layer):
        return False
    try:
        relation, geometry = relation_of(layer)
        if not geometry:
            return False
        rows = ask(layer, f"SELECT pg_typeof({quoted(geometry)})::text FROM {relation} AS zones LIMIT 1")  # nosec
    except OSError as error:
        raise unanswered(layer, error) from error
    return any("geography" in kind for (kind,) in rows)


def unanswered(layer: Any, error: OSError) -> InputError:
    return InputError("The database of the layer '{name}' did not answer: {cause}", name=layer.name(), cause=error)


def postgres_tables_read(layer: Any, database: str) -> set[int]:
    """Return the oids of the tables that a layer reads in the database of this identity. Failures are OSError."""
    if not is_in_postgres(layer) or ask(layer, f"SELECT {DATABASE_IDENTITY}")[0][0] != database:
        return set()
    relation, _ = relation_of(layer)
    oids = ask(layer, _TABLES_READ.format(relation=relation).strip())[0][0]
    return set(map(int, oids.split()))


def sqlite_tables_read(layer: Any, path: Path) -> set[str]:
    """Return the tables that a layer reads in this GeoPackage or SQLite file, in lower case. Failures are OSError."""
    datasets = datasets_of(layer)
    if not datasets or not datasets[0].path.exists() or not datasets[0].path.samefile(path):
        return set()
    table = datasets[0].table
    relation = _own_query(layer) or (table if table.startswith("(") else quoted(table))
    # The compiled query opens each table, or one of its indexes, by the number of its first page.
    program = ogr_rows(str(path), f"EXPLAIN SELECT * FROM {relation}")  # nosec
    pages = {int(page) for _, opcode, _, page, *_ in program if opcode in ("OpenRead", "ReopenIdx")}
    listed = ogr_rows(str(path), "SELECT tbl_name, rootpage + 0 FROM sqlite_master WHERE rootpage > 0")
    return {name.lower() for name, page in listed if int(page) in pages}


def relation_of(layer: Any) -> tuple[str, str]:
    """Return a PostgreSQL layer's table or query as it would stand after FROM, and its geometry column."""
    if layer.providerType() == POSTGRES:
        uri = QgsDataSourceUri(layer.source())
        is_query = uri.table().startswith("(")
        return (uri.table() if is_query else name_of(uri)), uri.geometryColumn()
    with ogr_layer(layer) as table:
        schema_and_name = table.GetName().partition("(")[0].split(".", 1)  # OGR spells it schema.name(geometry)
        return _own_query(layer) or ".".join(map(quoted, schema_and_name)), table.GetGeometryColumn()


def ask(layer: Any, query: str) -> list[list[Any]]:
    """Run a query on a PostgreSQL layer's own connection. Failures are OSError."""
    if layer.providerType() == POSTGRES:
        return run_sql(QgsDataSourceUri(layer.source()), query)
    return ogr_rows(ogr_path(layer), query)


def _own_query(layer: Any) -> str:
    """Return in brackets the whole query that an OGR layer can have in place of a filter, or else ""."""
    subset = layer.subsetString().strip().rstrip(";")
    return f"({subset}\n)" if subset.lower().startswith("select") else ""
