"""Cutting a grid into tiles that fit in memory."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..basics.arrays import length, spans
from ..maps.method.levels import LEVELS
from .histogram import bytes_per_node
from .inputs import Record

READ_VALUES = 1 << 19  # at a time, where the chunks allow: they then stay in the cache
BYTES_PER_VALUE_READ = 28  # u and v, as stored and as Float32, in two versions
FIXED_BYTES = 150 << 20  # an interpreter, and the libraries' caches
_WORTH_SHARING = 1 << 17  # nodes in a chunk
_FEWEST_TILES = 8  # for progress and for resuming, where that costs no extra reading


@dataclass(frozen=True)
class Tile:
    rows: slice
    columns: slice

    @property
    def nodes(self) -> int:
        return length(self.rows) * length(self.columns)

    @property
    def name(self) -> str:
        return f"{self.rows.start}-{self.rows.stop}_{self.columns.start}-{self.columns.stop}.npy"


def tile_size(record: Record, memory_bytes: float) -> int:
    """Return how many nodes one worker can take in this much memory. A result below 1 means none."""
    components = [part.component for run in record.runs for part in run.parts]
    fixed = FIXED_BYTES + READ_VALUES * BYTES_PER_VALUE_READ + 12 * max(math.prod(c.chunk) for c in components)
    reading = BYTES_PER_VALUE_READ * max(component.chunk[0] for component in components)
    return int((memory_bytes - fixed) // (bytes_per_node(len(record.seconds)) + reading + 20 * len(LEVELS)))


def plan_tiles(record: Record, nodes: int, workers: int) -> list[Tile]:
    """Cut the grid into whole chunks, so that each is unpacked once; or if one is too large, into few pieces."""
    grid, part = record.grid, max(record.runs, key=lambda run: run.count).parts[0]
    chunk_rows, chunk_columns = min(part.component.chunk[1], grid.rows), min(part.component.chunk[2], grid.columns)
    share = grid.rows * grid.columns // max(_FEWEST_TILES, 2 * workers)
    if chunk_rows * chunk_columns > max(grid.rows * grid.columns // workers, _WORTH_SHARING):
        nodes = min(nodes, share + grid.columns)  # or one worker would do it all
    if chunk_rows * chunk_columns <= nodes:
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


def _pieces(count: int, chunk: int, most: int) -> list[slice]:
    pieces = []
    for whole in spans(count, chunk):
        size = math.ceil(length(whole) / math.ceil(length(whole) / most))
        pieces += [slice(whole.start + piece.start, whole.start + piece.stop) for piece in spans(length(whole), size)]
    return pieces
