import gzip
from types import SimpleNamespace

import netCDF4
import numpy as np
import pytest

import p2148
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.basics.times import as_stamp
from p2148.p2148_plugin.files.unpacking import InputFile
from p2148.p2148_plugin.observations.cleaning import Cleaner
from p2148.p2148_plugin.observations.sources.netcdf import guess_series
from p2148.p2148_plugin.observations.sources.record_source import file_source
from p2148.p2148_plugin.observations.sources.records import ReadOptions
from support.climate import era5, write_netcdf
from support.files import real_data, write, zipped
from support.product import printed, read_raster

SPEED = {"units": "m s-1"}


def track(values, attributes=SPEED, name="wind_speed", time=None, **more):
    count = len(values)
    return {
        "time": (("n",), *(time or (np.arange(count), {"units": "hours since 2001-01-01"}))),
        "lat": (("n",), np.ones(count), {}),
        "lon": (("n",), np.ones(count), {}),
        name: (("n",), values, attributes),
        **{key: (("n",), *variable) for key, variable in more.items()},
    }


def kept(path, **options):
    """The speeds in m/s at 10 m that a gridded climate would pool, their times, and the log."""
    reading, log, parts = ReadOptions(**options), [], []
    cleaner, progress = Cleaner(reading), Progress(on_info=log.append, on_warning=log.append)
    for found, _ in file_source(path, reading, scattered=True).batches(progress, None):
        speeds, usable = cleaner.speeds(found)
        parts.append(np.array([speeds[usable], found.seconds[usable]]))
    cleaner.report(progress)
    speeds, seconds = np.hstack(parts)
    return SimpleNamespace(speeds=speeds.round(4).tolist(), times=[as_stamp(s) for s in seconds[:9]], log=" ".join(log))


@pytest.fixture
def read(tmp_path):
    return lambda variables, file_format="NETCDF4", **options: kept(
        write_netcdf(tmp_path / "a.nc", variables, file_format), **options
    )


CENTI = {"scale_factor": 0.01}


@pytest.mark.parametrize(
    ("stored", "attributes"),
    [
        (np.int16([500, 2000, 6000]), {**CENTI, "valid_range": np.int16([0, 5000])}),
        (np.int16([500, 2000, 6000]), {**CENTI, "valid_range": np.float32([0, 50])}),
        (np.int16([500, 2000, 6000]), {**CENTI, "valid_min": np.int16(0), "valid_max": np.int16(50)}),
        (np.int16([500, 2000, 6000]), {**CENTI, "valid_max": 5000.0}),
        (np.float32([5, 20, 60]), {"valid_max": np.float32(20)}),
        (np.float32([5, 20, 77.7, 88]), {"missing_value": np.float32([77.7, 88])}),
        (np.int16([-15000, 0, -32767]), {"scale_factor": 0.001, "add_offset": 20.0}),
        (np.uint16([5000, 20000, 65535]), {"scale_factor": 0.001}),
        (
            np.uint8([40, 160, 255, 252]).view(np.int8),
            {"scale_factor": 0.125, "_Unsigned": "true", "_FillValue": np.int8(-1), "valid_range": np.int8([0, -6])},
        ),
        (
            np.uint16([10000, 40000, 65535]).view(np.int16),
            {"scale_factor": 0.0005, "_Unsigned": "true", "_FillValue": np.int16(-1)},
        ),
        (np.float32([18, 72]), {"units": "km hr-1"}),
        *((np.float32([5, 20]), {"units": unit}) for unit in ("meters s-1", "meters/sec", "m s⁻¹")),
    ],
)
def test_missing_values_ranges_and_units(read, stored, attributes):
    assert read(track(stored, {**SPEED, **attributes})).speeds == [5, 20]


def test_a_components_minimum_of_zero_is_ignored(read):
    limits = {**SPEED, **CENTI, "valid_min": np.int16(0), "valid_max": np.int16(6000)}
    assert read(track(np.int16([-300]), limits, "UWND", VWND=(np.int16([-400]), limits))).speeds == [5]


@pytest.mark.parametrize(
    ("value", "units", "calendar", "expected"),
    [
        (25, "hours since 2000-1-1 0", "standard", "2000-01-02 01:00"),
        (25, "hours since 2000-1-1 0:00", "gregorian", "2000-01-02 01:00"),
        (1, "days since 2000-01-01 00:00:00 -6:00", "standard", "2000-01-02 06:00"),
        (17067072, "hours since 1-1-1 00:00:0.0", "standard", "1948-01-01 00:00"),
        (365 * 150 + 59.5, "days since 1850-01-01", "noleap", "2000-03-01 12:00"),
        (360 * 151 + 59.5, "days since 1850-01-01", "360_day", "2001-02-28 12:48"),
        (360 * 151 + 359, "days since 1850-01-01", "360_day", "2001-12-30 00:00"),
    ],
)
def test_times(read, value, units, calendar, expected):
    assert read(track([5.0], time=([float(value)], {"units": units, "calendar": calendar}))).times == [expected]


def test_wrf_with_times_as_text(read):
    cube, wind = ("Time", "south_north", "west_east"), np.ones((2, 1, 2), np.float32)
    variables = {
        "Times": (
            ("Time", "DateStrLen"),
            np.frombuffer(b"2005-08-28_00:00:002005-08-28_03:00:00", "S1").reshape(2, 19),
            {},
        ),
        "XLAT": (cube, wind, {"units": "degree_north"}),
        "XLONG": (cube, wind, {"units": "degree_east"}),
        "U10": (cube, 3 * wind, SPEED),
        "V10": (cube, 4 * wind, SPEED),
    }
    found = read(variables, "NETCDF3_CLASSIC")
    assert (found.speeds, found.times[-1]) == ([5] * 4, "2005-08-28 03:00")


def on_levels(levels, unit, name="height"):
    variables = track([0.0])
    variables[name] = ((name,), np.float32(levels), {"units": unit})
    variables["wind_speed"] = (("n", name), [np.arange(len(levels)) + 6.0], SPEED)
    return variables


def test_nothing_is_taken_for_10_m_that_is_not(read):
    assert read(on_levels([2, 10, 100], "m")).speeds == [7]
    assert read(on_levels([100], "m"), roughness=0.1).speeds == [4]
    assert read(on_levels([50, 100], "m"), height=100, roughness=0.1).speeds == [round(7 / 1.5, 4)]
    assert read(track([6.0], name="wind_speed_100m"), roughness=0.1).speeds == [4]
    assert read(track([6.0], name="wind_speed_100m", wind_speed_10m=([3.0], SPEED))).speeds == [3]
    for variables, message in [
        (on_levels([50, 100], "m"), "@ 50 m; wind_speed @ 100 m"),
        (on_levels([850], "hPa", "level"), "pressure or model levels"),
        (on_levels([1, 2], "1", "ambiguity"), "several series for one place"),
        (track([6.0], name="u10"), "one component"),
    ]:
        with pytest.raises(p2148.P2148Error, match=message):
            read(variables)


def flagged(**attributes):
    wind = {**SPEED, "ancillary_variables": "status"}
    return track(np.arange(1.0, 9), wind, status=(np.int16([0, 1, 2, 4, 8, 16, 32, 3]), attributes))


MEANINGS = "rain_detected low_wind_speed no_ice retrieval_failed rain_flag_not_usable over_land"
MASKS = {"flag_masks": np.int16([1, 2, 4, 8, 16, 32]), "flag_meanings": MEANINGS, "valid_max": np.int16(3)}


def test_an_unknown_product_is_screened_by_what_its_flags_mean(read):
    found = read(flagged(**MASKS))
    assert (found.speeds, "status: rain_detected: 2 records dropped" in found.log) == ([1, 3, 4, 6], True)
    assert read(flagged(flag_values=np.int16([0, 1, 2]), flag_meanings="good bad probably_good")).speeds == [
        1,
        3,
        4,
        5,
        6,
        7,
        8,
    ]
    assert "could not interpret" in read(flagged(flag_values=np.int16([0, 1]), flag_meanings="alpha beta")).log
    assert "has no quality flag" in read(track([1.0, 2.0])).log


def test_the_users_choice_of_flags(read):
    variables = {
        **flagged(**MASKS),
        "surface": (("n",), np.int8([1] + [0] * 7), {"flag_values": np.int8([0, 1]), "flag_meanings": "sea lake"}),
    }
    assert len(read(variables, use_flags=False).speeds) == 8
    assert read(variables, reject_flags="Low_wind_speed, surface:lake").speeds == [2, 4, 5, 6, 7]
    found = read(variables, quality="status", accepted=(0,))
    assert (found.speeds, "is a bit mask" in found.log) == ([1], True)
    with pytest.raises(p2148.P2148Error, match=r"no flag that means 'snow'.*rain_detected"):
        read(variables, reject_flags="snow")


def test_products_with_rules_of_their_own(read):
    bits = np.int32([0, 1 << 9, 1 << 11, 1 << 15, 1 << 17, 1 << 19])
    assert read(track(np.arange(6.0), wvc_quality_flag=(bits, {}))).speeds == [0, 2, 3, 5]
    qc = (np.int8([0, 1, 2, 3]), {})
    assert read(track(np.arange(4.0), name="WSPD", WSPD_quality_control=qc)).speeds == [1, 2]
    assert read(track(np.arange(4.0), name="WSPD", WSPD_QC=qc)).speeds == [0, 1, 2]
    meanings = {
        "flag_masks": np.int16([1, 2, 4, 8]),
        "flag_meanings": "microwave land possible_ice observation_is_bad__rain",
    }
    found = read(track(np.arange(4.0), l2p_flags=(np.int16([1, 2, 4, 8]), meanings)))
    assert (found.speeds, "unfit for extremes" in found.log) == ([0, 2], True)


def test_an_altimeter_in_a_group(tmp_path):
    rain = {"flag_values": np.int8([0, 1, 2]), "flag_meanings": "no_rain rain high_probability_of_no_rain"}
    variables = track(
        [1.0, 2, 3], name="wind_speed_alt", rain_flag=(np.int8([0, 1, 2]), rain), rad_rain_flag=(np.int8([1] * 3), rain)
    )
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        for name, count in (("data_20", 5), ("data_01", 3)):
            file.createGroup(name).createDimension("n", count)
        file["data_20"].createVariable("time", "f8", "n").units = "seconds since 2000-01-01"
        for name, (_, values, attributes) in variables.items():
            variable = file["data_01"].createVariable(name, np.asarray(values).dtype, "n")
            variable[:] = values
            variable.setncatts(attributes)
    assert kept(tmp_path / "a.nc").speeds == [1, 3]


def test_packed_empty_and_windless_files_in_a_folder(tmp_path):
    def content(variables):
        return write_netcdf(tmp_path / "a.nc", variables).read_bytes()

    write(tmp_path / "in" / "1.nc.gz", gzip.compress(content(track([1.0]))))
    write(tmp_path / "in" / "2.h5", content(track([2.0])))
    write(tmp_path / "in" / "3.nc", zipped({"data_0.nc": content(track([3.0]))}))
    write(tmp_path / "in" / "4.nc", content(track(np.empty(0))))
    write(tmp_path / "in" / "5.nc", content(track([1.0], name="sst")))
    found = kept(tmp_path / "in")
    assert (found.speeds, "2 files were skipped" in found.log) == ([1, 2, 3], True)


def test_batches_are_bounded_whatever_the_shape(tmp_path):
    u = np.ones((1, 1100, 2000), np.int8)
    path = write_netcdf(tmp_path / "a.nc", era5(u, u, np.linspace(-9, 9, 1100), np.linspace(0, 9, 2000)))
    sizes = [len(found.speeds) for found, _ in file_source(path, ReadOptions(), True).batches(Progress(), None)]
    assert (sum(sizes), max(sizes) <= 1 << 20) == (u.size, True)


@pytest.mark.parametrize(
    ("u", "v", "standard"),
    [
        ("uwnd", "vwnd", False),
        ("VAR_10U", "VAR_10V", False),
        ("10m_u_component_of_wind", "10m_v_component_of_wind", False),
        ("east", "north", True),
        ("a", "b", False),
    ],
)
def test_every_job_finds_the_same_wind_in_a_year_of_six_hourly_data(cli, tmp_path, u, v, standard):
    variables = era5(*np.ones((2, 1460, 1, 1)) * [[[[3]]], [[[4]]]], [1], [1], np.arange(1460) * 6)
    for old, new, direction in (("u10", u, "eastward"), ("v10", v, "northward")):
        dimensions, values, attributes = variables.pop(old)
        variables[new] = dimensions, values, {**attributes, "standard_name": f"{direction}_wind" * standard}
    path, flags = write_netcdf(tmp_path / "a.nc", variables), ["--speed-variable", "a,b"] * (u == "a")
    cli("build", path, tmp_path / "set", *flags)
    cli("grid-climate", path, "-o", tmp_path / "climate", *flags)
    assert printed(cli("station", path, *flags))["MEAN"] == p2148.open_maps(tmp_path / "set").wind_speed(1, 1, 50) == 5
    assert read_raster(tmp_path / "climate" / "annual_mean.tif").values.item() == 5


def test_a_station_from_u_and_v_in_two_files(cli, tmp_path):
    for name, value, hours in (("u10", 3.0, np.arange(20)), ("v10", 4.0, np.arange(5, 30))):
        write_netcdf(
            tmp_path / "in" / f"{name}.nc",
            track(np.full(len(hours), value), name=name, time=(hours, {"units": "hours since 2001-01-01"})),
        )
    found = printed(cli("station", tmp_path / "in"))
    assert (found["RECORDS"], found["MEAN"]) == (15, 5)
    assert "one component" in cli("station", tmp_path / "in" / "u10.nc", fails=True).err


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "records", "mean", "largest"),
    [
        ("swaths/ascat_20150702_084200_metopa_45145_eps_o_250_2300_ovw.l2.nc", 38478, 7.541, 20.25),
        ("swaths/ascat_subsets", 11208, 6.729, None),
        ("swaths/cfosat_scatterometer.nc", 28886, 8.978, 22.60),
        ("swaths/imos_sentinel1_sar.nc", 6643, 7.643, 9.65),
        ("swaths/amsr2_l2p.nc", 32623, 7.156, 15.80),
        ("swaths/sentinel6_altimeter.nc", 448, 7.909, 16.84),
        ("grids/ccmp.nc", 13224, 5.181, 10.28),
        ("grids/arome.nc", 63873, 6.992, 16.18),
    ],
)
def test_real_swaths_and_grids(cli, tmp_path, name, records, mean, largest):
    assert printed(cli("grid-climate", real_data(name), "--cell-size", 90, "-o", tmp_path))["RECORDS"] == records
    counts, means = (read_raster(tmp_path / f"{statistic}.tif").values for statistic in ("count", "annual_mean"))
    assert np.nansum(counts * means) / records == pytest.approx(mean, abs=0.0006)
    if largest and "sentinel6" not in name:  # whose largest is near land
        assert max(kept(real_data(name)).speeds) == pytest.approx(largest, abs=0.006)


@pytest.mark.realdata
def test_real_files_for_a_station_and_those_to_refuse(cli, tmp_path):
    found = printed(cli("station", real_data("grids/merra2"), "--lat", 49.5, "--lon", 5.625))
    assert (found["RECORDS"], found["MEAN"], found["LARGEST"]) == pytest.approx((71, 4.458, 10.63), abs=0.005)
    assert printed(cli("station", real_data("era5_forms/one_point_2015.grib")))["RECORDS"] == 8760
    for arguments in (["grid-climate", "-o"], ["build"]):
        assert (
            "pressure"
            in cli(arguments[0], real_data("grids/pressure_levels.nc"), *arguments[1:], tmp_path, fails=True).err
        )
    assert "projected" in cli("build", real_data("grids/arome.nc"), tmp_path, fails=True).err


@pytest.mark.parametrize(
    ("source", "is_model", "model"),
    [
        ("ERA5 hourly data", True, "ERA5"),
        ("era5-land", True, "ERA5-Land"),
        ("MERRA2 tavg1", True, "MERRA-2"),
        ("WRF, driven by ERA5", True, ""),
        ("a reanalysis", True, ""),
        ("a mast at Merrall Point", False, ""),
    ],
)
def test_a_model_is_named_only_where_the_file_names_one(tmp_path, source, is_model, model):
    path = write_netcdf(tmp_path / "a.nc", track([5.0, 6.0]))
    with netCDF4.Dataset(path, "a") as file:
        file.source = source
    guess = guess_series(InputFile(path, "a.nc"), ReadOptions())
    assert (guess.is_model, guess.model) == (is_model, model)


def test_a_gust_that_is_chosen_as_the_speed_is_known_as_one(tmp_path):
    described = {**SPEED, "long_name": "Maximum wind gust"}
    path = write_netcdf(tmp_path / "a.nc", track([5.0, 6.0], fg10=([7.0, 8.0], SPEED), fx=([7.0, 8.0], described)))
    guesses = [guess_series(InputFile(path, "a.nc"), ReadOptions(speed=name)) for name in (None, "fg10", "fx")]
    assert [guess.is_gust for guess in guesses] == [False, True, True]
