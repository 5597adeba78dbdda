"""Reading the selected variables as observations, a batch at a time."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ....basics.arrays import Floats, length, spans
from ....basics.errors import InputError
from ....basics.i18n import tr
from ....files.netcdf.types import Variable
from ....files.tables.cells import as_text
from ....files.unpacking import InputFile
from ....winds.contents import Kind, aligned, open_contents
from ....winds.finder import find_winds
from ....winds.flags import read_flags
from ....winds.refusals import NoWind, one_component
from ....winds.versions import VERSIONS, is_preliminary, merged_versions, version_of
from ..guess import ASSUMED, STATED, Fact, Guess
from ..records import Observations, ReadOptions, direction_of, speed_of
from .places import places_of
from .selection import Selection, guess_of, select

if TYPE_CHECKING:
    from numpy.typing import NDArray

_BATCH = 1 << 20  # records
_KM_PER_UNIT = {"": 1.0, "km": 1.0, "kilometers": 1.0, "kilometres": 1.0, "m": 1e-3, "meters": 1e-3, "metres": 1e-3}


def guess_series(file: InputFile, options: ReadOptions) -> Guess:
    """Say how the file would be read. If it cannot be, the guess says why, and still lists the file's variables."""
    with open_contents(file) as contents:
        try:
            return guess_of(select(contents, options, scattered=False), options)
        except InputError as error:
            return Guess(
                file=file.label,
                format=Fact(contents.format, STATED),
                speed=Fact(others=tuple(wind.names() for wind in find_winds(contents))),
                columns=tuple(contents.variables),
                problems=(str(error),),
            )


def read_series(file: InputFile, options: ReadOptions, batch: int = _BATCH) -> Iterator[Observations]:
    """Read the series of the node nearest to the position, or that of each station in the file."""
    with open_contents(file) as contents:
        selection = select(contents, options, scattered=False)
        guess = guess_of(selection, options)
        for place in places_of(selection, options.position):
            for window in _windows(selection.sizes, place.where, batch):
                found = _Batch(selection, window).observations(guess, options)
                if place.note:
                    found.notes.append(place.note)
                if found.stations is None:
                    found.at_station(place.station)
                yield found


def read_scattered(file: InputFile, options: ReadOptions) -> Iterator[tuple[Observations, float]]:
    """Read every record with its position. Each batch comes with the share of the file that is done."""
    with open_contents(file) as contents:
        selection = select(contents, options, scattered=True)
        guess = guess_of(selection, options)
        names = selection.wind.names()
        if selection.wind.is_lone_component:
            raise NoWind("{causes}", causes=one_component(f"{file.label}: {names}"))
        if not selection.lat or not selection.lon:
            raise InputError("{path} has no latitude and longitude for '{name}'.", path=file.label, name=names)
        windows = _windows(selection.sizes, {}, _BATCH)
        for done, window in enumerate(windows, 1):
            yield _Batch(selection, window).observations(guess, options), done / len(windows)


def _windows(sizes: dict[str, int], fixed: dict[str, slice], most_records: int) -> list[dict[str, slice]]:
    """Cut the dimensions that are not `fixed` into windows. The last dimensions stay whole, as far as they fit."""
    room = most_records
    cuts = {}
    for name, size in reversed(sizes.items()):
        cuts[name] = [fixed[name]] if name in fixed else list(spans(size, max(room, 1)))
        room //= length(cuts[name][0])
    combinations = itertools.product(*(cuts[name] for name in sizes))
    return [dict(zip(sizes, combination)) for combination in combinations]


class _Batch:
    """One window of a file, in which each variable is read as one value for each record."""

    def __init__(self, selection: Selection, window: dict[str, slice]) -> None:
        self._selection = selection
        self._window = window
        self._dimensions = list(window)
        self._shape = [length(span) for span in window.values()]
        self._where = {**window, **selection.wind.level.where, VERSIONS: slice(0, 1)}

    def observations(self, guess: Guess, options: ReadOptions) -> Observations:
        selection = self._selection
        wind = selection.wind
        parts = [
            merged_versions(part.read(self._window), part.variable, self._dimensions).ravel() for part in wind.parts
        ]
        found = Observations(guess, seconds=self._seconds(), speeds=speed_of(parts, options.missing))
        if wind.is_lone_component:
            found.component = wind.parts[0].kind
        if selection.lat and selection.lon:
            found.lat = self._numbers(selection.lat)
            found.lon = self._numbers(selection.lon)
        if not selection.is_scattered:
            self._add_station_columns(found, parts, options)
        self._add_flags(found, options)
        self._add_distance(found)
        found.warnings += _warnings(selection, guess)
        return found

    def _for_each_record(self, variable: Variable, values: NDArray[Kind]) -> NDArray[Kind]:
        return np.broadcast_to(aligned(values, variable, self._dimensions), self._shape).ravel()

    def _numbers(self, variable: Variable) -> Floats:
        return self._for_each_record(variable, variable.read(self._where))

    def _seconds(self) -> Floats:
        """Read the times. Some products give one time for the file, and each record's offset from it."""
        selection = self._selection
        seconds = self._for_each_record(selection.time, selection.contents.seconds(selection.time, self._where))
        product = selection.screen.product
        if product and product.time_offset:
            offset = selection.contents.optional(product.time_offset, selection.wind.variable)
            if offset:
                return seconds + np.nan_to_num(self._numbers(offset))
        return seconds

    def _add_station_columns(self, found: Observations, parts: list[Floats], options: ReadOptions) -> None:
        selection = self._selection
        found.directions = self._directions(parts)
        version = version_of(selection.contents, selection.wind.variable)
        if version:
            found.is_preliminary = self._for_each_record(version, is_preliminary(version, self._where))
        if selection.gust:
            found.gusts = speed_of([self._numbers(selection.gust)], options.missing)
        ids = selection.ids
        if ids and any(name in selection.time.sizes for name in ids.sizes):  # each record names its station
            stored = self._for_each_record(ids, ids.stored(self._where))
            found.stations = np.array([as_text(value).strip() for value in stored.tolist()], object)

    def _directions(self, parts: list[Floats]) -> Floats | None:
        """Return where the wind comes from, by the file's direction or else by u and v."""
        direction, lat = self._selection.direction, self._selection.lat
        if direction:
            degrees = self._numbers(direction)
            turn = 180 if "to_direction" in direction.text("standard_name") else 0
            is_valid = (degrees >= 0) & (degrees <= 360)
            return np.where(is_valid, (degrees + turn) % 360, np.nan)
        u_points_east = lat is not None and len(lat.sizes) < 2  # on a projected grid it does not
        if len(parts) == 2 and u_points_east:
            return direction_of(*parts)
        return None

    def _add_flags(self, found: Observations, options: ReadOptions) -> None:
        screen = self._selection.screen
        variables = {test.variable for test in screen.tests}
        flags = {each: self._for_each_record(each, read_flags(each, self._where)) for each in variables}
        found.flagged = {test.name: test.drops(flags[test.variable]) for test in screen.tests}
        if screen.by_values:
            found.screen_by_values(screen.by_values.name, self._numbers(screen.by_values), options.accepted)

    def _add_distance(self, found: Observations) -> None:
        distance = self._selection.distance
        if not distance:
            return
        unit = distance.text("units").lower()
        if unit not in _KM_PER_UNIT:
            label = self._selection.contents.label
            raise InputError("{path}: the distance '{name}' must be in km or m.", path=label, name=distance.name)
        found.distance_name = distance.name
        found.distance_km = self._numbers(distance) * _KM_PER_UNIT[unit]


def _warnings(selection: Selection, guess: Guess) -> list[str]:
    warnings = list(selection.screen.warnings)
    product = selection.screen.product
    if product and product.caveat:
        warnings.append(tr(product.caveat))
    if product and product.if_no_height and guess.height.basis == ASSUMED:
        warnings.append(tr(product.if_no_height))
    return warnings
