from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsProperty,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorLayer,
)

from p2148.p2148_plugin.files.raster.adapter import write_geotiff
from p2148.p2148_plugin.files.raster.types import Band, Frame
from support.climate import era5, write_netcdf
from support.files import write, zipped
from support.layers import column, layer_of, opened, project_layers


@pytest.fixture
def sites(run, flat_set, tmp_path):
    points = layer_of([("POINT(1 2)", 30.0)], fields=["h:double"])
    return run("samplepoints", INPUT=points, MAPS=flat_set, PROBABILITIES="50", OUTPUT=tmp_path / "sites.gpkg")[
        "OUTPUT"
    ]


@pytest.mark.parametrize("source", ["{d}/sites.gpkg", "{d}/sites.gpkg|layername=sites", "{d}/link.gpkg"])
@pytest.mark.parametrize(
    "output",
    [
        "{d}/sites",
        "{d}/link",
        "ogr:{d}/sites.gpkg",
        "ogr:dbname='{d}/sites.gpkg'",
        "ogr:dbname='{d}/sites.gpkg' table=\"sites\" (geom)",
        "ogr:dbname='{d}/link.gpkg' table=\"SITES\"",
    ],
)
def test_an_output_never_wipes_its_input(run, sites, flat_set, tmp_path, source, output):
    (tmp_path / "link.gpkg").symlink_to(sites)
    with pytest.raises(QgsProcessingException, match="is an input"):
        run(
            "samplepoints",
            INPUT=source.format(d=tmp_path),
            MAPS=flat_set,
            PROBABILITIES="1",
            OUTPUT=output.format(d=tmp_path),
        )
    assert column(sites, "W_50") == [16]


def test_a_selection_does_not_replace_its_own_file(run, sites, flat_set):
    layer = QgsProject.instance().addMapLayer(opened(sites))
    selected = QgsProcessingFeatureSourceDefinition(layer.id(), True)
    with pytest.raises(QgsProcessingException, match="is an input"):
        run("samplepoints", INPUT=selected, MAPS=flat_set, PROBABILITIES="1", OUTPUT=sites)


def test_another_table_in_the_inputs_geopackage(run, sites, flat_set):
    layer = opened(sites)
    QgsProject.instance().addMapLayer(layer)
    output = f"ogr:dbname='{sites}' table=\"winds\" (geom)"
    for p, wind in [(1, 22), (99, 10)]:  # the second replaces the first
        found = run("samplepoints", INPUT=layer, MAPS=flat_set, PROBABILITIES=p, OUTPUT=output)["OUTPUT"]
        assert (column(found, f"W_{p}"), column(f"{sites}|layername=sites", "W_50")) == ([wind], [16])


def test_a_name_with_no_suffix_is_a_geopackage_that_loads(run, sites, flat_set, tmp_path):
    run("samplepoints", load=True, INPUT=sites, MAPS=flat_set, PROBABILITIES="1", OUTPUT=tmp_path / "v1.2")
    (layer,) = project_layers()
    assert (layer.source().partition("|")[0], column(layer, "W_1")) == (str(tmp_path / "v1.2.gpkg"), [22])


def test_a_shapefiles_table_and_a_file_input_are_guarded(run, sites, flat_set, tmp_path):
    shapes = run("samplepoints", INPUT=sites, MAPS=flat_set, PROBABILITIES="1", OUTPUT=tmp_path / "a.shp")["OUTPUT"]
    series = write(tmp_path / "in" / "s.csv", "time,speed\n2020-01-01,1\n2020-01-02,2\n")
    for name, parameters in [
        ("exceedancepoints", {"INPUT": shapes, "SPEED": 1, "OUTPUT": tmp_path / "a.dbf"}),
        ("stationstatistics", {"INPUT": series, "OUTPUT": series}),
        ("stationstatistics", {"FOLDER": series.parent, "OUTPUT": f"ogr:{series}"}),
    ]:
        with pytest.raises(QgsProcessingException, match="is an input"):
            run(name, MAPS=flat_set, **parameters)


@pytest.mark.parametrize("expression", ['"h"', 'coalesce("h", 5)', "$y", "@nothing", "1 +"])
def test_a_value_by_feature_is_refused(run, sites, flat_set, expression):
    with pytest.raises(
        QgsProcessingException, match=r"'Height above the surface' (takes one value|cannot be data-defined)"
    ):
        run(
            "samplepoints",
            INPUT=sites,
            MAPS=flat_set,
            PROBABILITIES="1",
            HEIGHT=QgsProperty.fromExpression(expression),
            OUTPUT="memory:",
        )


def test_an_expression_with_one_value_is_honoured(run, sites, flat_set):
    scale = {"HEIGHT": QgsProperty.fromExpression("50 * 2"), "ROUGHNESS": 0.1}
    found = run("samplepoints", INPUT=sites, MAPS=flat_set, PROBABILITIES="1", OUTPUT="memory:", **scale)
    assert column(found["OUTPUT"], "W_1") == pytest.approx([33])


def image(path, values, crs="EPSG:4326"):
    write_geotiff(path, Frame(2, 2, (5, 1, 0, 51, 0, -1), crs), [Band()], {}, np.array(values))
    return str(path)


@pytest.mark.parametrize("kind", ["nodata", "assigned CRS", "zip", "virtual", "NetCDF"])
def test_a_raster_is_read_as_its_layer_shows_it(run, tmp_path, kind):
    values, count = [[2, 3], [4, -9999 if kind == "nodata" else 5]], 4 - (kind == "nodata")
    path = image(tmp_path / "a.tif", values, "EPSG:3857" if kind == "assigned CRS" else "EPSG:4326")
    if kind == "zip":
        path = f"/vsizip/{write(tmp_path / 'a.zip', zipped({'a.tif': Path(path).read_bytes()}))}/a.tif"
    if kind == "NetCDF":
        both = write_netcdf(
            tmp_path / "a.nc", era5(np.float32([values]), np.zeros((1, 2, 2)), [50.5, 49.5], [5.5, 6.5])
        )
        path = f'NETCDF:"{both}":u10'
    layer = QgsRasterLayer(path, "a")
    if kind == "virtual":
        formula = "?crs=EPSG:4326&extent=5,49,7,51&width=2&height=2&formula=%22a@1%22%20*%201"
        layer = QgsRasterLayer(f"{formula}&a:uri={path}&a:provider=gdal", "v", "virtualraster")
    if kind == "nodata":
        layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-9999, -9999)])
    if kind == "assigned CRS":
        layer.setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    QgsProject.instance().addMapLayer(layer)
    found = run(
        "comparemaps", INPUT=layer, REFERENCE=image(tmp_path / "b.tif", [[1, 2], [3, 4]]), OUTPUT="TEMPORARY_OUTPUT"
    )
    assert (found["COUNT"], found["BIAS"], found["RMSE"]) == (count, 1, 1)
    buoys = layer_of([("POINT(5.5 49.5)", 3.0), ("POINT(6.5 49.5)", 4.0)], fields=["seen:double"])
    found = run("comparepoints", INPUT=buoys, REFERENCE_FIELD="seen", RASTER=layer, OUTPUT="memory:")
    assert (found["COUNT"], found["BIAS"]) == (count - 2, 1)


def test_a_netcdf_of_several_variables_says_how_to_choose(run, tmp_path):
    both = write_netcdf(tmp_path / "a.nc", era5(np.zeros((1, 2, 2)), np.zeros((1, 2, 2)), [51, 50], [5, 6]))
    with pytest.raises(QgsProcessingException, match="several variables: u10, v10"):
        run("comparemaps", INPUT=both, REFERENCE=both, OUTPUT="TEMPORARY_OUTPUT")


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson", "kml", "tab"])
def test_arcs_are_kept_or_a_warning_says_so(run, flat_set, log, tmp_path, suffix):
    arcs = QgsVectorLayer("CircularString?crs=EPSG:4326", "arcs", "memory")
    arc = QgsFeature()
    arc.setGeometry(QgsGeometry.fromWkt("CIRCULARSTRING(0 0, 1 1, 2 0)"))
    arcs.dataProvider().addFeature(arc)
    run("samplezones", INPUT=arcs, MAPS=flat_set, PROBABILITIES="1", OUTPUT=str(tmp_path / f"out.{suffix}"))
    assert any("no curves" in warning for warning in log.warnings) == (suffix != "gpkg")
