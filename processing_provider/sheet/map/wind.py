"""The wind of a sheet as areas of one class, and as contours. Both come from one lattice, so they share their edges."""

from __future__ import annotations

import math
from bisect import bisect_left
from dataclasses import dataclass
from typing import Any

import numpy as np
from osgeo import gdal, ogr

from ....p2148_plugin.basics.arrays import Floats
from ....p2148_plugin.basics.sphere import KM_PER_DEGREE
from ....p2148_plugin.files.gdal_calls import gdal_errors, present
from ....p2148_plugin.files.raster.unprojecting import Unprojector
from ....p2148_plugin.maps.pages.sheet_classes import Classes
from ....p2148_plugin.maps.pages.sheet_view import View
from ....p2148_plugin.maps.use import MapUse
from .shapes import Feature, areas_of, geometry_of

_PIXELS_PER_CELL = 6  # of the map set
_FEWEST_PIXELS, _MOST_PIXELS = 150, 480  # along the longer side of the view
_NO_VALUE = -9999.0
_BEYOND_ANY_WIND = (-1.0, 1e6)


@dataclass(frozen=True)
class Lattice:
    area: View
    winds: Floats  # in rows from the top; NaN where there is none
    in_view: Floats  # the winds of the places on the Earth that the sheet shows


def sample_winds(use: MapUse, p: float, view: View, area: View) -> Lattice:
    """Sample the wind all over `area`, finely enough to draw `view`."""
    cells = view.span_km / (use.field.grid.lat_step * KM_PER_DEGREE)
    pixel = max(view.size) / min(max(cells * _PIXELS_PER_CELL, _FEWEST_PIXELS), _MOST_PIXELS)
    left, bottom, right, top = area.extent
    x = _middles(left, right, pixel)
    y = _middles(top, bottom, pixel)
    lon, lat = Unprojector(area.crs, 1e-6).lattice(x, y).reshape(2, -1)
    (winds,) = use.field.winds(lat, lon, [p])
    # Unrounded, an even wind on the edge of a class would fall on both sides of it.
    winds = np.round(winds * use.scale.factor, 5)
    is_shown = view.holds(np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)) & np.isfinite(lat)
    return Lattice(area=area, winds=winds.reshape(len(y), len(x)), in_view=winds[is_shown])


def class_areas(lattice: Lattice, classes: Classes) -> list[Feature]:
    """Return an area for each class that occurs, with the class's name."""
    # Some versions of GDAL fill only between the levels that they are given.
    levels = [_BEYOND_ANY_WIND[0], *classes.edges, _BEYOND_ANY_WIND[1]]
    names = classes.names()
    areas = _traced(lattice, levels, ["POLYGONIZE=YES", "ELEV_FIELD_MAX=0"])
    return [(areas_of(area), [names[bisect_left(classes.edges, upper - 1e-7)]]) for area, upper in areas]


def contours(lattice: Lattice, classes: Classes) -> list[Feature]:
    """Return the lines between the classes, each with its wind as a number and as text."""
    name_of = dict(zip(classes.edges, classes.edge_names()))
    lines = _traced(lattice, classes.edges, ["ELEV_FIELD=0"])
    return [(contour, [round(wind, 1), name_of[round(wind, 1)]]) for contour, wind in lines]


def _middles(start: float, end: float, pixel: float) -> Floats:
    count = max(math.ceil(abs(end - start) / pixel), 2)
    return start + (end - start) * (np.arange(count) + 0.5) / count


def _traced(lattice: Lattice, levels: list[float], options: list[str]) -> list[tuple[Any, float]]:
    rows, columns = lattice.winds.shape
    left, bottom, right, top = lattice.area.extent
    options = [*options, f"NODATA={_NO_VALUE}", "FIXED_LEVELS=" + ",".join(map(str, levels))]
    with gdal_errors():
        raster = present(gdal.GetDriverByName("MEM").Create("", columns, rows, 1, gdal.GDT_Float64))
        raster.SetGeoTransform((left, (right - left) / columns, 0, top, 0, (bottom - top) / rows))
        band = raster.GetRasterBand(1)
        band.WriteRaster(0, 0, columns, rows, np.nan_to_num(lattice.winds, nan=_NO_VALUE).astype(np.float64).tobytes())
        store = present(gdal.GetDriverByName("Memory").Create("", 0, 0, 0, gdal.GDT_Unknown))
        shapes = store.CreateLayer("shapes")
        shapes.CreateField(ogr.FieldDefn("wind", ogr.OFTReal))
        gdal.ContourGenerateEx(band, shapes, options=options)
        return [(geometry_of(bytes(each.GetGeometryRef().ExportToIsoWkb())), each.GetField(0)) for each in shapes]
