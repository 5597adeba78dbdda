"""Where the plugin's resources and the user's default map set are."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Callable

_setting_readers: list[Callable[[], str]] = []


def use_setting(reader: Callable[[], str] | None) -> None:
    """Let the host (QGIS) supply its setting for the map set's folder."""
    _setting_readers[:] = [reader] if reader else []


def maps_folder(given: str | os.PathLike[str] | None = None) -> Path:
    chosen = given or os.environ.get("P2148_MAPS") or next((read() for read in _setting_readers), "")
    return Path(chosen).expanduser() if chosen else _user_data() / "p2148" / "maps"


def _user_data() -> Path:
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local")
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share")
