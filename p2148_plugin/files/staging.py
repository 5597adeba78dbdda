"""Write beside the target, then rename: nothing half-written ever has the final name."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Callable

from ..basics.errors import WriteError

# Overviews, statistics and indexes describe the dataset being replaced, and would show its old values.
_APPENDED_CACHES = (".ovr", ".aux.xml")
_SHAPEFILE_INDEXES = (".qix", ".sbn", ".sbx")


@contextmanager
def writing(target: Path | str) -> Iterator[None]:
    """Report the system's failures as failures to write `target`."""
    try:
        yield
    except OSError as error:
        raise WriteError(
            "Could not write {path}: {cause}. Check that the disk has room, that you may write there, and that "
            "no other program has it open.",
            path=target,
            cause=error.strerror or error,
        ) from error


@contextmanager
def staging_folder(folder: Path, main: Path | None = None) -> Iterator[Path]:
    """A hidden folder whose files move into `folder` if the block succeeds, `main` last."""
    with writing(main or folder):
        folder.mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(prefix=".p2148-partial-", dir=folder))
        try:
            yield stage
            files = sorted(stage.iterdir(), key=lambda file: folder / file.name == main)
            for file in files:
                sync(file)
            for file in files:
                _replace(file, folder / file.name)
        finally:
            shutil.rmtree(stage, ignore_errors=True)


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """Where to write `target`. Files written beside that path move with it."""
    if target.is_dir():
        raise WriteError("{path} is a folder. Give the name of a file to write.", path=target)
    with staging_folder(target.parent, target) as stage:
        yield stage / target.name


def refuse_overwriting(target: Path, inputs: Iterable[Path]) -> None:
    if target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
        raise WriteError("{path} is an input of this job. Choose another name for the output.", path=target)


def refuse_foreign_files(folder: Path, names: Sequence[str]) -> None:
    if names:
        raise WriteError(
            "{folder} holds {names}, which P.2148 Wind did not write. Move them away, or choose another folder.",
            folder=folder,
            names=", ".join(names),
        )


def check_can_grow(path: Path) -> None:
    """Some of GDAL's drivers lose their last bytes silently. A file that can still grow was not cut off."""
    with path.open("ab") as file:
        size = file.tell()
        file.write(bytes(1 << 16))
        file.flush()
        file.truncate(size)


def sync(path: Path) -> None:
    """Get a file's content, or a folder's names, onto the disk."""
    if path.is_dir() and sys.platform == "win32":
        return
    descriptor = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def locked(path: Path, while_waiting: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Hold the system's lock on a file. The system releases it if the process dies."""
    with path.open("ab") as file:
        while not _try_lock(file):
            while_waiting()
            time.sleep(0.05)
        yield


def _try_lock(file: BinaryIO) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


def _replace(file: Path, target: Path) -> None:
    stale = [target.with_name(target.name + suffix) for suffix in _APPENDED_CACHES]
    if target.suffix.lower() == ".shp":
        stale += [target.with_suffix(suffix) for suffix in _SHAPEFILE_INDEXES]
    if target.exists():
        for cache in stale:
            cache.unlink(missing_ok=True)
    file.replace(target)
