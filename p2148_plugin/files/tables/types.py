"""What the two back ends for layers have in common."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ..decoding import Json
from ..raster.types import WGS84
from ..raster.unprojecting import to_degrees
from .geojson import single_position
from .shapes import POINT, Form, from_wkb, wkb_forms


class FieldType(NamedTuple):
    ogr_type: str
    ogr_subtype: str
    numpy_type: str


# The kinds of field that a back end reads and writes.
KINDS = {
    "bool": FieldType("Integer", "Boolean", "bool"),
    "int16": FieldType("Integer", "Int16", "int16"),
    "int32": FieldType("Integer", "None", "int32"),
    "int": FieldType("Integer64", "None", "int64"),
    "float32": FieldType("Real", "Float32", "float32"),
    "real": FieldType("Real", "None", "float64"),
    "text": FieldType("String", "None", "object"),
    "date": FieldType("Date", "None", "datetime64[D]"),
    "datetime": FieldType("DateTime", "None", "datetime64[ms]"),
    # These are only read.
    "time": FieldType("Time", "None", "object"),
    "blob": FieldType("Binary", "None", "object"),
    "json": FieldType("String", "JSON", "object"),
}


def kind_of(ogr_type: str, subtype: str) -> str:
    """Return our name for one of OGR's types. A list is JSON, and any other unknown type is text."""
    for kind, known in KINDS.items():
        if known.ogr_type == ogr_type and known.ogr_subtype == subtype:
            return kind
    return "json" if ogr_type.endswith("List") else "text"


def positions_of(shapes: Sequence[Json], crs: str) -> tuple[Floats, Floats]:
    """Return latitudes and longitudes, with NaN for each shape that is not one point."""
    points: Floats = np.array(list(map(single_position, shapes)), np.float64).reshape(-1, 2)
    move = to_degrees(crs)
    if move:
        points = move(points)
    lon, lat = points.T
    return lat, lon


@dataclass
class Layer:
    """A whole layer or sheet, in memory. Values are Python's, with None for NULL, and dates are ISO text."""

    name: str
    header: list[str]
    rows: list[list[object]]
    geometries: list[bytes | None] | None = None  # WKB
    crs: str = WGS84
    kinds: list[str] = field(default_factory=list)
    key: str = ""  # the name of a GeoPackage's key
    ids: list[object] = field(default_factory=list)
    abstract: str = ""
    lost_measures: bool = False  # the geometries had M values, which the back end cannot read
    guessed_encoding: str = ""  # of a Shapefile that states none, and is not UTF-8

    @property
    def has_crs(self) -> bool:
        return bool(self.crs) and not re.search("undefined|unknown", self.crs[:40], re.IGNORECASE)

    def positions(self) -> tuple[Floats, Floats] | None:
        """Return latitudes and longitudes as `positions_of` does, or None for a plain table."""
        if self.geometries is None:
            return None
        if not self.has_crs:
            raise InputError(
                "The layer '{name}' has no CRS. Assign one in QGIS. For a file of sites, you can also give --crs.",
                name=self.name,
            )
        return positions_of(list(map(from_wkb, self.geometries)), self.crs)

    def geometry_form(self) -> Form:
        """Return the form to declare for the layer. Its number is 0 if the geometries are of several kinds."""
        forms = wkb_forms(self.geometries or [])
        numbers = {form.number for form in forms} or {POINT}
        return Form(
            number=numbers.pop() if len(numbers) == 1 else 0,
            has_z=any(form.has_z for form in forms),
            has_m=any(form.has_m for form in forms),
        )
