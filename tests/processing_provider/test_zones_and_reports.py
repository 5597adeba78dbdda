from pathlib import Path

import numpy as np
import pytest

from p2148.p2148_plugin.files.raster.adapter import transformer
from support.layers import column, layer_of


@pytest.fixture
def zone(run, rough_set):
    def winds(wkt, crs):
        layer = layer_of([wkt], wkt.partition("(")[0], crs)
        output = run("samplezones", INPUT=layer, MAPS=rough_set, OUTPUT="memory:")["OUTPUT"]
        assert output.fields().names() == ["W_1_min", "W_1_mean", "W_1_max", "covered"]
        return next(output.getFeatures()).attributes()

    return winds


def winds_at(maps, crs, x, y):
    lon, lat = transformer(crs, "EPSG:4326")(x.ravel(), y.ravel())
    return maps.wind_speed(lat, lon, 1)


@pytest.mark.parametrize(("crs", "pole"), [("EPSG:6931", 1), ("EPSG:6932", -1)])
@pytest.mark.parametrize("hole", [0, 60e3])
@pytest.mark.slow
def test_round_a_pole_on_an_equal_area_projection(zone, maps, rough, crs, pole, hole):
    rings = [f"({-r} {-r}, {-r} {r}, {r} {r}, {r} {-r}, {-r} {-r})" for r in (150e3, hole) if r]
    x, y = np.meshgrid(*[np.arange(-149.75e3, 150e3, 500)] * 2)
    sampled = winds_at(maps, crs, x, y)[np.maximum(abs(x), abs(y)).ravel() > hole]
    # The extremes are on the boundary or on a node.
    along = np.linspace(-1, 1, 60_001)
    sides = [(r * along, np.full_like(along, r * side)) for r in (150e3, hole) if r for side in (1, -1)]
    rims = [winds_at(maps, crs, *pair[::turn]) for pair in sides for turn in (1, -1)]
    lon, lat = np.meshgrid(np.arange(1440) / 4, pole * (90 - np.arange(10) / 4))
    reach = np.abs(transformer("EPSG:4326", crs)(lon.ravel(), lat.ravel())).max(axis=0)
    extremes = np.concatenate([*rims, rough[1][::pole][:10].ravel()[(reach <= 150e3) & (reach >= hole)]])
    assert zone(f"Polygon({', '.join(rings)})", crs) == pytest.approx(
        [extremes.min(), sampled.mean(), extremes.max(), 1], abs=0.02
    )


def test_a_line_is_straight_in_its_own_crs_across_the_antimeridian(zone, maps):
    share = np.linspace(0, 1, 100_001)
    winds = winds_at(maps, "EPSG:32660", 600e3 + 200e3 * share, 6000e3 + 90e3 * share)
    expected = [winds.min(), winds.mean(), winds.max(), 1]
    assert zone("LineString(600000 6000000, 800000 6090000)", "EPSG:32660") == pytest.approx(expected, abs=0.01)


def test_a_circle_and_a_world_wide_band(zone, maps, rough):
    lon, lat = np.meshgrid(*[np.linspace(-0.5, 0.5, 1001)] * 2)
    mean = maps.wind_speed(lat, lon, 1)[np.hypot(lon, lat) < 0.5].mean()
    assert zone("CurvePolygon(CircularString(-0.5 0, 0.5 0, -0.5 0))", "EPSG:4326")[1] == pytest.approx(mean, abs=0.01)
    edge, top = 20037508.342789244, 111325.14286638486
    band = zone(f"Polygon(({-edge} 0, {edge} 0, {edge} {top}, {-edge} {top}, {-edge} 0))", "EPSG:3857")
    nodes = rough[1][356:361]
    assert band == pytest.approx(
        [nodes.min(), np.average(nodes.mean(axis=1), weights=[1, 2, 2, 2, 1]), nodes.max(), 1], abs=0.002
    )


def test_samplepoints_points_to_it(run, log, flat_set):
    run(
        "samplepoints",
        INPUT=layer_of(["LINESTRING(0 0, 1 1)"], "LineString"),
        MAPS=flat_set,
        PROBABILITIES="1",
        OUTPUT="memory:",
    )
    assert "'Wind along lines or over areas'." in log.warnings[0]


def test_site_report_and_height_field(run, flat_set, tmp_path):
    masts = layer_of([("POINT(1 2)", "A & B", 100.0), (None, None, None)], fields=["name:string", "h:double"])
    report = run("sitereport", INPUT=masts, NAME_FIELD="name", SPEED=22, MAPS=flat_set, REPORT=tmp_path / "r.html")[
        "REPORT"
    ]
    assert all(
        text in Path(report).read_text(encoding="utf-8") for text in ("A &amp; B", "<td>87.7</td><td>99.000<", "Site 2")
    )
    found = run(
        "samplepoints", INPUT=masts, HEIGHT_FIELD="h", ROUGHNESS=0.1, PROBABILITIES="1", MAPS=flat_set, OUTPUT="memory:"
    )
    assert column(found["OUTPUT"], "W_1") == pytest.approx([33, None])
    assert "HEIGHT_M: [h]" in found["OUTPUT"].metadata().abstract()
