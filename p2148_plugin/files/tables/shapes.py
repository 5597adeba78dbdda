"""Geometries as GeoJSON has them, to and from well-known binary (WKB), and from well-known text (WKT)."""

from __future__ import annotations

import re
import struct
from collections import deque
from functools import lru_cache, partial
from typing import Callable, NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ..decoding import Json

# By their numbers in WKB.
KIND_NAMES = {
    1: "Point",
    2: "LineString",
    3: "Polygon",
    4: "MultiPoint",
    5: "MultiLineString",
    6: "MultiPolygon",
    7: "GeometryCollection",
}
POINT = 1
_KIND_NUMBERS = {name: number for number, name in KIND_NAMES.items()}
_WKT_KINDS = {name.lower(): name for name in KIND_NAMES.values()}
_WKT_TOKEN = re.compile(r"[(),]|[^(),]*[^(),\s]")  # a bracket, a comma, or all that lies between them
_EXTENDED_Z, _EXTENDED_M = 1 << 31, 1 << 30  # flags in PostGIS's WKB; ISO's adds 1000 for Z and 2000 for M


class Form(NamedTuple):
    """The kind of a geometry, and whether it has heights (Z) and measures (M)."""

    number: int
    has_z: bool
    has_m: bool


def from_wkb(wkb: bytes | None, heights: bool = False) -> Json:
    """Return a geometry with each line or ring as an array. It is None if absent, damaged or of another kind."""
    if not wkb:
        return None
    try:
        return _WkbReader(wkb, heights).geometry()
    except (LookupError, ValueError, struct.error, RecursionError):
        return None


def to_wkb(geometry: Json) -> bytes | None:
    """Return a geometry's WKB, or None if it is absent or damaged."""
    if not geometry:
        return None
    try:
        return _as_wkb(geometry, width=3 if _has_heights(geometry) else 2)
    except (LookupError, ValueError, TypeError, OverflowError):
        return None


def wkb_form(wkb: bytes, at: int = 0) -> Form:
    """Read the form of the geometry that starts at this byte."""
    (code,) = struct.unpack_from("<I" if wkb[at] else ">I", wkb, at + 1)
    return _form_of(code)


@lru_cache(maxsize=64)
def _form_of(code: int) -> Form:
    thousands, number = divmod(code & 0xFFFF, 1000)
    has_z = thousands in (1, 3) or bool(code & _EXTENDED_Z)
    has_m = thousands in (2, 3) or bool(code & _EXTENDED_M)
    return Form(number=number, has_z=has_z, has_m=has_m)


def from_wkt(text: str) -> Json:
    """Parse a geometry, after any SRID=…; of PostGIS. It is None if the text is no WKT, or an empty geometry.

    >>> from_wkt("MULTIPOINT Z ((1 2 3), (4 5 6))")
    {'type': 'MultiPoint', 'coordinates': [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]}
    """
    reader = _WktReader(text.rpartition(";")[2])
    try:
        geometry = reader.geometry()
    except (LookupError, ValueError, RecursionError):
        return None
    return geometry if reader.is_at_the_end() else None


def moved(geometry: Json, move: Callable[[Floats], Floats] | None) -> Json:
    """Return a geometry in plain lists, with its x and y passed through `move`. It is None if it is damaged."""
    in_arrays = from_wkb(to_wkb(geometry), heights=True)
    return None if in_arrays is None else _moved_geometry(in_arrays, move)


def _moved_geometry(geometry: Json, move: Callable[[Floats], Floats] | None) -> Json:
    if "geometries" in geometry:
        return {**geometry, "geometries": [_moved_geometry(member, move) for member in geometry["geometries"]]}
    return {**geometry, "coordinates": _moved_coordinates(geometry["coordinates"], move)}


def _moved_coordinates(nested: Json, move: Callable[[Floats], Floats] | None) -> Json:
    if isinstance(nested, list):
        return [_moved_coordinates(part, move) for part in nested]
    vertices = np.array(nested, ndmin=2)
    if move:
        vertices[:, :2] = move(vertices[:, :2])
    return vertices.reshape(nested.shape).tolist()


def _has_heights(geometry: Json) -> bool:
    """Judge by the first vertex."""
    if "geometries" in geometry:
        return all(map(_has_heights, geometry["geometries"]))
    nested = geometry["coordinates"]
    while len(nested) and isinstance(nested[0], (list, np.ndarray)):
        nested = nested[0]
    return len(nested) > 2


class _WktReader:
    """Reads a text's tokens in order. Text that is no WKT raises LookupError or ValueError."""

    def __init__(self, text: str) -> None:
        self._tokens = deque(token.strip() for token in _WKT_TOKEN.findall(text))

    def is_at_the_end(self) -> bool:
        return not self._tokens

    def geometry(self) -> Json:
        heading = re.sub(r"\s*(zm|z|m)$", r" \1", self._tokens.popleft().lower())
        name, _, dimensions = heading.partition(" ")
        kind = _WKT_KINDS[name]
        if kind == "GeometryCollection":
            return {"type": kind, "geometries": self._listed(self.geometry)}
        width = 2 if dimensions == "m" else 3
        parts = self._listed(partial(self._nested, width))
        if kind.endswith("Point"):  # each point may have brackets of its own
            parts = [part[0] if isinstance(part[0], list) else part for part in parts]
        return {"type": kind, "coordinates": parts[0] if kind == "Point" else parts}

    def _listed(self, read_item: Callable[[], Json]) -> list[Json]:
        """Read items between brackets."""
        if self._tokens.popleft() != "(":
            raise ValueError("no opening bracket")
        items = [read_item()]
        while self._tokens.popleft() == ",":
            items.append(read_item())
        return items

    def _nested(self, width: int) -> Json:
        """Read a list in brackets, or else one vertex, of which `width` numbers at most are kept."""
        if self._tokens[0] == "(":
            return self._listed(partial(self._nested, width))
        x, y, *others = map(float, self._tokens.popleft().split())
        return [x, y, *others][:width]


class _WkbReader:
    """Reads WKB from its start. Damaged bytes raise LookupError, ValueError or struct.error."""

    def __init__(self, wkb: bytes, heights: bool) -> None:
        self._wkb = wkb
        self._keeps_heights = heights
        self._at = 0

    def geometry(self) -> Json:
        order = "<" if self._wkb[self._at] else ">"
        form = wkb_form(self._wkb, self._at)
        kind = KIND_NAMES[form.number]
        self._at += 5
        if kind == "Point":
            return {"type": kind, "coordinates": self._vertices(1, order, form)[0]}
        count = self._count(order)
        if kind == "LineString":
            return {"type": kind, "coordinates": self._vertices(count, order, form)}
        if kind == "Polygon":
            rings = [self._vertices(self._count(order), order, form) for _ in range(count)]
            return {"type": kind, "coordinates": rings}
        members = [self.geometry() for _ in range(count)]
        if kind == "GeometryCollection":
            return {"type": kind, "geometries": members}
        return {"type": kind, "coordinates": [member["coordinates"] for member in members]}

    def _count(self, order: str) -> int:
        (count,) = struct.unpack_from(order + "I", self._wkb, self._at)
        self._at += 4
        return int(count)

    def _vertices(self, count: int, order: str, form: Form) -> Floats:
        width = 2 + form.has_z + form.has_m
        numbers = np.frombuffer(self._wkb, order + "f8", count * width, self._at)
        self._at += numbers.nbytes
        kept = 3 if form.has_z and self._keeps_heights else 2
        return numbers.reshape(count, width)[:, :kept]


def _as_wkb(geometry: Json, width: int) -> bytes:
    kind = geometry["type"]
    code = _KIND_NUMBERS[kind] + (1000 if width == 3 else 0)
    head = struct.pack("<BI", 1, code)
    parts = geometry.get("geometries") or geometry.get("coordinates", [])
    if kind == "Point":
        return head + _packed([parts], width)
    if kind == "LineString":
        return head + _count_of(parts) + _packed(parts, width)
    if kind == "Polygon":
        members = [_count_of(ring) + _packed(ring, width) for ring in parts]
    elif kind == "GeometryCollection":
        members = [_as_wkb(member, width) for member in parts]
    else:
        members = [_as_wkb({"type": kind.removeprefix("Multi"), "coordinates": part}, width) for part in parts]
    return head + _count_of(members) + b"".join(members)


def _count_of(items: Json) -> bytes:
    return struct.pack("<I", len(items))


def _packed(vertices: Json, width: int) -> bytes:
    """Pack vertices as doubles. One that lacks a height gets 0."""
    rows = [(vertex[0], vertex[1], *vertex[2:3], 0)[:width] for vertex in vertices]
    return np.array(rows, "<f8").tobytes()
