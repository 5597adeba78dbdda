"""Opening a map set. Maps are read when first needed, and checked against their checksums each time."""

from __future__ import annotations

import os
from functools import lru_cache
from pathlib import Path

from ...basics.arrays import Floats
from ...basics.errors import MapSetError
from ...basics.grid import Grid
from ...basics.i18n import tr
from ...files.raster.adapter import open_raster
from ..method.field import WindField
from ..method.levels import LEVELS
from . import manifest
from .known import is_known, known_folders, remember
from .locations import chosen_folders, default_place, default_version, maps_folder
from .manifest import Manifest, checksum, damaged, map_name, unreadable
from .provenance import TURNED, TURNED_WARNING
from .store import recover


class NoMapSet(MapSetError):
    pass


class GoneMapSet(MapSetError):
    """The chosen folder has been moved or deleted, or its drive is not there."""


class MapSet:
    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        folder = maps_folder(path).absolute()
        if folder.is_file() and (folder.parent / manifest.NAME).exists():  # one of the set's files stands for it
            folder = folder.parent
        self.folder = folder
        self._fields: dict[tuple[float, ...], WindField] = {}
        try:
            self._open()
        except MapSetError:
            self._open()  # an import may have replaced the files between two reads
        self.source, self.levels = self._manifest.source, self._manifest.levels
        remember(self.folder)

    def field(self, all_levels: bool = False) -> WindField:
        levels = self.levels if all_levels else LEVELS
        if levels not in self._fields:
            self._fields[levels] = WindField(self.grid, levels, self.read_rows)
        return self._fields[levels]

    def tags(self) -> dict[str, str]:
        """Return what an output records of the set that made it."""
        tags = {"SOURCE": self.source.label, "MAP_SET": self._manifest.fingerprint}
        if self.source.details.get(TURNED):
            tags["WARNING"] = tr(TURNED_WARNING)
        return tags

    def read_rows(self, level: float, rows: slice) -> Floats:
        with open_raster(self._verified(level)) as reader:
            return reader.read(0, rows, slice(0, self.grid.columns))

    def _open(self) -> None:
        recover(self.folder)
        if not (self.folder / manifest.NAME).exists():
            if any((self.folder / map_name(level)).exists() for level in LEVELS):
                raise self._missing([manifest.NAME])
            if self.folder != default_place() and (is_known(self.folder) or self.folder in chosen_folders()):
                raise _gone(self.folder)
            raise NoMapSet(
                "There is no map set in {folder}. Get ITU's archive with 'Download ITU's maps' (p2148 download), "
                "or import your copy with 'Import ITU's maps' (p2148 import).",
                folder=self.folder,
            )
        self._manifest = Manifest.read(self.folder)
        absent = [name for name in self._manifest.sizes if not (self.folder / name).is_file()]
        if absent:
            raise self._missing(absent)
        for name, size in self._manifest.sizes.items():
            if (self.folder / name).stat().st_size != size:
                raise damaged(self.folder / name)
        with open_raster(self._verified(LEVELS[0])) as reader:
            frame = reader.frame
        self.grid = Grid.of_pixels(frame.transform, frame.rows, frame.columns)

    def _verified(self, level: float, patient: bool = True) -> bytes:
        """Return the very bytes of a map that were checked, so that no later change to the file can slip in."""
        path = self.folder / map_name(level)
        try:
            content = path.read_bytes()
        except FileNotFoundError:
            fault = self._missing([path.name])
        except OSError as error:
            fault = unreadable(path, error)
        else:
            if checksum(content) == self._manifest.checksums[path.name]:
                return content
            fault = damaged(path)
        recover(self.folder)
        if not self.folder.exists():
            raise _gone(self.folder)
        if Manifest.read(self.folder) != self._manifest:
            raise MapSetError("The map set in {folder} was replaced while in use. Open it again.", folder=self.folder)
        if patient:  # a replacement may have been given up meanwhile
            return self._verified(level, patient=False)
        raise fault

    def _missing(self, names: list[str]) -> MapSetError:
        return MapSetError(
            "The map set in {folder} lacks {names}. Import or build it again.",
            folder=self.folder,
            names=", ".join(names),
        )


def _gone(folder: Path) -> GoneMapSet:
    others = [str(other) for other in known_folders() if (other / manifest.NAME).exists()]
    return GoneMapSet(
        "The map set in {folder} has gone: it was moved or deleted, or its drive is not connected. Bring it back, or "
        "choose another with --maps (MAPS). Other sets: {others}",
        folder=folder,
        others="; ".join(others[:5]) or "—",
    )


def shared_map_set() -> MapSet:
    """Return the default set, kept open between calls for as long as it is not replaced."""
    folder, *version = default_version()
    return _kept_open(folder, *version) if version else MapSet(folder)


def forget_shared_map_set() -> None:
    _kept_open.cache_clear()


@lru_cache(maxsize=1)
def _kept_open(folder: Path, *_version: int) -> MapSet:
    return MapSet(folder)
