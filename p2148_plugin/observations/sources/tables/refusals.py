"""What is said when a table's time or wind cannot be found, and what to do about it."""

from __future__ import annotations

import re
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
    timelike = [column for column in clues.columns if re.search(r"\d[-/:]\d", " ".join(clues.cells(column.number)))]
    example = timelike[0] if timelike else clues.columns[0]
    return InputError(
        "{path} has no time column that we can read. Its header is: {names}. Name it, or the date and the time of "
        "day with a comma, as in {option}, and write times as 2020-01-31 13:00.{garbled}",
        path=clues.label,
        names=listed(clues.header),
        option=option_text("time", example.option),
        garbled=if_garbled(clues),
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
