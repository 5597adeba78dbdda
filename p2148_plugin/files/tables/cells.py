"""Whole columns of cells as numbers. Clean ones are read in bulk, to the same result as cell by cell."""

from __future__ import annotations

import math
import re
from collections import deque
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import repeat
from operator import itemgetter, setitem
from typing import Callable

import numpy as np

from ...basics.arrays import Floats, T, mapped
from ...basics.typed import parse_coordinate, parse_number

_ONLY_DECIMALS = re.compile(r"[0-9.+\- ]*")
_LONGEST_DECIMAL = 200  # characters, so that none overflows


def numbers_in(cells: Sequence[str], parse: Callable[[str], float] = parse_number) -> Floats:
    """Parse each cell, with NaN for one that is no number. `parse` must read a plain decimal number as itself."""
    are_plain = _ONLY_DECIMALS.fullmatch("".join(cells)) and max(map(len, cells), default=0) < _LONGEST_DECIMAL
    if are_plain:
        with suppress(ValueError):  # such as an empty cell, or 1.2.3
            return np.fromiter(map(float, cells), np.float64, len(cells))
    return mapped(parse, cells)


def degrees_in(cells: Sequence[str], axis: str) -> Floats:
    return numbers_in(cells, partial(parse_coordinate, axis=axis))


def column_of(rows: Sequence[Sequence[T]], index: int) -> list[T]:
    return list(map(itemgetter(index), rows))


def append_column(rows: Sequence[list[T]], values: Iterable[T]) -> None:
    """Add a value to the end of each row. `map` and `deque` keep the loop in C."""
    deque(map(list.append, rows, values), maxlen=0)


def set_column(rows: Sequence[list[T]], index: int, values: Iterable[T]) -> None:
    """Replace one value in each row."""
    deque(map(setitem, rows, repeat(index), values), maxlen=0)


def as_text(value: object) -> str:
    """Write a workbook's or a layer's value as a text file would have it."""
    if value is None:
        return ""
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(value).removesuffix(".0")
    return str(value)


def defused(value: object) -> object:
    """Put an apostrophe before text such as =A1, which a spreadsheet would otherwise run as a formula."""
    if not isinstance(value, str):
        return value
    starts_a_formula = re.match(r"\s*[=+@-]", value)
    is_a_number = re.fullmatch(r"[\d.,+-]+", value)
    return f"'{value}" if starts_a_formula and not is_a_number else value
