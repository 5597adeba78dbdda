"""From a table's rows to observations, as its layout says."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from functools import partial
from typing import Callable

import numpy as np

from ....basics.arrays import Floats, mapped
from ....basics.i18n import tr
from ....basics.typed import parse_coordinate, parse_number
from ....basics.units import unit_named
from ....files.tables.blocks import Block
from ....files.tables.cells import numbers_in
from ....files.tables.coordinates import Axes, Axis, read_degrees
from ....files.tables.table import Table
from ....winds.flags import typed_meanings
from ..guess import ASSUMED
from ..producer import Producer, column_named
from ..records import Observations, ReadOptions, direction_of, speed_of
from .layout import WITH_UNIT, Layout, guess_layout
from .names import is_extreme

_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS = {name: 22.5 * index for index, name in enumerate(_POINTS.split())}
_COMPASS.update(NORTH=0, EAST=90, SOUTH=180, WEST=270)
_CALM = ("calm", "calme", "calma", "calmo", "windstill", "stille", "штиль", "静风", "정온")


def read_table(
    table: Table, producer: Producer | None, options: ReadOptions, located: bool = False
) -> Iterator[Observations]:
    """With `located`, each record must have a position."""
    _, layout, errors = guess_layout(table, producer, options, located)
    if layout is None:
        raise errors[0]
    return apply_layout(table, layout, options)


def apply_layout(table: Table, layout: Layout, options: ReadOptions) -> Iterator[Observations]:
    reader, skipped = _Reader(table, layout, options), layout.unit_rows
    for block in table.blocks():
        if block.count > skipped:
            found = reader.observations(block)
            yield found.subset(np.arange(skipped, block.count)) if skipped else found
        skipped = 0


class _Reader:
    def __init__(self, table: Table, layout: Layout, options: ReadOptions) -> None:
        self._header, self._is_spaced, self._options = table.header, table.delimiter == " ", options
        self._layout, self._guess, self._producer = layout, layout.guess, layout.producer

    def observations(self, block: Block) -> Observations:
        layout = self._layout
        parts = [self._speeds(block, column) for column in layout.speed]
        if self._is_spaced and layout.speed[-1] + 1 < len(self._header):  # a line cut short may have lost digits
            parts[-1][block.column(layout.speed[-1] + 1).matching("")] = np.nan
        found = Observations(
            self._guess, layout.clock.seconds(block, layout.date_order), speed_of(parts, self._options.missing)
        )
        if layout.gust is not None:
            found.gusts = speed_of([self._speeds(block, layout.gust)], self._options.missing) * layout.gust_step
        if layout.direction is not None:
            found.directions = self._directions(block, layout.direction)
        elif len(parts) == 2:
            found.directions = direction_of(*parts)
        self._describe(found)
        self._identify(found, block)
        self._locate(found, block)
        self._screen(found, block)
        return found

    def _speeds(self, block: Block, column: int) -> Floats:
        cells = block.column(column)
        speeds = numbers_in(cells.distinct, self._speed_in)
        speeds[np.isin(speeds, self._producer.missing)] = np.nan
        return speeds[cells.codes]

    def _speed_in(self, cell: str) -> float:
        """A cell may repeat the unit, as in "5 mph"."""
        if not math.isnan(number := parse_number(cell)):
            return number
        if (match := WITH_UNIT.fullmatch(cell)) and unit_named(match[2]) == self._guess.unit.value:
            return parse_number(match[1])
        return 0.0 if cell.strip().lower() in _CALM else math.nan

    def _directions(self, block: Block, column: int) -> Floats:
        cells = block.column(column)
        degrees = mapped(
            lambda cell: _COMPASS.get(cell.strip().upper(), parse_number(cell.rstrip("° "))), cells.distinct
        )
        step = 10 if re.search(r"10.?s\b|tens", self._header[column]) else self._producer.direction_step
        valid = (degrees >= 0) & (degrees <= 360 / step) & ~np.isin(degrees, self._producer.no_direction)
        return (np.where(valid, degrees, np.nan) * step % 360)[cells.codes]

    def _describe(self, found: Observations) -> None:
        guess, facts = self._guess, self._layout.facts[""]
        kinds = {"serial": tr("The times are a spreadsheet's serial dates."), "epoch": tr("The times count from 1970.")}
        found.notes += filter(None, [kinds.get(self._layout.clock.kind), facts.get("note")])
        found.warnings += filter(None, [facts.get("warning")])
        found.source, found.credits = facts.get("source", ""), list(map(tr, self._producer.credits))
        if self._producer.if_no_height and guess.height.basis == ASSUMED:
            found.warnings.append(tr(self._producer.if_no_height))
        if (is_extreme(guess.speed.value) or self._producer.refusal) and not self._options.annual_maxima:
            found.warnings.append(
                tr("'{name}' looks like a gust or a maximum, which is above the mean wind.", name=guess.speed.value)
            )

    def _identify(self, found: Observations, block: Block) -> None:
        layout, only = self._layout, self._guess.station.value or ""
        found.station_names = {key or only: facts["name"] for key, facts in layout.facts.items() if "name" in facts}
        if layout.station is None:
            found.at_station(only)
            if layout.station_name is not None:
                found.station_names[only] = block.column(layout.station_name).distinct[0]
            return
        found.stations = block.column(layout.station).texts()
        if layout.station_name is not None:
            pairs, _ = block.combinations([layout.station, layout.station_name])
            found.station_names.update({key.strip(): name for key, name in pairs})

    def _locate(self, found: Observations, block: Block) -> None:
        layout = self._layout

        def stated(key: str, parse: Callable[[str], float]) -> Floats | None:
            if not any(key in facts for facts in layout.facts.values()):
                return None
            if layout.station is None:
                return np.broadcast_to(parse(layout.facts[""].get(key, "")), block.count)
            ids = block.column(layout.station)
            return ids.mapped(lambda station: parse(layout.facts.get(station.strip(), layout.facts[""]).get(key, "")))

        if layout.positions:
            found.lat, found.lon = self._positions(block, layout.positions)
        else:
            found.lat, found.lon = (stated(axis, partial(parse_coordinate, axis=axis)) for axis in ("lat", "lon"))
        offsets = stated("offset", parse_number)
        if offsets is not None and ":" in block.column(layout.clock.date[0]).distinct[0]:  # whole days keep their dates
            found.seconds -= np.nan_to_num(offsets)
        if layout.distance is not None:
            found.distance_name = self._header[layout.distance]
            in_metres = re.search(r"[(\[_]m\W*$", found.distance_name)
            found.distance_km = block.column(layout.distance).numbers() / (1000 if in_metres else 1)

    def _positions(self, block: Block, axes: Axes) -> tuple[Floats, Floats]:
        columns = [column for axis in axes for column in (*axis.parts, axis.hemisphere) if column is not None]
        places, codes = block.combinations(columns)
        lat_axis, lon_axis = (
            Axis(
                axis.name,
                tuple(map(columns.index, axis.parts)),
                None if axis.hemisphere is None else columns.index(axis.hemisphere),
            )
            for axis in axes
        )
        lat, lon = np.array(read_degrees(list(map(list, places)), (lat_axis, lon_axis))) * self._producer.position_step
        if self._producer.nowhere:
            lat[(lat == self._producer.nowhere[0]) & (lon == self._producer.nowhere[1])] = np.nan
        if len(places) == 1:  # as most are, and then they take no memory
            return np.broadcast_to(lat, block.count), np.broadcast_to(lon, block.count)
        return lat[codes], lon[codes]

    def _screen(self, found: Observations, block: Block) -> None:
        header, options, quality = self._header, self._options, self._layout.quality
        if quality is not None:
            found.screen_by_values(header[quality], block.column(quality).numbers(), options.accepted)
            return
        wanted = typed_meanings(options.reject_flags)
        for flag in self._producer.flags if options.use_flags else ():
            column = column_named(header, flag.column)
            if column is not None and (not wanted or flag.meaning in wanted):
                marked = block.column(column).matching(flag.values)
                if flag.when:
                    other, values = column_named(header, flag.when[0]), flag.when[1]
                    marked &= bool(re.fullmatch(values, "")) if other is None else block.column(other).matching(values)
                name = f"{header[column].strip()}: {flag.meaning}"
                found.flagged[name] = marked | found.flagged.get(name, False)
