"""The files of a sheet's layers, all in the sheet's own CRS, so that QGIS has no seam to reproject across."""

from __future__ import annotations

import math
import struct
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from osgeo import gdal, ogr

from ...p2148_plugin.basics.arrays import Floats, Mask, run_starts
from ...p2148_plugin.basics.land import land_rings
from ...p2148_plugin.basics.progress import Progress
from ...p2148_plugin.desktop.values import world_map
from ...p2148_plugin.files.gdal_calls import gdal_errors, present
from ...p2148_plugin.files.raster.adapter import describe_crs
from ...p2148_plugin.files.tables.geojson import outlines_of
from ...p2148_plugin.files.tables.layers import read_layer, write_layer
from ...p2148_plugin.files.tables.shapes import from_wkb
from ...p2148_plugin.files.tables.types import Layer
from ...p2148_plugin.maps.framing import MapRequest
from ...p2148_plugin.maps.pages.sheet_view import View
from ...p2148_plugin.maps.pages.site_report import NamedSite
from ...p2148_plugin.maps.render import Product, render
from ...p2148_plugin.maps.use import MapUse

_PIXELS, _CONTOUR_PIXELS = 1600, 240  # along the longer side
_SHORTEST_CONTOUR = 0.04  # of the longer side


def draw_wind(product: Product, view: View, folder: Path, progress: Progress) -> None:
    resolution = _longer_side(view) / _PIXELS
    render(
        product,
        MapRequest(extent=view.extent, resolution=resolution, crs=view.crs),
        folder / "wind.tif",
        replace(progress, on_info=lambda _: None),
    )


def draw_contours(view: View, folder: Path, levels: Sequence[float]) -> None:
    """Trace the levels on averaged pixels, which on a wide map leaves out what is too fine to label."""
    step = _longer_side(view) / _CONTOUR_PIXELS
    with gdal_errors():
        size = {
            "width": round((view.extent[2] - view.extent[0]) / step) + 1,
            "height": round((view.extent[3] - view.extent[1]) / step) + 1,
        }
        coarse = present(gdal.Translate("", str(folder / "wind.tif"), format="MEM", resampleAlg="average", **size))
        store = present(gdal.GetDriverByName("Memory").Create("", 0, 0, 0, gdal.GDT_Unknown))
        lines = store.CreateLayer("contours")
        lines.CreateField(ogr.FieldDefn("wind", ogr.OFTReal))
        gdal.ContourGenerate(coarse.GetRasterBand(1), 0, 0, list(levels), 1, math.nan, lines, -1, 0)
        kept = [line for line in lines if line.GetGeometryRef().Length() > _SHORTEST_CONTOUR * _longer_side(view)]
        rows, shapes = (
            [[line.GetField(0)] for line in kept],
            [bytes(line.GetGeometryRef().ExportToIsoWkb()) for line in kept],
        )
    _write(folder, "contours", {"wind": "real"}, rows, shapes, view)


def draw_coasts(view: View, folder: Path) -> None:
    """Write those edges of QGIS's countries that no two of them share."""
    vertices, is_coast = _world_outlines()
    xy = view.placed(*vertices.T)
    with np.errstate(invalid="ignore"):
        is_near, is_short = view.holds(xy, 0.1), np.abs(np.diff(xy, axis=0)).max(axis=1) < _longer_side(view) / 2
    drawn = is_coast & is_short & (is_near[:-1] | is_near[1:])
    starts = run_starts(drawn)
    runs = [xy[start : stop + 1] for start, stop in zip(starts, [*starts[1:], len(drawn)]) if drawn[start]]
    _write(folder, "coasts", {"part": "int"}, [[number] for number in range(len(runs))], list(map(_line, runs)), view)


def draw_parallels(view: View, folder: Path) -> None:
    """Round a pole, QGIS's graticule has corners, and no place on the frame for their labels."""
    if view.is_round_a_pole:
        step, lon, seen = view.graticule_steps()[1], np.arange(-180.0, 181), view.lattice(21)[1]
        latitudes = [lat for lat in np.arange(step - 90, 90, step).tolist() if np.nanmin(seen) < lat < np.nanmax(seen)]
        rings = [_line(view.placed(lon, np.full_like(lon, lat))) for lat in latitudes]
        _write(
            folder, "parallels", {"name": "text"}, [[f"{abs(lat):g}°{'NS'[lat < 0]}"] for lat in latitudes], rings, view
        )


def _line(vertices: Floats) -> bytes:
    return struct.pack("<BII", 1, 2, len(vertices)) + vertices.astype("<f8").tobytes()


def draw_sites(sites: Sequence[NamedSite], use: MapUse, p: float, view: View, folder: Path, progress: Progress) -> None:
    xy = view.placed(np.array([site.lon for site in sites]), np.array([site.lat for site in sites]))
    shown = np.flatnonzero(view.holds(xy)).tolist()
    if len(shown) < len(sites):
        progress.warn("{count} [site lies|sites lie] outside the sheet.", count=len(sites) - len(shown))
    winds = [use.wind_at(sites[index].lat, sites[index].lon, p) for index in shown]
    rows = [
        [" ".join(sites[index].name.split())[:60], None if math.isnan(wind) else wind]
        for index, wind in zip(shown, winds)
    ]
    shapes = [struct.pack("<BIdd", 1, 1, *xy[index]) for index in shown]
    _write(folder, "sites", {"name": "text", "wind": "real"}, rows, shapes, view)


def _longer_side(view: View) -> float:
    left, bottom, right, top = view.extent
    return max(right - left, top - bottom)


def _write(
    folder: Path, name: str, kinds: dict[str, str], rows: list[list[Any]], shapes: Sequence[bytes], view: View
) -> None:
    if rows:
        layer = Layer(name, list(kinds), rows, [*shapes], describe_crs(view.crs).wkt, list(kinds.values()))
        write_layer(folder / f"{name}.gpkg", layer, {}, Progress())


@lru_cache(maxsize=1)
def _world_outlines() -> tuple[Floats, Mask]:
    """Return the vertices, and whether the edge from each to the next is a coast."""
    if world_map().exists():
        countries = read_layer(world_map(), "countries").geometries or []
        rings = [outline.vertices for wkb in countries for outline in outlines_of(from_wkb(wkb))]
    else:
        rings = land_rings()
    vertices = np.vstack(rings)
    is_edge = np.ones(len(vertices) - 1, bool)
    is_edge[np.cumsum([len(ring) for ring in rings[:-1]]) - 1] = False
    middles = np.rint((vertices[:-1] + vertices[1:]) * 1e5) @ [1, 1j]
    _, alike, counts = np.unique(np.where(is_edge, middles, np.inf), return_inverse=True, return_counts=True)
    on_seam = np.abs(vertices) > [179.899, 89.899]  # QGIS's countries are cut at 179.9°
    return vertices, is_edge & (counts[alike] == 1) & ~(on_seam[:-1] & on_seam[1:]).any(axis=1)
