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
from ...basics.sphere import Outline
from ...basics.typed import parse_number
from ..decoding import Json
from ..inputs import open_bytes
from ..raster.types import WGS84
from ..raster.unprojecting import to_degrees


class Collection(NamedTuple):
    features: list[dict[str, Json]]
    crs: str  # empty if it names none, which means WGS 84
    tags: dict[str, str]  # that we wrote


def read_collection(path: Path) -> Collection:
    with open_bytes(path) as stream:
        content = stream.read()
    try:
        document = json.loads(content)
        crs = str((document.get("crs") or {}).get("properties", {}).get("name", ""))
        tags = {str(key): str(value) for key, value in dict(document.get("p2148") or {}).items()}
        if "coordinates" in document or "geometries" in document:
            document = {"type": "Feature", "geometry": document}
        features = document["features"] if document["type"] != "Feature" else [document]
        features = [{**feature, "properties": dict(feature.get("properties") or {})} for feature in features]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise _not_geojson(path, error) from error
    code = re.search(r"EPSG\W+(?:[\d.]*[:/])?(\d+)$", crs)
    if crs and not code and not crs.endswith("CRS84"):  # GDAL would open a file or an address of this name
        raise InputError("{path} is in {crs}. Save it in EPSG:4326, or use it in QGIS.", path=path, crs=crs)
    return Collection(features, f"EPSG:{code[1]}" if code else crs and WGS84, tags)


def single_position(geometry: Json) -> tuple[float, float]:
    """Longitude and latitude of a point or a multipoint of one part; otherwise NaN."""
    try:
        (position,) = geometry["coordinates"] if geometry["type"] == "MultiPoint" else [geometry["coordinates"]]
        lon, lat = parse_number(position[0]), parse_number(position[1])
    except (ValueError, LookupError, TypeError):
        return math.nan, math.nan
    return (math.nan, math.nan) if math.isnan(lon + lat) else (lon, lat)


def read_outlines(path: Path) -> list[Outline]:
    """The rings of its polygons, and its lines."""
    features, crs, _ = read_collection(path)
    move = to_degrees(crs or WGS84) or np.asarray
    try:
        outlines = [outline for feature in features for outline in outlines_of(feature.get("geometry"))]
        return [Outline(move(outline.vertices), outline.role) for outline in outlines]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, OverflowError, RecursionError) as error:
        raise _not_geojson(path, error) from error


def outlines_of(geometry: Json) -> Iterator[Outline]:
    kind = geometry["type"] if geometry else ""
    if kind == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from outlines_of(member)
            if member and member["type"].endswith("Point"):  # a line of no length
                points = member["coordinates"] if member["type"] == "MultiPoint" else [member["coordinates"]]
                yield from (Outline(np.array([point[:2]] * 2, np.float64), 0) for point in points if len(point))
    elif kind.endswith(("LineString", "Polygon")):
        for part in geometry["coordinates"] if kind.startswith("Multi") else [geometry["coordinates"]]:
            for number, ring in enumerate(part if kind.endswith("Polygon") else [part]):
                if len(ring) > 1:
                    role = (-1 if number else 1) if kind.endswith("Polygon") else 0
                    vertices = ring if isinstance(ring, np.ndarray) else [vertex[:2] for vertex in ring]
                    yield Outline(np.array(vertices, np.float64).reshape(len(ring), 2), role)


def _not_geojson(path: Path, error: Exception) -> InputError:
    return InputError("{path} is not valid GeoJSON ({cause}). Save it as GeoJSON from QGIS.", path=path, cause=error)
