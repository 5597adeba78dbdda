"""Observations in NetCDF: one node's series, or tracks and swaths."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats, spans
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.sphere import kilometres, unit_vectors
from ...files.netcdf.adapter import open_netcdf
from ...files.netcdf.types import Variable
from ...winds.cf import Contents, aligned
from .records import BATCH, DISTANCE_NAMES, Observations, ReadOptions, speed_of

_FARTHEST_NODE_KM = 100
# IMOS's altimeter winds have no flag of their own. That of the backscatter, from which they come, serves.
_IMOS_FLAGS, _IMOS_GOOD = ("SIG0_KU_quality_control", "SIG0_KA_quality_control"), (1.0, 2.0)
_KM_PER_UNIT = {"": 1.0, "km": 1.0, "kilometers": 1.0, "kilometres": 1.0, "m": 1e-3, "meters": 1e-3, "metres": 1e-3}


def read_node(path: Path, options: ReadOptions) -> Observations:
    with open_netcdf(path) as variables:
        contents = Contents(path, variables)
        wind = contents.wind(options.speed)
        time = contents.time(wind[0])
        others = [name for name in wind[0].sizes if name not in time.sizes and name != "expver"]
        where, note = _nearest_node(contents, wind[0], others, options.position)
        order = [*time.sizes, *others, "expver"]
        # ERA5 and its preliminary release are two versions, of which one is missing at any hour.
        parts = [np.fmax.reduce(aligned(part.read(where), part, order), axis=-1).ravel() for part in wind]
        speeds = speed_of(parts, options.missing)
        found = _described(contents, wind, contents.seconds(time).ravel(), speeds)
        found.notes += filter(None, [note])
        return found


def read_scattered(path: Path, options: ReadOptions) -> Iterator[tuple[Observations, float]]:
    """Batches, each with the share of the file that is done."""
    with open_netcdf(path) as variables:
        contents = Contents(path, variables)
        wind = contents.wind(options.speed)
        sizes, time = wind[0].sizes, contents.time(wind[0])
        lat, lon = (contents.axis(name, wind[0]) for name in ("latitude", "longitude"))
        if not lat or not lon or not sizes:
            raise InputError("{path} has no latitude and longitude for '{name}'.", path=path, name=wind[0].name)
        usual_flag = contents.optional(*_IMOS_FLAGS) if wind[0].name in ("WSPD", "WSPD_CAL") else None
        flag = contents.named(options.quality) if options.quality else usual_flag
        usual_distances = [name for name in variables if name.lower().replace("_", "") in DISTANCE_NAMES]
        distance = contents.named(options.distance) if options.distance else contents.optional(*usual_distances)
        for variable in filter(None, (*wind, flag, distance)):
            if not variable.sizes.keys() <= sizes.keys():
                raise InputError("{path}: '{name}' does not have a value for each wind.", path=path, name=variable.name)

        longest = max(sizes, key=lambda name: sizes[name] if len(sizes) < 3 else name in time.sizes)
        for span in spans(sizes[longest], max(BATCH * sizes[longest] // max(math.prod(sizes.values()), 1), 1)):
            where = {longest: span}
            shape = [span.stop - span.start if name == longest else size for name, size in sizes.items()]

            def flat(
                variable: Variable,
                values: Floats | None = None,
                where: dict[str, slice] = where,
                shape: list[int] = shape,
            ) -> Floats:
                values = variable.read(where) if values is None else values
                return np.broadcast_to(aligned(values, variable, list(sizes)), shape).ravel()

            speeds = speed_of([flat(part) for part in wind], options.missing)
            found = _described(contents, wind, flat(time, contents.seconds(time, where)), speeds)
            found.lat, found.lon = flat(lat), flat(lon)
            if flag:
                found.flags, found.flag_name = flat(flag), flag.name
                found.accepted = _IMOS_GOOD if flag is usual_flag else None
            if distance:
                found.distance_km, found.distance_name = flat(distance) * _km_per_unit(path, distance), distance.name
            yield found, span.stop / sizes[longest]


def _described(contents: Contents, wind: list[Variable], seconds: Floats, speeds: Floats) -> Observations:
    names = ", ".join(part.name for part in wind)
    return Observations(str(contents.path), seconds, speeds, names, contents.unit(wind), contents.height(wind[0]))


def _km_per_unit(path: Path, distance: Variable) -> float:
    if (unit := distance.text("units").lower()) not in _KM_PER_UNIT:
        raise InputError("{path}: the distance '{name}' must be in km or m.", path=path, name=distance.name)
    return _KM_PER_UNIT[unit]


def _nearest_node(
    contents: Contents, wind: Variable, dimensions: list[str], position: tuple[float, float] | None
) -> tuple[dict[str, slice], str]:
    count = math.prod(wind.sizes[name] for name in dimensions)
    axes = [axis for name in ("latitude", "longitude") if (axis := contents.axis(name, wind))]
    located = len(axes) == 2 and all(axis.sizes.keys() <= set(dimensions) for axis in axes)
    if count == 1 and not (located and position):
        return {}, ""
    lat, lon = (
        np.broadcast_arrays(*(aligned(axis.read(), axis, dimensions) for axis in axes)) if located else np.empty((2, 0))
    )
    if np.size(lat) != count:
        raise InputError(
            "{path}: '{name}' has several series for one place ({dimensions}). "
            "Cut the file down to one level or member.",
            path=contents.path,
            name=wind.name,
            dimensions=", ".join(dimensions),
        )
    if position is None:
        raise InputError(
            "{path} has {count} nodes. Give a latitude and a longitude to choose one.", path=contents.path, count=count
        )
    distances = np.nan_to_num(kilometres(unit_vectors(lat, lon), unit_vectors(*position)), nan=np.inf)
    node = np.unravel_index(distances.argmin(), np.shape(distances))
    if distances[node] > _FARTHEST_NODE_KM:
        raise InputError(
            "{path}: the nearest node is {km:.0f} km from that position. Check it.",
            path=contents.path,
            km=distances[node],
        )
    note = tr(
        "Node: latitude {lat:g}, longitude {lon:g}, {km:.1f} km away.", lat=lat[node], lon=lon[node], km=distances[node]
    )
    return {name: slice(int(index), int(index) + 1) for name, index in zip(dimensions, node)}, note
