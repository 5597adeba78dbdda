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

# Edition 2: momentum parameters (Code Table 4.2). Edition 1: WMO's table 2, and ECMWF's 128 and 228.
_WMO = {(2, 1): "ws", (2, 2): "u", (2, 3): "v", (1, 32): "ws", (1, 33): "u", (1, 34): "v"}
_ECMWF = {
    **{(128, 165): ("u", 10), (128, 166): ("v", 10), (128, 207): ("ws", 10), (228, 249): ("ws", 100)},
    **{(228, 246): ("u", 100), (228, 247): ("v", 100), (228, 239): ("u", 200), (228, 240): ("v", 200)},
    **{(128, 131): ("u", 0), (128, 132): ("v", 0)},
}
_ABOVE_GROUND = {1: 105, 2: 103}  # the type of level, by edition
_JRA_55 = (34, 200)  # the centre and the table, whose winds have WMO's numbers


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
    """Other fields, such as waves on a grid of their own, are passed over."""
    winds = _accepted_winds(read_fields(path), label)
    variables, series = {}, {}
    axes: dict[object, tuple[str, ...]] = {}  # dimensions, shared where they are the same
    for name, fields in winds.items():
        first = fields[0]
        if len({found.lattice or found.grid for found in fields}) > 1:
            raise mixed_grids(label, label)
        seconds, grid = tuple(found.seconds for found in fields), first.lattice or first.grid
        steps = seconds, tuple(5 if found.is_preliminary else 1 for found in fields)
        if steps not in axes:
            axes[steps] = (time := f"time{len(axes)}",)
            variables[time] = _constant(time, axes[steps], np.array(seconds, float), "seconds since 1970-01-01")
            variables[f"{time}/expver"] = _constant(f"{time}/expver", axes[steps], np.array(steps[1], float), "")
        if grid not in axes:
            axes[grid] = f"y{len(axes)}", f"x{len(axes)}"
            variables.update(_positions(path, label, first, *axes[grid]))
        lengths = {dimension: size for variable in variables.values() for dimension, size in variable.sizes.items()}
        sizes = {dimension: lengths[dimension] for dimension in axes[steps] + axes[grid]}
        series[name] = GribSeries(path, first.lattice, tuple(found.place for found in fields))
        _, rows, columns = sizes.values()
        chunks = dict(zip(sizes, (1, 1 if all(map(is_read_in_place, series[name].places)) else rows, columns)))
        attributes: dict[str, object] = {"units": "m/s", "long_name": "wind aloft" if "aloft" in name else "wind"}
        attributes.update({} if first.member is None else {"GRIB_number": first.member})
        variables[name] = Variable(name, sizes, chunks, attributes, series[name].read)
    return variables, series


def _accepted_winds(fields: list[Field], label: str) -> dict[str, list[Field]]:
    """By name, in order of time. A fault aloft, or in an unknown product, counts only if there is no other wind."""
    winds: dict[str, list[Field]] = {}
    spare_faults = []
    for found in fields:
        if not (name := _wind_name(found)):
            continue
        if not (fault := found.coding.fault()):
            winds.setdefault(name, []).append(found)
        elif "aloft" in name or found.coding.is_derived or found.coding.template not in TEMPLATES:
            spare_faults.append(fault)
        else:
            raise _refusal(label, fault)
    if spare_faults and all("aloft" in name for name in winds):
        raise _refusal(label, spare_faults[0])
    if len({found.member for own in winds.values() for found in own}) > 1:
        raise several_members(label)
    for own in winds.values():
        final = {found.seconds for found in own if not found.is_preliminary}
        kept = [found for found in own if not (found.is_preliminary and found.seconds in final)]
        own[:] = sorted(kept, key=lambda found: found.seconds)
    return winds


def _refusal(label: str, fault: str) -> InputError:
    return InputError("{path} cannot be used. {cause}", path=label, cause=fault)


def _wind_name(found: Field) -> str | None:
    edition, origin, table, number = found.parameter
    kind, height = None, found.level[1] if found.level[0] == _ABOVE_GROUND[edition] else 0
    if (edition == 2 and (origin, table) == (0, 2)) or (edition == 1 and (table < 128 or (origin, table) == _JRA_55)):
        kind = _WMO.get((edition, number))
    elif edition == 1 and (origin == EUROPEAN_CENTRE or table == 128) and (table, number) in _ECMWF:
        kind, height = _ECMWF[table, number][0], _ECMWF[table, number][1] or height
    if not kind or found.is_extreme:
        return None
    return f"{kind}{height:.0f}m" if height else f"{kind}_aloft_{found.level[0]}_{found.level[1]:g}"


def _constant(name: str, dimensions: tuple[str, ...], values: Floats, unit: str) -> Variable:
    return Variable(name, dict(zip(dimensions, values.shape)), {}, {"units": unit}, lambda at: values[tuple(at)].copy())


def _begins_at_first_point(found: Field, lat: Floats, lon: Floats) -> bool:
    """GDAL takes the first point of some grids for their south-west corner, however they are scanned."""
    row = -1 if found.coding.scan & NORTHWARD else 0
    corners = unit_vectors(lat[row, :2], lon[row, :2])
    return bool(kilometres(corners[0], unit_vectors(*found.first_point)) <= kilometres(corners[0], corners[-1]) / 2)


def _positions(path: Path, label: str, found: Field, y: str, x: str) -> dict[str, Variable]:
    if found.lattice:
        if max(found.lattice[:2]) > 100_000:
            raise OSError("its grid is damaged")
        lat, lon = found.lattice.axes()
    else:
        with path.open("rb") as file:
            frame = frame_of(file, found.place)
        if not frame.crs:
            raise OSError("GDAL cannot place its grid")
        grid = Grid.of_pixels(frame.transform, frame.rows, frame.columns)
        lat, lon = grid.latitudes(), grid.longitudes()
        if not describe_crs(frame.crs).is_geographic or "DERIVINGCONVERSION" in describe_crs(frame.crs).wkt:
            moved = transformer(frame.crs, WGS84)(*(axis.ravel() for axis in np.meshgrid(lon, lat)))
            lon, lat = (axis.reshape(frame.rows, frame.columns) for axis in moved)
            if found.coding.grid_name != "rotated_ll" and not _begins_at_first_point(found, lat, lon):
                raise _refusal(label, misplaced(found.coding))
    return {
        f"lat_{y}": _constant(f"lat_{y}", (y, x)[: lat.ndim], lat, "degrees_north"),
        f"lon_{x}": _constant(f"lon_{x}", (y, x)[-lon.ndim :], lon, "degrees_east"),
    }
