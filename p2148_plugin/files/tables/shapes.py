"""Geometries as GeoJSON has them, to and from well-known binary (WKB)."""

from __future__ import annotations

import struct
from typing import Callable

import numpy as np

from ...basics.arrays import Floats
from ..decoding import Json

_KINDS = ("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection")


def from_wkb(wkb: bytes | None) -> Json:
    """In two dimensions, with each line or ring as an array. None for no geometry, or one of another kind."""
    try:
        return _read(wkb, 0)[0] if wkb else None
    except (LookupError, ValueError, struct.error, RecursionError):
        return None


def to_wkb(geometry: Json) -> bytes | None:
    try:
        return _written(geometry) if geometry else None
    except (LookupError, ValueError, TypeError):
        return None


def moved(geometry: Json, move: Callable[[Floats], Floats]) -> Json:
    """With each line or ring passed through `move`, and as plain lists."""

    def coordinates(nested: Json) -> Json:
        if isinstance(nested, np.ndarray):
            return move(nested.reshape(-1, 2)).reshape(nested.shape).tolist()
        return [coordinates(part) for part in nested]

    if geometry and "geometries" in geometry:
        return {**geometry, "geometries": [moved(member, move) for member in geometry["geometries"]]}
    return geometry and {**geometry, "coordinates": coordinates(geometry["coordinates"])}


def _read(wkb: bytes, at: int) -> tuple[Json, int]:
    order = "<" if wkb[at] else ">"
    (code,) = struct.unpack_from(order + "I", wkb, at + 1)
    extras, number = divmod(code & 0xFFFF, 1000)
    width, kind = 2 + (0, 1, 1, 2)[extras] + (code >> 31) + (code >> 30 & 1), _KINDS[number - 1]
    at += 5

    def count() -> int:
        nonlocal at
        at += 4
        return int(struct.unpack_from(order + "I", wkb, at - 4)[0])

    def vertices(size: int) -> Floats:
        nonlocal at
        at += 8 * width * size
        return np.frombuffer(wkb, order + "f8", width * size, at - 8 * width * size).reshape(size, width)[:, :2]

    if number <= 3:
        parts = (
            vertices(1)[0]
            if number == 1
            else vertices(count())
            if number == 2
            else [vertices(count()) for _ in range(count())]
        )
        return {"type": kind, "coordinates": parts}, at
    members = []
    for _ in range(count()):
        member, at = _read(wkb, at)
        members.append(member)
    return {
        "type": kind,
        **({"geometries": members} if number == 7 else {"coordinates": [m["coordinates"] for m in members]}),
    }, at


def _written(geometry: Json) -> bytes:
    kind = geometry["type"]
    head, parts = (
        struct.pack("<BI", 1, _KINDS.index(kind) + 1),
        geometry.get("geometries") or geometry.get("coordinates", []),
    )

    def line(vertices: Json) -> bytes:
        return struct.pack("<I", len(vertices)) + np.array([vertex[:2] for vertex in vertices], "<f8").tobytes()

    if kind == "Point":
        return head + line([parts])[4:]
    if kind == "LineString":
        return head + line(parts)
    if kind.startswith("Multi"):
        parts = [{"type": kind[5:], "coordinates": part} for part in parts]
    return head + struct.pack("<I", len(parts)) + b"".join(map(line if kind == "Polygon" else _written, parts))
