"""Whatever goes in comes out, in every format.

Each feature gets the wind that it gets from plain GeoJSON. Each feature, position, key and attribute is read back as it
went in, or a warning names what changed. Every case has each type of attribute that its input's format can hold.
"""

import json
import math
import re
from datetime import date, datetime

import pytest

from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.basics.units import SpeedScale
from p2148.p2148_plugin.files.tables.sites.batch import TableOptions
from p2148.p2148_plugin.maps.queries import WindQuery
from p2148.p2148_plugin.maps.sets.mapset import MapSet
from p2148.p2148_plugin.maps.site_tables import enrich_sites, enrich_zones
from p2148.p2148_plugin.maps.use import MapUse
from p2148.p2148_plugin.maps.zones import ZoneQuery
from support import matrix, oracle
from support.site_formats import READERS, WRITERS, Features, as_text, write_geojson

TABLES = ("csv", "xlsx", "ods")
ALL_FIELDS = [field for group in matrix.ATTRIBUTES.values() for field in group]
# What each format cannot take as an input, by kind or by name.
_NOT_IN_SHEETS = {"json", "blob", "big", "zoned", "day", "fine"}
_NOT_IN_DBASE = {"json", "blob", "bool", "datetime", "fine", "TYPE"}
_NOT_IN_KML = {"json", "blob", "date", "datetime"}
LEFT_OUT = {
    "csv": set(),
    "geojson": {"blob"},
    "gpkg": {"TYPE"},
    "shp": _NOT_IN_DBASE,
    "zip": _NOT_IN_DBASE,
    "xlsx": _NOT_IN_SHEETS,
    "ods": _NOT_IN_SHEETS,
    "kml": _NOT_IN_KML,
    "kmz": _NOT_IN_KML,
}


def is_possible(case):
    source = case["source"]
    if "m" in case["dimensions"] and source in ("geojson", "kml", "kmz", "gpx"):
        return False
    if source in ("shp", "zip"):
        return (case["kind"], case["parts"]) != ("point", "mixed")
    if source == "gpx":
        has_such_shapes = case["kind"] == "line" or (case["kind"], case["parts"]) == ("point", "single")
        return has_such_shapes and case["gap"] == "full"
    return True


CASES = matrix.pairwise(
    {
        "source": tuple(WRITERS),
        "target": tuple(READERS),
        "kind": matrix.KINDS,
        "dimensions": matrix.DIMENSIONS,
        "parts": matrix.PARTS,
        "gap": ("full", "gap"),
    },
    is_possible,
)


def fields_for(source):
    if source == "gpx":
        texts = [values for _, _, values in matrix.ATTRIBUTES["text"]]
        return [(name, "text", values) for name, values in zip(("name", "cmt", "desc"), texts)]
    fields = [(name, kind, values) for name, kind, values in ALL_FIELDS if not {name, kind} & LEFT_OUT[source]]
    if source == "csv":
        return [(name, "text", [as_text(value) for value in values]) for name, _, values in fields]
    if source in ("xlsx", "ods"):
        fields.append(("built", "date", ["2020-02-29", None, "1999-12-31"]))
    if source in ("kml", "kmz"):  # which has no way to give a field that is never filled
        return [(name, kind, values) for name, kind, values in fields if any(values)]
    return fields


@pytest.fixture(scope="module")
def run(rough_set):
    """Run the job of `sample` or of `sample-zones`, and return its warnings."""
    maps = MapSet(rough_set)

    def run(source, target, kind):
        warnings = []
        progress = Progress(on_warning=warnings.append)
        use = MapUse(maps, SpeedScale(), False, Progress(on_warning=lambda _: None))
        if kind == "point":
            enrich_sites(source, target, WindQuery(use, [1], field=None), TableOptions(), progress)
        else:
            enrich_zones(source, target, ZoneQuery(use, [1]), TableOptions(), progress)
        return "\n".join(warnings)

    return run


@pytest.fixture(scope="module")
def plain_winds(run, rough, tmp_path_factory):
    """By kind and parts, the fields that each feature gets from plain GeoJSON."""
    folder = tmp_path_factory.mktemp("plain")
    winds = {}
    for kind in matrix.KINDS:
        for parts in matrix.PARTS:
            write_geojson(folder / "in.geojson", Features([], matrix.shapes(kind, "xy", parts)))
            assert not run(folder / "in.geojson", folder / "out.geojson", kind)
            features = json.loads((folder / "out.geojson").read_bytes())["features"]
            winds[kind, parts] = [feature["properties"] for feature in features]
            assert all(value > 0 for record in winds[kind, parts] for value in record.values())
    assert winds["point", "multi"][0]["W_1"] == pytest.approx(oracle.wind(rough, 54.375, 2.125, 1))
    return winds


def is_same(given, found, kind, is_all_text):
    """Tell whether a value came back. Text must stay text, and a number a number, unless the format has only text."""
    if given in (None, "") or found in (None, ""):
        return given in (None, "") and found in (None, "")
    if kind in ("date", "datetime"):
        return moment(given) == moment(found)
    if isinstance(found, str) and (is_all_text or kind == "json"):
        if kind == "bool":
            return found in (as_text(given), str(int(given)))
        found = json.loads(found) if kind in ("int", "real", "json") else found
    if kind == "real":
        return not isinstance(found, str) and math.isclose(given, found, rel_tol=1e-12)
    return given == found


def moment(value):
    if not isinstance(value, date):
        value = datetime.fromisoformat(value.replace("Z", "+00:00"))
    return value, value.utcoffset()


def check_attributes(features, records, warnings, target):
    for name, kind, values in features.fields:
        renamed = re.search(rf"The field {name} is written as (\w+)", warnings)
        found = [record[renamed[1] if renamed else name] for record in records]
        if all(is_same(*pair, kind, target == "csv") for pair in zip(values, found)):
            continue
        (warning,) = [line for line in warnings.splitlines() if re.search(rf" {name}\b", line)]
        if "as text" in warning:
            assert [value or "" for value in found] == list(map(as_text, values)), name
        else:
            assert "Shapefile cuts" in warning or "rounds" in warning, name


def check_shapes(features, shapes, warnings, case):
    for given, found in zip(features.shapes, shapes):
        if given is None or found is None:
            assert given is found
            continue
        if "M" in given.dimensions and "M" not in found.dimensions:
            assert "M values" in warnings
            given = without_last_axis(given)
        if case["source"] == "gpx" and given.dimensions == "Z":  # a waypoint's height is in the field ele
            assert given.kind == "POINT" or "heights" in warnings
            given = without_last_axis(given)
        assert (found.kind, found.dimensions, found.parts) == (given.kind, given.dimensions, given.parts)
        if not {case["source"], case["target"]} & {"shp", "zip"}:  # which do not tell one part from a list of one
            assert found.is_multiple == given.is_multiple


def without_last_axis(shape):
    parts = [[[vertex[:-1] for vertex in line] for line in part] for part in shape.parts]
    return shape._replace(dimensions=shape.dimensions[:-1], parts=parts)


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("case", CASES, ids=matrix.case_name)
def test_whatever_goes_in_comes_out(run, plain_winds, tmp_path, case):
    wkts = matrix.shapes(case["kind"], case["dimensions"], case["parts"], gap=case["gap"] == "gap")
    features = Features(fields_for(case["source"]), wkts)
    source, target = tmp_path / f"in.{case['source']}", tmp_path / f"out.{case['target']}"
    WRITERS[case["source"]](source, features)

    warnings = run(source, target, case["kind"])

    records, shapes = READERS[case["target"]](target)
    assert len(records) == len(shapes) == 3
    for wkt, record, winds in zip(wkts, records, plain_winds[case["kind"], case["parts"]]):
        for name, wind in winds.items():
            assert is_same(wind if wkt else None, record[name], "real", case["target"] == "csv"), name
    assert bool(re.search("got (NULL|no value)", warnings)) == (None in wkts)
    assert ("M values" in warnings) <= ("m" in case["dimensions"])
    check_attributes(features, records, warnings, case["target"])
    check_shapes(features, shapes, warnings, case)
    if case["source"] in ("geojson", "gpkg"):
        assert [int(record["id"]) for record in records] == list(features.keys)


@pytest.mark.parametrize("target", READERS)
@pytest.mark.parametrize("kind", ["point", "line"])
def test_points_among_lines_with_no_attributes(cli, flat_set, tmp_path, target, kind):
    wkts = ["LINESTRING (3 55, 4 55)", "POINT (3 56)", None, "LINESTRING (3 55, 4 57)"]
    features = Features([], wkts)
    WRITERS["kml"](tmp_path / "in.kml", features)
    command = "sample" if kind == "point" else "sample-zones"
    output = tmp_path / f"out.{target}"
    log = cli(command, tmp_path / "in.kml", "-p", 1, "--maps", flat_set, "-o", output, fails=target == "shp").err
    if target == "shp":
        assert "A Shapefile holds only points, only lines or only polygons" in log
        return
    records, shapes = READERS[target](output)
    assert shapes == features.shapes
    winds = [record["W_1" if kind == "point" else "W_1_max"] for record in records]
    assert [float(wind) if wind else None for wind in winds] == (
        [None, 22, None, None] if kind == "point" else [22, None, None, 22]
    )
    if target in TABLES:
        assert [float(records[1][axis]) for axis in ("lat", "lon")] == [56, 3]
