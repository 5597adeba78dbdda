"""A file's variables, and the time and position of their values, by the CF conventions and by usual names."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from ..basics.arrays import Floats
from ..basics.errors import InputError
from ..basics.times import parse_times
from ..files.inputs import is_netcdf, unreadable
from ..files.netcdf.adapter import open_netcdf
from ..files.netcdf.types import Variable, Where
from ..files.unpacking import InputFile
from .calendars import decoded_times
from .grib import GribSeries, grib_variables

if TYPE_CHECKING:
    from numpy.typing import NDArray

Kind = TypeVar("Kind", bound=np.generic)
_SHORT_NAMES = {"latitude": "lat", "longitude": "long?"}
_AXIS_UNITS = {"latitude": "degrees?_?n(orth)?", "longitude": "degrees?_?e(ast)?"}
_MOST_LISTED = 60


@dataclass(frozen=True)
class Contents:
    """An open file. A variable *fits* another if it has a value for each of the other's values."""

    label: str
    variables: dict[str, Variable]
    attributes: dict[str, object] = field(default_factory=dict)
    grib: dict[str, GribSeries] | None = None

    @property
    def format(self) -> str:
        return "NetCDF" if self.grib is None else "GRIB"

    def text(self, *attributes: str) -> str:
        """Return the first of these attributes that the file has. Their names are in lower case."""
        known = {name.lower(): value for name, value in self.attributes.items()}
        for name in attributes:
            if known.get(name):
                return str(known[name]).strip()
        return ""

    def optional(self, name: str, of: Variable | None = None) -> Variable | None:
        """Find a variable by its name, in any letter case and any group. With `of`, it must fit that variable."""
        wanted = name.lower().lstrip("/")
        found = [each for each in self.fitting(of) if wanted in (each.name.lower(), each.short_name.lower())]
        exact = [each for each in found if name in (each.name, each.short_name)]
        return next(iter(exact or found), None)

    def named(self, name: str, of: Variable | None = None) -> Variable:
        """Find a variable as `optional` does, and refuse the file if it has none."""
        variable = self.optional(name, of)
        if variable:
            return variable
        if self.optional(name):
            raise InputError("{path}: '{name}' does not have a value for each wind.", path=self.label, name=name)
        raise InputError(
            "{path} has no variable '{name}'. It has: {names}.", path=self.label, name=name, names=self.listed()
        )

    def listed(self) -> str:
        """Return the variables' names, for a message."""
        return ", ".join(list(self.variables)[:_MOST_LISTED]) or "—"

    def fitting(self, of: Variable | None) -> list[Variable]:
        """List the variables that fit this one; without one, list them all."""
        return [variable for variable in self.variables.values() if of is None or _fits(variable, of)]

    def axis(self, name: str, of: Variable | None) -> Variable | None:
        """Find the "latitude" or the "longitude" of a variable's values; without `of`, find any."""
        coordinates = of.text("coordinates").split() if of else []

        def sureness(variable: Variable) -> tuple[bool, ...]:
            is_listed = variable.short_name in coordinates
            has_usual_name = bool(re.fullmatch(f"{_SHORT_NAMES[name]}|{name}", variable.short_name.lower()))
            return is_listed, has_usual_name, _is_marked_as(name, variable), variable.size > 1

        candidates = [variable for variable in self.fitting(of) if _may_be_axis(name, variable)]
        return max(candidates, key=sureness, default=None)

    def optional_time(self, of: Variable) -> Variable | None:
        """Find the time of a variable's values."""
        candidates = [variable for variable in self.fitting(of) if _may_be_time(variable)]
        return max(candidates, key=_sureness_of_time, default=None)

    def time(self, of: Variable) -> Variable:
        """Find the time as `optional_time` does, and refuse the file if it has none."""
        time = self.optional_time(of)
        if time is None:
            raise InputError(
                "{path} has no time for '{name}' with a unit such as 'hours since 1900-01-01'.",
                path=self.label,
                name=of.name,
            )
        return time

    def seconds(self, time: Variable, where: Where | None = None) -> Floats:
        """Read times as whole seconds since 1970, with NaN where they are missing."""
        if time.is_text:
            texts = time.stored(where)
            return parse_times([str(text).strip("\0 ") for text in texts.flat], "ymd").reshape(texts.shape)
        values = time.read(where)
        try:
            return decoded_times(values, time.text("units"), time.text("calendar").lower())
        except ValueError as error:
            raise InputError(
                "{path}: times in '{unit}' (calendar: {calendar}) cannot be used. Give hours or seconds since a date "
                "in the Gregorian calendar.",
                path=self.label,
                unit=time.text("units"),
                calendar=time.text("calendar") or "standard",
            ) from error


@contextmanager
def open_contents(file: InputFile) -> Iterator[Contents]:
    """Open NetCDF, or else GRIB. A failure to read, inside the block too, is an error that names the file."""
    if is_netcdf(file.path):
        with open_netcdf(file.path, file.label) as opened:
            yield Contents(file.label, opened.variables, attributes=opened.attributes)
        return
    try:
        variables, series = grib_variables(file.path, file.label)
        yield Contents(file.label, variables, grib=series)
    except OSError as error:
        raise unreadable(file.label, error) from error


def aligned(values: NDArray[Kind], variable: Variable, dimensions: Sequence[str]) -> NDArray[Kind]:
    """Give a variable's values one axis for each of these dimensions, in their order.

    A dimension that the variable lacks gets a length of 1. Any other that it has must have been read at one index.
    """
    places = [dimensions.index(name) if name in dimensions else -1 for name in variable.sizes]
    order = sorted(range(len(places)), key=lambda axis: places[axis])
    lengths = dict(zip(variable.sizes, np.shape(values)))
    shape = [lengths.get(name, 1) for name in dimensions]
    return np.transpose(values, order).reshape(shape)


def _fits(variable: Variable, of: Variable) -> bool:
    return all(name in of.sizes or size == 1 for name, size in variable.sizes.items())


def _is_marked_as(axis: str, variable: Variable) -> bool:
    """Tell whether its standard name or its unit says that it is the latitude, or the longitude."""
    if variable.text("standard_name") == axis:
        return True
    return bool(re.fullmatch(_AXIS_UNITS[axis], variable.text("units").lower()))


def _may_be_axis(axis: str, variable: Variable) -> bool:
    is_rotated = variable.text("standard_name").startswith("grid_")
    if variable.is_text or is_rotated:
        return False
    is_in_name = bool(re.search(rf"(^|_)({_SHORT_NAMES[axis]}|{axis})(_|$)", variable.short_name.lower()))
    return is_in_name or _is_marked_as(axis, variable)


def _may_be_time(variable: Variable) -> bool:
    if " since " in variable.text("units").lower():
        return True
    return variable.is_text and bool(re.search("time|date", variable.name, re.IGNORECASE))


def _sureness_of_time(variable: Variable) -> tuple[bool, ...]:
    """Rank `valid_time` above `time`, which in ERA5 can be the start of a forecast."""
    name = variable.short_name.lower()
    varies = variable.size != 1
    is_reference = "ref" in name
    return name == "valid_time", name == "time", varies, not is_reference, not variable.is_text
