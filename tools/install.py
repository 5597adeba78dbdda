"""`make install`. Usage: install.py ZIP [PLUGINS_FOLDER]. An older version goes whole, so no stale module stays."""

from __future__ import annotations

import os
import shutil
import sys
import zipfile
from pathlib import Path


def install(archive: Path, plugins: Path) -> None:
    target, stage = plugins / "p2148", plugins / ".p2148-installing"
    if target.is_symlink() or (target / ".git").exists():
        sys.exit(f"{target} is a link or a checkout, and is left alone. Remove it first, or give another PROFILE.")
    shutil.rmtree(stage, ignore_errors=True)
    with zipfile.ZipFile(archive) as opened:
        opened.extractall(stage)
    if target.exists():
        target.rename(stage / "old")
    (stage / "p2148").rename(target)
    shutil.rmtree(stage)


def plugin_folders() -> list[Path]:
    """Of the default profile of each QGIS 3 and 4 that has been started here; or else where QGIS 3 would look."""
    home = Path.home()
    data = Path(os.environ.get("XDG_DATA_HOME") or home / ".local" / "share")
    others = ("Library/Application Support", "AppData/Roaming", ".var/app/org.qgis.qgis/data")
    roots = [data, *(home / name for name in others)]
    profiles = [root / "QGIS" / name / "profiles" / "default" for root in roots for name in ("QGIS3", "QGIS4")]
    return [profile / "python" / "plugins" for profile in [p for p in profiles if p.is_dir()] or profiles[:1]]


if __name__ == "__main__":
    for folder in [Path(name) for name in sys.argv[2:]] or plugin_folders():
        install(Path(sys.argv[1]), folder)
        print(f"Installed in {folder}")
