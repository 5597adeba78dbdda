"""Observations in rows under a header: a table's, or a point layer's."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.times import parse_time, settled_order
from ...basics.typed import parse_coordinate, parse_number, plain
from ...basics.units import unit_named
from ...files.tables.delimited import (
    LATITUDE_NAMES,
    LONGITUDE_NAMES,
    Table,
    find_column,
    matching_columns,
    position_column,
)
from ...winds.cf import unknown_unit
from .records import DISTANCE_NAMES, Observations, ReadOptions, speed_of

_ROWS = 50_000
_UNIT = "(ms|mps|ms1|kn|kt|kts|knots|kmh|kph|mph)?"
_SPEED = (f"wspdcal{_UNIT}", rf"(mean|avg)?(windspeed|wspd|ws|speed|spd|wind|ff|si|风速)(\d+m?)?(avg|mean)?{_UNIT}")
_U, _V = ((rf"{letter}(wind|wnd)?(\d+m?)?{_UNIT}",) for letter in "uv")
_DATE, _CLOCK = ("date|datum|日期",), ("(time|hour|zeit|uhrzeit|时间)(utc|gmt)?",)
# Each way to give a time: the columns, and how to join them.
_TIME_FORMS = (
    ((("(datetime|timestamp|validtime|obstime|日期时间)(utc|gmt)?",),), "{}"),
    ((("year|yyyy|yr",), ("month|mo|mm",), ("day|dd|dy",), ("hour|hh|hr",), ("minute|min|mn|mi",)), "{}-{}-{} {}:{}"),
    ((("year|yyyy|yr",), ("month|mo|mm",), ("day|dd|dy",), ("hour|hh|hr",)), "{}-{}-{} {}:00"),
    ((_DATE, _CLOCK), "{} {}"),
    ((_CLOCK,), "{}"),
    ((_DATE,), "{}"),
)


class Layout:
    """Which column holds what."""

    def __init__(self, origin: str, header: Sequence[str], options: ReadOptions) -> None:
        self._origin, self._header, self._options = origin, header, options
        time, speed = _time_form(header, options), _speed_form(header, options)
        if not time or not speed:
            raise InputError(
                "{path} has no time and wind speed among {names}. Name them in the options.",
                path=origin,
                names=", ".join(header),
            )
        self._time = [find_column(header, *wanted) or 0 for wanted in time[0]]
        self._template = time[1]
        self._speed = [find_column(header, *wanted) or 0 for wanted in speed]
        self._flag = find_column(header, (), options.quality)
        self._distance = find_column(header, [f"{name}(km)?" for name in DISTANCE_NAMES], options.distance)
        self._date_order = options.date_order

    def settle_date_order(self, rows: Iterable[Sequence[object]]) -> None:
        self._date_order = self._date_order or settled_order(map(self._time_text, rows))

    def observations(
        self, rows: Sequence[Sequence[object]], lat: Floats | None = None, lon: Floats | None = None
    ) -> Observations:
        def numbers(column: int) -> Floats:
            return np.array([parse_number(row[column]) for row in rows], np.float64)

        seconds = np.rint([parse_time(self._time_text(row), self._date_order) for row in rows])
        speeds = speed_of([numbers(column) for column in self._speed], self._options.missing)
        names = [self._header[column] for column in self._speed]
        height = re.search(r"(?<![\d.])(\d+)\s*m(?![a-z/])(?!\s*s)|^[uv](\d+)$", names[0].lower())
        found = Observations(self._origin, seconds, speeds, ", ".join(names), self._unit(names[0]), lat=lat, lon=lon)
        found.height = float(height[1] or height[2]) if height else None
        if self._flag is not None:
            found.flags, found.flag_name = numbers(self._flag), self._header[self._flag]
        if self._distance is not None:
            found.distance_name = self._header[self._distance]
            found.distance_km = numbers(self._distance) / (
                1000 if re.search(r"[(\[_]m\W*$", found.distance_name) else 1
            )
        return found

    def _time_text(self, row: Sequence[object]) -> str:
        cells = [str(row[column]).strip() for column in self._time]
        if len(cells) == 2 and cells[1].isdigit():  # an hour, or hhmm
            cells[1] = f"{cells[1]}:00" if len(cells[1]) < 3 else f"{cells[1][:-2]}:{cells[1][-2:]}"
        return self._template.format(*cells)

    def _unit(self, name: str) -> str | None:
        name = plain(name)
        if re.search(r"\b(bft|beaufort|cm|ft[/ ]?s|fps)\b", name.lower().replace("_", " ")):
            raise unknown_unit(Path(self._origin), name)
        words = [*re.findall(r"[(\[]([^)\]]*)", name), *re.split(r"[\s_,()\[\]]+", name)[1:]]
        return next(filter(None, map(unit_named, words)), None)


def read_table(path: Path, options: ReadOptions, with_positions: bool) -> Iterator[Observations]:
    axes = (LATITUDE_NAMES, LONGITUDE_NAMES) if with_positions else ()

    def is_header(cells: list[str]) -> bool:
        return bool(
            _time_form(cells, options)
            and _speed_form(cells, options)
            and all(matching_columns(cells, axis) for axis in axes)
        )

    wanted = tr("time, lat, lon and a wind speed (or u and v)") if axes else tr("a time and a wind speed (or u and v)")
    table = Table(path, is_header, wanted, options.encoding)
    layout = Layout(str(path), table.header, options)
    layout.settle_date_order(table.rows())
    columns = dict(zip(("lat", "lon"), (position_column(table.header, axis) for axis in axes)))
    remaining = table.rows()
    while rows := list(islice(remaining, _ROWS)):
        positions = (
            np.array([parse_coordinate(row[column], axis) for row in rows]) for axis, column in columns.items()
        )
        yield layout.observations(rows, *positions)


Wanted = list[tuple[Sequence[str], "str | None"]]  # for each column: its usual names, or the one chosen


def _chosen(header: Sequence[str], names: str) -> Wanted:
    return [((), name.strip()) for name in ([names] if names in header else names.split(",", 1))]


def _present(header: Sequence[str], wanted: Wanted) -> bool:
    return all(matching_columns(header, *column) for column in wanted)


def _time_form(header: Sequence[str], options: ReadOptions) -> tuple[Wanted, str] | None:
    forms: list[tuple[Wanted, str]] = [
        ([(names, None) for names in columns], template) for columns, template in _TIME_FORMS
    ]
    if options.time:
        chosen = _chosen(header, options.time)
        forms = [(chosen, " ".join(["{}"] * len(chosen)))]
    return next((form for form in forms if _present(header, form[0])), None)


def _speed_form(header: Sequence[str], options: ReadOptions) -> Wanted | None:
    forms: list[Wanted] = (
        [_chosen(header, options.speed)] if options.speed else [[(_SPEED, None)], [(_U, None), (_V, None)]]
    )
    return next((form for form in forms if _present(header, form)), None)
