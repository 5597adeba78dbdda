import math
import resource
import signal

import numpy as np
import pytest
from osgeo import ogr
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
)

from support import oracle
from support.files import SOURCE_LABEL, names_in, write
from support.layers import column, layer_of, opened, project_layers


@pytest.fixture
def sample(run, rough_set):
    def run_it(layer, **parameters):
        defaults = {"MAPS": rough_set, "PROBABILITIES": "1", "OUTPUT": "TEMPORARY_OUTPUT"}
        return run("samplepoints", INPUT=layer, **{**defaults, **parameters})["OUTPUT"]

    return run_it


def many_points(count):
    lon, lat = np.random.default_rng(1).uniform([-180, -90], [180, 90], (count, 2)).T.tolist()
    return layer_of([(f"POINT({x} {y})", i) for i, (x, y) in enumerate(zip(lon, lat))], fields=["n:integer"]), lat, lon


def test_list_and_field_together(sample, rough, log):
    layer = layer_of(
        [("POINT(-0.12 51.5)", "London", 0.4), ("POINT(180 -90)", "Pole", 99)], fields=["name:string", "p:double"]
    )
    output = sample(layer, PROBABILITIES="0.01, 1, 50", PROBABILITY_FIELD="p")
    assert output.fields().names() == ["name", "p", "W_0p01", "W_1", "W_50", "W_p"]
    expected = ["London", 0.4, *(oracle.wind(rough, 51.5, -0.12, p) for p in (0.01, 1, 50, 0.4))]
    assert next(output.getFeatures()).attributes() == pytest.approx(expected)
    assert column(output, "W_p")[1] == rough[99][720, 720]
    assert SOURCE_LABEL in output.metadata().abstract()
    assert any(SOURCE_LABEL in line for line in log.infos)
    assert not log.warnings


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
@pytest.mark.slow
def test_several_batches_to_a_file(sample, rough, tmp_path, suffix):
    layer, lat, lon = many_points(9000)
    output = sample(layer, OUTPUT=tmp_path / f"风 (1).{suffix}")
    assert column(output, "n") == list(range(9000))
    assert column(output, "W_1") == pytest.approx([oracle.wind(rough, *at, 1) for at in zip(lat, lon)], abs=1e-9)
    assert SOURCE_LABEL in opened(output).metadata().abstract()


def test_projected_layer_keeps_its_geometry(sample, rough):
    x, y = 6378137 * math.radians(-0.1), 6378137 * math.log(math.tan(math.radians(45 + 51.4 / 2)))
    output = sample(layer_of([f"POINT({x} {y})"], crs="EPSG:3857"))
    assert column(output, "W_1") == pytest.approx([oracle.wind(rough, 51.4, -0.1, 1)])
    assert (output.crs().authid(), next(output.getFeatures()).geometry().asPoint().x()) == ("EPSG:3857", x)


def test_geographic_crs_that_is_not_wgs84(sample, rough):
    # NTF (Paris) counts grads from the Paris meridian: 0, 54 is near 48.6° N, 2.3365° E.
    found = column(sample(layer_of(["POINT(0 54)"], crs="EPSG:4807")), "W_1")
    assert found == pytest.approx([oracle.wind(rough, 48.59993, 2.33652, 1)], abs=0.02)


@pytest.mark.parametrize(
    ("kind", "wkt"), [("PointZ", "POINT Z(2 1 9)"), ("PointM", "POINT M(2 1 9)"), ("PointZM", "POINT ZM(2 1 9 8)")]
)
def test_z_and_m(sample, rough, kind, wkt):
    output = sample(layer_of([wkt] * 3, kind))
    assert column(output, "W_1") == [rough[1][356, 8]] * 3
    assert next(output.getFeatures()).geometry().asWkt() == QgsGeometry.fromWkt(wkt).asWkt()


def test_bad_features_are_kept_with_one_warning_a_cause(sample, log):
    good = "MULTIPOINT(2 1)"
    rows = [
        (good, "1 %"),
        ("MULTIPOINT(2 1, 3 4)", "1"),
        (None, "1"),
        ("MULTIPOINT EMPTY", "1"),
        ("MULTIPOINT(31 121)", "1"),
    ]
    rows += [(good, "99.9"), (good, "high"), (good, None)]
    output = sample(layer_of(rows, "MultiPoint", fields=["p:string"]), PROBABILITY_FIELD="p")
    assert [wind is not None for wind in column(output, "W_1")] == [1, 0, 0, 0, 0, 1, 1, 1]
    assert [wind is not None for wind in column(output, "W_p")] == [1, 0, 0, 0, 0, 0, 0, 0]
    causes = [
        "1 feature has several",
        "2 features have no point",
        "1 point has a latitude",
        "3 points have no number",
    ]
    assert sorted(warning[: len(cause)] for cause in causes for warning in log.warnings if cause in warning) == sorted(
        causes
    )
    assert len(log.warnings) == 4


@pytest.mark.parametrize(
    ("crs", "good", "bad"),
    [("EPSG:32631", "500000 0", "1e12 1e12"), ("ESRI:54008", "0 0", "19000000 8000000")],
    ids=["the inverse fails", "the inverse wraps round"],
)
def test_failed_transform(sample, log, crs, good, bad):
    output = sample(layer_of([f"POINT({good})", f"POINT({bad})", None, f"POINT({good})"], crs=crs))
    assert [wind is not None for wind in column(output, "W_1")] == [1, 0, 0, 1]
    assert sum("1 feature could not be transformed" in warning for warning in log.warnings) == 1


def test_empty_layer(sample, tmp_path):
    output = opened(sample(layer_of([]), OUTPUT=tmp_path / "empty.gpkg"))
    assert (output.featureCount(), output.fields().names()[-1]) == (0, "W_1")


def test_layer_without_crs(sample):
    layer = layer_of(["POINT(1 2)"])
    layer.setCrs(QgsCoordinateReferenceSystem())
    with pytest.raises(QgsProcessingException, match=r"has no CRS.*Set CRS"):
        sample(layer)


def test_selection_filter_and_unsaved_edits(sample, rough, tmp_path):
    layer = opened(
        sample(layer_of([(f"POINT({n} 0)", n) for n in range(6)], fields=["n:integer"]), OUTPUT=tmp_path / "in.gpkg")
    )
    QgsProject.instance().addMapLayer(layer)
    layer.setSubsetString("n > 1")
    layer.selectByExpression("n = 3")
    assert column(sample(QgsProcessingFeatureSourceDefinition(layer.id(), True)), "n") == [3]
    layer.startEditing()
    layer.deleteFeature(3)
    layer.changeGeometry(4, QgsGeometry.fromWkt("POINT(10 0)"))
    added = QgsFeature(layer.fields())
    added.setAttributes(["Autogenerate", 9, None])
    added.setGeometry(QgsGeometry.fromWkt("POINT(20 0)"))
    layer.addFeature(added)
    output = sample(layer, PREFIX="new", OUTPUT=tmp_path / "out.gpkg")
    layer.rollBack()
    expected = {n: rough[1][360, lon * 4] for n, lon in {3: 10, 4: 4, 5: 5, 9: 20}.items()}
    assert dict(zip(column(output, "n"), column(output, "new1"))) == expected


def test_existing_field_is_not_overwritten(sample):
    output = sample(layer_of([("POINT(1 2)", "mine")], fields=["w_1:string"]))
    assert (output.fields().names(), column(output, "w_1")) == (["w_1", "W_1_2"], ["mine"])


def test_shapefile_names_are_short_and_distinct(sample, rough, tmp_path):
    layer = layer_of([("POINT(1.1 2.1)", 5)], fields=["windsp0p01_old:integer"])
    probabilities = [0.01, 0.02, 0.012345678, 0.012345679]
    output = opened(sample(layer, PREFIX="windspeed_", PROBABILITIES=probabilities, OUTPUT=tmp_path / "out.shp"))
    assert output.fields().names() == ["windsp0p01", "wind0p01_2", "windsp0p02", "w0p0123456", "w0p01234_2"]
    expected = [5, *(oracle.wind(rough, 2.1, 1.1, p) for p in probabilities)]
    assert next(output.getFeatures()).attributes() == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize(
    ("kind", "keys", "warns"),
    [("integer", [7, 7, 2], True), ("string", ["a", "b", "c"], True), ("integer", [2, 7, 9], False)],
)
def test_fid_values_survive_in_a_geopackage(sample, log, tmp_path, kind, keys, warns):
    output = sample(
        layer_of([("POINT(1 2)", key) for key in keys], fields=[f"fid:{kind}"]), OUTPUT=tmp_path / "out.gpkg"
    )
    assert column(output, "fid") == keys
    assert bool(log.warnings) == warns


def test_table_added_to_a_geopackage_keeps_the_others(sample, tmp_path):
    path = sample(layer_of(["POINT(1 2)"]), OUTPUT=tmp_path / "all.gpkg")
    output = sample(layer_of(["POINT(3 4)"]), OUTPUT=f"ogr:dbname='{path}' table=\"second\" (geom)")
    assert sorted(layer.GetName() for layer in ogr.Open(path)) == ["all", "second"]
    assert SOURCE_LABEL in opened(output).metadata().abstract()
    with pytest.raises(QgsProcessingException, match="is an input"):
        sample(path, OUTPUT=path)


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["gpkg", "shp", "csv", "geojson"])
@pytest.mark.parametrize("shortfall", [10, 100_000])
def test_failed_write_is_an_error_and_keeps_the_old_file(sample, tmp_path, suffix, shortfall):
    layer = many_points(6000)[0]
    sample(layer, OUTPUT=tmp_path / "whole" / f"out.{suffix}")
    size = max(path.stat().st_size for path in (tmp_path / "whole").iterdir())
    target = write(tmp_path / "cut" / f"out.{suffix}", "earlier")
    limits, handler = resource.getrlimit(resource.RLIMIT_FSIZE), signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size - shortfall, limits[1]))
    try:
        with pytest.raises(QgsProcessingException, match=r"[Ww]rit"):
            sample(layer, OUTPUT=target)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert (target.read_text(encoding="utf-8"), names_in(target.parent)) == ("earlier", [target.name])


def test_cancel_leaves_no_file(sample, log, tmp_path):
    log.progressChanged.connect(lambda percent: percent > 30 and log.cancel())
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        sample(many_points(9000)[0], OUTPUT=tmp_path / "out.gpkg")
    assert names_in(tmp_path) == []


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"PROBABILITIES": ""}, "Give the probabilities"),
        ({"PROBABILITIES": "99.9"}, "availability"),
        ({"MAPS": None}, "no map set"),
    ],
)
def test_bad_parameters(sample, parameters, message):
    with pytest.raises(QgsProcessingException, match=message):
        sample(layer_of(["POINT(1 2)"]), **parameters)


@pytest.mark.parametrize("name", [None, "out.gpkg"])
def test_loaded_layer_has_a_name_and_aliases(sample, tmp_path, name):
    sample(
        layer_of(["POINT(1 2)"]), load=True, UNIT=1, HEIGHT=30, OUTPUT=tmp_path / name if name else "TEMPORARY_OUTPUT"
    )
    (layer,) = project_layers()
    assert layer.name() in (
        "sites: Wind exceeded 1 % of the time, knots at 30 m",
        name and "out",
    )  # QGIS may prefer the file's name
    assert layer.attributeAlias(layer.fields().lookupField("W_1")) == "Wind exceeded 1 % of the time, knots at 30 m"
    assert "not part of Recommendation" in layer.metadata().abstract()


def test_exceedancepoints(run, flat_set, tmp_path):
    layer = layer_of([("POINT(1 2)", speed) for speed in (21.5, 31, 2, None)], fields=["stow:double"])
    output = run("exceedancepoints", INPUT=layer, MAPS=flat_set, SPEED=16, SPEED_FIELD="stow", OUTPUT="memory:")[
        "OUTPUT"
    ]
    assert column(output, "p_exceed") == pytest.approx([2**0.5, 0.01, 99, None])
    assert column(output, "hours_yr") == pytest.approx([2**0.5 * 87.66, 0.8766, 8678.34, None])
    assert column(output, "p_bound") == ["", "<", ">", None]
    output = run("exceedancepoints", INPUT=layer, MAPS=flat_set, SPEED=57.6, UNIT=2, OUTPUT=tmp_path / "out.gpkg")[
        "OUTPUT"
    ]
    assert column(output, "p_exceed") == pytest.approx([50] * 4)
    with pytest.raises(QgsProcessingException, match="Give a wind speed"):
        run("exceedancepoints", INPUT=layer, MAPS=flat_set, OUTPUT="memory:")


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:4230", "EPSG:4807"])
def test_the_limits_of_a_geographic_crs(run, log, flat_set, crs):
    north = 91.2 if crs == "EPSG:4807" else 82  # in grads, and in degrees
    sites = layer_of([f"POINT(10 {north})", "POINT(-9999 10)", "POINT(10 101)"], crs=crs)
    output = run("samplepoints", INPUT=sites, MAPS=flat_set, PROBABILITIES="1", OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
    assert column(output, "W_1") == [22, None, None]
    assert [warning[:31] for warning in log.warnings] == ["2 points have a latitude beyond"]


def test_the_table_shows_rounded_winds_under_whole_headings(run, rough_set):
    run(
        "samplepoints",
        load=True,
        INPUT=layer_of(["POINT(1.1 2.3)"]),
        MAPS=rough_set,
        PROBABILITIES="1, 7",
        OUTPUT="memory:",
    )
    (layer,) = project_layers()
    formatter, feature = QgsApplication.fieldFormatterRegistry().fieldFormatter("Range"), next(layer.getFeatures())
    for index in map(layer.fields().lookupField, ("W_1", "W_7")):
        shown = formatter.representValue(layer, index, layer.editorWidgetSetup(index).config(), None, feature[index])
        assert shown == f"{feature[index]:.2f}" != str(feature[index])
        assert layer.attributeTableConfig().columnWidth(index) > 300
