"""Whole columns of cells as numbers. Clean ones are read in bulk, to the same result as cell by cell."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from operator import itemgetter
from typing import Callable

import numpy as np

from ...basics.arrays import Floats, T, mapped
from ...basics.typed import parse_coordinate, parse_number

_ONLY_DECIMALS = re.compile(r"[0-9.+\- ]*")
_LONGEST_DECIMAL = 200  # characters, so that none overflows


def numbers_in(cells: Sequence[str], parse: Callable[[str], float] = parse_number) -> Floats:
    """`parse` must read a plain decimal number as itself."""
    if _ONLY_DECIMALS.fullmatch("".join(cells)) and max(map(len, cells), default=0) < _LONGEST_DECIMAL:
        with suppress(ValueError):
            return np.fromiter(map(float, cells), np.float64, len(cells))
    return mapped(parse, cells)


def degrees_in(cells: Sequence[str], axis: str) -> Floats:
    return numbers_in(cells, partial(parse_coordinate, axis=axis))


def column_of(rows: Sequence[Sequence[T]], index: int) -> list[T]:
    return list(map(itemgetter(index), rows))


def as_text(value: object) -> str:
    """A workbook's or a layer's value, as a text file would have it."""
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(value).removesuffix(".0")
    return "" if value is None else str(value)


def defused(value: object) -> object:
    """For a CSV that we make: a spreadsheet would run text such as =A1 as a formula, but not after an apostrophe."""
    is_formula = isinstance(value, str) and re.match(r"\s*[=+@-]", value) and not re.fullmatch(r"[\d.,+-]+", value)
    return f"'{value}" if is_formula else value
