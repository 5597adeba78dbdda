import numpy as np
import pytest

from p2148.p2148_plugin.basics.land import land_share
from p2148.p2148_plugin.maps.method.orientation import seems_turned
from support.files import SOURCE_NOTE, as_text, flat_files, real_data, write, zipped
from support.product import read_raster

TURNS = {
    "upside down": lambda values: values[::-1],
    "from 180°": lambda values: np.roll(values, 720, axis=1),
    "both": lambda values: np.roll(values[::-1], 720, axis=1),
    "mirrored": lambda values: values[:, ::-1],
}


@pytest.fixture(scope="module")
def planet():
    """Rough boxes for five continents, with less wind than the sea."""
    lat, lon = np.meshgrid(90 - np.arange(721) / 4, (np.arange(1440) / 4 + 180) % 360 - 180, indexing="ij")
    boxes = [(30, 60, -122, -80), (-25, 5, -70, -45), (-25, 30, 12, 35), (25, 60, 30, 120), (-32, -18, 118, 148)]
    land = np.any([(lat > s) & (lat < n) & (lon > w) & (lon < e) for s, n, w, e in boxes], axis=0)
    return np.where(land, 3.0, 8.0) + np.random.default_rng(0).uniform(0, 3, lat.shape)


def test_known_places():
    lat, lon = np.array([(48.9, 2.3), (-25, 134), (-85, 100), (55, 3), (0, 220), (90, 0)]).T
    assert land_share(lat, lon).tolist() == [1, 1, 1, 0, 0, 0]


@pytest.mark.parametrize("turn", TURNS)
def test_a_turned_map_is_noticed(planet, rough, turn):
    assert seems_turned(TURNS[turn](planet))
    assert not any(map(seems_turned, (planet, rough[50], np.ones_like(planet))))


@pytest.mark.realdata
def test_a_real_wind_field():
    u, v = (np.roll(band, 720, axis=1) for band in read_raster(real_data("gfs_10m_wind.grib2")).values)
    assert not seems_turned(np.hypot(u, v))
    assert all(seems_turned(turn(np.hypot(u, v))) for turn in TURNS.values())


def test_the_warning_stays_with_the_set_which_is_not_turned(cli, planet, tmp_path):
    archive = write(tmp_path / "in.zip", zipped({**flat_files(), "W_50.txt": as_text(planet[::-1]), **SOURCE_NOTE}))
    assert "do not follow the coasts" in cli("import", archive, tmp_path / "set").err
    run = cli("at", 90, 0, "-p", 50, "--maps", tmp_path / "set")
    assert "do not follow the coasts" in run.err
    assert float(run.out.split()[0]) == pytest.approx(planet[-1, 0], abs=1e-3)
