"""From an extent, a resolution and a CRS, each optional, to the pixels of a map."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ..basics.errors import InputError
from ..basics.grid import Grid
from ..basics.progress import Progress
from ..files.raster.adapter import describe_crs, transformer
from ..files.raster.types import WGS84, Crs, Frame

MAX_PIXELS = 4_000_000_000
_MAX_SIDE = 2**31 - 1  # GDAL's
_METRES_PER_DEGREE = 111_319.49
Extent = tuple[float, float, float, float]  # xmin, ymin, xmax, ymax


@dataclass(frozen=True)
class MapRequest:
    extent: Extent | None = None  # the outer edge, in the units of `crs`
    resolution: float | None = None
    crs: str = WGS84
    from_greenwich: bool = False  # 0…360 in place of −180…180, where no extent says otherwise
    compress: bool = True
    cloud_optimized: bool = False


def frame_for(request: MapRequest, grid: Grid, progress: Progress) -> Frame:
    crs = describe_crs(request.crs)
    if request.resolution is not None and not 0 < request.resolution < math.inf:
        raise InputError("The resolution must be above 0, in the units of the CRS.")
    if crs.is_wgs84 and request.extent is None and request.resolution is None:
        nodes = _own_nodes(grid, request.from_greenwich)
        return Frame(nodes.rows, nodes.columns, nodes.transform)

    left, bottom, right, top = request.extent or _whole_extent(request, grid, crs)
    if crs.is_geographic and right < left:
        right += 360  # 170…−170 crosses the antimeridian
    if not (left < right and bottom < top and math.isfinite(right - left + top - bottom)):
        raise InputError("The extent is empty. Its minimum must be below its maximum, in x and in y.")
    if crs.is_geographic and (bottom >= 90 or top <= -90 or max(top, -bottom) > 1000):
        raise InputError("The extent is not in degrees of latitude. Check the order of its numbers, and the CRS.")
    node_step = grid.lat_step if crs.is_geographic else grid.lat_step * _METRES_PER_DEGREE / crs.metres_per_unit
    resolution = request.resolution or node_step
    columns, rows = (max(round(min(span / resolution, 1e15)), 1) for span in (right - left, top - bottom))
    if rows * columns > MAX_PIXELS or max(rows, columns) > _MAX_SIDE:
        raise InputError(
            "{columns} × {rows} pixels is more than the limit of 4 × 10⁹. Choose a coarser resolution (it is in "
            "the units of the CRS) or a smaller extent.",
            columns=columns,
            rows=rows,
        )
    width, height = (right - left) / columns, (top - bottom) / rows
    if request.resolution and not np.allclose([width, height], resolution, rtol=1e-6, atol=0):
        progress.info(
            "Pixels are {width:.6g} × {height:.6g}, so as to fill the extent exactly.", width=width, height=height
        )
    return Frame(rows, columns, (left, width, 0, top, 0, -height), WGS84 if crs.is_wgs84 else request.crs)


def _own_nodes(grid: Grid, from_greenwich: bool) -> Grid:
    start = 0 if from_greenwich else -180
    if not grid.wraps:
        return replace(grid, west=round((grid.west - start) % 360 + start, 10))
    offset = round((grid.west - start) / grid.lon_step, 6) % 1 * grid.lon_step
    # Nodes on ±180 are given twice, so that the map covers a world basemap.
    return replace(grid, west=start + offset, columns=grid.columns + (not from_greenwich and offset == 0))


def _whole_extent(request: MapRequest, grid: Grid, crs: Crs) -> Extent:
    """The set's area; for a global set, the part of the globe that the CRS is meant for."""
    if grid.wraps:
        west = 0 if request.from_greenwich else -180
        area: Extent = (west, max(grid.south, -90), west + 360, min(grid.north, 90))
        if not crs.is_wgs84 and (box := re.findall(r"BBOX\[([^]]+)]", crs.wkt)):
            south, west_edge, north, east = map(float, box[-1].split(","))
            area = (west_edge, south, east + 360 * (east < west_edge), north)
    else:
        nodes = _own_nodes(grid, request.from_greenwich)
        across, up = nodes.lon_step / 2 * (nodes.columns == 1), nodes.lat_step / 2 * (nodes.rows == 1)
        area = (nodes.west - across, nodes.south - up, nodes.east + across, nodes.north + up)
    if crs.is_geographic:
        return area
    lon, lat = np.meshgrid(np.linspace(area[0], area[2], 121), np.linspace(area[1], area[3], 61))
    x, y = transformer(WGS84, request.crs)(lon.ravel(), lat.ravel())
    seen = np.isfinite(x) & np.isfinite(y)
    if not seen.any() or max(np.ptp(x[seen]), np.ptp(y[seen])) * crs.metres_per_unit > 1e8:
        raise InputError("This CRS has no natural extent for the map set. Give an extent.")
    return x[seen].min().item(), y[seen].min().item(), x[seen].max().item(), y[seen].max().item()
