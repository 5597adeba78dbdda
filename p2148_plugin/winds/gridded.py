"""Gridded 10 m wind in NetCDF and GRIB: what a file holds, and reading windows of it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Callable

import numpy as np

from ..basics.arrays import Floats, Ints, length
from ..basics.errors import InputError
from ..basics.grid import Grid
from ..basics.units import REFERENCE_HEIGHT, UNITS, unit_named
from ..files.grib.frames import grid_definitions
from ..files.inputs import is_netcdf, unreadable
from ..files.netcdf.adapter import open_netcdf
from ..files.netcdf.types import Variable
from ..files.raster.adapter import describe_crs, open_raster
from .cf import Contents, aligned, unknown_unit

U, V, SPEED = "u", "v", "speed"
_GRIB_ELEMENTS = {"UGRD": U, "VGRD": V, "WIND": SPEED, "U": U, "V": V, "SI": SPEED, "WS": SPEED}
# Steps, rows and columns in the file's own order, to Float32 values in that shape.
WindowReader = Callable[[slice, slice, slice], Floats]


@dataclass(frozen=True)
class Component:
    """How to read u, v or the speed from one file. It travels to the workers."""

    path: Path
    label: str
    kind: str
    metres_per_second: float
    chunk: tuple[int, int, int]  # the smallest window that is cheap to read: steps, rows, columns
    variable: str = ""
    dimensions: tuple[str, ...] = ()  # of NetCDF: those of time, latitude and longitude
    bands: tuple[int, ...] = ()  # of GRIB: that of each step


@dataclass(frozen=True)
class Holding:
    component: Component
    height: float
    seconds: Ints
    lat: Floats
    lon: Floats


def survey(path: Path, label: str) -> list[Holding]:
    """The file's winds near the surface, at any height."""
    return _survey_netcdf(path, label) if is_netcdf(path) else _survey_grib(path, label)


@contextmanager
def open_component(component: Component) -> Iterator[WindowReader]:
    if component.bands:
        with _reading(component.label), open_raster(component.path) as reader:

            def read_bands(steps: slice, rows: slice, columns: slice) -> Floats:
                with _reading(component.label):
                    return np.array([reader.read(band, rows, columns) for band in component.bands[steps]])

            yield read_bands
        return

    with open_netcdf(component.path, component.label) as variables:
        variable = variables[component.variable]
        order = [*component.dimensions, *(name for name in variable.sizes if name not in component.dimensions)]

        def read_variable(*window: slice) -> Floats:
            with _reading(component.label):  # here, so that the error names this file and not its partner
                values = variable.read(dict(zip(component.dimensions, window)), np.float32)
            versions = aligned(values, variable, order).reshape(*map(length, window), -1)
            # ERA5 and its preliminary release: the final one comes first, and wins where it has a value.
            merged = versions[..., 0]
            for index in range(1, versions.shape[-1]):
                merged = np.where(np.isnan(merged), versions[..., index], merged)
            return merged

        yield read_variable


def mixed_grids(first: str, second: str) -> InputError:
    return InputError(
        "Mixed grids in {first} and {second}. Use one area and one step for all the input.", first=first, second=second
    )


def _survey_netcdf(path: Path, label: str) -> list[Holding]:
    with open_netcdf(path, label) as variables:
        contents = Contents(Path(label), variables)
        winds = [(variable, kind) for variable in variables.values() if (kind := _netcdf_kind(variable))]
        return [_netcdf_holding(path, contents, variable, kind) for variable, kind in winds]


def _netcdf_kind(variable: Variable) -> str | None:
    name = variable.name.lower()
    for kind, pattern in [
        (U, r"u\d+m?|\d+u|uas|var165"),
        (V, r"v\d+m?|\d+v|vas|var166"),
        (SPEED, r"(si|ws)\d+|\d+si|sfcwind|wind_?speed|wspd|ws"),
    ]:
        if re.fullmatch(pattern, name):
            return kind
    return SPEED if variable.text("standard_name") == "wind_speed" else None


def _netcdf_holding(path: Path, contents: Contents, wind: Variable, kind: str) -> Holding:
    label, time = str(contents.path), contents.time(wind)
    lat, lon = contents.axis("latitude", wind), contents.axis("longitude", wind)
    axes = [axis for axis in (time, lat, lon) if axis and len(axis.sizes) <= 1]
    # A coordinate with no dimension gets a name that no dimension has.
    dimensions = tuple(next(iter(axis.sizes), f"/{axis.name}") for axis in axes)
    others = [name for name, size in wind.sizes.items() if size > 1 and name not in (*dimensions, "expver")]
    if not lat or not lon or len(set(dimensions)) < 3 or others:
        raise InputError(
            "{path}: '{name}' must run over time, latitude and longitude alone, but has {dimensions}.",
            path=label,
            name=wind.name,
            dimensions=", ".join(wind.sizes),
        )
    unit = contents.unit([wind])
    if unit is None:
        raise unknown_unit(contents.path, "")
    # In a contiguous variable, whole rows are cheap.
    steps, rows, columns = (wind.chunks.get(name, 1) for name in dimensions)
    chunk = (steps, rows, columns if wind.chunks else math.prod(lon.sizes.values()))
    component = Component(path, label, kind, UNITS[unit], chunk, wind.name, dimensions)
    seconds, latitudes, longitudes = contents.seconds(time).ravel(), lat.read().ravel(), lon.read().ravel()
    if not (np.abs(seconds) < 1e10).all() or not (np.abs(latitudes) <= 90).all() or not np.isfinite(longitudes).all():
        raise unreadable(contents.path, OSError("its times or coordinates have missing values"))
    return Holding(
        component, contents.height(wind) or REFERENCE_HEIGHT, seconds.astype(np.int64), latitudes, longitudes
    )


def _survey_grib(path: Path, label: str) -> list[Holding]:
    with _reading(label):
        if len(grid_definitions(path)) > 1:
            raise mixed_grids(label, label)
        with open_raster(path) as reader:
            frame, messages = reader.frame, [reader.band(index).tags for index in range(reader.band_count)]
    if not frame.crs or not describe_crs(frame.crs).is_geographic:
        raise irregular_grid(label)
    found: dict[tuple[str, float, str], list[tuple[int, int]]] = {}
    for band, tags in enumerate(messages):
        # ECMWF's first edition names the height in the element, as in 10U; the second in the level, as 10-HTGL.
        element = re.fullmatch(r"(\d*)([A-Z]+)", tags.get("GRIB_ELEMENT", "").upper())
        level = re.fullmatch(r"(\d+)-HTGL", tags.get("GRIB_SHORT_NAME", ""))
        if element and element[2] in _GRIB_ELEMENTS and (height := element[1] or (level and level[1])):
            key = (_GRIB_ELEMENTS[element[2]], float(height), tags.get("GRIB_UNIT", ""))
            found.setdefault(key, []).append((band, int(tags["GRIB_VALID_TIME"].split()[0])))

    grid, holdings = Grid.of_pixels(frame.transform, frame.rows, frame.columns), []
    for (kind, metres, unit_text), steps in found.items():
        if (unit := unit_named(unit_text)) is None:
            raise unknown_unit(Path(label), unit_text)
        bands, seconds = zip(*steps)
        component = Component(path, label, kind, UNITS[unit], (1, frame.rows, frame.columns), bands=bands)
        holdings.append(Holding(component, metres, np.array(seconds, np.int64), grid.latitudes(), grid.longitudes()))
    return holdings


def irregular_grid(label: str) -> InputError:
    return InputError("{path} is not on a regular grid of latitude and longitude. Request it on one.", path=label)


@contextmanager
def _reading(label: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise unreadable(label, error) from error
