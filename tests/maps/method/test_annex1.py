import math

import numpy as np
import pytest

from p2148.p2148_plugin.basics.grid import Grid
from p2148.p2148_plugin.maps.method.annex1 import exceedance_at, wind_at
from p2148.p2148_plugin.maps.method.field import WindField
from p2148.p2148_plugin.maps.sets.mapset import MapSet
from support import oracle


def test_agrees_with_the_oracle_from_a_cold_start(rough_set, rough):
    field, random = MapSet(rough_set).field(), np.random.default_rng(1)
    places = random.uniform([-90, -400, -2], [90, 400, 1.995], (500, 3)).tolist()
    places += [(lat, lon, 0) for lat in (90, -90, 58, 57.9) for lon in (0, 359.9, -1e-15, 360)]
    for lat, lon, power in places:
        assert wind_at(field, lat, lon, 10**power) == pytest.approx(oracle.wind(rough, lat, lon, 10**power), abs=1e-5)


@pytest.mark.parametrize(
    "grid", [Grid(90, -180, 30, 45, 7, 8), Grid(50.3, -0.2, 0.1, 0.1, 4, 5), Grid(5, 5, 1, 1, 1, 1)]
)
def test_the_array_code_agrees_with_it_at_edges_and_gaps(grid):
    random = np.random.default_rng(2)
    winds = np.cumsum(random.uniform(0, 2, (21, grid.rows, grid.columns)).round(), 0, np.float32)[::-1]
    winds[random.random(winds.shape) < 0.005] = np.nan
    field = WindField(grid, oracle.LISTED, lambda level, rows: winds[oracle.LISTED.index(level), rows])
    lat = grid.north - random.integers(-1, 4 * grid.rows, 600) / 4 * grid.lat_step
    lon = grid.west + random.integers(-1, 4 * grid.columns, 600) / 4 * grid.lon_step
    p, speed = random.choice([*oracle.LISTED, 0.015, 40, 97], 600), random.integers(0, 50, 600) / 2
    plain = [wind_at(field, *place) for place in zip(lat, lon, p)]
    assert 10 < sum(map(math.isnan, plain)) < 590
    np.testing.assert_allclose(field.wind_each(lat, lon, p), plain, atol=1e-9)
    shares, signs = zip(*(exceedance_at(field, *place) for place in zip(lat, lon, speed)))
    tuned = field.exceedance(lat, lon, speed)
    np.testing.assert_allclose(tuned.p, shares, rtol=1e-9)
    assert [{-1: "<", 1: ">"}.get(code, "") for code in tuned.bound] == list(signs)
