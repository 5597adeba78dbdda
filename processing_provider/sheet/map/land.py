"""The land and the coasts of a sheet, in any CRS, across 180° and round the poles. No borders are drawn."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY, QgsRectangle, QgsVectorLayer

from ....p2148_plugin.basics.arrays import Floats, run_starts
from ....p2148_plugin.basics.land import land_rings
from ....p2148_plugin.basics.sphere import densified
from ....p2148_plugin.desktop.values import world_map
from ....p2148_plugin.files.gdal_calls import gdal_errors
from ....p2148_plugin.files.raster.types import WGS84
from ....p2148_plugin.files.raster.unprojecting import Unprojector
from ....p2148_plugin.files.tables.shapes import from_wkb
from ....p2148_plugin.maps.extents import Extent, moved_extent
from ....p2148_plugin.maps.pages.sheet_view import View
from .shapes import areas_of, crs_of, line, polygon

# QGIS's countries end at 179.9° and 89.9°. The straight shores of Siberia and Antarctica can be joined across that gap.
_CUT = np.array([179.899, 89.899])
_JOINED_LATITUDE = 60
_GAP = 0.2  # degrees, which that leaves open at 180°
_HALF_TURN = 179.997  # a vertex on a projection's seam could land on either side of the map
_ANTIPODE_DEGREES = 2
_SMALLEST_ISLAND = 1 / 1000  # of the height of all that is drawn

Rings = list[Floats]  # a polygon's outline and then its holes


@dataclass(frozen=True)
class Land:
    area: Any
    coasts: Any


def land_in(view: View, is_detailed: bool) -> Land:
    """Return the land of a view: from QGIS's own world map if detailed, else from the plugin's coarser outlines."""
    box = box_in_degrees(view)
    in_degrees = _without_antipode(_land_in_box(box, is_detailed and world_map().exists()), view)
    step = min((box[3] - box[1]) / 50, 0.5)
    polygons = [[densified(ring, step) for ring in rings] for rings in _polygons(in_degrees)]
    placed = iter(_placed([ring for rings in polygons for ring in rings], view))
    frame = QgsRectangle(*view.extent)
    areas, coasts = [], []
    for rings in polygons:
        on_map = []
        for lon_lat in rings:
            xy = next(placed)
            coasts += _coasts(lon_lat, xy, box)
            on_map.append(xy[np.isfinite(xy).all(axis=1)])
        if len(on_map[0]) > 3:
            closed = [np.vstack([ring, ring[:1]]) for ring in on_map if len(ring) > 3]
            areas.append(areas_of(polygon(closed).clipped(frame)))
    area = QgsGeometry.unaryUnion([part for part in areas if not part.isEmpty()])
    return Land(area=area, coasts=QgsGeometry.collectGeometry(coasts).clipped(frame))


def shows_the_gap(view: View) -> bool:
    """Tell whether the view is close enough to Fiji for its land that is missing round 180° to be seen."""
    taveuni = view.placed(np.array([180.0]), np.array([-16.8]))
    return view.span_km < 2000 and bool(view.holds(taveuni).any())


def _placed(rings: list[Floats], view: View) -> list[Floats]:
    """Project the rings, all at once for speed."""
    if not rings:
        return []
    lon, lat = np.vstack(rings).T
    return np.split(view.placed(lon, lat), np.cumsum([len(ring) for ring in rings])[:-1])


def box_in_degrees(view: View) -> Extent:
    """Return longitudes and latitudes that hold the view, and that do not cross its projection's seam."""
    west, south, east, north = moved_extent(view.extent, view.crs, WGS84)
    meridian = _central_meridian(view)
    turns = round(((west + east) / 2 - meridian) / 360)
    west -= 360 * turns
    east -= 360 * turns
    if west < meridian - _HALF_TURN or east > meridian + _HALF_TURN:
        return meridian - _HALF_TURN, south, meridian + _HALF_TURN, north
    return west, south, east, north


def _central_meridian(view: View) -> float:
    """Return the longitude that is farthest from the seam. A map that repeats sideways is cut opposite its middle."""
    stated = re.search(r"\+lon_0=(\S+)", crs_of(view.crs).toProj())
    if stated and not Unprojector(view.crs, 0).period:
        return float(stated[1])
    lon, _ = view.middle()
    return 0 if math.isnan(lon) else lon


def _land_in_box(box: Extent, is_detailed: bool) -> Any:
    west, south, east, north = box
    smallest = (north - south) * _SMALLEST_ISLAND
    parts = []
    for turn in (-360, 0, 360):
        window = (west - turn, south, east - turn, north)
        if window[0] < 180 and window[2] > -180:
            polygons = _countries(window) if is_detailed else _coarse_land()
            parts += [_cut(rings, turn, box) for rings in polygons if _shows(rings[0], window, smallest)]
    return QgsGeometry.unaryUnion([part for part in parts if not part.isEmpty()])


def _countries(window: Extent) -> list[Rings]:
    with gdal_errors(strict=False):  # GDAL frowns on a date in that file
        layer = QgsVectorLayer(f"{world_map()}|layername=countries")
        countries = list(layer.getFeatures(QgsRectangle(*window).buffered(_GAP)))
    return [rings for country in countries for rings in _polygons(country.geometry())]


@cache
def _coarse_land() -> list[Rings]:
    """Sort the plugin's rings into polygons. Each outline is followed by its lakes."""
    polygons: list[Rings] = []
    outline = QgsGeometry()
    for ring in land_rings():
        point = QgsPointXY(*ring[0].tolist())
        if polygons and outline.boundingBox().contains(point) and outline.contains(point):
            polygons[-1].append(ring)
        else:
            polygons.append([ring])
            outline = polygon([ring])
    return polygons


def _shows(ring: Floats, window: Extent, smallest: float) -> bool:
    """Tell whether a ring reaches the window, and is more than a speck."""
    west, south = ring.min(axis=0).tolist()
    east, north = ring.max(axis=0).tolist()
    is_near = west - _GAP < window[2] and east + _GAP > window[0] and south < window[3] and north > window[1]
    return bool(is_near and max(east - west, north - south) > smallest)


def _cut(rings: Rings, turn: int, box: Extent) -> Any:
    """Join a polygon to its other half across 180°, move it by a turn of the Earth, and cut it to the box."""
    whole = []
    for ring in rings:
        is_cut = (np.abs(ring) > _CUT) & (np.abs(ring[:, 1:]) > _JOINED_LATITUDE)
        whole.append(np.where(is_cut, np.sign(ring) * [180, 90], ring) + np.array([turn, 0]))
    return areas_of(polygon(whole).clipped(QgsRectangle(*box)))


def _without_antipode(land: Any, view: View) -> Any:
    """Cut out the far side of the Earth, round which an azimuthal projection turns the land inside out."""
    lon, lat = view.middle()
    if math.isnan(lon + lat) or Unprojector(view.crs, 0).period:
        return land
    if view.holds(view.placed(np.array([lon + 179.0]), np.array([-lat]))).any():
        return land
    for far_lon in (lon - 180, lon + 180):
        hole = QgsRectangle(far_lon, -lat, far_lon, -lat).buffered(_ANTIPODE_DEGREES)
        if land.boundingBox().intersects(hole):
            land = land.difference(QgsGeometry.fromRect(hole))
    return land


def _polygons(geometry: Any) -> list[Rings]:
    shape = from_wkb(bytes(geometry.asWkb()))
    if not shape or not shape["type"].endswith("Polygon"):
        return []
    parts = shape["coordinates"] if shape["type"] == "MultiPolygon" else [shape["coordinates"]]
    return [rings for rings in parts if len(rings)]


def _coasts(lon_lat: Floats, xy: Floats, box: Extent) -> list[Any]:
    """Return the lines of a ring that are coasts, and not where the box or the gap at 180° has cut it."""
    is_on_side = np.abs(np.hstack([lon_lat, lon_lat]) - box) < 1e-9
    is_cut = (is_on_side[:-1] & is_on_side[1:]).any(axis=1)
    is_on_gap = np.abs(np.abs(lon_lat[:, 0] % 360 - 180) - 0.1) < 1e-6
    is_cut |= is_on_gap[:-1] & is_on_gap[1:]
    is_placed = np.isfinite(xy[:, 0] + xy[:, 1])
    is_coast = ~is_cut & is_placed[:-1] & is_placed[1:]
    starts = run_starts(is_coast).tolist()
    stops = [*starts[1:], len(is_coast)]
    return [line(xy[start : stop + 1]) for start, stop in zip(starts, stops) if is_coast[start]]
