"""GeoPackage to GeoPackage has a path of its own, which must give what the general one gives."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from osgeo import ogr, osr
from osgeo_utils.samples import validate_gpkg
from qgis.core import (
    QgsFeatureRequest,
    QgsField,
    QgsGeometry,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QVariant

from p2148.processing_provider.layers import enriching, positions
from p2148.processing_provider.layers.databases import copying
from support.layers import column, opened

TABLE = 'my "sites" {0}'


def geopackage(path, seed=0, epsg=4326, kind=ogr.wkbPoint, options=(), holes=True, empties=False):
    random = np.random.default_rng(seed)
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(epsg)
    dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(path))
    dataset.CreateLayer("private", crs, ogr.wkbPolygon)
    layer = dataset.CreateLayer(TABLE, crs, kind, list(options))
    kinds = {'名 "x"': ogr.OFTString, "mast": ogr.OFTReal, "w_1": ogr.OFTInteger64, "day": ogr.OFTDate}
    for name, field_type in kinds.items():
        layer.CreateField(ogr.FieldDefn(name, field_type))
    layer.StartTransaction()
    for number in range(1, 301):
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetFID(number * 3 if holes else number)
        for index, value in enumerate([f"it's {number}", random.uniform(-5, 90), 2**40 + number, "2020-02-29"]):
            if random.random() > 0.1:
                feature.SetField(index, value)
        x, y = random.uniform((-180, -95), (180, 90)) if epsg == 4326 else random.uniform((2e5, 0), (8e5, 8e6))
        if empties and number == 7:
            feature.SetGeometry(ogr.Geometry(kind))
        elif number % 128:
            feature.SetGeometry(ogr.CreateGeometryFromWkt(f"POINT({x} {y}{'' if kind == ogr.wkbPoint else ' 5'})"))
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    return f"{path}|layername={TABLE}"


@pytest.fixture
def copies(monkeypatch):
    made = []
    for module in (copying, positions):  # the same batches round the same way
        monkeypatch.setattr(module, "_BATCH", 50)
    monkeypatch.setattr(enriching, "copy_points", lambda *given: made.append(copying.copy_points(*given)))
    return made


def shape(geometry):
    """Some versions of QGIS write an empty point for no geometry."""
    return None if geometry.isEmpty() else geometry.asWkt()


def described(output):
    layer = opened(output)
    box = QgsRectangle(layer.extent())
    box.scale(0.5)
    return (
        [(field.name(), field.type(), field.length()) for field in layer.fields()],
        [(feature.id(), feature.attributes(), shape(feature.geometry())) for feature in layer.getFeatures()],
        sorted(feature.id() for feature in layer.getFeatures(QgsFeatureRequest(box))),
        (layer.crs(), layer.wkbType(), layer.featureCount(), layer.extent().toString(4), layer.hasSpatialIndex()),
        layer.metadata().abstract(),
    )


FORMS = [
    {},
    {"epsg": 32631, "kind": ogr.wkbPoint25D},
    {"options": ["SPATIAL_INDEX=NO", "GEOMETRY_NAME=shape"]},
    {"options": ["FID=OBJECTID"]},
    {"options": ["FID=OBJECTID"], "holes": False},
    {"empties": True},
]


@pytest.mark.parametrize("form", FORMS, ids=str)
@pytest.mark.parametrize("algorithm", ["samplepoints", "exceedancepoints"])
@pytest.mark.slow
def test_equals_the_general_path(run, log, rough_set, tmp_path, monkeypatch, copies, algorithm, form):
    source = geopackage(tmp_path / "in #1 100%.gpkg", FORMS.index(form), **form)
    asked = {"PROBABILITIES": "1, 0.7"} if algorithm == "samplepoints" else {"SPEED": 15}
    asked.update(INPUT=source, MAPS=rough_set, HEIGHT_FIELD="mast")
    quick = run(algorithm, **asked, OUTPUT=tmp_path / "quick" / "out.gpkg")["OUTPUT"]
    warnings, log.warnings = log.warnings, []
    monkeypatch.setattr(enriching, "stored_points", lambda *_: None)
    general = run(algorithm, **asked, OUTPUT=tmp_path / "general" / "out.gpkg")["OUTPUT"]
    assert len(copies) == 1
    assert sorted(warnings) == sorted(log.warnings)
    if not form.get("empties"):  # the validator of GDAL 3.6 misreads the flag of an empty geometry
        assert validate_gpkg.check(quick, abort_at_first_error=False) == []
    with closing(sqlite3.connect(quick)) as database:
        assert database.execute("SELECT table_name FROM gpkg_contents").fetchall() == [("out",)]
        assert database.execute("SELECT rtreecheck('rtree_out_geom')").fetchall() == [("ok",)]
    for found, expected in zip(described(quick), described(general)):
        assert found == expected


def test_the_index_follows_later_edits_and_a_table_can_join_its_source(run, flat_set, tmp_path, copies):
    source = geopackage(tmp_path / "in.gpkg")
    asked = {"INPUT": source, "MAPS": flat_set, "PROBABILITIES": "50"}
    layer = opened(run("samplepoints", **asked, OUTPUT=tmp_path / "out.gpkg")["OUTPUT"])
    assert layer.dataProvider().changeGeometryValues({3: QgsGeometry.fromWkt("POINT(500 500)")})
    assert [feature.id() for feature in layer.getFeatures(QgsRectangle(499, 499, 501, 501))] == [3]
    table = run("samplepoints", **asked, OUTPUT=f"ogr:dbname='{tmp_path / 'in.gpkg'}' table=\"wind\" (geom)")["OUTPUT"]
    assert set(column(table, "W_50")) == {16, None}
    assert opened(source).featureCount() == opened(table).featureCount() == 300
    assert len(copies) == 2


@pytest.mark.parametrize("change", ["selection", "limit", "filter", "edit", "virtual field"])
def test_a_layer_that_differs_from_its_file_takes_the_general_path(run, flat_set, tmp_path, copies, change):
    given = layer = QgsProject.instance().addMapLayer(opened(geopackage(tmp_path / "in.gpkg", holes=False)))
    if change in ("selection", "limit"):
        layer.selectByIds([1, 2])
        given = QgsProcessingFeatureSourceDefinition(layer.id(), change == "selection", 2 if change == "limit" else -1)
    elif change == "filter":
        layer.setSubsetString("fid < 3")
    elif change == "edit":
        layer.startEditing()
        layer.deleteFeatures(list(range(3, 301)))
    else:
        layer.addExpressionField("fid * 2", QgsField("twice", QVariant.Int))
    output = run("samplepoints", INPUT=given, MAPS=flat_set, PROBABILITIES="50", OUTPUT=tmp_path / "o.gpkg")["OUTPUT"]
    layer.rollBack()
    assert not copies
    assert column(output, "twice")[:2] == [2, 4] if change == "virtual field" else column(output, "fid") == [1, 2]
