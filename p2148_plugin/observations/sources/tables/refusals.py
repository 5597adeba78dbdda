"""What is said when a table's time or wind cannot be found. The callers have tried each option that it proposes."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ....basics.errors import InputError
from ....basics.i18n import tr, translatable
from ....basics.naming import named_once
from ....winds.refusals import NoWind, option_text
from .clues import Clues, NoRows, listed
from .descriptions import Column
from .elements import LongTable
from .names import is_extreme, speed_rank

_NOTHING_SAYS_WIND = translatable(
    "{path} has no column of mean wind speed: nothing in it says that any is wind. Its header is: {names}. "
    "If one is, name it with --speed-variable (SPEED_VARIABLE); #3 is the third.{garbled}"
)
_NO_HEADER = translatable(
    "{path} has no header that says which column is the wind. Its first record is: {cells}. Give the number of the "
    "wind's column, with its #, in --speed-variable (SPEED_VARIABLE)."
)
_ONLY_MAXIMA = translatable(
    "{path} has no column of mean wind speed, but only gusts or maxima ({name}), which are well above it. "
    "Get the mean wind, or study that column as it is, with {option}."
)
_NO_USUAL_NAME = translatable(
    "{path} has no column of mean wind speed under a usual name. Its header is: {names}. If one is, name it, as "
    "in {option}; or u and v, with a comma."
)
_NO_WINDY_ELEMENT = translatable(
    "{path} has a row for each element, and none is named as a wind: {elements}. If one is the wind's speed, keep "
    "its rows: set --where (WHERE) to {name}= followed by that element."
)


def only_years(clues: Clues) -> InputError:
    return InputError(
        "{path} has years but no dates. If it holds each year's maximum, say so with --annual-maxima (ANNUAL_MAXIMA).",
        path=clues.label,
    )


def only_months(clues: Clues) -> InputError:
    return InputError(
        "{path} holds monthly values, which give no curve and no storms. Get the hourly or daily records.",
        path=clues.label,
    )


def no_time(clues: Clues) -> InputError:
    return InputError(
        "{path} has no times at all: no column holds dates. Its header is: {names}. Add a column of times, written as "
        "2020-01-31 13:00.{garbled}",
        path=clues.label,
        names=listed(clues.header),
        garbled=if_garbled(clues),
    )


def no_year(clues: Clues) -> InputError:
    return InputError(
        "{path} has months and days but no year, so its records cannot be dated. Add a column named 'year'.",
        path=clues.label,
    )


def unnamed_time(clues: Clues, columns: Sequence[int]) -> InputError:
    return InputError(
        "{path} has no time column under a usual name. Its header is: {names}. If these are the times, name them with "
        "{option}.{garbled}",
        path=clues.label,
        names=listed(clues.header),
        option=option_text("time", clues.option_for(columns)),
        garbled=if_garbled(clues),
    )


def unreadable_time(clues: Clues, columns: Sequence[int]) -> InputError:
    first_cells = [next(filter(str.strip, clues.cells(column))) for column in columns]
    return InputError(
        "{path} has no time column that we can read: '{name}' begins with '{cell}'. Write times as 2020-01-31 13:00, "
        "in the years from 1800 to 2200.",
        path=clues.label,
        name=clues.option_for(columns),
        cell=listed(first_cells),
    )


def misplaced_part(clues: Clues, column: int) -> InputError:
    return InputError(
        "{path}: '{name}' is out of place in --time-variable (TIME_VARIABLE). Name the year, the month and the day in "
        "that order, and then any hour and minute.",
        path=clues.label,
        name=clues.option_for([column]),
    )


def rival_times(clues: Clues, first: int, second: int) -> InputError:
    return InputError(
        "{path} has two columns of times that disagree: '{first}' begins with {first_cell}, and '{second}' with "
        "{second_cell}. Name the one that dates the wind, as in {option}.",
        path=clues.label,
        first=clues.option_for([first]),
        first_cell=listed(clues.cells(first)[:1]),
        second=clues.option_for([second]),
        second_cell=listed(clues.cells(second)[:1]),
        option=option_text("time", clues.option_for([first])),
    )


def no_speed(clues: Clues, windy: Sequence[Column]) -> NoWind:
    """Make the error for a table with no mean wind. `windy` are the columns that might be one, the likeliest first."""
    names = listed(clues.header)
    if not windy and not clues.has_names and clues.sample:
        cells = [f"{name} {cell.strip()}" for name, cell in zip(clues.header, clues.sample[0])]
        return NoWind(_NO_HEADER, path=clues.label, cells=listed(cells))
    if not windy:
        return NoWind(_NOTHING_SAYS_WIND, path=clues.label, names=names, garbled=if_garbled(clues))
    likeliest = windy[0]
    option = option_text("speed", likeliest.option)
    if is_extreme(f"{likeliest.title} {likeliest.explanation}"):
        return NoWind(_ONLY_MAXIMA, path=clues.label, name=likeliest.option, option=option)
    return NoWind(_NO_USUAL_NAME, path=clues.label, names=names, option=option)


def several_winds(
    clues: Clues, winds: Sequence[Sequence[int]], example: Sequence[int], height: float | None
) -> InputError:
    """Make the error for winds that could each be the one meant. `height`, if there is one, singles one out."""
    names = "; ".join(clues.option_for(wind) for wind in winds)
    option = option_text("speed", clues.option_for(example))
    if height is None:
        return InputError(
            "{path} has several winds, which could each be the one meant: {names}. Name one, as in {option}.",
            path=clues.label,
            names=names,
            option=option,
        )
    return InputError(
        "{path} has several winds, which could each be the one meant: {names}. Give the height of one, as in {height}, "
        "or name it, as in {option}.",
        path=clues.label,
        names=names,
        height=named_once("--height {} (HEIGHT)").format(f"{height:g}"),
        option=option,
    )


def several_elements(clues: Clues, table: LongTable, elements: Sequence[str], wind: str | None) -> InputError:
    """Make the error for a long table whose rows are not all of one element. `wind` is the likeliest to be wanted."""
    name = clues.option_for([table.element])
    if wind is None:
        return NoRows(_NO_WINDY_ELEMENT, path=clues.label, name=name, elements=listed(elements))
    options = [where_text(clues, f"{name}={wind}")]
    if not clues.options.speed and not speed_rank(wind):
        options.insert(0, option_text("speed", clues.option_for([table.value])))
    return InputError(
        "{path} has a row for each element, which '{name}' names: {elements}. Keep the wind's rows, as in {option}.",
        path=clues.label,
        name=name,
        elements=listed(elements, most=20),
        option=" ".join(options),
    )


def one_component(clues: Clues, named: Column, both: Sequence[int]) -> InputError:
    return InputError(
        "'{name}' is one component of the wind. Name both, as in {option}.",
        name=named.option,
        option=option_text("speed", clues.option_for(both)),
    )


def two_heights(clues: Clues, first: Column, second: Column) -> InputError:
    return InputError(
        "{path}: '{first}' is at {first_height:g} m, but '{second}' at {second_height:g} m. The wind's two "
        "components must be at one height.",
        path=clues.label,
        first=first.option,
        first_height=first.height,
        second=second.option,
        second_height=second.height,
    )


def refuse_unless_numbered(clues: Clues, role: str, given: str, column: Column) -> None:
    """Refuse a column for a role that its name contradicts. Naming it by its number overrules the name."""
    number = f"#{column.number + 1}"
    if given.strip() != number:
        raise InputError(
            "{path}: by its name, '{name}' holds something else. If it is the right column all the same, name it by "
            "its number: {option}.",
            path=clues.label,
            name=f"{column.title} {column.legend}".strip(),
            option=option_text(role, number),
        )


def where_text(clues: Clues, condition: str) -> str:
    """Return the option that adds a condition to those that the user has set, ready to paste."""
    where = (
        " and ".join([clues.options.where, condition]) if clues.options.where and not clues.where_error else condition
    )
    quoted = where if re.fullmatch(r"[\w,./=-]+", where) else '"{}"'.format(where.replace('"', '\\"'))
    return named_once("--where {} (WHERE)").format(quoted)


def if_garbled(clues: Clues) -> str:
    """Return advice to end a message with, if the header may have been decoded wrongly."""
    if clues.table.encoding_is_guessed and not "".join(clues.header).isascii():
        return " " + tr(
            "If that header looks garbled, give its encoding, such as cp949 or cp1251, with --encoding (ENCODING)."
        )
    return ""
