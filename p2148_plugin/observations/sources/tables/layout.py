"""Which column holds what, and from that, rows to observations."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import partial
from itertools import chain
from typing import Callable

import numpy as np

from ....basics.arrays import Floats, mapped
from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.times import settled_order
from ....basics.typed import parse_coordinate, parse_number
from ....basics.units import REFERENCE_HEIGHT, unit_named
from ....files.tables.cells import column_of, numbers_in
from ....files.tables.coordinates import Axes, Axis, find_axes, has_axes, read_degrees
from ....files.tables.table import (
    Rows,
    Table,
    find_column,
    matching_columns,
    no_header,
)
from ....winds.flags import typed_meanings, unknown_meaning
from ....winds.refusals import unknown_unit
from ..producer import Producer, column_named
from ..records import DISTANCE_NAMES, Observations, ReadOptions, direction_of, speed_of, unnamed_flag
from .choosing import choose_speed, named_columns, no_time, only_years
from .clocks import Clock, clock_in, find_clock, year_clock
from .names import has_unknown_unit, height_in, is_direction, is_extreme, unit_in
from .preamble import legend_of, station_facts, units_of_speeds

_STATION = (
    "(station|stn|site|stations|estacion|estación|estação|wmo|icao|buoy)(id|no|nr|number|code|identifier)|站号|区站号",
    "station|stn|icao|estacion|estación|estação|site|buoy|站点",
    "(station|site)name|站名",
)
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS = {name: 22.5 * index for index, name in enumerate(_POINTS.split())}
_COMPASS.update(NORTH=0, EAST=90, SOUTH=180, WEST=270)
_WITH_UNIT = re.compile(r"\s*(-?[\d.,]+)\s*(\D.*)")
_GENERAL = Producer("", "")


def read_table(
    table: Table, producer: Producer | None, options: ReadOptions, located: bool = False
) -> Iterator[Observations]:
    """With `located`, each record must have a position."""
    layout = _Layout(table, producer, options, located)
    skipped = layout.unit_rows
    for rows in table.batches():
        if rows[skipped:]:
            yield layout.observations(rows[skipped:])
        skipped = 0


class _Layout:
    def __init__(self, table: Table, producer: Producer | None, options: ReadOptions, located: bool) -> None:
        self._table, self._producer, self._options = table, producer or _GENERAL, options
        header, known = table.header, self._producer
        clock = self._find_clock()
        if clock is None and year_clock(header, table.sample, ()) and len(header) < 6:
            raise only_years(table)
        self._speed = choose_speed(table, producer, options, clock.date + clock.time if clock else ())
        if clock is None:
            raise no_time(table)
        self._clock = clock
        # Rows of units and the like, between the header and the records.
        self.unit_rows = next(
            i
            for i, row in enumerate([*table.sample[:3], ["0"]])
            if any(re.match(r"\s*-?\d+(?![\d.,]*\s*[mM])", cell) for cell in row)
        )
        self._order = options.date_order or known.date_order
        if not self._order and clock.kind == "text":
            self._order = settled_order(chain.from_iterable(map(clock.dates, table.batches())))
        self._facts = station_facts(table.preamble, producer)
        name = header[self._speed[0]].strip()
        self._unit, self._height = self._stated_unit(name), self._stated_height(name)
        self._positions = self._find_positions(located)
        self._direction = None if located else self._find_direction()
        self._station = None if located else self._find_station()
        self._station_name = column_named(header, known.station_name or "(station|site).?name")
        self._quality = find_column(header, (), options.quality)
        if options.accepted and self._quality is None:
            raise unnamed_flag()
        self._distance = find_column(header, [f"{name}(km)?" for name in DISTANCE_NAMES], options.distance)

    def observations(self, rows: Rows) -> Observations:
        header, known = self._table.header, self._producer
        parts = [numbers_in(column_of(rows, column), self._speed_in) for column in self._speed]
        for part in parts:
            part[np.isin(part, known.missing)] = np.nan
        if self._table.delimiter == " " and self._speed[-1] + 1 < len(header):  # a line cut short may have lost digits
            parts[-1][[not row[self._speed[-1] + 1] for row in rows]] = np.nan
        names = ", ".join(header[column].strip() for column in self._speed)
        seconds = self._clock.seconds(rows, self._order)
        found = Observations(
            self._table.label, seconds, speed_of(parts, self._options.missing), names, self._unit, self._height
        )
        if any(column_named([header[self._speed[0]]], pattern) == 0 for pattern in (*known.speed, known.same_unit)):
            found.usual_unit = known.unit
        self._describe(found)
        if self._direction is not None:
            degrees = mapped(_direction_in, column_of(rows, self._direction))
            step = 10 if re.search(r"10.?s\b|tens", header[self._direction]) else known.direction_step
            valid = (degrees >= 0) & (degrees * step <= 360) & ~np.isin(degrees, known.no_direction)
            found.directions = np.where(valid, degrees * step % 360, np.nan)
            found.notes.append(tr("Direction: {name}.", name=header[self._direction].strip()))
        elif len(parts) == 2:
            found.directions = direction_of(*parts)
        self._identify(found, rows)
        self._locate(found, rows)
        self._screen(found, rows)
        return found

    def _speed_in(self, cell: str) -> float:
        """A cell may repeat the unit, as in "5 mph"."""
        number = parse_number(cell)
        if (
            math.isnan(number)
            and self._unit
            and (match := _WITH_UNIT.fullmatch(cell))
            and unit_named(match[2]) == self._unit
        ):
            return parse_number(match[1])
        return number

    def _describe(self, found: Observations) -> None:
        names = ", ".join(self._table.header[column].strip(" #") for column in self._clock.date + self._clock.time)
        kinds = {"serial": tr("as a spreadsheet's serial dates"), "epoch": tr("as time since 1970")}
        found.format = self._producer.name or tr("a general table")
        if not self._producer.time or self._options.time:
            found.notes.append(tr("Time: {name}.", name=", ".join(filter(None, [names, kinds.get(self._clock.kind)]))))
        if self._producer.if_no_height and not (found.height or self._options.height):
            found.warnings.append(tr(self._producer.if_no_height))
        if is_extreme(found.speed_name) and not self._options.annual_maxima:
            found.warnings.append(
                tr("'{name}' looks like a gust or a maximum, which is above the mean wind.", name=found.speed_name)
            )

    def _identify(self, found: Observations, rows: Rows) -> None:
        pattern = self._producer.station_in_file_name
        in_name = pattern and re.search(pattern, re.split(r"[/\\]", self._table.label)[-1].lower())
        if self._station is not None:
            ids = list(map(str.strip, column_of(rows, self._station)))
            found.stations = np.array(ids, object)
        else:
            ids = [self._facts[""].get("station") or (in_name[1].upper() if in_name else "")]
            found.at_station(ids[0])
        found.station_names = {key: facts["name"] for key, facts in self._facts.items() if "name" in facts}
        if self._station_name is not None:
            found.station_names.update(zip(ids, column_of(rows, self._station_name)))

    def _locate(self, found: Observations, rows: Rows) -> None:
        def stated(key: str, parse: Callable[[str], float]) -> Floats | None:
            if not any(key in facts for facts in self._facts.values()):
                return None
            ids = [""] * len(rows) if found.stations is None else found.stations.tolist()
            return mapped(lambda station: parse(self._facts.get(station, self._facts[""]).get(key, "")), ids)

        if self._positions:
            lat, lon = read_degrees(rows, self._positions)
            if self._table.header[self._positions[0].parts[0]].endswith("thousandths"):
                lat, lon = lat / 1000, lon / 1000
            if self._producer.nowhere:
                lat[(lat == self._producer.nowhere[0]) & (lon == self._producer.nowhere[1])] = np.nan
            found.lat, found.lon = lat, lon
        else:
            found.lat, found.lon = (stated(axis, partial(parse_coordinate, axis=axis)) for axis in ("lat", "lon"))
        offsets = stated("offset", parse_number)
        if offsets is not None and (":" in rows[0][self._clock.date[0]]):  # whole days keep their dates
            found.seconds -= np.nan_to_num(offsets)
        if self._distance is not None:
            found.distance_name = self._table.header[self._distance]
            in_metres = re.search(r"[(\[_]m\W*$", found.distance_name)
            found.distance_km = numbers_in(column_of(rows, self._distance)) / (1000 if in_metres else 1)

    def _screen(self, found: Observations, rows: Rows) -> None:
        header, options, known = self._table.header, self._options, self._producer
        flag = column_named(header, known.flag)
        wanted = typed_meanings(options.reject_flags)
        if self._quality is not None:
            found.screen_by_values(header[self._quality], numbers_in(column_of(rows, self._quality)), options.accepted)
        elif options.use_flags and (unknown := [name for name in wanted if name not in known.rejected.values()]):
            raise unknown_meaning(found.origin, unknown[0], known.rejected.values())
        elif options.use_flags and flag is not None:
            values = np.array(list(map(str.strip, column_of(rows, flag))), object)
            for meaning in wanted or dict.fromkeys(known.rejected.values()):
                codes = [code for code, name in known.rejected.items() if name == meaning]
                found.flagged[f"{header[flag]}: {meaning}"] = np.isin(values, codes)

    def _find_clock(self) -> Clock | None:
        header, sample = self._table.header, self._table.sample
        known = [column for name in self._producer.time if (column := column_named(header, name)) is not None]
        columns = named_columns(header, self._options.time) if self._options.time else known
        if self._options.annual_maxima and (clock := year_clock(header, sample, columns[:1])):
            return clock
        return clock_in(header, sample, columns) if columns else find_clock(header, sample)

    def _stated_unit(self, name: str) -> str | None:
        """In the column's name, under it, or in the preamble."""
        under = [row[self._speed[0]] for row in self._table.sample[: self.unit_rows]]
        cells = filter(None, map(_WITH_UNIT.fullmatch, column_of(self._table.sample, self._speed[0])))
        in_cells = [match[2] for match in cells if unit_named(match[2])][:1]
        for text in (name, *under, *in_cells, legend_of(name, self._table.preamble)):
            if has_unknown_unit(text):
                raise unknown_unit(self._table.label, text.strip())
            if unit := unit_in(text):
                return unit
        mentioned = set() if self._producer.unit else units_of_speeds(self._table.preamble)
        if len(mentioned) > 1 and not self._options.unit:
            raise InputError(
                "{path} mentions several units ({units}). Give that of '{name}' with --unit (UNIT).",
                path=self._table.label,
                units=", ".join(sorted(mentioned)),
                name=name,
            )
        return mentioned.pop() if len(mentioned) == 1 else None

    def _stated_height(self, name: str) -> float | None:
        stated = self._facts[""].get("height", "")
        if self._producer.speed:  # FF_10 is no height
            return parse_number(stated) if stated[-1:].isdigit() else None
        under = [row[self._speed[0]] for row in self._table.sample[: self.unit_rows]]
        return next(filter(None, map(height_in, (name, *under, legend_of(name, self._table.preamble), stated))), None)

    def _find_positions(self, needed: bool) -> Axes | None:
        header = self._table.header
        if (first := column_named(header, "lat_thousandths")) is not None:
            return Axis("lat", (first,)), Axis("lon", (first + 1,))
        if has_axes(header, or_xy=needed):
            with ExitStack() if needed else suppress(InputError):  # a station can do without
                return find_axes(header, self._table.sample, or_xy=needed)
        if needed and not {"lat", "lon"} <= {key for facts in self._facts.values() for key in facts}:
            raise no_header(self._table.label, tr("time, lat, lon and a wind speed (or u and v)"))
        return None

    def _find_direction(self) -> int | None:
        header = self._table.header
        if self._options.direction:
            return find_column(header, (), self._options.direction)
        if self._producer.speed:
            return column_named(header, self._producer.direction)
        height = self._height or REFERENCE_HEIGHT
        candidates = [index for index, name in enumerate(header) if is_direction(name)]
        return min(candidates, key=lambda index: abs((height_in(header[index]) or height) - height), default=None)

    def _find_station(self) -> int | None:
        header = self._table.header
        if self._options.station_column:
            return find_column(header, (), self._options.station_column)
        known = column_named(header, self._producer.station)
        return next(iter(matching_columns(header, _STATION)), None) if known is None else known


def _direction_in(cell: str) -> float:
    return _COMPASS.get(cell.strip().upper(), parse_number(cell.rstrip("° ")))
