"""Choosing the columns of the speed, the direction and the gust."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import numpy as np

from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.units import REFERENCE_HEIGHT, units_in
from ....files.tables.cells import numbers_in
from ....winds.refusals import NoWind, not_components, one_component, option_text, several_winds
from ..guess import SAME_HEIGHT
from ..producer import column_named, is_named
from .clues import Clues, Column
from .names import (
    WIND_ALONE,
    component_of,
    height_in,
    is_direction,
    is_extreme,
    is_gust,
    says_wind,
    speed_rank,
    words_of,
)
from .refusals import if_garbled, no_speed

Wind = tuple[int, ...]  # a speed's column, or those of u and v
_PARTNERS = (("u", "v"), ("x", "y"), ("east", "north"), ("zonal", "meridional"), ("e", "n"))


def choose_speed(clues: Clues, taken: Collection[int]) -> Wind:
    """Return the wind that the user names, or else the only one there is at the wanted height.

    `taken` are the columns of the time.
    """
    producer = clues.producer
    if clues.options.speed:
        return _named_wind(clues, clues.options.speed)
    if producer.refusal:
        cause = tr(producer.refusal, option=option_text("speed", "WSPD"))
        raise NoWind("{path}: {cause}", path=clues.label, cause=cause)

    winds = _producers_winds(clues) if producer.speed else _described_winds(clues)
    if not winds and clues.options.annual_maxima:
        winds = _only_numbers(clues, taken)
    if not winds:
        raise no_speed(clues, windy_columns(clues, taken))
    winds = _at_wanted_height(clues, winds)
    if len(winds) > 1:
        raise several_winds(clues.label, [clues.option_for(wind) for wind in winds])
    return winds[0]


def winds_named(names: Sequence[str], annual_maxima: bool) -> list[Wind]:
    """Return the winds that these names of columns hold: the speeds, and u and v at any other height."""
    speeds = _speeds_named(names, annual_maxima)
    pairs = _components_named(names)
    if speeds:
        heights = {None, *(height_in(names[column]) for column in speeds)}
        pairs = [pair for pair in pairs if height_in(names[pair[0]]) not in heights]
    return [*((column,) for column in speeds), *pairs]


def windy_columns(clues: Clues, taken: Collection[int]) -> list[Column]:
    """Return the columns of which something says that they are a wind's speed, with means before maxima."""

    def is_windy(column: Column) -> bool:
        if column.number in taken or is_direction(f"{column.name} {column.legend}"):
            return False
        first_cells = [*column.under, *clues.cells(column.number)][:5]
        cells_have_unit = bool(units_in(" ".join(first_cells)))
        return says_wind(column.name) or is_gust(column.name) or says_wind(column.legend) or cells_have_unit

    windy = filter(is_windy, clues.columns)
    return sorted(windy, key=lambda column: is_extreme(f"{column.name} {column.legend}"))


def choose_gust(clues: Clues, speed: int) -> int | None:
    """Return the gust that the user names, or else that of the speed's own sensor."""
    header, producer, options = clues.header, clues.producer, clues.options
    if options.gust:
        return clues.named(options.gust)[0]
    if is_extreme(header[speed]) or options.annual_maxima:
        return None
    if producer.gust or (producer.speed and not producer.has_several_heights):
        known = column_named(header, producer.gust)
        return None if known == speed else known
    gusts = _gusts_of(clues, speed)
    return gusts[0] if len(gusts) == 1 else None


def choose_direction(clues: Clues, height: float) -> int | None:
    """Return the direction that the user or the producer names, or else the one nearest to the speed's height."""
    header = clues.header
    if clues.options.direction:
        return clues.named(clues.options.direction)[0]
    if clues.producer.speed:
        return column_named(header, clues.producer.direction)

    def distance(column: int) -> float:
        return abs((height_in(header[column]) or height) - height)

    directions = [column for column, name in enumerate(header) if is_direction(name)]
    return min(directions, key=distance, default=None)


def _producers_winds(clues: Clues) -> list[Wind]:
    producer = clues.producer
    if producer.has_several_heights:
        return [(column.number,) for column in clues.columns if is_named(column.name, producer.speed[0])]
    return [(column,) for column in clues.known(producer.speed)[:1]]


def _described_winds(clues: Clues) -> list[Wind]:
    """Return the winds by the columns' names, or failing those by their legends."""
    annual_maxima = clues.options.annual_maxima
    legends = [column.legend for column in clues.columns]
    return winds_named(clues.header, annual_maxima) or winds_named(legends, annual_maxima)


def _only_numbers(clues: Clues, taken: Collection[int]) -> list[Wind]:
    """Return the one column whose numbers could be speeds, if there is only one."""
    free = [column for column in range(len(clues.header)) if column not in taken]
    numeric = [column for column in free if _could_be_speeds(clues.cells(column))]
    return [(numeric[0],)] if len(numeric) == 1 else []


def _could_be_speeds(cells: list[str]) -> bool:
    values = numbers_in(cells)
    values = values[(values > -90) & (values < 900)]  # not codes for "missing"
    return bool(len(values) and values.min() >= 0 and 0 < np.median(values) < 150)


def _at_wanted_height(clues: Clues, winds: list[Wind]) -> list[Wind]:
    """Keep the winds at the first wanted height that has any, or else all."""
    columns = [clues.columns[wind[0]] for wind in winds]
    heights = [height_in(column.name) or height_in(column.legend) for column in columns]
    for wanted in clues.options.wanted_heights:
        there = [wind for wind, height in zip(winds, heights) if height and abs(height - wanted) <= SAME_HEIGHT]
        if there:
            return there
    return winds


def _speeds_named(names: Sequence[str], annual_maxima: bool) -> list[int]:
    """Return the columns whose names say most surely that they are speeds, and any others that state a height."""
    ranks = {column: speed_rank(name, annual_maxima) for column, name in enumerate(names)}
    ranks = {column: rank for column, rank in ranks.items() if rank}
    maxima = {column: rank for column, rank in ranks.items() if is_extreme(names[column])}
    if annual_maxima and maxima:
        ranks = maxima
    best = max(ranks.values(), default=0)
    return [
        column for column, rank in ranks.items() if rank == best or (rank > WIND_ALONE and height_in(names[column]))
    ]


def _components_named(names: Sequence[str]) -> list[Wind]:
    axes = [component_of(name) for name in names]
    eastward = [column for column, axis in enumerate(axes) if axis == "u"]
    northward = [column for column, axis in enumerate(axes) if axis == "v"]
    return [(u, v) for u in eastward for v in northward if height_in(names[u]) == height_in(names[v])]


def _gusts_of(clues: Clues, speed: int) -> list[int]:
    """Return the gusts that could be of this speed's sensor."""
    header = clues.header
    height = height_in(header[speed]) or REFERENCE_HEIGHT
    gusts = [column for column, name in enumerate(header) if is_gust(name) and height_in(name) in (None, height)]
    own_name = re.sub(r"(?i)avg|mean", "gust", header[speed]).lower()
    own = [column for column in gusts if header[column].lower() == own_name]
    if own:
        return own
    has_several_speeds = clues.producer.has_several_heights or len(winds_named(header, annual_maxima=False)) > 1
    if has_several_speeds:
        return [column for column in gusts if height_in(header[column])]
    return gusts


def _named_wind(clues: Clues, names: str) -> Wind:
    header = clues.header
    try:
        chosen = clues.named(names)
    except InputError as error:  # a zip's other members may have it
        raise NoWind("{path}: {cause}", path=clues.label, cause=f"{error}{if_garbled(clues)}") from error
    if len(chosen) == 1:
        has_both_components = {"u", "v"} <= set(map(component_of, header))
        if component_of(header[chosen[0]]) and has_both_components:
            raise one_component(names)
        return (chosen[0],)
    if len(chosen) > 2 or chosen[0] == chosen[1]:
        raise not_components(names)

    first, second = chosen
    _refuse_two_heights(clues, first, second)
    if _are_u_and_v(header[second], header[first]):
        return second, first
    if _are_u_and_v(header[first], header[second]):
        return first, second
    are_signed = all((numbers_in(clues.cells(column)) < 0).any() for column in chosen)
    is_something_else = any(is_direction(header[column]) or is_extreme(header[column]) for column in chosen)
    if not are_signed or is_something_else:
        raise not_components(names)
    return first, second


def _refuse_two_heights(clues: Clues, first: int, second: int) -> None:
    heights = [height_in(clues.header[column]) for column in (first, second)]
    if heights[0] and heights[1] and abs(heights[0] - heights[1]) > SAME_HEIGHT:
        raise InputError(
            "{path}: '{first}' is at {first_height:g} m, but '{second}' at {second_height:g} m. The wind's two "
            "components must be at one height.",
            path=clues.label,
            first=clues.option_for([first]),
            first_height=heights[0],
            second=clues.option_for([second]),
            second_height=heights[1],
        )


def _are_u_and_v(first_name: str, second_name: str) -> bool:
    """Tell whether these are the names of an eastward and a northward component, in that order."""
    eastward, northward = words_of(first_name), words_of(second_name)
    if component_of(eastward) == "u" and component_of(northward) == "v":
        return True
    partners = [re.sub(rf"\b{u}|{u}\b", v, eastward, count=1) for u, v in _PARTNERS]
    return northward != eastward and northward in partners
