"""GeoPackage to GeoPackage in SQL. The rows never become features, and the spatial index is carried over whole.

QGIS still makes the empty table, so that its names and types are those of the general path.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any, Callable, NamedTuple
from urllib.parse import quote

import numpy as np
from qgis.core import QgsGeometry, QgsProcessingFeatureSourceDefinition, QgsWkbTypes

from ....p2148_plugin.basics.arrays import Floats, length, spans
from ....p2148_plugin.basics.progress import Progress, Tally
from ....p2148_plugin.files.overwriting import Dataset
from ....p2148_plugin.files.tables.geopackage import quoted
from ...call import Call
from ..origins import datasets_of, is_stored_as, layer_behind
from ..positions import position_of
from . import geopackages

# Coordinates and the values of some fields, to the values of each new column.
Answering = Callable[[Floats, Sequence[Sequence[object]]], Sequence[Sequence[object]]]
_BATCH = 16384
_MOST_PARAMETERS = 999  # of a statement, in older versions of SQLite
_INDEX_TABLES = ("node", "rowid", "parent")  # in which SQLite keeps an R-tree
# A stored geometry is a header, an envelope and WKB (OGC 12-128, § 2.1.3).
_HEADER_BYTES = 8
_FLAGS_AT = 3
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)  # by the code in the flags
_WKB_FORM_BYTES = 5  # the byte order and the type
_XY_BYTES = 16
_LITTLE_ENDIAN = 1
_WKB_POINT = 1  # plus 1000 for Z, and 2000 for M


class CannotCopy(Exception):
    """The new table is not laid out as the old, so its rows would not fit as they are."""


@dataclass(frozen=True)
class StoredPoints:
    path: Path
    table: str
    key: str
    geometry: str
    fields: list[str]
    count: int
    has_usable_index: bool

    @property
    def keeps_key(self) -> bool:
        """Whether the key stays the key. Otherwise it becomes a plain field, and the features are numbered from 1."""
        return self.key.lower() == "fid"


class _Batch(NamedTuple):
    keys: Sequence[int]
    xy: Floats
    own: Sequence[Sequence[object]]  # the values of each field that the query reads


def stored_points(call: Call, source: Any) -> StoredPoints | None:
    """Describe the table behind INPUT, if it holds exactly what QGIS would read."""
    layer = layer_behind(call, "INPUT")
    if _is_narrowed(call.parameters.get("INPUT")) or not _is_as_stored(layer):
        return None
    dataset = datasets_of(layer)[0]
    try:
        with closing(sqlite3.connect(_read_only(dataset.path), uri=True)) as database:
            return _described(database, dataset, source)
    except sqlite3.Error:  # locked or damaged: QGIS may still read it, or will say why not
        return None


def _is_narrowed(given: Any) -> bool:
    """Tell whether the parameter asks for only some of its layer's features."""
    if not isinstance(given, QgsProcessingFeatureSourceDefinition):
        return False
    return bool(given.selectedFeaturesOnly or given.featureLimit != -1 or getattr(given, "filterExpression", ""))


def _is_as_stored(layer: Any) -> bool:
    if not is_stored_as(layer, "GPKG") or QgsWkbTypes.flatType(layer.wkbType()) != QgsWkbTypes.Type.Point:
        return False
    is_filtered = bool(layer.subsetString()) or "|geometrytype=" in layer.source()
    has_added_fields = layer.fields().names() != layer.dataProvider().fields().names()  # joined or virtual
    is_file = Path(layer.source().partition("|")[0]).is_file()
    return is_file and not (layer.isEditable() or is_filtered or has_added_fields)


def _described(database: sqlite3.Connection, dataset: Dataset, source: Any) -> StoredPoints | None:
    listed = database.execute(
        "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns JOIN sqlite_master "
        "ON name = table_name COLLATE NOCASE WHERE type = 'table' AND table_name = ? COLLATE NOCASE",
        [dataset.table],
    ).fetchall()
    if len(listed) != 1:  # a view, for example
        return None
    table, geometry, crs_number = listed[0]
    fields = source.fields().names()
    key = _plain_key(database, table, fields)
    if not key or source.sourceCrs().authid() != f"EPSG:{crs_number}":
        return None
    counting = "SELECT count(*), count({0}), min({1}), max({1}) FROM {2}"
    count, placed, first_key, last_key = _run(database, counting, geometry, key, table).fetchone()
    keys_stay = key.lower() == "fid" or (first_key == 1 and last_key == count)
    is_index_whole = _count_indexed(database, table, geometry) == placed
    return StoredPoints(
        path=dataset.path,
        table=table,
        key=key,
        geometry=geometry,
        fields=fields,
        count=count,
        has_usable_index=is_index_whole and keys_stay,
    )


def _plain_key(database: sqlite3.Connection, table: str, fields: Sequence[str]) -> str | None:
    """Return the table's one integer key, if the fields are its own columns and no other of them is named fid."""
    columns = database.execute("SELECT name, upper(type), pk FROM pragma_table_info(?)", [table]).fetchall()
    keys = [(name, kind) for name, kind, is_key in columns if is_key]
    if len(keys) != 1:
        return None
    key, kind = keys[0]
    are_stored = set(fields) <= {name for name, _, _ in columns}
    has_other_fid = any(name.lower() == "fid" and name != key for name in fields)
    if kind != "INTEGER" or key not in fields or not are_stored or has_other_fid:
        return None
    return str(key)


def _count_indexed(database: sqlite3.Connection, table: str, geometry: str) -> int | None:
    try:
        (count,) = _run(database, "SELECT count(*) FROM {}", f"rtree_{table}_{geometry}_rowid").fetchone()
    except sqlite3.OperationalError:  # there is no index
        return None
    return int(count)


def copy_points(
    points: StoredPoints, own_fields: Sequence[str], answering: Answering, tally: Tally, progress: Progress, draft: Path
) -> None:
    """Fill the one table in `draft`, whose last columns are the new ones."""
    if points.has_usable_index:
        geopackages.add_index(draft)
    try:
        with closing(sqlite3.connect("file:" + quote(str(draft)), uri=True, isolation_level=None)) as database:
            database.execute("PRAGMA journal_mode = OFF")  # a draft that fails is thrown away
            database.execute("PRAGMA synchronous = OFF")
            database.execute("ATTACH ? AS source", [_read_only(points.path)])
            database.execute("BEGIN")
            listing = "SELECT table_name, column_name FROM main.gpkg_geometry_columns"
            table, geometry = database.execute(listing).fetchone()
            _check_alike(database, points)
            triggers = _drop_triggers(database, table)
            _insert(database, points, table, _batches(database, points, own_fields, tally, progress), answering)
            if points.has_usable_index:
                _copy_index(database, f"rtree_{points.table}_{points.geometry}", f"rtree_{table}_{geometry}")
            for statement in triggers:
                database.execute(statement)
            database.execute("COMMIT")
    except sqlite3.Error as error:
        raise OSError(str(error)) from error


def _check_alike(database: sqlite3.Connection, points: StoredPoints) -> None:
    """Check that the geometries fit. Each repeats its CRS's number, which for a compound CRS is another in the copy."""
    new = database.execute("SELECT srs_id, z, m FROM main.gpkg_geometry_columns").fetchall()
    old = database.execute(
        "SELECT srs_id, z, m FROM source.gpkg_geometry_columns WHERE table_name = ?", [points.table]
    ).fetchall()
    if new != old:
        raise CannotCopy


def _drop_triggers(database: sqlite3.Connection, table: str) -> list[str]:
    """Drop them, and return their statements. They count and index each row, with functions that only GDAL has."""
    triggers = database.execute(
        "SELECT name, sql FROM main.sqlite_master WHERE type = 'trigger' AND tbl_name = ?", [table]
    ).fetchall()
    for name, _ in triggers:
        _run(database, "DROP TRIGGER main.{}", name)
    return [statement for _, statement in triggers]


def _copy_index(database: sqlite3.Connection, old: str, new: str) -> None:
    for part in _INDEX_TABLES:
        _run(database, "DELETE FROM main.{}", f"{new}_{part}")
        _run(database, "INSERT INTO main.{} SELECT * FROM source.{}", f"{new}_{part}", f"{old}_{part}")


def _batches(
    database: sqlite3.Connection, points: StoredPoints, own_fields: Sequence[str], tally: Tally, progress: Progress
) -> Iterator[_Batch]:
    columns = ", ".join(map(quoted, [points.key, points.geometry, *own_fields]))
    cursor = database.execute(f"SELECT {columns} FROM source.{quoted(points.table)} ORDER BY 1")  # nosec
    done = 0
    while True:
        rows = cursor.fetchmany(_BATCH)
        if not rows:
            return
        progress.step(done / points.count)
        keys, blobs, *own = zip(*rows)
        yield _Batch(keys=keys, xy=_coordinates(blobs, tally), own=own)
        done += len(rows)


def _insert(
    database: sqlite3.Connection, points: StoredPoints, table: str, batches: Iterator[_Batch], answering: Answering
) -> None:
    copied = _copied_columns(points)

    @cache
    def statement(rows: int, width: int) -> str:
        """Return one that takes rows of a key and the new values, and joins each to its old row."""
        row = "(" + ", ".join(["?"] * width) + ")"
        values = ", ".join([row] * rows)
        added = [f"new.column{number}" for number in range(2, width + 1)]
        selected = ", ".join(copied + added)
        return (
            f"INSERT INTO main.{quoted(table)} SELECT {selected} FROM (VALUES {values}) AS new "  # nosec
            f"CROSS JOIN source.{quoted(points.table)} AS old ON old.{quoted(points.key)} = new.column1"
        )

    low = high = np.full(2, np.nan)
    for batch in batches:
        low = np.fmin(low, np.fmin.reduce(batch.xy))
        high = np.fmax(high, np.fmax.reduce(batch.xy))
        columns = [batch.keys, *answering(batch.xy, batch.own)]
        width = len(columns)
        row_after_row = list(chain.from_iterable(zip(*columns)))
        rows_at_once = max(_MOST_PARAMETERS // width, 1)
        for span in spans(len(row_after_row), rows_at_once * width):
            database.execute(statement(length(span) // width, width), row_after_row[span])
    extent = [*low.tolist(), *high.tolist()]
    database.execute("UPDATE main.gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?", extent)
    database.execute("UPDATE main.gpkg_ogr_contents SET feature_count = ?", [points.count])


def _copied_columns(points: StoredPoints) -> list[str]:
    """Return what fills the new table's first columns, in QGIS's order: the key, the geometry and the fields."""
    if points.keeps_key:
        key = f"old.{quoted(points.key)}"
        fields = [name for name in points.fields if name != points.key]
    else:
        key = "NULL"
        fields = points.fields
    return [key, *(f"old.{quoted(name)}" for name in [points.geometry, *fields])]


def _coordinates(blobs: Sequence[Any], tally: Tally) -> Floats:
    xy = _all_at_once(blobs)
    if xy is None:
        return np.array([position_of(_geometry(blob), tally) for blob in blobs])
    return xy


def _all_at_once(blobs: Sequence[Any]) -> Floats | None:
    """Read the coordinates in one step. Return None unless all are points of one form, and none is empty."""
    if set(map(type, blobs)) != {bytes} or len(set(map(len, blobs))) != 1 or not _is_plain_point(blobs[0]):
        return None
    wkb_at = _wkb_start(blobs[0])
    xy_at = wkb_at + _WKB_FORM_BYTES
    rows = np.frombuffer(b"".join(blobs), np.uint8).reshape(len(blobs), -1)
    form = [_FLAGS_AT, *range(wkb_at, xy_at)]
    if (rows[:, form] != rows[0, form]).any():
        return None
    xy = rows[:, xy_at : xy_at + _XY_BYTES].copy().view("<f8")
    return xy if np.isfinite(xy).all() else None


def _is_plain_point(blob: bytes) -> bool:
    if len(blob) <= _HEADER_BYTES:
        return False
    wkb = blob[_wkb_start(blob) :]
    if len(wkb) < _WKB_FORM_BYTES + _XY_BYTES or wkb[0] != _LITTLE_ENDIAN:
        return False
    wkb_type = int.from_bytes(wkb[1:_WKB_FORM_BYTES], "little")
    return wkb_type % 1000 == _WKB_POINT


def _geometry(blob: object) -> Any:
    geometry = QgsGeometry()
    if isinstance(blob, bytes) and len(blob) > _HEADER_BYTES:
        geometry.fromWkb(blob[_wkb_start(blob) :])
    return geometry


def _wkb_start(blob: bytes) -> int:
    envelope_code = (blob[_FLAGS_AT] >> 1) & 0b111
    return _HEADER_BYTES + _ENVELOPE_BYTES[envelope_code]


def _read_only(path: Path) -> str:
    """Return an address that keeps SQLite's locks, since QGIS may write to the file while we copy from it."""
    return f"file:{quote(str(path))}?mode=ro"


def _run(database: sqlite3.Connection, statement: str, *names: str) -> sqlite3.Cursor:
    """Run a statement with these names quoted into it, since SQL has no parameters for names."""
    return database.execute(statement.format(*map(quoted, names)))
