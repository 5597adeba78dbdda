"""Replacing the map set in a folder, so that it is always the old set or the new one.

The new files are written into `_STAGE`. Renaming that to `_COMMITTED` is the one step that decides: before it
the old set stands, and after it whoever comes next finishes moving the files into place. Only the writer itself
may go back on it, when an old file is open and cannot be moved.
"""

from __future__ import annotations

import shutil
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Callable

from ...basics.errors import MapSetError, WriteError
from ...basics.grid import Grid
from ...basics.units import SpeedScale
from ...files.raster.adapter import create_geotiff, open_raster
from ...files.raster.types import Band, Frame, Writer
from ...files.staging import locked, move_together, refuse_foreign_files, sync, writing
from ..method.field import STRIP_ROWS
from ..method.levels import LEVEL_OF_STEM
from . import manifest
from .known import remember
from .manifest import Manifest, NewerFormat, map_name
from .provenance import Source

_LOCK, _STAGE, _COMMITTED = ".p2148-lock", ".p2148-stage", ".p2148-committed"
_MEMBER_TAG = "P2148_MAP_SET_FORMAT"
_MAP_NAMES = [map_name(level) for level in LEVEL_OF_STEM.values()]


class NewMapSet:
    def __init__(self, stage: Path, grid: Grid, source: Source) -> None:
        self._stage, self._grid, self.source = stage, grid, source

    def create_map(self, level: float) -> AbstractContextManager[Writer]:
        probability = {"PROBABILITY_PERCENT": f"{level:g}"}
        tags = {_MEMBER_TAG: str(manifest.FORMAT), "SOURCE": self.source.label, **probability, **SpeedScale().tags()}
        frame = Frame(self._grid.rows, self._grid.columns, self._grid.transform)
        band = Band(f"Wind exceeded for {level:g} % of the time, m/s at 10 m ({self.source.label})", "m/s", probability)
        return create_geotiff(self._stage / map_name(level), frame, [band], tags, tile=STRIP_ROWS)


@contextmanager
def replacing(
    folder: Path, grid: Grid, source: Source, levels: Sequence[float], while_waiting: Callable[[], None]
) -> Iterator[NewMapSet]:
    """Replace the folder's set with the maps that the block creates. Another writer to it waits its turn."""
    check_replaceable(folder)
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder / _LOCK, while_waiting):
            _finish(folder)
            stage = folder / _STAGE
            shutil.rmtree(stage, ignore_errors=True)
            stage.mkdir()
            try:
                new_set = NewMapSet(stage, grid, source)
                yield new_set
                Manifest.of_files(stage, new_set.source, levels).write(stage)
                for path in (*stage.iterdir(), stage):
                    sync(path)
                check_replaceable(folder)
                stage.rename(folder / _COMMITTED)
            finally:
                shutil.rmtree(stage, ignore_errors=True)
            sync(folder)
            try:
                _finish(folder)
            except WriteError:  # a file is open, and the old ones are back in place
                (folder / _COMMITTED).rename(stage)
                shutil.rmtree(stage, ignore_errors=True)
                raise
    remember(folder)


def recover(folder: Path) -> None:
    """Finish a replacement that was interrupted, or wait for one that is finishing now."""
    if (folder / _COMMITTED).exists():
        with writing(folder), locked(folder / _LOCK):
            _finish(folder)


def check_replaceable(folder: Path) -> None:
    """Refuse a folder in which a set's files would take the place of somebody else's."""
    if (folder / _COMMITTED).exists():
        return  # checked by the import that is being finished
    current = None
    try:
        current = Manifest.read(folder)
    except NewerFormat:
        raise
    except MapSetError:
        pass
    present = [name for name in _MAP_NAMES if (folder / name).exists()]
    listed = current.sizes if current else {}
    foreign = [name for name in present if not _is_ours(folder / name, name in listed)]
    if current is None and (folder / manifest.NAME).exists() and len(foreign) == len(present):
        foreign.append(manifest.NAME)
    # An import that is running meanwhile may have moved these.
    refuse_foreign_files(folder, [name for name in foreign if (folder / name).exists()])


def refuse_map_set_file(target: Path) -> None:
    if target.name.lower() in map(str.lower, (*_MAP_NAMES, manifest.NAME)) and (target.parent / manifest.NAME).exists():
        raise WriteError("{path} belongs to a map set. Choose another name for the output.", path=target)


def _is_ours(path: Path, listed: bool) -> bool:
    try:
        with open_raster(path) as reader:
            return _MEMBER_TAG in reader.tags
    except OSError:
        return listed and path.is_file()  # a damaged map, which importing again must mend


def _finish(folder: Path) -> None:
    committed = folder / _COMMITTED
    if not committed.exists():
        return
    if (committed / manifest.NAME).exists():
        new_names = Manifest.read(committed).sizes
        waiting = [committed / name for name in (*new_names, manifest.NAME) if (committed / name).exists()]
        move_together(waiting, folder, [folder / name for name in _MAP_NAMES if name not in new_names])
        sync(folder)
    with suppress(FileNotFoundError):
        shutil.rmtree(committed)
