"""What each column of a table is, as a plain value that can be shown, corrected by the options, and applied."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import chain
from typing import Callable, NamedTuple, TypeVar

from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.limits import FARTHEST_LONGITUDE
from ....basics.times import settled_order
from ....basics.typed import parse_coordinate, parse_number
from ....basics.units import INPUT_UNITS, REFERENCE_HEIGHT, unit_named
from ....files.tables.blocks import Block
from ....files.tables.cells import column_of
from ....files.tables.coordinates import Axes, Axis, find_axes, has_axes, read_degrees
from ....files.tables.table import Table, find_column, matching_columns, no_header
from ....winds.flags import typed_meanings, unknown_meaning
from ....winds.refusals import NoWind, unknown_unit
from ..guess import (
    ASSUMED,
    GIVEN,
    MODEL_AVERAGING,
    PRODUCER,
    STATED,
    Fact,
    Guess,
    first_known,
    settled_height,
    settled_unit,
)
from ..producer import Producer, column_named
from ..records import DISTANCE_NAMES, ReadOptions, unnamed_flag
from .choosing import (
    choose_direction,
    choose_gust,
    choose_speed,
    named_columns,
    no_time,
    only_months,
    only_years,
    option_names,
    windy_columns,
)
from .clocks import Clock, clock_in, find_clock, is_monthly, year_clock
from .names import averaging_in, has_unknown_unit, height_in, is_direction, is_gust, unit_in
from .preamble import Facts, legend_of, station_facts, units_of_speeds

_STATION = (
    "(station|stn|site|stations|estacion|estación|estação|wmo|icao|buoy)(id|no|nr|number|code|identifier)|站号|区站号|지점",
    "station|stn|icao|estacion|estación|estação|site|buoy|站点",
    "(station|site)name|站名|지점명",
)
WITH_UNIT = re.compile(r"\s*(-?[\d.,]+)\s*(\D.*)")
T = TypeVar("T")
_GENERAL = Producer("", "")


@dataclass(frozen=True)
class Layout:
    """Columns are given by their numbers."""

    guess: Guess
    producer: Producer
    facts: Facts
    unit_rows: int  # rows of units and the like, between the header and the records
    clock: Clock
    date_order: str | None
    speed: tuple[int, ...]
    gust: int | None
    gust_step: float  # the gust's unit, in the speed's
    direction: int | None
    station: int | None
    station_name: int | None
    positions: Axes | None
    quality: int | None
    distance: int | None


class Guessed(NamedTuple):
    guess: Guess
    layout: Layout | None  # None if there are errors
    errors: list[InputError]


def guess_layout(table: Table, producer: Producer | None, options: ReadOptions, located: bool = False) -> Guessed:
    """As much as can be found, whatever cannot. With `located`, each record must have a position."""
    return _Guesser(table, producer or _GENERAL, options, located).guessed()


def stations_in_head(
    table: Table, producer: Producer | None, options: ReadOptions, file_words: Sequence[str]
) -> list[str]:
    """The id and the names of the only station in a file, from its first rows. Empty if there could be others."""
    return _Guesser(table, producer or _GENERAL, options, False).only_station(file_words)


class _Guesser:
    def __init__(self, table: Table, producer: Producer, options: ReadOptions, located: bool) -> None:
        self._table, self._header, self._producer, self._options, self._located = (
            table,
            table.header,
            producer,
            options,
            located,
        )
        self._names, self._errors = option_names(table.header), list[InputError]()
        self._about = f"{table.preamble}\n{table.footer}".strip("\n")
        self._legend = cache(partial(legend_of, text=self._about, delimiter=table.delimiter))
        self._facts = station_facts(self._about, table.delimiter, producer)
        rows = enumerate([*table.sample[:3], ["0"]])
        self._unit_rows = next(
            i for i, row in rows if any(re.match(r"\s*-?\d+(?![\d.,]*\s*[mM])", cell) for cell in row)
        )

    def guessed(self) -> Guessed:
        table, header, known, options = self._table, self._header, self._producer, self._options
        clock = self._attempt(self._clock)
        taken = clock.date + clock.time if clock else ()
        speed = self._attempt(lambda: choose_speed(table, known, options, self._legend, taken)) or []
        if clock is None and not self._errors:
            self._errors.append(no_time(table))
        order = clock and self._attempt(lambda: self._date_order(clock))
        unit = (self._attempt(lambda: self._unit(speed[0])) if speed else None) or Fact()
        height = (self._attempt(lambda: self._height(speed[0])) if speed else None) or Fact()
        gust = direction = station = None
        if not self._located:
            gust = self._attempt(lambda: choose_gust(header, speed[0], known, options)) if speed else None
            direction = self._attempt(
                lambda: choose_direction(header, height.value or REFERENCE_HEIGHT, known, options)
            )
            station = self._attempt(self._station)
        gust_unit = unit.value if gust is None else self._attempt(lambda: self._stated_unit(gust)) or unit.value
        positions, quality = self._attempt(self._positions), self._attempt(self._quality)
        distance = self._attempt(
            lambda: find_column(header, [f"{name}(km)?" for name in DISTANCE_NAMES], options.distance)
        )
        # A zip's member with no wind is passed over, whatever else it lacks.
        self._errors.sort(key=lambda error: not isinstance(error, NoWind) or bool(clock is None and not options.speed))

        guess = Guess(
            table.label,
            Fact(known.name or tr("a general table"), PRODUCER if known.name else STATED),
            first_known(
                (table.encoding, GIVEN if options.encoding else ASSUMED if table.encoding_is_guessed else STATED)
            ),
            self._columns(taken, options.time, bool(known.time), range(len(header)) if clock is None else ()),
            self._columns(speed, options.speed, bool(known.speed), windy_columns(table, self._legend, taken)),
            self._columns([direction], options.direction, bool(known.direction), self._those(is_direction)),
            self._columns([gust], options.gust, bool(known.gust), self._those(is_gust)),
            self._columns([station], options.station_column, bool(known.station))
            if station is not None
            else self._one_station(),
            unit,
            height,
            self._averaging(speed[0]) if speed else Fact(),
            self._time_zone(clock) if clock else Fact(),
            self._position(positions),
            tuple(self._names),
            is_model=known.is_model,
            is_typical_year=self._is_typical_year(),
            problems=tuple(map(str, self._errors)),
        )
        if self._errors or clock is None:
            return Guessed(guess, None, self._errors)
        name = self._name_column()
        gust_step = INPUT_UNITS[gust_unit] / INPUT_UNITS[unit.value]
        columns = tuple(speed), gust, gust_step, direction, station, name, positions, quality, distance
        return Guessed(guess, Layout(guess, known, self._facts, self._unit_rows, clock, order or None, *columns), [])

    def only_station(self, file_words: Sequence[str]) -> list[str]:
        column, rows, name = self._station(), self._table.sample[self._unit_rows :], self._name_column()
        names = [self._facts[""].get("name", ""), *(row[name].strip() for row in rows[:1] if name is not None)]
        if column is None:
            return [own, *names] if (own := self._one_station().value) else []
        ids = {row[column].strip() for row in rows}
        vouched = {word.lstrip("0") for word in (*file_words, self._facts[""].get("station", ""))} - {""}
        return [*ids, *names] if len(ids) == 1 and min(ids).lstrip("0") in vouched else []

    def _is_typical_year(self) -> bool:
        if re.search(r"\bTMY|(?i:typical meteorological)", self._about):
            return True
        actual = self._producer.typical_unless
        return bool(actual) and not re.search(actual, self._about)

    def _name_column(self) -> int | None:
        return column_named(self._header, self._producer.station_name or "(station|site).?name|지점명")

    def _attempt(self, step: Callable[[], T]) -> T | None:
        try:
            return step()
        except InputError as error:
            self._errors.append(error)
            return None

    def _those(self, test: Callable[[str], bool]) -> list[int]:
        return [column for column, name in enumerate(self._header) if test(name)]

    def _columns(
        self, columns: Sequence[int | None], given: str | None, is_known: bool, others: Iterable[int] = ()
    ) -> Fact:
        names = ", ".join(self._names[column] for column in columns if column is not None)
        basis = GIVEN if given else PRODUCER if is_known else STATED
        return first_known((names, basis), others=(self._names[column] for column in others if column not in columns))

    def _clock(self) -> Clock | None:
        header, sample, options = self._header, self._table.sample, self._options
        known = [column for name in self._producer.time if (column := column_named(header, name)) is not None]
        columns = named_columns(header, options.time) if options.time else known
        clock = clock_in(header, sample, columns) if columns else find_clock(header, sample)
        if options.annual_maxima and len(columns) < 2 and (columns or not (clock and clock.readable)):
            return year_clock(header, sample, columns) or clock
        if not (clock and clock.readable) and not columns and is_monthly(header, sample):
            raise only_months(self._table)
        if clock is None and year_clock(header, sample, ()) and len(header) < 6:
            raise only_years(self._table)
        return clock

    def _date_order(self, clock: Clock) -> str | None:
        order = self._options.date_order or self._producer.date_order
        if not order and clock.kind == "text":
            order = settled_order(chain.from_iterable(map(clock.dates, self._table.blocks())))
            clock.seconds(Block(self._table.sample), order)  # which refuses dates that could be read in two ways
        return order

    def _said_of(self, column: int) -> list[str]:
        """Its name, the rows under that, and its legend."""
        name = self._header[column].strip()
        return [name, *(row[column] for row in self._table.sample[: self._unit_rows]), self._legend(name)]

    def _stated_unit(self, column: int) -> str | None:
        cells = filter(None, map(WITH_UNIT.fullmatch, column_of(self._table.sample, column)))
        *own, legend = self._said_of(column)
        for text in (*own, *[match[2] for match in cells if unit_named(match[2])][:1], legend):
            if has_unknown_unit(text):
                raise unknown_unit(self._table.label, text.strip())
            if unit := unit_in(text):
                return unit
        return None

    def _unit(self, column: int) -> Fact:
        known, name, stated = self._producer, self._header[column].strip(), self._stated_unit(column)
        mentioned = set() if stated or known.unit else units_of_speeds(self._about)
        if len(mentioned) > 1 and not self._options.unit:
            raise InputError(
                "{path} mentions several units ({units}). Give that of '{name}' with --unit (UNIT).",
                path=self._table.label,
                units=", ".join(sorted(mentioned)),
                name=name,
            )
        is_usual = any(column_named([name], pattern) == 0 for pattern in (*known.speed, known.same_unit, known.gust))
        stated = mentioned.pop() if len(mentioned) == 1 else stated
        return settled_unit(self._table.label, self._options.unit, stated, known.unit if is_usual else None)

    def _height(self, column: int) -> Fact:
        known, in_preamble = self._producer, parse_number(self._facts[""].get("height"))
        # A producer's FF_10 is no height.
        own = [] if known.speed and not known.has_several_heights else map(height_in, self._said_of(column))
        stated = next(filter(None, own), in_preamble if in_preamble > 0 else None)
        return settled_height(self._table.label, self._names[column], self._options.height, stated, known.height)

    def _averaging(self, column: int) -> Fact:
        name = self._header[column]
        stated = next(filter(None, map(averaging_in, self._said_of(column))), None)
        usual = next(
            (value for pattern, value in self._producer.averaging.items() if column_named([name], pattern) == 0), None
        )
        in_preamble = self._facts[""].get("averaging")
        modelled = tr(MODEL_AVERAGING) * self._producer.is_model
        return first_known(
            (usual, PRODUCER), (stated or (in_preamble and float(in_preamble)), STATED), (modelled, PRODUCER)
        )

    def _time_zone(self, clock: Clock) -> Fact:
        columns, facts = clock.date + clock.time, self._facts[""]
        stamp = " ".join(row[column].strip() for row in self._table.sample[self._unit_rows :][:1] for column in columns)
        names = " ".join(text for column in columns for text in self._said_of(column)[:-1])
        if re.search(r"(?i)\d\s*(z|utc|gmt)$|:\d\d(\.\d+)?\s*[+-]\d\d:?(\d\d)?$", stamp) or clock.kind == "epoch":
            return Fact("UTC", STATED)
        if any("offset" in own for own in self._facts.values()) and ":" in stamp:
            return Fact("UTC", STATED)
        named = re.search(r"(?<![A-Za-z])(UTC|GMT|[A-Z]{1,2}[SDE]T)(?![A-Za-z])", f"{names} {stamp}")
        zone = facts.get("zone", "")
        stated = named[1] if named else f"UTC{parse_number(zone):+g}" if not math.isnan(parse_number(zone)) else zone
        return first_known((stated, STATED), (tr(self._producer.zone), PRODUCER), ("UTC", ASSUMED))

    def _positions(self) -> Axes | None:
        header, needed = self._header, self._located
        if own := self._producer.position:
            return Axis("lat", (column_named(header, own[0]) or 0,)), Axis("lon", (column_named(header, own[1]) or 0,))
        if has_axes(header, or_xy=needed):
            with ExitStack() if needed else suppress(InputError):  # a station can do without
                return find_axes(header, self._table.sample, or_xy=needed)
        if needed and not {"lat", "lon"} <= {key for facts in self._facts.values() for key in facts}:
            raise no_header(self._table.label, tr("time, lat, lon and a wind speed (or u and v)"))
        return None

    def _position(self, axes: Axes | None) -> Fact:
        facts, rows = self._facts[""], self._table.sample[self._unit_rows :][:1]
        place = [parse_coordinate(facts.get(axis, ""), axis) for axis in ("lat", "lon")]
        if axes and rows:
            place = [float(degrees[0]) * self._producer.position_step for degrees in read_degrees(rows, axes)]
        is_known = (
            abs(place[0]) <= 90 and abs(place[1]) <= FARTHEST_LONGITUDE and tuple(place) != self._producer.nowhere
        )
        return first_known((tuple(place) if is_known else None, STATED), (self._options.position, GIVEN))

    def _station(self) -> int | None:
        if self._options.station_column:
            return named_columns(self._header, self._options.station_column)[0]
        known = column_named(self._header, self._producer.station)
        return next(iter(matching_columns(self._header, _STATION)), None) if known is None else known

    def _one_station(self) -> Fact:
        pattern = self._producer.station_in_file_name
        in_name = pattern and re.search(pattern, re.split(r"[/\\]", self._table.label)[-1].lower())
        return first_known((self._facts[""].get("station"), STATED), (in_name and in_name[1].upper(), PRODUCER))

    def _quality(self) -> int | None:
        column = find_column(self._header, (), self._options.quality)
        if self._options.accepted and column is None:
            raise unnamed_flag()
        meanings = [flag.meaning for flag in self._producer.flags]
        unknown = [name for name in typed_meanings(self._options.reject_flags) if name not in meanings]
        if unknown and self._options.use_flags and column is None:
            raise unknown_meaning(self._table.label, unknown[0], meanings)
        return column
