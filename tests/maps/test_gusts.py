import json
import math

import numpy as np
import pytest

import p2148
from p2148.p2148_plugin.basics.units import gust_factor
from p2148.p2148_plugin.files.sidecars import read_metadata
from support.files import real_data, write
from support.product import read_csv, read_raster

SEA, PARIS = (55.0, 3.0), (48.9, 2.3)


@pytest.mark.parametrize(("roughness", "factors"), [(0.0002, [1.278, 1.103, 1.029]), (0.03, [1.517, 1.192, 1.053])])
def test_the_published_factors(flat_set, roughness, factors):
    maps = p2148.open_maps(flat_set)
    found = [maps.wind_speed(*SEA, 1, gust=seconds, roughness=roughness) for seconds in (3, 60, 600)]
    assert np.divide(found, 22) == pytest.approx(factors, abs=5e-4)
    assert maps.exceedance(*SEA, found[0], gust=3, roughness=roughness) == pytest.approx(1)
    for seconds in (0, 0.5, 601, math.nan):
        with pytest.raises(p2148.P2148Error, match="1 to 600 s"):
            maps.wind_speed(*SEA, 1, gust=seconds)


@pytest.mark.realdata
@pytest.mark.parametrize(("stations", "roughness"), [([209, 248, 285, 312], 0.0002), ([240, 344, 370, 380], 0.03)])
def test_the_factor_is_near_what_knmi_measures(stations, roughness):
    with np.load(real_data("knmi_16_stations.npz")) as stored:
        chosen = np.isin(stored["stations"], stations)
        speeds, gusts = stored["speed"][chosen], stored["gust"][chosen]
    for speed, gust in zip(speeds, gusts):
        strong = (speed >= 10) & (speed < 255) & (gust < 255)
        assert 0.92 < gust_factor(3, 10, roughness) / np.mean(gust[strong] / speed[strong]) < 1.02


@pytest.mark.parametrize(
    ("place", "flags", "warning"),
    [
        (SEA, ["--gust", 3], ""),
        (PARIS, ["--gust", 3], "far too low"),
        (PARIS, ["--gust", 3, "--roughness", "open land"], ""),
        (PARIS, ["--height", 30], "on or near land"),
        ((25.77, -80.19), ["--height", 30], "on or near land"),  # Miami, in a cell that is mostly sea
        ((55.53, 7.91), ["--height", 30], ""),  # Horns Rev, 14 km out
        (PARIS, [], ""),
    ],
)
def test_the_seas_roughness_on_land(cli, flat_set, tmp_path, place, flags, warning):
    sites, asked = write(tmp_path / "in.csv", "lat,lon\n{},{}\n".format(*place)), ("--maps", flat_set, *flags)
    lat, lon = place
    line = write(
        tmp_path / "in.json", json.dumps({"type": "LineString", "coordinates": [[lon, lat], [lon - 0.01, lat]]})
    )
    runs = [
        cli("at", *place, "-p", 1, *asked),
        cli("exceedance-points", sites, "-s", 9, *asked, "-o", tmp_path / "out.csv"),
        cli("sample-zones", line, *asked, "-o", tmp_path / "zones.json"),
        cli("site-report", sites, *asked, "-o", tmp_path / "out.html"),
    ]
    if "--gust" in flags:
        runs.append(
            cli("render", "-p", 1, "--extent", lon, lat, lon + 0.5, lat + 0.5, *asked, "-o", tmp_path / "out.tif")
        )
        assert "3 s gust" in read_raster(tmp_path / "out.tif").bands[0].name
    assert [(run.err.count("Warning"), warning in run.err) for run in runs] == [(bool(warning), True)] * len(runs)


def test_each_points_own_height_has_its_own_factor(cli, flat_set, tmp_path):
    sites = write(tmp_path / "in.csv", "lat,lon,z\n55,3,10\n55,3,100\n55,3,\n")
    cli("sample", sites, "-p", 1, "--gust", 3, "--height-field", "z", "--maps", flat_set, "-o", tmp_path / "out.csv")
    low, high, none = (row["W_1"] for row in read_csv(tmp_path / "out.csv"))
    expected = [p2148.open_maps(flat_set).wind_speed(*SEA, 1, height=height, gust=3) for height in (10, 100)]
    assert ([float(low), float(high)], none) == (pytest.approx(expected), "")
    assert "AVERAGING=3 s gust" in read_metadata(tmp_path / "out.csv")["FIELD_W_1"]


def test_python_warns_of_a_height_on_land_as_the_algorithms_do(maps, recwarn):
    maps.wind_speed(45, -30, 1, height=60)
    maps.wind_speed(48, 15, 1, height=60, roughness="farmland")
    assert not recwarn
    with pytest.warns(UserWarning, match="on or near land"):
        maps.exceedance(48, 15, 20, height=60)
