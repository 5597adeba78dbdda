"""How a job reports to whoever started it, and learns that it should stop."""

from __future__ import annotations

import gc
import logging
import warnings
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import copy_context
from dataclasses import dataclass, replace
from typing import Callable, SupportsInt, TypeVar

from .errors import Cancelled
from .i18n import tr

T = TypeVar("T")
R = TypeVar("R")


@dataclass(frozen=True)
class Progress:
    on_fraction: Callable[[float], None] = lambda fraction: None
    is_cancelled: Callable[[], bool] = lambda: False
    on_info: Callable[[str], None] = logging.getLogger("p2148").info
    on_warning: Callable[[str], None] = warnings.warn

    def check(self) -> None:
        if self.is_cancelled():
            raise Cancelled("Cancelled.")

    def step(self, fraction: float) -> None:
        self.on_fraction(fraction)
        self.check()

    def carry_on(self, fraction: float) -> bool:
        """Do as `step` does, but return whether to go on: a callback from C cannot raise."""
        self.on_fraction(fraction)
        return not self.is_cancelled()

    def part(self, start: float, end: float) -> Progress:
        """Return the progress of a stage that covers this share of the job."""
        return replace(self, on_fraction=lambda fraction: self.on_fraction(start + (end - start) * fraction))

    def info(self, english: str, /, **values: object) -> None:
        self.on_info(tr(english, **values))

    def warn(self, english: str, /, **values: object) -> None:
        self.on_warning(tr(english, **values))


class Tally:
    """Counts faults by cause, for one warning each. A cause is a message with a {count}, and its other values."""

    def __init__(self) -> None:
        self._counts: Counter[tuple[str, tuple[tuple[str, str], ...]]] = Counter()

    def add(self, cause: str, count: SupportsInt = 1, **values: str) -> None:
        self._counts[cause, tuple(values.items())] += int(count)

    def messages(self) -> list[str]:
        return [tr(cause, count=count, **dict(values)) for (cause, values), count in self._counts.items() if count]

    def report(self, progress: Progress) -> None:
        for message in self.messages():
            progress.on_warning(message)


def ahead(work: Callable[[T], R], items: Iterable[T], workers: int = 1) -> Generator[R, None, None]:
    """Work like `map`, with threads that keep a bounded few items ahead of the caller. Close it to stop them."""
    pool = ThreadPoolExecutor(workers)
    pending: list[Future[R]] = []
    try:
        for item in items:
            pending.append(pool.submit(copy_context().run, work, item))
            if len(pending) > workers:
                yield pending.pop(0).result()
        while pending:
            yield pending.pop(0).result()
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Pause the garbage collector. Batches of rows hold no cycles, but make it search all of QGIS's objects often."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
