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
_AXES = {"latitude": ("lat", "degrees?_?n(orth)?"), "longitude": ("long?", "degrees?_?e(ast)?")}


@dataclass(frozen=True)
class Contents:
    label: str
    variables: dict[str, Variable]
    attributes: dict[str, object] = field(default_factory=dict)
    grib: dict[str, GribSeries] | None = None

    def text(self, *attributes: str) -> str:
        """The first of the file's own attributes that it has."""
        known = {name.lower(): value for name, value in self.attributes.items()}
        return next((str(known[name]).strip() for name in attributes if known.get(name)), "")

    def optional(self, name: str, of: Variable | None = None) -> Variable | None:
        """In any letter case and any group. With `of`, only one that has a value for each of its values."""
        found = [
            v for v in self.variables.values() if name.lower().lstrip("/") in (v.name.lower(), v.short_name.lower())
        ]
        found = [v for v in found if of is None or fits(v, of)]
        return min(found, key=lambda v: name not in (v.name, v.short_name), default=None)

    def named(self, name: str, of: Variable | None = None) -> Variable:
        if variable := self.optional(name, of):
            return variable
        if self.optional(name):
            raise InputError("{path}: '{name}' does not have a value for each wind.", path=self.label, name=name)
        raise InputError(
            "{path} has no variable '{name}'. It has: {names}.", path=self.label, name=name, names=self.listed()
        )

    def listed(self) -> str:
        return ", ".join([*self.variables][:60]) or "—"

    def fitting(self, of: Variable) -> list[Variable]:
        return [variable for variable in self.variables.values() if fits(variable, of)]

    def axis(self, name: str, of: Variable | None) -> Variable | None:
        """The "latitude" or the "longitude" of a variable's values; without `of`, any."""
        short, unit = _AXES[name]
        listed = of.text("coordinates").split() if of else []

        def sureness(variable: Variable) -> tuple[int, ...]:
            own, standard = variable.short_name.lower(), variable.text("standard_name")
            marked = standard == name or bool(re.fullmatch(unit, variable.text("units").lower()))
            usual, alike = re.fullmatch(f"{short}|{name}", own), re.search(rf"(^|_)({short}|{name})(_|$)", own)
            if variable.is_text or standard.startswith("grid_") or not (marked or alike):
                return ()
            return variable.short_name in listed, bool(usual), marked, variable.size > 1

        best = max(self.fitting(of) if of else self.variables.values(), key=sureness, default=None)
        return best if best and sureness(best) else None

    def time(self, of: Variable) -> Variable:
        def rank(variable: Variable) -> tuple[bool, ...]:
            # In ERA5, `time` can be the start of a forecast.
            name = variable.short_name.lower()
            return name != "valid_time", name != "time", variable.size == 1, "ref" in name, variable.is_text

        dated = [
            variable
            for variable in self.fitting(of)
            if " since " in variable.text("units").lower()
            or (variable.is_text and re.search("(?i)time|date", variable.name))
        ]
        if dated:
            return min(dated, key=rank)
        raise InputError(
            "{path} has no time for '{name}' with a unit such as 'hours since 1900-01-01'.",
            path=self.label,
            name=of.name,
        )

    def seconds(self, time: Variable, where: Where | None = None) -> Floats:
        """Since 1970, rounded; NaN where missing."""
        if time.is_text:
            texts = time.stored(where)
            return parse_times([str(text).strip("\0 ") for text in texts.flat], "ymd").reshape(texts.shape)
        try:
            return decoded_times(time.read(where), time.text("units"), time.text("calendar").lower())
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
    """NetCDF, or else GRIB. A failure to read, inside the block too, is an error that names the file."""
    if is_netcdf(file.path):
        with open_netcdf(*file) as opened:
            yield Contents(file.label, *opened)
        return
    try:
        variables, series = grib_variables(*file)
        yield Contents(file.label, variables, grib=series)
    except OSError as error:
        raise unreadable(file.label, error) from error


def fits(variable: Variable, of: Variable) -> bool:
    return all(name in of.sizes or size == 1 for name, size in variable.sizes.items())


def aligned(values: NDArray[Kind], variable: Variable, dimensions: Sequence[str]) -> NDArray[Kind]:
    """A variable's values with an axis for each of these dimensions. Any other must have been read at one index."""
    own = list(variable.sizes)
    order = sorted(range(len(own)), key=lambda axis: dimensions.index(own[axis]) if own[axis] in dimensions else -1)
    lengths = dict(zip(own, np.shape(values)))
    return np.transpose(values, order).reshape([lengths.get(name, 1) for name in dimensions])
