"""GeoPackage to GeoPackage in SQL. The rows never become features, and the spatial index is carried over whole.

QGIS still makes the empty table, so that its names and types are those of the general path.
"""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any, Callable
from urllib.parse import quote

import numpy as np
from qgis.core import QgsGeometry, QgsProcessingFeatureSourceDefinition, QgsWkbTypes

from ...p2148_plugin.basics.arrays import Floats, length, spans
from ...p2148_plugin.basics.progress import Progress, Tally
from ...p2148_plugin.files.tables.geopackage import quoted
from ..call import Call
from . import geopackages
from .datasets import datasets_of
from .positions import position_of

# Coordinates and the values of some fields, to the values of each new column.
Answering = Callable[[Floats, Sequence[Sequence[object]]], Sequence[Sequence[object]]]
_BATCH = 16384
_MOST_PARAMETERS = 999  # of a statement, in older versions of SQLite
_ENVELOPE_BYTES = (0, 32, 48, 48, 64, 0, 0, 0)  # by the code in a geometry's header (OGC 12-128, § 2.1.3)
_INDEX_TABLES = ("node", "rowid", "parent")  # in which SQLite keeps an R-tree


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
        """Otherwise the key becomes a plain field, and the features are numbered from 1."""
        return self.key.lower() == "fid"


def stored_points(call: Call, source: Any) -> StoredPoints | None:
    """The table behind INPUT, if it holds exactly what QGIS would read."""
    layer = call.layer("INPUT")
    if layer is None or not _is_as_stored(layer, call.parameters.get("INPUT")):
        return None
    dataset = datasets_of(layer)[0]
    path, table = dataset.path, dataset.table
    with suppress(sqlite3.Error, ValueError), closing(sqlite3.connect(_read_only(path), uri=True)) as database:
        ((table, geometry, crs),) = database.execute(
            "SELECT table_name, column_name, srs_id FROM gpkg_geometry_columns JOIN sqlite_master "
            "ON name = table_name COLLATE NOCASE WHERE type = 'table' AND table_name = ? COLLATE NOCASE",
            [table],
        )
        columns = database.execute("SELECT name, upper(type), pk FROM pragma_table_info(?)", [table]).fetchall()
        ((key, kind),) = [(name, kind) for name, kind, is_key in columns if is_key]
        fields = source.fields().names()
        is_plain = kind == "INTEGER" and key in fields and set(fields) <= {name for name, _, _ in columns}
        has_other_fid = any(name.lower() == "fid" and name != key for name in fields)
        if not is_plain or has_other_fid or source.sourceCrs().authid() != f"EPSG:{crs}":
            return None
        count, placed, first, last = _run(
            database, "SELECT count(*), count({}), min({key}), max({key}) FROM {}", geometry, table, key=key
        ).fetchone()
        indexed = None
        with suppress(sqlite3.OperationalError):
            (indexed,) = _run(database, "SELECT count(*) FROM {}", f"rtree_{table}_{geometry}_rowid").fetchone()
        same_keys = key.lower() == "fid" or (first, last) == (1, count)
        return StoredPoints(path, table, key, geometry, fields, count, indexed == placed and same_keys)
    return None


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
            ((table, geometry),) = database.execute("SELECT table_name, column_name FROM main.gpkg_geometry_columns")
            _check_alike(database, points)
            # They count and index each row, and call functions that only GDAL has.
            triggers = database.execute(
                "SELECT name, sql FROM main.sqlite_master WHERE type = 'trigger' AND tbl_name = ?", [table]
            ).fetchall()
            for name, _ in triggers:
                _run(database, "DROP TRIGGER main.{}", name)
            _insert(database, points, table, _answered(database, points, own_fields, tally, progress), answering)
            for part in _INDEX_TABLES if points.has_usable_index else ():
                ours, theirs = f"rtree_{table}_{geometry}_{part}", f"rtree_{points.table}_{points.geometry}_{part}"
                _run(database, "DELETE FROM main.{}", ours)
                _run(database, "INSERT INTO main.{} SELECT * FROM source.{}", ours, theirs)
            for _, statement in triggers:
                database.execute(statement)
            database.execute("COMMIT")
    except sqlite3.Error as error:
        raise OSError(str(error)) from error


def _check_alike(database: sqlite3.Connection, points: StoredPoints) -> None:
    """Each stored geometry repeats its CRS's number, which for a compound CRS is another in the new file."""
    ours = database.execute("SELECT srs_id, z, m FROM main.gpkg_geometry_columns").fetchall()
    theirs = database.execute(
        "SELECT srs_id, z, m FROM source.gpkg_geometry_columns WHERE table_name = ?", [points.table]
    )
    if ours != theirs.fetchall():
        raise CannotCopy


def _is_as_stored(layer: Any, given: Any) -> bool:
    if isinstance(given, QgsProcessingFeatureSourceDefinition) and (
        given.selectedFeaturesOnly or given.featureLimit != -1 or getattr(given, "filterExpression", "")
    ):
        return False
    return bool(
        layer.providerType() == "ogr"
        and layer.storageType() == "GPKG"
        and QgsWkbTypes.flatType(layer.wkbType()) == QgsWkbTypes.Type.Point
        and not (layer.isEditable() or layer.subsetString() or "|geometrytype=" in layer.source())
        and layer.fields().names() == layer.dataProvider().fields().names()  # no joined or virtual ones
        and Path(layer.source().partition("|")[0]).is_file()
    )


def _answered(
    database: sqlite3.Connection, points: StoredPoints, own_fields: Sequence[str], tally: Tally, progress: Progress
) -> Iterator[tuple[Sequence[int], Floats, list[Sequence[object]]]]:
    read = [points.key, points.geometry, *own_fields]
    rows = _run(database, "SELECT " + ", ".join(["{}"] * len(read)) + " FROM source.{} ORDER BY 1", *read, points.table)  # nosec
    done = 0
    while batch := rows.fetchmany(_BATCH):
        progress.step(done / points.count)
        keys, blobs, *own = zip(*batch)
        yield keys, _coordinates(blobs, tally), [*own]
        done += len(batch)


def _insert(
    database: sqlite3.Connection,
    points: StoredPoints,
    table: str,
    batches: Iterator[tuple[Sequence[int], Floats, list[Sequence[object]]]],
    answering: Answering,
) -> None:
    # QGIS's table begins with its key and the geometry.
    kept = [points.geometry, *(name for name in points.fields if name != points.key or not points.keeps_key)]
    copied = [f"old.{quoted(points.key)}" if points.keeps_key else "NULL", *(f"old.{quoted(name)}" for name in kept)]

    @cache
    def statement(rows: int, width: int) -> str:
        values = ", ".join(["(" + ", ".join("?" * width) + ")"] * rows)
        selected = ", ".join(copied + [f"new.column{number}" for number in range(2, width + 1)])
        return (
            f"INSERT INTO main.{quoted(table)} SELECT {selected} FROM (VALUES {values}) AS new "  # nosec
            f"CROSS JOIN source.{quoted(points.table)} AS old ON old.{quoted(points.key)} = new.column1"
        )

    low = high = np.full(2, np.nan)
    for keys, xy, own in batches:
        low, high = np.fmin(low, np.fmin.reduce(xy)), np.fmax(high, np.fmax.reduce(xy))
        columns = [keys, *answering(xy, own)]
        flat, width = list(chain.from_iterable(zip(*columns))), len(columns)
        for span in spans(len(flat), max(_MOST_PARAMETERS // width, 1) * width):
            database.execute(statement(length(span) // width, width), flat[span])
    database.execute(
        "UPDATE main.gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?", [*low.tolist(), *high.tolist()]
    )
    database.execute("UPDATE main.gpkg_ogr_contents SET feature_count = ?", [points.count])


def _coordinates(blobs: Sequence[Any], tally: Tally) -> Floats:
    """In one step where all are points of one form, as they are unless some are missing."""
    if set(map(type, blobs)) == {bytes} and len(set(map(len, blobs))) == 1 and len(first := blobs[0]) >= 29:
        rows, start = np.frombuffer(b"".join(blobs), np.uint8).reshape(len(blobs), -1), _wkb_start(first)
        form = [3, *range(start, start + 5)]  # the header's flags, the byte order and the type
        is_point = (
            first[start : start + 1] == b"\1" and int.from_bytes(first[start + 1 : start + 5], "little") % 1000 == 1
        )
        if is_point and len(first) >= start + 21 and (rows[:, form] == rows[0, form]).all():
            xy = rows[:, start + 5 : start + 21].copy().view("<f8")
            if np.isfinite(xy).all():
                return xy
    return np.array([position_of(_geometry(blob), tally) for blob in blobs])


def _geometry(blob: object) -> Any:
    geometry = QgsGeometry()
    if isinstance(blob, bytes) and len(blob) > 8:
        geometry.fromWkb(blob[_wkb_start(blob) :])
    return geometry


def _wkb_start(blob: bytes) -> int:
    return 8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7]


def _read_only(path: Path) -> str:
    return f"file:{quote(str(path))}?mode=ro"


def _run(database: sqlite3.Connection, statement: str, *names: str, **named: str) -> sqlite3.Cursor:
    """SQL has no parameters for names, so they are quoted."""
    return database.execute(statement.format(*map(quoted, names), **{key: quoted(named[key]) for key in named}))
