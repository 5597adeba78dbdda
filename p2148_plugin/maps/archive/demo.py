"""Stand-in maps from the COADS climatology, for trying the plugin without ITU's."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats
from ...basics.grid import ITU_GRID, Grid
from ...basics.progress import Progress
from ...basics.resources import RESOURCES
from ...files.staging import staged
from ..method.bilinear import sample_lattice
from ..method.levels import LEVELS
from ..sets.provenance import DEMO, DEMO_LABEL, Source
from .importing import import_maps
from .members import write_archive
from .rayleigh import wind_exceeded

_COADS_GRID = Grid(north=89, west=1, lat_step=2, lon_step=2, rows=90, columns=180)
_SOURCE = Source(DEMO, DEMO_LABEL, {"derived_from": "COADS monthly wind climatology (NOAA), Rayleigh distribution"})


def import_demo(folder: Path | None, progress: Progress) -> Path:
    """Write the demo in ITU's text format, and put it through the real importer."""
    with tempfile.TemporaryDirectory(prefix="p2148-") as scratch:
        archive = Path(scratch) / "demo.zip"
        write_demo_archive(archive, progress.part(0, 0.6))
        return import_maps(archive, folder, progress.part(0.6, 1))


def write_demo_archive(target: Path, progress: Progress) -> None:
    with staged(target) as path:
        write_archive(path, _SOURCE, _maps(progress))


def _maps(progress: Progress) -> Iterator[tuple[float, Floats]]:
    with np.load(RESOURCES / "demo" / "coads_monthly_wind.npz") as stored:
        monthly_means = stored["centimetres_per_second"] / 100
    rows = _COADS_GRID.bracket_rows(np.clip(ITU_GRID.latitudes(), _COADS_GRID.south, _COADS_GRID.north))
    columns = _COADS_GRID.bracket_columns(ITU_GRID.longitudes())
    for index, level in enumerate(LEVELS):
        progress.step(index / len(LEVELS))
        yield level, sample_lattice(wind_exceeded(monthly_means, level), rows, columns)
