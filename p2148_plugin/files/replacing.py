"""Saying what a user's GeoPackage, SQLite file or workbook loses when we replace it, or one of its tables."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ..basics.i18n import tr, translatable
from ..basics.progress import Progress
from .backends import backend_of
from .inputs import WORKBOOK_SUFFIXES
from .overwriting import Dataset
from .tables.geopackage import reading

LONGEST_SHEET_NAME = 31
_PARTS = {
    "table": translatable("the table {name}"),
    "sheet": translatable("the sheet {name}"),
    "view": translatable("the view {name}"),
    "index": translatable("the index {name}"),
    "trigger": translatable("the trigger {name}"),
    "constraint": translatable("the constraint {name}"),
    "policy": translatable("the policy {name}"),
    "rule": translatable("the rule {name}"),
    "default": translatable("the default of {name}"),
    "geography": translatable("the type geography of {name}"),
    "owner": translatable("its owner {name}"),
    "grant": translatable("the rights of {name}"),
}
# What SQLite and GDAL make for themselves.
_OWN_PREFIXES = ("sqlite_", "gpkg_", "rtree_", "trigger_insert_feature_count_", "trigger_delete_feature_count_")


def warn_of_replacing(target: Dataset, progress: Progress) -> None:
    """Warn of what a user has added to a file, or to one table of a GeoPackage, that is about to be replaced."""
    suffix = target.path.suffix.lower()
    if not target.path.is_file():
        return
    if suffix == ".gpkg":
        warn_of_lost_parts(str(target), _lost_from_geopackage(target), progress)
    elif suffix in (*WORKBOOK_SUFFIXES, ".sqlite", ".db"):
        kind = "sheet" if suffix in WORKBOOK_SUFFIXES else "table"
        warn_of_lost_parts(str(target), [(kind, name) for name in _other_layers(target.path)], progress)


def _other_layers(path: Path) -> list[str]:
    """Return the names of a file's sheets or tables, but for the one that an earlier run would have written."""
    try:
        names: list[str] = backend_of("tables").layer_names(path)
    except OSError:  # it is not what its name says, so it has no such parts
        return []
    ours = {path.stem.casefold(), path.stem[:LONGEST_SHEET_NAME].casefold()}
    return [name for name in names if name.casefold() not in ours]


def _lost_from_geopackage(target: Dataset) -> list[tuple[str, str]]:
    replaced = (target.table or target.path.stem).casefold()
    lost = []
    for kind, name, table in _schema_of(target.path):
        is_replaced = table.casefold() == replaced
        if name.lower().startswith(_OWN_PREFIXES):
            continue
        if kind in ("index", "trigger") and is_replaced:
            lost.append((kind, name))
        if kind in ("table", "view") and not is_replaced and not target.table:
            lost.append((kind, name))
    return lost


def warn_of_lost_parts(target: str, parts: Iterable[tuple[str, str]], progress: Progress) -> None:
    """Warn that a table or a file was made anew without these parts. Each is a kind, such as "index", and a name."""
    described = [tr(_PARTS[kind], name=name) for kind, name in sorted(set(parts))]
    if described:
        progress.warn(
            "{target} is made anew, and so loses {parts}. Add again what you still need.",
            target=target,
            parts=", ".join(described),
        )


def _schema_of(path: Path) -> list[tuple[str, str, str]]:
    """Return the kind, the name and the table of all that the file holds."""
    try:
        with reading(path) as database:
            return database.execute("SELECT type, name, tbl_name FROM sqlite_master").fetchall()
    except OSError:  # it is no GeoPackage, so it has no such parts
        return []
