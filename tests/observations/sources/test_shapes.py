"""Tables found by their shape, what their preambles say, and what `inspect` shows."""

import re

import numpy as np
import pytest

from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.observations.sources.record_source import file_source
from p2148.p2148_plugin.observations.sources.records import ReadOptions
from p2148.p2148_plugin.observations.station.grouping import sort_stations
from support import climate
from support.files import real_data, write, zipped
from support.product import printed, read_csv, statistics

TIMES = (climate.START + np.arange(60) * 3600).astype(object)


def lines(row):
    return "".join(row(time, n % 10 + 1) + "\n" for n, time in enumerate(TIMES))


def epw_header(source):
    return (
        f"LOCATION,Town,ST,USA,{source},725300,41.98,-87.92,-6.0,201.0\n"
        + "".join(f"{name},0\n" for name in ("DESIGN CONDITIONS", "A", "B", "C", "COMMENTS 1", "COMMENTS 2"))
        + "DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31\n"
    )


def epw_line(time, speed):
    return f"{time.year},{time.month},{time.day},{time.hour + 1},0,?9?9{',0' * 14},270,{speed}{',0' * 13}"


PLAIN = lines(lambda t, s: f"{t},{s},270")


@pytest.mark.parametrize(
    ("text", "flags", "largest"),
    [
        ("# time, wind speed (knots), as it once was\nMast 7\n\ntime,wind speed (m/s),x\n" + PLAIN, [], 10),
        ("time,wind speed,x\n" + PLAIN + "\nTotal,330\nUnits: km/h\n", [], 10 / 3.6),
        (PLAIN, ["--speed-variable", "#2"], 10),
        ("time,wind speed (miles-per-hour),x\n" + PLAIN, [], 4.4704),
        ("time,wind speed\n" + lines(lambda t, s: f"{t},{s if s > 1 else 'Calm'}"), [], 10),
        ("year,doy,hour,wind speed\n" + lines(lambda t, s: f"{t:%Y,%j,%H},{s}"), [], 10),
        ("일시,최대풍속(m/s),평균풍속(m/s)\n" + lines(lambda t, s: f"{t},30,{s}"), [], 10),
        (
            epw_header("AMY") + lines(epw_line) + f"2001,1,9,1,0,?9?9{',0' * 14},999,999{',0' * 13}\n",
            [],
            10,
        ),
        (
            "year,month,day,hour,wdir,wdir_source,wspd,wspd_source\n"
            + lines(lambda t, s: f"{t:%Y,%m,%d,%H},270,isd_lite,{s * 3.6},isd_lite")
            + "2001,01,09,00,270,dwd_mosmix,90,dwd_mosmix\n",
            [],
            10,
        ),
        (
            "POSTE;DATE;FF;QFF;DD\n"
            + lines(lambda t, s: f"29075001;{t:%Y%m%d%H};{s},5;1;270")
            + "29075001;2001010900;40,0;2;270\n",
            [],
            10.5,
        ),
        ("valid_time,u10,v10,latitude,longitude\n" + lines(lambda t, s: f"{t},{0.6 * s},{-0.8 * s},55.5,8.0"), [], 10),
    ],
    ids=["comment", "footer", "no header", "spelt", "calm", "doy", "korean", "epw", "meteostat", "meteo-france", "cds"],
)
def test_layouts(cli, tmp_path, text, flags, largest):
    found = printed(cli("station", write(tmp_path / "a.csv", text.encode()), *flags))
    assert (found["RECORDS"], found["LARGEST"]) == pytest.approx((60, largest), abs=1e-4)


@pytest.mark.parametrize(("year", "records", "largest"), [(2001, 60, 10), (2004, 61, 25)])
def test_a_column_of_days_has_366_only_in_a_leap_year(cli, tmp_path, year, records, largest):
    text = "year,doy,hour,wind speed (m/s)\n" + lines(lambda t, s: f"{t:%Y,%j,%H},{s}") + f"{year},366,12,25\n"
    run = cli("station", write(tmp_path / "a.csv", text))
    assert (printed(run)["RECORDS"], printed(run)["LARGEST"]) == (records, largest)
    assert ("1 record has no readable time" in run.err) == (records == 60)


@pytest.mark.parametrize("names", ["source,code", "code,source"])
def test_a_flag_takes_its_meaning_from_a_column_in_any_place(cli, tmp_path, names):
    """In GHCNh, U is a failed check except from source 313, and 5 is one only from sources such as 220."""
    marks = {10: ("220", "5"), 9: ("220", "U"), 8: ("313", "U")}
    header = names.replace("source", "wind_speed_Source_Code").replace("code", "wind_speed_Quality_Code")

    def row(time, speed):
        source, code = marks.get(speed, ("220", "1"))
        return f"{names.replace('source', source).replace('code', code)},USW00094846,{time},{speed}"

    found = printed(cli("station", write(tmp_path / "a.csv", f"{header},Station_ID,DATE,wind_speed\n" + lines(row))))
    assert (found["RECORDS"], found["LARGEST"]) == (48, 8)


def test_epw_files_of_actual_years_give_return_values(cli, tmp_path):
    times, speeds = climate.stormy(2 * 8760, seed=3)
    records = [epw_line(time, round(speed, 1)) + "\n" for time, speed in zip(times.astype(object), speeds)]

    def study(source):
        for year, start in enumerate((0, 8760)):
            write(tmp_path / source / f"{year}.epw", epw_header(source) + "".join(records[start : start + 8760]))
        return cli("station", tmp_path / source)

    expected = statistics(times + 3600, speeds.round(1)).storms_100
    assert printed(study("AMY"))["STORMS_100"] == pytest.approx(expected, abs=1e-3)
    typical = study("IWEC Data")
    assert printed(typical)["STORMS_100"] is None
    assert "a typical year holds no extremes" in typical.err


def test_a_preamble_with_decimal_commas(tmp_path):
    text = "STATION ID:;A001\nLATITUDE:;-15,78944444\nLONGITUDE:;-47,92583332\nDatum;Wind (m/s)\n"
    path = write(tmp_path / "a.csv", text + lines(lambda t, s: f"{t};{s},5"))
    (station,) = sort_stations(file_source(path, ReadOptions(), False), Progress())
    assert (station.id, station.position) == ("A001", (-15.789444, -47.925833))


@pytest.mark.parametrize(
    ("header", "flags", "message"),
    [
        ("time,humidity,snow", [], "nothing.* is wind"),
        ("time,wind speed,wind direction", ["--speed-variable", "wind speed,wind direction"], "u and v"),
        ("일시,평균풍속,x".encode("cp949").decode("latin-1"), [], "--encoding"),
    ],
)
def test_refusals(cli, tmp_path, header, flags, message):
    path = write(tmp_path / "a.csv", f"{header}\n{PLAIN}".encode("latin-1"))
    assert re.search(message, cli("station", path, *flags, fails=True).err)


def test_an_unlikely_unit_is_the_first_warning(tmp_path):
    first = statistics(write(tmp_path / "a.csv", "time,speed\n" + lines(lambda t, s: f"{t},18"))).warnings[0]
    assert re.search("unlikely.*5.0 m/s if the file is in km/h, 8.0 if in mph, and 9.3 if in knots", first)


def test_a_direction_that_is_none_and_a_member_without_the_column(cli, tmp_path):
    members = {"a.csv": "time,v,wind direction\n" + lines(lambda t, s: f"{t},{s},?"), "b.csv": "time,rain,x\n" + PLAIN}
    run = cli("station", write(tmp_path / "a.zip", zipped(members)), "--speed-variable", "v")
    assert (printed(run)["RECORDS"], "gives no direction" in run.err) == (60, True)


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
def test_the_fast_path_agrees_with_the_general_one(tmp_path, ending):
    random = np.random.default_rng(7)
    speeds = ["1", " 2.5", "3. ", "", "-999", "Calm", "1e1", "x", "12.250000000001", "0"]
    times = climate.START + np.arange(3000) * 600
    cells = [[str(time), random.choice(["A", "B"]), *random.choice(speeds, 2)] for time in times]
    found = []
    for quote in ("", '"'):  # quoted text takes the general path
        rows = [
            "time,station,wind speed,wind direction",
            *(",".join(f"{quote}{c}{quote}" for c in row) for row in cells),
        ]
        path = write(tmp_path / "a.csv", ending.join(rows).encode())
        stations = sort_stations(file_source(path, ReadOptions(), False), Progress())
        parts = [part for station in stations for part in station.parts]
        found.append(
            [np.concatenate([getattr(part, name) for part in parts]) for name in ("seconds", "speeds", "directions")]
        )
    assert len(found[0][0]) == 3000
    np.testing.assert_array_equal(*found)


def test_inspect_shows_how_we_know_and_what_is_missing(cli, tmp_path):
    shown = cli("inspect", write(tmp_path / "a.csv", "time,wind speed (kt),wind direction\n" + PLAIN)).out
    for line in ("unit +knots +stated", "Height +10 m +assumed", "2001-01-01 01:00 +2"):
        assert re.search(line, shown), shown
    run = cli("inspect", write(tmp_path / "a.csv", "time,humidity,snow\n" + PLAIN), fails=True)
    assert re.search("(?s)Time +time.*no column of mean wind speed", run.out + run.err)


def test_letter_flags_and_jpls_bits(cli, tmp_path):
    base = {
        "time": (("n",), np.arange(40.0), {"units": "hours since 2001-01-01"}),
        "lat": (("n",), np.ones(40), {}),
        "lon": (("n",), np.ones(40), {}),
    }
    speeds = (("n",), np.arange(40.0) / 2, {"units": "m s-1"})
    letters = (("n", "string1"), np.array([[b"Z"], [b"K"]] * 20), {})
    ship = climate.write_netcdf(tmp_path / "a.nc", {**base, "WSPD": speeds, "WSPD_quality_control": letters})
    assert printed(cli("station", ship))["RECORDS"] == 20
    meanings = "ice_edge_flag wind_retrieval_flag high_wind_speed_flag rain_impact_flag_usable rain_impact_flag"
    masks = np.int16([256, 512, 1024, 4096, 8192])
    flags = (("n",), np.resize(masks, 40), {"flag_meanings": meanings, "flag_masks": masks})
    swath = climate.write_netcdf(tmp_path / "b.nc", {**base, "retrieved_wind_speed": speeds, "flags": flags})
    assert printed(cli("station", swath))["RECORDS"] == 16


def test_wrf_on_a_fixed_grid_and_a_spread_in_netcdf(cli, tmp_path):
    u, v = climate.gusty_components((20, 2, 2))
    dimensions = ("Time", "south_north", "west_east")
    variables = {
        "XTIME": (("Time",), np.arange(20.0) * 60, {"units": "minutes since 2001-01-01 00:00:00"}),
        "XLAT": (dimensions, np.broadcast_to([[50.0], [50.1]], u.shape), {"units": "degree_north"}),
        "XLONG": (dimensions, np.broadcast_to([5.0, 5.1], u.shape), {"units": "degree_east"}),
        "U10": (dimensions, u, {"units": "m s-1"}),
        "V10": (dimensions, v, {"units": "m s-1"}),
    }
    found = printed(cli("station", climate.write_netcdf(tmp_path / "wrf.nc", variables), "--lat", 50.1, "--lon", 5))
    assert found["MEAN"] == pytest.approx(np.hypot(u, v)[:, 1, 0].mean(), abs=1e-4)
    spread = climate.write_netcdf(tmp_path / "es.nc", climate.era5(u, v, [50, 51], [5, 6], GRIB_dataType="es"))
    assert "mean or spread" in cli("build", spread, tmp_path / "set", "--months", 1, fails=True).err


@pytest.mark.realdata
def test_real_positions_and_ships(cli, tmp_path):
    cli("stations", real_data("stations/inmet"), "-o", tmp_path / "a.csv")
    places = [float(row[axis]) for row in read_csv(tmp_path / "a.csv") for axis in ("lat", "lon")]
    assert places == pytest.approx([-15.7894, -47.9258, -15.5964, -47.6258], abs=1e-4)
    for name, height, expected in (("fmt", None, (54, 9.019)), ("mt", 24, (127, 3.762))):
        found = statistics(real_data(f"stations/imos_soop_{name}.nc"), result_height=height)
        assert (found.records, found.mean) == pytest.approx(expected, abs=0.04)  # ours is weighted by time
