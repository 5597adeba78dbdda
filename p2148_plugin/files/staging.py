"""Write beside the target, then rename: nothing half-written ever has the final name."""

from __future__ import annotations

import os
import shutil
import sys
import time
from collections.abc import Iterator, Sequence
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
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Make a hidden folder, and remove it afterwards.

    `tempfile` would not do: on Windows it retries for hours where it may not write, and makes what it holds private.
    """
    scratch = parent / f".p2148-partial-{os.urandom(5).hex()}"
    with writing(parent):
        scratch.mkdir(parents=True)
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def staging_folder(folder: Path, main: Path | None = None, lasting: bool = True) -> Iterator[Path]:
    """Make a hidden folder whose files all move into `folder` if the block succeeds, `main` last.

    If they are to be `lasting`, they are on the disk before they move.
    """
    with writing(main or folder), scratch_folder(folder) as stage:
        yield stage
        files = sorted(stage.iterdir(), key=lambda file: folder / file.name == main)
        if lasting:
            for file in files:
                sync(file)
        stale = [cache for file in files for cache in _caches_of(folder / file.name) if stage / cache.name not in files]
        move_together(files, folder, stale)


def move_together(files: Sequence[Path], folder: Path, removed: Sequence[Path] = ()) -> None:
    """Move the files into `folder` and take `removed` out of it, or else leave all as it was.

    Windows will not move a file that is open, so each old one waits beside the new ones until the last has moved.
    """
    if not files:
        return
    aside = files[0].parent / ".old"
    aside.mkdir(exist_ok=True)
    moves = [(path, aside / path.name) for path in removed if path.exists()]
    for file in files:
        target = folder / file.name
        if target.is_dir():
            raise _is_a_folder(target)
        if file != files[-1] and target.exists():
            moves.append((target, aside / file.name))
        moves.append((file, target))
    done = 0
    try:
        for source, target in moves:
            source.replace(target)
            done += 1
    except BaseException as error:
        if done < len(moves) and moves[done][0].exists():
            for source, target in reversed(moves[:done]):
                target.replace(source)
        if isinstance(error, PermissionError):
            raise WriteError(
                "{path} is open in QGIS or another program, or may not be changed, so nothing was replaced. Close it "
                "(in QGIS, remove its layer) and try again, or choose another name.",
                path=folder / moves[done][0].name,
            ) from error
        raise


@contextmanager
def staged(target: Path, lasting: bool = True) -> Iterator[Path]:
    """Give the path at which to write `target`. Files written beside that path move with it."""
    if target.is_dir():
        raise _is_a_folder(target)
    with staging_folder(target.parent, target, lasting) as stage:
        yield stage / target.name


def refuse_foreign_files(folder: Path, names: Sequence[str]) -> None:
    if names:
        raise WriteError(
            "{folder} holds {names}, which P.2148 Wind did not write. Move them away, or choose another folder.",
            folder=folder,
            names=", ".join(names),
        )


def check_can_grow(path: Path) -> None:
    """Raise OSError if a file cannot grow. It may then be cut off: some of GDAL's drivers lose bytes silently."""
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
    except OSError as error:
        if isinstance(error, (BlockingIOError, PermissionError)) or not error.errno:  # Wine sets none
            return False
        raise
    return True


def _caches_of(target: Path) -> list[Path]:
    if not target.exists():
        return []
    stale = [target.with_name(target.name + suffix) for suffix in _APPENDED_CACHES]
    if target.suffix.lower() == ".shp":
        stale += [target.with_suffix(suffix) for suffix in _SHAPEFILE_INDEXES]
    return stale


def _is_a_folder(target: Path) -> WriteError:
    return WriteError("{path} is a folder. Give the name of a file to write.", path=target)


def is_open(target: Path) -> WriteError:
    return WriteError("{path} is open in QGIS or another program. Close it, or choose another name.", path=target)
