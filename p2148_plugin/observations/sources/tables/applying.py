"""From a table's rows to observations, as its layout says."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import partial
from typing import Callable

import numpy as np

from ....basics.arrays import Floats, Mask, mapped
from ....basics.i18n import tr
from ....basics.typed import parse_coordinate, parse_number
from ....basics.units import INPUT_UNITS, unit_named
from ....files.tables.blocks import Block
from ....files.tables.cells import numbers_in
from ....files.tables.coordinates import Axes, Axis, read_degrees
from ....files.tables.table import Rows
from ....winds.flags import typed_meanings
from ..guess import STATED
from ..producer import Flag, column_named, is_named
from ..records import Observations, direction_of, speed_of
from .clocks.head import Head
from .clues import Clues
from .doubts import repeats_advice
from .layout import Layout, Roles
from .measures import WITH_UNIT
from .names import unit_in

_FIRST_COMPARED = 100  # rows, whose times are looked for in the rest
_MOST_COMPARED = 500
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS = {name: 22.5 * index for index, name in enumerate(_POINTS.split())}
_COMPASS.update(NORTH=0, EAST=90, SOUTH=180, WEST=270)
_CALM = ("calm", "calme", "calma", "calmo", "windstill", "stille", "штиль", "静风", "정온")


def apply_layout(clues: Clues, layout: Layout) -> Iterator[Observations]:
    """Yield a table's records in batches, or raise the layout's first error."""
    reader = _Reader(clues, layout)
    repeats = _Repeats(clues, layout.roles)
    for block in clues.body.blocks():
        found = reader.observations(block)
        found.if_repeated = repeats.advice(block, found.seconds)
        yield found


class _Repeats:
    """Gathers the rows that share the first records' times, to find what tells them apart.

    Stations or elements may alternate, or each may follow the last, so those rows can be anywhere.
    """

    def __init__(self, clues: Clues, roles: Roles) -> None:
        self._clues = clues
        self._roles = roles
        self._first_times: Floats | None = None
        self._rows: Rows = []
        self._advice = ""

    def advice(self, block: Block, seconds: Floats) -> str:
        """Take in a block, and return the option that would end the repeated times, once the rows show one."""
        clues, roles = self._clues, self._roles
        if self._advice or len(self._rows) >= _MOST_COMPARED or roles.clock is None or not roles.is_a_series:
            return self._advice
        if self._first_times is None:
            self._first_times = seconds[:_FIRST_COMPARED]
        could_repeat = np.flatnonzero(seconds <= np.nanmax(self._first_times, initial=-np.inf))
        again = could_repeat[np.isin(seconds[could_repeat], self._first_times)]
        if len(again):
            self._rows += block.subset(again).first_rows(_MOST_COMPARED - len(self._rows))
            head = Head(clues.header, self._rows, roles.station)
            self._advice = repeats_advice(clues, head, roles.clock, roles.speed[0], roles.taken)
        return self._advice


class _Reader:
    def __init__(self, clues: Clues, layout: Layout) -> None:
        if layout.errors or layout.roles.clock is None:
            raise layout.errors[0]
        self._clues = clues
        self._header = clues.header
        self._producer = clues.producer
        self._options = clues.options
        self._guess = layout.guess
        self._roles = layout.roles
        self._clock = layout.roles.clock

    def observations(self, block: Block) -> Observations:
        roles, missing = self._roles, self._options.missing
        parts = [self._speeds(block, column) for column in roles.speed]
        next_column = roles.speed[-1] + 1
        if self._clues.table.delimiter == " " and next_column < len(self._header):
            is_cut_short = block.column(next_column).matching("")  # so the speed may have lost digits
            parts[-1][is_cut_short] = np.nan

        found = Observations(guess=self._guess, seconds=self._seconds(block), speeds=speed_of(parts, missing))
        if roles.gust is not None:
            found.gusts = speed_of([self._speeds(block, roles.gust)], missing) * roles.gust_step
            found.gust_periods = self._gust_periods(block, roles.gust)
        if roles.units is not None and roles.unit.basis == STATED:
            steps = self._unit_steps(block, roles.units)
            found.speeds = found.speeds * steps
            if found.gusts is not None and roles.is_gust_in_row_units:
                found.gusts = found.gusts * steps
        if roles.direction is not None:
            found.directions = self._directions(block, roles.direction)
        elif len(parts) == 2:
            found.directions = direction_of(*parts)
        self._describe(found)
        self._identify(found, block)
        self._locate(found, block)
        self._screen(found, block)
        return found

    def _seconds(self, block: Block) -> Floats:
        """Read the times, less any offset from UTC that the preamble gives."""
        seconds = self._clock.seconds(block, self._roles.date_order)
        offsets = self._stated(block, "offset", parse_number)
        if offsets is not None and ":" in block.column(self._clock.date[0]).distinct[0]:  # whole days keep their dates
            seconds -= np.nan_to_num(offsets)
        return seconds

    def _speeds(self, block: Block, column: int) -> Floats:
        cells = block.column(column)
        speeds = numbers_in(cells.distinct, self._speed_in)
        speeds[np.isin(speeds, self._producer.missing)] = np.nan
        return speeds[cells.codes]

    def _speed_in(self, cell: str) -> float:
        """Read a number, one that repeats the unit, as in "5 mph", or a word for calm."""
        number = parse_number(cell)
        if not math.isnan(number):
            return number
        match = WITH_UNIT.fullmatch(cell)
        if match and unit_named(match["unit"]) == self._guess.unit.value:
            return parse_number(match["number"])
        return 0.0 if cell.strip().lower() in _CALM else math.nan

    def _directions(self, block: Block, column: int) -> Floats:
        cells = block.column(column)
        values = mapped(_direction_in, cells.distinct)
        is_in_tens = re.search(r"(?i)10.?s\b|(?<![a-z])tens", " ".join(self._clues.columns[column].headings))
        degrees = values * (10 if is_in_tens else self._producer.direction_step)
        is_valid = (degrees >= 0) & (degrees <= 360) & ~np.isin(values, self._producer.no_direction)
        return (np.where(is_valid, degrees, np.nan) % 360)[cells.codes]

    def _gust_periods(self, block: Block, gust: int) -> Floats | None:
        column = column_named(self._header, self._producer.gust_minutes)
        if column is None or not is_named(self._header[gust], self._producer.gust):
            return None
        return np.abs(block.column(column).numbers()) * 60

    def _unit_steps(self, block: Block, column: int) -> Floats:
        """Return each row's unit as a multiple of the guess's. A row with none has the guess's."""
        usual = self._guess.unit.value

        def step(cell: str) -> float:
            unit = unit_in(cell) if cell.strip() else usual
            return INPUT_UNITS[unit] / INPUT_UNITS[usual] if unit else math.nan

        return block.column(column).mapped(step)

    def _describe(self, found: Observations) -> None:
        """Add what the preamble tells the user, and whom to credit."""
        facts = self._clues.facts[""]
        found.source = facts.get("source", "")
        found.credits = list(map(tr, self._producer.credits))
        if "note" in facts:
            found.notes.append(facts["note"])
        if "warning" in facts:
            found.warnings.append(facts["warning"])

    def _identify(self, found: Observations, block: Block) -> None:
        """Add the stations' ids and names."""
        ids, names = self._roles.station, self._roles.station_name
        only = self._guess.station.value or ""
        found.station_names = {
            key or only: facts["name"] for key, facts in self._clues.facts.items() if "name" in facts
        }
        if ids is None:
            found.at_station(only)
            if names is not None:
                found.station_names[only] = block.column(names).distinct[0]
            return
        found.stations = block.column(ids).texts()
        if names is not None:
            pairs, _ = block.combinations([ids, names])
            found.station_names.update({key.strip(): name for key, name in pairs})

    def _locate(self, found: Observations, block: Block) -> None:
        """Add the positions, and the distances from land."""
        roles = self._roles
        if roles.positions:
            found.lat, found.lon = self._positions(block, roles.positions)
        else:
            found.lat = self._stated(block, "lat", partial(parse_coordinate, axis="lat"))
            found.lon = self._stated(block, "lon", partial(parse_coordinate, axis="lon"))
        if roles.distance is not None:
            found.distance_name = self._header[roles.distance]
            is_in_metres = re.search(r"[(\[_]m\W*$", found.distance_name)
            found.distance_km = block.column(roles.distance).numbers() / (1000 if is_in_metres else 1)

    def _stated(self, block: Block, key: str, parse: Callable[[str], float]) -> Floats | None:
        """Return for each row what the preamble says of its station, or None if it says that of none."""
        facts = self._clues.facts
        if not any(key in own for own in facts.values()):
            return None

        def of_station(station: str) -> float:
            own = facts.get(station.strip(), facts[""])
            return parse(own.get(key, ""))

        if self._roles.station is None:
            return np.broadcast_to(of_station(""), block.count)
        return block.column(self._roles.station).mapped(of_station)

    def _positions(self, block: Block, axes: Axes) -> tuple[Floats, Floats]:
        """Read the latitudes and longitudes, each different place once."""
        columns = [column for axis in axes for column in (*axis.parts, axis.hemisphere) if column is not None]
        places, codes = block.combinations(columns)
        lat_axis, lon_axis = (_renumbered(axis, columns) for axis in axes)
        degrees = read_degrees(list(map(list, places)), (lat_axis, lon_axis))
        lat, lon = np.array(degrees) * self._producer.position_step
        nowhere = self._producer.nowhere
        if nowhere:
            lat[(lat == nowhere[0]) & (lon == nowhere[1])] = np.nan
        if len(places) == 1:  # as most are, and then they take no memory
            return np.broadcast_to(lat, block.count), np.broadcast_to(lon, block.count)
        return lat[codes], lon[codes]

    def _screen(self, found: Observations, block: Block) -> None:
        """Mark the records that the user's column of flags condemns, or else the producer's."""
        header, options, quality = self._header, self._options, self._roles.quality
        if quality is not None:
            found.screen_by_values(header[quality], block.column(quality).numbers(), options.accepted)
            return
        if not options.use_flags:
            return
        wanted = typed_meanings(options.reject_flags)
        flags = [flag for flag in self._producer.flags if not wanted or flag.meaning in wanted]
        found.flagged = self._flagged(block, [flag.of(header[self._roles.speed[0]]) for flag in flags])
        if self._roles.gust is not None:
            of_the_gust = [flag.of(header[self._roles.gust]) for flag in flags if flag.is_of_one_column]
            found.flagged_gusts = self._flagged(block, of_the_gust)

    def _flagged(self, block: Block, flags: list[Flag]) -> dict[str, Mask]:
        """Return the rows that each flag marks, by its column and its meaning."""
        flagged: dict[str, Mask] = {}
        for flag in flags:
            column = column_named(self._header, flag.column)
            if column is not None:
                name = f"{self._header[column].strip()}: {flag.meaning}"
                flagged[name] = self._marked(block, flag, column) | flagged.get(name, False)
        return flagged

    def _marked(self, block: Block, flag: Flag, column: int) -> Mask:
        marked = block.column(column).matching(flag.values)
        if flag.when:
            name, values = flag.when
            other = column_named(self._header, name)
            if other is None:  # which counts as a column of empty cells
                marked &= bool(re.fullmatch(values, ""))
            else:
                marked &= block.column(other).matching(values)
        return marked


def _direction_in(cell: str) -> float:
    point = cell.strip().upper()
    if point in _COMPASS:
        return _COMPASS[point]
    return parse_number(cell.rstrip("° "))


def _renumbered(axis: Axis, columns: list[int]) -> Axis:
    """Return an axis as it is in a table of only these columns."""
    hemisphere = None if axis.hemisphere is None else columns.index(axis.hemisphere)
    return Axis(name=axis.name, parts=tuple(map(columns.index, axis.parts)), hemisphere=hemisphere)
