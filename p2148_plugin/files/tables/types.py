"""What the two back ends for layers have in common."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ..decoding import Json
from ..raster.types import WGS84
from ..raster.unprojecting import to_degrees
from .geojson import single_position
from .shapes import from_wkb, wkb_form

# The kinds of field that a back end reads and writes, with OGR's type and subtype, and NumPy's type.
KINDS = {
    "bool": ("Integer", "Boolean", "bool"),
    "int16": ("Integer", "Int16", "int16"),
    "int32": ("Integer", "None", "int32"),
    "int": ("Integer64", "None", "int64"),
    "float32": ("Real", "Float32", "float32"),
    "real": ("Real", "None", "float64"),
    "text": ("String", "None", "object"),
    "date": ("Date", "None", "datetime64[D]"),
    "datetime": ("DateTime", "None", "datetime64[ms]"),
    # These are only read.
    "time": ("Time", "None", "object"),
    "blob": ("Binary", "None", "object"),
    "json": ("String", "JSON", "object"),
}


def kind_of(ogr_type: str, subtype: str) -> str:
    known = (kind for kind, names in KINDS.items() if names[:2] == (ogr_type, subtype))
    return next(known, "json" if ogr_type.endswith("List") else "text")


def positions_of(shapes: Sequence[Json], crs: str) -> tuple[Floats, Floats]:
    """Latitudes and longitudes, with NaN for whatever is not one point."""
    xy, move = np.array(list(map(single_position, shapes)), np.float64).reshape(-1, 2), to_degrees(crs)
    lon, lat = (move(xy) if move else xy).T
    return lat, lon


@dataclass
class Layer:
    """All of it, in memory. Values are Python's, with None for NULL, and dates are ISO text."""

    name: str
    header: list[str]
    rows: list[list[object]]
    geometries: list[bytes | None] | None = None  # WKB
    crs: str = WGS84
    kinds: list[str] = field(default_factory=list)
    key: str = ""  # the name of a GeoPackage's key
    ids: list[object] = field(default_factory=list)
    abstract: str = ""

    @property
    def has_crs(self) -> bool:
        return bool(self.crs) and not re.search("undefined|unknown", self.crs[:40], re.IGNORECASE)

    def positions(self) -> tuple[Floats, Floats] | None:
        """Latitudes and longitudes, with NaN for whatever is not one point."""
        if self.geometries is None:
            return None
        if not self.has_crs:
            raise InputError(
                "The layer '{name}' has no CRS. Assign one in QGIS, or with ogr2ogr -a_srs.", name=self.name
            )
        return positions_of(list(map(from_wkb, self.geometries)), self.crs)

    @property
    def shape(self) -> tuple[int, bool]:
        """WKB's number for the one kind of its geometries, or 0; and whether any has heights."""
        forms = {wkb_form(wkb) for wkb in self.geometries or [] if wkb} or {(1, False, False)}
        numbers = {number for number, _, _ in forms}
        return numbers.pop() if len(numbers) == 1 else 0, any(has_z for _, has_z, _ in forms)
