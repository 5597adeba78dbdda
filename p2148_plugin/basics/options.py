"""How an option is declared, once, for the dialogs, the command, the Python API and the manual.

The tables themselves are the modules named `options` in each subject's folder. None of them imports NumPy or QGIS.
"""

from __future__ import annotations

import inspect
import numbers
import os
import textwrap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from enum import Enum, auto
from itertools import chain
from typing import Any, Callable, TypeVar

from .errors import InputError
from .i18n import tr
from .typed import parse_periods, parse_roughness
from .units import unit_named

T = TypeVar("T")
Values = Mapping[str, Any]  # what a user chose, by the options' keywords


class Kind(Enum):
    NUMBER = auto()
    WHOLE_NUMBER = auto()
    PERIODS = auto()  # a list of return periods
    PROBABILITIES = auto()  # a typed list of p. It is text, because a number box would silently clamp 99.9
    LATITUDE = auto()
    LONGITUDE = auto()
    TERRAIN = auto()  # a roughness length, or a terrain's name
    TEXT = auto()
    SWITCH = auto()
    CHOICE = auto()
    FIELD = auto()  # of the layer `parent`, or a table's column
    BAND = auto()  # of the raster `parent`
    FOLDER = auto()
    EXTENT = auto()
    CRS = auto()


REAL_NUMBERS = (Kind.NUMBER, Kind.LATITUDE, Kind.LONGITUDE, Kind.TERRAIN)


@dataclass(frozen=True)
class Option:
    """One choice that a user can make. A variant made with `replace` keeps the flags and the keyword."""

    id: str  # the Processing parameter's name
    kind: Kind
    label: str
    description: str  # full sentences that hold in a dialog, in a terminal and in Python alike
    default: Any = None
    unit: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)  # labels by value. Models store the position: only append
    flags: tuple[str, ...] = ()  # unless it is the id in lower case, with hyphens
    keyword: str = ""  # unless it is the id in lower case
    metavar: str = ""  # what stands for the value in the command's help
    parent: str = "INPUT"
    opens_with: Any = None  # what a dialog shows at first, if not the default
    is_required: bool = False
    is_advanced: bool = False
    in_dialog: bool = True
    in_command: bool = True

    def __post_init__(self) -> None:
        if not self.keyword:
            object.__setattr__(self, "keyword", self.id.lower())
        if not self.flags:
            object.__setattr__(self, "flags", ("--" + self.id.lower().replace("_", "-"),))

    def title(self) -> str:
        """Return the label with its unit, in the user's language."""
        if self.unit:
            return f"{tr(self.label)} ({tr(self.unit)})"
        return tr(self.label)

    def default_text(self) -> str:
        """Return the default as a user would type it, or nothing if it is to leave the option unset."""
        if self.default is None or self.kind is Kind.SWITCH:
            return ""
        if isinstance(self.default, float):
            return f"{self.default:g}"
        return str(self.default)

    def checked(self, value: Any) -> Any:
        """Return a value as the jobs take it, from any of the forms in which it may be given."""
        if self.kind is Kind.SWITCH:
            return self._switch(value)
        if value is None:
            value = self.default
        if value is None:
            return None
        if self.kind is Kind.TERRAIN and isinstance(value, str):
            return parse_roughness(value)
        if self.kind in REAL_NUMBERS or self.kind is Kind.WHOLE_NUMBER:
            return self._number(value)
        if self.kind is Kind.PERIODS:
            return _periods(value)
        if self.kind is Kind.TEXT:
            return str(value) if str(value).strip() else self.default
        if self.kind is Kind.CHOICE:
            return self._chosen(str(value))
        if self.kind is Kind.FOLDER and not isinstance(value, (str, os.PathLike)):
            raise InputError("{name} takes the path of a folder.", name=self.keyword)
        return value

    def _switch(self, value: Any) -> bool:
        if isinstance(value, str):  # "no" would count as true
            raise InputError("{name} takes True or False, not text.", name=self.keyword)
        return bool(value)

    def _number(self, value: Any) -> float:
        if isinstance(value, bool):
            raise self._no_number(value)
        try:
            number = float(value)
        except (TypeError, ValueError):
            raise self._no_number(value) from None
        if self.kind is not Kind.WHOLE_NUMBER:
            return number
        if not number.is_integer():
            raise InputError("'{name}' takes a whole number.", name=self.keyword)
        return value if isinstance(value, int) else int(number)

    def _no_number(self, value: Any) -> InputError:
        return InputError("{name} takes a number, not {value}.", name=self.keyword, value=repr(value)[:40])

    def _chosen(self, text: str) -> Any:
        if not text:
            return self.default
        spelling = text if text in self.choices else unit_named(text)
        if spelling in self.choices:
            return spelling
        raise InputError(
            "For {name}, '{text}' is not a known choice. Use one of these: {choices}.",
            text=text,
            name=self.keyword,
            choices=", ".join(self.choices),
        )


def _periods(value: Any) -> tuple[float, ...]:
    """Read one number, several, or a typed list."""
    if isinstance(value, str):
        return tuple(parse_periods(value))
    if isinstance(value, numbers.Real):
        return (float(value),)
    return tuple(value)


class Group:
    """Options that go together, under one heading of the command's help and in one table of the manual."""

    def __init__(self, heading: str, *options: Option) -> None:
        self.heading = heading
        self._options = options

    def __iter__(self) -> Iterator[Option]:
        return iter(self._options)


def checked_values(given: Values, *groups: Iterable[Option]) -> dict[str, Any]:
    """Return the value of each of the groups' options. Those that are not given get their default."""
    values = {}
    for option in chain(*groups):
        values[option.keyword] = option.checked(given.get(option.keyword, option.default))
    # The command's flag and a terrain's name are text. A dialog's number cannot be told from the default.
    values["is_roughness_given"] = given.get("is_roughness_given") or isinstance(given.get("roughness"), str)
    return values


def filled(record: type[T], values: Values, **keywords: str) -> T:
    """Make a dataclass from the values of the same names. `keywords` names the option of a field that differs.

    >>> from .units import SpeedScale
    >>> filled(SpeedScale, {"unit": "knots", "hub": 80.0, "title": "Mast"}, height="hub")
    SpeedScale(unit='knots', height=80.0, roughness=0.0002, gust=None)
    """
    arguments = {}
    for each in fields(record):  # type: ignore[arg-type]
        keyword = keywords.get(each.name, each.name)
        if keyword in values:
            arguments[each.name] = values[keyword]
    return record(**arguments)


def documenting(*groups: Group) -> Callable[[T], T]:
    """Return a decorator that puts the options' descriptions in a docstring, where it says {options}."""

    def document(function: T) -> T:
        if function.__doc__:  # python -OO has none
            entries = "\n".join(_as_parameter(option) for group in groups for option in group)
            function.__doc__ = inspect.cleandoc(function.__doc__).replace("{options}", entries)
        return function

    return document


def _as_parameter(option: Option) -> str:
    facts = [_PYTHON_TYPES.get(option.kind, "float")]
    if option.kind is Kind.CHOICE:
        facts = ["{" + ", ".join(map(repr, option.choices)) + "}"]
    if option.unit:
        facts.append(f"in {option.unit}")
    if option.kind is Kind.PERIODS:
        facts.append(f"default ({option.default})")
    elif option.default in (None, ""):
        facts.append("optional")
    else:
        facts.append(f"default {option.default!r}")
    description = textwrap.fill(option.description, 116, initial_indent="    ", subsequent_indent="    ")
    return f"{option.keyword} : {', '.join(facts)}\n{description}"


_PYTHON_TYPES = {
    Kind.WHOLE_NUMBER: "int",
    Kind.PERIODS: "sequence of float",
    Kind.TERRAIN: "float or str",
    Kind.TEXT: "str",
    Kind.SWITCH: "bool",
    Kind.FOLDER: "str or path",
}
