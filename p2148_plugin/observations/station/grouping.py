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
        """The last position that is given: a station may have been moved a little."""
        for part in reversed(self.parts):
            placed = np.flatnonzero(_is_placed(part))
            if part.lat is not None and part.lon is not None and len(placed):
                lat = float(part.lat[placed[-1]])
                lon = (float(part.lon[placed[-1]]) + 180) % 360 - 180
                return round(lat, 6), round(lon, 6)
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
        if self.id and self.name not in ("", self.id):
            return f"{self.id} ({self.name})"
        return self.id or self.name


def sort_stations(source: RecordSource, progress: Progress, keep_going: bool = False) -> list[StationRecords]:
    """Group the records by their stations' ids, or failing those by their positions.

    With `keep_going`, a file that cannot be read becomes a station with a fault.
    """
    stations: dict[str, StationRecords] = {}
    faults: list[StationRecords] = []
    components: list[Observations] = []

    def note_fault(label: str, error: InputError) -> None:
        file_name = re.split(r"[/\\]", label)[-1]
        faults.append(StationRecords(id=file_name, fault=str(error)))

    def add(found: Observations) -> None:
        for key, part in _split(found, found.stations):
            if key not in stations:
                stations[key] = StationRecords(id=key, name=found.station_names.get(key, "").strip())
            stations[key].parts.append(part)
        _check_count(len(stations))

    for found, done in source.batches(progress, note_fault if keep_going else None):
        progress.step(done)
        if found.component:
            components.append(found)
        else:
            add(found)
    for found in _paired(components):
        add(found)
    real = [station for station in stations.values() if not _is_footer(station)] or list(stations.values())
    named = [station for station in real if station.id]
    unnamed = [placed for station in real if not station.id for placed in _by_position(station)]
    return [*named, *unnamed, *faults]


def _is_footer(station: StationRecords) -> bool:
    """Tell whether this is only a last row of totals or remarks: a single record, which has no time."""
    count = sum(len(part.seconds) for part in station.parts)
    return count <= 1 and not any(np.isfinite(part.seconds).any() for part in station.parts)


def stations_for(
    source: RecordSource, options: ReadOptions, progress: Progress, keep_going: bool = False
) -> list[StationRecords]:
    """Return the input's stations. Where one is named, files that show themselves to be another's are not read."""
    wanted = options.station
    narrowed = source.only_station(partial(_is_called, wanted), progress) if wanted else None
    if wanted and narrowed:
        stations = sort_stations(narrowed, progress, keep_going)
        if any(_is_called(wanted, station.id, station.name) for station in stations):
            return stations
    return sort_stations(source, progress, keep_going)


def _is_called(wanted: str, *names: str) -> bool:
    return _loosely(wanted.strip()) in map(_loosely, names)


def choose_station(stations: list[StationRecords], options: ReadOptions, progress: Progress) -> StationRecords:
    """Return the station that is named, or else the only one, or else the nearest to the position."""
    if options.station:
        return _named(stations, options.station.strip(), options.where)
    if not stations:
        return StationRecords()
    if options.position is not None and all(station.position for station in stations):
        return _nearest(stations, options.position, options.where, progress)
    if len(stations) > 1:
        raise InputError(
            'The input holds {count} stations: {names}. Choose one, as in --station "{example}" (STATION), or do them '
            "all with 'Statistics of many stations' (p2148 stations).",
            count=len(stations),
            names=_listed(stations),
            example=stations[0].id,
        )
    return stations[0]


def _named(stations: list[StationRecords], wanted: str, where: str | None) -> StationRecords:
    found = [station for station in stations if station.id == wanted]
    if not found:
        found = [station for station in stations if _is_called(wanted, station.id, station.name)]
    if not found and where:
        raise InputError(
            "No row of a station '{name}' meets {where}. The stations with such rows are: {names}.",
            name=wanted,
            where=where,
            names=_listed(stations),
        )
    if len(found) != 1:
        raise InputError(
            "'{name}' does not name one station of the input, which has: {names}. If a column holds the stations, "
            "name it with --station-variable (STATION_VARIABLE).",
            name=wanted,
            names=_listed(stations),
        )
    return found[0]


def _nearest(
    stations: list[StationRecords], position: tuple[float, float], where: str | None, progress: Progress
) -> StationRecords:
    lat, lon = np.array([station.position for station in stations]).T
    distances = kilometres(unit_vectors(lat, lon), unit_vectors(*position))
    nearest = stations[int(distances.argmin())]
    km = float(distances.min())
    if where and km > _SAME_PLACE_KM:
        progress.warn(
            "The nearest station with rows that meet {where} is {name}, {km:.1f} km away. The filter may have "
            "removed a nearer one.",
            where=where,
            name=nearest.title,
            km=km,
        )
    elif len(stations) > 1:
        say = progress.warn if km > _FAR_KM else progress.info
        say(
            "The nearest of {count} stations is {name}, {km:.1f} km away.",
            count=len(stations),
            name=nearest.title,
            km=km,
        )
    return nearest


def _listed(stations: list[StationRecords]) -> str:
    titles = [station.title or "?" for station in stations[:_MOST_LISTED]]
    if len(stations) > _MOST_LISTED:
        titles.append("…")
    return "; ".join(titles)


def _loosely(text: str) -> str:
    return text.casefold().lstrip("0")


def _check_count(count: int) -> None:
    if count > MOST_STATIONS:
        raise InputError(
            "The input seems to hold more than 10,000 stations, the limit. For tracks, use 'Wind climate on a grid'."
        )


def _split(found: Observations, keys: Array | None) -> Iterator[tuple[str, Observations]]:
    """Yield each different key, with the records that have it."""
    if keys is None:
        yield "", found
        return
    is_broadcast = keys.strides == (0,)  # one key that stands for all
    listed = keys[:1].tolist() if is_broadcast else keys.tolist()
    codes = {key: code for code, key in enumerate(dict.fromkeys(listed))}
    if len(codes) == 1:
        yield listed[0], found
    elif codes:
        numbers = np.fromiter(map(codes.__getitem__, listed), np.intp, len(listed))
        order = np.argsort(numbers, kind="stable")
        for key, records in zip(codes, np.split(order, run_starts(numbers[order])[1:])):
            yield key, found.subset(records)


def _is_placed(part: Observations) -> Mask:
    if part.lat is None or part.lon is None:
        return np.zeros(len(part.seconds), bool)
    return (np.abs(part.lat) <= 90) & (np.abs(part.lon) <= FARTHEST_LONGITUDE)


class _Places:
    """The places that have been seen, each named by its position. A new one joins the first within 10 km."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._centres = np.empty((0, 3))

    def names_of(self, lat: Floats, lon: Floats) -> Array:
        positions, index = np.unique(lat + 1j * lon, return_inverse=True)
        vectors = unit_vectors(positions.real, positions.imag)
        place_of = np.full(len(positions), -1)
        while (place_of < 0).any():
            first = int(np.argmax(place_of < 0))
            place = self._place_for(vectors[first], f"{positions[first].real:.3f},{positions[first].imag:.3f}")
            is_near = kilometres(vectors, self._centres[place]) <= _SAME_PLACE_KM
            place_of[(place_of < 0) & is_near] = place
            place_of[first] = place
        return np.array(self.names, object)[place_of[index]]

    def _place_for(self, vector: Floats, name: str) -> int:
        """Return the number of the nearest place, or of a new one with this name if none is near."""
        distances = kilometres(self._centres, vector)
        if len(distances) and distances.min() <= _SAME_PLACE_KM:
            return int(distances.argmin())
        self._centres = np.vstack([self._centres, vector])
        self.names.append(name)
        _check_count(len(self.names))
        return len(self.names) - 1


def _by_position(unnamed: StationRecords) -> list[StationRecords]:
    """Make a station of each place. Records with no position join the only station, if there is one."""
    places = _Places()
    stations: dict[str, StationRecords] = {}
    for part in unnamed.parts:
        keys = np.full(len(part.seconds), "", object)
        if part.lat is not None and part.lon is not None:
            placed = _is_placed(part)
            keys[placed] = places.names_of(part.lat[placed], part.lon[placed])
        for key, piece in _split(part, keys):
            stations.setdefault(key, StationRecords(id=key)).parts.append(piece)
    return list(stations.values()) if len(places.names) > 1 else [unnamed]


def _paired(components: list[Observations]) -> Iterator[Observations]:
    """Join u and v from separate files, where they share a place, a height and a unit. Winds at 10 m win."""
    groups: dict[object, list[Observations]] = {}
    for part in components:
        place = [None if axis is None else axis[0] for axis in (part.stations, part.lat, part.lon)]
        groups.setdefault((*place, part.guess.height.value, part.guess.unit.value), []).append(part)
    at_10_m = [parts for parts in groups.values() if parts[0].guess.height.value == REFERENCE_HEIGHT]
    for parts in at_10_m or groups.values():
        yield from _joined(parts)


def _joined(parts: list[Observations]) -> Iterator[Observations]:
    """Give each part that holds u its speeds and directions, at the times that also have a v."""
    u_parts = [part for part in parts if part.component == "u"]
    v_parts = [part for part in parts if part.component == "v"]
    if not u_parts or not v_parts:
        raise one_component(f"{parts[0].guess.file}: {parts[0].guess.speed.value}")
    v_times, first = np.unique(np.concatenate([part.seconds for part in v_parts]), return_index=True)
    v_values = np.concatenate([_unflagged(part) for part in v_parts])[first]
    for part in u_parts:
        at = np.minimum(np.searchsorted(v_times, part.seconds), len(v_times) - 1)
        u = part.speeds
        v = np.where(v_times[at] == part.seconds, v_values[at], np.nan)
        both_names = replace(part.guess.speed, value=f"{part.guess.speed.value}, {v_parts[0].guess.speed.value}")
        guess = replace(part.guess, speed=both_names)
        yield replace(part, guess=guess, speeds=np.hypot(u, v), directions=direction_of(u, v), component="")


def _unflagged(part: Observations) -> Floats:
    is_flagged = np.any(list(part.flagged.values()), axis=0)
    return np.where(is_flagged, np.nan, part.speeds)
