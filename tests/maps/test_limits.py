"""A limit that was computed, or stored in Float32, is that limit."""

import numpy as np
import pytest

import p2148
from support.files import write
from support.product import read_csv


@pytest.mark.parametrize(("p", "wind"), [((1 - 0.9999) * 100, 30), (np.float32(0.01), 30), (99.00000000000001, 10)])
def test_probabilities(flat_set, cli, tmp_path, p, wind):
    maps = p2148.open_maps(flat_set)
    assert maps.wind_speed(1, 2, p) == maps.wind_speed([1], [2], [p])[0] == wind
    sites = write(tmp_path / "in.csv", f"lat,lon,p\n1,2,{float(p)!r}\n")
    cli("sample", sites, "--probability-field", "p", "--maps", flat_set, "-o", tmp_path / "out.csv")
    assert float(read_csv(tmp_path / "out.csv")[0]["W_p"]) == wind
    assert float(cli("at", 1, 2, "-p", repr(float(p)), "--maps", flat_set).out.split()[0]) == wind


def test_poles_and_calm_but_nothing_beyond(flat_set):
    maps = p2148.open_maps(flat_set)
    assert maps.wind_speed(90.00001, 0, 1) == 22
    assert maps.exceedance(0, 0, 0.3 - 0.1 - 0.2, return_bound=True) == (99, ">")
    for lat, p in ((90.001, 1), (0, 0.00999), (0, 99.001)):
        with pytest.raises(p2148.P2148Error):
            maps.wind_speed(lat, 0, p)


def test_a_code_for_missing_is_no_longitude(cli, flat_set, tmp_path):
    sites = write(tmp_path / "in.csv", "lat,lon\n1,-9999\n1,553000\n1,-540\n1,359\n")
    run = cli("sample", sites, "-p", 1, "--maps", flat_set, "-o", tmp_path / "out.csv")
    assert [row["W_1"] for row in read_csv(tmp_path / "out.csv")] == ["", "", "22.0", "22.0"]
    assert "2 points have a latitude beyond ±90° or a longitude beyond ±540°" in run.err
    assert "2 points have" in cli("site-report", sites, "--maps", flat_set, "-o", tmp_path / "r.html").err
