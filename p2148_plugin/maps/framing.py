"""From an extent, a resolution and a CRS, each optional, to the pixels of a map."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..basics.errors import InputError
from ..basics.grid import Grid
from ..basics.progress import Progress
from ..files.raster.adapter import describe_crs
from ..files.raster.types import WGS84, Crs, Frame
from .extents import Extent, in_order, moved_extent

MAX_PIXELS = 4_000_000_000
_MAX_SIDE = 2**31 - 1  # GDAL's
_METRES_PER_DEGREE = 111_319.49


@dataclass(frozen=True)
class MapRequest:
    extent: Extent | None = None  # the outer edge, in the units of `extent_crs`
    resolution: float | None = None
    crs: str = WGS84
    from_greenwich: bool = False  # 0…360 in place of −180…180, where no extent says otherwise
    compress: bool = True
    cloud_optimized: bool = False
    extent_crs: str = ""  # if it is not `crs`


def frame_for(request: MapRequest, grid: Grid, progress: Progress) -> Frame:
    crs = describe_crs(request.crs)
    if request.resolution is not None and not 0 < request.resolution < math.inf:
        raise InputError("The resolution must be above 0, in the units of the CRS.")
    if crs.is_wgs84 and request.extent is None and request.resolution is None:
        nodes = _own_nodes(grid, request.from_greenwich)
        return Frame(nodes.rows, nodes.columns, nodes.transform)

    left, bottom, right, top = extent_for(request, grid)
    if _seems_in_degrees(request):
        progress.warn(
            "The extent looks like degrees, but is read in the units of a projected CRS, so the map is tiny. Give "
            "the extent in those units, or leave the CRS at WGS 84."
        )
    resolution = request.resolution or grid.lat_step * _units_per_degree(crs)
    columns = _pixels_across(right - left, resolution)
    rows = _pixels_across(top - bottom, resolution)
    if rows * columns > MAX_PIXELS or max(rows, columns) > _MAX_SIDE:
        raise InputError(
            "{columns} × {rows} pixels is more than the limit of 4 × 10⁹. Choose a coarser resolution (it is in "
            "the units of the CRS) or a smaller extent.",
            columns=columns,
            rows=rows,
        )
    width = (right - left) / columns
    height = (top - bottom) / rows
    if request.resolution and not np.allclose([width, height], resolution, rtol=1e-6, atol=0):
        progress.info(
            "Pixels are {width:.6g} × {height:.6g}, so as to fill the extent exactly.", width=width, height=height
        )
    return Frame(rows, columns, (left, width, 0, top, 0, -height), WGS84 if crs.is_wgs84 else request.crs)


def extent_for(request: MapRequest, grid: Grid) -> Extent:
    """Return the map's outer edge, in the map's CRS."""
    if request.extent is None:
        return _whole_extent(request, grid, describe_crs(request.crs))
    source = request.extent_crs or request.crs
    box = in_order(request.extent, source)
    left, bottom, right, top = box
    if not (left < right and bottom < top and math.isfinite(right - left + top - bottom)):
        raise InputError("The extent is empty. Its minimum must be below its maximum, in x and in y.")
    described = describe_crs(source)
    is_beyond_a_pole = max(bottom, -top) >= described.half_turn / 2
    seems_in_metres = max(top, -bottom) > 1000
    if described.is_geographic and (is_beyond_a_pole or seems_in_metres):
        raise InputError("The extent is not in degrees of latitude. Check the order of its numbers, and the CRS.")
    if source == request.crs or (described.is_wgs84 and describe_crs(request.crs).is_wgs84):
        return box
    return moved_extent(box, source, request.crs)


def _seems_in_degrees(request: MapRequest) -> bool:
    """Tell whether an extent in a projected CRS has numbers that would be longitudes and latitudes."""
    if request.extent is None or describe_crs(request.extent_crs or request.crs).is_geographic:
        return False
    left, bottom, right, top = map(abs, request.extent)
    return max(left, right) <= 360 and max(bottom, top) <= 90


def _units_per_degree(crs: Crs) -> float:
    if crs.is_geographic:
        return crs.half_turn / 180
    return _METRES_PER_DEGREE / crs.metres_per_unit


def _pixels_across(span: float, resolution: float) -> int:
    pixels = min(span / resolution, 1e15)  # infinity cannot be rounded
    return max(round(pixels), 1)


def _own_nodes(grid: Grid, from_greenwich: bool) -> Grid:
    start = 0 if from_greenwich else -180
    if not grid.wraps:
        return replace(grid, west=round((grid.west - start) % 360 + start, 10))
    offset = round((grid.west - start) / grid.lon_step, 6) % 1 * grid.lon_step
    if offset == 0 and not from_greenwich:
        # Nodes on ±180 are given twice, so that the map covers a world basemap.
        return replace(grid, west=start + offset, columns=grid.columns + 1)
    return replace(grid, west=start + offset)


def _whole_extent(request: MapRequest, grid: Grid, crs: Crs) -> Extent:
    """Return the grid's area or, for a global grid, the part of the globe that the CRS is meant for."""
    if grid.wraps:
        west = 0 if request.from_greenwich else -180
        area: Extent = (west, max(grid.south, -90), west + 360, min(grid.north, 90))
        if not crs.is_wgs84:
            area = crs.area_of_use or area
    else:
        nodes = _own_nodes(grid, request.from_greenwich)
        # A single column or row of nodes is given the width of a cell.
        across = nodes.lon_step / 2 if nodes.columns == 1 else 0
        up = nodes.lat_step / 2 if nodes.rows == 1 else 0
        area = (nodes.west - across, nodes.south - up, nodes.east + across, nodes.north + up)
    return area if crs.is_wgs84 else moved_extent(area, WGS84, request.crs)
