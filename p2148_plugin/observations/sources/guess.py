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
    value: Any = None  # text, a number, or a latitude and a longitude
    basis: str = UNKNOWN
    others: tuple[str, ...] = ()  # that it could be


@dataclass(frozen=True)
class Guess:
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
    is_typical_year: bool = False
    problems: tuple[str, ...] = ()  # why it cannot be read

    def shown(self) -> list[tuple[str, str, str, str]]:
        """For each fact, in words: what it is, its value, how we know, and what else it could be."""
        facts = {name: getattr(self, name) for name in _LABELS}
        return [
            (tr(_LABELS[name]), fact_text(name, fact.value), tr(BASES[fact.basis]), ", ".join(fact.others))
            for name, fact in facts.items()
        ]


def first_known(*choices: tuple[Any, str], others: Iterable[str] = ()) -> Fact:
    """The first value that there is, with its basis."""
    value, basis = next(((value, basis) for value, basis in choices if value not in (None, "")), (None, UNKNOWN))
    return Fact(value, basis, tuple(other for other in dict.fromkeys(others) if other != value))


def settled_unit(file: str, given: str | None, stated: str | None = None, usual: str | None = None) -> Fact:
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
    """Text stays as it is.

    >>> duration_text(600), duration_text(3600), duration_text(3)
    ('10 min', '1 h', '3 s')
    """
    if isinstance(seconds, str):
        return seconds
    size, unit = next(pair for pair in ((3600, "h"), (60, "min"), (1, "s")) if seconds % pair[0] == 0 or pair[0] == 1)
    return f"{seconds / size:g} {unit}"


def fact_text(name: str, value: Any) -> str:
    if value is None:
        return "—"
    if name == "position" and not isinstance(value, str):
        return position_text(*value)
    return f"{value:g} m" if name == "height" else duration_text(value) if name == "averaging" else str(value)
