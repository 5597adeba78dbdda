"""A second run: onto an output that is loaded, and on one."""

import json
import math

import pytest
from osgeo import gdal
from osgeo_utils.samples import validate_gpkg
from qgis.core import QgsPointXY

from support.files import write
from support.layers import column, layer_of, opened, project_layers

POINTS = ["POINT(1 2)", "POINT(3 4)"]
AT_80_M = 22 * math.log(80 / 0.0002) / math.log(10 / 0.0002)


@pytest.mark.parametrize("load", [True, False])
@pytest.mark.parametrize("name", ["masts.gpkg", "masts.shp", "masts.geojson"])
def test_a_loaded_layer_shows_the_new_values(run, flat_set, tmp_path, name, load):
    asked = {"MAPS": flat_set, "PROBABILITIES": "1", "OUTPUT": tmp_path / name}
    run("samplepoints", load=True, INPUT=layer_of(POINTS), **asked)
    (layer,) = project_layers()
    assert column(layer, "W_1") == [22, 22]
    run("samplepoints", load=load, INPUT=layer_of(POINTS * 2), **asked, HEIGHT=80)
    assert project_layers() == [layer]
    assert column(layer, "W_1") == pytest.approx([AT_80_M] * 4)
    assert "at 80 m" in layer.fields().field("W_1").alias()
    assert "26" in layer.renderer().ranges()[0].label()


def test_a_loaded_raster_shows_the_new_values(run, flat_set, tmp_path):
    asked = {"MAPS": flat_set, "PROBABILITY": 1, "RESOLUTION": 1, "OUTPUT": tmp_path / "map.tif"}
    run("rendermap", load=True, **asked, EXTENT="0,2,0,2 [EPSG:4326]")
    (layer,) = project_layers()
    assert layer.dataProvider().sample(QgsPointXY(1, 1), 1)[0] == 22
    run("rendermap", **asked, EXTENT="0,9,0,9 [EPSG:4326]", HEIGHT=80)
    assert layer.dataProvider().sample(QgsPointXY(8, 8), 1)[0] == pytest.approx(AT_80_M)
    assert (layer.width(), layer.renderer().classificationMax() > 26) == (9, True)


@pytest.mark.parametrize("first", ["TEMPORARY_OUTPUT", "a.gpkg", "a.shp"])
def test_earlier_fields_keep_their_labels_or_are_refreshed(run, flat_set, tmp_path, first):
    asked, sites = {"MAPS": flat_set, "PROBABILITIES": "1"}, layer_of([(POINTS[0], "x")], fields=["n:string"])
    sites.setFieldAlias(0, "Mast's name")
    once = run(
        "samplepoints", INPUT=sites, **asked, UNIT=1, HEIGHT=40, OUTPUT=first if first.isupper() else tmp_path / first
    )["OUTPUT"]
    twice = run("samplepoints", INPUT=once, **asked, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
    aliases = twice.attributeAliases()
    assert (aliases["W_1"][-13:], aliases["W_1_2"][-11:]) == ("knots at 40 m", "m/s at 10 m")
    assert aliases["n"] == "Mast's name" or not first.isupper()
    assert "SPEED_UNIT: differs by field" in twice.metadata().abstract()
    again = run("samplepoints", INPUT=once, **asked, REPLACE_FIELDS=True, OUTPUT=tmp_path / "b.gpkg")["OUTPUT"]
    assert (opened(again).fields().names()[-2:], column(again, "W_1")) == (["n", "W_1"], [22])
    assert "knots" not in opened(again).metadata().abstract()


def test_a_layer_is_not_labelled_by_the_record_of_another_with_its_stem(run, log, flat_set, tmp_path):
    asked = {"MAPS": flat_set, "PROBABILITIES": "1"}
    run("samplepoints", INPUT=layer_of(POINTS), **asked, OUTPUT=tmp_path / "a.shp")
    run("samplepoints", INPUT=layer_of(POINTS), **asked, UNIT=1, OUTPUT=tmp_path / "a.geojson")
    assert "a.qmd now describes a.geojson, and no longer a.shp" in " ".join(log.warnings)
    layer = opened(tmp_path / "a.shp")
    layer.loadDefaultMetadata()
    assert layer.metadata().abstract().endswith("end in: .geojson")
    again = run("samplepoints", INPUT=layer, **asked, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"]
    assert "knots" not in again.metadata().abstract()


ATTRIBUTES = {"seen": "2020-01-02T03:04:05+05:30", "notes": {"a": [None, True]}, "geom": "Sète"}


def stored(tmp_path, crs="EPSG:4326"):
    feature = {"type": "Feature", "properties": ATTRIBUTES, "geometry": {"type": "Point", "coordinates": [5, 52, 1]}}
    source = write(tmp_path / "in.geojson", json.dumps({"type": "FeatureCollection", "features": [feature] * 2}))
    options = {"dstSRS": crs, "srcSRS": "EPSG:4326", "layerCreationOptions": ["GEOMETRY_NAME=shape"]}
    gdal.VectorTranslate(str(tmp_path / "in.gpkg"), str(source), **options)
    return opened(tmp_path / "in.gpkg")


@pytest.mark.parametrize("subset", ["", "fid = 2"])
@pytest.mark.parametrize("suffix", ["gpkg", "geojson"])
def test_zones_json_and_a_field_named_geom_survive(run, log, flat_set, tmp_path, suffix, subset):
    layer = stored(tmp_path)
    layer.setSubsetString(subset)
    output = run("samplepoints", INPUT=layer, MAPS=flat_set, PROBABILITIES="1", OUTPUT=tmp_path / f"out.{suffix}")[
        "OUTPUT"
    ]
    # A selection keeps GDAL 3.10 off its Arrow path, which would turn the times to UTC.
    gdal.VectorTranslate(str(tmp_path / "back.geojson"), output, selectFields=list(ATTRIBUTES))
    found = json.loads((tmp_path / "back.geojson").read_bytes())["features"][0]["properties"]
    assert ({name: found[name] for name in ATTRIBUTES}, log.warnings) == (ATTRIBUTES, [])
    assert [field.typeName() for field in opened(output).fields()][1:3] == ["DateTime", "JSON"]


def test_a_shapefile_and_a_temporary_layer(run, log, flat_set, tmp_path):
    asked = {"INPUT": stored(tmp_path), "MAPS": flat_set, "PROBABILITIES": "1"}
    output = run("samplepoints", **asked, OUTPUT=tmp_path / "out.shp")["OUTPUT"]
    assert (tmp_path / "out.cpg").read_bytes() == b"UTF-8"
    assert [column(output, name)[0] for name in ATTRIBUTES] == [ATTRIBUTES["seen"], '{"a": [null, true]}', "Sète"]
    assert "lacks the type of seen, notes" in log.warnings[0]
    assert column(run("samplepoints", **asked, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"], "seen")[0].offsetFromUtc() == 19800


def test_a_compound_crs_gives_a_valid_geopackage(run, flat_set, tmp_path):
    output = run(
        "samplepoints",
        INPUT=stored(tmp_path, "EPSG:7415"),
        MAPS=flat_set,
        PROBABILITIES="1",
        OUTPUT=tmp_path / "out.gpkg",
    )["OUTPUT"]
    faults = validate_gpkg.check(output, abort_at_first_error=False)
    assert [fault for fault in faults if "seen" not in fault[1] and "datetime" not in fault[1].lower()] == []
    assert column(output, "W_1") == [22, 22]
