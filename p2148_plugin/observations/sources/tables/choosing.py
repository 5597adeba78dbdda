"""Choosing the columns of the speed, the direction and the gust, and saying what to do where they cannot be found."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Callable

import numpy as np

from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.units import REFERENCE_HEIGHT, units_in
from ....files.tables.cells import column_of, numbers_in
from ....files.tables.table import Rows, Table, find_column, matching_columns
from ....winds.refusals import NoWind, not_components, one_component, option_text, several_winds
from ..guess import SAME_HEIGHT
from ..producer import Producer, column_named
from ..records import ReadOptions
from .names import component_of, height_in, is_direction, is_extreme, is_gust, says_wind, speed_rank, words_of

Legend = Callable[[str], str]  # what the preamble says of a column
_PARTNERS = (("u", "v"), ("x", "y"), ("east", "north"), ("zonal", "meridional"), ("e", "n"))


def option_names(header: Sequence[str]) -> list[str]:
    """How the options name each column. #3 is the third, for one whose name is not its own."""
    counts = Counter(name.strip() for name in header)
    return [
        name.strip() if name.strip() and counts[name.strip()] == 1 else f"#{index + 1}"
        for index, name in enumerate(header)
    ]


def named_columns(header: Sequence[str], names: str) -> list[int]:
    """One name, or several with commas."""
    listed = [names] if matching_columns(header, (), names) else [name.strip() for name in names.split(",")]
    numbered = {f"#{index + 1}": index for index in range(len(header))}
    return [numbered[name] if name in numbered else find_column(header, (), name or "—") or 0 for name in listed]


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


def windy_columns(table: Table, legend: Legend, taken: Collection[int]) -> list[int]:
    """Those of which something says that they are a wind's speed: means before maxima."""

    def described(index: int) -> str:
        return f"{table.header[index]} {legend(table.header[index])}"

    cells = (" ".join(column_of(table.sample[:5], index)) for index in range(len(table.header)))
    windy = [
        index
        for index, (name, text) in enumerate(zip(table.header, cells))
        if index not in taken
        and not is_direction(described(index))
        and (says_wind(name) or is_gust(name) or says_wind(legend(name)) or units_in(text))
    ]
    return sorted(windy, key=lambda index: is_extreme(described(index)))


def choose_speed(
    table: Table, producer: Producer, options: ReadOptions, legend: Legend, taken: Collection[int]
) -> list[int]:
    """`taken` are the columns of the time."""
    header = table.header
    if options.speed:
        return _named_speed(table, options.speed)
    if producer.refusal:
        raise NoWind(
            "{path}: {cause}", path=table.label, cause=tr(producer.refusal, option=option_text("speed", "WSPD"))
        )
    known = [column for name in producer.speed if (column := column_named(header, name)) is not None]
    if known and not producer.has_several_heights:
        return known[:1]
    candidates = [] if producer.speed and not known else speed_candidates(header, options)
    if known:
        candidates = [[index] for index, name in enumerate(header) if column_named([name], producer.speed[0]) == 0]
    if not candidates and not producer.speed:
        candidates = speed_candidates([legend(name) for name in header], options)
    numeric = [index for index in range(len(header)) if index not in taken and _could_be_speeds(table.sample, index)]
    if not candidates and options.annual_maxima and len(numeric) == 1:
        return numeric
    if not candidates:
        raise _no_speed(table, legend, taken)
    heights = [height_in(header[columns[0]]) or height_in(legend(header[columns[0]])) for columns in candidates]
    at_heights = (
        [columns for columns, height in zip(candidates, heights) if height and abs(height - wanted) <= SAME_HEIGHT]
        for wanted in options.wanted_heights
    )
    candidates = next(filter(None, at_heights), candidates)
    if len(candidates) > 1:
        names = option_names(header)
        raise several_winds(table.label, [",".join(names[index] for index in columns) for columns in candidates])
    return candidates[0]


def choose_gust(header: Sequence[str], speed: int, producer: Producer, options: ReadOptions) -> int | None:
    """Only that of the speed's own sensor."""
    if options.gust:
        return named_columns(header, options.gust)[0]
    if is_extreme(header[speed]) or options.annual_maxima:
        return None
    if producer.gust or (producer.speed and not producer.has_several_heights):
        column = column_named(header, producer.gust)
        return None if column == speed else column
    height = height_in(header[speed]) or REFERENCE_HEIGHT
    gusts = [index for index, name in enumerate(header) if is_gust(name) and (height_in(name) or height) == height]
    sensor = re.sub(r"(?i)avg|mean", "gust", header[speed]).lower()
    own = [index for index in gusts if header[index].lower() == sensor]
    has_one_speed = len(speed_candidates(header, options)) < 2 and not producer.has_several_heights
    alike = [index for index in gusts if has_one_speed or height_in(header[index])]
    return (own or alike)[0] if len(own or alike) == 1 else None


def choose_direction(header: Sequence[str], height: float, producer: Producer, options: ReadOptions) -> int | None:
    if options.direction:
        return named_columns(header, options.direction)[0]
    if producer.speed:
        return column_named(header, producer.direction)
    candidates = [index for index, name in enumerate(header) if is_direction(name)]
    return min(candidates, key=lambda index: abs((height_in(header[index]) or height) - height), default=None)


def only_years(table: Table) -> InputError:
    return InputError(
        "{path} has years but no dates. If it holds each year's maximum, say so with --annual-maxima (ANNUAL_MAXIMA).",
        path=table.label,
    )


def only_months(table: Table) -> InputError:
    return InputError(
        "{path} holds monthly values, which give no curve and no storms. Get the hourly or daily records.",
        path=table.label,
    )


def no_time(table: Table) -> InputError:
    names = option_names(table.header)
    timelike = [name for i, name in enumerate(names) if any(re.search(r"\d[-/:]\d", row[i]) for row in table.sample)]
    return InputError(
        "{path} has no time column that we can read. Its header is: {names}. Name it, or the date and the time of "
        "day with a comma, as in {option}, and write times as 2020-01-31 13:00.{garbled}",
        path=table.label,
        names=_listed(table.header),
        option=option_text("time", (timelike or names)[0]),
        garbled=_if_garbled(table),
    )


def _named_speed(table: Table, names: str) -> list[int]:
    header = table.header
    try:
        chosen = named_columns(header, names)
    except InputError as error:  # a zip's other members may have it
        raise NoWind("{path}: {cause}", path=table.label, cause=f"{error}{_if_garbled(table)}") from error
    if len(chosen) == 1:
        if component_of(header[chosen[0]]) and {"u", "v"} <= set(map(component_of, header)):
            raise one_component(names)
        return chosen
    first, second = (words_of(header[column]) for column in chosen[:2])
    if (component_of(second), component_of(first)) == ("u", "v") or _is_partner(second, first):
        chosen, first, second = chosen[::-1], second, first
    are_signed = all((numbers_in(column_of(table.sample, column)) < 0).any() for column in chosen)
    are_named = (component_of(first), component_of(second)) == ("u", "v") or _is_partner(first, second)
    is_other = any(is_direction(header[column]) or is_extreme(header[column]) for column in chosen)
    if len(set(chosen)) != 2 or len(chosen) != 2 or not (are_named or (are_signed and not is_other)):
        raise not_components(names)
    return chosen


def _is_partner(eastward: str, northward: str) -> bool:
    return any(re.sub(rf"\b{u}|{u}\b", v, eastward, count=1) == northward != eastward for u, v in _PARTNERS)


def _could_be_speeds(sample: Rows, column: int) -> bool:
    values = numbers_in(column_of(sample, column))
    values = values[(values > -90) & (values < 900)]
    return bool(len(values) and values.min() >= 0 and 0 < np.median(values) < 150)


def _no_speed(table: Table, legend: Legend, taken: Collection[int]) -> NoWind:
    windy, about = windy_columns(table, legend, taken), {"path": table.label, "names": _listed(table.header)}
    if not windy:
        return NoWind(
            "{path} has no column of mean wind speed: nothing in it says that any is wind. Its header is: {names}. "
            "If one is, name it with --speed-variable (SPEED_VARIABLE); #3 is the third.{garbled}",
            garbled=_if_garbled(table),
            **about,
        )
    name = option_names(table.header)[windy[0]]
    if is_extreme(f"{name} {legend(name)}"):
        return NoWind(
            "{path} has no column of mean wind speed, but only gusts or maxima ({name}), which are well above it. "
            "Get the mean wind, or name that column with --speed-variable (SPEED_VARIABLE) to study it as it is.",
            path=table.label,
            name=name,
        )
    return NoWind(
        "{path} has no column of mean wind speed under a usual name. Its header is: {names}. If one is, name it, as "
        "in {option}; or u and v, with a comma.",
        option=option_text("speed", name),
        **about,
    )


def _if_garbled(table: Table) -> str:
    if table.encoding_is_guessed and not "".join(table.header).isascii():
        return " " + tr(
            "If that header looks garbled, give its encoding, such as cp949 or cp1251, with --encoding (ENCODING)."
        )
    return ""


def _listed(header: Sequence[str]) -> str:
    names = ", ".join([*(name.strip()[:60] for name in header[:60]), *["…"] * (len(header) > 60)])
    return names.encode(errors="replace").decode()
