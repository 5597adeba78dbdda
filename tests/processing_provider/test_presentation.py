"""What a user of the dialogs sees: tooltips, defaults, styles and legends."""

import re

import numpy as np
import pytest
from qgis.core import (
    QgsApplication,
    QgsExpressionContextUtils,
    QgsLegendModel,
    QgsLegendRenderer,
    QgsLegendSettings,
    QgsProject,
    QgsRasterLayer,
    QgsRenderContext,
)
from qgis.PyQt import sip

from p2148.p2148_plugin.files.sidecars import Ramp
from support.files import SOURCE_LABEL, write
from support.layers import column, layer_of, project_layers
from support.product import read_raster

POINTS = [f"POINT({x} {x / 3})" for x in range(0, 170, 5)]


def algorithms():
    return QgsApplication.processingRegistry().providerById("p2148").algorithms()


def drawn_as(layer):
    """The legend's label of each feature."""
    renderer, context = layer.renderer().clone(), QgsRenderContext()
    context.expressionContext().appendScope(QgsExpressionContextUtils.layerScope(layer))
    labels = {item.ruleKey(): item.label() for item in renderer.legendSymbolItems()}
    renderer.startRender(context, layer.fields())
    found = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        (key,) = renderer.legendKeysForFeature(feature, context)
        found.append(labels[key])
    renderer.stopRender(context)
    return found


def test_every_parameter_has_a_tooltip_beyond_its_label():
    parameters = [each for algorithm in algorithms() for each in algorithm.parameterDefinitions()]
    assert len(parameters) > 150
    assert not [each.name() for each in parameters if len(each.help()) < 15 or each.help() not in each.toolTip()]


@pytest.mark.parametrize(
    "name", ["samplepoints", "exceedancepoints", "samplezones", "sitereport", "rendermap", "exceedancemap"]
)
def test_dialogs_run_with_their_defaults(run, flat_set, monkeypatch, name):
    monkeypatch.setenv("P2148_MAPS", str(flat_set))
    definitions = QgsApplication.processingRegistry().algorithmById(f"p2148:{name}").parameterDefinitions()
    given = {
        each.name(): "TEMPORARY_OUTPUT" if each.isDestination() else each.defaultValueForGui() for each in definitions
    }
    if "INPUT" in given:
        given["INPUT"] = layer_of(["LINESTRING(0 0, 1 1)"], "LineString") if name == "samplezones" else layer_of(POINTS)
    assert all(run(name, **given).values())


@pytest.mark.parametrize("output", ["TEMPORARY_OUTPUT", "out.gpkg", "out.shp"])
def test_each_point_is_drawn_in_its_round_class(run, rough_set, tmp_path, output):
    target = output if output.isupper() else tmp_path / output
    run("samplepoints", load=True, INPUT=layer_of([*POINTS, None]), PROBABILITIES="1", MAPS=rough_set, OUTPUT=target)
    (layer,) = project_layers()
    *labels, last = drawn_as(layer)
    assert last == "no value"
    assert len(set(labels)) > 2
    for wind, label in zip(column(layer, "W_1"), labels):
        low, _, high, unit = re.sub(r"^> (\S+)", r"\1 – inf", label.replace("≤", "0 –")).split()
        assert float(low) <= wind <= float(high)
        assert (unit, float(low) * 2 % 1) == ("m/s", 0)


def test_zones_are_graded_by_their_worst_wind(run, flat_set):
    zones = layer_of(["POLYGON((0 0, 1 0, 1 1, 0 0))"], "Polygon")
    run("samplezones", load=True, INPUT=zones, MAPS=flat_set, OUTPUT="TEMPORARY_OUTPUT")
    (label,) = drawn_as(project_layers()[0])
    assert (label, project_layers()[0].renderer().classAttribute()) == ("22 m/s", "W_1_max")


def test_shares_beyond_the_curve_say_so(run, flat_set):
    sites = layer_of([("POINT(1 2)", speed) for speed in (40, 21, 1)], fields=["limit:double"])
    run("exceedancepoints", load=True, INPUT=sites, SPEED_FIELD="limit", MAPS=flat_set, OUTPUT="TEMPORARY_OUTPUT")
    assert drawn_as(project_layers()[0]) == ["< 0.01 %", "0.01 – 3 %", "> 3 %"]


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [
        (float(np.float32(0.01)), 0.42, "< 0.01 %|0.03 %|0.1 %|0.3 %|1 %"),
        (4.2, 99, "3 %|10 %|30 %|> 99 %"),
        (99, 99, "30 %|> 99 %"),
        (0.01, 0.01, "< 0.01 %|0.03 %"),
    ],
)
def test_a_maps_legend_of_shares_is_round(low, high, labels):
    assert "|".join(label for _, _, label in Ramp(low, high, "%", shares=True).stops()) == labels


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857"])
def test_hours_band(run, flat_set, crs):
    asked = {"SPEED": 22, "MAPS": flat_set, "CRS": crs, "EXTENT": f"0,10,0,10 [{crs}]", "RESOLUTION": 5}
    without = read_raster(run("exceedancemap", **asked, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"])
    added = read_raster(run("exceedancemap", **asked, HOURS_BAND=True, OUTPUT="TEMPORARY_OUTPUT")["OUTPUT"])
    np.testing.assert_array_equal(added.values[:2], without.values)
    np.testing.assert_allclose(added.values[:, 0, 0], [1, 0, 87.66], rtol=1e-6)


def test_stations_are_graded_by_their_mean(run, tmp_path):
    rows = [
        f"{name},{wind},0,2020-01-01 {hour:02}:00,{wind}" for name, wind in (("a", 4), ("b", 9)) for hour in range(24)
    ]
    source = write(tmp_path / "in.csv", "\n".join(["station,lat,lon,time,speed (m/s)", *rows]))
    run("stationlayer", load=True, INPUT=source, OUTPUT="TEMPORARY_OUTPUT")
    assert drawn_as(project_layers()[0]) == ["≤ 4 m/s", "> 4 m/s"]


@pytest.mark.parametrize("order", [1, -1])
def test_points_share_the_colours_of_the_map_that_lies_under_them(run, rough_set, order):
    steps = [("samplepoints", {"INPUT": layer_of(POINTS), "PROBABILITIES": "1"}), ("rendermap", {"RESOLUTION": 1})]
    for name, asked in steps[::order]:
        run(name, load=True, **asked, MAPS=rough_set, OUTPUT="TEMPORARY_OUTPUT")
    nodes = QgsProject.instance().layerTreeRoot().findLayers()
    points, wind_map = (node.layer() for node in nodes)
    shader, ranges = wind_map.renderer().shader().rasterShaderFunction(), points.renderer().ranges()
    for each in ranges[1:-1]:
        assert each.symbol().color().getRgb() == shader.shade((each.lowerValue() + each.upperValue()) / 2)[1:]
    assert (len(ranges) > 2, ranges[0].lowerValue() < 0, ranges[-1].upperValue() > 1000) == (True, True, True)


def test_a_few_points_have_the_very_colours_of_their_winds_on_the_map(run, rough_set):
    asked = {"load": True, "MAPS": rough_set, "OUTPUT": "TEMPORARY_OUTPUT"}
    run("rendermap", RESOLUTION=1, **asked)
    calmest_and_windiest = layer_of([POINTS[0], POINTS[20]])  # with several of the map's classes between them
    run("samplepoints", INPUT=calmest_and_windiest, PROBABILITIES="1", **asked)
    points, wind_map = (node.layer() for node in QgsProject.instance().layerTreeRoot().findLayers())
    shader = wind_map.renderer().shader().rasterShaderFunction()
    colours = [each.symbol().color().getRgb() for each in points.renderer().ranges()]
    assert colours == [shader.shade(wind)[1:] for wind in sorted(column(points, "W_1"))]


@pytest.mark.parametrize("keeps_style", [True, False])
def test_a_reopened_map_names_its_source_in_a_narrow_legend(run, rough_set, tmp_path, keeps_style):
    output = run("rendermap", MAPS=rough_set, RESOLUTION=1, OUTPUT=tmp_path / "map.tif")["OUTPUT"]
    if not keeps_style:
        (tmp_path / "map.qml").unlink()
    project = QgsProject.instance()
    project.addMapLayer(QgsRasterLayer(output, "map"))
    run(
        "samplepoints",
        load=True,
        INPUT=layer_of(POINTS),
        PROBABILITIES="0.01",
        MAPS=rough_set,
        OUTPUT="TEMPORARY_OUTPUT",
    )
    model = QgsLegendModel(project.layerTreeRoot())
    (node,) = (node for node in model.rootGroup().findLayers() if node.name() == "map")
    heading, *labels = (" ".join(str(each.data(0)).split()) for each in model.layerLegendNodes(node))
    assert f"Wind exceeded 1 % of the time, m/s at 10 m ({SOURCE_LABEL})" in heading
    if keeps_style:
        assert ("Band" in heading, len(labels) > 4) == (False, True)
        assert all(float(label.split()[-2]) % 1 == 0 for label in labels)
        assert QgsLegendRenderer(model, QgsLegendSettings()).minimumSize().width() < 70
    sip.delete(model)  # before QGIS goes
