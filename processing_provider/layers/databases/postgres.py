"""PostgreSQL: a result is written as a table of its own, and takes the target's place in one transaction.

A target with the same columns is kept, with its grants, triggers and all else, and only its rows are replaced.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from qgis.core import QgsDataSourceUri, QgsVectorLayerExporter, QgsWkbTypes
from qgis.PyQt.QtCore import QVariant

from ....p2148_plugin.basics.errors import WriteError
from ....p2148_plugin.basics.i18n import tr
from ....p2148_plugin.basics.progress import Progress
from ....p2148_plugin.desktop.values import is_null
from ....p2148_plugin.files.replacing import warn_of_lost_parts
from ....p2148_plugin.files.sidecars import as_abstract
from ....p2148_plugin.files.tables.geopackage import quoted, spare_names
from ....p2148_plugin.files.tables.kinds import warn_of_losses
from ..destinations import POSTGRES
from .catalogue import Table, find_table, parts_lacking
from .server import ServerError, literal, name_of, reason_in, run_sql, with_schema

_OUR_COMMENT_LINE = re.compile(r"(FIELD_.*|[A-Z][A-Z0-9_]+): ")
_LONGEST_WAIT = "SET LOCAL lock_timeout = '20s'"  # for others who are reading the table


def left_as_it_was(table: str, cause: object) -> WriteError:
    return WriteError("The table {name} was left as it was: {cause}", name=table, cause=cause)


@contextmanager
def server_errors(uri: str) -> Iterator[None]:
    """Report the server's refusals as a failure to write this table."""
    try:
        yield
    except ServerError as error:
        raise left_as_it_was(QgsDataSourceUri(uri).table(), error) from error


class DraftTable:
    """A table beside the target. Failures are ServerError."""

    def __init__(self, uri: str, fields: Sequence[str], progress: Progress) -> None:
        given = with_schema(uri)
        geometry = given.geometryColumn()
        if geometry in fields:  # QGIS would leave that field out
            geometry = spare_names(fields)["GEOMETRY_NAME"]
        draft_name = f"{given.table()[:12]}_{os.urandom(4).hex()}"  # its key and its index keep this name
        self._target = _beside(given, given.table(), geometry)
        self._draft = _beside(given, draft_name, geometry)
        self._fields = fields
        self._progress = progress

    @property
    def address(self) -> str:
        return f"postgres://{self._draft.uri(False)}"

    def open(self, fields: Any, wkb_type: Any, crs: Any, options: dict[str, Any]) -> Any:
        """Make the table, and return its sink. Processing's own would hide why the last features failed."""
        exporter = QgsVectorLayerExporter(self._draft.uri(False), POSTGRES, fields, wkb_type, crs, False, options)
        if exporter.errorMessage() and wkb_type == QgsWkbTypes.Type.Unknown:
            cause = tr(
                "QGIS cannot write several kinds of geometry to one table. Split the layer, or write a GeoPackage."
            )
            raise left_as_it_was(self._target.table(), cause)
        if exporter.errorMessage():
            raise self.failure(exporter.errorMessage())
        return exporter

    def failure(self, cause: str) -> WriteError:
        return left_as_it_was(self._target.table(), reason_in(cause))

    def commit(self, count: int, kinds: Mapping[str, str], tags: dict[str, str]) -> str:
        self._restore_types(kinds)
        new = find_table(self._draft)
        if new is None or self._value(f"SELECT count(*) FROM {new.name}") != count:  # nosec
            raise ServerError(tr("some features are missing"))
        old = find_table(self._target)
        if old is None:
            self._run(self._renaming(as_abstract(tags)))
        elif self._has_same_columns(old, new):
            self._replace_rows(old, new, tags)
        else:
            self._replace_table(old, new, tags)
        return f"postgres://{self._target.uri(False)}"

    def discard(self) -> None:
        with suppress(ServerError):  # the connection is lost, and the error that says so matters more
            self._run([f"DROP TABLE IF EXISTS {name_of(self._draft)}"])

    def _restore_types(self, kinds: Mapping[str, str]) -> None:
        """Give the columns that were written as text their types."""
        changes = []
        lacking = []
        for name, kind in kinds.items():
            column = quoted(name)
            declared = self._time_type(column) if kind == "datetime" else kind
            if self._value(f"SELECT count(to_regtype({literal(declared)}))"):
                changes.append(f"ALTER {column} TYPE {declared} USING {column}::{declared}")
            else:  # it is a type of the input's own database
                lacking.append(name)
        if changes:
            self._run([f"ALTER TABLE {name_of(self._draft)} {', '.join(changes)}"])
        warn_of_losses(lacking, [], self._progress)

    def _time_type(self, column: str) -> str:
        zoned = f"SELECT count(*) FROM {name_of(self._draft)} WHERE {column} ~ '(Z|[+-]..:..)$'"  # nosec
        return "timestamptz" if self._value(zoned) else "timestamp"

    def _has_same_columns(self, old: Table, new: Table) -> bool:
        """Tell whether the old table has the new one's columns and no others, in types that hold the new values."""
        written = {name for name, column in new.columns.items() if name in self._fields or column.is_geometry}
        to_fill = {name for name, column in old.columns.items() if not column.is_generated}
        # The draft can have one more column: a key that QGIS made up.
        if not written <= old.columns.keys() or not to_fill <= new.columns.keys():
            return False
        return all(self._holds(name, old.columns[name].type, new.columns[name].type) for name in to_fill)

    def _holds(self, name: str, old_type: str, new_type: str) -> bool:
        """Tell whether each value of a column comes back unchanged from the old table's type."""
        if old_type == new_type:
            return True
        column = quoted(name)
        changed = f"{column}::{old_type}::{new_type}::text IS DISTINCT FROM {column}::text"
        try:
            return self._value(f"SELECT count(*) FROM {name_of(self._draft)} WHERE {changed}") == 0  # nosec
        except ServerError:  # a value cannot be cast at all
            return False

    def _replace_rows(self, old: Table, new: Table, tags: dict[str, str]) -> None:
        if old.has_children and not old.is_partitioned:
            raise ServerError(tr("other tables inherit from it, and would be emptied too. Choose another name."))
        filled = {name: column for name, column in old.columns.items() if not column.is_generated}
        names = ", ".join(map(quoted, filled))
        values = ", ".join(f"{quoted(name)}::{column.type}" for name, column in filled.items())
        steps = [
            f"TRUNCATE {old.name} RESTRICT",
            f"INSERT INTO {old.name} ({names}) OVERRIDING SYSTEM VALUE SELECT {values} FROM {new.name}",  # nosec
        ]
        for name, column in filled.items():
            if column.sequence:
                steps.append(_advancing(column.sequence, quoted(name), new.name))
        comment = _with_tags(old.comment, tags)
        if old.is_ours:
            steps.append(f"COMMENT ON TABLE {old.name} IS {literal(comment)}")
        self._run(steps)
        self._warn_of_skipped_rows(old, new)
        if not old.is_ours and comment != old.comment:
            self._progress.warn(
                "Only its owner may change the comment on {name}, so that does not record this run's map set, unit "
                "and height.",
                name=self._target.table(),
            )

    def _warn_of_skipped_rows(self, old: Table, new: Table) -> None:
        if old.has_row_security:  # which may hide rows from the count
            return
        with suppress(ServerError):  # the user may write the table, but not read it
            written, held = (self._value(f"SELECT count(*) FROM {table.name}") for table in (new, old))  # nosec
            if held != written:
                self._progress.warn(
                    "The table {name} holds {held} rows, though {written} were written. Check its triggers and rules.",
                    name=self._target.table(),
                    held=held,
                    written=written,
                )

    def _replace_table(self, old: Table, new: Table, tags: dict[str, str]) -> None:
        if old.has_row_security:
            raise ServerError(
                tr(
                    "its columns differ from the result's, and a new table would lack its row security. Choose "
                    "another name, or give it the same columns."
                )
            )
        if old.has_parent or old.is_partitioned:
            raise ServerError(
                tr(
                    "its columns differ from the result's, and it is a partition or has partitions. Choose another "
                    "name, or give it the same columns."
                )
            )
        lost = parts_lacking(self._draft, old, new)
        self._run([f"DROP TABLE {old.name} RESTRICT", *self._renaming(_with_tags(old.comment, tags))])
        warn_of_lost_parts(self._target.table(), lost, self._progress)

    def _renaming(self, comment: str) -> list[str]:
        draft = name_of(self._draft)
        return [
            f"COMMENT ON TABLE {draft} IS {literal(comment)}",
            f"ALTER TABLE {draft} RENAME TO {quoted(self._target.table())}",
        ]

    def _run(self, steps: Sequence[str]) -> None:
        run_sql(self._draft, "; ".join([_LONGEST_WAIT, *steps]))

    def _value(self, query: str) -> int:
        return int(run_sql(self._draft, query)[0][0])


def set_nulls_apart(features: Sequence[Any]) -> None:
    """Give NULLs no type. Qt 5 takes a typed one to equal 0, and QGIS then writes one value for a column of both."""
    untyped = QVariant()
    for feature in features:
        values = feature.attributes()
        if any(map(is_null, values)):
            feature.setAttributes([untyped if is_null(value) else value for value in values])


def _beside(uri: Any, table: str, geometry: str) -> Any:
    """Return the URI of another table in the same schema."""
    other = QgsDataSourceUri(uri)
    other.setDataSource(uri.schema(), table, geometry, "", uri.keyColumn())
    return other


def _advancing(sequence: str, column: str, table: str) -> str:
    """Return the statement that moves a sequence past a table's keys, so that the user's next row gets a free one."""
    name = literal(sequence)
    return (
        f"SELECT setval({name}, greatest(max({column})::bigint, nextval({name}))) FROM {table} "  # nosec
        f"HAVING has_sequence_privilege({name}, 'UPDATE')"
    )


def _with_tags(comment: str, tags: dict[str, str]) -> str:
    """Return a table's comment with the user's own lines, and these tags in place of an earlier run's."""
    lines = comment.splitlines()
    keys = [line.partition(": ")[0] for line in lines]
    # We write our lines last. Those before them are the user's, even one such as "NOTE: surveyed".
    first_key = next(iter(tags), "SOURCE")
    starts = [index for index, key in enumerate(keys) if key in ("SOURCE", first_key)]
    start = starts[-1] if starts else len(lines)
    own_lines = [line for line, key in zip(lines[:start], keys) if key not in tags]
    own_lines += [line for line in lines[start:] if not _OUR_COMMENT_LINE.match(line)]
    return "\n".join([*own_lines, as_abstract(tags)])
