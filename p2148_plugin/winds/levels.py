"""How high a variable's wind is, so that nothing is taken for the 10 m wind that is not."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ..basics.errors import InputError
from ..basics.i18n import tr
from ..files.grib.accepted import ENSEMBLE_STATISTIC
from ..files.netcdf.types import Variable
from .contents import Contents
from .versions import VERSIONS

_METRES = r"m|met(?:er|re)s?"
_IN_TEXT = re.compile(
    rf"(?<![\d.])(\d+(?:\.\d+)?)[ _-]?(?:{_METRES})(?:aboveground)?(?![a-z])(?![ _]*(?:/|s\b|s-1|per))"
)
_PRESSURE = re.compile(r"(?<![a-z])(h?pa|mb|mbar|millibars?|isobaric\w*|pressure)(?![a-z])")
_ALOFT = re.compile(r"aloft|sigma|hybrid|model.level|tropopause")
_VERTICAL = re.compile(
    r"(height|lev|level|plev|alt|altitude|z|bottom_top|sigma|hybrid|depth)(_?\w*\d|_?above_?ground\d*)?", re.IGNORECASE
)
_PLACES = re.compile(r"station|site|location|buoy|timeseries", re.IGNORECASE)


@dataclass(frozen=True)
class Level:
    where: dict[str, slice] = field(default_factory=dict)  # its index, if the variable has several
    height: float | None = None
    fault: str = ""  # why it cannot be used


def levels_of(contents: Contents, wind: Variable) -> list[Level]:
    if wind.text("GRIB_dataType") in ("em", "es"):
        return [Level(fault=tr("{path} cannot be used. {cause}", path=contents.label, cause=tr(ENSEMBLE_STATISTIC)))]
    described = " ".join(
        wind.text(name) for name in ("long_name", "description", "level_desc", "GRIB_typeOfLevel")
    ).lower()
    listed = [contents.optional(name, wind) for name in wind.text("coordinates").split()]
    scalars = [variable for variable in listed if variable and variable.size == 1]
    height = _stated_height(contents, wind, described, scalars)
    on_pressure = any(_PRESSURE.fullmatch(variable.text("units").lower()) for variable in scalars)
    if (height is None and (on_pressure or _PRESSURE.search(described) or _ALOFT.search(described))) or (
        height or 0
    ) > 400:
        return [_aloft(contents, wind)]
    levels = [Level({}, height)]
    for name in _other_dimensions(contents, wind):
        size, axis = wind.sizes[name], contents.variables.get(name)
        short = name.rpartition("/")[2]
        unit = axis.text("units").lower() if axis else ""
        if short.lower() == "depth":
            found = _occupied_depths(contents, wind, name)
        elif axis and re.fullmatch(_METRES, unit) and (size > 1 or axis.read().item() > 0):
            found = list(enumerate(axis.read().tolist()))
        elif _PRESSURE.search(unit) or _ALOFT.search(short.lower()) or (size > 1 and _VERTICAL.fullmatch(short)):
            return [_aloft(contents, wind)]
        elif size > 1:
            cause = tr(
                "{path}: '{name}' has several series for one place ({dimensions}). "
                "Cut the file down to one level or member.",
                path=contents.label,
                name=wind.name,
                dimensions=name,
            )
            return [Level(fault=cause)]
        else:
            continue
        levels = [
            Level({**level.where, name: slice(i, i + 1)}, z or level.height) for level in levels for i, z in found
        ]
    return levels


def _aloft(contents: Contents, wind: Variable) -> Level:
    cause = tr(
        "{path}: '{name}' is on pressure or model levels, not at a height above the surface. Request the 10 m wind.",
        path=contents.label,
        name=wind.name,
    )
    return Level(fault=cause)


def _stated_height(contents: Contents, wind: Variable, described: str, scalars: list[Variable]) -> float | None:
    name = wind.short_name.lower()
    bare = re.fullmatch(r"(?:var_)?(?:(?:[uv]a?|si|ws|wspd|wind_?speed_?)(\d{2,4})n?|(\d+)(?:[uv]|si))", name)
    if bare and not _PRESSURE.search(described):
        return float(bare[1] or bare[2])
    for attribute in ("height", "sensor_height"):
        if number := re.match(r"\d+(\.\d+)?", wind.text(attribute)):
            return float(number[0]) or None
    for text in (name, described, wind.text("standard_name").lower()):
        if match := _IN_TEXT.search(text):
            return float(match[1])
    named = [contents.optional(name, wind) for name in ("height", "heightAboveGround")]
    for variable in filter(None, [*(v for v in scalars if v.text("standard_name") == "height"), *named]):
        if variable.size == 1 and not variable.is_text and variable.read().item() > 0:
            return float(variable.read().item())
    return None


def _other_dimensions(contents: Contents, wind: Variable) -> list[str]:
    """Those that are neither time nor place."""
    axes = [contents.axis(name, wind) for name in ("latitude", "longitude")]
    with suppress(InputError):  # which is reported when the wind is read
        spanned = {name for axis in filter(None, [contents.time(wind), *axes]) for name in axis.sizes}
        others = [name for name in wind.sizes if name not in (*spanned, VERSIONS) and not _PLACES.search(name)]
        return others if all(axes) else [name for name in others if _VERTICAL.fullmatch(name.rpartition("/")[2])]
    return []


def _occupied_depths(contents: Contents, wind: Variable, name: str) -> list[tuple[int, float | None]]:
    """Copernicus Marine puts a mooring's wind on one of its depths. A negative one is a height; 0 says nothing."""
    depths = contents.optional("DEPH", wind) or contents.variables.get(name)
    found = []
    for index in range(wind.sizes[name]):
        where = {name: slice(index, index + 1)}
        if np.isfinite(wind.read(where, np.float32)).any():
            depth = np.fmin.reduce(depths.read(where), None) if depths else 0
            found.append((index, -float(depth) if depth < 0 else None))
    return found or [(0, None)]
