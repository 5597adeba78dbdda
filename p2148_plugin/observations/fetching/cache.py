"""Whole years that were fetched, in the user's data folder: by server, then node or position, then year."""

from __future__ import annotations

import hashlib
import zipfile
import zlib
from pathlib import Path

import numpy as np

from ...files.staging import staged
from ...maps.sets.locations import default_place
from . import service
from .reply import Year, hours_of


def server_folder(url: str) -> Path:
    return default_place().with_name("era5") / hashlib.sha256(url.encode()).hexdigest()[:16]


def is_whole(number: int, year: Year) -> bool:
    has_direction = np.isfinite(year.directions) | (year.speeds == 0)
    is_over = number < service.today().year and len(year.speeds) == hours_of(number)
    return bool(is_over and (np.isfinite(year.speeds) & has_direction).all())


def kept_year(folder: Path, number: int) -> Year | None:
    """Load a year that was kept. A damaged file counts as none, so that it is fetched again."""
    try:
        with (folder / f"{number}.npz").open("rb") as file, np.load(file) as stored:
            lat, lon = stored["node"].tolist()
            year = Year((lat, lon), speeds=stored["speeds"], directions=stored["directions"])
    except (OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile, zlib.error):
        return None
    return year if is_whole(number, year) else None


def keep_year(folder: Path, number: int, year: Year) -> None:
    if is_whole(number, year):
        with staged(folder / f"{number}.npz", lasting=False) as path:
            np.savez_compressed(path, node=year.node, speeds=year.speeds, directions=year.directions)
