"""A window of the grid from a run's files, as speeds in the histograms' bins."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Callable

import numpy as np

from ..basics.arrays import Bins, Floats, Ints, value_range
from ..basics.errors import InputError
from ..basics.units import IMPOSSIBLE_SPEED
from .histogram import to_bins
from .inputs import Part, Run
from .survey import WindowReader, open_component

# The run, its own steps, and the grid's rows and columns.
BinReader = Callable[[Run, slice, slice, slice], Bins]


@contextmanager
def open_parts(parts: tuple[Part, ...]) -> Iterator[BinReader]:
    with ExitStack() as stack:
        readers = [stack.enter_context(open_component(part.component)) for part in parts]

        def read_bins(run: Run, steps: slice, rows: slice, columns: slice) -> Bins:
            components = [
                _window(part, read, slice(first + steps.start, first + steps.stop), rows, columns)
                for part, read, first in zip(parts, readers, run.first_steps)
            ]
            return to_bins(_speeds(components, parts[0].component.file.label))

        yield read_bins


def step_spans(run: Run, most: int, within: slice | None = None) -> list[slice]:
    """Cut a run's steps where its file's chunks end, into spans of `most` steps or else of one chunk."""
    chunk, within = run.parts[0].component.chunk[0], within or slice(0, run.count)
    size = max(most // chunk, 1) * chunk
    first = within.start + size - (run.first_steps[0] + within.start) % size
    edges = [within.start, *range(first, within.stop, size), within.stop]
    return [slice(start, stop) for start, stop in zip(edges, edges[1:])]


def _speeds(components: list[Floats], label: str) -> Floats:
    speeds, *other = components
    if other:
        with np.errstate(over="ignore"):  # `hypot` is several times slower
            np.square(speeds, out=speeds)
            speeds += np.square(other[0], out=other[0])
        np.sqrt(speeds, out=speeds)
    low, high = value_range(speeds)
    if low < 0 or high >= IMPOSSIBLE_SPEED:
        raise InputError(
            "{path} holds a wind of {value:g} m/s, which is impossible. It is damaged, or its unit is wrong.",
            path=label,
            value=low if low < 0 else high,
        )
    return speeds


def _window(part: Part, read: WindowReader, steps: slice, rows: slice, columns: slice) -> Floats:
    """Read a window in the grid's order and in m/s."""
    _, chunk_rows, chunk_columns = part.component.chunk
    strips = []
    for row_span, row_order in _stretches(part.rows[rows], chunk_rows):
        blocks = [
            read(steps, row_span, span)[:, row_order][:, :, order]
            for span, order in _stretches(part.columns[columns], chunk_columns)
        ]
        strips.append(blocks[0] if len(blocks) == 1 else np.concatenate(blocks, axis=2))
    values = strips[0] if len(strips) == 1 else np.concatenate(strips, axis=1)
    if part.component.metres_per_second != 1:
        values *= part.component.metres_per_second
    return values


def _stretches(indices: Ints, chunk: int) -> list[tuple[slice, slice | Ints]]:
    """List the file's slices that give these indices in turn, each with the order in which to take its values.

    A window across the file's seam takes two reads, unless they would unpack the same chunk.
    """
    stretches = np.split(indices, np.flatnonzero(np.abs(np.diff(indices)) != 1) + 1)
    if sum(len(np.unique(stretch // chunk)) for stretch in stretches) > len(np.unique(indices // chunk)):
        return [(slice(int(indices.min()), int(indices.max()) + 1), indices - indices.min())]
    return [
        (slice(int(stretch.min()), int(stretch.max()) + 1), slice(None, None, 1 if stretch[0] <= stretch[-1] else -1))
        for stretch in stretches
    ]
