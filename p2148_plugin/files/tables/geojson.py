"""Reading GeoJSON."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ...basics.sphere import Outline
from ...basics.typed import parse_number
from ..decoding import Json
from ..inputs import open_bytes
from ..raster.types import WGS84
from ..raster.unprojecting import to_degrees

_OUTER_RING, _HOLE, _LINE = 1, -1, 0  # the roles of an Outline


class Collection(NamedTuple):
    features: list[dict[str, Json]]
    crs: str  # empty if it names none, which means WGS 84
    tags: dict[str, str]  # that we wrote


def read_collection(path: Path) -> Collection:
    """Read a collection of features, one feature or one bare geometry. Each feature then has its `properties`."""
    with open_bytes(path) as stream:
        content = stream.read()
    try:
        document = json.loads(content)
        crs_name = str((document.get("crs") or {}).get("properties", {}).get("name", ""))
        tags = {str(key): str(value) for key, value in dict(document.get("p2148") or {}).items()}
        features = [{**each, "properties": dict(each.get("properties") or {})} for each in _features_in(document)]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise _not_geojson(path, error) from error
    return Collection(features=features, crs=_known_crs(crs_name, path), tags=tags)


def _features_in(document: Json) -> Json:
    if "coordinates" in document or "geometries" in document:
        return [{"type": "Feature", "geometry": document}]
    if document["type"] == "Feature":
        return [document]
    return document["features"]


def _known_crs(name: str, path: Path) -> str:
    """Accept only an EPSG code or CRS84. Given any other name, GDAL might open it as a file or an address."""
    if not name:
        return ""
    code = re.search(r"EPSG\W+(?:[\d.]*[:/])?(\d+)$", name)
    if code:
        return f"EPSG:{code[1]}"
    if name.endswith("CRS84"):
        return WGS84
    raise InputError("{path} is in {crs}. Save it in EPSG:4326, or use it in QGIS.", path=path, crs=name)


def single_position(geometry: Json) -> tuple[float, float]:
    """Return the x and y of a point, or of a multipoint of one part. For all else they are NaN."""
    try:
        position = geometry["coordinates"]
        if geometry["type"] == "MultiPoint":
            (position,) = position
        x = parse_number(position[0])
        y = parse_number(position[1])
    except (ValueError, LookupError, TypeError):
        return math.nan, math.nan
    if math.isnan(x) or math.isnan(y):
        return math.nan, math.nan
    return x, y


def read_outlines(path: Path) -> list[Outline]:
    """Read the lines of a GeoJSON file and the rings of its polygons, in degrees on WGS 84."""
    collection = read_collection(path)
    move = to_degrees(collection.crs or WGS84)
    try:
        outlines = [outline for feature in collection.features for outline in outlines_of(feature.get("geometry"))]
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise _not_geojson(path, error) from error
    if move is None:
        return outlines
    return [Outline(move(outline.vertices), outline.role) for outline in outlines]


def outlines_of(geometry: Json) -> Iterator[Outline]:
    """Yield a geometry's lines and rings. A point counts only within a collection, as a line of no length."""
    if not geometry:
        return
    kind = geometry["type"]
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            if member and member["type"].endswith("Point"):
                points = [point for point in _parts_of(member) if len(point)]
                yield from (Outline(_in_plan([point, point]), _LINE) for point in points)
            else:
                yield from outlines_of(member)
    elif kind.endswith("LineString"):
        yield from (Outline(_in_plan(line), _LINE) for line in _parts_of(geometry) if len(line) > 1)
    elif kind.endswith("Polygon"):
        for polygon in _parts_of(geometry):
            yield from _rings_of(polygon)


def _rings_of(polygon: Json) -> Iterator[Outline]:
    for number, ring in enumerate(polygon):
        if len(ring) > 1:
            yield Outline(_in_plan(ring), _OUTER_RING if number == 0 else _HOLE)


def _parts_of(geometry: Json) -> Json:
    """Return the coordinates of each part, whether the geometry has one or many."""
    if geometry["type"].startswith("Multi"):
        return geometry["coordinates"]
    return [geometry["coordinates"]]


def _in_plan(vertices: Json) -> Floats:
    """Return rows of x and y."""
    if not isinstance(vertices, np.ndarray):
        vertices = [vertex[:2] for vertex in vertices]
    return np.array(vertices, np.float64).reshape(len(vertices), 2)


def _not_geojson(path: Path, error: Exception) -> InputError:
    return InputError("{path} is not valid GeoJSON ({cause}). Save it as GeoJSON from QGIS.", path=path, cause=error)
