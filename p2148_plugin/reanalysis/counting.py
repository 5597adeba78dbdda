"""The one function that any worker runs on a tile."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

import numpy as np

from ..basics.arrays import Floats, length
from ..maps.method.levels import LEVELS
from .grid_windows import open_parts, step_spans
from .histogram import Histograms
from .inputs import Run
from .scratch import Block, read_block
from .tiles import READ_VALUES, Tile
from .workers import check_stop


def compute_tile(runs: list[Run], blocks: Sequence[Block], tile: Tile, nodes_before: int, stop_file: Path) -> Floats:
    """Return a tile's wind at each level, and then its count of hours. `runs` are those not in `blocks`."""
    steps = sum(run.count for run in runs) + sum(length(block.steps) for block in blocks)
    histograms = Histograms(tile.nodes, steps)
    for block in blocks:
        check_stop(stop_file)
        histograms.add(read_block(block, nodes_before, tile.nodes))
    for parts, alike in groupby(runs, lambda run: run.parts):
        with open_parts(parts) as read:
            for run in alike:
                for span in step_spans(run, min(READ_VALUES // tile.nodes, 1024)):
                    check_stop(stop_file)
                    histograms.add(read(run, span, tile.rows, tile.columns).reshape(-1, tile.nodes))
    winds, hours = histograms.percentiles([100 - p for p in LEVELS])
    return np.vstack([winds, hours.astype(np.float32)]).reshape(-1, length(tile.rows), length(tile.columns))
