import json
import re
import subprocess
import sys
import time
from dataclasses import replace

import netCDF4
import numpy as np
import pytest

import p2148
from p2148.p2148_plugin.basics.errors import Cancelled
from p2148.p2148_plugin.basics.grid import ITU_GRID
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.reanalysis.build import Resources, build_maps
from p2148.p2148_plugin.reanalysis.histogram import Histograms, to_bins
from p2148.p2148_plugin.reanalysis.inputs import Selection
from support import grib
from support.climate import START, era5, gusty_components, write_netcdf
from support.files import names_in, real_data, write, zipped
from support.oracle import LISTED
from support.product import python, read_csv, store_set

LAT, LON = [50.5, 50.25, 50], [-0.5, -0.25, 0, 0.25]
U, V = gusty_components((8760, 3, 4))
PERCENTILES = [100 - p for p in LISTED]


def assert_percentiles(folder, speeds, lat=LAT, lon=LON):
    found = p2148.open_maps(folder).wind_speed(np.array(lat)[:, None], lon, np.array(LISTED)[:, None, None])
    np.testing.assert_allclose(found, np.percentile(speeds, PERCENTILES, axis=0), rtol=0, atol=0.02)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def build(cli, tmp_path):
    def run(*files, flags=(), fails=False):
        for number, variables in enumerate(files):
            write_netcdf(tmp_path / "in" / f"{number}.nc", variables)
        return cli("build", tmp_path / "in", tmp_path / "set", *flags, fails=fails).err

    return run


@pytest.mark.parametrize("steps", [1, 2, 240, 1024, 1025, 2048, 70_000])
def test_histograms_stay_within_half_a_step_of_numpy(steps):
    speeds = np.random.default_rng(steps).weibull(1.5, (steps, 70)).astype(np.float32) * 9
    speeds[:, 0], speeds[:, 1], speeds[:, 2], speeds[1::2, 3] = 0, 98.99, np.nan, np.nan
    histograms = Histograms(70, steps)
    for block in np.array_split(speeds.copy(), min(steps, 7)):
        histograms.add(to_bins(block))
    found, counts = histograms.percentiles(PERCENTILES)
    assert counts[:4].tolist() == [steps, steps, 0, (steps + 1) // 2]
    assert np.isnan(found[:, 2]).all()
    expected = np.nanpercentile(np.delete(speeds, 2, 1), PERCENTILES, axis=0)
    np.testing.assert_allclose(np.delete(found, 2, 1), expected, rtol=0, atol=1 / 64 + 1e-4)


def test_set_records_its_origin_and_is_regional(build, tmp_path):
    log = build(era5(U, V, LAT, LON))
    assert_percentiles(tmp_path / "set", np.hypot(U, V))
    source = json.loads((tmp_path / "set" / "mapset.json").read_text(encoding="utf-8"))["source"]
    assert "not ITU's" in source["label"]
    assert [source["details"][key] for key in ("start", "end", "hours")] == [
        "2001-01-01T00:00:00Z",
        "2001-12-31T23:00:00Z",
        8760,
    ]
    assert re.findall("Warning: (.*)", log) == [
        "8760 hours are too short a record for these levels: 0.01, 0.02, 0.03, 0.05 %."
    ]
    assert np.isnan(p2148.open_maps(tmp_path / "set").wind_speed([50.6, 50.2, 50.2], [0, 0.3, 180], 1)).all()


def packed_with_expver():
    variables = era5(U, V, LAT, LON, time="time")
    for name, values in (("u10", U), ("v10", V)):
        versions = np.full((8760, 2, 3, 4), -32767, np.int16)
        packed = np.rint((values - 1.5) / 0.002)
        versions[:8000, 0], versions[8000:, 1] = packed[:8000], packed[8000:]
        attributes = {"units": "m s**-1", "scale_factor": 0.002, "add_offset": 1.5, "_FillValue": np.int16(-32767)}
        variables[name] = (("time", "expver", "latitude", "longitude"), versions, attributes)
    return [variables]


def without(variables, *names):
    return {name: variable for name, variable in variables.items() if name not in names}


def transposed_speed_in_knots():
    speed = (("longitude", "latitude", "valid_time"), np.hypot(U, V).T * 3600 / 1852, {"units": "kt"})
    return [{**without(era5(U, V, LAT, LON), "u10", "v10"), "si10": speed}]


FORMS = {
    "packed, with expver": packed_with_expver,
    "south first": lambda: [era5(U[:, ::-1], V[:, ::-1], LAT[::-1], LON, chunks=(100, 2, 3))],
    "0…360, sorted": lambda: [era5(np.roll(U, 2, 2), np.roll(V, 2, 2), LAT, [0, 0.25, 359.5, 359.75])],
    "overlapping files of two kinds": lambda: [
        era5(U[4000:], V[4000:], LAT, [359.5, 359.75, 0, 0.25], np.arange(4000, 8760)),
        era5(U[:6000, ::-1], V[:6000, ::-1], LAT[::-1], LON, time="time"),
    ],
    "u and v apart, and a file with no wind": lambda: [
        without(era5(U, V, LAT, LON), *names) for names in (["u10"], ["v10"], ["u10", "v10"])
    ],
    "speed in knots": transposed_speed_in_knots,
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_input(build, tmp_path, form):
    build(*FORMS[form]())
    assert_percentiles(tmp_path / "set", np.hypot(U, V))


@pytest.mark.parametrize("lon", [[179.8, 179.9, -180, -179.9], [0, 90, 180, 270], [-180, -90, 0, 90]])
def test_antimeridian_and_only_a_full_circle_wraps(build, tmp_path, lon):
    build(era5(U, V, LAT, lon))
    assert_percentiles(tmp_path / "set", np.hypot(U, V), lon=lon)
    maps = p2148.open_maps(tmp_path / "set")
    between = maps.wind_speed(50, lon[0] - 45, 1)
    assert np.isnan(between) if lon[0] == 179.8 else between == pytest.approx(maps.wind_speed(50, lon[::3], 1).mean())


def test_single_point_in_a_zip(cli, tmp_path):
    variables = era5(U[:, :1, :1], V[:, :1, :1], [37.1], [25.9])
    variables.update(
        {name: (("valid_time",), variables[name][1].ravel(), variables[name][2]) for name in ("u10", "v10")}
    )
    variables.update(latitude=((), 37.1, {}), longitude=((), 25.9, {}))
    content = write_netcdf(tmp_path / "point.nc", variables).read_bytes()
    cli("build", write(tmp_path / "download.nc", zipped({"../data_0.nc": content, "notes.txt": "x"})), tmp_path / "set")
    assert_percentiles(tmp_path / "set", np.hypot(U, V)[:, :1, :1], [37.1], [25.9])
    assert not [name for name in names_in(tmp_path / "set") if not name.endswith((".tif", ".json", "lock"))]


def grib_hours(count, north=50.5):
    times = (START + np.arange(count) * 3600).astype(object)
    return b"".join(
        grib.message(code, at, wind[i], north, -0.5, 0.25)
        for i, at in enumerate(times)
        for code, wind in ((165, U), (166, V))
    )


def test_grib_and_its_faults(cli, tmp_path):
    def built(content, fails=False):
        return cli("build", write(tmp_path / "in.grib", content), tmp_path / "set", "--months", 1, fails=fails).err

    built(grib_hours(200))
    assert_percentiles(tmp_path / "set", np.hypot(U, V)[:200])
    assert "cut short" in built(grib_hours(200)[:-20], fails=True)
    assert "Mixed grids" in built(grib_hours(9) + grib_hours(9, north=60), fails=True)
    assert "cannot be read" in built(b"<html>Request failed</html>", fails=True)


def test_selected_years_and_months(build, cli, tmp_path):
    next_year = era5(2 * V, V, LAT, LON, np.arange(8760, 2 * 8760))
    log = build(era5(U, V, LAT, LON), next_year, flags=["--years", "2000-2001", "--months", "12-2"])
    assert_percentiles(tmp_path / "set", np.hypot(U, V)[np.r_[: 59 * 24, -31 * 24 : 0]])
    assert "selected years: 2000" in log
    assert "gaps" not in log
    assert "uneven" not in log
    sites = write(tmp_path / "s.csv", "lat,lon\n50,0\n")
    log = cli("exceedance-points", sites, "-s", 8, "--maps", tmp_path / "set", "-o", tmp_path / "o.csv").err
    (row,) = read_csv(tmp_path / "o.csv")
    assert float(row["hours_yr"]) == pytest.approx(float(row["p_exceed"]) / 100 * 90.25 * 24)
    assert log.count("only some months") == 1
    with pytest.warns(UserWarning, match="only some months"):
        p2148.open_maps(tmp_path / "set")
    cli("site-report", sites, "--maps", tmp_path / "set", "-o", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "only some months" in page
    assert ("of these months" in page, " year" in page) == (True, False)


def test_gaps_uneven_seasons_and_missing_nodes(build, tmp_path):
    u = U.copy()
    u[:3000, 0, 0] = np.nan
    log = build(era5(u, V, LAT, LON), era5(U[:700], V[:700], LAT, LON, np.arange(9000, 9700)))
    assert all(text in log for text in ("240 hours are missing", "seasons are uneven", "1 node lacks"))
    assert np.isnan(p2148.open_maps(tmp_path / "set").wind_speed(50.5, [-0.5, -0.25], 1)).tolist() == [True, False]


def at_100_m():
    return [{name.replace("10", "100"): variable for name, variable in era5(U, V, LAT, LON).items()}]


MONTH_STARTS = (np.arange("2001-01", "2003-01", dtype="datetime64[M]") - START).astype("timedelta64[h]").astype(int)
REFUSED = {
    "monthly or daily values": lambda: [era5(U, V, LAT, LON, np.arange(8760) * 24)],
    "0.nc holds monthly": lambda: [era5(U[:576], V[:576], LAT, LON, (MONTH_STARTS[:, None] + np.arange(24)).ravel())],
    "1.nc holds monthly": lambda: [era5(U, V, LAT, LON), era5(U[:24], V[:24], LAT, LON, MONTH_STARTS + 8760)],
    "at 100 m only": at_100_m,
    "Mixed grids in 0.nc and 1.nc": lambda: [era5(U, V, LAT, LON), era5(U, V, LAT, np.add(LON, 0.1))],
    "not on a regular grid": lambda: [era5(U, V, [50.5, 50.4, 50], LON)],
    "unit 'cm/s' is unknown": lambda: [era5(U, V, LAT, LON, units="cm/s")],
    "8759 hours": lambda: [era5(U[1:], V[1:], LAT, LON)] * 2,
    "8000 hours": lambda: [era5(np.where(np.arange(8760)[:, None, None] < 8000, U, np.nan), V, LAT, LON)],
    "only one component": lambda: [without(era5(U, V, LAT, LON), "v10")],
    "which is impossible": lambda: [era5(U * 100, V, LAT, LON)],
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(build, tmp_path, message):
    assert message in build(*REFUSED[message](), fails=True)
    assert not list(tmp_path.rglob("*.tif"))


@pytest.mark.parametrize("unlimited", [None, "valid_time"])
@pytest.mark.parametrize("file_format", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF4"])
def test_file_cut_short_is_refused(cli, tmp_path, file_format, unlimited):
    chunks = {"chunks": (1000, 3, 4)} if file_format == "NETCDF4" else {}
    path = write_netcdf(tmp_path / "in.nc", era5(U, V, LAT, LON, **chunks), file_format, unlimited)
    cli("build", path, tmp_path / "set")
    write(path, path.read_bytes()[:-4])
    assert "in.nc cannot be read" in cli("build", path, tmp_path / "set", fails=True).err
    assert_percentiles(tmp_path / "set", np.hypot(U, V))


@pytest.fixture(scope="module")
def wide(tmp_path_factory):
    """Enough nodes for many tiles."""
    u, v = gusty_components((1032, 150, 160))
    lat, lon = np.arange(150) / 4, np.arange(160) / 4 + 340
    return (
        write_netcdf(tmp_path_factory.mktemp("wide") / "wide.nc", era5(u, v, lat, lon, chunks=(24, 150, 160))),
        np.hypot(u, v),
        lat,
        lon,
    )


SMALL = Resources(memory_mb=280, workers=1)


@pytest.mark.slow
def test_cancelled_build_resumes_to_the_same_bytes_and_notices_changes(wide, tmp_path):
    log = []
    progress = Progress(on_info=log.append, on_warning=log.append)

    def build_into(name, resources=SMALL, cancel=False):
        log.clear()
        stopping = replace(
            progress, is_cancelled=lambda: cancel and len(list((tmp_path / name).glob(".*/*/*.npy"))) >= 3
        )
        build_maps(wide[0], tmp_path / name, Selection(months=(1, 2)), resources, stopping)
        return " ".join(log)

    build_into("whole", Resources())
    assert_percentiles(tmp_path / "whole", *wide[1:])
    for name in ("resumed", "changed"):
        with pytest.raises(Cancelled):
            build_into(name, cancel=True)
    assert re.search("of which [34] are already finished", build_into("resumed"))
    wide[0].touch()
    assert re.search("starts afresh.*of which 0 are", build_into("changed"))
    assert contents(tmp_path / "resumed") == contents(tmp_path / "whole") == contents(tmp_path / "changed")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak memory from /proc")
def test_killed_build_resumes_and_keeps_under_its_memory_cap(wide, cli, tmp_path):
    arguments = ["build", str(wide[0]), str(tmp_path / "set"), "--months", "1-2", "--memory", "280"]
    with subprocess.Popen([sys.executable, "-m", "p2148.p2148_plugin.cli", *arguments]) as process:
        while process.poll() is None and not list(tmp_path.glob("set/.*/*/*.npy")):
            time.sleep(0.005)
        process.kill()
    code = "import sys; from p2148.p2148_plugin import cli; cli.main(sys.argv[1:])\n"
    code += "print(open('/proc/self/status').read())"
    run = python(code, *arguments)
    assert re.search("of which [1-9]", run.stderr)
    assert int(re.search(r"VmHWM:\s+(\d+)", run.stdout)[1]) < 280_000
    assert_percentiles(tmp_path / "set", *wide[1:])
    assert "too little memory" in cli(*arguments[:-1], 100, fails=True).err


@pytest.mark.slow
def test_export_in_itus_format_keeps_the_origin(cli, rough, tmp_path):
    from_antimeridian = {p: np.roll(rough[p], 720, axis=1) for p in LISTED}
    ours = store_set(tmp_path / "ours", replace(ITU_GRID, west=-180), from_antimeridian)
    cli("export", "--maps", ours, "-o", tmp_path / "out.zip")
    back = p2148.import_maps(tmp_path / "out.zip", tmp_path / "back")
    assert back.source == p2148.open_maps(ours).source
    assert np.array_equal(back.wind_speed(ITU_GRID.latitudes()[:, None], ITU_GRID.longitudes(), 5), rough[5])


def test_regional_set_cannot_be_exported(build, cli, tmp_path):
    build(era5(U, V, LAT, LON))
    assert "Only a global set" in cli("export", "--maps", tmp_path / "set", "-o", tmp_path / "out.zip", fails=True).err


@pytest.mark.realdata
@pytest.mark.parametrize("name", ["era5_hornsrev", "era5_forms/packed_int16_2018.nc"])
def test_real_netcdf(cli, tmp_path, name):
    source, speeds = real_data(name), []
    for path in source.glob("*.nc") if source.is_dir() else [source]:
        with netCDF4.Dataset(path) as file:
            speeds.append(np.array(np.hypot(file["u10"][:], file["v10"][:])))
            lat, lon = (np.round(np.array(file[axis][:], float), 4) for axis in ("latitude", "longitude"))
    cli("build", source, tmp_path / "set")
    assert_percentiles(tmp_path / "set", np.concatenate(speeds), lat, lon)


@pytest.mark.realdata
def test_real_grib_and_unfit_files(cli, tmp_path):
    path = real_data("era5_forms/one_point_2015.grib")
    # With one point, each 120-byte message's value is its reference number, an IBM float.
    words = np.frombuffer(path.read_bytes(), np.uint8).reshape(-1, 120)[:, 98:102].astype(float)
    values = (
        np.where(words[:, 0] > 127, -1, 1) * 16 ** (words[:, 0] % 128 - 64) * (words[:, 1:] @ 256.0 ** -np.arange(1, 4))
    )
    cli("build", path, tmp_path / "set")
    assert_percentiles(tmp_path / "set", np.hypot(values[::2], values[1::2])[:, None, None], [37], [25.9])
    assert "24 hours" in cli("build", path.with_name("valid_time_one_day.nc"), tmp_path / "set", fails=True).err
    assert re.search(
        "100 m only.*monthly", cli("build", path.with_name("expver_monthly_100m.nc"), tmp_path / "set", fails=True).err
    )
