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
from ..files.unpacking import InputFile
from ..winds.contents import Contents, open_contents
from ..winds.finder import Wind, choose_wind, find_winds, unit_of
from ..winds.grib import GribSeries
from ..winds.levels import Level
from ..winds.refusals import irregular_grid, unknown_unit
from ..winds.versions import VERSIONS, is_preliminary, merged_versions, version_of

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
    """The file's wind at 10 m; or if it has none, its winds at other heights."""
    with open_contents(file) as contents:
        groups = [group for group in find_winds(contents, chosen) if group[0].variable.size]
        usable = [group for group in groups if not group[0].level.fault]
        if groups and (not usable or any(group[0].level.height in (None, REFERENCE_HEIGHT) for group in usable)):
            usable = [choose_wind(contents, groups, None)]
        return [_holding(file, contents, wind) for group in usable for wind in group]


@contextmanager
def open_component(component: Component) -> Iterator[WindowReader]:
    if series := component.grib:

        def read_fields(*window: slice) -> Floats:
            with _reading(component):
                return series.read(list(window))

        yield read_fields
        return
    with open_netcdf(*component.file) as opened:
        wind = Wind(opened.variables[component.variable], component.kind, component.level)

        def read_variable(*window: slice) -> Floats:
            with _reading(component):
                values = wind.read(dict(zip(component.dimensions, window)), np.float32)
            return merged_versions(values, wind.variable, component.dimensions)

        yield read_variable


def _holding(file: InputFile, contents: Contents, wind: Wind) -> Holding:
    variable = wind.variable
    time, lat, lon = contents.time(variable), contents.axis("latitude", variable), contents.axis("longitude", variable)
    if lat and lon and max(len(lat.sizes), len(lon.sizes)) > 1:
        raise irregular_grid(file.label)
    axes = [axis for axis in (time, lat, lon) if axis and len(axis.sizes) <= 1]
    # A coordinate with no dimension gets a name that no dimension has.
    dimensions = tuple(next(iter(axis.sizes), f"/{axis.name}") for axis in axes)
    spare = [
        name
        for name, size in variable.sizes.items()
        if size > 1 and name not in (*dimensions, *wind.level.where, VERSIONS)
    ]
    if not lat or not lon or len(set(dimensions)) < 3 or spare:
        if "x" in variable.sizes or variable.text("grid_mapping"):
            raise irregular_grid(file.label)
        raise InputError(
            "{path}: '{name}' must run over time, latitude and longitude alone, but has {dimensions}.",
            path=file.label,
            name=variable.name,
            dimensions=", ".join(variable.sizes),
        )
    unit = unit_of(contents, [wind])
    if unit is None:
        raise unknown_unit(file.label, "")
    # In a contiguous variable, whole rows are cheap.
    steps, rows, columns = (variable.chunks.get(name, 1) for name in dimensions)
    chunk = (steps, rows, columns if variable.chunks else lon.size)
    grib = contents.grib[variable.name] if contents.grib else None
    component = Component(file, wind.kind, INPUT_UNITS[unit], chunk, variable.name, wind.level, dimensions, grib)
    seconds, latitudes, longitudes = contents.seconds(time).ravel(), lat.read().ravel(), lon.read().ravel()
    if not (np.abs(seconds) < 1e10).all() or not (np.abs(latitudes) <= 90).all() or not np.isfinite(longitudes).all():
        raise unreadable(file.label, OSError("its times or coordinates have missing values"))
    version = version_of(contents, variable)
    preliminary = np.resize(is_preliminary(version) if version else False, len(seconds))
    return Holding(
        component, seconds.astype(np.int64), latitudes, longitudes, preliminary, variable.text("GRIB_number")
    )


@contextmanager
def _reading(component: Component) -> Iterator[None]:
    """So that the error names this file, and not its partner, which is open too."""
    try:
        yield
    except OSError as error:
        raise unreadable(component.file.label, error) from error
