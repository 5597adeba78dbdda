"""How high a variable's wind is, so that nothing is taken for the 10 m wind that is not."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Optional

import numpy as np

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
_NAME_WITH_HEIGHT = re.compile(r"(?:var_)?(?:(?:[uv]a?|si|ws|wspd|wind_?speed_?)(\d{2,4})n?|(\d+)(?:[uv]|si))")
_DESCRIBING = ("long_name", "description", "level_desc", "GRIB_typeOfLevel")
_ENSEMBLE_MEAN_AND_SPREAD = ("em", "es")
_HIGHEST = 400  # m; a larger number, as in u850, is a pressure

_Heights = dict[int, Optional[float]]  # by their index along a dimension


@dataclass(frozen=True)
class Level:
    where: dict[str, slice] = field(default_factory=dict)  # its index, if the variable has several
    height: float | None = None
    fault: str = ""  # why it cannot be used

    def narrowed(self, dimension: str, index: int, height: float | None) -> Level:
        """Return the level at one index of a further dimension, whose height wins if it has one."""
        where = {**self.where, dimension: slice(index, index + 1)}
        return Level(where=where, height=height or self.height)


def levels_of(contents: Contents, wind: Variable) -> list[Level]:
    """List the levels of a variable. One that cannot be used has a single level, whose fault says why."""
    if wind.text("GRIB_dataType") in _ENSEMBLE_MEAN_AND_SPREAD:
        return [Level(fault=tr("{path} cannot be used. {cause}", path=contents.label, cause=tr(ENSEMBLE_STATISTIC)))]
    scalars = _scalar_coordinates(contents, wind)
    height = _stated_height(contents, wind, scalars)
    if _is_aloft(wind, height, scalars):
        return [_aloft(contents, wind)]

    levels = [Level(height=height)]
    for dimension in _other_dimensions(contents, wind):
        heights = _heights_along(contents, wind, dimension)
        if heights is not None:
            levels = [level.narrowed(dimension, index, heights[index]) for level in levels for index in heights]
        elif _runs_aloft(contents, wind, dimension):
            return [_aloft(contents, wind)]
        elif wind.sizes[dimension] > 1:
            return [_several_series(contents, wind, dimension)]
    return levels


def _description(wind: Variable) -> str:
    return " ".join(wind.text(attribute) for attribute in _DESCRIBING).lower()


def _without_group(dimension: str) -> str:
    return dimension.rpartition("/")[2]


def _scalar_coordinates(contents: Contents, wind: Variable) -> list[Variable]:
    listed = [contents.optional(name, wind) for name in wind.text("coordinates").split()]
    return [variable for variable in listed if variable and variable.size == 1]


def _stated_height(contents: Contents, wind: Variable, scalars: list[Variable]) -> float | None:
    """Look for the height in the wind's name, then in its attributes, its description and its coordinates."""
    name = wind.short_name.lower()
    description = _description(wind)
    in_name = _NAME_WITH_HEIGHT.fullmatch(name)
    if in_name and not _PRESSURE.search(description):
        return float(in_name[1] or in_name[2])
    for attribute in ("height", "sensor_height"):
        number = re.match(r"\d+(\.\d+)?", wind.text(attribute))
        if number:
            return float(number[0]) or None
    for text in (name, description, wind.text("standard_name").lower()):
        in_text = _IN_TEXT.search(text)
        if in_text:
            return float(in_text[1])
    return _height_by_coordinate(contents, wind, scalars)


def _height_by_coordinate(contents: Contents, wind: Variable, scalars: list[Variable]) -> float | None:
    marked = [variable for variable in scalars if variable.text("standard_name") == "height"]
    named = [contents.optional(name, wind) for name in ("height", "heightAboveGround")]
    for variable in [*marked, *named]:
        if variable and variable.size == 1 and not variable.is_text:
            height = float(variable.read().item())
            if height > 0:
                return height
    return None


def _is_aloft(wind: Variable, height: float | None, scalars: list[Variable]) -> bool:
    """Tell whether the whole variable is on a pressure or model level."""
    if height is not None:
        return height > _HIGHEST
    if any(_PRESSURE.fullmatch(variable.text("units").lower()) for variable in scalars):
        return True
    description = _description(wind)
    return bool(_PRESSURE.search(description) or _ALOFT.search(description))


def _other_dimensions(contents: Contents, wind: Variable) -> list[str]:
    """List the dimensions that are neither time nor place."""
    time = contents.optional_time(wind)
    if time is None:
        return []  # the lack of a time is reported when the wind is read
    lat = contents.axis("latitude", wind)
    lon = contents.axis("longitude", wind)
    known = {VERSIONS}
    for axis in (time, lat, lon):
        if axis:
            known.update(axis.sizes)
    others = [name for name in wind.sizes if name not in known and not _PLACES.search(name)]
    if lat and lon:
        return others
    # With no positions, any dimension that is not plainly vertical may be one of place.
    return [name for name in others if _VERTICAL.fullmatch(_without_group(name))]


def _heights_along(contents: Contents, wind: Variable, dimension: str) -> _Heights | None:
    """Return the heights along a dimension, or None if it is not one of heights."""
    if _without_group(dimension).lower() == "depth":
        return _occupied_depths(contents, wind, dimension)
    axis = contents.variables.get(dimension)
    if not axis or not re.fullmatch(_METRES, axis.text("units").lower()):
        return None
    if wind.sizes[dimension] > 1 or axis.read().item() > 0:
        return dict(enumerate(axis.read().tolist()))
    return None


def _occupied_depths(contents: Contents, wind: Variable, dimension: str) -> _Heights:
    """Find the depths at which Copernicus Marine has put a mooring's wind.

    A negative depth is a height, and a depth of 0 says nothing.
    """
    depths = contents.optional("DEPH", wind) or contents.variables.get(dimension)
    heights: _Heights = {}
    for index in range(wind.sizes[dimension]):
        where = {dimension: slice(index, index + 1)}
        if np.isfinite(wind.read(where, np.float32)).any():
            depth = float(np.fmin.reduce(depths.read(where), None)) if depths else 0
            heights[index] = -depth if depth < 0 else None
    return heights or {0: None}


def _runs_aloft(contents: Contents, wind: Variable, dimension: str) -> bool:
    """Tell whether a dimension counts pressure or model levels."""
    axis = contents.variables.get(dimension)
    if axis and _PRESSURE.search(axis.text("units").lower()):
        return True
    name = _without_group(dimension)
    if _ALOFT.search(name.lower()):
        return True
    return wind.sizes[dimension] > 1 and bool(_VERTICAL.fullmatch(name))


def _aloft(contents: Contents, wind: Variable) -> Level:
    cause = tr(
        "{path}: '{name}' is on pressure or model levels, not at a height above the surface. Request the 10 m wind.",
        path=contents.label,
        name=wind.name,
    )
    return Level(fault=cause)


def _several_series(contents: Contents, wind: Variable, dimension: str) -> Level:
    cause = tr(
        "{path}: '{name}' has several series for one place ({dimensions}). Cut the file down to one level or member.",
        path=contents.label,
        name=wind.name,
        dimensions=dimension,
    )
    return Level(fault=cause)
