import json
import math

import netCDF4
import numpy as np
import pytest

from p2148.p2148_plugin.basics.sphere import Outline
from p2148.p2148_plugin.cyclones.climate import cyclone_climate
from p2148.p2148_plugin.observations.statistics.land import Land
from support import climate
from support.files import names_in, real_data, write
from support.product import read_csv, read_raster

RANDOM = np.random.default_rng(11)
COUNT = 24_000
TIMES = climate.START + RANDOM.integers(0, 6 * 8766 * 3600, COUNT)
LAT, LON = RANDOM.uniform(-2, 2, COUNT), RANDOM.uniform(178, 182, COUNT)
SPEEDS = np.round(RANDOM.weibull(2, COUNT) * (8 + LAT), 2)


def tracks(path, which=slice(None), **more):
    variables = {
        "time": (("n",), (TIMES - climate.START).astype(float)[which], {"units": "seconds since 2001-01-01T00:00:00Z"}),
        "lat": (("n",), LAT[which], {}),
        "lon": (("n",), LON[which], {}),
        "wind_speed": (("n",), SPEEDS[which], {"units": "m s-1"}),
    }
    return climate.write_netcdf(path, {**variables, **more})


def assert_equals_the_loop(folder, *records, size=2):
    cells = list(climate.cell_statistics(*records, size))
    assert np.isfinite(read_raster(folder / "count.tif").values).sum() == len(cells)
    for (lat, lon), statistics in cells:
        for name, expected in statistics.items():
            found = read_raster(folder / f"{name}.tif")
            values = found.values[:, found.y == lat, found.x % 360 == lon % 360]
            assert values.ravel() == pytest.approx(expected, abs=2e-3 if "return" in name else 1e-4), name


def geojson(path, kind, coordinates):
    return write(path, json.dumps({"type": "Feature", "geometry": {"type": kind, "coordinates": coordinates}}))


@pytest.fixture
def gridded(cli, tmp_path):
    cli("grid-climate", tracks(tmp_path / "all.nc"), "-o", tmp_path / "climate")
    return tmp_path / "climate"


@pytest.mark.slow
def test_equals_a_plain_loop_across_the_antimeridian(gridded):
    assert_equals_the_loop(gridded, TIMES, LAT, LON, SPEEDS)
    mean = read_raster(gridded / "mean.tif")
    assert mean.transform == (178, 2, 0, 2, 0, -2)
    assert mean.bands[11].name == "Mean wind, December, m/s at 10 m (observations in all.nc, not ITU-R P.2148)"
    assert "miss most storm peaks" in read_raster(gridded / "return_100.tif").tags["CAVEAT"]
    assert (gridded / "return_100.qml").exists()


def test_files_read_apart_merge_to_the_same_result(cli, gridded, tmp_path):
    tracks(tmp_path / "parts" / "b.nc", np.s_[0::3])
    tracks(tmp_path / "parts" / "c.nc", np.s_[1::3])
    rows = zip(TIMES[2::3], LAT[2::3].tolist(), (LON[2::3] - 360).tolist(), SPEEDS[2::3])
    write(tmp_path / "parts" / "a.csv", "time;lat;lon;wspd\n" + "".join("{};{};{};{}\n".format(*row) for row in rows))
    cli("grid-climate", tmp_path / "parts", "-o", tmp_path / "merged")
    assert names_in(tmp_path / "merged") == names_in(gridded)
    for path in gridded.glob("*.tif"):
        np.testing.assert_array_equal(read_raster(tmp_path / "merged" / path.name).values, read_raster(path).values)


@pytest.mark.slow
def test_packed_swath_with_a_time_for_each_row(cli, tmp_path):
    packed = np.where(SPEEDS < 1, -32767, np.rint(SPEEDS * 100)).astype(np.int16).reshape(-1, 4)
    swath = {
        "time": (("row",), (TIMES[::4] - climate.START).astype(np.int32), {"units": "seconds since 2001-01-01"}),
        "lat": (("row", "cell"), LAT.reshape(-1, 4), {}),
        "lon": (("row", "cell"), LON.reshape(-1, 4), {}),
        "ret": (("row", "cell"), packed, {"scale_factor": 0.01, "_FillValue": np.int16(-32767)}),
    }
    cli(
        "grid-climate",
        climate.write_netcdf(tmp_path / "s.nc", swath),
        "--speed-variable",
        "ret",
        "--cell-size",
        10,
        "-o",
        tmp_path / "out",
    )
    records = (values[SPEEDS >= 1] for values in (np.repeat(TIMES[::4], 4), LAT, LON, SPEEDS))
    assert_equals_the_loop(tmp_path / "out", *records, size=10)


def test_flags_and_distances_are_applied_and_logged(cli, tmp_path):
    flags, metres = (np.arange(COUNT) % 5).astype(np.int8), np.arange(COUNT) % 7 * 12_500.0
    path = tracks(tmp_path / "t.nc", qc=(("n",), flags, {}), dist2coast=(("n",), metres, {"units": "m"}))
    arguments = ["grid-climate", path, "-o", tmp_path / "out", "--quality-variable", "qc"]
    assert "mark a good record" in cli(*arguments, fails=True).err
    log = cli(*arguments, "--quality-values", "0,1").err
    assert read_raster(tmp_path / "out" / "count.tif").values.sum() == ((flags < 2) & (metres > 25_000)).sum()
    assert all(text in log for text in ("Speed: wind_speed", "qc, accepting 0, 1", "by dist2coast"))


def test_land_layer(cli, tmp_path):
    land = geojson(tmp_path / "land.geojson", "Polygon", [[[-179, -9], [-170, -9], [-170, 9], [-179, 9], [-179, -9]]])
    cli("grid-climate", tracks(tmp_path / "t.nc"), "--land", land, "-o", tmp_path / "out")
    km_from_the_meridian = 6371.0088 * np.arcsin(np.cos(np.radians(LAT)) * np.sin(np.radians(181 - LON)))
    assert read_raster(tmp_path / "out" / "count.tif").values.sum() == (km_from_the_meridian > 25).sum()


@pytest.mark.parametrize("within_km", [0, 5, 25])
def test_lakes_overlaps_and_the_antimeridian(within_km):
    def box(west, south, east, north, role=1):
        return Outline(
            np.array([[west, south], [west, north], [east, north], [east, south], [west, south]], float), role
        )

    land = Land(
        [box(0, 0, 10, 10), box(2, 2, 4, 4, -1), box(8, 8, 12, 12), box(170, -5, 180, 5), box(-180, -90, 180, -80)],
        within_km,
    )
    places = {(1, 1): 1, (3, 3): 0, (9, 9): 1, (5, -5): 0, (0, 175): 1, (0, -185): 1, (-90, 0): 1, (90, 0): 0}
    places.update({(3, 2.1): within_km == 25, (0, -179.97): within_km > 0, (0, -179.7): 0})
    assert land.is_close(*np.array(list(places), float).T).tolist() == list(places.values())


def test_thin_cells_get_nodata_and_a_reason(cli, tmp_path):
    log = cli("grid-climate", tracks(tmp_path / "t.nc", np.s_[:150]), "-o", tmp_path / "out").err
    assert np.isnan(read_raster(tmp_path / "out" / "return_100.tif").values).all()
    assert np.isnan(read_raster(tmp_path / "out" / "p99.tif").values).all()
    assert (read_raster(tmp_path / "out" / "quality.tif").values == 5).all()
    assert "4 cells: under 100 records" in log
    assert "near land could not be dropped" in log


def test_other_peoples_files_are_left_alone(cli, gridded, tmp_path):
    cli("grid-climate", tmp_path / "all.nc", "-o", gridded)
    theirs = write(gridded / "mean.tif", "mine")
    assert "did not write" in cli("grid-climate", tmp_path / "all.nc", "-o", gridded, fails=True).err
    assert theirs.read_text(encoding="utf-8") == "mine"


def haversine(lat, lon, other_lat, other_lon):
    a, b, across = map(math.radians, (lat, other_lat, lon - other_lon))
    return 12742.0176 * math.asin(
        math.sqrt(math.sin((a - b) / 2) ** 2 + math.cos(a) * math.cos(b) * math.sin(across / 2) ** 2)
    )


def test_points_take_the_nearest_cell(cli, gridded, tmp_path):
    sites = write(tmp_path / "sites.csv", "lat,lon\n0.5,-177\n-3,179.9\n-0.2,180.1\n40,0\n")
    log = cli("coastal-climate", gridded, sites, "-o", tmp_path / "out.csv").err
    *rows, far = read_csv(tmp_path / "out.csv")
    winds, january = read_raster(gridded / "return_100.tif").values[0], read_raster(gridded / "p90.tif").values[0]
    for row, (lat, lon, cell) in zip(rows, [(1, -179, (0, 1)), (-1, 179, (1, 0)), (-1, -179, (1, 1))]):
        assert float(row["dist_km"]) == pytest.approx(haversine(float(row["lat"]), float(row["lon"]), lat, lon))
        assert (float(row["return_100"]), float(row["p90_01"])) == (winds[cell], january[cell])
    assert far["dist_km"] == far["mean"] == ""
    assert "1 point has no cell" in log


def test_points_along_a_coast_across_the_antimeridian(cli, gridded, tmp_path):
    coast = geojson(tmp_path / "coast.geojson", "LineString", [[170, 0], [-170, 0]])
    cli("coastal-climate", gridded, coast, "--spacing", 111.19508, "--max-distance", 200, "-o", tmp_path / "out.csv")
    assert [round(float(row["lon"]), 3) % 360 for row in read_csv(tmp_path / "out.csv")] == [178, 179, 180, 181, 182]


@pytest.mark.realdata
def test_altimeter_tracks_equal_a_plain_loop(cli, tmp_path):
    folder, parts = real_data("imos_altimeter"), []
    for path in folder.glob("*.nc"):
        with netCDF4.Dataset(path) as file:
            good = np.isin(file["SIG0_KU_quality_control"][:], [1, 2]) & (file["DIST2COAST"][:] > 25)
            good = (good & ~np.ma.getmaskarray(file["WSPD_CAL"][:])).filled(False)
            parts.append(
                [np.array(file[name][:][good], float) for name in ("TIME", "LATITUDE", "LONGITUDE", "WSPD_CAL")]
            )
    days, *others = np.hstack(parts)
    cli("grid-climate", folder, "-o", tmp_path / "climate")
    assert_equals_the_loop(
        tmp_path / "climate", np.datetime64("1985-01-01T00:00:00") + np.rint(days * 86400).astype(int), *others
    )
    assert (read_raster(tmp_path / "climate" / "quality.tif").values == 1).all()

    cli(
        "coastal-climate",
        tmp_path / "climate",
        real_data("natural_earth/ne_110m_coastline.geojson"),
        "-o",
        tmp_path / "coast.csv",
    )
    rows = read_csv(tmp_path / "coast.csv")
    assert len(rows) > 20
    winds = read_raster(tmp_path / "climate" / "return_100.tif")
    for row in rows:
        cells = [(haversine(float(row["lat"]), float(row["lon"]), y, x), y, x) for y in winds.y for x in winds.x]
        seen = [(km, winds.values[0, winds.y == y, winds.x == x][0]) for km, y, x in cells]
        nearest = min(cell for cell in seen if not np.isnan(cell[1]))
        assert (float(row["dist_km"]), float(row["return_100"])) == pytest.approx(nearest)


def test_cautions_of_cells(cli, tmp_path):
    times, speeds = climate.stormy(12 * 8766, seed=3)
    is_summer = np.isin(times.astype("datetime64[M]").astype(int) % 12, (5, 6, 7))
    spiked = np.where(np.arange(len(times)) == 5000, 45, speeds)
    everything = np.s_[:]
    cells = {0: (everything, speeds), 1: (np.s_[:9000], speeds), 2: (is_summer, speeds), 4: (np.s_[::48], speeds)}
    cells[8] = everything, spiked
    parts = [
        (times[which], winds[which], np.full(len(times[which]), 2.0 * code + 1))
        for code, (which, winds) in cells.items()
    ]
    when, wind, lon = map(np.concatenate, zip(*parts))
    variables = {
        "time": (("n",), (when - climate.START).astype(float), {"units": "seconds since 2001-01-01"}),
        "lat": (("n",), np.ones(len(lon)), {}),
        "lon": (("n",), lon, {}),
        "wind_speed": (("n",), wind, {"units": "m s-1"}),
    }
    log = cli("grid-climate", climate.write_netcdf(tmp_path / "a.nc", variables), "-o", tmp_path / "out").err
    found = read_raster(tmp_path / "out" / "cautions.tif").values[0, 0].astype(float)
    assert found[0] == 0
    assert [int(found[code]) & code for code in (1, 2, 4)] == [1, 2, 4]
    assert int(found[8]) & (8 | 16)
    assert all(text in log for text in ("under ten years", "uneven seasons", ": fitted"))


def test_the_caution_for_cyclones_is_by_the_count_at_each_cells_centre(cli, tmp_path, monkeypatch):
    """The cells lie across Georgia, where the count falls from the coast inland."""
    lat, lon = (axis.ravel() for axis in np.meshgrid(np.arange(31.5, 37), np.arange(-87.5, -81)))
    expected = (cyclone_climate().counts(lat, lon) >= 3).tolist()
    assert {2, 3} <= set(cyclone_climate().counts(lat, lon).tolist())
    rows = "".join(f"{time},{y + 0.4},{x - 0.4},5\n" for y, x in zip(lat, lon) for time in TIMES[:12])
    pooling = "grid-climate", write(tmp_path / "records.csv", f"time,lat,lon,wspd\n{rows}"), "--cell-size", 1
    sites = write(tmp_path / "sites.csv", "lat,lon\n" + "".join(f"{y},{x}\n" for y, x in zip(lat, lon)))

    log = cli(*pooling, "-o", tmp_path / "new").err
    assert all(text in log for text in (f"{sum(expected)} cells have the caution 32", "p2148 cyclone-points"))
    stored = read_raster(tmp_path / "new" / "cautions.tif")
    assert [stored.values[0, stored.y == y, stored.x == x].item() >= 32 for y, x in zip(lat, lon)] == expected

    with monkeypatch.context() as patch:  # as version 1.2 wrote it
        patch.setattr("p2148.p2148_plugin.observations.climate.pooling.with_cyclones", lambda cautions, *_: cautions)
        cli(*pooling, "-o", tmp_path / "old")
    for folder in ("new", "old"):
        log = cli("coastal-climate", tmp_path / folder, sites, "-o", tmp_path / "out.csv").err
        assert f"{sum(expected)} points have the caution 32" in log
        assert [float(row["cautions"]) // 32 for row in read_csv(tmp_path / "out.csv")] == expected
