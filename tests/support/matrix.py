"""The cases for the tests that cross formats with geometries and attributes, and a sample that covers each pair."""

import itertools
import os
import random

IS_WHOLE = os.environ.get("P2148_WHOLE_MATRIX") == "1"


def pairwise(axes, is_possible=lambda case: True, seed=2148):
    """Return cases, each a dict with one value from every axis, in which each possible pair of values occurs.

    With P2148_WHOLE_MATRIX=1, return every possible case.
    """
    cases = [dict(zip(axes, values)) for values in itertools.product(*axes.values())]
    cases = [case for case in cases if is_possible(case)]
    if IS_WHOLE:
        return cases
    random.Random(seed).shuffle(cases)
    pairs_in = [set(itertools.combinations(case.items(), 2)) for case in cases]
    wanted = set().union(*pairs_in)
    chosen = []
    # First take the cases that bring the most new pairs, so that few are needed.
    for least_new in range(len(pairs_in[0]), 0, -1):
        for case, pairs in zip(cases, pairs_in):
            if len(pairs & wanted) >= least_new:
                chosen.append(case)
                wanted -= pairs
    return chosen


def case_name(case):
    return "-".join(map(str, case.values()))


KINDS = ("point", "line", "polygon")
DIMENSIONS = ("xy", "z", "m", "zm")
PARTS = ("single", "multi", "mixed")
_WKT_NAMES = {"point": "POINT", "line": "LINESTRING", "polygon": "POLYGON"}
# Outer rings run clockwise and holes the other way, so that a Shapefile has no cause to turn them.
_VERTICES = {
    "point": [[(0, 0)]],
    "line": [[(0, 0), (0.5, 0.25), (0.75, 0.75)]],
    "polygon": [
        [(0, 0), (0, 0.75), (0.75, 0.75), (0.75, 0), (0, 0)],
        [(0.25, 0.25), (0.5, 0.25), (0.5, 0.5), (0.25, 0.25)],
    ],
}


def shapes(kind, dimensions="xy", parts="single", gap=False):
    """Return the WKT of three features in the North Sea. With `gap`, the second is None.

    A multipoint has one point, since one of several has no wind. Where parts are "mixed", the last feature is multiple.
    """
    texts = []
    for number in range(3):
        is_multiple = parts == "multi" or (parts == "mixed" and number == 2)
        count = 2 if is_multiple and kind != "point" else 1
        bodies = [_body(kind, dimensions, 2.125 + number, 54.375 + part) for part in range(count)]
        name = _WKT_NAMES[kind] + ("" if dimensions == "xy" else " " + dimensions.upper())
        texts.append(f"MULTI{name} ({', '.join(bodies)})" if is_multiple else f"{name} {bodies[0]}")
    if gap:
        texts[1] = None
    return texts


def _body(kind, dimensions, lon, lat):
    def vertex(east, north):
        numbers = [lon + east, lat + north]
        if "z" in dimensions:
            numbers.append(30 + 4 * east)
        if "m" in dimensions:
            numbers.append(700 + 4 * north)
        return " ".join(f"{number:g}" for number in numbers)

    lines = [f"({', '.join(vertex(*each) for each in line)})" for line in _VERTICES[kind]]
    return f"({', '.join(lines)})" if kind == "polygon" else lines[0]


# By group, each field's name, kind and values for the three features. Dates and times are ISO text.
ATTRIBUTES = {
    "text": [
        ("label", "text", ["上海港", None, "Sète, \"quai\" <1> & 'ß'"]),
        ("code", "text", ["007", "45", None]),
        ("Höhe", "text", [None, "=1+1", "two\nlines"]),
    ],
    "numbers": [
        ("count", "int", [7, None, -3]),
        ("big", "int", [2**53 + 1, 0, None]),
        ("depth", "real", [None, -12.5, 0.1]),
        ("fine", "real", [1 / 3, 1e-20, 6.02e23]),
        ("ok", "bool", [True, False, None]),
    ],
    "times": [
        ("day", "date", ["2020-02-29", None, "1899-07-01"]),
        ("local", "datetime", ["2020-01-02T03:04:05", "2021-06-07T00:00:00", None]),
        ("zoned", "datetime", [None, "2020-01-02T03:04:05+05:30", "2020-01-02T03:04:05.250Z"]),
    ],
    "nested": [
        ("bands", "json", [["S", "X"], None, [1, None]]),
        ("notes", "json", [None, {"b": True, "a": None}, {"港": 1.5}]),
        ("photo", "blob", [b"\x00\xff", b"abc", None]),
    ],
    "names": [
        ("type", "text", ["a", "b", "c"]),
        ("TYPE", "text", ["d", None, "f"]),
        ("geom", "text", ["g", "h", None]),
        ("visibility", "text", ["10 km", None, "fog"]),
        ("empty", "text", [None, None, None]),
    ],
}
