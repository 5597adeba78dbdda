import re

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsNetworkAccessManager,
    QgsPointXY,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsRasterLayer,
)
from qgis.PyQt.QtNetwork import QNetworkProxy

import p2148
from p2148.p2148_plugin.desktop import settings
from support import oracle
from support.download_cases import FAILS, SUCCEEDS
from support.files import flat_files, write
from support.layers import column, layer_of, project_layers
from support.product import read_raster


def test_import_to_the_default_place_is_found_without_maps(run, flat_zip, default_place):
    assert run("importmaps", INPUT=flat_zip)["OUTPUT"] == str(default_place)
    output = run("samplepoints", INPUT=layer_of(["POINT(1 2)"]), PROBABILITIES="1", OUTPUT="memory:")["OUTPUT"]
    assert column(output, "W_1") == [22]


@pytest.mark.slow
@pytest.mark.parametrize("chosen", ["", "/", "/W_1.txt"])
def test_import_a_folder_or_one_text_file(run, tmp_path, chosen):
    for name, text in flat_files().items():
        write(tmp_path / "maps" / name, text)
    run("importmaps", INPUT=f"{tmp_path}/maps{chosen}", OUTPUT=tmp_path / "set")
    assert p2148.open_maps(tmp_path / "set").wind_speed(0, 0, 1) == 22


def test_a_parameter_with_a_default_can_be_left_out():
    for algorithm in QgsApplication.processingRegistry().providerById("p2148").algorithms():
        for parameter in algorithm.parameterDefinitions():
            assert parameter.defaultValue() is None or parameter.checkValueIsAcceptable(None), parameter.name()


def test_environment_wins_over_the_setting(flat_set, rough_set, monkeypatch):
    settings.choose_folder(str(flat_set))
    assert str(flat_set) in repr(p2148.open_maps())
    monkeypatch.setenv("P2148_MAPS", str(rough_set))
    assert str(rough_set) in repr(p2148.open_maps())


def test_default_map_as_qgis_and_gdal_see_it(run, rough_set, rough, tmp_path):
    path = run("rendermap", MAPS=rough_set, PROBABILITY=0.01, OUTPUT=tmp_path / "map.tif")["OUTPUT"]
    layer = QgsRasterLayer(path)
    assert (layer.width(), layer.height(), layer.crs().authid()) == (1441, 721, "EPSG:4326")
    assert layer.dataProvider().sample(QgsPointXY(-0.25, 51.5), 1)[0] == rough[0.01][154, 1439]
    dataset = gdal.Open(path)
    band = dataset.GetRasterBand(1)
    assert (band.DataType, band.GetBlockSize()) == (gdal.GDT_Float32, [256, 256])
    assert dataset.GetMetadata("IMAGE_STRUCTURE")["COMPRESSION"] == "DEFLATE"
    assert layer.renderer().type() == "singlebandpseudocolor"  # the style comes back with the file


def test_grid_parameters(run, rough_set, maps, rough, tmp_path):
    def rendered(**parameters):
        run("rendermap", MAPS=rough_set, PROBABILITY="30 %", OUTPUT=tmp_path / "map.tif", **parameters)
        return read_raster(tmp_path / "map.tif")

    found = rendered(EXTENT="170,190,-5,5 [EPSG:4326]", RESOLUTION=0.1)
    assert found.transform == pytest.approx((170, 0.1, 0, 5, 0, -0.1))
    np.testing.assert_allclose(found.values[0], maps.wind_speed(found.y[:, None], found.x, 30), atol=1e-4, rtol=0)
    assert np.array_equal(rendered(LONGITUDES=1, ALL_LEVELS=True).values[0], rough[30])
    polar = rendered(EXTENT="-1e6,1e6,-1e6,1e6 [EPSG:3413]", CRS="EPSG:3413", RESOLUTION=1e4)
    assert (polar.values.shape, np.isfinite(polar.values).all()) == ((1, 200, 200), True)
    assert rendered(EXTENT="0,10,0,10 [EPSG:4326]", CRS="EPSG:3857").x[-1] == pytest.approx(1.1e6, rel=0.01)
    with pytest.raises(QgsProcessingException, match="not a CRS"):
        rendered(CRS="EPSG:999999")


@pytest.mark.parametrize(
    ("name", "parameters", "title", "unit"),
    [
        ("rendermap", {"PROBABILITY": 1}, "Wind exceeded 1 % of the time, m/s at 10 m", "m/s"),
        ("exceedancemap", {"SPEED": 40, "UNIT": 1}, "Time above 40 knots at 10 m", "%"),
    ],
)
def test_loaded_map_has_a_name_and_a_legend(run, rough_set, name, parameters, title, unit):
    run(name, load=True, MAPS=rough_set, RESOLUTION=5, OUTPUT="TEMPORARY_OUTPUT", **parameters)
    (layer,) = project_layers()
    stops = layer.renderer().shader().rasterShaderFunction().colorRampItemList()
    statistics = layer.dataProvider().bandStatistics(1)
    assert layer.name() == title
    assert all(stop.label.endswith(unit) for stop in stops)
    assert (
        stops[0].value * (1 - 1e-7) <= statistics.minimumValue < statistics.maximumValue <= stops[-1].value * (1 + 1e-9)
    )


@pytest.mark.slow
def test_model_from_import_to_sampling(flat_zip, context, log):
    import processing

    source = QgsProcessingModelChildParameterSource
    model = QgsProcessingModelAlgorithm()
    importing, sampling = (QgsProcessingModelChildAlgorithm(f"p2148:{name}") for name in ("importmaps", "samplepoints"))
    importing.setChildId("import")
    importing.addParameterSources("INPUT", [source.fromStaticValue(str(flat_zip))])
    sampling.setChildId("sample")
    points = layer_of(["POINT(1 2)"])
    context.project().addMapLayer(points)
    sampling.addParameterSources("INPUT", [source.fromStaticValue(points.id())])
    sampling.addParameterSources("PROBABILITIES", [source.fromStaticValue("50")])
    sampling.addParameterSources("MAPS", [source.fromChildOutput("import", "OUTPUT")])
    result = QgsProcessingModelOutput("winds")
    result.setChildId("sample")
    result.setChildOutputName("OUTPUT")
    sampling.setModelOutputs({"winds": result})
    model.addChildAlgorithm(importing)
    model.addChildAlgorithm(sampling)
    model.updateDestinationParameters()
    name = model.destinationParameterDefinitions()[0].name()
    assert column(processing.run(model, {name: "memory:"}, context=context, feedback=log)[name], "W_50") == [16]


def test_every_algorithm_that_has_a_p_says_what_it_means():
    algorithms = QgsApplication.processingRegistry().providerById("p2148").algorithms()
    with_p = [algorithm for algorithm in algorithms if algorithm.groupId() != "cyclones"]
    assert len(with_p) >= 6
    assert all("percentage of an average year" in algorithm.shortHelpString() for algorithm in with_p)


@pytest.mark.slow
@pytest.mark.parametrize(("path", "requests"), SUCCEEDS)
def test_download(run, server, path, requests):
    run("downloadmaps", URL=f"{server.url}/{path}")
    assert p2148.open_maps().wind_speed(0, 0, 1) == 22
    assert len(server.requests) == requests


@pytest.mark.parametrize(("path", "cause", "requests"), [*FAILS, ("silent", "timed out|canceled", 3)])
@pytest.mark.slow
def test_failed_download(run, server, path, cause, requests):
    usual = QgsNetworkAccessManager.timeout()
    QgsNetworkAccessManager.setTimeout(500)
    try:
        with pytest.raises(QgsProcessingException) as raised:
            run("downloadmaps", URL=f"{server.url}/{path}")
    finally:
        QgsNetworkAccessManager.setTimeout(usual)
    assert re.search(f"({cause}).*by hand", str(raised.value))
    assert len(server.requests) == requests


def test_download_can_be_cancelled_while_the_server_is_silent(run, server, log):
    from qgis.PyQt.QtCore import QTimer

    QTimer.singleShot(200, log.cancel)
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run("downloadmaps", URL=f"{server.url}/silent")
    assert len(server.requests) == 1


@pytest.mark.slow
def test_download_goes_through_qgis_proxy(run, server):
    manager = QgsNetworkAccessManager.instance()
    manager.setFallbackProxyAndExcludes(
        QNetworkProxy(QNetworkProxy.ProxyType.HttpProxy, "127.0.0.1", server.port), [], []
    )
    try:
        run("downloadmaps", URL=f"{server.url}/maps.zip")
    finally:
        manager.setFallbackProxyAndExcludes(QNetworkProxy(), [], [])
    assert server.requests == [f"{server.url}/maps.zip"]  # only a proxy is asked for a whole address
    assert p2148.open_maps().wind_speed(0, 0, oracle.LISTED[0]) == 30


@pytest.mark.parametrize(
    ("extent", "west", "columns"),
    [
        ("170,-170,-10,10 [EPSG:4326]", 170, 80),
        ("170,-170,-10,10", 170, 80),
        ("2500000,4500000,-2500000,-1000000 [EPSG:3832]", 172.46, 72),
    ],
)
def test_an_extent_across_the_antimeridian(run, flat_set, extent, west, columns):
    found = read_raster(run("rendermap", MAPS=flat_set, EXTENT=extent, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"])
    assert (found.transform[0], len(found.x)) == (pytest.approx(west, abs=0.01), columns)
