"""The folders of every set that was imported, built or opened.

Each is a small file of its own in the user's data folder, so that several programs can add to the list at once.
"""

from __future__ import annotations

import hashlib
import os
from contextlib import suppress
from pathlib import Path

from .locations import default_place


def remember(folder: Path) -> None:
    """Add a folder to the list. That is a convenience, so failing to write it must not stop a job."""
    with suppress(OSError):
        entry = _entry(folder)
        if not entry.exists() or not entry.stat().st_size:
            entry.parent.mkdir(parents=True, exist_ok=True)
            entry.write_bytes(os.fsencode(folder.resolve()))


def forget(folder: Path) -> None:
    _entry(folder).unlink(missing_ok=True)


def is_known(folder: Path) -> bool:
    return _entry(folder).exists()


def known_folders() -> list[Path]:
    folders = set()
    for entry in _list_folder().glob("*.txt"):
        with suppress(OSError, UnicodeError):
            folders.add(Path(os.fsdecode(entry.read_bytes())))
    return sorted(folder for folder in folders if folder.is_absolute())


def _list_folder() -> Path:
    return default_place().with_name("known-sets")


def _entry(folder: Path) -> Path:
    name = os.fsencode(os.path.normcase(folder.resolve()))
    return _list_folder() / f"{hashlib.sha256(name).hexdigest()[:16]}.txt"
