"""Observations in NetCDF and GRIB: one node's series, stations' series, or tracks, swaths and grids."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from ...basics.arrays import Floats, length, spans
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.sphere import kilometres, unit_vectors
from ...files.netcdf.types import Variable
from ...files.tables.cells import as_text
from ...files.unpacking import InputFile
from ...winds.contents import Contents, Kind, aligned, open_contents
from ...winds.finder import Wind, choose_wind, find_winds, is_lone, names_of, unit_of
from ...winds.flags import read_flags
from ...winds.levels import VERSIONS
from ...winds.refusals import NoWind, one_component
from .records import DISTANCE_NAMES, Observations, ReadOptions, direction_of, speed_of
from .screening import Screen
from .tables.names import height_in

if TYPE_CHECKING:
    from numpy.typing import NDArray

_BATCH = 1 << 20  # records
_FARTHEST_NODE_KM = 100
_KM_PER_UNIT = {"": 1.0, "km": 1.0, "kilometers": 1.0, "kilometres": 1.0, "m": 1e-3, "meters": 1e-3, "metres": 1e-3}
_DIRECTION = re.compile(r"wdir|wd|wind_?dir(ection)?(_?\d+m?)?|wind_from_direction", re.IGNORECASE)


def read_series(file: InputFile, options: ReadOptions) -> Iterator[Observations]:
    """That of the node nearest to the position, or of each station in the file."""
    with open_contents(file) as contents:
        reader = _Reader(contents, options, scattered=False)
        for where, station, note in _places(reader, options):
            for window in _windows(reader, where):
                found = reader.read(window)
                found.notes += filter(None, [note])
                if found.stations is None:
                    found.at_station(station)
                yield found


def read_scattered(file: InputFile, options: ReadOptions) -> Iterator[tuple[Observations, float]]:
    """Batches, each with the share of the file that is done."""
    with open_contents(file) as contents:
        reader = _Reader(contents, options, scattered=True)
        if is_lone(reader.winds):
            raise NoWind("{causes}", causes=one_component(f"{file.label}: {names_of(reader.winds)}"))
        if not reader.lat or not reader.lon:
            raise InputError(
                "{path} has no latitude and longitude for '{name}'.", path=file.label, name=names_of(reader.winds)
            )
        windows = _windows(reader, {})
        for done, window in enumerate(windows, 1):
            yield reader.read(window), done / len(windows)


class _Reader:
    def __init__(self, contents: Contents, options: ReadOptions, scattered: bool) -> None:
        self.contents, self._options, self._scattered = contents, options, scattered
        self.winds = _find(contents, options)
        wind, level = self.winds[0].variable, self.winds[0].level
        self._unit, self.time = unit_of(contents, self.winds), contents.time(wind)
        self.sizes = {name: size for name, size in wind.sizes.items() if name not in level.where and name != VERSIONS}
        self.lat, self.lon = (contents.axis(name, wind) for name in ("latitude", "longitude"))
        self._screen = Screen(
            contents, [part.variable for part in self.winds], options, scattered and self._is_satellite()
        )
        self._direction = None if scattered else self._find_direction()
        usual = [
            v
            for v in contents.fitting(wind)
            if v.short_name.lower().replace("_", "").removesuffix("01") in DISTANCE_NAMES
        ]
        self._distance = contents.named(options.distance, wind) if options.distance else next(iter(usual), None)
        self.ids = None if scattered else self._find_ids()

    def read(self, window: dict[str, slice]) -> Observations:
        order, shape = list(self.sizes), [length(window.get(name, slice(0, size))) for name, size in self.sizes.items()]
        where = {**window, **self.winds[0].level.where, VERSIONS: slice(0, 1)}

        def flat(variable: Variable, values: NDArray[Kind]) -> NDArray[Kind]:
            return np.broadcast_to(aligned(values, variable, order), shape).ravel()

        def numbers(variable: Variable) -> Floats:
            return flat(variable, variable.read(where))

        # ERA5 and its preliminary release are two versions, of which one is missing at any hour.
        parts = [
            np.fmax.reduce(aligned(wind.read(window), wind.variable, [*order, VERSIONS]), axis=-1).ravel()
            for wind in self.winds
        ]
        seconds = flat(self.time, self.contents.seconds(self.time, where))
        speeds, product = speed_of(parts, self._options.missing), self._screen.product
        found = Observations(
            self.contents.label, seconds, speeds, names_of(self.winds), self._unit, self.winds[0].level.height
        )
        found.format = product.name if product else "NetCDF" if self.contents.grib is None else "GRIB"
        found.component = self.winds[0].kind if is_lone(self.winds) else ""
        found.warnings += self._screen.warnings
        if product:
            found.warnings += filter(
                None, map(tr, [product.caveat, "" if found.height or self._options.height else product.if_no_height])
            )
            if offset := product.time_offset and self.contents.optional(product.time_offset, self.winds[0].variable):
                found.seconds = seconds + np.nan_to_num(numbers(offset))
        if self.lat and self.lon:
            found.lat, found.lon = numbers(self.lat), numbers(self.lon)
        if self._direction:
            degrees, blows_to = numbers(self._direction), "to_direction" in self._direction.text("standard_name")
            found.directions = np.where((degrees >= 0) & (degrees <= 360), (degrees + 180 * blows_to) % 360, np.nan)
            found.notes.append(tr("Direction: {name}.", name=self._direction.name))
        elif len(parts) == 2 and self.lat and len(self.lat.sizes) < 2 and not self._scattered:
            found.directions = direction_of(*parts)  # on a projected grid, u does not point east
        if self.ids and self.ids.sizes.keys() & self.time.sizes.keys():
            found.stations = np.array(
                [as_text(value).strip() for value in flat(self.ids, self.ids.stored(where)).tolist()], object
            )
        flags = {v: flat(v, read_flags(v, where)) for v in {test.variable for test in self._screen.tests}}
        found.flagged = {test.name: test.drops(flags[test.variable]) for test in self._screen.tests}
        if self._screen.by_values:
            found.screen_by_values(self._screen.by_values.name, numbers(self._screen.by_values), self._options.accepted)
        if self._distance:
            found.distance_name = self._distance.name
            found.distance_km = numbers(self._distance) * _km_per_unit(self.contents.label, self._distance)
        return found

    def _is_satellite(self) -> bool:
        moves = self.lat and any(size > 1 and name in self.time.sizes for name, size in self.lat.sizes.items())
        return bool(
            moves or self.contents.text("sensor", "instrument") or "2" in self.contents.text("processing_level")[:2]
        )

    def _find_direction(self) -> Variable | None:
        wind = self.winds[0].variable
        if self._options.direction:
            return self.contents.named(self._options.direction, wind)
        found = [
            variable
            for variable in self.contents.fitting(wind)
            if _DIRECTION.fullmatch(variable.short_name)
            or re.fullmatch("wind_(from|to)_direction", variable.text("standard_name"))
        ]
        wanted = height_in(wind.short_name)
        return (
            min(found, key=lambda v: height_in(v.short_name) != wanted, default=None) if len(self.winds) == 1 else None
        )

    def _find_ids(self) -> Variable | None:
        wind = self.winds[0].variable
        if self._options.station_column:
            return self.contents.named(self._options.station_column, wind)
        fitting = self.contents.fitting(wind)
        marked = [v for v in fitting if v.text("cf_role") == "timeseries_id" or v.text("instance_dimension")]
        named = [v for v in fitting if re.fullmatch(r"(station|site)s?(_?(id|name|code))?", v.short_name.lower())]
        return next(iter(marked + named), None)


def _find(contents: Contents, options: ReadOptions) -> list[Wind]:
    groups = find_winds(contents, options.speed)
    if not groups:
        raise NoWind(
            "{path} has no wind under a usual name. Name its speed variable, or u and v as in u100,v100. It has: "
            "{names}.",
            path=contents.label,
            names=contents.listed(),
        )
    if not any(group[0].variable.size for group in groups):
        raise NoWind("{path} is empty.", path=contents.label)
    return choose_wind(contents, groups, options.height)


def _windows(reader: _Reader, where: dict[str, slice]) -> list[dict[str, slice]]:
    """Of at most _BATCH records, whatever the shape: the last dimensions whole, as far as they fit."""
    room, cuts = _BATCH, {}
    for name, size in reversed(reader.sizes.items()):
        cuts[name] = [where[name]] if name in where else list(spans(size, max(room, 1)))
        room //= length(cuts[name][0])
    return [dict(zip(reader.sizes, window)) for window in itertools.product(*map(cuts.__getitem__, reader.sizes))]


def _km_per_unit(label: str, distance: Variable) -> float:
    if (unit := distance.text("units").lower()) not in _KM_PER_UNIT:
        raise InputError("{path}: the distance '{name}' must be in km or m.", path=label, name=distance.name)
    return _KM_PER_UNIT[unit]


def _places(reader: _Reader, options: ReadOptions) -> Iterator[tuple[dict[str, slice], str, str]]:
    """For each series that is wanted: where it is in the variable, its station's id, and a note."""
    contents, ids = reader.contents, reader.ids
    dimensions = [name for name in reader.sizes if name not in reader.time.sizes]
    shape = [reader.sizes[name] for name in dimensions]
    if any(variable.text("sample_dimension") and variable.size > 1 for variable in contents.variables.values()):
        raise InputError(
            "{path} holds several stations end to end. Save each in a file of its own.", path=contents.label
        )
    axes = [
        axis
        for axis in (reader.lat, reader.lon)
        if axis and not any(n in reader.time.sizes and s > 1 for n, s in axis.sizes.items())
    ]
    names = (
        [as_text(value).strip() for value in ids.stored().ravel().tolist()]
        if ids and ids.size == math.prod(shape)
        else []
    )
    if math.prod(shape) > 1 and (names or (len(dimensions) == 1 and not options.position)):
        for index, node in enumerate(np.ndindex(*shape)):
            yield (
                {name: slice(i, i + 1) for name, i in zip(dimensions, node)},
                names[index] if names else str(index + 1),
                "",
            )
    elif math.prod(shape) == 1 and not (len(axes) == 2 and options.position):
        yield {}, "".join(names) or contents.text("platform_code", "station_id", "wmo_platform_code"), ""
    elif options.position is None or len(axes) < 2:
        raise InputError(
            "{path} has {count} nodes. Give a latitude and a longitude to choose one.",
            path=contents.label,
            count=math.prod(shape),
        )
    else:
        lat, lon = (np.broadcast_to(aligned(axis.read(), axis, dimensions), shape) for axis in axes)
        distances = np.nan_to_num(kilometres(unit_vectors(lat, lon), unit_vectors(*options.position)), nan=np.inf)
        node = tuple(map(int, np.unravel_index(distances.argmin(), shape)))
        station = ("".join(names) or contents.text("platform_code", "station_id")) if math.prod(shape) == 1 else ""
        if distances[node] > _FARTHEST_NODE_KM and not station:
            raise InputError(
                "{path}: the nearest node is {km:.0f} km from that position. Check it.",
                path=contents.label,
                km=distances[node],
            )
        note = tr(
            "Node: latitude {lat:g}, longitude {lon:g}, {km:.1f} km away.",
            lat=lat[node],
            lon=lon[node],
            km=distances[node],
        )
        yield {name: slice(i, i + 1) for name, i in zip(dimensions, node)}, station, "" if station else note
