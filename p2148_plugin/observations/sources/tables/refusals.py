"""What is said when a table's time or wind cannot be found, and what to do about it."""

from __future__ import annotations

from collections.abc import Sequence

from ....basics.errors import InputError
from ....basics.i18n import tr
from ....winds.refusals import NoWind, option_text
from .clues import Clues, Column, listed
from .names import is_extreme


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
    if not windy:
        return NoWind(
            "{path} has no column of mean wind speed: nothing in it says that any is wind. Its header is: {names}. "
            "If one is, name it with --speed-variable (SPEED_VARIABLE); #3 is the third.{garbled}",
            path=clues.label,
            names=listed(clues.header),
            garbled=if_garbled(clues),
        )
    likeliest = windy[0]
    if is_extreme(f"{likeliest.option} {likeliest.legend}"):
        return NoWind(
            "{path} has no column of mean wind speed, but only gusts or maxima ({name}), which are well above it. "
            "Get the mean wind, or name that column with --speed-variable (SPEED_VARIABLE) to study it as it is.",
            path=clues.label,
            name=likeliest.option,
        )
    return NoWind(
        "{path} has no column of mean wind speed under a usual name. Its header is: {names}. If one is, name it, as "
        "in {option}; or u and v, with a comma.",
        path=clues.label,
        names=listed(clues.header),
        option=option_text("speed", likeliest.option),
    )


def if_garbled(clues: Clues) -> str:
    """Return advice to end a message with, if the header may have been decoded wrongly."""
    if clues.table.encoding_is_guessed and not "".join(clues.header).isascii():
        return " " + tr(
            "If that header looks garbled, give its encoding, such as cp949 or cp1251, with --encoding (ENCODING)."
        )
    return ""
