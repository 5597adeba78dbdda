"""What any release stored opens in every later one. Add a zip for each new format; never change one."""

import hashlib
import json
import os

import numpy as np
import pytest

import p2148
from support.climate import return_value, stormy
from support.files import unpack_released, write
from support.open_meteo import made_up
from support.oracle import LISTED
from support.product import read_csv, small_set, statistics


def test_format_1(tmp_path):
    unpack_released("map_set_format_1.zip", tmp_path)
    maps = p2148.open_maps(tmp_path)
    found = maps.wind_speed([[51], [50.5]], [-0.25, 0, 0.25], np.reshape(LISTED, (-1, 1, 1)))
    np.testing.assert_array_equal(found, [np.add([[0, 1, 2], [3, 4, np.nan]], 30 - i) for i in range(21)])
    assert maps.wind_speed(51, -0.25, 30, all_levels=True) == 16.5
    assert maps.source == "test data, not ITU-R P.2148"


def test_first_climate_folder(cli, tmp_path):
    """One cell, of the winds in `stormy(9000)` at 1° N, 1° E."""
    unpack_released("climate_folder_1.zip", tmp_path / "climate")
    sites = write(tmp_path / "sites.csv", "lat,lon\n1,2\n")
    cli("coastal-climate", tmp_path / "climate", sites, "-o", tmp_path / "out.csv")
    (row,) = read_csv(tmp_path / "out.csv")
    times, speeds = stormy(9000)
    expected = speeds.mean(), np.percentile(speeds[744:1416], 90), return_value(times, speeds, 8999 / 8766, 100)
    assert [float(row[name]) for name in ("mean", "p90_02", "return_100")] == pytest.approx(expected, abs=0.01)
    assert (row["storms_100"], row["cautions"]) == ("", "")


def test_the_first_list_of_sets(cli, default_place, tmp_path):
    """A file for each set in known-sets, which holds the folder's path."""
    unpack_released("map_set_format_1.zip", tmp_path / "set")
    folder = (tmp_path / "set").resolve()
    name = hashlib.sha256(os.fsencode(os.path.normcase(folder))).hexdigest()[:16]
    write(default_place.with_name("known-sets") / f"{name}.txt", os.fsencode(folder))
    (listed,) = json.loads(cli("sets", "--json").out)
    assert (listed["folder"], listed["source"], listed["fault"]) == (str(folder), "test data, not ITU-R P.2148", "")
    assert json.loads(cli("sets", "--forget", folder, "--json").out) == []


def test_the_climate_folder_with_storms(cli, tmp_path):
    """One cell, of the winds in `stormy(27000)` at 1° N, 1° E."""
    unpack_released("climate_folder_2.zip", tmp_path / "climate")
    sites = write(tmp_path / "sites.csv", "lat,lon\n1,2\n")
    cli("coastal-climate", tmp_path / "climate", sites, "-o", tmp_path / "out.csv")
    (row,) = read_csv(tmp_path / "out.csv")
    times, speeds = stormy(27000)
    expected = speeds.mean(), statistics(times, speeds, unit="m/s", height=10).storms_100
    assert [float(row[name]) for name in ("mean", "storms_100")] == pytest.approx(expected, abs=0.02)
    assert float(row["cautions"]) == 1  # under ten years


def test_the_first_kept_era5_years(cli, era5, default_place, tmp_path):
    """They lie in a folder named after the server's address, and are not asked for again."""
    server = hashlib.sha256(era5.url.encode()).hexdigest()[:16]
    unpack_released("era5_years_1.zip", default_place.with_name("era5") / server)
    cli("fetch-era5", "--lat", 55.5, "--lon", 7, "--first-year", 2001, "--last-year", 2001, "-o", tmp_path / "out")
    speeds = made_up(55.5, 7, np.arange("2001", "2002", dtype="datetime64[h]"))[0]
    assert not era5.requests
    assert statistics(tmp_path / "out").mean == pytest.approx(speeds.mean(), abs=0.001)


@pytest.mark.parametrize("suffix", ["csv", "gpkg"])
def test_the_first_records_of_fields(cli, tmp_path, suffix):
    """The field W_1 is recorded as ours, in knots at 30 m."""
    sites = unpack_released("field_records_1.zip", tmp_path) / f"sites.{suffix}"
    maps = "--maps", small_set(tmp_path / "set")
    cli("sample", sites, "-p", 50, *maps, "-o", tmp_path / "more.csv")
    metadata = (tmp_path / "more.qmd").read_text(encoding="utf-8")
    assert "FIELD_W_1: Wind exceeded 1 % of the time, knots at 30 m | SPEED_UNIT=knots | HEIGHT_M=30" in metadata
    refreshed = cli("sample", sites, "-p", 1, *maps, "--replace-fields", "-o", tmp_path / "new.csv")
    assert "nothing records" not in refreshed.err
    assert float(read_csv(tmp_path / "new.csv")[0]["W_1"]) == 22
