"""Which series of a file are wanted: its only one, each station's, or that of the node nearest to a position."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ....basics.arrays import Floats
from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.sphere import kilometres, unit_vectors
from ....files.netcdf.types import Variable
from ....files.tables.cells import as_text
from ....winds.contents import Contents, aligned
from .selection import Selection

_FARTHEST_NODE_KM = 100


@dataclass(frozen=True)
class Place:
    where: dict[str, slice] = field(default_factory=dict)  # its index in the wind's variable
    station: str = ""
    note: str = ""


def places_of(selection: Selection, position: tuple[float, float] | None) -> Iterator[Place]:
    """Yield the place of each series that is wanted."""
    contents = selection.contents
    _refuse_stations_end_to_end(contents)
    sizes = _sizes_of_place(selection)
    count = math.prod(sizes.values())
    ids = _station_ids(selection, count)
    has_positions = bool(selection.lat and selection.lon)
    fixed_axes = _fixed_axes(selection)

    is_list_of_stations = bool(ids) or (len(sizes) == 1 and not position)
    if count > 1 and is_list_of_stations:
        for number, node in enumerate(np.ndindex(*sizes.values())):
            yield Place(where=_at(sizes, node), station=ids[number] if ids else str(number + 1))
    elif fixed_axes and position:
        yield _nearest(selection, *fixed_axes, position)
    elif count == 1:
        yield Place(station="".join(ids) or contents.text("platform_code", "station_id", "wmo_platform_code"))
    elif has_positions and not fixed_axes:
        raise InputError(
            "{path}: its grid moves, so no node of it is one place. Use a fixed grid.", path=contents.label
        )
    else:
        raise InputError(
            "{path} has {count} nodes. Give a latitude and a longitude to choose one.", path=contents.label, count=count
        )


def _refuse_stations_end_to_end(contents: Contents) -> None:
    if any(variable.text("sample_dimension") and variable.size > 1 for variable in contents.variables.values()):
        raise InputError(
            "{path} holds several stations end to end. Save each in a file of its own.", path=contents.label
        )


def _sizes_of_place(selection: Selection) -> dict[str, int]:
    return {name: size for name, size in selection.sizes.items() if name not in selection.time.sizes}


def _at(sizes: dict[str, int], node: tuple[int, ...]) -> dict[str, slice]:
    return {name: slice(index, index + 1) for name, index in zip(sizes, node)}


def _station_ids(selection: Selection, count: int) -> list[str]:
    """List the ids if the file has one for each of its `count` places."""
    if not selection.ids or selection.ids.size != count:
        return []
    return [as_text(value).strip() for value in selection.ids.stored().ravel().tolist()]


def _fixed_axes(selection: Selection) -> tuple[Variable, Variable] | None:
    """Return the latitude and the longitude, if the file has both and neither changes with time."""
    lat, lon = selection.lat, selection.lon
    if lat and lon and _stays_put(lat, selection.time) and _stays_put(lon, selection.time):
        return lat, lon
    return None


def _stays_put(axis: Variable, time: Variable) -> bool:
    in_time = {name: size for name, size in axis.sizes.items() if name in time.sizes and size > 1}
    if not in_time:
        return True
    if len(in_time) == len(axis.sizes):
        return False  # a track
    # WRF repeats even a fixed grid's positions at each time.
    first = axis.read({name: slice(0, 1) for name in in_time})
    last = axis.read({name: slice(size - 1, size) for name, size in in_time.items()})
    return bool(np.array_equal(first, last))


def _nearest(selection: Selection, lat_axis: Variable, lon_axis: Variable, position: tuple[float, float]) -> Place:
    """Find the node nearest to the position. A file's only station is taken wherever it is."""
    contents = selection.contents
    sizes = _sizes_of_place(selection)
    lat = _at_each_node(lat_axis, selection.time, sizes)
    lon = _at_each_node(lon_axis, selection.time, sizes)
    distances = np.nan_to_num(kilometres(unit_vectors(lat, lon), unit_vectors(*position)), nan=np.inf)
    node = tuple(int(index) for index in np.unravel_index(distances.argmin(), lat.shape))

    if lat.size == 1:
        station = "".join(_station_ids(selection, 1)) or contents.text("platform_code", "station_id")
        if station:
            return Place(where=_at(sizes, node), station=station)
    km = distances[node]
    if km > _FARTHEST_NODE_KM:
        raise InputError(
            "{path}: the nearest node is {km:.0f} km from that position. Check it.", path=contents.label, km=km
        )
    note = tr("Node: latitude {lat:g}, longitude {lon:g}, {km:.1f} km away.", lat=lat[node], lon=lon[node], km=km)
    return Place(where=_at(sizes, node), note=note)


def _at_each_node(axis: Variable, time: Variable, sizes: dict[str, int]) -> Floats:
    at_first_time = axis.read({name: slice(0, 1) for name in time.sizes})
    return np.broadcast_to(aligned(at_first_time, axis, list(sizes)), list(sizes.values()))
