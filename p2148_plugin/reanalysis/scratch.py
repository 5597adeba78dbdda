"""Chunks that several tiles need are unpacked once, into files from which each tile takes its part in one read.

A block's file holds, tile after tile, the bins of its steps by the tile's nodes, in two bytes each.
"""

from __future__ import annotations

import math
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from ..basics.arrays import Bins, Ints, length, run_starts
from ..basics.errors import P2148Error, WriteError
from ..basics.progress import Progress
from ..files.staging import staged
from ..files.unpacking import digest
from ..maps.method.levels import LEVELS
from .grid_windows import open_parts, step_spans
from .inputs import Part, Record, Run
from .tiles import BYTES_PER_VALUE_READ, FIXED_BYTES, READ_VALUES, Tile
from .workers import check_stop

_BLOCK_BYTES = 32 << 20  # where the chunks allow


@dataclass(frozen=True)
class Block:
    path: Path
    run_index: int
    steps: slice  # of that run


def plan_blocks(
    record: Record, tiles: Sequence[Tile], store: Path, memory_bytes: float, progress: Progress
) -> list[Block]:
    nodes, key = record.grid.rows * record.grid.columns, digest([tile.name for tile in tiles])
    is_shared = cache(lambda part: _shares_chunks(part, tiles))
    blocks, needed = [], 0
    for index, run in enumerate(record.runs):
        if any(map(is_shared, run.parts)):
            steps = step_spans(run, min(_BLOCK_BYTES // (2 * nodes), 1024))
            chunk = max(math.prod(part.component.chunk) for part in run.parts)
            need = FIXED_BYTES + 2 * nodes * max(map(length, steps)) + BYTES_PER_VALUE_READ * max(chunk, READ_VALUES)
            if need <= memory_bytes:
                blocks += [Block(store / f"{key}-{index}-{span.start}.block", index, span) for span in steps]
            needed = max(needed, need)
    if needed > memory_bytes:
        progress.warn(
            "The files' chunks are too large to unpack once within the memory cap, so the build is slower than it "
            "could be. Raise the cap by a factor of {factor:.1f}.",
            factor=needed / memory_bytes + 0.1,
        )
    for stale in set(store.glob("*.block")) - {block.path for block in blocks}:
        stale.unlink()
    return blocks


def check_room(record: Record, blocks: Sequence[Block], progress: Progress) -> None:
    """Check that the disk has room for these unwritten blocks, and for the finished tiles and maps."""
    nodes, folder = record.grid.rows * record.grid.columns, blocks[0].path.parent
    size = nodes * (2 * sum(length(block.steps) for block in blocks) + 8 * len(LEVELS))
    free = shutil.disk_usage(folder).free
    if size > free:
        raise WriteError(
            "These files must be unpacked into {size:,.0f} MB of scratch in {folder}, but only {free:,.0f} MB are "
            "free. Free some space, choose an output on another disk, or select fewer years.",
            size=math.ceil(size / 1e6),
            free=free // 10**6,
            folder=folder.parents[1],
        )
    progress.info(
        "The files are unpacked once, into {size:,.0f} MB of scratch in {folder}, which is removed at the end.",
        size=math.ceil(size / 1e6),
        folder=folder.parents[1],
    )


def write_block(run: Run, block: Block, tiles: Sequence[Tile], stop_file: Path) -> None:
    """Unpack a block's steps into its scratch file. This runs on any worker."""
    part, first = run.parts[0], block.steps.start
    bins = np.empty((length(block.steps), len(part.rows), len(part.columns)), np.uint16)
    with open_parts(run.parts) as read:
        for rows in _chunk_spans(part.rows, part.component.chunk[1]):
            for columns in _chunk_spans(part.columns, part.component.chunk[2]):
                for steps in step_spans(run, READ_VALUES // (length(rows) * length(columns)), block.steps):
                    check_stop(stop_file)
                    bins[steps.start - first : steps.stop - first, rows, columns] = read(run, steps, rows, columns)
    with staged(block.path) as path, path.open("wb") as file:
        for tile in tiles:
            file.write(np.ascontiguousarray(bins[:, tile.rows, tile.columns]).data)


def read_block(block: Block, nodes_before: int, nodes: int) -> Bins:
    """Read the bins of the tile that follows `nodes_before` nodes, with a row for each step."""
    steps = length(block.steps)
    with block.path.open("rb") as file:
        file.seek(2 * steps * nodes_before)
        content = file.read(2 * steps * nodes)
    if len(content) < 2 * steps * nodes:
        block.path.unlink(missing_ok=True)
        raise P2148Error("The scratch file {path} was cut short. Run the build again to resume it.", path=block.path)
    return np.frombuffer(content, np.uint16).reshape(steps, nodes)


def _shares_chunks(part: Part, tiles: Sequence[Tile]) -> bool:
    _, chunk_rows, chunk_columns = part.component.chunk
    if chunk_rows == 1 and chunk_columns >= len(part.columns):  # rows that are read in place
        return False

    def chunks(rows: slice, columns: slice) -> int:
        return len(np.unique(part.rows[rows] // chunk_rows)) * len(np.unique(part.columns[columns] // chunk_columns))

    return sum(chunks(tile.rows, tile.columns) for tile in tiles) > chunks(slice(None), slice(None))


def _chunk_spans(indices: Ints, chunk: int) -> list[slice]:
    starts = run_starts(indices // chunk).tolist()
    return [slice(start, stop) for start, stop in zip(starts, [*starts[1:], len(indices)])]
