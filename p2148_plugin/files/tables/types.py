"""What the two back ends for layers have in common."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Callable

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ..raster.adapter import describe_crs
from ..raster.types import WGS84
from ..raster.unprojecting import Unprojector
from .geojson import single_position
from .shapes import from_wkb


@dataclass
class Layer:
    """All of it, in memory. Values are Python's, with None for NULL, and dates are ISO text."""

    name: str
    header: list[str]
    rows: list[list[object]]
    geometries: list[bytes | None] | None = None  # WKB
    crs: str = WGS84

    def to_degrees(self) -> Callable[[Floats], Floats] | None:
        """For rows of x and y; NaN off the Earth. None if the layer is on WGS 84."""
        if not self.crs or re.search("undefined|unknown", self.crs[:40], re.IGNORECASE):
            raise InputError(
                "The layer '{name}' has no CRS. Assign one in QGIS, or with ogr2ogr -a_srs.", name=self.name
            )
        if describe_crs(self.crs).is_wgs84:
            return None
        unprojector = Unprojector(self.crs, 0)
        return lambda xy: unprojector.exact(*np.nan_to_num(xy, nan=np.inf).T).T

    def positions(self) -> tuple[Floats, Floats] | None:
        """Latitudes and longitudes, with NaN for whatever is not one point."""
        if self.geometries is None:
            return None
        to_degrees = self.to_degrees()
        xy = np.array([single_position(from_wkb(wkb)) for wkb in self.geometries], np.float64).reshape(-1, 2)
        lon, lat = (to_degrees(xy) if to_degrees else xy).T
        return lat, lon

    @property
    def has_only_points(self) -> bool:
        return all(wkb[1] == 1 for wkb in self.geometries or [] if wkb)
