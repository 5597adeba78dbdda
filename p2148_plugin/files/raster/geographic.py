"""Any raster in latitude and longitude, read north-up as a grid of cell centres."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Callable

import numpy as np

from ...basics.arrays import Floats, spans
from ...basics.errors import InputError
from ...basics.grid import Grid, containing_cells
from ..inputs import unreadable
from .adapter import describe_crs, open_raster
from .types import WGS84, Pixels

_STRIP_VALUES = 1 << 21


class GeographicRaster:
    def __init__(self, path: Path | str, reader: Pixels) -> None:
        self.path, self._reader, self.tags, self.band_count = path, reader, reader.tags, reader.band_count
        frame = reader.frame
        left, width, skew_x, top, skew_y, height = frame.transform
        if not frame.crs and not _has_axes_in_degrees(reader):
            raise InputError(
                "{path} has no CRS. If it is in degrees of latitude and longitude, assign it EPSG:4326.", path=path
            )
        crs = describe_crs(frame.crs or WGS84)
        in_degrees = crs.is_geographic and abs(crs.metres_per_unit - 111_250) < 500 and "Greenwich" in crs.wkt
        if not in_degrees or skew_x or skew_y or width <= 0:
            raise InputError(
                "{path} is not in degrees of latitude and longitude. Warp it to EPSG:4326 first.", path=path
            )
        self._south_up = height > 0
        north = top + height * frame.rows * self._south_up
        grid = Grid.of_pixels((left, width, 0, north, 0, -abs(height)), frame.rows, frame.columns)
        self.grid = replace(grid, columns=min(grid.columns, int(np.ceil(360 / width - 1e-6))))  # ±180° only once

    def unit(self, band: int) -> str:
        return self._reader.band(self._index(band)).unit

    def strips(self, band: int) -> Iterator[Floats]:
        """Read a band in strips of rows. Bands count from 1, as in QGIS."""
        return (self._rows(band, rows) for rows in self._spans())

    def values_at(self, band: int, lat: Floats, lon: Floats) -> Floats:
        """Read the values of the cells that contain the points."""
        row, column, inside = containing_cells(self.grid, lat, lon)
        values = np.full(len(lat), np.nan)
        for rows in self._spans():
            here = inside & (row >= rows.start) & (row < rows.stop)
            if here.any():
                values[here] = self._rows(band, rows)[row[here] - rows.start, column[here]]
        return values

    def _spans(self) -> Iterator[slice]:
        return spans(self.grid.rows, max(_STRIP_VALUES // self.grid.columns, 1))

    def _index(self, band: int) -> int:
        if not 1 <= band <= self.band_count:
            raise InputError(
                "{path} has no band {band}. It has {count}.", path=self.path, band=band, count=self.band_count
            )
        return band - 1

    def _rows(self, band: int, rows: slice) -> Floats:
        stored = slice(self.grid.rows - rows.stop, self.grid.rows - rows.start) if self._south_up else rows
        try:
            values = self._reader.read(self._index(band), stored, slice(0, self.grid.columns))
        except OSError as error:
            raise unreadable(self.path, error) from error
        values[np.isinf(values)] = np.nan
        return values[::-1] if self._south_up else values


RasterOpener = Callable[[], AbstractContextManager[GeographicRaster]]


def _has_axes_in_degrees(reader: Pixels) -> bool:
    """Tell whether a NetCDF file's axes are latitude and longitude. GDAL passes them on, but takes no CRS from them."""
    axes = " ".join(f"{key}={value}" for key, value in reader.tags.items() if not key.startswith("NC_GLOBAL")).lower()
    left, width, _, top, _, height = reader.frame.transform
    on_earth = max(abs(top), abs(top + height * reader.frame.rows)) <= 90 + abs(height) and abs(left) <= 360 + width
    named = re.search(r"#units=degrees?_?n|\blat(itude)?#", axes) and re.search(
        r"#units=degrees?_?e|\blon(gitude)?#", axes
    )
    return bool(named and on_earth and reader.frame.transform != (0, 1, 0, 0, 0, 1))


@contextmanager
def open_geographic(path: Path | str) -> Iterator[GeographicRaster]:
    try:
        opened = open_raster(path)
    except OSError as error:
        raise unreadable(path, error) from error
    with opened as reader:
        if not reader.band_count and reader.variables:
            raise InputError(
                "{path} holds several variables: {names}. Choose one: add it as a layer in QGIS, or give {example}",
                path=path,
                names=", ".join(reader.variables),
                example=f'NETCDF:"{path}":{reader.variables[0]}',
            )
        yield GeographicRaster(path, reader)
