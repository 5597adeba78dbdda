"""Where a build's tiles run: on threads, on processes or on a Dask cluster, behind one executor."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

from ..basics.arrays import T
from ..basics.errors import Cancelled, P2148Error
from ..basics.progress import Progress


@dataclass(frozen=True)
class Workers:
    executor: Executor
    count: int
    sharing_memory: int  # how many of them one memory cap covers


@contextmanager
def local_workers(count: int, processes: bool) -> Iterator[Workers]:
    """Start a pool. Processes can unpack NetCDF at once, where threads take turns. In QGIS only threads are safe."""
    if processes and sys.platform == "win32":
        count = min(count, 61)  # the system's limit for a pool
    spawning = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(count, spawning, _follow_parent) if processes else ThreadPoolExecutor(count) as executor:
        yield Workers(executor, count, count)


@contextmanager
def dask_workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError as error:
        raise P2148Error(
            "A scheduler needs the extra 'dask'. Install it with: pip install 'dask[distributed]'"
        ) from error
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise P2148Error("No Dask scheduler answers at {address} ({cause}).", address=address, cause=error) from error
    with client:
        threads = list(client.nthreads().values())
        if not threads:
            raise P2148Error("The Dask scheduler at {address} has no workers. Start some first.", address=address)
        yield Workers(client.get_executor(pure=False), sum(threads), max(threads))


def check_stop(stop_file: Path) -> None:
    """Stop if this file exists: it is the one signal that reaches threads, processes and other machines alike."""
    if stop_file.exists():
        raise Cancelled("Cancelled.")


def finished(
    workers: Workers, tasks: Sequence[Callable[[], T]], stop_file: Path, progress: Progress
) -> Generator[tuple[int, T], None, None]:
    """Yield each task's index and result as it finishes. Closing the generator stops the rest."""
    stop_file.unlink(missing_ok=True)
    waiting = list(reversed(range(len(tasks))))
    running: dict[Future[T], int] = {}
    try:
        while waiting or running:
            progress.step(1 - (len(waiting) + len(running)) / len(tasks))
            while waiting and len(running) <= workers.count:
                index = waiting.pop()
                running[workers.executor.submit(tasks[index])] = index
            for future in wait(running, 0.2, FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    except BaseException as error:
        for future in running:
            future.cancel()
        stop_file.touch()
        if isinstance(error, BrokenExecutor):
            raise P2148Error("A worker died, perhaps short of memory. Run the build again to resume it.") from error
        raise


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def wait_and_exit() -> None:
        parent = multiprocessing.parent_process()
        if parent:
            parent.join()
            os._exit(1)

    threading.Thread(target=wait_and_exit, daemon=True).start()
