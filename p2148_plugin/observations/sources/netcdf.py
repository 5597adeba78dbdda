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
from ...basics.units import REFERENCE_HEIGHT, unit_named
from ...files.netcdf.types import Variable
from ...files.tables.cells import as_text
from ...files.unpacking import InputFile
from ...winds.contents import Contents, Kind, aligned, open_contents
from ...winds.finder import Wind, choose_wind, find_winds, is_lone, names_of, unit_of
from ...winds.flags import read_flags
from ...winds.refusals import NoWind, one_component, unknown_unit
from ...winds.versions import VERSIONS, is_preliminary, merged_versions, version_of
from .guess import (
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
from .records import DISTANCE_NAMES, Observations, ReadOptions, direction_of, speed_of
from .screening import Screen
from .tables.names import height_in

if TYPE_CHECKING:
    from numpy.typing import NDArray

_BATCH = 1 << 20  # records
_FARTHEST_NODE_KM = 100
_KM_PER_UNIT = {"": 1.0, "km": 1.0, "kilometers": 1.0, "kilometres": 1.0, "m": 1e-3, "meters": 1e-3, "metres": 1e-3}
_DIRECTION = re.compile(r"wdir|wd|wind_?dir(ection)?(_?\d+m?)?|wind_from_direction", re.IGNORECASE)


_GUST = re.compile(r"gspd|gst|(wind_?)?gusts?(_?speed)?|fg10|i10fg", re.IGNORECASE)
_MODELS = re.compile(
    r"\b(era-?5|era-interim|merra|reanalysis|ecmwf|grib_to_netcdf|wrf|arome|cfsr|jra-?\d+|forecasts?)\b|cfgrib",
    re.IGNORECASE,
)


def guess_series(file: InputFile, options: ReadOptions) -> Guess:
    """Where no wind can be chosen, it still has the file's variables."""
    with open_contents(file) as contents:
        try:
            return _Reader(contents, options, scattered=False).guess
        except InputError as error:
            winds = Fact(others=tuple(names_of(group) for group in find_winds(contents)))
            kind = Fact("NetCDF" if contents.grib is None else "GRIB", STATED)
            return Guess(file.label, kind, speed=winds, columns=tuple(contents.variables), problems=(str(error),))


def _is_model(contents: Contents, wind: Variable) -> bool:
    said = " ".join(
        contents.text(name) for name in ("title", "source", "institution", "history", "grib_centredescription")
    )
    return bool(
        _MODELS.search(said) or wind.text("GRIB_shortName") or re.fullmatch(r"u10{1,2}n?|si10", wind.short_name)
    )


def read_series(file: InputFile, options: ReadOptions, batch: int = 0) -> Iterator[Observations]:
    """That of the node nearest to the position, or of each station in the file."""
    with open_contents(file) as contents:
        reader = _Reader(contents, options, scattered=False)
        for where, station, note in _places(reader, options):
            for window in _windows(reader, where, batch):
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
        unit, self.time = unit_of(contents, self.winds), contents.time(wind)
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
        self._gust = None if scattered else self._find_gust()
        self.guess = self._guessed(unit)

    def _guessed(self, unit: str | None) -> Guess:
        contents, options, product, wind = self.contents, self._options, self._screen.product, self.winds[0]

        def variable(found: Variable | None, given: str | None) -> Fact:
            return first_known((found and found.name, GIVEN if given else STATED))

        others = (names_of(group) for group in find_winds(contents) if not group[0].level.fault)
        is_model = not product and (contents.grib is not None or _is_model(contents, wind.variable))
        is_one_place = self.lat and self.lon and self.lat.size == self.lon.size == 1
        place = (self.lat.read().item(), self.lon.read().item()) if self.lat and self.lon and is_one_place else None
        return Guess(
            contents.label,
            Fact(product.name, PRODUCER) if product else Fact("NetCDF" if contents.grib is None else "GRIB", STATED),
            time=variable(self.time, None),
            speed=first_known((names_of(self.winds), GIVEN if options.speed else STATED), others=others),
            direction=variable(self._direction, options.direction),
            gust=variable(self._gust, options.gust),
            station=variable(self.ids, options.station_column),
            unit=settled_unit(contents.label, options.unit, unit),
            height=settled_height(contents.label, names_of(self.winds), options.height, wind.level.height),
            averaging=first_known((tr(MODEL_AVERAGING) * is_model, PRODUCER)),
            time_zone=Fact("UTC", ASSUMED if self.time.is_text else STATED),
            position=first_known((place, STATED), (options.position, GIVEN)),
            columns=tuple(each.name for each in contents.fitting(wind.variable)),
            is_model=is_model,
        )

    def _find_gust(self) -> Variable | None:
        wind, level = self.winds[0].variable, self.winds[0].level
        if self._options.gust:
            found = [self.contents.named(self._options.gust, wind)]
        else:
            fitting = [v for v in self.contents.fitting(wind) if v.sizes.keys() == wind.sizes.keys() and v is not wind]
            found = [
                v for v in fitting if _GUST.fullmatch(v.short_name) or v.text("standard_name") == "wind_speed_of_gust"
            ]
            found = [
                v for v in found if not v.short_name.startswith(("fg10", "i10fg")) or level.height == REFERENCE_HEIGHT
            ]
        if found and unit_named(found[0].text("units") or wind.text("units")) != unit_named(wind.text("units")):
            if self._options.gust:
                raise unknown_unit(self.contents.label, found[0].text("units"))
            return None
        return next(iter(found), None)

    def read(self, window: dict[str, slice]) -> Observations:
        order, shape = list(self.sizes), [length(window.get(name, slice(0, size))) for name, size in self.sizes.items()]
        where = {**window, **self.winds[0].level.where, VERSIONS: slice(0, 1)}

        def flat(variable: Variable, values: NDArray[Kind]) -> NDArray[Kind]:
            return np.broadcast_to(aligned(values, variable, order), shape).ravel()

        def numbers(variable: Variable) -> Floats:
            return flat(variable, variable.read(where))

        parts = [merged_versions(wind.read(window), wind.variable, order).ravel() for wind in self.winds]
        seconds = flat(self.time, self.contents.seconds(self.time, where))
        speeds, product = speed_of(parts, self._options.missing), self._screen.product
        found = Observations(self.guess, seconds, speeds)
        if not self._scattered and (version := version_of(self.contents, self.winds[0].variable)):
            found.is_preliminary = flat(version, is_preliminary(version, where))
        if self._gust:
            found.gusts = speed_of([numbers(self._gust)], self._options.missing)
        found.component = self.winds[0].kind if is_lone(self.winds) else ""
        found.warnings += self._screen.warnings
        if product:
            found.warnings += filter(
                None, map(tr, [product.caveat, product.if_no_height * (self.guess.height.basis == ASSUMED)])
            )
            if offset := product.time_offset and self.contents.optional(product.time_offset, self.winds[0].variable):
                found.seconds = seconds + np.nan_to_num(numbers(offset))
        if self.lat and self.lon:
            found.lat, found.lon = numbers(self.lat), numbers(self.lon)
        if self._direction:
            degrees, blows_to = numbers(self._direction), "to_direction" in self._direction.text("standard_name")
            found.directions = np.where((degrees >= 0) & (degrees <= 360), (degrees + 180 * blows_to) % 360, np.nan)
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
    return choose_wind(contents, groups, options.height, options.result_height)


def _windows(reader: _Reader, where: dict[str, slice], batch: int = 0) -> list[dict[str, slice]]:
    """Of at most _BATCH records, whatever the shape: the last dimensions whole, as far as they fit."""
    room, cuts = batch or _BATCH, {}
    for name, size in reversed(reader.sizes.items()):
        cuts[name] = [where[name]] if name in where else list(spans(size, max(room, 1)))
        room //= length(cuts[name][0])
    return [dict(zip(reader.sizes, window)) for window in itertools.product(*map(cuts.__getitem__, reader.sizes))]


def _km_per_unit(label: str, distance: Variable) -> float:
    if (unit := distance.text("units").lower()) not in _KM_PER_UNIT:
        raise InputError("{path}: the distance '{name}' must be in km or m.", path=label, name=distance.name)
    return _KM_PER_UNIT[unit]


def _stays_put(axis: Variable, time: Variable) -> bool:
    """WRF repeats even a fixed grid's positions at each time."""
    along = {name: size for name, size in axis.sizes.items() if name in time.sizes and size > 1}
    if not along or len(along) == len(axis.sizes):
        return not along
    first, last = (axis.read({name: slice(at % size, at % size + 1) for name, size in along.items()}) for at in (0, -1))
    return bool(np.array_equal(first, last))


def _places(reader: _Reader, options: ReadOptions) -> Iterator[tuple[dict[str, slice], str, str]]:
    """For each series that is wanted: where it is in the variable, its station's id, and a note."""
    contents, ids = reader.contents, reader.ids
    dimensions = [name for name in reader.sizes if name not in reader.time.sizes]
    shape = [reader.sizes[name] for name in dimensions]
    if any(variable.text("sample_dimension") and variable.size > 1 for variable in contents.variables.values()):
        raise InputError(
            "{path} holds several stations end to end. Save each in a file of its own.", path=contents.label
        )
    axes = [axis for axis in (reader.lat, reader.lon) if axis and _stays_put(axis, reader.time)]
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
    elif reader.lat and reader.lon and len(axes) < 2:
        raise InputError(
            "{path}: its grid moves, so no node of it is one place. Use a fixed grid.", path=contents.label
        )
    elif options.position is None or len(axes) < 2:
        raise InputError(
            "{path} has {count} nodes. Give a latitude and a longitude to choose one.",
            path=contents.label,
            count=math.prod(shape),
        )
    else:
        lat, lon = (
            np.broadcast_to(aligned(axis.read(dict.fromkeys(reader.time.sizes, slice(0, 1))), axis, dimensions), shape)
            for axis in axes
        )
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
