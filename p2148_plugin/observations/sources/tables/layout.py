"""What each column of a table is, as a plain value that can be shown, corrected by the options, and applied."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ....basics.errors import InputError
from ....basics.i18n import tr, translatable
from ....basics.times import usual_step
from ....basics.units import INPUT_UNITS
from ....files.tables.coordinates import Axes
from ....files.tables.table import find_column
from ....winds.flags import typed_meanings, unknown_meaning
from ....winds.refusals import NoWind
from ..guess import ASSUMED, GIVEN, PRODUCER, STATED, Fact, Guess, first_known
from ..records import DISTANCE_NAMES, unnamed_flag
from . import doubts
from .choosing import Wind, choose_speed, windy_columns
from .clocks.clock import EPOCH, SERIAL, Clock
from .clocks.head import Head
from .clocks.settling import choose_clocks, date_order, missing_clock, refuse_rival_stamps, time_zone
from .clues import Clues, NoRows
from .descriptions import Column
from .measures import averaging_of, height_of, stated_unit, unit_column, unit_of
from .names import is_direction, is_extreme, is_gust
from .pairing import choose_direction, choose_gust, columns_that, holds_gusts
from .placing import name_column, one_station, position_columns, position_of, station_column

_OTHER_AVERAGES = translatable(
    "Most rows are means over {hours:g} h. {count} [row is a mean|rows are means] over another time, and [was|were] "
    "left out."
)
_UNPLACED_HEIGHT = translatable(
    "We could not tell the height of '{name}', so 10 m is taken. But the file says: “{mention}”. Give the wind's "
    "height with --height (HEIGHT)."
)


@dataclass
class Roles:
    """The columns, by their numbers, and how to read them. What could not be found keeps its default."""

    is_a_series: bool  # of a station, rather than of records that each have a position
    clock: Clock | None = None
    date_order: str | None = None
    step: float = 0.0  # the usual time between the first records, in seconds
    speed: Wind = ()
    unit: Fact = field(default_factory=Fact)
    units: int | None = None  # where each row gives its own
    height: Fact = field(default_factory=Fact)
    gust: int | None = None
    gust_step: float = 1.0  # the gust's unit, in the speed's
    is_gust_in_row_units: bool = False
    direction: int | None = None
    station: int | None = None
    station_name: int | None = None
    positions: Axes | None = None
    quality: int | None = None
    distance: int | None = None

    @property
    def time_columns(self) -> tuple[int, ...]:
        return self.clock.columns if self.clock else ()

    @property
    def taken(self) -> set[int | None]:
        """Return the columns of the time, the wind and the station."""
        return {*self.time_columns, *self.speed, self.gust, self.direction, self.station}


class Layout(NamedTuple):
    """A table's columns as the reader needs them, and as the user is shown them. With errors, it cannot be read."""

    roles: Roles
    guess: Guess
    errors: list[InputError]  # the one to report comes first


def guess_layout(clues: Clues, located: bool = False) -> Layout:
    """Find as much as can be found, whatever cannot. With `located`, each record must have a position."""
    roles = Roles(is_a_series=not located)
    errors: list[InputError] = []
    if not located:
        with _noting(errors):
            roles.station = station_column(clues)
    head = Head(clues.header, clues.sample, roles.station)
    _find_time_and_speed(clues, head, roles, errors)
    if not located:
        _find_gust_and_direction(clues, roles, errors)
    with _noting(errors):
        roles.positions = position_columns(clues, are_needed=located)
    with _noting(errors):
        roles.quality = _quality_column(clues)
    with _noting(errors):
        roles.distance = find_column(clues.header, [f"{name}(km)?" for name in DISTANCE_NAMES], clues.options.distance)
    roles.station_name = name_column(clues)
    if clues.where_error:
        errors.insert(0 if isinstance(clues.where_error, NoRows) else len(errors), clues.where_error)

    # A zip's member with no wind is passed over, whatever else it lacks. But one that has no time either may hold
    # a wind that we cannot tell, and its error should stop the run.
    if roles.clock or clues.options.speed:
        errors.sort(key=lambda error: 0 if isinstance(error, NoWind) else 1)
    guess = _guess(clues, roles, errors)
    if roles.speed:
        guess = _with_doubts(guess, clues, roles, clues.columns[roles.speed[0]])
    return Layout(roles=roles, guess=guess, errors=errors)


@contextmanager
def _noting(errors: list[InputError]) -> Iterator[None]:
    """Note a step's error and go on, so that the user is shown all that the other steps find."""
    try:
        yield
    except InputError as error:
        errors.append(error)


def _find_time_and_speed(clues: Clues, head: Head, roles: Roles, errors: list[InputError]) -> None:
    clocks = None  # unless the search ends without an error
    with _noting(errors):
        clocks = choose_clocks(clues, head)
    if clocks:
        roles.clock = clocks[0]
        roles.step = usual_step(head.seconds(roles.clock))
    with _noting(errors):
        roles.speed = choose_speed(clues, roles.time_columns)
    if clocks:
        with _noting(errors):
            refuse_rival_stamps(clues, head, clocks)
            roles.date_order = date_order(clues, clocks[0])
    elif clocks is not None and not any(isinstance(error, NoWind) for error in errors):
        errors.insert(0, missing_clock(clues, head))
    if roles.speed:
        speed = clues.columns[roles.speed[0]]
        with _noting(errors):
            roles.unit = unit_of(clues, speed)
            roles.units = unit_column(clues, speed)
        with _noting(errors):
            roles.height = height_of(clues, speed)


def _find_gust_and_direction(clues: Clues, roles: Roles, errors: list[InputError]) -> None:
    if roles.speed:
        with _noting(errors):
            roles.gust = choose_gust(clues, clues.columns[roles.speed[0]], roles.step)
    with _noting(errors):
        roles.direction = choose_direction(clues, roles.speed, roles.height.value)
    if roles.gust is not None:
        with _noting(errors):
            gust = clues.columns[roles.gust]
            gust_unit = stated_unit(clues, gust)
            roles.is_gust_in_row_units = not gust_unit or unit_column(clues, gust) == roles.units
            if gust_unit and roles.unit.value:
                roles.gust_step = INPUT_UNITS[gust_unit] / INPUT_UNITS[roles.unit.value]


def _quality_column(clues: Clues) -> int | None:
    """Return the column of flags that the user names, and check the options that go with it."""
    options = clues.options
    column = find_column(clues.header, (), options.quality)
    if column is not None:
        return column
    if options.accepted:
        raise unnamed_flag()
    meanings = [flag.meaning for flag in clues.producer.flags]
    unknown = [meaning for meaning in typed_meanings(options.reject_flags) if meaning not in meanings]
    if unknown and options.use_flags:
        raise unknown_meaning(clues.label, unknown[0], meanings)
    return None


def _guess(clues: Clues, roles: Roles, errors: list[InputError]) -> Guess:
    producer, options, columns = clues.producer, clues.options, clues.columns

    def chosen(numbers: Sequence[int | None], given: str | None, is_known: bool, others: Iterable[Column] = ()) -> Fact:
        names = ", ".join(columns[number].option for number in numbers if number is not None)
        other_names = [column.option for column in others if column.number not in numbers]
        return first_known((names, _basis(bool(given), is_known)), others=other_names)

    if roles.station is None:
        station = one_station(clues)
    else:
        station = chosen([roles.station], options.station_column, bool(producer.station))
    directions = columns_that(clues, is_direction)
    gusts = columns_that(clues, is_gust)
    return Guess(
        file=clues.label,
        format=Fact(producer.name, PRODUCER) if producer.name else Fact(tr("a general table"), STATED),
        encoding=_encoding(clues),
        time=chosen(roles.time_columns, options.time, bool(producer.time), () if roles.clock else columns),
        speed=chosen(roles.speed, options.speed, bool(producer.speed), windy_columns(clues, roles.time_columns)),
        direction=chosen([roles.direction], options.direction, bool(producer.direction), directions),
        gust=chosen([roles.gust], options.gust, bool(producer.gust), gusts),
        station=station,
        unit=roles.unit,
        height=roles.height,
        averaging=averaging_of(clues, columns[roles.speed[0]]) if roles.speed else Fact(),
        time_zone=time_zone(clues, roles.clock) if roles.clock else Fact(),
        position=position_of(clues, roles.positions),
        columns=tuple(column.option for column in columns),
        is_model=producer.is_model,
        is_marine=producer.is_marine,
        has_report_types=producer.has_report_types,
        notes=tuple(_notes_on_times(clues, roles.clock)) if roles.clock else (),
        is_typical_year=_is_typical_year(clues),
        problems=tuple(map(str, errors)),
    )


def _notes_on_times(clues: Clues, clock: Clock) -> Iterator[str]:
    if clock.kind == SERIAL:
        yield tr("The times are a spreadsheet's serial dates.")
    if clock.kind == EPOCH:
        yield tr("The times count from 1970.")
    if clues.options.time and len(clock.columns) > len(clues.named(clues.options.time)):
        yield tr("The dates repeat, so the time of day is taken from '{name}'.", name=clues.option_for(clock.time))


def _with_doubts(guess: Guess, clues: Clues, roles: Roles, speed: Column) -> Guess:
    """Add what kind of wind the speed is, and what the user should check."""
    producer = clues.producer
    notes, warnings = list(guess.notes), []
    mention = ""
    if roles.height.basis == ASSUMED:
        partners = [clues.columns[number] for number in (roles.direction, roles.gust) if number is not None]
        mention = doubts.unplaced_height(clues, speed, partners)
        if mention:
            warnings.append(tr(_UNPLACED_HEIGHT, name=speed.option, mention=mention))
        elif producer.if_no_height:
            warnings.append(tr(producer.if_no_height))

    are_gusts = len(roles.speed) == 1 and holds_gusts(clues, speed, roles.step)
    is_maximum = are_gusts or is_extreme(f"{speed.title} {speed.legend}") or bool(producer.refusal)
    is_told_elsewhere = are_gusts and roles.is_a_series  # a station's results are then called gusts
    if is_maximum and not clues.options.annual_maxima and not is_told_elsewhere:
        warnings.append(tr("'{name}' looks like a gust or a maximum, which is above the mean wind.", name=speed.option))

    if clues.other_averages:
        warnings.append(tr(_OTHER_AVERAGES, count=clues.other_averages, hours=clues.averaging_hours))

    quality = doubts.quality_column(clues, speed)
    if quality:
        # Of a producer whom we know, we apply the flags that matter.
        is_alarming = not producer.has_fixed_names and len(set(clues.cells(quality.number))) > 1
        (warnings if is_alarming else notes).append(doubts.quality_advice(clues, quality))

    model = doubts.named_model(clues, speed)
    if model and not producer.model:
        notes.append(tr("The file names the model {name}, so its winds are taken to be that model's.", name=model))
    return replace(
        guess,
        is_model=guess.is_model or bool(model),
        model=model,
        is_gust=are_gusts,
        height_mention=mention,
        notes=tuple(notes),
        warnings=tuple(warnings),
    )


def _basis(is_given: bool, is_known: bool) -> str:
    if is_given:
        return GIVEN
    return PRODUCER if is_known else STATED


def _encoding(clues: Clues) -> Fact:
    if clues.options.encoding:
        basis = GIVEN
    elif clues.table.encoding_is_guessed:
        basis = ASSUMED
    else:
        basis = STATED
    return first_known((clues.table.encoding, basis))


def _is_typical_year(clues: Clues) -> bool:
    if re.search(r"\bTMY|(?i:typical meteorological)", clues.text):
        return True
    mark_of_actual_year = clues.producer.typical_unless
    return bool(mark_of_actual_year) and not re.search(mark_of_actual_year, clues.text)
