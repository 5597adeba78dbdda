"""What PostgreSQL's catalogue says of a table. Failures are ServerError."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .server import literal, name_of, run_sql

_TABLE = """
SELECT c.oid::text, pg_has_role(c.relowner, 'USAGE')::int, c.relrowsecurity::int, (c.relkind = 'p')::int,
  EXISTS (SELECT FROM pg_inherits WHERE inhrelid = c.oid)::int,
  EXISTS (SELECT FROM pg_inherits WHERE inhparent = c.oid)::int, obj_description(c.oid, 'pg_class')
FROM pg_class c WHERE c.oid = to_regclass({name})
"""
# Servers before version 12 have no column attgenerated.
_COLUMNS = """
SELECT attname::text, format_type(atttypid, atttypmod), (coalesce(to_jsonb(a) ->> 'attgenerated', '') <> '')::int,
  EXISTS (SELECT FROM pg_index WHERE indrelid = attrelid AND indisprimary AND attnum = ANY (indkey))::int,
  pg_get_serial_sequence({name}, attname)
FROM pg_attribute a WHERE attrelid = {oid} AND attnum > 0 AND NOT attisdropped ORDER BY attnum
"""
# The kind, the name and the definition of each thing that goes when the table is dropped.
_PARTS = """
SELECT 'owner'::text, pg_get_userbyid(relowner)::text, relowner::text FROM pg_class WHERE oid = {oid}
UNION SELECT 'grant', CASE grantee WHEN 0 THEN 'PUBLIC' ELSE pg_get_userbyid(grantee) END, grantee || privilege_type
  FROM pg_class, aclexplode(relacl) WHERE oid = {oid} AND grantee <> relowner
UNION SELECT 'grant', CASE grantee WHEN 0 THEN 'PUBLIC' ELSE pg_get_userbyid(grantee) END, grantee || attname::text
  FROM pg_attribute, aclexplode(attacl) WHERE attrelid = {oid}
UNION SELECT 'trigger', tgname, tgname FROM pg_trigger WHERE tgrelid = {oid} AND NOT tgisinternal
UNION SELECT 'policy', polname, polname FROM pg_policy WHERE polrelid = {oid}
UNION SELECT 'rule', rulename, rulename FROM pg_rewrite WHERE ev_class = {oid}
UNION SELECT 'constraint', conname, pg_get_constraintdef(oid) FROM pg_constraint
  WHERE conrelid = {oid} AND contype IN ('c', 'f', 'p', 'u', 'x')
UNION SELECT 'index', relname, indisunique || substring(pg_get_indexdef(indexrelid) FROM ' USING .*')
  FROM pg_index JOIN pg_class ON pg_class.oid = indexrelid
  WHERE indrelid = {oid} AND NOT EXISTS (SELECT FROM pg_constraint WHERE conindid = indexrelid)
UNION SELECT 'default', attname, attname FROM pg_attribute WHERE attrelid = {oid} AND atthasdef
UNION SELECT 'constraint', attname || ' NOT NULL', attname || ' NOT NULL' FROM pg_attribute
  WHERE attrelid = {oid} AND attnum > 0 AND attnotnull AND NOT attisdropped
  AND NOT EXISTS (SELECT FROM pg_index WHERE indrelid = attrelid AND indisprimary AND attnum = ANY (indkey))
UNION SELECT 'geography', attname, attname FROM pg_attribute JOIN pg_type ON pg_type.oid = atttypid
  WHERE attrelid = {oid} AND typname = 'geography'
"""


@dataclass(frozen=True)
class TableColumn:
    type: str  # as SQL spells it
    is_generated: bool
    is_key: bool
    sequence: str | None  # that numbers new rows

    @property
    def is_geometry(self) -> bool:
        return self.type.partition("(")[0].endswith(("geometry", "geography"))


@dataclass(frozen=True)
class Table:
    oid: int
    name: str  # as SQL spells it
    columns: dict[str, TableColumn]
    comment: str
    is_ours: bool  # whether this connection has its owner's rights
    has_row_security: bool
    is_partitioned: bool
    has_parent: bool  # as a partition, or by inheritance
    has_children: bool


def find_table(uri: Any) -> Table | None:
    name = name_of(uri)
    rows = run_sql(uri, _TABLE.format(name=literal(name)))
    if not rows:
        return None
    oid, is_ours, has_row_security, is_partitioned, has_parent, has_children, comment = rows[0]
    columns = {}
    for column, kind, is_generated, is_key, sequence in run_sql(uri, _COLUMNS.format(name=literal(name), oid=oid)):
        columns[column] = TableColumn(
            type=kind, is_generated=bool(is_generated), is_key=bool(is_key), sequence=sequence
        )
    return Table(
        oid=int(oid),
        name=name,
        columns=columns,
        comment=comment or "",
        is_ours=bool(is_ours),
        has_row_security=bool(has_row_security),
        is_partitioned=bool(is_partitioned),
        has_parent=bool(has_parent),
        has_children=bool(has_children),
    )


def parts_lacking(uri: Any, old: Table, new: Table) -> list[tuple[str, str]]:
    """Return the kind and the name of each grant, index, trigger and so on that `old` has and `new` lacks."""
    kept = {(kind, definition) for kind, _, definition in run_sql(uri, _PARTS.format(oid=new.oid))}
    parts = run_sql(uri, _PARTS.format(oid=old.oid))
    return [(kind, name) for kind, name, definition in parts if (kind, definition) not in kept]
