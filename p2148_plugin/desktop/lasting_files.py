"""Files that the project's layers show, but that the user never named: the live map, and a sheet's layers.

They are never changed, so that a saved project always finds what its legend says. Each saved project lists those that
it uses, and the others are removed.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import time
from contextlib import suppress
from itertools import chain
from pathlib import Path

from qgis.core import QgsProject

from ..maps.sets.locations import default_place

_ABANDONED_SECONDS = 7 * 86400  # until then, another QGIS may be showing it
_made: set[str] = set()  # by this QGIS


def lasting_folder() -> Path:
    return default_place().with_name("project-layers")


def new_lasting_folder() -> Path:
    """Make a folder for the files of one map. A failure is an OSError."""
    folder = lasting_folder() / os.urandom(6).hex()
    folder.mkdir(parents=True)
    return folder


def release(folder: Path) -> None:
    """Let a folder be removed when nothing uses it. Call this once its layers are in the project, or never will be."""
    _made.add(folder.name)
    tidy()


def note_saved_project() -> None:
    project = QgsProject.instance()
    digest = hashlib.sha256(os.fsencode(project.fileName())).hexdigest()
    entry = lasting_folder() / f"{digest[:16]}.txt"
    used = _in_use()
    with suppress(OSError):  # the folder may not exist, and saving the project must not fail
        if used:
            entry.write_text("\n".join(used), encoding="utf-8")
        else:
            entry.unlink(missing_ok=True)
    tidy()


def tidy() -> None:
    with suppress(OSError):
        lists = (entry.read_text(encoding="utf-8").split() for entry in lasting_folder().glob("*.txt"))
        kept = {*_in_use(), *chain.from_iterable(lists)}
        for folder in filter(Path.is_dir, lasting_folder().iterdir()):
            is_spent = folder.name in _made or time.time() - folder.stat().st_mtime > _ABANDONED_SECONDS
            if is_spent and folder.name not in kept:
                shutil.rmtree(folder, ignore_errors=True)


def _in_use() -> set[str]:
    folders = (Path(layer.source().partition("|")[0]).parent for layer in QgsProject.instance().mapLayers().values())
    return {folder.name for folder in folders if folder.parent.name == lasting_folder().name}
