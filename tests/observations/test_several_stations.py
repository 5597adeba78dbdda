import numpy as np
import pytest

from support.climate import return_value, series_csv, stormy, write_netcdf
from support.files import write
from support.product import printed, read_csv

TIMES, SPEEDS = stormy(9000)


def network(path, header="station,time,lat,lon,ws (m/s)", count=300):
    """A at 50° N 1° E; B, twice as windy, at 52° N 181° E; and =C, with one record."""
    stations = [("A", 50, 1, 1, count), ("B", 52, 181, 2, count), ("=C", "", "", 1, 1)]
    rows = [
        f"{name},{TIMES[n]},{lat},{lon},{SPEEDS[n] * k}\n"
        for n in range(count)
        for name, lat, lon, k, size in stations
        if n < size
    ]
    return write(path, header + "\n" + "".join(rows) + "Total,,,,7\n")


@pytest.mark.parametrize("choice", [["--station", "b"], ["--station", "B", "--station-variable", "station"]])
def test_a_station_is_chosen_by_name_or_refused_with_the_list(cli, tmp_path, choice):
    path = network(tmp_path / "a.csv")
    assert "3 stations: A; B; =C" in cli("station", path, fails=True).err
    assert "does not name one station" in cli("station", path, "--station", "D", fails=True).err
    assert printed(cli("station", path, *choice))["MEAN"] == pytest.approx(2 * SPEEDS[:300].mean(), abs=1e-4)


def test_stations_are_told_by_position_and_the_nearest_is_taken(cli, tmp_path):
    rows = [f"{TIMES[n]},{lat + n % 2 / 100},0,{speed}\n" for n in range(20) for lat, speed in [(50, 3), (50.2, 7)]]
    path = write(tmp_path / "a.csv", "time,lat,lon,ws\n" + "".join(rows))
    assert "2 stations" in cli("station", path, fails=True).err
    assert printed(cli("station", path, "--lat", 50.15, "--lon", 0))["MEAN"] == 7


def test_ndbc_file_names_tell_buoys_apart(cli, tmp_path):
    for name, year in [("44005h2001.txt", 2001), ("44005h2002.txt", 2002), ("46001h2003.txt", 2003)]:
        write(tmp_path / "in" / name, f"YYYY MM DD hh WD WSPD GST\n{year} 01 01 00 1 2.0 3\n{year} 01 01 01 1 2.0 3\n")
    assert "44005; 46001" in cli("station", tmp_path / "in", fails=True).err
    assert printed(cli("station", tmp_path / "in", "--station", 44005))["RECORDS"] == 4


def test_copies_of_a_file_count_once_but_other_stations_are_refused(cli, tmp_path):
    for name in "abc":
        write(tmp_path / "in" / f"{name}.csv", series_csv(TIMES[:50], SPEEDS))
    assert printed(cli("station", tmp_path / "in"))["RECORDS"] == 50
    write(tmp_path / "in" / "c.csv", series_csv(TIMES[:50], SPEEDS + 1))
    assert "may be several stations" in cli("station", tmp_path / "in", fails=True).err


@pytest.mark.parametrize("suffix", ["csv", "geojson", "gpkg", "shp", "xlsx"])
def test_every_station_gets_a_row_and_the_result_can_be_compared(cli, tmp_path, suffix):
    network(tmp_path / "in" / "a.csv", count=9000)
    write(tmp_path / "in" / "broken.nc", "not NetCDF")
    cli("stations", tmp_path / "in", "-p", 1, "-o", tmp_path / f"out.{suffix}")
    fields = ["--reference-field", "mean", "--estimate-field", "largest"]
    assert (
        printed(cli("compare-points", tmp_path / f"out.{suffix}", *fields, "-o", tmp_path / "rows.csv"))["COUNT"] == 2
    )
    a, b, c, broken = read_csv(tmp_path / "rows.csv")
    expected = [
        9000,
        9000 / 8766,
        SPEEDS.mean(),
        np.percentile(SPEEDS, 99),
        return_value(TIMES, SPEEDS, 9000 / 8766, 100),
    ]
    assert [float(a[name]) for name in ("records", "years", "mean", "W_1", "return_100")] == pytest.approx(
        expected, abs=0.01
    )
    assert (b["station"], float(b["lon"]), a["quality"]) == ("B", -179, "good")
    assert (c["station"], c["mean"], c["lat"]) == ("'=C" if suffix == "csv" else "=C", "", "")
    assert ("fewer than two" in c["quality"], "cannot be read" in broken["quality"]) == (True, True)


def test_stations_in_netcdf(cli, tmp_path):
    variables = {
        "time": (("time",), np.arange(20), {"units": "hours since 2001-01-01"}),
        "name": (("station", "letters"), np.array([[b"a", b"b"], [b"c", b""]]), {"cf_role": "timeseries_id"}),
        "lat": (("station",), [50.0, 60.0], {}),
        "lon": (("station",), [1.0, 2.0], {}),
        "wind_speed": (("station", "time"), np.repeat([[3.0], [7.0]], 20, 1), {"units": "m/s"}),
    }
    path = write_netcdf(tmp_path / "a.nc", variables)
    assert "ab; c" in cli("station", path, fails=True).err
    assert printed(cli("station", path, "--lat", 59, "--lon", 2))["MEAN"] == 7
    cli("stations", path, "-o", tmp_path / "o.csv")
    assert [(row["station"], row["mean"], row["lat"]) for row in read_csv(tmp_path / "o.csv")] == [
        ("ab", "3.0", "50.0"),
        ("c", "7.0", "60.0"),
    ]


def test_a_filter_that_removes_the_wanted_station_says_so(cli, tmp_path):
    path = network(tmp_path / "a.csv")
    assert "removed a nearer one" in cli("station", path, "--lat", 50, "--lon", 1, "--where", "station=B").err
    assert "nearer" not in cli("station", path, "--lat", 50, "--lon", 1, "--where", "station=A").err
    assert "No row of a station 'A'" in cli("station", path, "--station", "A", "--where", "station=B", fails=True).err
