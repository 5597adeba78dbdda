"""Observed winds as any reader gives them, and the user's say in how they are read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...basics.arrays import Array, Floats, Ints, Mask
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.units import OPEN_SEA_ROUGHNESS, REFERENCE_HEIGHT
from ..statistics.settings import COAST_KM
from .guess import Guess
from .selection import Period, parse_conditions

DISTANCE_NAMES = ("dist2coast", "distancetocoast", "disttocoast", "distcoast", "coastdistance", "distancetoland")


@dataclass(frozen=True)
class ReadOptions:
    """What the user says of how to read the input."""

    unit: str | None = None  # for files that state none; it wins over what we know of a producer
    height: float | None = None  # the file's if not given, else 10 m
    roughness: float = OPEN_SEA_ROUGHNESS
    speed: str | None = None  # a column or variable, or u and v with a comma
    time: str | None = None  # a column, or several with commas
    date_order: str | None = None
    encoding: str | None = None
    missing: float | None = None
    use_flags: bool = True
    reject_flags: str = ""  # meanings, in place of the default
    where: str | None = None  # conditions on a table's columns, as in "element=wind and quality>=85"
    first_date: str | None = None  # as 1990, 1990-04 or 1990-04-30
    last_date: str | None = None  # the same; the whole of that year, month or day is included
    is_roughness_given: bool = False  # rather than left at its default
    # For stations.
    position: tuple[float, float] | None = None
    station: str | None = None
    station_column: str | None = None
    direction: str | None = None
    annual_maxima: bool = False
    gust: str | None = None  # a column or variable
    result_height: float | None = None  # if not 10 m
    # For scattered observations.
    quality: str | None = None
    accepted: tuple[float, ...] | None = None
    distance: str | None = None
    coast_km: float = COAST_KM

    def __post_init__(self) -> None:
        Period.between(self.first_date, self.last_date)  # which refuses a wrong date before any file is read

    @property
    def period(self) -> Period:
        return Period.between(self.first_date, self.last_date)

    @property
    def wanted_heights(self) -> list[float]:
        """Return the heights to look for in a file that has several, in order of preference."""
        if self.height:
            return [self.height]
        if self.result_height:
            return [self.result_height, REFERENCE_HEIGHT]
        return [REFERENCE_HEIGHT]


@dataclass
class Observations:
    """Equally long arrays, with NaN for whatever is missing or unreadable."""

    guess: Guess
    seconds: Floats
    speeds: Floats  # as the file has them
    component: str = ""  # "u" or "v", if `speeds` is only that, and the other is in another file
    lat: Floats | None = None
    lon: Floats | None = None
    directions: Floats | None = None  # degrees from north, where the wind comes from
    gusts: Floats | None = None  # in the unit of the speeds
    gust_periods: Floats | None = None  # the seconds in which each gust was the highest, if the file says
    is_preliminary: Mask | None = None  # and so gives way to a final record of the same time
    stations: Array | None = None  # ids as text
    station_names: dict[str, str] = field(default_factory=dict)
    distance_km: Floats | None = None
    distance_name: str = ""
    flagged: dict[str, Mask] = field(default_factory=dict)  # the records to drop, by the flag's name
    flagged_gusts: dict[str, Mask] = field(default_factory=dict)  # the records to keep, but without their gusts
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    if_repeated: str = ""  # what would end the repeated times, where the first records show it
    source: str = ""  # what the data is, where we know more than its file's name
    credits: list[str] = field(default_factory=list)

    def subset(self, index: Ints) -> Observations:
        """Return the records at these positions."""
        part = replace(
            self,
            flagged={name: mask[index] for name, mask in self.flagged.items()},
            flagged_gusts={name: mask[index] for name, mask in self.flagged_gusts.items()},
        )
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray):
                setattr(part, name, value[index])
        return part

    def meeting(self, where: str | None) -> Observations:
        """Keep the records of arrays that meet conditions on "speeds" or "directions"."""
        arrays = {"speeds": self.speeds}
        if self.directions is not None:
            arrays["directions"] = self.directions
        columns = list(arrays.values())
        is_wanted = np.ones(len(self.speeds), bool)
        for condition in parse_conditions(where or "", {name: number for number, name in enumerate(arrays)}):
            is_wanted &= condition.of_numbers(columns[condition.column])
        return self if is_wanted.all() else self.subset(np.flatnonzero(is_wanted))

    def at_station(self, station: str) -> None:
        """Give every record this station's id."""
        self.stations = np.broadcast_to(np.array(station, object), len(self.seconds)) if station else None

    def screen_by_values(self, name: str, flags: Floats, accepted: Sequence[float] | None) -> None:
        """Mark the records whose flag has none of the accepted values."""
        if not accepted:
            raise InputError("Give the values of '{name}' that mark a good record.", name=name)
        values = ", ".join(f"{value:g}" for value in accepted)
        self.notes.append(tr("Quality flag: {name}, accepting {values}.", name=name, values=values))
        self.flagged[name] = ~np.isin(flags, accepted)


def speed_of(parts: Sequence[Floats], missing: float | None) -> Floats:
    """Return the speeds, from themselves or from u and v, with NaN for the value that means missing."""
    if missing is not None:
        parts = [np.where(np.isclose(part, missing, rtol=1e-6), np.nan, part) for part in parts]
    if len(parts) == 1:
        return parts[0]
    with np.errstate(over="ignore"):
        return np.hypot(parts[0], parts[1])


def direction_of(u: Floats, v: Floats) -> Floats:
    """Return where the wind comes from, in degrees from north."""
    return np.degrees(np.arctan2(-u, -v)) % 360


def unnamed_flag() -> InputError:
    return InputError("Name the quality flag whose accepted values you gave.")
