import math

import numpy as np
import pytest

import p2148
from p2148.p2148_plugin.basics.grid import ITU_GRID, Grid
from support import oracle
from support.product import store_set


def places(count, seed=1):
    random = np.random.default_rng(seed)
    return random.uniform(-90, 90, count), random.uniform(-400, 400, count), 10 ** random.uniform(-2, 1.995, count)


def test_hand_worked_case(tmp_path):
    grids = {p: np.zeros((721, 1440)) for p in oracle.LISTED}
    # 51.45° N, 0.1° W is a = 0.2 below row 154 and b = 0.6 east of column 1439.
    grids[1][154:156, [1439, 0]] = [[10, 20], [30, 40]]  # 3.2 + 9.6 + 2.4 + 4.8 = 20
    grids[2][154:156, [1439, 0]] = [[5, 10], [15, 20]]  # 10
    maps = p2148.open_maps(store_set(tmp_path, ITU_GRID, grids))
    assert maps.wind_speed(51.45, -0.1, 1) == pytest.approx(20)
    assert maps.wind_speed(51.45, -0.1, math.sqrt(2)) == pytest.approx(15)


def test_own_probabilities_agree_with_the_oracle(maps, rough):
    lat, lon, p = places(3000)
    assert maps.wind_speed(lat, lon, p) == pytest.approx([oracle.wind(rough, *at) for at in zip(lat, lon, p)], abs=1e-9)


@pytest.mark.parametrize("count", [500, 400_000], ids=["few", "so many that the maps are blended first"])
@pytest.mark.parametrize("p", [0.01, 0.7, 35, 99])
def test_one_probability_agrees_with_the_oracle(maps, rough, count, p):
    lat, lon, _ = places(count)
    some = slice(None, None, count // 500)
    expected = [oracle.wind(rough, *at, p) for at in zip(lat[some], lon[some])]
    assert maps.wind_speed(lat, lon, p)[some] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("lat", [90, -90, 89.9, -89.9, 51.5, 58.1, 58, 57.9])
def test_seam_poles_and_strip_edges_from_a_cold_start(rough_set, rough, lat):
    maps = p2148.open_maps(rough_set)
    for lon in [0, 360, -360, 180, -180, -1e-15, 1e-15, 359.75, 359.9, -0.1, 359.99999999999994, 720.1, 1e9 + 0.1]:
        assert maps.wind_speed(lat, lon, 0.4) == pytest.approx(oracle.wind(rough, lat, lon, 0.4), abs=1e-6)


def test_nodes_at_listed_probabilities_give_the_stored_value(maps, rough):
    for p in oracle.LISTED:
        found = maps.wind_speed(ITU_GRID.latitudes()[::24, None], ITU_GRID.longitudes(), p)
        assert np.array_equal(found, rough[p][::24])


def test_wind_never_rises_with_p(maps):
    lat, lon, _ = places(200)
    assert (np.diff(maps.wind_speed(lat[:, None], lon[:, None], np.geomspace(0.01, 99, 400)), axis=1) <= 0).all()


def test_the_30_percent_map_counts_only_on_request_and_between_20_and_50(maps, rough):
    everything = sorted(rough)
    assert maps.wind_speed(5, 5, 30) == pytest.approx(oracle.wind(rough, 5, 5, 30))
    assert maps.wind_speed(5, 5, 30, all_levels=True) == rough[30][340, 20] != maps.wind_speed(5, 5, 30)
    assert maps.wind_speed(5.1, 5, 41, all_levels=True) == pytest.approx(oracle.wind(rough, 5.1, 5, 41, everything))
    outside = [0.1, 20, 50, 55]
    assert np.array_equal(maps.wind_speed(5, 5, outside, all_levels=True), maps.wind_speed(5, 5, outside))


@pytest.mark.parametrize("p", [0, 0.00999, 99.001, 100, -1, math.nan, math.inf, [1, 200], [1, math.nan]])
def test_p_out_of_range_states_the_range(maps, p):
    with pytest.raises(ValueError, match=r"0\.01 to 99"):
        maps.wind_speed(0, 0, p)


def test_latitude_beyond_a_pole_suggests_swapped_axes(maps):
    with pytest.raises(p2148.P2148Error, match="swapped"):
        maps.wind_speed([0, math.nan, 121.5], 31, 1)


def test_broadcasting_scalars_and_missing_positions(maps):
    assert type(maps.wind_speed(1, 2, 3)) is float
    assert type(maps.exceedance(1, 2, 30)) is float
    assert maps.wind_speed(np.zeros((4, 1, 1)), np.zeros((3, 1)), [1, 2]).shape == (4, 3, 2)
    assert maps.wind_speed([], [], 1).shape == maps.wind_speed([], [], []).shape == maps.exceedance([], [], 1).shape
    found = maps.wind_speed([math.nan, 1, 1, 1], np.ma.array([2, math.inf, 2, 2], mask=[0, 0, 1, 0]), 3)
    assert np.isnan(found[:3]).all()
    assert found[3] == maps.wind_speed(1, 2, 3)


def test_regional_set_across_greenwich_with_gaps(tmp_path):
    grid = Grid(north=50.3, west=-0.2, lat_step=0.1, lon_step=0.1, rows=4, columns=5)
    plane = np.arange(20.0).reshape(4, 5)
    plane[1, 3] = np.nan
    grids = {p: plane + 30 - i for i, p in enumerate(oracle.LISTED)}
    grids[0.02][:] = np.nan
    maps = p2148.open_maps(store_set(tmp_path, grid, grids))
    nodes = maps.wind_speed([[50.3], [50.2], [50.1], [50.0]], [359.8, -0.1, 0, 0.1, 0.2], 0.01)
    np.testing.assert_array_equal(nodes, plane + 30)  # neither the gap nor the missing map has any weight
    assert maps.wind_speed(50.05, -0.15, 0.01) == pytest.approx(43)
    assert np.isnan(maps.wind_speed([50.31, 49.99, 50.1, 50.1, 50.25], [0, 0, -0.21, 0.21, 0.15], 0.01)).all()
    assert math.isnan(maps.wind_speed(50.0, 0, 0.015))


def test_units_and_height(flat_set):
    maps = p2148.open_maps(flat_set)
    assert maps.wind_speed(0, 0, 1, unit="knots") == pytest.approx(42.7646, abs=1e-4)
    assert maps.wind_speed(0, 0, 1, unit="km/h") == pytest.approx(79.2)
    assert maps.wind_speed(0, 0, 1, unit="mph") == pytest.approx(49.2126, abs=1e-4)
    assert maps.wind_speed(0, 0, 1, height=100, roughness=0.1) == pytest.approx(33)  # ln 1000 / ln 100 = 1.5
    assert maps.exceedance(0, 0, 33 * 3.6, unit="km/h", height=100, roughness=0.1) == pytest.approx(1)
    for wrong in [{"unit": "bft"}, {"height": 0}, {"roughness": 0}, {"height": 50, "roughness": 10}]:
        with pytest.raises(p2148.P2148Error, match=r"unit|roughness"):
            maps.wind_speed(0, 0, 1, **wrong)
