"""Choosing the speed's column, and saying what to do where it cannot be found."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import numpy as np

from ....basics.errors import InputError
from ....basics.units import REFERENCE_HEIGHT, units_in
from ....files.tables.cells import column_of, numbers_in
from ....files.tables.table import Rows, Table, find_column, matching_columns
from ....winds.refusals import NoWind, one_component, option_text, several_winds
from ..producer import Producer, column_named
from ..records import ReadOptions
from .names import component_of, height_in, is_direction, is_extreme, speed_rank, unit_in
from .preamble import legend_of


def named_columns(header: Sequence[str], names: str) -> list[int]:
    """One name, or several with commas. #3 is the third column, for one whose name is not its own."""
    listed = [names] if matching_columns(header, (), names) else [name.strip() for name in names.split(",")]
    numbered = {f"#{index + 1}": index for index in range(len(header))}
    return [numbered[name] if name in numbered else find_column(header, (), name) or 0 for name in listed]


def speed_candidates(header: Sequence[str], options: ReadOptions) -> list[list[int]]:
    """Each is a speed's column, or those of u and v."""
    ranks = [speed_rank(name, options.annual_maxima) for name in header]
    if options.annual_maxima and any(rank and is_extreme(name) for rank, name in zip(ranks, header)):
        ranks = [rank * is_extreme(name) for rank, name in zip(ranks, header)]
    best = max(ranks, default=0)
    speeds = [
        [index]
        for index, rank in enumerate(ranks)
        if rank and (rank == best or (rank > 1 and height_in(header[index])))
    ]
    u, v = ([index for index, name in enumerate(header) if component_of(name) == axis] for axis in "uv")
    pairs = [[first, second] for first in u for second in v if height_in(header[first]) == height_in(header[second])]
    return speeds + [
        pair
        for pair in pairs
        if not speeds or height_in(header[pair[0]]) not in (None, *(height_in(header[s[0]]) for s in speeds))
    ]


def choose_speed(table: Table, producer: Producer | None, options: ReadOptions, taken: Collection[int]) -> list[int]:
    """`taken` are the columns of the time."""
    header = table.header
    if options.speed:
        chosen = named_columns(header, options.speed)
        if len(chosen) > 2 or (len(chosen) == 1 and component_of(header[chosen[0]]) and _has_partner(header)):
            raise one_component(options.speed)
        return chosen
    known = [
        column for name in (producer.speed if producer else ()) if (column := column_named(header, name)) is not None
    ]
    if known:
        return known[:1]
    candidates = [] if producer and producer.speed else speed_candidates(header, options)
    numeric = [index for index in range(len(header)) if index not in taken and _could_be_speeds(table.sample, index)]
    if not candidates and options.annual_maxima and len(numeric) == 1:
        return numeric
    if not candidates:
        raise _no_speed(table, numeric)
    wanted = options.height or REFERENCE_HEIGHT
    heights = [height_in(header[columns[0]]) for columns in candidates]
    at_height = [columns for columns, height in zip(candidates, heights) if height and abs(height - wanted) <= 0.5]
    candidates = at_height or candidates
    if len(candidates) > 1:
        names = [name.strip() if header.count(name) == 1 else f"#{index + 1}" for index, name in enumerate(header)]
        raise several_winds(table.label, [",".join(names[index] for index in columns) for columns in candidates])
    return candidates[0]


def only_years(table: Table) -> InputError:
    return InputError(
        "{path} has years but no dates. If it holds each year's maximum, say so with ANNUAL_MAXIMA (--annual-maxima).",
        path=table.label,
    )


def no_time(table: Table) -> InputError:
    timelike = [
        name for i, name in enumerate(table.header) if any(re.search(r"\d[-/:]\d", row[i]) for row in table.sample)
    ]
    return InputError(
        "{path} has no time column that we can read. Its header is: {names}. Name it, or the date and the time of day "
        "with a comma, as in {option}, and write times as 2020-01-31 13:00.",
        path=table.label,
        names=_listed(table.header),
        option=option_text("time", (timelike or table.header)[0]),
    )


def _has_partner(header: Sequence[str]) -> bool:
    return {"u", "v"} <= set(map(component_of, header))


def _could_be_speeds(sample: Rows, column: int) -> bool:
    values = numbers_in(column_of(sample, column))
    values = values[(values > -90) & (values < 900)]
    return bool(len(values) and values.min() >= 0 and 0 < np.median(values) < 150)


def _no_speed(table: Table, numeric: list[int]) -> NoWind:
    def likelihood(index: int) -> tuple[bool, ...]:
        name, values = table.header[index], numbers_in(column_of(table.sample, index))
        windy = bool(unit_in(name) or speed_rank(name, True) or units_in(legend_of(name, table.preamble)))
        counts = len(values) > 2 and bool((np.diff(values) >= 0).all())
        return (
            not is_direction(name),
            windy,
            not is_extreme(name),
            index in numeric,
            not counts,
            bool(np.nanmin([*values, 99]) < 5),
        )

    return NoWind(
        "{path} has no column of mean wind speed under a usual name. Its header is: {names}. If one is, name it, as in "
        "{option}; or u and v, with a comma.",
        path=table.label,
        names=_listed(table.header),
        option=option_text("speed", table.header[max(range(len(table.header)), key=likelihood)]),
    )


def _listed(header: Sequence[str]) -> str:
    return ", ".join([*(name.strip()[:60] for name in header[:60]), *["…"] * (len(header) > 60)])
