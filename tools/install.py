"""`make install`. Usage: install.py ZIP PLUGINS_FOLDER. An older version goes whole, so no stale module stays."""

from __future__ import annotations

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


if __name__ == "__main__":
    install(Path(sys.argv[1]), Path(sys.argv[2]))
