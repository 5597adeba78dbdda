"""What one file holds for a build, and reading windows of it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ..basics.arrays import Floats, Ints, Mask
from ..basics.errors import InputError
from ..basics.units import INPUT_UNITS, REFERENCE_HEIGHT
from ..files.inputs import unreadable
from ..files.netcdf.adapter import open_netcdf
from ..files.netcdf.types import Variable
from ..files.unpacking import InputFile
from ..winds.choosing import choose_wind
from ..winds.contents import Contents, open_contents
from ..winds.finder import find_winds
from ..winds.grib import GribSeries
from ..winds.levels import Level
from ..winds.refusals import irregular_grid, unknown_unit
from ..winds.versions import VERSIONS, is_preliminary, merged_versions, version_of
from ..winds.wind import WindPart, unit_of

# Steps, rows and columns in the file's own order, to Float32 values in that shape.
WindowReader = Callable[[slice, slice, slice], Floats]


@dataclass(frozen=True)
class Component:
    """How to read u, v or the speed from one file. It travels to the workers."""

    file: InputFile
    kind: str
    metres_per_second: float
    chunk: tuple[int, int, int]  # the smallest window that is cheap to read: steps, rows, columns
    variable: str
    level: Level
    dimensions: tuple[str, ...]  # those of time, latitude and longitude
    grib: GribSeries | None


@dataclass(frozen=True)
class Holding:
    component: Component
    seconds: Ints
    lat: Floats
    lon: Floats
    is_preliminary: Mask  # for each time
    member: str  # of an ensemble

    @property
    def height(self) -> float:
        return self.component.level.height or REFERENCE_HEIGHT


def survey(file: InputFile, chosen: str | None) -> list[Holding]:
    """Describe the file's wind at 10 m; or if it has none, its winds at other heights."""
    with open_contents(file) as contents:
        winds = [wind for wind in find_winds(contents, chosen) if wind.variable.size]
        if not winds:
            return []
        usable = [wind for wind in winds if wind.is_usable]
        are_all_at_other_heights = bool(usable) and all(wind.height not in (None, REFERENCE_HEIGHT) for wind in usable)
        described = usable if are_all_at_other_heights else [choose_wind(contents.label, winds)]
        return [_holding(file, contents, part) for wind in described for part in wind.parts]


@contextmanager
def open_component(component: Component) -> Iterator[WindowReader]:
    series = component.grib
    if series:

        def read_fields(*window: slice) -> Floats:
            with _reading(component):
                return series.read(list(window))

        yield read_fields
        return
    with open_netcdf(component.file.path, component.file.label) as opened:
        part = WindPart(opened.variables[component.variable], component.kind, component.level)

        def read_variable(*window: slice) -> Floats:
            with _reading(component):
                values = part.read(dict(zip(component.dimensions, window)), np.float32)
            return merged_versions(values, part.variable, component.dimensions)

        yield read_variable


def _holding(file: InputFile, contents: Contents, part: WindPart) -> Holding:
    variable = part.variable
    time, lat, lon = _axes(contents, part)
    dimensions = (_dimension_of(time), _dimension_of(lat), _dimension_of(lon))
    unit = unit_of(file.label, part)
    if unit is None:
        raise unknown_unit(file.label, "")
    steps, rows, columns = (variable.chunks.get(name, 1) for name in dimensions)
    if not variable.chunks:
        columns = lon.size  # in a contiguous variable, whole rows are cheap
    component = Component(
        file=file,
        kind=part.kind,
        metres_per_second=INPUT_UNITS[unit],
        chunk=(steps, rows, columns),
        variable=variable.name,
        level=part.level,
        dimensions=dimensions,
        grib=contents.grib[variable.name] if contents.grib else None,
    )

    seconds = contents.seconds(time).ravel()
    latitudes = lat.read().ravel()
    longitudes = lon.read().ravel()
    are_known = (np.abs(seconds) < 1e10).all() and (np.abs(latitudes) <= 90).all() and np.isfinite(longitudes).all()
    if not are_known:
        raise unreadable(file.label, OSError("its times or coordinates have missing values"))
    version = version_of(contents, variable)
    return Holding(
        component=component,
        seconds=seconds.astype(np.int64),
        lat=latitudes,
        lon=longitudes,
        is_preliminary=np.resize(is_preliminary(version) if version else False, len(seconds)),
        member=variable.text("GRIB_number"),
    )


def _axes(contents: Contents, part: WindPart) -> tuple[Variable, Variable, Variable]:
    """Return the time, the latitude and the longitude. Refuse a variable that does not run over just these."""
    variable = part.variable
    time = contents.time(variable)
    lat = contents.axis("latitude", variable)
    lon = contents.axis("longitude", variable)
    if lat and lon:
        if len(lat.sizes) > 1 or len(lon.sizes) > 1:
            raise irregular_grid(contents.label)
        if _runs_over_only(part, [time, lat, lon]):
            return time, lat, lon
    if "x" in variable.sizes or variable.text("grid_mapping"):
        raise irregular_grid(contents.label)
    raise InputError(
        "{path}: '{name}' must run over time, latitude and longitude alone, but has {dimensions}.",
        path=contents.label,
        name=variable.name,
        dimensions=", ".join(variable.sizes),
    )


def _runs_over_only(part: WindPart, axes: list[Variable]) -> bool:
    """Tell whether each axis has one dimension of its own, and the variable has no other but its level and version."""
    dimensions = {_dimension_of(axis) for axis in axes if len(axis.sizes) <= 1}
    allowed = {*dimensions, *part.level.where, VERSIONS}
    has_others = any(size > 1 and name not in allowed for name, size in part.variable.sizes.items())
    return len(dimensions) == len(axes) and not has_others


def _dimension_of(axis: Variable) -> str:
    """Return an axis's dimension. One that has none gets a name that no dimension has."""
    return next(iter(axis.sizes), f"/{axis.name}")


@contextmanager
def _reading(component: Component) -> Iterator[None]:
    """Make a failure to read name this file, and not its partner, which is open too."""
    try:
        yield
    except OSError as error:
        raise unreadable(component.file.label, error) from error
