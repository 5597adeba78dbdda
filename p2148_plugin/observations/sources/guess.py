"""What we take a file to hold, and how we know. It is a plain value, the same for tables, NetCDF and GRIB."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ...basics.errors import InputError
from ...basics.i18n import tr, translatable
from ...basics.sphere import position_text
from ...basics.units import INPUT_UNITS, REFERENCE_HEIGHT

STATED, PRODUCER, GIVEN, ASSUMED, UNKNOWN = "stated", "producer", "given", "assumed", "unknown"
BASES = {
    STATED: translatable("stated in the file"),
    PRODUCER: translatable("the producer's"),
    GIVEN: translatable("given"),
    ASSUMED: translatable("assumed"),
    UNKNOWN: translatable("unknown"),
}
_LABELS = {
    "format": translatable("Format"),
    "encoding": translatable("Encoding"),
    "time": translatable("Time"),
    "speed": translatable("Speed"),
    "direction": translatable("Direction"),
    "gust": translatable("Gust"),
    "station": translatable("Station"),
    "unit": translatable("Speed unit"),
    "height": translatable("Height"),
    "averaging": translatable("Averaging time"),
    "time_zone": translatable("Time zone"),
    "position": translatable("Position"),
}
MODEL_AVERAGING = translatable("a model's own")
SAME_HEIGHT = 0.5  # m


@dataclass(frozen=True)
class Fact:
    """One thing that we take to be true of a file, and how we know it."""

    value: Any = None  # text, a number, or a latitude and a longitude
    basis: str = UNKNOWN
    others: tuple[str, ...] = ()  # that it could be


@dataclass(frozen=True)
class Guess:
    """All that we take to be true of one file."""

    file: str
    format: Fact = Fact()
    encoding: Fact = Fact()
    time: Fact = Fact()  # columns are named as the options would name them
    speed: Fact = Fact()
    direction: Fact = Fact()
    gust: Fact = Fact()
    station: Fact = Fact()  # the column, or else the one station's id
    unit: Fact = Fact()
    height: Fact = Fact()  # m
    averaging: Fact = Fact()  # seconds
    time_zone: Fact = Fact()
    position: Fact = Fact()
    columns: tuple[str, ...] = ()
    is_model: bool = False  # a reanalysis or the like
    model: str = ""  # that model's name, such as ERA5, if the file or its producer gives one
    is_gust: bool = False  # the column that was chosen as the speed holds gusts
    is_marine: bool = False  # its producer measures at sea
    has_report_types: bool = False  # its producer gives several reports of the same wind at one time
    is_typical_year: bool = False
    height_mention: str = ""  # the file's words on a height that could not be tied to the speed
    notes: tuple[str, ...] = ()  # on how it is read
    warnings: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()  # why it cannot be read

    @property
    def is_local_time(self) -> bool:
        """Tell whether the file or its producer says that the times are not in UTC."""
        return self.time_zone.value not in (None, "UTC", "GMT", "UTC+0", "UTC-0")

    def shown(self) -> list[tuple[str, str, str, str]]:
        """Return each fact in words: what it is, its value, how we know, and what else it could be."""
        rows = []
        for name, label in _LABELS.items():
            fact = getattr(self, name)
            rows.append((tr(label), fact_text(name, fact.value), tr(BASES[fact.basis]), ", ".join(fact.others)))
        return rows


def first_known(*choices: tuple[Any, str], others: Iterable[str] = ()) -> Fact:
    """Return the first of these values that there is, with its basis."""
    for value, basis in choices:
        if value not in (None, ""):
            return Fact(value, basis, tuple(other for other in dict.fromkeys(others) if other != value))
    return Fact(others=tuple(dict.fromkeys(others)))


def settled_unit(file: str, given: str | None, stated: str | None = None, usual: str | None = None) -> Fact:
    """Return the file's unit, else the user's, else the producer's, else m/s. The first two must agree."""
    if given and stated and given != stated:
        raise InputError(
            "{path} says that its speeds are in {found}, but the unit is set to {unit}. Leave the unit unset.",
            path=file,
            found=stated,
            unit=given,
        )
    others = () if stated else INPUT_UNITS
    return first_known((stated, STATED), (given, GIVEN), (usual, PRODUCER), ("m/s", ASSUMED), others=others)


def settled_height(
    file: str, name: str, given: float | None, stated: float | None = None, usual: float | None = None
) -> Fact:
    """Return the user's height, else the file's, else the producer's, else 10 m. The first two must agree."""
    if given and stated and abs(stated - given) > SAME_HEIGHT:
        raise InputError(
            "{path}: '{name}' is at {found:g} m, but the height is set to {height:g} m. Leave the height unset.",
            path=file,
            name=name,
            found=stated,
            height=given,
        )
    return first_known((given, GIVEN), (stated, STATED), (usual, PRODUCER), (REFERENCE_HEIGHT, ASSUMED))


def duration_text(seconds: float | str) -> str:
    """Write a duration in the largest unit that divides it. Text stays as it is.

    >>> duration_text(600), duration_text(3600), duration_text(3)
    ('10 min', '1 h', '3 s')
    """
    if isinstance(seconds, str):
        return seconds
    if seconds % 3600 == 0:
        return f"{seconds / 3600:g} h"
    if seconds % 60 == 0:
        return f"{seconds / 60:g} min"
    return f"{seconds:g} s"


def fact_text(name: str, value: Any) -> str:
    """Write the value of the guess's field of this name."""
    if value is None:
        return "—"
    if name == "position" and not isinstance(value, str):
        return position_text(*value)
    if name == "height":
        return f"{value:g} m"
    if name == "averaging":
        return duration_text(value)
    return str(value)
