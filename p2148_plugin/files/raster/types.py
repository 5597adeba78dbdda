"""What the two raster back ends have in common."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from typing import Callable, Protocol

from ...basics.arrays import Floats

WGS84 = "EPSG:4326"
# x and y to x and y, longitude first. Not finite where the transform fails.
Transformer = Callable[[Floats, Floats], "tuple[Floats, Floats]"]


@dataclass(frozen=True)
class Band:
    name: str = ""
    unit: str = ""
    tags: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Frame:
    """Where a raster's pixels lie."""

    rows: int
    columns: int
    transform: tuple[float, ...]  # in GDAL's order
    crs: str = WGS84


@dataclass(frozen=True)
class Crs:
    wkt: str  # WKT 2
    is_geographic: bool
    is_wgs84: bool
    metres_per_unit: float  # at the equator, for an angular unit

    @property
    def area_of_use(self) -> tuple[float, float, float, float] | None:
        """West, south, east and north, in degrees from Greenwich. East may run on past 180°."""
        boxes = re.findall(r"BBOX\[([^]]+)]", self.wkt)
        if not boxes:
            return None
        south, west, north, east = map(float, boxes[-1].split(","))
        if east < west:
            east += 360
        return west, south, east, north

    @property
    def half_turn(self) -> float:
        """Half a turn in a geographic CRS's unit: 180 in degrees, and 200 in grads."""
        turn = math.pi * 6_378_137 / self.metres_per_unit
        return next((usual for usual in (180.0, 200.0) if abs(turn / usual - 1) < 0.01), turn)


class Pixels(Protocol):
    band_count: int
    tags: dict[str, str]

    @property
    def frame(self) -> Frame: ...

    def band(self, index: int) -> Band:
        """Describe a band. They count from 0."""

    def read(self, index: int, rows: slice, columns: slice) -> Floats:
        """Read a window as Float32, with scale and offset applied, and with NaN for nodata."""


class Reader(Pixels, Protocol):
    @property
    def variables(self) -> list[str]:
        """List the rasters of a file that holds several."""

    def tile_shape(self) -> tuple[int, int]: ...

    def tiff_item(self, index: int, name: str) -> str | None: ...

    def close(self) -> None: ...


class Writer(Protocol):
    def write(self, block: Floats, row: int, column: int) -> None:
        """Write a contiguous Float32 block of bands, rows and columns."""

    def close(self) -> None: ...


def unpacked(values: Floats, nodata: float | None, scale: float | None, offset: float | None) -> Floats:
    """Turn stored numbers, already floating-point, into what they stand for, in place."""
    if nodata is not None and nodata == nodata and abs(nodata) < 3.41e38:
        values[values == values.dtype.type(nodata)] = float("nan")
    if scale not in (None, 1):
        values *= scale
    if offset:
        values += offset
    return values
