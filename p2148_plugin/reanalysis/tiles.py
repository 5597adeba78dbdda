"""Cutting a grid into tiles that fit in memory, and the one function that any worker runs on a tile."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import numpy as np

from ..basics.arrays import Floats, Ints, length, spans, value_range
from ..basics.errors import Cancelled, InputError
from ..basics.units import IMPOSSIBLE_SPEED
from ..maps.method.levels import LEVELS
from .histogram import Histograms, bytes_per_node
from .inputs import Part, Record, Run
from .survey import WindowReader, open_component

_READ_VALUES = 1 << 19  # at a time, where the chunks allow: they then stay in the cache
_BYTES_PER_VALUE_READ = 28  # u and v, as stored and as Float32, in two versions
_FIXED_BYTES = 150 << 20  # an interpreter, and the libraries' caches
_FEWEST_TILES = 8  # for progress and for resuming, where that costs no extra reading


@dataclass(frozen=True)
class Tile:
    rows: slice
    columns: slice

    @property
    def name(self) -> str:
        return f"{self.rows.start}-{self.rows.stop}_{self.columns.start}-{self.columns.stop}.npy"


def tile_size(record: Record, memory_bytes: float) -> int:
    """How many nodes one worker can take in this much memory. Below 1, none."""
    components = [part.component for run in record.runs for part in run.parts]
    fixed = _FIXED_BYTES + _READ_VALUES * _BYTES_PER_VALUE_READ + 12 * max(math.prod(c.chunk) for c in components)
    reading = _BYTES_PER_VALUE_READ * max(component.chunk[0] for component in components)
    return int((memory_bytes - fixed) // (bytes_per_node(len(record.seconds)) + reading + 12 * len(LEVELS)))


def plan_tiles(record: Record, nodes: int, workers: int) -> list[Tile]:
    """Whole chunks where they fit, so that each is unpacked once; otherwise as few pieces of a chunk as do fit."""
    grid, part = record.grid, max(record.runs, key=lambda run: run.count).parts[0]
    chunk_rows, chunk_columns = min(part.component.chunk[1], grid.rows), min(part.component.chunk[2], grid.columns)
    if chunk_rows * chunk_columns <= nodes:
        share = grid.rows * grid.columns // max(_FEWEST_TILES, 2 * workers)
        nodes = min(nodes, max(share, chunk_rows * chunk_columns, 1024))
        width = min(nodes // chunk_rows // chunk_columns * chunk_columns, grid.columns)
        row_spans = list(spans(grid.rows, nodes // width // chunk_rows * chunk_rows))
        column_spans = list(spans(grid.columns, width))
    else:
        width = min(chunk_columns, nodes)
        row_spans, column_spans = (
            _pieces(grid.rows, chunk_rows, nodes // width),
            _pieces(grid.columns, chunk_columns, width),
        )
    if part.rows[0] > part.rows[-1]:  # chunks count from the file's first row, which is then the southmost
        row_spans = [slice(grid.rows - span.stop, grid.rows - span.start) for span in row_spans]
    return [Tile(rows, columns) for rows in row_spans for columns in column_spans]


def compute_tile(runs: list[Run], tile: Tile, stop_file: Path) -> Floats:
    """The wind at each level and then the count of hours, by rows and columns."""
    shape = (length(tile.rows), length(tile.columns))
    histograms = Histograms(math.prod(shape), sum(run.count for run in runs))
    for parts, alike in groupby(runs, lambda run: run.parts):
        with ExitStack() as stack:
            readers = [stack.enter_context(open_component(part.component)) for part in parts]
            for run in alike:
                for speeds in _speeds(run, readers, tile):
                    if stop_file.exists():
                        raise Cancelled("Cancelled.")
                    histograms.add(speeds)
    winds, hours = histograms.percentiles([100 - p for p in LEVELS])
    return np.vstack([winds, hours]).astype(np.float32).reshape(-1, *shape)


def _pieces(count: int, chunk: int, most: int) -> list[slice]:
    pieces = []
    for whole in spans(count, chunk):
        size = math.ceil(length(whole) / math.ceil(length(whole) / most))
        pieces += [slice(whole.start + piece.start, whole.start + piece.stop) for piece in spans(length(whole), size)]
    return pieces


def _speeds(run: Run, readers: list[WindowReader], tile: Tile) -> Iterator[Floats]:
    """Blocks of steps by nodes, which end where the file's chunks do."""
    chunk = run.parts[0].component.chunk[0]
    block = max(min(_READ_VALUES // (length(tile.rows) * length(tile.columns)), 1024) // chunk, 1) * chunk
    edges = [0, *range(block - run.first_steps[0] % block, run.count, block), run.count]
    for start, stop in zip(edges, edges[1:]):
        speeds, *other = (
            _window(part, read, slice(first + start, first + stop), tile)
            for part, read, first in zip(run.parts, readers, run.first_steps)
        )
        if other:
            with np.errstate(over="ignore"):  # `hypot` is several times slower
                np.square(speeds, out=speeds)
                speeds += np.square(other[0], out=other[0])
            np.sqrt(speeds, out=speeds)
        low, high = value_range(speeds)
        if low < 0 or high >= IMPOSSIBLE_SPEED:
            raise InputError(
                "{path} holds a wind of {value:g} m/s, which is impossible. It is damaged, or its unit is wrong.",
                path=run.parts[0].component.file.label,
                value=low if low < 0 else high,
            )
        yield speeds.reshape(stop - start, -1)


def _window(part: Part, read: WindowReader, steps: slice, tile: Tile) -> Floats:
    """In the grid's order and in m/s. A tile across the file's seam takes two reads."""
    strips = []
    for rows, row_step in _stretches(part.rows[tile.rows]):
        blocks = [
            read(steps, rows, columns)[:, ::row_step, ::step]
            for columns, step in _stretches(part.columns[tile.columns])
        ]
        strips.append(blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis=2))
    values = strips[0] if len(strips) == 1 else np.concatenate(strips, axis=1)
    if part.component.metres_per_second != 1:
        values *= part.component.metres_per_second
    return values


def _stretches(indices: Ints) -> Iterator[tuple[slice, int]]:
    """Slices of the file that give these indices in turn, each forwards (1) or backwards (−1)."""
    for stretch in np.split(indices, np.flatnonzero(np.abs(np.diff(indices)) != 1) + 1):
        yield slice(int(stretch.min()), int(stretch.max()) + 1), 1 if stretch[0] <= stretch[-1] else -1
