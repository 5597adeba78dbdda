"""Asking a PostgreSQL server something, through QGIS's own connections."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsDataSourceUri, QgsException, QgsProviderConnectionException, QgsProviderRegistry

from ....p2148_plugin.desktop.values import is_null
from ....p2148_plugin.files.tables.geopackage import quoted
from ..destinations import POSTGRES

# A hint would advise CASCADE, and the others quote our own SQL.
_AFTER_THE_REASON = re.compile(r"^\s*(HINT:|CONTEXT:|LINE \d+:|QUERY:|SQL:)", re.MULTILINE)


class ServerError(OSError):
    """The server refused a statement, or could not be reached. The message is its reason."""


def run_sql(uri: Any, statement: str) -> list[list[Any]]:
    """Run a statement, or several as one transaction, and return the last one's rows, with None for NULL."""
    metadata = QgsProviderRegistry.instance().providerMetadata(POSTGRES)
    try:
        connection = metadata.createConnection(uri.uri(False), {})
        rows = connection.executeSql(statement)
    except (QgsProviderConnectionException, QgsException) as error:  # QGIS 3.22 can raise either
        raise ServerError(reason_in(str(error).rpartition(statement)[2])) from error
    return [[None if is_null(value) else value for value in row] for row in rows]


def reason_in(message: str) -> str:
    """Return the server's own words from one of QGIS's messages, on one line."""
    reason = message.rpartition("ERROR:")[2]
    reason = _AFTER_THE_REASON.split(reason)[0].replace("\nDETAIL:", ":")
    return " ".join(QgsDataSourceUri.removePassword(reason).split()).rstrip(".")


def with_schema(text: str) -> Any:
    """Parse an output's URI, and fill in the schema in which the server would make the table.

    Without one, DROP TABLE would search the whole search_path, and could find another table of that name.
    """
    uri = QgsDataSourceUri(text)
    if not uri.schema():
        # With no schema on the path, the server refuses the one that the path names, and so says what is wrong.
        current = run_sql(uri, "SELECT coalesce(current_schema(), current_setting('search_path'))::text")
        uri.setSchema(current[0][0])
    return uri


def name_of(uri: Any) -> str:
    """Return a URI's table as SQL names it."""
    if not uri.schema():
        return quoted(uri.table())
    return f"{quoted(uri.schema())}.{quoted(uri.table())}"


def literal(text: str) -> str:
    """Quote a text for SQL. QGIS's connections take no parameters."""
    escaped = text.replace("\\", "\\\\").replace("'", "''")
    return f"E'{escaped}'"
