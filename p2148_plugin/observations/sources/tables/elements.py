"""Long tables, which have a row for each time and element: one column names the element, and one holds its value."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ....files.tables.cells import column_of
from ....files.tables.table import Rows, matching_columns
from .names import WIND_SPEED, is_extreme, says_wind, speed_rank

# Columns' names, as `column_key` gives them.
_VALUE = r"(\w*(value|valor|valeur|valore|wert|waarde|värde)|val|result|reading|measurement)"
_ELEMENT = r"(\w*(element|parameter|variable)|param|datatype|quantity|metric|observedproperty)(id|name|code|type)?"
_MOST_ELEMENTS = 100


class LongTable(NamedTuple):
    value: int
    element: int


def find_long_table(header: Sequence[str], sample: Rows) -> LongTable | None:
    """Find a column of values, and one that names their element: by its texts, or else by its own name."""
    values = [column for column in matching_columns(header, [_VALUE]) if not speed_rank(header[column])]
    if not values:
        return None
    named = matching_columns(header, [_ELEMENT])
    for column in [*named, *range(len(header))]:
        texts = set(column_of(sample, column))
        if len(texts) <= _MOST_ELEMENTS and any(speed_rank(text) >= WIND_SPEED for text in texts):
            return LongTable(value=values[0], element=column)
    return LongTable(value=values[0], element=named[0]) if named else None


def windiest(elements: Iterable[str]) -> str | None:
    """Return the element that is most surely a mean wind's speed, if any could be a wind's."""
    windy = [element for element in elements if says_wind(element)]
    return min(windy, key=lambda element: (is_extreme(element), -speed_rank(element), len(element)), default=None)
