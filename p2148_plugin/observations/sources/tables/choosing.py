"""Choosing the column of the speed, or those of u and v."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

import numpy as np

from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.units import units_in
from ....files.tables.cells import numbers_in
from ....winds.refusals import NoWind, not_components, option_text
from ..guess import SAME_HEIGHT
from ..producer import is_named
from . import refusals
from .clues import Clues
from .descriptions import Column
from .elements import windiest
from .names import (
    WIND_ALONE,
    component_of,
    height_in,
    is_direction,
    is_extreme,
    is_gust,
    is_other_quantity,
    says_wind,
    speed_rank,
    words_of,
)

Wind = tuple[int, ...]  # a speed's column, or those of u and v
_MISSING = re.compile(r"(?i)\W*(nan|n/a|null|none|missing|calm)\W*")
_PARTNERS = (("u", "v"), ("x", "y"), ("east", "north"), ("zonal", "meridional"), ("e", "n"))


def choose_speed(clues: Clues, taken: Collection[int]) -> Wind:
    """Return the wind that the user names, or else the only one there is at the wanted height.

    `taken` are the columns of the time.
    """
    producer = clues.producer
    if clues.options.speed:
        wind = _named_wind(clues, clues.options.speed)
        _refuse_several_elements(clues, [wind])
        return wind
    if producer.refusal:
        cause = tr(producer.refusal, option=option_text("speed", "WSPD"))
        raise NoWind("{path}: {cause}", path=clues.label, cause=cause)

    winds = _producers_winds(clues) if producer.speed else described_winds(clues)
    winds = [wind for wind in winds if not _holds_only_words(clues, wind[0])] or winds
    _refuse_several_elements(clues, winds)
    if not winds and clues.options.annual_maxima:
        winds = _only_numbers(clues, taken)
    if not winds:
        raise _no_speed(clues, taken)
    for height in clues.options.wanted_heights:
        if _at_height(clues, winds, height):
            winds = _at_height(clues, winds, height)
            break
    if len(winds) > 1:
        raise _several_winds(clues, winds)
    return winds[0]


def described_winds(clues: Clues) -> list[Wind]:
    """Return the winds by the columns' titles, or failing those by what the preamble says of them."""
    annual_maxima = clues.options.annual_maxima
    titles = [column.title for column in clues.columns]
    explanations = [column.explanation for column in clues.columns]
    return winds_named(titles, annual_maxima) or winds_named(explanations, annual_maxima)


def winds_named(names: Sequence[str], annual_maxima: bool) -> list[Wind]:
    """Return the winds that these names of columns hold: the speeds, and u and v at any other height."""
    speeds = _speeds_named(names, annual_maxima)
    pairs = [(u, v) for u, v in _components_named(names) if height_in(names[u]) == height_in(names[v])]
    if speeds:
        heights = {None, *(height_in(names[column]) for column in speeds)}
        pairs = [pair for pair in pairs if height_in(names[pair[0]]) not in heights]
    return [*((column,) for column in speeds), *pairs]


def windy_columns(clues: Clues, taken: Collection[int]) -> list[Column]:
    """Return the columns of which something says that they are a wind's speed, with means before maxima."""

    def is_windy(column: Column) -> bool:
        if column.number in taken or is_direction(f"{column.title} {column.explanation}"):
            return False
        if says_wind(column.title) or is_gust(column.title) or says_wind(column.explanation):
            return True
        has_unit_of_speed = units_in(" ".join([*column.under, *clues.cells(column.number)[:5]]))
        return bool(has_unit_of_speed) and says_wind(f"{column.title} (m/s)")

    windy = filter(is_windy, clues.columns)
    return sorted(windy, key=lambda column: is_extreme(f"{column.title} {column.explanation}"))


def _producers_winds(clues: Clues) -> list[Wind]:
    producer = clues.producer
    if producer.has_several_heights:
        return [(column.number,) for column in clues.columns if is_named(column.name, producer.speed[0])]
    return [(column,) for column in clues.known(producer.speed)[:1]]


def _only_numbers(clues: Clues, taken: Collection[int]) -> list[Wind]:
    """Return the one column whose numbers could be speeds, if there is only one and its name allows it."""
    numeric = [column for column in clues.columns if column.number not in taken and _could_be_speeds(clues, column)]
    if len(numeric) != 1 or is_other_quantity(numeric[0].title):
        return []
    return [(numeric[0].number,)]


def _could_be_speeds(clues: Clues, column: Column) -> bool:
    values = numbers_in(clues.cells(column.number))
    values = values[(values > -90) & (values < 900)]  # not codes for "missing"
    return bool(len(values) and values.min() >= 0 and 0 < np.median(values) < 150)


def _has_numbers(clues: Clues, column: int) -> bool:
    return any(re.match(r"\s*-?[.,]?\d", cell) for cell in clues.cells(column))


def _holds_only_words(clues: Clues, column: int) -> bool:
    """Tell a column such as "Wind speed unit" from one whose first speeds are missing."""
    has_words = any(re.search(r"[^\W\d]{3}|/", cell) and not _MISSING.fullmatch(cell) for cell in clues.cells(column))
    return has_words and not _has_numbers(clues, column)


def _at_height(clues: Clues, winds: list[Wind], wanted: float) -> list[Wind]:
    heights = [clues.columns[wind[0]].height for wind in winds]
    return [wind for wind, height in zip(winds, heights) if height and abs(height - wanted) <= SAME_HEIGHT]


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


def _components_named(names: Sequence[str]) -> list[tuple[int, int]]:
    """Return each eastward component with each northward one."""
    axes = [component_of(name) for name in names]
    eastward = [column for column, axis in enumerate(axes) if axis == "u"]
    northward = [column for column, axis in enumerate(axes) if axis == "v"]
    return [(u, v) for u in eastward for v in northward]


def _no_speed(clues: Clues, taken: Collection[int]) -> InputError:
    """Make the error for a table with no mean wind. It proposes only a column that has numbers."""
    windy = [column for column in windy_columns(clues, taken) if _has_numbers(clues, column.number)]
    for u, v in _components_named([column.title for column in clues.columns]):
        if not windy and _are_at_two_heights(clues.columns[u], clues.columns[v]):
            return refusals.two_heights(clues, clues.columns[u], clues.columns[v])
    return refusals.no_speed(clues, windy)


def _several_winds(clues: Clues, winds: list[Wind]) -> InputError:
    """Make the error for several winds. It proposes a height only if that singles one out."""
    with_numbers = [wind for wind in winds if _has_numbers(clues, wind[0])] or winds
    heights = (clues.columns[wind[0]].height for wind in with_numbers)
    telling = [height for height in heights if height and len(_at_height(clues, winds, height)) == 1]
    nearest = min(telling, key=lambda height: abs(height - clues.options.wanted_heights[0]), default=None)
    return refusals.several_winds(clues, winds, example=with_numbers[0], height=nearest)


def _refuse_several_elements(clues: Clues, winds: list[Wind]) -> None:
    """Raise if the only wind there could be is a long table's column of values, and it holds several elements."""
    long_table = clues.long_table
    if long_table is None or winds not in ([], [(long_table.value,)]):
        return
    elements = list(clues.body.counts(long_table.element))
    if len(elements) > 1:
        raise refusals.several_elements(clues, long_table, elements, windiest(elements))


def _named_wind(clues: Clues, names: str) -> Wind:
    try:
        chosen = [clues.columns[number] for number in clues.named(names)]
    except InputError as error:  # a zip's other members may have it
        raise NoWind("{path}: {cause}", path=clues.label, cause=f"{error}{refusals.if_garbled(clues)}") from error
    if len(chosen) == 1:
        _check_named_speed(clues, names, chosen[0])
        return (chosen[0].number,)
    if len(chosen) > 2 or chosen[0] == chosen[1]:
        raise not_components(names)

    first, second = chosen
    if _are_at_two_heights(first, second):
        raise refusals.two_heights(clues, first, second)
    if _are_u_and_v(second.title, first.title):
        return second.number, first.number
    if not _are_u_and_v(first.title, second.title) and not all(_could_be_a_component(clues, each) for each in chosen):
        raise not_components(names)
    return first.number, second.number


def _check_named_speed(clues: Clues, names: str, column: Column) -> None:
    """Raise if the column that the user names as the speed says that it is something else."""
    for pair in _components_named([each.title for each in clues.columns]):
        if column.number in pair and not _are_at_two_heights(*(clues.columns[number] for number in pair)):
            raise refusals.one_component(clues, column, pair)
    is_long = clues.long_table is not None and clues.long_table.value == column.number
    description = column.legend if is_long else column.title
    if is_direction(description) or is_other_quantity(description):
        refusals.refuse_unless_numbered(clues, "speed", names, column)


def _could_be_a_component(clues: Clues, column: Column) -> bool:
    is_something_else = is_direction(column.title) or is_extreme(column.title) or is_other_quantity(column.title)
    return not is_something_else and bool((numbers_in(clues.cells(column.number)) < 0).any())


def _are_at_two_heights(first: Column, second: Column) -> bool:
    return bool(first.height and second.height and abs(first.height - second.height) > SAME_HEIGHT)


def _are_u_and_v(first_name: str, second_name: str) -> bool:
    """Tell whether these are the names of an eastward and a northward component, in that order."""
    eastward, northward = words_of(first_name), words_of(second_name)
    if component_of(eastward) == "u" and component_of(northward) == "v":
        return True
    partners = [re.sub(rf"\b{u}|{u}\b", v, eastward, count=1) for u, v in _PARTNERS]
    return northward != eastward and northward in partners
