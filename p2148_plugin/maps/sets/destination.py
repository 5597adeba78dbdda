"""Where new maps go when no folder is named. They become the default set, and cost nobody a set that they built."""

from __future__ import annotations

import filecmp
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...basics.errors import MapSetError
from ...basics.progress import Progress
from ...files.raster.adapter import open_raster
from ...files.staging import staging_folder
from ..method.levels import LEVEL_OF_STEM, LEVELS
from . import manifest
from .known import remember
from .locations import default_place, host, maps_folder
from .manifest import Manifest, NewerFormat, map_name
from .provenance import BUILT, BUILT_LABEL, DEMO
from .store import recover


@contextmanager
def destination(given: str | os.PathLike[str] | None, progress: Progress, demo: bool = False) -> Iterator[Path]:
    """Yield the folder in which to store the new set. Demo data takes the place of no other kind of set."""
    if given:
        yield Path(given).expanduser()
        return
    folder = maps_folder(project_folder="")  # a project may be somebody else's, so its folder is never written to
    switches = not os.environ.get("P2148_MAPS") and folder != default_place() and _is_precious(folder, demo)
    if switches:
        folder = default_place()
    if _is_precious(folder, demo):
        with _set_aside(folder, progress):
            yield folder
    else:
        yield folder
    if switches:
        host.change_setting(str(folder))
        progress.info("Your own set stays where it is. The default set is now the one in {folder}.", folder=folder)


def _is_precious(folder: Path, demo: bool) -> bool:
    recover(folder)
    try:
        kind = Manifest.read(folder).source.kind
    except NewerFormat:
        return False  # the import refuses it
    except MapSetError:
        return any(_says_built(folder / map_name(level)) for level in LEVELS)
    return kind == BUILT or (demo and kind != DEMO)


def _says_built(path: Path) -> bool:
    try:
        with open_raster(path) as reader:
            return reader.tags.get("SOURCE", "").startswith(BUILT_LABEL)
    except OSError:
        return False


def _free_sibling(folder: Path) -> Path:
    """Return the first of NAME-own, NAME-own-2, NAME-own-3… that does not exist."""
    sibling = folder.with_name(f"{folder.name}-own")
    number = 1
    while sibling.exists():
        number += 1
        sibling = folder.with_name(f"{folder.name}-own-{number}")
    return sibling


@contextmanager
def _set_aside(folder: Path, progress: Progress) -> Iterator[None]:
    """Copy the set to a folder beside it. It is not moved, so it stays in use unless the new one is really stored."""
    folder = folder.resolve()
    names = [name for name in (*map(map_name, LEVEL_OF_STEM.values()), manifest.NAME) if (folder / name).exists()]
    sibling = _free_sibling(folder)
    with staging_folder(sibling) as stage:
        for name in names:
            shutil.copy2(folder / name, stage)
    try:
        yield
    except BaseException:
        recover(folder)
        unchanged, _, _ = filecmp.cmpfiles(folder, sibling, names, shallow=False)
        if unchanged == names:
            shutil.rmtree(sibling)
        raise
    finally:
        if sibling.exists():
            remember(sibling)
            progress.warn("The set that was in {folder} has been moved to {sibling}.", folder=folder, sibling=sibling)
