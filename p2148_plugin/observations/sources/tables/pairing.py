"""Pairing a speed with the direction and the gust of its own sensor."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Callable

import numpy as np

from ....basics.units import REFERENCE_HEIGHT
from ....files.tables.cells import numbers_in
from ..guess import SAME_HEIGHT
from ..producer import column_named, is_named
from . import refusals
from .choosing import Wind, described_winds
from .clues import Clues
from .descriptions import Column
from .names import (
    WIND_SPEED,
    is_direction,
    is_extreme,
    is_gust,
    is_other_quantity,
    is_wind_maximum,
    mentions_direction,
    sensor_of,
    speed_rank,
)

_HOUR = 3600  # seconds
_FEWEST_ABOVE = 0.8  # of a gust's records, as a share, that reach its speed's


def choose_gust(clues: Clues, speed: Column, step: float) -> int | None:
    """Return the gust that the user or the producer names, or else that of the speed's own sensor.

    `step` is the usual time between records, in seconds.
    """
    producer, options = clues.producer, clues.options
    if options.gust:
        gust = clues.columns[clues.named(options.gust)[0]]
        if is_direction(gust.title) or is_other_quantity(gust.title):
            refusals.refuse_unless_numbered(clues, "gust", options.gust, gust)
        return gust.number
    if is_extreme(speed.title) or options.annual_maxima:
        return None
    if producer.gust or producer.has_fixed_names:
        known = column_named(clues.header, producer.gust)
        return None if known == speed.number else known
    found = _named_gust(clues, speed) or _own_maximum(clues, speed, step)
    return found.number if found else None


def holds_gusts(clues: Clues, column: Column, step: float) -> bool:
    """Tell whether a column holds gusts, and not means or the highest of them."""
    if is_named(column.name, clues.producer.gust) or is_gust(column.title) or is_gust(column.explanation):
        return True
    return not clues.options.annual_maxima and _is_a_loggers_maximum(clues, column, step)


def choose_direction(clues: Clues, wind: Wind, height: float | None) -> int | None:
    """Return the direction that the user or the producer names, else the speed's own, else the nearest in height."""
    options = clues.options
    if options.direction:
        named = clues.columns[clues.named(options.direction)[0]]
        if speed_rank(named.title) >= WIND_SPEED or is_other_quantity(named.title):
            refusals.refuse_unless_numbered(clues, "direction", options.direction, named)
        return named.number
    if clues.producer.has_fixed_names:
        return column_named(clues.header, clues.producer.direction)

    directions = columns_that(clues, is_direction)
    if wind:
        speed = clues.columns[wind[0]]
        own = _own_direction(clues, speed, directions)
        if own:
            return own.number
    wanted = height or REFERENCE_HEIGHT
    if len(wind) == 2:  # u and v give their own direction, which beats another height's
        directions = [column for column in directions if _is_at(column, wanted)]
    nearest = min(directions, key=lambda column: abs((column.height or REFERENCE_HEIGHT) - wanted), default=None)
    return nearest.number if nearest else None


def columns_that(clues: Clues, test: Callable[[str], bool]) -> list[Column]:
    """Return the columns whose titles pass a test, or failing those, the columns whose explanations do."""
    by_title = [column for column in clues.columns if test(column.title)]
    return by_title or [column for column in clues.columns if test(column.explanation)]


def _own_direction(clues: Clues, speed: Column, directions: list[Column]) -> Column | None:
    if sensor_of(speed.title):  # as "MET" is in "MET Direction", which says nothing of wind
        directions = [column for column in clues.columns if mentions_direction(column.title)]
    return _of_same_sensor(clues, speed, directions)


def _named_gust(clues: Clues, speed: Column) -> Column | None:
    """Return the column that is called a gust, if only one could be this speed's."""
    gusts = [column for column in columns_that(clues, is_gust) if _is_at(column, speed.height or REFERENCE_HEIGHT)]
    # Airports report a peak wind now and then, beside the gust.
    gusts = [column for column in gusts if "peak" not in column.title.lower()] or gusts
    own = _of_same_sensor(clues, speed, gusts)
    if own:
        return own
    if clues.producer.has_several_heights or len(described_winds(clues)) > 1:
        gusts = [column for column in gusts if column.height]
    return gusts[0] if len(gusts) == 1 else None


def _own_maximum(clues: Clues, speed: Column, step: float) -> Column | None:
    """Return the maximum that the speed's own sensor logs with each mean, if the first records bear it out."""
    maxima = [column for column in clues.columns if _is_a_loggers_maximum(clues, column, step)]
    own = _of_same_sensor(clues, speed, maxima)
    if own is None:
        return None
    margins = numbers_in(clues.cells(own.number)) - numbers_in(clues.cells(speed.number))
    margins = margins[~np.isnan(margins)]
    return own if np.count_nonzero(margins >= 0) >= _FEWEST_ABOVE * len(margins) else None


def _is_a_loggers_maximum(clues: Clues, column: Column, step: float) -> bool:
    """Tell whether a column is the wind's highest sample between two records.

    Over an hour or a day, services give the highest ten-minute mean as the maximum, which is no gust.
    """
    if clues.producer.is_model or clues.producer.has_fixed_names or not is_wind_maximum(column.title, column.headings):
        return False
    has_loggers_names = any(re.search(r"Avg(?![a-z])", other.title) for other in clues.columns)
    return 0 < step < _HOUR or (step == _HOUR and has_loggers_names)


def _of_same_sensor(clues: Clues, speed: Column, others: Sequence[Column]) -> Column | None:
    """Return the column whose title differs from the speed's only in what it measures."""
    sensor = sensor_of(speed.title)
    own = [column for column in others if sensor_of(column.title) == sensor and _is_at(column, speed.height)]
    # Where each sensor's columns have the same titles, they come in the same order.
    alike = [column for column in clues.columns if column.title == speed.title and column.height == speed.height]
    return own[alike.index(speed)] if len(own) == len(alike) else None


def _is_at(column: Column, height: float | None) -> bool:
    """Tell whether a column could be at a height: it is, or one of the two is unknown."""
    return not column.height or not height or abs(column.height - height) <= SAME_HEIGHT
