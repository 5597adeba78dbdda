"""Geometries as GeoJSON has them, to and from well-known binary (WKB) and well-known text (WKT).

Users' geometries enter by `from_json`, `from_wkb` or `from_wkt`, which give None for one that is damaged. What these
return is sound, so no other function needs to catch anything: a point is x, y and perhaps a height, and a line or a
ring is an array with a row for each vertex.
"""

from __future__ import annotations

import math
import re
import struct
from collections import deque
from collections.abc import Iterable
from functools import lru_cache, partial
from typing import Callable, NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ...basics.typed import parse_number
from ..decoding import Json
from .cells import as_text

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
POINT, POLYGON, COLLECTION = 1, 3, 7
MULTIPLE = 3  # added to the number of a single geometry's kind
_KIND_NUMBERS = {name: number for number, name in KIND_NAMES.items()}
# How many lists lie round each kind's points, lines or rings.
_DEPTHS = {"Point": 0, "LineString": 0, "Polygon": 1, "MultiPoint": 1, "MultiLineString": 1, "MultiPolygon": 2}
_DEEPEST = 32  # collections within collections
_WKT_KINDS = {name.lower(): name for name in KIND_NAMES.values()}
_WKT_TOKEN = re.compile(r"[(),]|[^(),]*[^(),\s]")  # a bracket, a comma, or all that lies between them
_PLAIN_POINT = struct.Struct("<5x2d")
_PLAIN_POINT_HEAD = struct.pack("<BI", 1, POINT)
_EXTENDED_Z, _EXTENDED_M = 1 << 31, 1 << 30  # flags in PostGIS's WKB; ISO's adds 1000 for Z and 2000 for M


class Form(NamedTuple):
    """The kind of a geometry, and whether it has heights (Z) and measures (M)."""

    number: int
    has_z: bool
    has_m: bool


class _Damaged(Exception):
    """What was given as a geometry is none."""


def from_json(geometry: Json) -> Json:
    """Check a geometry that was decoded from JSON. The result is None if it is absent or damaged."""
    try:
        return _checked(geometry, _DEEPEST)
    except _Damaged:
        return None


def from_wkb(wkb: bytes | None, heights: bool = False) -> Json:
    """Read WKB, without its measures. The result is None if it is absent, damaged, curved or an empty point."""
    if not wkb:
        return None
    if len(wkb) == _PLAIN_POINT.size and wkb.startswith(_PLAIN_POINT_HEAD):  # as most sites are
        geometry: Json = {"type": "Point", "coordinates": list(_PLAIN_POINT.unpack(wkb))}
    else:
        try:
            geometry = _WkbReader(wkb, widest=3 if heights else 2).geometry(_DEEPEST)
        except _Damaged:
            return None
    is_an_empty_point = geometry["type"] == "Point" and math.isnan(geometry["coordinates"][0])
    return None if is_an_empty_point else geometry


def to_wkb(geometry: Json) -> bytes | None:
    if geometry is None:
        return None
    return _as_wkb(geometry, _width_of(geometry))


def wkb_form(wkb: bytes | bytearray, at: int = 0) -> Form:
    """Read the form of the geometry that starts at this byte."""
    (code,) = struct.unpack_from("<I" if wkb[at] else ">I", wkb, at + 1)
    return _form_of(code)


def wkb_forms(geometries: Iterable[bytes | None]) -> set[Form]:
    """Return the different forms among these geometries."""
    return set(map(wkb_form, {wkb[:5] for wkb in geometries if wkb}))


@lru_cache(maxsize=64)
def _form_of(code: int) -> Form:
    thousands, number = divmod(code & 0xFFFF, 1000)
    has_z = thousands in (1, 3) or bool(code & _EXTENDED_Z)
    has_m = thousands in (2, 3) or bool(code & _EXTENDED_M)
    return Form(number=number, has_z=has_z, has_m=has_m)


def from_wkt(text: str) -> Json:
    """Read WKT, without its measures or the SRID=…; of PostGIS. The result is None if it is no WKT, or is empty.

    >>> from_wkt("MULTIPOINT Z ((1 2 3), (4 5 6))")
    {'type': 'MultiPoint', 'coordinates': [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]}
    """
    reader = _WktReader(text.rpartition(";")[2])
    try:
        geometry = reader.geometry(_DEEPEST)
    except _Damaged:
        return None
    return from_json(geometry) if reader.is_at_the_end() else None


def to_wkt(geometry: Json) -> str | None:
    """Write WKT with all the digits of each coordinate.

    >>> to_wkt(from_wkt("multilinestring((1 2, 3.5 4), (5 6 7, 8 9 10))"))
    'MULTILINESTRING Z ((1 2 0, 3.5 4 0), (5 6 7, 8 9 10))'
    """
    if geometry is None:
        return None
    return _as_wkt(geometry, _width_of(geometry))


def _as_wkt(geometry: Json, width: int) -> str:
    name = geometry["type"].upper()
    heading = f"{name} Z" if width == 3 else name
    return f"{heading} {_wkt_body(geometry, width)}"


def _wkt_body(geometry: Json, width: int) -> str:
    kind = geometry["type"]
    if kind == "GeometryCollection":
        items = [_as_wkt(member, width) for member in geometry["geometries"]]
    elif kind.startswith("Multi"):
        items = [_wkt_body(member, width) for member in members_of(geometry)]
    elif kind == "Polygon":
        items = [_wkt_body({"type": "LineString", "coordinates": ring}, width) for ring in geometry["coordinates"]]
    else:
        vertices = _widened(np.array(geometry["coordinates"], ndmin=2), width)
        items = [" ".join(map(as_text, vertex)) for vertex in vertices.tolist()]
    return f"({', '.join(items)})" if items else "EMPTY"


def wkt_has_measures(text: str) -> bool:
    return bool(re.match(r"(?i)(?:[^;(]*;)?[a-z\s]*m\s*\(", text))


def json_has_measures(geometry: Json) -> bool:
    """Tell whether the first position of a geometry decoded from JSON has a fourth number."""
    nested = geometry.get("coordinates") if isinstance(geometry, dict) else None
    while isinstance(nested, list) and nested and isinstance(nested[0], list):
        nested = nested[0]
    return isinstance(nested, list) and len(nested) > 3


def as_multiple(wkb: bytes) -> bytes:
    """Make a point, a line or a polygon the one part of a multiple geometry. Leave any other as it is."""
    form = wkb_form(wkb)
    if form.number > POLYGON:
        return wkb
    code = form.number + MULTIPLE + 1000 * form.has_z + 2000 * form.has_m
    return struct.pack("<BII", 1, code, 1) + wkb


def with_outer_rings_clockwise(wkb: bytes) -> bytes:
    """Turn the rings of a sound polygon or multipolygon as a Shapefile has them: holes run the other way."""
    changed = bytearray(wkb)
    geometry = _WkbReader(changed, widest=4).geometry(_DEEPEST)  # its arrays are views of those bytes
    for polygon in members_of(geometry):
        for number, ring in enumerate(polygon["coordinates"]):
            x, y = (ring[:, :2] - ring[:1, :2]).T
            is_clockwise = x[:-1] @ y[1:] < x[1:] @ y[:-1]
            if is_clockwise != (number == 0):
                ring[:] = ring[::-1].copy()
    return bytes(changed)


def moved(geometry: Json, move: Callable[[Floats], Floats] | None) -> Json:
    """Return a geometry with its x and y passed through `move`. It is None if some vertex is then not finite."""
    if geometry is None:
        return None
    if move:
        geometry = _mapped(geometry, partial(_moved_vertices, move))
    is_finite = all(np.isfinite(vertices).all() for vertices in _vertex_lists(geometry))
    return geometry if is_finite else None


def in_lists(geometry: Json) -> Json:
    """Return a geometry that can be written as JSON."""
    if geometry is None:
        return None
    return _mapped(geometry, lambda vertices: np.asarray(vertices).tolist())


def _moved_vertices(move: Callable[[Floats], Floats], vertices: Json) -> Json:
    rows = np.array(vertices, ndmin=2)
    rows[:, :2] = move(rows[:, :2])
    is_a_point = np.ndim(vertices) == 1
    return rows[0].tolist() if is_a_point else rows


def _mapped(geometry: Json, change: Callable[[Json], Json]) -> Json:
    """Return a geometry in which each point, line and ring has been passed through `change`."""
    kind = geometry["type"]
    if kind == "GeometryCollection":
        return {"type": kind, "geometries": [_mapped(member, change) for member in geometry["geometries"]]}
    return {"type": kind, "coordinates": _at_depth(geometry["coordinates"], _DEPTHS[kind], change)}


def _at_depth(nested: Json, depth: int, change: Callable[[Json], Json]) -> Json:
    if depth == 0:
        return change(nested)
    return [_at_depth(part, depth - 1, change) for part in _as_list(nested)]


def _vertex_lists(geometry: Json) -> list[Json]:
    """Return each point, line and ring of a geometry."""
    found: list[Json] = []
    _mapped(geometry, found.append)
    return found


def _width_of(geometry: Json) -> int:
    """Return 3 if any part of a geometry has heights, and else 2."""
    if geometry["type"] == "Point":
        return len(geometry["coordinates"])
    return max((np.shape(vertices)[-1] for vertices in _vertex_lists(geometry)), default=2)


def _checked(geometry: Json, room: int) -> Json:
    """Return a sound copy of a decoded geometry. `room` is how many collections may yet be nested in it."""
    if not isinstance(geometry, dict) or room == 0:
        raise _Damaged
    kind = str(geometry.get("type"))
    if kind == "GeometryCollection":
        members = _as_list(geometry.get("geometries"))
        return {"type": kind, "geometries": [_checked(member, room - 1) for member in members if member]}
    if kind not in _DEPTHS:
        raise _Damaged
    check = _checked_point if kind.endswith("Point") else _checked_line
    return {"type": kind, "coordinates": _at_depth(geometry.get("coordinates"), _DEPTHS[kind], check)}


def _as_list(value: Json) -> list[Json]:
    if not isinstance(value, list):
        raise _Damaged
    return value


def _checked_point(position: Json) -> list[float]:
    numbers = list(map(parse_number, _as_list(position)[:3]))
    if len(numbers) < 2 or math.isnan(numbers[0] + numbers[1]):
        raise _Damaged
    lacks_height = math.isnan(numbers[-1])  # as if it is null
    return numbers[:2] if lacks_height else numbers


def _checked_line(positions: Json) -> Floats:
    """Return rows of x, y and perhaps a height. If only some vertices have one, the others get 0."""
    widths = {len(_as_list(position)) for position in _as_list(positions)} or {2}
    if min(widths) < 2:
        raise _Damaged
    if len(widths) > 1:
        positions = [[*position, 0][:3] for position in positions]
    try:
        vertices = np.array(positions, np.float64)
    except (TypeError, ValueError, OverflowError) as error:  # a coordinate is no number
        raise _Damaged from error
    if not positions:
        return np.empty((0, 2))
    if vertices.ndim != 2:
        raise _Damaged
    lacks_heights = np.isnan(vertices[:, 2:3]).any()
    return vertices[:, :2] if lacks_heights else vertices[:, :3]


class _WktReader:
    """Reads a text's tokens in order, into nested lists that are yet to be checked."""

    def __init__(self, text: str) -> None:
        self._tokens = deque(token.strip() for token in _WKT_TOKEN.findall(text))

    def is_at_the_end(self) -> bool:
        return not self._tokens

    def geometry(self, room: int) -> Json:
        heading = re.sub(r"\s*(zm|z|m)$", r" \1", self._take().lower())
        name, _, dimensions = heading.partition(" ")
        if name not in _WKT_KINDS or room == 0:
            raise _Damaged
        kind = _WKT_KINDS[name]
        if kind == "GeometryCollection":
            return {"type": kind, "geometries": self._listed(partial(self.geometry, room - 1))}
        width = 2 if dimensions == "m" else 3
        parts = self._listed(partial(self._nested, width, _DEEPEST))
        if kind.endswith("Point"):  # each point may have brackets of its own
            parts = [part[0] if isinstance(part[0], list) else part for part in parts]
        return {"type": kind, "coordinates": parts[0] if kind == "Point" else parts}

    def _take(self) -> str:
        if not self._tokens:
            raise _Damaged
        return self._tokens.popleft()

    def _listed(self, read_item: Callable[[], Json]) -> list[Json]:
        """Read items between brackets."""
        if self._take() != "(":
            raise _Damaged
        items = [read_item()]
        while self._take() == ",":
            items.append(read_item())
        return items

    def _nested(self, width: int, room: int) -> Json:
        """Read a list in brackets, or else one vertex, of which `width` numbers at most are kept."""
        if room and self._tokens and self._tokens[0] == "(":
            return self._listed(partial(self._nested, width, room - 1))
        words = self._take().split()
        try:
            return list(map(float, words))[:width]
        except ValueError as error:
            raise _Damaged from error


class _WkbReader:
    """Reads WKB from its start. `widest` is 2 for x and y alone, 3 with any heights, and 4 with any measures too."""

    def __init__(self, wkb: bytes | bytearray, widest: int) -> None:
        self._wkb = wkb
        self._widest = widest
        self._at = 0

    def geometry(self, room: int) -> Json:
        start = self._advance(5)
        order = "<" if self._wkb[start] else ">"
        form = wkb_form(self._wkb, start)
        if form.number not in KIND_NAMES or room == 0:
            raise _Damaged
        kind = KIND_NAMES[form.number]
        if kind == "Point":
            return {"type": kind, "coordinates": self._vertices(1, order, form)[0].tolist()}
        count = self._count(order)
        if kind == "LineString":
            return {"type": kind, "coordinates": self._vertices(count, order, form)}
        if kind == "Polygon":
            rings = [self._vertices(self._count(order), order, form) for _ in range(count)]
            return {"type": kind, "coordinates": rings}
        members = [self.geometry(room - 1) for _ in range(count)]
        if kind == "GeometryCollection":
            return {"type": kind, "geometries": members}
        if any("Multi" + member["type"] != kind for member in members):
            raise _Damaged
        return {"type": kind, "coordinates": [member["coordinates"] for member in members]}

    def _advance(self, size: int) -> int:
        """Step over so many bytes, and return where they start."""
        start = self._at
        self._at += size
        if self._at > len(self._wkb):
            raise _Damaged
        return start

    def _count(self, order: str) -> int:
        (count,) = struct.unpack_from(order + "I", self._wkb, self._advance(4))
        return int(count)

    def _vertices(self, count: int, order: str, form: Form) -> Floats:
        width = 2 + form.has_z + form.has_m
        numbers = np.frombuffer(self._wkb, order + "f8", count * width, self._advance(8 * count * width))
        kept = width if self._widest == 4 else min(2 + form.has_z, self._widest)
        return numbers.reshape(count, width)[:, :kept]


def _as_wkb(geometry: Json, width: int) -> bytes:
    kind = geometry["type"]
    code = _KIND_NUMBERS[kind] + (1000 if width == 3 else 0)
    head = struct.pack("<BI", 1, code)
    if kind == "Point":
        return head + struct.pack(f"<{width}d", *[*geometry["coordinates"], 0][:width])
    if kind == "LineString":
        return head + _packed(geometry["coordinates"], width)
    if kind == "Polygon":
        members = [_packed(ring, width) for ring in geometry["coordinates"]]
    else:
        members = [_as_wkb(member, width) for member in members_of(geometry)]
    return head + struct.pack("<I", len(members)) + b"".join(members)


def members_of(geometry: Json) -> list[Json]:
    """Return the geometries in a collection or a multiple geometry. A single one is its own only member."""
    kind = geometry["type"]
    if kind == "GeometryCollection":
        return list(geometry["geometries"])
    if kind.startswith("Multi"):
        return [{"type": kind.removeprefix("Multi"), "coordinates": part} for part in geometry["coordinates"]]
    return [geometry]


def _packed(line: Floats, width: int) -> bytes:
    return struct.pack("<I", len(line)) + _widened(line, width).astype("<f8").tobytes()


def _widened(line: Floats, width: int) -> Floats:
    """Give a height of 0 to a line that has none, if other parts of its geometry have."""
    if line.shape[1] == width:
        return line
    return np.column_stack([line, np.zeros(len(line))])
