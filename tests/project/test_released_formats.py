"""A map set stored by any release opens in every later one. Add a zip for each new format; never change one."""

import hashlib
import json
import os
import zipfile
from pathlib import Path

import numpy as np
import pytest

import p2148
from support.climate import return_value, stormy
from support.files import write
from support.oracle import LISTED
from support.product import read_csv


def test_format_1(tmp_path):
    with zipfile.ZipFile(Path(__file__).with_name("map_set_format_1.zip")) as archive:
        archive.extractall(tmp_path)
    maps = p2148.open_maps(tmp_path)
    found = maps.wind_speed([[51], [50.5]], [-0.25, 0, 0.25], np.reshape(LISTED, (-1, 1, 1)))
    np.testing.assert_array_equal(found, [np.add([[0, 1, 2], [3, 4, np.nan]], 30 - i) for i in range(21)])
    assert maps.wind_speed(51, -0.25, 30, all_levels=True) == 16.5
    assert maps.source == "test data, not ITU-R P.2148"


def test_first_climate_folder(cli, tmp_path):
    """One cell, of the winds in `stormy(9000)` at 1° N, 1° E."""
    with zipfile.ZipFile(Path(__file__).with_name("climate_folder_1.zip")) as archive:
        archive.extractall(tmp_path / "climate")
    sites = write(tmp_path / "sites.csv", "lat,lon\n1,2\n")
    cli("coastal-climate", tmp_path / "climate", sites, "-o", tmp_path / "out.csv")
    (row,) = read_csv(tmp_path / "out.csv")
    times, speeds = stormy(9000)
    expected = speeds.mean(), np.percentile(speeds[744:1416], 90), return_value(times, speeds, 8999 / 8766, 100)
    assert [float(row[name]) for name in ("mean", "p90_02", "return_100")] == pytest.approx(expected, abs=0.01)
    assert (row["storms_100"], row["cautions"]) == ("", "")


def test_the_first_list_of_sets(cli, default_place, tmp_path):
    """A file for each set in known-sets, which holds the folder's path."""
    with zipfile.ZipFile(Path(__file__).with_name("map_set_format_1.zip")) as archive:
        archive.extractall(tmp_path / "set")
    folder = (tmp_path / "set").resolve()
    name = hashlib.sha256(os.fsencode(os.path.normcase(folder))).hexdigest()[:16]
    write(default_place.with_name("known-sets") / f"{name}.txt", os.fsencode(folder))
    (listed,) = json.loads(cli("sets", "--json").out)
    assert (listed["folder"], listed["source"], listed["fault"]) == (str(folder), "test data, not ITU-R P.2148", "")
    assert json.loads(cli("sets", "--forget", folder, "--json").out) == []
