"""A map set from hourly gridded wind, such as ERA5. Finished tiles are kept, so a build can resume."""

from __future__ import annotations

import shutil
from collections.abc import Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from pathlib import Path

import numpy as np

from ..basics.arrays import Floats, core_count, length, spans
from ..basics.errors import InputError
from ..basics.grid import Grid
from ..basics.progress import Progress, ahead
from ..files.inputs import data_files
from ..files.staging import locked, staged, writing
from ..files.unpacking import digest, identity
from ..maps.method.field import STRIP_ROWS
from ..maps.method.levels import LEVELS
from ..maps.sets.provenance import Source, checked_name
from ..maps.sets.store import check_replaceable, replacing
from .counting import compute_tile
from .inputs import DATA_SUFFIXES, Record, Selection, read_record
from .period import check_hours, check_period, describe_source
from .scratch import check_room, plan_blocks, write_block
from .settings import BUILD_MEMORY_MB
from .tiles import Tile, plan_tiles, tile_size
from .workers import Workers, dask_workers, finished, local_workers

_WORK, _LOCK = ".p2148-build", ".p2148-build-lock"
_TILE_FORMAT = 1  # raise it when `compute_tile` changes its results, so that old tiles are not resumed
_LEAST_SHARE = 0.9  # of the hours, for a node to get values
_UNPACKING_SHARE = 0.7  # of the time, where there is scratch
_PARENT_BYTES = 60 << 20
_WORTH_PROCESSES = 50_000_000  # values
_WORTH_A_WORKER = 4096  # nodes in a tile


@dataclass(frozen=True)
class Resources:
    memory_mb: float = BUILD_MEMORY_MB
    workers: int | None = None
    processes: bool = False
    scheduler: str | None = None


def build_maps(
    source: Path, folder: Path, selection: Selection, resources: Resources, progress: Progress, name: str = ""
) -> Path:
    name = checked_name(name)
    files = data_files(source, DATA_SUFFIXES)
    check_replaceable(folder)
    work = folder.absolute() / _WORK
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder / _LOCK, progress.check):
            work.mkdir(exist_ok=True)
            try:
                _build(source.absolute().name, name, files, work, selection, resources, progress)
            except BaseException:
                if not any(work.glob("tiles-*/*.npy")) and not any(work.glob("tiles-*/*.block")):
                    shutil.rmtree(work, ignore_errors=True)
                raise
            shutil.rmtree(work, ignore_errors=True)
    return folder


def _build(
    input_name: str,
    name: str,
    files: list[Path],
    work: Path,
    selection: Selection,
    resources: Resources,
    progress: Progress,
) -> None:
    identities = [identity(file) for file in files]
    record = read_record(files, work, selection, progress.part(0, 0.05))
    check_period(record.seconds, selection, progress)
    store = _tile_store(work, digest(_TILE_FORMAT, identities, selection), progress)
    with _workers(record, resources) as workers:
        memory_bytes = _memory_of_one(resources, workers.sharing_memory)
        nodes = tile_size(record, memory_bytes)
        if nodes < 1:
            raise InputError(
                "{mb:g} MB is too little memory for these files' chunks. Raise the cap.", mb=resources.memory_mb
            )
        tiles = plan_tiles(record, nodes, workers.count)
        _compute(record, tiles, store, workers, memory_bytes, progress.part(0.05, 0.95))
    if identities != [identity(file) for file in files]:
        raise InputError("The input changed during the build. Run it again.")

    hours = max(int(_hours_of(store, tile).max()) for tile in tiles)
    check_hours(hours, record.seconds, selection, progress)
    least_hours = _LEAST_SHARE * hours
    short = sum(int((_hours_of(store, tile) < least_hours).sum()) for tile in tiles)
    if short:
        progress.warn(
            "{count} [node lacks|nodes lack] more than a tenth of the hours, and [gets|get] no values.", count=short
        )
    origin = describe_source(input_name, record.seconds, hours, selection).named(name)
    _assemble(work.parent, record.grid, origin, tiles, store, least_hours, progress.part(0.95, 1))
    progress.info(
        "Stored {count} maps in {folder}: {source}", count=len(LEVELS), folder=work.parent, source=origin.label
    )


def _tile_store(work: Path, key: str, progress: Progress) -> Path:
    store = work / f"tiles-{key}"
    for other in work.glob("tiles-*"):
        if other != store:
            progress.warn("The input or the selection has changed since the last attempt, so the build starts afresh.")
            shutil.rmtree(other)
    store.mkdir(exist_ok=True)
    return store


def _memory_of_one(resources: Resources, sharing: int) -> float:
    return (resources.memory_mb * 1e6 - _PARENT_BYTES) / sharing


def _workers(record: Record, resources: Resources) -> AbstractContextManager[Workers]:
    if resources.scheduler:
        return dask_workers(resources.scheduler)
    count = max(resources.workers or core_count(), 1)
    while count > 1 and tile_size(record, _memory_of_one(resources, count)) < _WORTH_A_WORKER:
        count -= 1
    is_large = record.grid.rows * record.grid.columns * len(record.seconds) > _WORTH_PROCESSES
    return local_workers(count, resources.processes and is_large and count > 1)


def _compute(
    record: Record, tiles: Sequence[Tile], store: Path, workers: Workers, memory_bytes: float, progress: Progress
) -> None:
    waiting = [tile for tile in tiles if not (store / tile.name).exists()]
    progress.info(
        "{rows} × {columns} nodes and {hours} [hour|hours], in {tiles} [tile|tiles], of which {done} [is|are] already "
        "finished.",
        rows=record.grid.rows,
        columns=record.grid.columns,
        hours=len(record.seconds),
        tiles=len(tiles),
        done=len(tiles) - len(waiting),
    )
    stop_file = store / "stop"
    counting = progress
    blocks = plan_blocks(record, tiles, store, memory_bytes, progress) if waiting else []
    unwritten = [block for block in blocks if not block.path.exists()]
    if unwritten:
        check_room(record, unwritten, progress)
        writes = [partial(write_block, record.runs[block.run_index], block, tiles, stop_file) for block in unwritten]
        list(finished(workers, writes, stop_file, progress.part(0, _UNPACKING_SHARE)))
        counting = progress.part(_UNPACKING_SHARE, 1)

    in_blocks = {block.run_index for block in blocks}
    runs = [run for index, run in enumerate(record.runs) if index not in in_blocks]
    before = _nodes_before(tiles)
    counts = [partial(compute_tile, runs, blocks, tile, before[tile.name], stop_file) for tile in waiting]
    with closing(finished(workers, counts, stop_file, counting)) as results:
        for index, winds in results:
            with staged(store / waiting[index].name) as path:
                np.save(path, winds)


def _nodes_before(tiles: Sequence[Tile]) -> dict[str, int]:
    """Return, by each tile's name, how many nodes the earlier tiles have."""
    totals = accumulate((tile.nodes for tile in tiles), initial=0)
    return {tile.name: total for tile, total in zip(tiles, totals)}


def _hours_of(store: Path, tile: Tile) -> Floats:
    """Return the count of hours at each node of a finished tile, which is its last band."""
    return np.load(store / tile.name, mmap_mode="r")[-1]


def _assemble(
    folder: Path, grid: Grid, origin: Source, tiles: Sequence[Tile], store: Path, least_hours: float, progress: Progress
) -> None:
    def write_map(index: int) -> None:
        with new_set.create_map(LEVELS[index]) as writer:
            for strip in spans(grid.rows, STRIP_ROWS):
                block = np.empty((1, length(strip), grid.columns), np.float32)
                for tile in tiles:
                    top, bottom = max(strip.start, tile.rows.start), min(strip.stop, tile.rows.stop)
                    if top < bottom:
                        own = slice(top - tile.rows.start, bottom - tile.rows.start)
                        winds, hours = np.load(store / tile.name, mmap_mode="r")[[index, -1], own]
                        winds[hours < least_hours] = np.nan
                        block[0, top - strip.start : bottom - strip.start, tile.columns] = winds
                writer.write(block, strip.start, 0)

    writing_maps = closing(ahead(write_map, range(len(LEVELS)), min(core_count(), 4)))
    with replacing(folder, grid, origin, LEVELS, progress.check) as new_set, writing_maps as written:
        for done, _ in enumerate(written):
            progress.step(done / len(LEVELS))
