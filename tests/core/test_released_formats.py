"""A map set stored by any release opens in every later one. Add a zip for each new format; never change one."""

import zipfile
from pathlib import Path

import numpy as np

import p2148
from support.oracle import LISTED


def test_format_1(tmp_path):
    with zipfile.ZipFile(Path(__file__).with_name("map_set_format_1.zip")) as archive:
        archive.extractall(tmp_path)
    maps = p2148.open_maps(tmp_path)
    found = maps.wind_speed([[51], [50.5]], [-0.25, 0, 0.25], np.reshape(LISTED, (-1, 1, 1)))
    np.testing.assert_array_equal(found, [np.add([[0, 1, 2], [3, 4, np.nan]], 30 - i) for i in range(21)])
    assert maps.wind_speed(51, -0.25, 30, all_levels=True) == 16.5
    assert maps.source == "test data, not ITU-R P.2148"
