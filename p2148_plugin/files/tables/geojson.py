"""Reading GeoJSON."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.sphere import Outline
from ..decoding import Json
from ..inputs import open_bytes
from ..raster.types import WGS84
from ..raster.unprojecting import to_degrees
from .shapes import from_json, members_of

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
    except (ValueError, RecursionError) as error:
        raise _not_geojson(path, error) from error
    features = _features_in(document)
    if not isinstance(features, list) or not all(map(_is_a_feature, features)):
        raise _not_geojson(path, tr("it has no list of features"))
    crs_name = _object_in(_object_in(document, "crs"), "properties").get("name", "")
    return Collection(
        features=[{**feature, "properties": _object_in(feature, "properties")} for feature in features],
        crs=_known_crs(str(crs_name), path),
        tags={key: str(value) for key, value in _object_in(document, "p2148").items()},
    )


def _features_in(document: Json) -> Json:
    if not isinstance(document, dict):
        return None
    if "coordinates" in document or "geometries" in document:
        return [{"type": "Feature", "geometry": document}]
    if document.get("type") == "Feature":
        return [document]
    return document.get("features") if "type" in document else None


def _is_a_feature(value: Json) -> bool:
    return isinstance(value, dict) and isinstance(value.get("properties") or {}, dict)


def _object_in(parent: dict[str, Json], name: str) -> dict[str, Json]:
    """Return a member that should be an object, or else an empty one."""
    member = parent.get(name)
    return member if isinstance(member, dict) else {}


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
    if geometry is None or not geometry["type"].endswith("Point"):
        return math.nan, math.nan
    points = members_of(geometry)
    if len(points) != 1:
        return math.nan, math.nan
    x, y = points[0]["coordinates"][:2]
    return (x, y) if math.isfinite(x + y) else (math.nan, math.nan)


def read_outlines(path: Path) -> list[Outline]:
    """Read the lines of a GeoJSON file and the rings of its polygons, in degrees on WGS 84."""
    collection = read_collection(path)
    outlines: list[Outline] = []
    for number, feature in enumerate(collection.features, 1):
        geometry = from_json(feature.get("geometry"))
        if geometry is None and feature.get("geometry"):
            raise _not_geojson(path, tr("the geometry of feature {number} is damaged", number=number))
        outlines += outlines_of(geometry)
    move = to_degrees(collection.crs or WGS84)
    if move is None:
        return outlines
    return [Outline(move(outline.vertices), outline.role) for outline in outlines]


def outlines_of(geometry: Json) -> Iterator[Outline]:
    """Yield a sound geometry's lines and rings. A point counts only within a collection, as a line of no length."""
    if geometry is not None and not geometry["type"].endswith("Point"):
        yield from _outlines_of_member(geometry)


def _outlines_of_member(geometry: Json) -> Iterator[Outline]:
    kind = geometry["type"]
    if kind == "Point":
        point = geometry["coordinates"]
        if not math.isnan(point[0]):
            yield _outline([point, point], _LINE)
    elif kind == "LineString":
        if len(geometry["coordinates"]) > 1:
            yield _outline(geometry["coordinates"], _LINE)
    elif kind == "Polygon":
        for number, ring in enumerate(geometry["coordinates"]):
            if len(ring) > 1:
                yield _outline(ring, _OUTER_RING if number == 0 else _HOLE)
    else:
        for member in members_of(geometry):
            yield from _outlines_of_member(member)


def _outline(vertices: Json, role: int) -> Outline:
    """Make an outline of the vertices' x and y. Their heights do not bear on the wind."""
    return Outline(np.array(np.asarray(vertices)[:, :2], np.float64), role)


def _not_geojson(path: Path, cause: object) -> InputError:
    return InputError("{path} is not valid GeoJSON ({cause}). Save it as GeoJSON from QGIS.", path=path, cause=cause)
