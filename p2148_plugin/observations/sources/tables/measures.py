"""The unit, the height and the averaging time of a column of speeds."""

from __future__ import annotations

import re

from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.typed import parse_number
from ....basics.units import unit_named
from ....winds.refusals import unknown_unit
from ..guess import MODEL_AVERAGING, PRODUCER, STATED, Fact, first_known, settled_height, settled_unit
from ..producer import is_named
from .clues import Clues, Column
from .names import averaging_in, has_unknown_unit, height_in, unit_in
from .preamble import units_of_speeds

WITH_UNIT = re.compile(r"\s*(?P<number>-?[\d.,]+)\s*(?P<unit>\D.*)")  # a cell such as "5 mph"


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
    """Return the unit in a column's name, the rows under that, its cells or its legend."""
    for text in (column.name, *column.under, _unit_in_cells(clues.cells(column.number)), column.legend):
        if has_unknown_unit(text):
            raise unknown_unit(clues.label, text.strip())
        unit = unit_in(text)
        if unit:
            return unit
    return None


def height_of(clues: Clues, column: Column) -> Fact:
    """Settle the height: the user's, else the column's own, the preamble's or the producer's."""
    producer = clues.producer
    has_fixed_names = producer.speed and not producer.has_several_heights  # in which FF_10 is no height
    stated = None if has_fixed_names else next(filter(None, map(height_in, column.texts)), None)
    in_preamble = parse_number(clues.facts[""].get("height"))
    if stated is None and in_preamble > 0:
        stated = in_preamble
    return settled_height(clues.label, column.option, clues.options.height, stated, producer.height)


def averaging_of(clues: Clues, column: Column) -> Fact:
    """Return the time over which each speed is a mean: the producer's, else the column's own or the preamble's."""
    producer = clues.producer
    for pattern, usual in producer.averaging.items():
        if is_named(column.name, pattern):
            return Fact(usual, PRODUCER)
    stated = next(filter(None, map(averaging_in, column.texts)), None)
    if stated is None and "averaging" in clues.facts[""]:
        stated = float(clues.facts[""]["averaging"])
    modelled = tr(MODEL_AVERAGING) if producer.is_model else None
    return first_known((stated, STATED), (modelled, PRODUCER))


def _unit_in_cells(cells: list[str]) -> str:
    for cell in cells:
        match = WITH_UNIT.fullmatch(cell)
        if match and unit_named(match["unit"]):
            return match["unit"]
    return ""


def _mentioned_unit(clues: Clues, column: Column) -> str | None:
    mentioned = sorted(units_of_speeds(clues.about))
    if len(mentioned) > 1 and not clues.options.unit:
        raise InputError(
            "{path} mentions several units ({units}). Give that of '{name}' with --unit (UNIT).",
            path=clues.label,
            units=", ".join(mentioned),
            name=column.name.strip(),
        )
    return mentioned[0] if len(mentioned) == 1 else None
