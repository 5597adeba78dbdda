import netCDF4
import numpy as np
import pytest
from qgis.core import QgsProcessingException
from qgis.PyQt.QtCore import QDateTime

import p2148
from support import climate
from support.files import SOURCE_LABEL, real_data, write
from support.layers import column, layer_of, opened, project_layers
from support.product import read_raster


def test_station(run, flat_set, tmp_path):
    times, speeds = climate.stormy(2 * 8766)
    source = write(tmp_path / "mast" / "a.csv", climate.series_csv(times, speeds * 3.6))
    outputs = {"OUTPUT": tmp_path / "out.gpkg", "REPORT": tmp_path / "report.html"}
    found = run("stationstatistics", INPUT=source.parent, UNIT=2, LATITUDE=0, LONGITUDE=0, MAPS=flat_set, **outputs)
    assert (found["MEAN"], found["THRESHOLD"]) == pytest.approx((speeds.mean(), np.percentile(speeds, 90)))
    assert found["PEAKS"] == len(climate.peaks_over(found["THRESHOLD"] + 1e-9, times, speeds))
    assert found["RETURN_50"] == pytest.approx(climate.return_value(times, speeds, 2, 50), abs=0.01)
    assert {found["RETURN_100"], found["STORMS_100"]} <= set(column(found["OUTPUT"], "value"))
    assert SOURCE_LABEL in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_short_station_gives_null_and_a_reason(run, log, tmp_path):
    source = write(tmp_path / "a.csv", "time,speed\n" + "".join(f"01/{month}/2020,5\n" for month in range(1, 13)))
    with pytest.raises(QgsProcessingException, match=r"Set 'Order of day and month'\.$"):
        run("stationstatistics", INPUT=source)
    found = run("stationstatistics", INPUT=source, DATE_ORDER=0, OUTPUT="TEMPORARY_OUTPUT")
    assert (found["MEAN"], found["SHAPE"], found["RETURN_100"]) == (5, None, None)
    assert any("No return values" in warning for warning in log.warnings)


@pytest.mark.slow
def test_point_layer_to_grid_to_coast_to_scores(run, tmp_path):
    times, speeds = climate.stormy(9000)
    rows = [
        ("POINT(100000 100000)", QDateTime(time), speed) for time, speed in zip(times.astype(object), speeds.tolist())
    ]
    rows += [("POINT(540000 100000)", rows[0][1], 30.0), (None, rows[0][1], 30.0)]
    points = layer_of(rows, crs="EPSG:3857", fields=["time:datetime", "speed:double"])
    land = layer_of(["POLYGON((556597 0, 900000 0, 900000 222684, 556597 222684, 556597 0))"], "Polygon", "EPSG:3857")
    folder = run("gridclimate", load=True, POINTS=points, LAND=land, LOAD=True, OUTPUT=tmp_path / "climate")["OUTPUT"]
    assert read_raster(tmp_path / "climate" / "count.tif").values.tolist() == [[[9000]]]
    assert sorted(layer.name() for layer in project_layers()) == [
        "100-year wind (recommended)",
        "Cautions",
        "Mean wind",
    ]
    assert {layer.renderer().type() for layer in project_layers()} <= {"singlebandpseudocolor", "paletted"}

    coast = run(
        "coastalclimate", INPUT=land, CLIMATE=folder, SPACING=50, MAX_DISTANCE=460, OUTPUT=tmp_path / "coast.gpkg"
    )
    assert column(coast["OUTPUT"], "mean") == pytest.approx([speeds.mean()] * 5)
    assert all(
        feature.geometry().asPoint().x() == pytest.approx(5, abs=0.01)
        for feature in opened(coast["OUTPUT"]).getFeatures()
    )
    own = run("coastalclimate", INPUT=layer_of(["POINT(1 2)", "POINT(9 9)"]), CLIMATE=folder, OUTPUT="memory:")[
        "OUTPUT"
    ]
    assert column(own, "dist_km") == pytest.approx([111.195, None], abs=0.001)

    buoy = layer_of([("POINT(361 1)", 5.0)], fields=["seen:double"])
    scores = run(
        "comparepoints", INPUT=buoy, REFERENCE_FIELD="seen", RASTER=f"{folder}/annual_mean.tif", OUTPUT="memory:"
    )
    assert scores["BIAS"] == pytest.approx(speeds.mean() - 5, abs=1e-5)
    maps = {"INPUT": f"{folder}/mean.tif", "BAND": 2, "REFERENCE": f"{folder}/annual_mean.tif", "TOLERANCE": 9}
    scores = run("comparemaps", **maps, OUTPUT="TEMPORARY_OUTPUT")
    assert (scores["BIAS"], scores["SHARE_WITHIN"]) == pytest.approx(
        (speeds[744:1416].mean() - speeds.mean(), 100), abs=1e-5
    )


def test_the_papers_table(run):
    rows = [(f"POINT({lon} {lat})", measured, satellite) for _, lat, lon, measured, satellite in climate.TABLE_1]
    buoys = layer_of(rows, fields=["measured:double", "satellite:double"])
    found = run("comparepoints", INPUT=buoys, REFERENCE_FIELD="measured", ESTIMATE_FIELD="satellite", OUTPUT="memory:")
    assert round(found["RELATIVE_ERROR"], 1) == 18.0


def test_built_set_is_used_like_any_other(run, log, tmp_path):
    u, v = climate.gusty_components((1416, 2, 2))
    source = climate.write_netcdf(tmp_path / "in.nc", climate.era5(u, v, [1, 0], [0, 1]))
    maps = run("buildmaps", INPUT=source, MONTHS="2", OUTPUT=tmp_path / "set")["OUTPUT"]
    output = run(
        "samplepoints", INPUT=layer_of(["POINT(1 0)", "POINT(2 0)"]), MAPS=maps, PROBABILITIES="10", OUTPUT="memory:"
    )
    assert column(output["OUTPUT"], "W_10") == pytest.approx(
        [np.percentile(np.hypot(u, v)[744:, 1, 1], 90), None], abs=0.02
    )
    assert "not ITU's" in output["OUTPUT"].metadata().abstract()
    assert any("1 point lies outside" in warning for warning in log.warnings)


@pytest.mark.slow
def test_export(run, flat_set, tmp_path):
    archive = run("exportmaps", MAPS=flat_set, OUTPUT=tmp_path / "out.zip")["OUTPUT"]
    assert p2148.import_maps(archive).wind_speed(0, 0, 1) == 22


@pytest.mark.realdata
def test_horns_rev_sampled_and_rendered(run, tmp_path):
    maps = run("buildmaps", INPUT=real_data("era5_hornsrev"), OUTPUT=tmp_path / "set")["OUTPUT"]
    nodes = layer_of(["POINT(7.75 55.75)", "POINT(8 55.5)"])
    output = run("samplepoints", INPUT=nodes, MAPS=maps, PROBABILITIES="50, 0.01", OUTPUT="memory:")["OUTPUT"]
    assert column(output, "W_50") + column(output, "W_0p01") == pytest.approx([7.93, 7.38, 23.46, 22.72], abs=0.02)
    run("rendermap", MAPS=maps, PROBABILITY=1, OUTPUT=tmp_path / "map.tif")
    assert read_raster(tmp_path / "map.tif").values[0].diagonal() == pytest.approx([16.95, 16.16], abs=0.02)


def test_a_layer_of_stations_to_points_to_scores(run):
    times = (climate.START + np.arange(20) * 3600).astype(object)
    rows = [
        (f"POINT({x} 0)", name, QDateTime(time), speed)
        for name, x, speed in [("a", 0, 18.0), ("b", 111319.49, 36.0)]
        for time in times
    ]
    records = layer_of(
        [*rows, (None, "c", rows[0][2], None)],
        crs="EPSG:3857",
        fields=["station:string", "time:datetime", "ws_kmh:double"],
    )
    with pytest.raises(QgsProcessingException, match="3 stations"):
        run("stationstatistics", TABLE=records)
    found = run("stationstatistics", TABLE=records, STATION="b")
    assert (found["RECORDS"], found["LARGEST"]) == (20, 10)
    points = run("stationlayer", TABLE=records, OUTPUT="memory:")["OUTPUT"]
    assert (column(points, "station"), column(points, "W_1")) == (["a", "b", "c"], [5, 10, None])
    assert [feature.geometry().asWkt(3) for feature in points.getFeatures()] == ["Point (0 0)", "Point (1 0)", ""]
    assert (
        run("comparepoints", INPUT=points, REFERENCE_FIELD="mean", ESTIMATE_FIELD="largest", OUTPUT="memory:")["COUNT"]
        == 2
    )


def test_a_table_without_geometry_and_tenths(run):
    table = layer_of(
        [(None, 20200101, hour, 50) for hour in range(12)],
        "None",
        fields=["date:integer", "hour:integer", "ws:integer"],
    )
    assert run("stationstatistics", TABLE=table, UNIT=4)["MEAN"] == pytest.approx(5)


@pytest.mark.parametrize("height", [{}, {"RESULT_HEIGHT": 80}])
def test_a_stated_10_m_wind_beats_one_of_no_height_and_a_lone_component(run, tmp_path, height):
    winds = {"u10": 6, "v10": 8, "u80": 7, "u100": 9, "v100": 12} if height else {"wind_speed": 5, "u10": 6, "v10": 8}
    with netCDF4.Dataset(tmp_path / "winds.nc", "w") as file:
        file.createDimension("time", 20)
        time = file.createVariable("time", "f8", ("time",))
        time.units, time[:] = "hours since 2001-01-01", range(20)
        for name, speed in winds.items():
            wind = file.createVariable(name, "f4", ("time",))
            wind.units, wind[:] = "m/s", speed
    # ln(80 / 0.0002) / ln(10 / 0.0002) = 1.1922
    expected = 11.922 if height else 10
    assert run("stationstatistics", INPUT=tmp_path / "winds.nc", **height)["MEAN"] == pytest.approx(expected, abs=0.001)
