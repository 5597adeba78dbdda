"""The rule for every format, in and out.

Each feature gets the same wind as it does from plain GeoJSON. Each feature, position, key and attribute is read back as
it went in, or a warning names what changed. A sample covers each pair of choices; P2148_WHOLE_MATRIX=1 runs them all.
"""

import itertools
import math
import re

import pytest
from osgeo import ogr
from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime, QVariant

from support import matrix
from support.files import write
from support.layers import layer_of
from support.ogr_formats import DRIVERS, HAS_LIBKML, Row, meaning, read_rows, read_table, vertices, write_layer

pytestmark = pytest.mark.slow
AXES = {
    "source": [*DRIVERS],
    "target": [*DRIVERS, "xlsx", "ods", "memory"],
    "kind": matrix.KINDS,
    "dimensions": matrix.DIMENSIONS,
    "parts": matrix.PARTS,
    "gap": [True, False],
}
KEY = ("key", "small", [7, 3, 12])
# Each input has them all, as far as its format goes.
FIELDS = [
    KEY,
    *itertools.chain(*matrix.ATTRIBUTES.values()),
    ("essay", "text", ["long " * 60 + "end", "NULL", "a\\b"]),
    ("nought", "small", [0, None, 0]),
    ("clock", "time", ["03:04:05", None, "23:59:59.250"]),
    ("counts", "integers", [[1, 2], None, [0]]),
    ("labels", "texts", [["a,b", "风"], ['c"d'], None]),
    ("a_rather_long_name", "small", [1, 2, 3]),
]
HELD_DIMENSIONS = {"geojson": ("xy", "z"), "geojsonl": ("xy", "z"), "kml": ("xy", "z"), "tab": ("xy",)}
WRITTEN_OTHERWISE_WITH_GAPS = ("gpkg", "tab", "kml", "sqlite", "fgb")
KML_UNSET = {"tessellate": -1, "extrude": 0}  # what LIBKML reads from an empty geometry, where it reads NULL from none
NUMBERS = itertools.count()


def is_possible(case):
    """Tell whether the input's format can hold such a layer, and whether another case does not cover it."""
    source = case["source"]
    if source == "shp" and (case["kind"], case["parts"]) == ("point", "mixed"):
        return False
    shows_gaps = source != "fgb" and (source, case["parts"]) != ("postgis", "mixed")
    if case["gap"] and not shows_gaps:
        return False
    if not case["gap"] and shows_gaps and case["target"] not in WRITTEN_OTHERWISE_WITH_GAPS:
        return False  # the other features of the layer with a gap take the same path
    return case["dimensions"] in HELD_DIMENSIONS.get(source, matrix.DIMENSIONS)


class Trial:
    """Makes inputs, runs the algorithm on them, and reads what it wrote."""

    def __init__(self, request, kind):
        self._fixture = request.getfixturevalue  # so that only the cases that need the server start it
        self._algorithm = "samplepoints" if kind == "point" else "samplezones"

    def make(self, form, shapes, fields):
        """Return the layer's source and provider, and its rows as OGR reads them."""
        name = f"in{next(NUMBERS)}"
        if form == "kml" and not HAS_LIBKML:
            pytest.skip("without LIBKML, QGIS reads no attributes from KML")
        if form == "postgis":
            at = self._fixture("postgis").at
            write_layer(form, f"PG:{at}", name, shapes, fields)
            shape = "".join(shapes[-1].partition("(")[0].split())  # QGIS must be told, where the parts are mixed
            uri = f'{at} key=pk srid=4326 type={shape} table="public"."{name}" (shape)'
            return uri, "postgres", self._table_rows(name)
        path = self._fixture("tmp_path_factory").mktemp(name) / f"{name}.{form}"
        write_layer(form, path, name, shapes, fields)
        return str(path), "ogr", read_rows(path)

    def sample(self, source, provider, form):
        layer = QgsVectorLayer(source, "sites", provider)
        if not layer.crs().isValid():
            layer.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
        name = f"out{next(NUMBERS)}"
        target = str(self._fixture("tmp_path") / f"{name}.{form}")
        if form == "memory":
            target = "TEMPORARY_OUTPUT"
        if form == "postgis":
            target = f'postgres://{self._fixture("postgis").at} table="public"."{name}" (geom)'
        asked = {"INPUT": layer, "MAPS": self._fixture("rough_set"), "PROBABILITIES": "1", "OUTPUT": target}
        output = self._fixture("run")(self._algorithm, **asked)["OUTPUT"]
        if form == "memory":
            return [temporary_row(feature) for feature in output.getFeatures()]
        return self._table_rows(name) if form == "postgis" else read_rows(output)

    def _table_rows(self, name):
        return read_table(f"PG:{self._fixture('postgis').at}", name)


def temporary_row(feature):
    values = {}
    for name, value in zip(feature.fields().names(), feature.attributes()):
        if isinstance(value, (QDateTime, QTime)):
            value = value.toString(Qt.DateFormat.ISODateWithMs)
        elif isinstance(value, QDate):
            value = value.toString(Qt.DateFormat.ISODate)
        elif isinstance(value, QByteArray):
            value = None if value.isNull() else bytes(value)
        values[name] = None if isinstance(value, QVariant) else value
    shape = feature.geometry()
    return Row(values, None if shape.isEmpty() else ogr.CreateGeometryFromWkb(bytes(shape.asWkb())))


def is_same(before, after):
    if isinstance(before, (int, float)) and isinstance(after, str):  # in a CSV file, or an integer that is too long
        after = {"true": "1", "false": "0"}.get(after, after)
        if not after:
            return False
        after = float(after) if isinstance(before, float) else int(after)
    if isinstance(before, float) and isinstance(after, (int, float)):
        return math.isclose(before, after, rel_tol=1e-14)
    return meaning(before) == meaning(after)


def wind_of(row, name):
    """Return None for no wind, which is NaN in a format that has no NULL."""
    value = next(value for key, value in row.values.items() if key.lower() == name.lower())
    return None if value in (None, "") or math.isnan(float(value)) else float(value)


def excuse_for(before):
    """Return the words of the warning that would cover a change to this value."""
    if before is None:
        return "no NULL for numbers"
    return "rounds very small" if isinstance(before, float) else "cuts long values"


def changed_values(before, after, warnings):
    """Yield each change to an attribute that no warning names."""

    def is_named(name, words):
        return any(re.search(words, text) and re.search(rf"\b{name}\b", text) for text in warnings)

    renamed = dict(re.findall(r"The field (\S+) is written as (\S+),", " ".join(warnings)))
    for name, value in before.items():
        if value is None and name in KML_UNSET and after.get(name) == KML_UNSET[name]:
            continue
        written = renamed.get(name, name)
        if written not in after and is_named(name, "cuts the name"):
            written = written[:10]
        if written not in after:
            if not is_named(name, "renames or leaves out"):
                yield f"the field {name} is gone"
        elif not is_same(value, after[written]) and not is_named(name, excuse_for(value)):
            yield f"{name}: {value!r:.40} became {after[written]!r:.40}"


def changed_positions(before, after, warnings):
    """Yield each change to a geometry that no warning names."""
    old, new = vertices(before), vertices(after)
    if list(map(len, old)) != list(map(len, new)):
        yield f"the geometry {before!s:.30} became {after!s:.30}"
        return
    if before and "POLYGON" in before.GetGeometryName() and abs(before.GetArea() - after.GetArea()) > 1e-5:
        yield "the area changed"
    for old_vertex, new_vertex in zip(itertools.chain(*old), itertools.chain(*new)):
        for axis, was, now in zip("XYZM", old_vertex, new_vertex):
            if abs(was - now) > 1e-6 and not any(f"has no {axis} values" in text for text in warnings):
                yield f"{axis} changed"


@pytest.fixture(scope="module")
def made():
    """Holds the inputs and the plain winds, which many cases share."""
    return {}


@pytest.mark.parametrize("case", matrix.pairwise(AXES, is_possible), ids=matrix.case_name)
def test_whatever_goes_in_comes_out(request, log, made, case):
    source, target, kind, dimensions, parts, gap = case.values()
    trial = Trial(request, kind)
    wind = "W_1" if kind == "point" else "W_1_mean"
    if (kind, parts) not in made:
        plain, provider, _ = trial.make("geojson", matrix.shapes(kind, "xy", parts), [KEY])
        made[kind, parts] = {row.values["key"]: wind_of(row, wind) for row in trial.sample(plain, provider, "geojson")}
        assert len(set(made[kind, parts].values()) - {None}) == 3
        assert not log.warnings
    layout = (source, kind, dimensions, parts, gap)
    if layout not in made:
        made[layout] = trial.make(source, matrix.shapes(kind, dimensions, parts, gap), FIELDS)
    place, provider, went_in = made[layout]
    assert len(went_in) == 3

    rows = trial.sample(place, provider, target)
    came_out = {int(row.values["key"]): row for row in rows}
    assert len(came_out) == len(rows)
    faults = []
    for before in went_in:
        key = int(before.values["key"])
        after = came_out.pop(key, None)
        if after is None:
            if before.geometry or not any("1 feature was left out" in text for text in log.warnings):
                faults.append("a feature is gone")
            continue
        expected = made[kind, parts][key] if before.geometry else None
        if wind_of(after, wind) != pytest.approx(expected, abs=1e-4 if source == "tab" else 1e-9):
            faults.append(f"the wind {expected} became {wind_of(after, wind)}")
        faults += changed_values(before.values, after.values, log.warnings)
        faults += changed_positions(before.geometry, after.geometry, log.warnings)
    assert not came_out
    assert not faults, "\n".join(dict.fromkeys(faults))


@pytest.fixture
def sample(run, flat_set):
    def run_it(layer, output):
        return run("samplepoints", INPUT=layer, MAPS=flat_set, PROBABILITIES="1", OUTPUT=output)["OUTPUT"]

    return run_it


@pytest.mark.parametrize("name", ["a.json", "a.geojsons", "a.db", "a.dbf", "a.TAB", "a.gml"])
def test_the_output_has_the_name_that_was_asked_for(sample, tmp_path, name):
    output = sample(layer_of(["POINT(1 2)"]), tmp_path / name)
    assert output == str(tmp_path / name)
    assert [row.values["W_1"] for row in read_rows(output)] == [22]


def test_an_ending_that_qgis_turns_into_another_format_is_refused(sample, tmp_path):
    with pytest.raises(QgsProcessingException, match=r"cannot write a file that ends in \.mif"):
        sample(layer_of(["POINT(1 2)"]), tmp_path / "a.mif")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", ["gpkg", "geojson", "kml", "sqlite", "fgb", "tab", "csv"])
@pytest.mark.parametrize("other", ["POINT (3 4)", "LINESTRING Z (3 4 5, 6 7 8)", "MULTIPOINT Z ((3 4 5), (6 7 8))"])
def test_a_layer_of_unlike_geometries(sample, log, tmp_path, suffix, other):
    source = tmp_path / "in.geojson"
    write_layer("geojson", source, "in", ["POINT Z (1 2 9)", other, "POINT Z (5 6 7)"], [KEY])
    came_out = {int(row.values["key"]): row for row in read_rows(sample(str(source), tmp_path / f"a.{suffix}"))}
    warnings = [text.replace("cannot write their", "has no") for text in log.warnings]
    if suffix == "tab" and other.startswith("MULTI"):
        assert any("3 features became 4" in text for text in warnings)
        return
    for before in read_rows(source):
        after = came_out[before.values["key"]]
        assert list(changed_positions(before.geometry, after.geometry, warnings)) == []
    assert wind_of(came_out[7], "W_1") == 22


def test_a_station_with_no_position_is_not_put_at_null_island(run, tmp_path):
    days = [f"2020-01-{day:02},{day % 7 + 3}" for day in range(1, 31)]
    series = write(tmp_path / "s.csv", "\n".join(["time,speed (m/s)", *days]))
    for suffix in ("tab", "kml", "sqlite"):
        (row,) = read_rows(run("stationlayer", INPUT=series, OUTPUT=tmp_path / f"a.{suffix}")["OUTPUT"])
        assert row.geometry is None


@pytest.mark.parametrize("suffix", ["geojson", "geojsonl", "shp", "csv", "tab", "fgb", "kml", "sqlite"])
def test_a_projected_position_stays_where_it_is(sample, tmp_path, suffix):
    # On the equator, a Mercator easting is the Earth's radius times the longitude.
    easting = 6378137 * math.radians(2.5)
    (row,) = read_rows(sample(layer_of([f"POINT({easting} 0)"], crs="EPSG:3857"), tmp_path / f"a.{suffix}"))
    ((x, y, _, _),) = vertices(row.geometry)[0]
    if suffix in ("geojsonl", "kml"):  # which are always in degrees
        x = 6378137 * math.radians(x)
    assert (x, y) == pytest.approx((easting, 0), abs=0.03 if suffix == "tab" else 1e-6)
