"""Where the user's default map set is."""

from __future__ import annotations

import os
import re
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Callable


@dataclass
class Host:
    """What QGIS adds to the search for the default set. Outside it, there is neither."""

    setting: Callable[[], str] = str
    change_setting: Callable[[str], None] = lambda folder: None
    project_folder: str = ""  # a copy, because rendering threads may not ask the project


host = Host()


def maps_folder(given: str | os.PathLike[str] | None = None, project_folder: str | None = None) -> Path:
    of_project = host.project_folder if project_folder is None else project_folder
    chosen = given or os.environ.get("P2148_MAPS") or of_project or host.setting()
    return Path(chosen).expanduser() if chosen else default_place()


def chosen_folders() -> list[Path]:
    return [Path(name).expanduser().absolute() for name in (host.project_folder, host.setting()) if name]


def default_place() -> Path:
    return _user_data() / "p2148" / "maps"


def default_version() -> tuple[Path] | tuple[Path, int, int]:
    """Return the default folder and, if it holds a set, numbers that change when that set is replaced."""
    folder = maps_folder()
    try:
        status = (folder / "mapset.json").stat()
    except OSError:
        return (folder,)
    return folder, status.st_ino, status.st_mtime_ns


def is_temporary(folder: Path) -> bool:
    """Return whether the system or QGIS may clear the folder."""
    import tempfile

    real = folder.resolve()
    if real.is_relative_to(Path(tempfile.gettempdir()).resolve()):
        return True
    return any(re.fullmatch("processing_[A-Za-z0-9]{6}", part) for part in real.parts)


def _user_data() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
