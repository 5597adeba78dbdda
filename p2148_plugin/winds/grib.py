"""A GRIB file's winds as NetCDF variables, so that one finder serves both."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..basics.arrays import Floats, length
from ..basics.errors import InputError
from ..basics.grid import Grid
from ..basics.sphere import kilometres, unit_vectors
from ..files.grib.accepted import NORTHWARD, TEMPLATES, misplaced
from ..files.grib.fields import EUROPEAN_CENTRE, Field, Place, read_fields
from ..files.grib.lattice import Lattice
from ..files.grib.values import frame_of, is_read_in_place, read_rows
from ..files.netcdf.types import Variable
from ..files.raster.adapter import describe_crs, transformer
from ..files.raster.types import WGS84
from .refusals import mixed_grids, several_members

# By edition and number. Edition 2: momentum parameters (Code Table 4.2). Edition 1: WMO's table 2.
_WMO = {(2, 1): "ws", (2, 2): "u", (2, 3): "v", (1, 32): "ws", (1, 33): "u", (1, 34): "v"}
# By ECMWF's table and number, with the height in metres. Where that is 0, the field's level gives it.
_ECMWF = {
    (128, 131): ("u", 0),
    (128, 132): ("v", 0),
    (128, 165): ("u", 10),
    (128, 166): ("v", 10),
    (128, 207): ("ws", 10),
    (228, 239): ("u", 200),
    (228, 240): ("v", 200),
    (228, 246): ("u", 100),
    (228, 247): ("v", 100),
    (228, 249): ("ws", 100),
}
_ABOVE_GROUND = {1: 105, 2: 103}  # the type of level, by edition
_MOMENTUM = (0, 2)  # edition 2's discipline and category
_JRA_55 = (34, 200)  # the centre and the table, whose winds have WMO's numbers
_FINAL, _PRELIMINARY = 1, 5  # ERA5's versions
_MOST_ROWS_OR_COLUMNS = 100_000


@dataclass(frozen=True)
class GribSeries:
    """One wind's fields in one file. It travels to a build's workers."""

    path: Path
    lattice: Lattice | None
    places: tuple[Place, ...]

    def read(self, window: list[slice]) -> Floats:
        steps, rows, columns = window
        values = np.empty([length(span) for span in window], np.float32)
        with self.path.open("rb", buffering=0) as file:
            for plane, place in zip(values, self.places[steps]):
                plane[:] = read_rows(file, place, self.lattice, rows)[:, columns]
        return values


def grib_variables(path: Path, label: str) -> tuple[dict[str, Variable], dict[str, GribSeries]]:
    """Return the file's winds with their times and positions, and each wind's series, all by name.

    Other fields, such as waves on a grid of their own, are passed over.
    """
    file = _AsNetcdf(path, label)
    for name, fields in _accepted_winds(read_fields(path), label).items():
        file.add_wind(name, fields)
    return file.variables, file.series


class _AsNetcdf:
    """Collects the variables. Winds that have the same times, or the same grid, share those dimensions."""

    def __init__(self, path: Path, label: str) -> None:
        self._path = path
        self._label = label
        self._dimensions: dict[object, dict[str, int]] = {}  # their sizes, by the times or the grid that they are of
        self.variables: dict[str, Variable] = {}
        self.series: dict[str, GribSeries] = {}

    def add_wind(self, name: str, fields: list[Field]) -> None:
        if len({field.lattice or field.grid for field in fields}) > 1:
            raise mixed_grids(self._label, self._label)
        first = fields[0]
        sizes = {**self._time_dimension(fields), **self._grid_dimensions(first)}
        series = GribSeries(self._path, first.lattice, tuple(field.place for field in fields))

        time, y, x = sizes
        reads_single_rows = all(map(is_read_in_place, series.places))
        chunks = {time: 1, y: 1 if reads_single_rows else sizes[y], x: sizes[x]}
        attributes: dict[str, object] = {"units": "m/s", "long_name": "wind aloft" if _is_aloft(name) else "wind"}
        if first.member is not None:
            attributes["GRIB_number"] = first.member
        self.series[name] = series
        self.variables[name] = Variable(name, sizes, chunks=chunks, attributes=attributes, read_stored=series.read)

    def _time_dimension(self, fields: list[Field]) -> dict[str, int]:
        seconds = tuple(field.seconds for field in fields)
        versions = tuple(_PRELIMINARY if field.is_preliminary else _FINAL for field in fields)
        if (seconds, versions) not in self._dimensions:
            time = f"time{len(self._dimensions)}"
            self._dimensions[seconds, versions] = {time: len(seconds)}
            self._add_coordinate(time, [time], np.array(seconds, float), "seconds since 1970-01-01")
            self._add_coordinate(f"{time}/expver", [time], np.array(versions, float), "")
        return self._dimensions[seconds, versions]

    def _grid_dimensions(self, field: Field) -> dict[str, int]:
        grid = field.lattice or field.grid
        if grid not in self._dimensions:
            y = f"y{len(self._dimensions)}"
            x = f"x{len(self._dimensions)}"
            lat, lon = _positions(self._path, self._label, field)
            is_projected = lat.ndim == 2
            self._dimensions[grid] = {y: lat.shape[0], x: lon.shape[-1]}
            self._add_coordinate(f"lat_{y}", [y, x] if is_projected else [y], lat, "degrees_north")
            self._add_coordinate(f"lon_{x}", [y, x] if is_projected else [x], lon, "degrees_east")
        return self._dimensions[grid]

    def _add_coordinate(self, name: str, dimensions: list[str], values: Floats, unit: str) -> None:
        def read(window: list[slice]) -> Floats:
            return values[tuple(window)].copy()

        sizes = dict(zip(dimensions, values.shape))
        self.variables[name] = Variable(name, sizes, chunks={}, attributes={"units": unit}, read_stored=read)


def _accepted_winds(fields: list[Field], label: str) -> dict[str, list[Field]]:
    """Group the winds' fields by name, in order of time.

    A field that we cannot read refuses the file. But if it is aloft, derived or of an unknown product, it does so only
    where the file has no other wind near the surface.
    """
    winds: dict[str, list[Field]] = {}
    spare_faults = []
    for field in fields:
        name = _wind_name(field)
        if not name:
            continue
        fault = field.coding.fault()
        if not fault:
            winds.setdefault(name, []).append(field)
        elif _is_aloft(name) or field.coding.is_derived or field.coding.template not in TEMPLATES:
            spare_faults.append(fault)
        else:
            raise _refusal(label, fault)
    if spare_faults and all(map(_is_aloft, winds)):
        raise _refusal(label, spare_faults[0])
    members = {field.member for own in winds.values() for field in own}
    if len(members) > 1:
        raise several_members(label)
    return {name: _final_in_order(own) for name, own in winds.items()}


def _final_in_order(fields: list[Field]) -> list[Field]:
    """Sort fields by time, and drop each preliminary one whose time also has a final one."""
    final_times = {field.seconds for field in fields if not field.is_preliminary}
    kept = [field for field in fields if not field.is_preliminary or field.seconds not in final_times]
    return sorted(kept, key=lambda field: field.seconds)


def _refusal(label: str, fault: str) -> InputError:
    return InputError("{path} cannot be used. {cause}", path=label, cause=fault)


def _wind_name(field: Field) -> str | None:
    """Name a wind as a NetCDF file might, such as u10m or v_aloft_100_850. Any other field has no name."""
    kind, height = _kind_and_height(field)
    if not kind or field.is_extreme:
        return None
    edition = field.parameter[0]
    level_type, level = field.level
    if not height and level_type == _ABOVE_GROUND[edition]:
        height = level
    if height:
        return f"{kind}{height:.0f}m"
    return f"{kind}_aloft_{level_type}_{level:g}"


def _is_aloft(name: str) -> bool:
    return "aloft" in name


def _kind_and_height(field: Field) -> tuple[str, float]:
    """Return "u", "v", "ws" or "" for no wind, and the height if the parameter itself implies one, or else 0."""
    edition, origin, table, number = field.parameter
    if edition == 2 and (origin, table) == _MOMENTUM:
        return _WMO.get((2, number), ""), 0
    if edition == 1 and (table < 128 or (origin, table) == _JRA_55):
        return _WMO.get((1, number), ""), 0
    if edition == 1 and (origin == EUROPEAN_CENTRE or table == 128):
        return _ECMWF.get((table, number), ("", 0))
    return "", 0


def _positions(path: Path, label: str, field: Field) -> tuple[Floats, Floats]:
    """Return the latitudes of the rows and the longitudes of the columns; on a projected grid, those of each node."""
    if field.lattice:
        if max(field.lattice.rows, field.lattice.columns) > _MOST_ROWS_OR_COLUMNS:
            raise OSError("its grid is damaged")
        return field.lattice.axes()

    with path.open("rb") as file:
        frame = frame_of(file, field.place)
    if not frame.crs:
        raise OSError("GDAL cannot place its grid")
    grid = Grid.of_pixels(frame.transform, frame.rows, frame.columns)
    crs = describe_crs(frame.crs)
    is_rotated = "DERIVINGCONVERSION" in crs.wkt
    if crs.is_geographic and not is_rotated:
        return grid.latitudes(), grid.longitudes()

    x, y = np.meshgrid(grid.longitudes(), grid.latitudes())
    lon, lat = transformer(frame.crs, WGS84)(x.ravel(), y.ravel())
    lat = lat.reshape(y.shape)
    lon = lon.reshape(x.shape)
    if field.coding.grid_name != "rotated_ll" and not _begins_at_first_point(field, lat, lon):
        raise _refusal(label, misplaced(field.coding))
    return lat, lon


def _begins_at_first_point(field: Field, lat: Floats, lon: Floats) -> bool:
    """Check GDAL, which takes the first point of some grids for their south-west corner, however they are scanned."""
    first_row = -1 if field.coding.scan & NORTHWARD else 0
    first_nodes = unit_vectors(lat[first_row, :2], lon[first_row, :2])
    spacing = kilometres(first_nodes[0], first_nodes[-1])
    error = kilometres(first_nodes[0], unit_vectors(*field.first_point))
    return bool(error <= spacing / 2)
