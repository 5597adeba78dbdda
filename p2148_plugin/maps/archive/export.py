"""A global 0.25° map set as a zip in ITU's text format, for other programs."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats
from ...basics.axes import node_order
from ...basics.errors import InputError
from ...basics.grid import ITU_GRID
from ...basics.progress import Progress
from ...files.staging import staged
from ..sets.mapset import MapSet
from ..use import log_map_set
from .members import write_archive


def export_maps(maps: MapSet, target: Path, progress: Progress) -> None:
    if target.suffix.lower() != ".zip":
        raise InputError("{path}: the maps are exported as a zip, so end the name with .zip.", path=target)
    order = node_order(ITU_GRID, maps.grid.latitudes(), maps.grid.longitudes())
    if order is None:
        raise InputError("Only a global set on ITU's 0.25° grid can be written in ITU's text format.")

    def in_itu_order() -> Iterator[tuple[float, Floats]]:
        for done, level in enumerate(maps.levels):
            progress.step(done / len(maps.levels))
            values = maps.read_rows(level, slice(0, maps.grid.rows))[np.ix_(*order)]
            if np.isnan(values).any():
                raise InputError("This map set has gaps, which ITU's text format cannot hold.")
            yield level, values

    log_map_set(maps, progress)
    with staged(target) as path:
        write_archive(path, maps.source, in_itu_order())
