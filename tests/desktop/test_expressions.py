import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererParallelJob,
    QgsMapSettings,
    QgsMarkerSymbol,
    QgsProject,
    QgsProperty,
    QgsRectangle,
    QgsSymbolLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtWidgets import QApplication

import p2148
from p2148.p2148_plugin.basics.units import SpeedScale
from p2148.p2148_plugin.desktop.expressions.terrain import warning_at
from p2148.p2148_plugin.maps.terrain import terrain_warning
from support import oracle
from support.files import SOURCE_LABEL, flat_files, write, zipped
from support.layers import column, layer_of, wait_until


@pytest.fixture(autouse=True)
def default_set(rough_set, monkeypatch):
    monkeypatch.setenv("P2148_MAPS", str(rough_set))


def context_of(layer):
    context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(layer))
    context.setFeature(next(layer.getFeatures()))
    return context


def evaluate(text, wkt="POINT(2.1 1.1)", **layer_options):
    layer, expression = layer_of([wkt], **layer_options), QgsExpression(text)
    value = expression.evaluate(context_of(layer))
    return expression.evalErrorString() or expression.parserErrorString() or value


def test_values(rough):
    wind = oracle.wind(rough, 1.1, 2.1, 0.4)
    assert evaluate("p2148_wind($geometry, 0.4)") == pytest.approx(wind)
    assert evaluate("p2148_wind($geometry, 0.4, unit:='km/h')") == pytest.approx(wind * 3.6)
    assert evaluate("p2148_exceedance($geometry, p2148_wind($geometry, 7, 'mph', 40), 'mph', 40)") == pytest.approx(7)
    assert evaluate(f"p2148_exceedance($geometry, {wind})") == pytest.approx(0.4)
    assert evaluate("p2148_source()") == SOURCE_LABEL
    projected = evaluate("p2148_wind($geometry, 1)", f"POINT({6378137 * math.radians(-0.1)} 0)", crs="EPSG:3857")
    assert projected == pytest.approx(oracle.wind(rough, 0, -0.1, 1))


@pytest.mark.parametrize(
    "call",
    [
        "p2148_wind(NULL, 1)",
        "p2148_wind($geometry, NULL)",
        "p2148_exceedance($geometry, NULL)",
        "p2148_wind(make_point(0, 91), 1)",
    ],
)
def test_null(call):
    assert evaluate(f"{call} IS NULL") == 1


def test_errors_and_help(monkeypatch):
    assert "0.01 to 99" in evaluate("p2148_wind($geometry, 100)")
    assert "centroid" in evaluate("p2148_wind(buffer($geometry, 1), 1)")
    assert "average year" in QgsExpression.Functions()[QgsExpression.functionIndex("p2148_wind")].helpText()
    monkeypatch.delenv("P2148_MAPS")
    assert "no map set" in evaluate("p2148_wind($geometry, 1)")


@pytest.mark.slow
def test_a_new_import_is_seen_at_once(flat_zip, tmp_path, monkeypatch):
    monkeypatch.delenv("P2148_MAPS")
    p2148.import_maps(flat_zip)
    assert evaluate("p2148_wind($geometry, 1)") == 22
    p2148.import_maps(write(tmp_path / "other.zip", zipped(flat_files(40))))
    assert evaluate("p2148_wind($geometry, 1)") == 32


def test_field_calculator(rough):
    import processing

    parameters = {
        "INPUT": layer_of(["POINT(2 1)", None]),
        "FIELD_NAME": "w",
        "FORMULA": "p2148_wind($geometry, 1)",
        "OUTPUT": "memory:",
    }
    assert column(processing.run("native:fieldcalculator", parameters)["OUTPUT"], "w") == pytest.approx(
        [rough[1][356, 8], None]
    )


def test_many_threads_from_a_cold_start(rough, loaded_plugin):
    from p2148.p2148_plugin.maps.sets.mapset import forget_shared_map_set

    forget_shared_map_set()
    layers = [layer_of([f"POINT(3.3 {lat})"]) for lat in range(-88, 89, 4)]
    contexts = [context_of(layer) for layer in layers]
    with ThreadPoolExecutor(8) as pool:
        found = list(pool.map(lambda context: QgsExpression("p2148_wind($geometry, 7)").evaluate(context), contexts))
    assert found == pytest.approx([oracle.wind(rough, lat, 3.3, 7) for lat in range(-88, 89, 4)])


def test_in_a_rendering_thread(rough):
    layer = layer_of(["POINT(2 1)"])
    symbol = QgsMarkerSymbol.createSimple({"size": "20"})
    colour = QgsProperty.fromExpression("color_rgb(round(p2148_wind($geometry, 1)), 0, 0)")
    symbol.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyFillColor, colour)
    layer.renderer().setSymbol(symbol)
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setOutputSize(QSize(100, 100))
    settings.setExtent(QgsRectangle(1, 0, 3, 2))
    job = QgsMapRendererParallelJob(settings)
    job.start()
    wait_until(lambda: not job.isActive())
    assert job.renderedImage().pixelColor(50, 50).red() == round(float(rough[1][356, 8]))


def test_another_layers_geometry_needs_its_crs(rough, window, plugin):
    sites = layer_of(["POINT(2 51)", "POINT(3 52)"])
    QgsProject.instance().addMapLayer(sites)
    expected, in_utm = [rough[1][156, 8], rough[1][152, 12]], {"wkt": "POINT(500000 5700000)", "crs": "EPSG:32631"}
    assert evaluate("aggregate('sites', 'count', p2148_wind($geometry, 1))", **in_utm) == 0
    wait_until(lambda: any("crs:=" in item.text() for item in window.bar.items()))
    assert evaluate("aggregate('sites', 'array_agg', p2148_wind($geometry, 1, crs:='EPSG:4326'))", **in_utm) == expected
    found = sites.getFeatures(f"abs(p2148_wind($geometry, 1, crs:=4326) - {expected[1]}) < 0.0001")
    assert [feature.id() for feature in found] == [2]


@pytest.mark.parametrize(
    ("crs", "point"),
    [("EPSG:32631", "2, 51"), ("EPSG:4326", "500000, 5700000"), ("EPSG:27700", "8e6, -4e6"), ("EPSG:4258", "-120, 35")],
)
def test_unlikely_coordinates_are_an_error(crs, point):
    assert "argument crs" in evaluate(f"p2148_exceedance(make_point({point}), 9)", crs=crs)


def test_with_no_layer(rough):
    expression = QgsExpression("p2148_wind(make_point(2, 1), 1)")
    assert (expression.evaluate(QgsExpressionContext()), "argument crs" in expression.evalErrorString()) == (None, True)
    for text in (
        "p2148_wind(make_point(2, 1), 1, crs:='EPSG:4326')",
        "p2148_wind_at(1, 2, 1)",
        "p2148_wind_at('1°N', 2, 1)",
    ):
        assert QgsExpression(text).evaluate() == rough[1][356, 8]
    assert "swapped" in evaluate("p2148_wind_at(121, 31, 1)")


def test_roughness_and_the_bound(rough):
    for roughness in ("0.1", "'farmland'"):
        assert evaluate(f"p2148_wind_at(1, 2, 1, height:=100, roughness:={roughness})") == pytest.approx(
            1.5 * rough[1][356, 8]
        )
    assert "no terrain" in evaluate("p2148_wind($geometry, 1, roughness:='moon')")
    bounds = [f"p2148_exceedance_bound($geometry, {speed})" for speed in (90, 0, "p2148_wind($geometry, 5)")]
    assert evaluate(f"array({', '.join(bounds)})") == ["<", ">", ""]


def test_a_height_on_land_warns_until_the_terrain_is_set(window, plugin):
    def warnings_after(*calls):
        for call in calls:
            assert evaluate(f"p2148_wind_at({call})") > 0
        QApplication.processEvents()
        return [item.text() for item in window.bar.items()]

    assert warnings_after("50, 10, 1", "56, 3, 1, height:=60", "50, 10, 1, height:=60, roughness:='farmland'") == []
    (warning,) = warnings_after("50, 10, 1, height:=60", "51, 10, 1, height:=80")
    assert "on or near land" in warning


@pytest.mark.parametrize("gust", [None, 3])
def test_expressions_warn_just_where_the_map_algorithms_do(gust):
    random = np.random.default_rng(30)
    by_coasts = random.uniform([50, -6], [60, 12], (300, 2))
    edges = [(90, 0), (-90, 0), (66.03, 180), (66.03, -180), (50.03, 370.03), (50.03, -349.97)]
    scale = SpeedScale(height=60, gust=gust)
    places = [*by_coasts.tolist(), *edges]
    expected = [terrain_warning(scale, True, np.array([lat]), np.array([lon])) for lat, lon in places]
    assert [warning_at(lat, lon, is_gust=bool(gust)) for lat, lon in places] == expected
    assert len(set(expected)) == 2
