from dataclasses import replace

import numpy as np
import pytest

import p2148
from p2148.p2148_plugin.basics.grid import ITU_GRID, Grid
from p2148.p2148_plugin.maps.method import annex1
from p2148.p2148_plugin.maps.method.curve import BOUND_SIGNS
from p2148.p2148_plugin.maps.method.field import WindField
from support import oracle
from support.files import write
from support.oracle import LISTED
from support.product import read_csv, read_raster, store_set


def test_round_trip_including_both_ends(maps):
    random = np.random.default_rng(5)
    p = np.concatenate([10 ** random.uniform(-2, 1.995, 50_000), oracle.LISTED * 50])
    lat, lon = random.uniform(-90, 90, len(p)), random.uniform(-180, 360, len(p))
    for scale in [{}, {"unit": "knots", "height": 80}, {"all_levels": True}]:
        back, bound = maps.exceedance(lat, lon, maps.wind_speed(lat, lon, p, **scale), return_bound=True, **scale)
        np.testing.assert_allclose(back, p, rtol=1e-4)
        assert (bound == "").all()


def test_agrees_with_bisection_of_the_oracle(maps, rough):
    for lat, lon in np.random.default_rng(6).uniform(-90, 90, (60, 2)):
        assert maps.exceedance(lat, lon, 20) == pytest.approx(oracle.exceedance(rough, lat, lon, 20), rel=1e-6)


def test_nothing_is_extrapolated(flat_set):
    maps = p2148.open_maps(flat_set)
    p, bound = maps.exceedance(0, 0, [30.001, 30, 21.5, 10, 9.999, 0, np.nan], return_bound=True)
    np.testing.assert_allclose(p, [0.01, 0.01, 2**0.5, 99, 99, 99, np.nan])
    assert bound.tolist() == ["<", "", "", "", ">", ">", ""]
    assert maps.exceedance(0, 0, 50, return_bound=True) == (0.01, "<")
    with pytest.raises(p2148.P2148Error, match="not a wind speed"):
        maps.exceedance(0, 0, -1)


@pytest.mark.parametrize(
    ("changes", "speed", "expected"),
    [
        ({1: 22.3, 2: 22.3, 3: 22.3}, 22.3, 3),
        ({0.02: 30, 0.03: 30}, 30, 0.03),
        ({90: 10, 95: 10}, 10, 99),
        ({10: 25}, 21, 10 * 2**0.5),  # the curve passes 21 three times
    ],
)
def test_where_several_p_fit_the_largest_is_given(tmp_path, changes, speed, expected):
    curve = {**{p: 30 - i for i, p in enumerate(oracle.LISTED)}, **changes}
    store_set(tmp_path, Grid(1, 0, 1, 1, 2, 2), {p: np.full((2, 2), wind) for p, wind in curve.items()})
    assert p2148.open_maps(tmp_path).exceedance(0.3, 0.7, speed, return_bound=True) == (pytest.approx(expected), "")


def test_map_equals_points_and_marks_the_ends(cli, maps, rough_set, tmp_path):
    seen = set()
    for speed in (8, 30):
        grid = ["--extent", -10, 40, 10, 55, "--resolution", 0.07]
        cli("exceedance-map", "-s", speed, "--maps", rough_set, *grid, "-o", tmp_path / "p.tif")
        found = read_raster(tmp_path / "p.tif")
        p, bound = maps.exceedance(found.y[:, None], found.x, speed, return_bound=True)
        np.testing.assert_allclose(found.values[0], p, rtol=1e-6)
        np.testing.assert_array_equal(found.values[1], (bound == ">").astype(int) - (bound == "<"))
        seen |= set(found.values[1].ravel())
    assert seen == {-1, 0, 1}
    assert (found.bands[0].unit, found.tags["SPEED"]) == ("%", "30")


def test_command_for_sites_lets_the_field_win(cli, flat_set, tmp_path):
    sites = write(tmp_path / "in.csv", "lat,lon,stow\n1,2,22\n1,2,40\n1,2,\n1,2,-3\n")
    run = cli(
        "exceedance-points", sites, "-s", 10, "--speed-field", "stow", "--maps", flat_set, "-o", tmp_path / "o.csv"
    )
    found = [(row["p_exceed"], row["hours_yr"], row["p_bound"]) for row in read_csv(tmp_path / "o.csv")]
    assert found == [("1.0", "87.66", ""), ("0.01", "0.8766", "<"), ("", "", ""), ("", "", "")]
    assert "2 points have no number" in run.err
    assert cli("exceedance-at", 1, 2, "-s", 40, "--maps", flat_set).out.startswith("<0.01 % of the time (<0.8766 hours")


@pytest.mark.parametrize("seed", range(12))
def test_lattices_and_batches_equal_single_places_even_on_curves_that_rise(seed):
    random = np.random.default_rng(seed)
    winds = np.linspace(30, 2, 21)[:, None, None] + random.uniform(0, [0.5, 6][seed % 2], (21, 5, 6)).round(1)
    if seed % 3 == 0:
        winds[random.integers(21), 2, 3] = np.nan
    winds = winds.astype(np.float32)
    grid = replace(ITU_GRID, north=1, west=0, rows=5, columns=6)
    field = WindField(grid, LISTED, lambda p, rows: winds[list(LISTED).index(p), rows])
    lat, lon = np.linspace(1.125, 0, 10), np.linspace(0, 1.375, 12)
    places = [(y, x) for y in lat for x in lon]
    for speed in [0, 50, float(winds[0, 1, 1]), float(winds[-1, 1, 1]), *random.uniform(1, 35, 3)]:
        p, bound = field.exceedance_lattice(lat, lon, speed)
        expected, signs = zip(*(annex1.exceedance_at(field, *place, speed) for place in places))
        np.testing.assert_allclose(p.ravel(), expected, rtol=1e-9)
        assert [BOUND_SIGNS.get(code, "") for code in bound.ravel()] == list(signs)
    some = [0.01, 0.7, 99]
    expected = [[annex1.wind_at(field, *place, p) for place in places] for p in some]
    np.testing.assert_allclose(field.winds(*np.transpose(places), some), expected, rtol=1e-12)
