"""Some sites or zones with their attributes, as they pass from a reader to a writer."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ....basics.arrays import Floats
from ....basics.limits import FARTHEST_LONGITUDE, slack
from ...decoding import Json
from ...raster.types import WGS84
from ...raster.unprojecting import to_degrees
from ..shapes import moved
from ..types import positions_of

GEOJSON_SUFFIXES = (".geojson", ".json")


@dataclass(frozen=True)
class TableOptions:
    encoding: str | None = None
    lat_column: str | None = None
    lon_column: str | None = None
    crs: str | None = None
    x_column: str | None = None
    y_column: str | None = None
    link_columns: str | None = None


@dataclass
class Sites:
    lat: Floats  # NaN with `lon` where there is no one position
    lon: Floats
    rows: list[list[object]]
    shapes: list[Json] | None = None  # in `crs`, unless each is just its position
    crs: str = WGS84
    rows_tell_where: bool = True  # on WGS 84, so that a table needs no more columns
    shapes_are_apart: bool = False  # from the rows, as in a layer, and unlike a column of WKT
    has_measures: bool = False  # M values, which `shapes` lack
    kinds: dict[str, str] = field(default_factory=dict)  # by column, where the input has them
    key: str = ""  # the name of `ids`
    ids: list[object] = field(default_factory=list)
    features: list[dict[str, Json]] | None = None  # as read from GeoJSON
    wkb: list[bytes | None] | None = None  # as read from a GeoPackage or a Shapefile

    @classmethod
    def of_shapes(cls, rows: list[list[object]], shapes: list[Json], crs: str, **others: Any) -> Sites:
        lat, lon = positions_of(shapes, crs)
        return cls(lat=lat, lon=lon, rows=rows, shapes=shapes, crs=crs, **others)

    @property
    def are_all_nowhere(self) -> bool:
        return not any(self.shapes or []) and bool(np.isnan(self.lat).all())

    @property
    def are_points(self) -> bool:
        return all(shape["type"] == "Point" for shape in self.shapes or [] if shape)

    def on_wgs84(self) -> list[Json]:
        """Return each one's geometry in degrees, or None if it has none."""
        if self.shapes is None:
            return self.points()
        move = to_degrees(self.crs)
        if not self.are_points:
            return [moved(shape, move) for shape in self.shapes]
        if move is None:
            return self.shapes
        # These points have been moved already, all at once. Only their heights are missing.
        points = self.points()
        for point, shape in zip(points, self.shapes):
            if point:
                point["coordinates"] += shape["coordinates"][2:]
        return points

    def points(self) -> list[Json]:
        """Return each position as a point with a longitude from −180° to 180°, or None if it is not on the Earth."""
        is_on_earth = (np.abs(self.lat) <= 90 + slack(90)) & (np.abs(self.lon) <= FARTHEST_LONGITUDE)
        wrapped = np.round((self.lon + 180) % 360 - 180, 10)
        lon = np.where(np.abs(self.lon) > 180, wrapped, self.lon)
        return [
            {"type": "Point", "coordinates": [x, y]} if is_placed else None
            for x, y, is_placed in zip(lon.tolist(), self.lat.tolist(), is_on_earth.tolist())
        ]
