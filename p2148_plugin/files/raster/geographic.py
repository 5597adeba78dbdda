"""Any raster in latitude and longitude, read north-up as a grid of cell centres."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats, spans
from ...basics.errors import InputError
from ...basics.grid import Grid, containing_cells
from ..inputs import unreadable
from .adapter import describe_crs, open_raster
from .types import Reader

_STRIP_VALUES = 1 << 21


class GeographicRaster:
    def __init__(self, path: Path, reader: Reader) -> None:
        self.path, self._reader, self.tags, self.band_count = path, reader, reader.tags, reader.band_count
        frame = reader.frame
        left, width, skew_x, top, skew_y, height = frame.transform
        crs = describe_crs(frame.crs) if frame.crs else None
        in_degrees = crs and crs.is_geographic and abs(crs.metres_per_unit - 111_250) < 500 and "Greenwich" in crs.wkt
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
        """Bands count from 1, as in QGIS."""
        return (self._rows(band, rows) for rows in self._spans())

    def values_at(self, band: int, lat: Floats, lon: Floats) -> Floats:
        """Of the cells that contain the points."""
        row, column, inside = containing_cells(self.grid, lat, lon)
        values = np.full(len(lat), np.nan)
        for rows in self._spans():
            if (here := inside & (row >= rows.start) & (row < rows.stop)).any():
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


@contextmanager
def open_geographic(path: Path) -> Iterator[GeographicRaster]:
    try:
        opened = open_raster(path)
    except OSError as error:
        raise unreadable(path, error) from error
    with opened as reader:
        yield GeographicRaster(path, reader)
