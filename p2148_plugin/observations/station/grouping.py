"""Telling the stations in an input apart, and choosing one."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from ...basics.arrays import Array, Floats, Mask, run_starts
from ...basics.errors import InputError
from ...basics.limits import FARTHEST_LONGITUDE
from ...basics.progress import Progress
from ...basics.sphere import kilometres, unit_vectors
from ...basics.units import REFERENCE_HEIGHT
from ...winds.refusals import one_component
from ..sources.record_source import RecordSource
from ..sources.records import Observations, ReadOptions, direction_of

_SAME_PLACE_KM = 10
_FAR_KM = 100
MOST_STATIONS = 10_000
_MOST_LISTED = 40


@dataclass
class StationRecords:
    id: str = ""  # empty if nothing names it
    name: str = ""
    parts: list[Observations] = field(default_factory=list)
    fault: str = ""  # why its file could not be read

    @cached_property
    def position(self) -> tuple[float, float] | None:
        """The last that is given: a station may have been moved a little."""
        for part in reversed(self.parts):
            if part.lat is not None and part.lon is not None and len(known := np.flatnonzero(_is_placed(part))):
                return round(float(part.lat[known[-1]]), 6), round((float(part.lon[known[-1]]) + 180) % 360 - 180, 6)
        return None

    @property
    def source(self) -> str:
        """What the data is, where the files say."""
        return "; ".join(dict.fromkeys(part.source for part in self.parts if part.source))

    @property
    def credits(self) -> list[str]:
        return list(dict.fromkeys(credit for part in self.parts for credit in part.credits))

    @property
    def title(self) -> str:
        return f"{self.id} ({self.name})" if self.id and self.name not in ("", self.id) else self.id or self.name


def sort_stations(source: RecordSource, progress: Progress, keep_going: bool = False) -> list[StationRecords]:
    """By their ids, or failing those by their positions. With `keep_going`, a bad file is a station with a fault."""
    stations: dict[str, StationRecords] = {}
    faults: list[StationRecords] = []
    components: list[Observations] = []

    def note_fault(label: str, error: InputError) -> None:
        faults.append(StationRecords(re.split(r"[/\\]", label)[-1], fault=str(error)))

    def add(found: Observations) -> None:
        for key, part in _split(found, found.stations):
            stations.setdefault(key, StationRecords(key, found.station_names.get(key, "").strip())).parts.append(part)
        _check_count(len(stations))

    for found, done in source.batches(progress, note_fault if keep_going else None):
        progress.step(done)
        (components.append if found.component else add)(found)
    for found in _paired(components):
        add(found)
    # A last row of totals or remarks is no station.
    timed = {
        key: station for key, station in stations.items() if any(np.isfinite(p.seconds).any() for p in station.parts)
    }
    stations = {key: station for key, station in stations.items() if key in timed or _count(station) > 1} or stations
    unnamed = stations.pop("", None)
    return [*stations.values(), *(_by_position(unnamed) if unnamed else []), *faults]


def stations_for(
    source: RecordSource, options: ReadOptions, progress: Progress, keep_going: bool = False
) -> list[StationRecords]:
    """Where one station is named, files that show themselves to be another's are not read."""
    if (wanted := options.station) and (narrowed := source.only_station(partial(_is_called, wanted), progress)):
        stations = sort_stations(narrowed, progress, keep_going)
        if any(_is_called(wanted, station.id, station.name) for station in stations):
            return stations
    return sort_stations(source, progress, keep_going)


def _is_called(wanted: str, *names: str) -> bool:
    return _loosely(wanted.strip()) in map(_loosely, names)


def choose_station(stations: list[StationRecords], options: ReadOptions, progress: Progress) -> StationRecords:
    listed = "; ".join([*(s.title or "?" for s in stations[:_MOST_LISTED]), *["…"] * (len(stations) > _MOST_LISTED)])
    if options.station:
        wanted = options.station.strip()
        found = [station for station in stations if station.id == wanted] or [
            station for station in stations if _is_called(wanted, station.id, station.name)
        ]
        if len(found) != 1:
            raise InputError(
                "'{name}' does not name one station of the input, which has: {names}. If a column holds the stations, "
                "name it with --station-variable (STATION_VARIABLE).",
                name=wanted,
                names=listed,
            )
        return found[0]
    if len(stations) < 2:
        return stations[0] if stations else StationRecords()
    placed = [(station.position, station) for station in stations if station.position]
    if options.position is None or len(placed) < len(stations):
        raise InputError(
            'The input holds {count} stations: {names}. Choose one, as in --station "{example}" (STATION), or do them '
            "all with 'Statistics of many stations' (p2148 stations).",
            count=len(stations),
            names=listed,
            example=stations[0].id,
        )
    here = unit_vectors(*options.position)
    km, _, nearest = min(
        (float(kilometres(unit_vectors(*at), here)), i, station) for i, (at, station) in enumerate(placed)
    )
    say = progress.warn if km > _FAR_KM else progress.info
    say("The nearest of {count} stations is {name}, {km:.1f} km away.", count=len(stations), name=nearest.title, km=km)
    return nearest


def _count(station: StationRecords) -> int:
    return sum(len(part.seconds) for part in station.parts)


def _loosely(text: str) -> str:
    return text.casefold().lstrip("0")


def _check_count(count: int) -> None:
    if count > MOST_STATIONS:
        raise InputError(
            "The input seems to hold more than 10,000 stations, the limit. For tracks, use 'Wind climate on a grid'."
        )


def _split(found: Observations, keys: Array | None) -> Iterator[tuple[str, Observations]]:
    listed = [""] if keys is None else keys[: 1 if keys.strides == (0,) else None].tolist()
    codes = {key: code for code, key in enumerate(dict.fromkeys(listed))}
    if len(codes) == 1:
        yield listed[0], found
    elif codes:
        numbers = np.fromiter(map(codes.__getitem__, listed), np.intp, len(listed))
        order = np.argsort(numbers, kind="stable")
        yield from zip(codes, map(found.subset, np.split(order, run_starts(numbers[order])[1:])))


def _is_placed(part: Observations) -> Mask:
    if part.lat is None or part.lon is None:
        return np.zeros(len(part.seconds), bool)
    return (np.abs(part.lat) <= 90) & (np.abs(part.lon) <= FARTHEST_LONGITUDE)


def _by_position(unnamed: StationRecords) -> list[StationRecords]:
    """Each place joins the first within 10 km. Records with no position join the only station, if there is one."""
    centres, names = np.empty((0, 3)), list[str]()
    stations: dict[str, StationRecords] = {}
    for part in unnamed.parts:
        keys, placed = np.full(len(part.seconds), "", object), _is_placed(part)
        if part.lat is not None and part.lon is not None:
            places, index = np.unique(part.lat[placed] + 1j * part.lon[placed], return_inverse=True)
            vectors, joined = unit_vectors(places.real, places.imag), np.full(len(places), -1)
            while (joined < 0).any():
                first = int(np.argmax(joined < 0))
                distances = kilometres(centres, vectors[first])
                if not len(centres) or distances.min() > _SAME_PLACE_KM:
                    centres, distances = np.vstack([centres, vectors[first]]), np.append(distances, 0)
                    names.append(f"{places[first].real:.3f},{places[first].imag:.3f}")
                    _check_count(len(names))
                nearest = int(distances.argmin())
                joined[(joined < 0) & (kilometres(vectors, centres[nearest]) <= _SAME_PLACE_KM)] = joined[first] = (
                    nearest
                )
            keys[placed] = np.array(names, object)[joined[index]]
        for key, piece in _split(part, keys):
            stations.setdefault(key, StationRecords(key)).parts.append(piece)
    return list(stations.values()) if len(names) > 1 else [unnamed]


def _paired(components: list[Observations]) -> Iterator[Observations]:
    """u and v from separate files, at the times that both have."""
    groups: dict[object, list[Observations]] = {}
    for part in components:
        place = [None if axis is None else axis[0] for axis in (part.stations, part.lat, part.lon)]
        groups.setdefault((*place, part.guess.height.value, part.guess.unit.value), []).append(part)
    wanted = [key for key, parts in groups.items() if parts[0].guess.height.value == REFERENCE_HEIGHT]
    for parts in map(groups.__getitem__, wanted or groups):
        u, v = ([part for part in parts if part.component == axis] for axis in "uv")
        if not u or not v:
            raise one_component(f"{parts[0].guess.file}: {parts[0].guess.speed.value}")
        v_seconds, v_values = np.concatenate([p.seconds for p in v]), np.concatenate([_unflagged(p) for p in v])
        times, first = np.unique(v_seconds, return_index=True)
        for part in u:
            at = np.minimum(np.searchsorted(times, part.seconds), len(times) - 1)
            north = np.where(times[at] == part.seconds, v_values[first[at]], np.nan)
            both = replace(part.guess.speed, value=f"{part.guess.speed.value}, {v[0].guess.speed.value}")
            guess, speeds = replace(part.guess, speed=both), np.hypot(part.speeds, north)
            yield replace(part, speeds=speeds, guess=guess, directions=direction_of(part.speeds, north), component="")


def _unflagged(part: Observations) -> Floats:
    return np.where(np.any([*part.flagged.values()], axis=0), np.nan, part.speeds)
