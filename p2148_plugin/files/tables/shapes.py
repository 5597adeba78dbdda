"""Geometries as GeoJSON has them, to and from well-known binary (WKB), and from well-known text (WKT)."""

from __future__ import annotations

import re
import struct
from functools import partial
from typing import Callable

import numpy as np

from ...basics.arrays import Floats
from ..decoding import Json

KIND_NAMES = ("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection")


def from_wkb(wkb: bytes | None, heights: bool = False) -> Json:
    """With each line or ring as an array. None for no geometry, or one of another kind."""
    try:
        return _read(wkb, 0, heights)[0] if wkb else None
    except (LookupError, ValueError, struct.error, RecursionError):
        return None


def to_wkb(geometry: Json) -> bytes | None:
    try:
        return _written(geometry, 3 if _has_heights(geometry) else 2) if geometry else None
    except (LookupError, ValueError, TypeError, OverflowError):
        return None


def wkb_form(wkb: bytes, at: int = 0) -> tuple[int, bool, bool]:
    """The number of its kind, and whether it has heights and measures."""
    (code,) = struct.unpack_from("<I" if wkb[at] else ">I", wkb, at + 1)
    extras, number = divmod(code & 0xFFFF, 1000)
    return number, bool(extras & 1 or code >> 31), bool(extras & 2 or code >> 30 & 1)


def from_wkt(text: str) -> Json:
    """None if it is none, or empty.

    >>> from_wkt("MULTIPOINT Z ((1 2 3), (4 5 6))")
    {'type': 'MultiPoint', 'coordinates': [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]}
    """
    try:
        tokens = [token.strip() for token in re.findall(r"[(),]|[^(),]*[^(),\s]", text.rpartition(";")[2])][::-1]
        geometry = _parsed(tokens)
    except (LookupError, ValueError, RecursionError):
        return None
    return None if tokens else geometry


def moved(geometry: Json, move: Callable[[Floats], Floats] | None) -> Json:
    """With the x and y of each line or ring passed through `move`, and as plain lists. None if it is damaged."""

    def coordinates(nested: Json) -> Json:
        if isinstance(nested, list):
            return [coordinates(part) for part in nested]
        vertices = np.array(nested, ndmin=2)
        if move:
            vertices[:, :2] = move(vertices[:, :2])
        return vertices.reshape(nested.shape).tolist()

    def whole(shape: Json) -> Json:
        if "geometries" in shape:
            return {**shape, "geometries": list(map(whole, shape["geometries"]))}
        return {**shape, "coordinates": coordinates(shape["coordinates"])}

    sound = from_wkb(to_wkb(geometry), heights=True)
    return sound and whole(sound)


def _has_heights(geometry: Json) -> bool:
    if "geometries" in geometry:
        return all(map(_has_heights, geometry["geometries"]))
    nested = geometry["coordinates"]
    while len(nested) and isinstance(nested[0], (list, np.ndarray)):
        nested = nested[0]
    return len(nested) > 2


def _parsed(tokens: list[str]) -> Json:
    """The tokens are taken from the end."""
    name, _, extras = re.sub(r"\s*(zm|z|m)$", r" \1", tokens.pop().lower()).partition(" ")
    kind = {known.lower(): known for known in KIND_NAMES}[name]

    def listed(item: Callable[[], Json]) -> list[Json]:
        if tokens.pop() != "(":
            raise ValueError(kind)
        items = [item()]
        while tokens.pop() == ",":
            items.append(item())
        return items

    def nested() -> Json:
        if tokens[-1] == "(":
            return listed(nested)
        x, y, *others = map(float, tokens.pop().split())
        return [x, y, *others[: extras != "m"]]

    if kind == "GeometryCollection":
        return {"type": kind, "geometries": listed(lambda: _parsed(tokens))}
    parts = listed(nested)
    if kind.endswith("Point"):
        parts = [part[0] if isinstance(part[0], list) else part for part in parts]
    return {"type": kind, "coordinates": parts[0] if kind == "Point" else parts}


def _read(wkb: bytes, at: int, heights: bool) -> tuple[Json, int]:
    order, (number, has_z, has_m) = "<" if wkb[at] else ">", wkb_form(wkb, at)
    width, kept, kind = 2 + has_z + has_m, 2 + (has_z and heights), KIND_NAMES[number - 1]
    at += 5

    def count() -> int:
        nonlocal at
        at += 4
        return int(struct.unpack_from(order + "I", wkb, at - 4)[0])

    def vertices(size: int) -> Floats:
        nonlocal at
        at += 8 * width * size
        return np.frombuffer(wkb, order + "f8", width * size, at - 8 * width * size).reshape(size, width)[:, :kept]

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
        member, at = _read(wkb, at, heights)
        members.append(member)
    return {
        "type": kind,
        **({"geometries": members} if number == 7 else {"coordinates": [m["coordinates"] for m in members]}),
    }, at


def _written(geometry: Json, width: int) -> bytes:
    kind = geometry["type"]
    head, parts = (
        struct.pack("<BI", 1, KIND_NAMES.index(kind) + 1 + 1000 * (width - 2)),
        geometry.get("geometries") or geometry.get("coordinates", []),
    )

    def line(vertices: Json) -> bytes:
        rows = [(vertex[0], vertex[1], *vertex[2:3], 0)[:width] for vertex in vertices]
        return struct.pack("<I", len(vertices)) + np.array(rows, "<f8").tobytes()

    if kind == "Point":
        return head + line([parts])[4:]
    if kind == "LineString":
        return head + line(parts)
    if kind.startswith("Multi"):
        parts = [{"type": kind[5:], "coordinates": part} for part in parts]
    return (
        head
        + struct.pack("<I", len(parts))
        + b"".join(map(line if kind == "Polygon" else partial(_written, width=width), parts))
    )
