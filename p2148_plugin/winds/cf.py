"""Finding time, position and wind among a NetCDF file's variables, by the CF conventions and by usual names."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..basics.arrays import Floats
from ..basics.errors import InputError
from ..basics.times import parse_time
from ..basics.units import unit_named
from ..files.netcdf.types import Variable

_SECONDS = {"ns": 1e-9, "na": 1e-9, "micros": 1e-6, "milli": 1e-3, "ms": 1e-3, "s": 1, "min": 60, "h": 3600, "d": 86400}
_GREGORIAN_START = parse_time("1582-10-15")
# In order of preference. Calibrated winds come first, and model winds that accompany a measured one last.
_WIND_NAMES = (
    *(("wspd_cal",), ("si10",), ("ws10",), ("wind_speed",), ("windspeed",), ("wspd",), ("sfcwind",), ("ws",)),
    *(("u10", "v10"), ("10u", "10v"), ("u10m", "v10m"), ("uas", "vas"), ("var165", "var166"), ("speed",)),
)
_STANDARD_WINDS = (("wind_speed",), ("eastward_wind", "northward_wind"))
_AXIS_NAMES = {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon", "long")}


class Contents:
    def __init__(self, path: Path, variables: dict[str, Variable]) -> None:
        self.path, self.variables = path, variables

    def optional(self, *names: str) -> Variable | None:
        by_name = {name.lower(): variable for name, variable in self.variables.items()}
        return next(
            (self.variables.get(name) or by_name[name.lower()] for name in names if name.lower() in by_name), None
        )

    def named(self, name: str) -> Variable:
        if variable := self.optional(name):
            return variable
        raise InputError(
            "{path} has no variable '{name}'. It has: {names}.", path=self.path, name=name, names=self._listed()
        )

    def wind(self, chosen: str | None = None) -> list[Variable]:
        """A speed, or u and v. `chosen` is one name, or two with a comma."""
        if chosen:
            found = [self.named(name.strip()) for name in chosen.split(",", 1)]
            described = " ".join([found[0].name, found[0].text("long_name"), found[0].text("standard_name")])
            if len(found) == 1 and re.search(r"^[uv](\d+|wnd)|component|eastward|northward", described.lower()):
                raise InputError("'{name}' is one component of the wind. Name both, as in u10,v10.", name=chosen)
            return found
        for names in _WIND_NAMES:
            if all(map(self.optional, names)):
                return [self.named(name) for name in names]
        for names in _STANDARD_WINDS:
            found = [v for name in names for v in self.variables.values() if v.text("standard_name") == name]
            if [v.text("standard_name") for v in found] == list(names):
                return found
        raise InputError(
            "{path} has no wind under a usual name. Name its speed variable, or u and v as in u100,v100. It has: "
            "{names}.",
            path=self.path,
            names=self._listed(),
        )

    def axis(self, name: str, of: Variable) -> Variable | None:
        """The "latitude" or the "longitude" of a variable's values."""
        unit = "degrees?_?n(orth)?" if name == "latitude" else "degrees?_?e(ast)?"
        marked = [
            v.name
            for v in self.variables.values()
            if re.fullmatch(unit, v.text("units").lower()) or v.text("standard_name") == name
        ]
        return self._first_fitting([*_AXIS_NAMES[name], *marked], of)

    def time(self, of: Variable) -> Variable:
        # In ERA5, `time` can be the start of a forecast.
        dated = [v.name for v in self.variables.values() if " since " in v.text("units")]
        preferred = sorted(dated, key=lambda name: (name.lower() != "valid_time", name.lower() != "time"))
        if variable := self._first_fitting(preferred, of):
            return variable
        raise InputError(
            "{path} has no time for '{name}' with a unit such as 'hours since 1900-01-01'.",
            path=self.path,
            name=of.name,
        )

    def seconds(self, time: Variable, where: dict[str, slice] | None = None) -> Floats:
        """Since 1970, rounded; NaN where missing."""
        unit, _, start = time.text("units").partition(" since ")
        step = next((size for name, size in _SECONDS.items() if unit.strip().lower().startswith(name)), math.nan)
        epoch, calendar = parse_time(start, "ymd"), time.text("calendar").lower()
        usual = calendar == "proleptic_gregorian" or (
            calendar in ("", "standard", "gregorian") and epoch >= _GREGORIAN_START
        )
        if math.isnan(step + epoch) or not usual:
            raise InputError(
                "{path}: times in '{unit}' (calendar: {calendar}) cannot be used. Give hours or seconds since a date "
                "in the Gregorian calendar.",
                path=self.path,
                unit=time.text("units"),
                calendar=calendar or "standard",
            )
        return np.rint(time.read(where) * step + epoch)

    def unit(self, wind: Sequence[Variable]) -> str | None:
        """None if the file states none."""
        stated = {variable.text("units") for variable in wind} - {""}
        known = {unit_named(text) for text in stated}
        if None in known or len(known) > 1:
            raise unknown_unit(self.path, ", ".join(sorted(stated)))
        return known.pop() if known else None

    def height(self, wind: Variable) -> float | None:
        """In metres, if the variable's names or a coordinate tell."""
        in_name = re.fullmatch(r"(?:u|v|si|ws)(\d+)m?|(\d+)[uv]", wind.name.lower())
        if match := in_name or re.search(
            r"\b(\d+)[ -]?(?:m|metres?|meters?)\b(?!\s*(/|s))", wind.text("long_name").lower()
        ):
            return float(match[1] or match[2])
        coordinate = self._first_fitting(["height", "heightAboveGround"], wind)
        return float(coordinate.read().item()) if coordinate and math.prod(coordinate.sizes.values()) == 1 else None

    def _first_fitting(self, names: Sequence[str], of: Variable) -> Variable | None:
        candidates = filter(None, map(self.optional, names))
        return next((v for v in candidates if v.sizes.keys() <= of.sizes.keys()), None)

    def _listed(self) -> str:
        return ", ".join(self.variables)


def unknown_unit(path: Path, unit: str) -> InputError:
    return InputError(
        "{path}: the wind's unit '{unit}' is unknown. It must be m/s, knots, km/h or mph.", path=path, unit=unit
    )


def aligned(values: Floats, variable: Variable, dimensions: Sequence[str]) -> Floats:
    """A variable's values with their axes in this order, and of length 1 for dimensions that it lacks."""
    own = list(variable.sizes)
    ordered = np.transpose(values, [own.index(name) for name in dimensions if name in own])
    return np.expand_dims(ordered, [axis for axis, name in enumerate(dimensions) if name not in own])
