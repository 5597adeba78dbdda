"""Reading GeoJSON in longitude and latitude."""

from __future__ import annotations

import json
import math
import re
from pathlib import Path
from typing import Any

from ..errors import InputError
from .table import open_bytes
from .typed import parse_number


def read_features(path: Path) -> list[dict[str, Any]]:
    with open_bytes(path) as stream:
        content = stream.read()
    try:
        document = json.loads(content)
        crs = str((document.get("crs") or {}).get("properties", {}).get("name", "CRS84"))
        features = document["features"] if document["type"] != "Feature" else [document]
        features = [{**feature, "properties": dict(feature.get("properties") or {})} for feature in features]
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise _not_geojson(path, error) from error
    if not re.search(r"(CRS84|\b4326)$", crs):
        raise InputError("{path} is in {crs}. Save it in EPSG:4326, or use it in QGIS.", path=path, crs=crs)
    return features


def single_position(geometry: Any) -> tuple[float, float]:
    """Longitude and latitude of a point or a multipoint of one part; otherwise NaN."""
    try:
        (position,) = geometry["coordinates"] if geometry["type"] == "MultiPoint" else [geometry["coordinates"]]
        lon, lat = parse_number(position[0]), parse_number(position[1])
    except (ValueError, LookupError, TypeError):
        return math.nan, math.nan
    return (math.nan, math.nan) if math.isnan(lon + lat) else (lon, lat)


def _not_geojson(path: Path, error: Exception) -> InputError:
    return InputError("{path} is not valid GeoJSON ({cause}). Save it as GeoJSON from QGIS.", path=path, cause=error)
