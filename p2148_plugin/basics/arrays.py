"""Array helpers that several subjects share, and the kinds of array."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Callable, TypeVar

import numpy as np

from .errors import InputError
from .limits import slack

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Floats = NDArray[np.floating]
    Ints = NDArray[np.signedinteger]
    Bins = NDArray[np.uint16]
    Mask = NDArray[np.bool_]
    Records = NDArray[np.void]
    Array = NDArray[np.generic]  # of whatever kind
else:  # NumPy 1.20 cannot subscript these
    Floats = Ints = Bins = Mask = Records = Array = np.ndarray
T = TypeVar("T")


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def spans(count: int, size: int) -> Iterator[slice]:
    """Return consecutive slices of at most `size` that cover range(count)."""
    return (slice(start, min(start + size, count)) for start in range(0, count, size))


def length(span: slice) -> int:
    return int(span.stop - span.start)


def for_each(work: Callable[[T], object], items: Iterable[T]) -> None:
    """Run `work` on every item, on a few threads when there are several: NumPy and GDAL release the GIL."""
    items = list(items)
    if len(items) == 1:
        work(items[0])
    elif items:
        with ThreadPoolExecutor(min(core_count(), 4)) as pool:
            list(pool.map(work, items))


def run_starts(*keys: Array) -> Ints:
    """Return the index at which each run of equal keys begins."""
    changed = np.zeros(len(keys[0]), bool)
    changed[:1] = True
    for key in keys:
        changed[1:] |= key[1:] != key[:-1]
    return np.flatnonzero(changed)


def ranks_within(counts: Ints) -> Ints:
    """Count from 0 to n − 1 for each n in turn: [2, 3] gives [0, 1, 0, 1, 2]."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def value_range(values: Floats) -> tuple[float, float]:
    """Return the least and the greatest value, ignoring NaN, or NaN if there is nothing else."""
    low = values.min()
    if np.isnan(low):  # the slower way
        return float(np.fmin.reduce(values, None)), float(np.fmax.reduce(values, None))
    return float(low), float(values.max())


def onto_range(values: Floats, low: float, high: float) -> Floats:
    """Put a value that only rounding took beyond a limit back on it. Values further out become NaN."""
    within = (values >= low - slack(low)) & (values <= high + slack(high))
    return np.where(within, np.clip(values, low, high), np.nan)


def mapped(convert: Callable[[T], float], values: Sequence[T]) -> Floats:
    """Convert the values to numbers, each different one only once: a column of a table repeats a few."""
    converted = {value: convert(value) for value in set(values)}
    return np.fromiter(map(converted.__getitem__, values), np.float64, len(values))


def as_floats(values: ArrayLike) -> Floats:
    try:
        if isinstance(values, np.ma.MaskedArray):
            return np.ma.filled(values.astype(np.float64), np.nan)
        return np.asarray(values, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError("Give numbers, or arrays of numbers ({cause}).", cause=error) from error
