"""The unit, the height and the averaging time of a column of speeds."""

from __future__ import annotations

import re

from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.typed import parse_number
from ....basics.units import unit_named
from ....files.tables.table import column_key, matching_columns
from ....winds.refusals import unknown_unit
from ..guess import MODEL_AVERAGING, PRODUCER, STATED, Fact, first_known, settled_height, settled_unit
from ..producer import is_named
from .clues import Clues
from .descriptions import Column
from .names import averaging_in, has_unknown_unit, unit_in
from .preamble.facts import height_under, units_of_speeds
from .preamble.sections import quantity_in

WITH_UNIT = re.compile(r"\s*(?P<number>-?[\d.,]+)\s*(?P<unit>\D.*)")  # a cell such as "5 mph"
# Columns' names, as `column_key` gives them.
_SENSORS_HEIGHT = "(sensor|anemometer|measurement|measuring|hub|wind)heightm?|height(aboveground|agl)m?"
_SOME_HEIGHT = "(height|level|z|höhe|hauteur|altura)m?"


def unit_of(clues: Clues, column: Column) -> Fact:
    """Settle the unit: the column's own, else the only one that the preamble mentions, the user's or the producer's."""
    producer = clues.producer
    stated = stated_unit(clues, column)
    if not stated and not producer.unit:
        stated = _mentioned_unit(clues, column)
    in_usual_unit = (*producer.speed, producer.same_unit, producer.gust)
    usual = producer.unit if any(is_named(column.name, pattern) for pattern in in_usual_unit) else None
    return settled_unit(clues.label, clues.options.unit, stated, usual)


def stated_unit(clues: Clues, column: Column) -> str | None:
    """Return the unit in a column's header, its cells, a column of units beside it, or the preamble's words on it."""
    in_cells = _unit_in_cells(clues.cells(column.number))
    for text in (*column.headings, in_cells, _unit_beside(clues, column), *column.remarks):
        if has_unknown_unit(text):
            raise unknown_unit(clues.label, text.strip())
        unit = unit_in(text)
        if unit:
            return unit
    return None


def unit_column(clues: Clues, speed: Column) -> int | None:
    """Return the column that gives each row's unit, for a speed whose own header gives none."""
    if any(map(unit_in, speed.headings)):
        return None
    pattern = f"({re.escape(column_key(speed.name))}|wind|speed|windspeed|result)?(units?|uom|unitcode)"
    for column in matching_columns(clues.header, [pattern]):
        is_of_a_long_table = clues.long_table is not None and clues.long_table.value == speed.number
        if is_of_a_long_table or any(map(unit_in, set(clues.cells(column)))):
            return column
    return None


def height_of(clues: Clues, column: Column) -> Fact:
    """Settle the height: the user's, else the column's own, its rows', the preamble's or the producer's."""
    producer = clues.producer
    stated = None
    if not producer.has_fixed_names:  # in which FF_10 is no height
        stated = column.height or _height_beside(clues)
    in_preamble = parse_number(clues.facts[""].get("height"))
    if stated is None and in_preamble > 0:
        stated = in_preamble
    return settled_height(clues.label, column.option, clues.options.height, stated, producer.height)


def height_column(clues: Clues) -> int | None:
    """Return a column that could give each row's height."""
    columns = matching_columns(clues.header, [_SENSORS_HEIGHT, _SOME_HEIGHT])
    return columns[0] if columns and not clues.producer.has_fixed_names else None


def heights_in_rows(clues: Clues, column: int) -> dict[str, float]:
    """Return the heights in a column's cells, in metres, from all the records."""
    heights = {cell: height_under(clues.header[column], quantity_in(cell)) for cell in clues.body.counts(column)}
    return {cell: height for cell, height in heights.items() if height}


def averaging_of(clues: Clues, column: Column) -> Fact:
    """Return the time over which each speed is a mean: the producer's, else the column's own or the preamble's."""
    producer = clues.producer
    if clues.averaging_hours:
        return Fact(clues.averaging_hours * 3600, STATED)
    for pattern, usual in producer.averaging.items():
        if is_named(column.name, pattern):
            return Fact(usual, PRODUCER)
    stated = next(filter(None, map(averaging_in, (*column.headings, *column.remarks))), None)
    if stated is None and "averaging" in clues.facts[""]:
        stated = float(clues.facts[""]["averaging"])
    modelled = tr(MODEL_AVERAGING) if producer.is_model else None
    return first_known((stated, STATED), (modelled, PRODUCER))


def _height_beside(clues: Clues) -> float | None:
    """Return the one height in a column of heights. A plain "height" may be the ground's, unless WHERE picks one."""
    column = height_column(clues)
    if column is None:
        return None
    is_the_sensors = (
        re.fullmatch(_SENSORS_HEIGHT, column_key(clues.header[column]))
        or any("height_above_ground" in cell for cell in clues.cells(column))
        or any(condition.column == column and condition.sign == "=" for condition in clues.body.conditions)
    )
    heights = set(heights_in_rows(clues, column).values()) if is_the_sensors else set()
    return heights.pop() if len(heights) == 1 else None


def _unit_beside(clues: Clues, speed: Column) -> str:
    column = unit_column(clues, speed)
    cells = [] if column is None else [cell.strip() for cell in clues.cells(column) if cell.strip()]
    if not cells:
        return ""
    units = [cell for cell in cells if unit_in(cell)]
    if not units and not clues.options.unit:
        raise InputError(
            "{path} gives '{name}' in '{unit}', which is no unit of speed that we know. If it is one, give it with "
            "--unit (UNIT).",
            path=clues.label,
            name=speed.option,
            unit=cells[0][:60],
        )
    return units[0] if units else cells[0]


def _unit_in_cells(cells: list[str]) -> str:
    for cell in cells:
        match = WITH_UNIT.fullmatch(cell)
        if match and unit_named(match["unit"]):
            return match["unit"]
    return ""


def _mentioned_unit(clues: Clues, column: Column) -> str | None:
    mentioned = sorted(units_of_speeds(clues.about.general))
    if len(mentioned) > 1 and not clues.options.unit:
        raise InputError(
            "{path} mentions several units ({units}). Give that of '{name}' with --unit (UNIT).",
            path=clues.label,
            units=", ".join(mentioned),
            name=column.option,
        )
    return mentioned[0] if len(mentioned) == 1 else None
