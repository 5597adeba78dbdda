"""The cyclone wind through the command, and the notice beside a map set's winds."""

import math
from functools import partial

import numpy as np
import pytest

import p2148
from p2148.p2148_plugin.basics.errors import Cancelled
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.basics.units import SpeedScale
from p2148.p2148_plugin.cyclones.climate import cyclone_climate
from p2148.p2148_plugin.files.raster.unprojecting import Unprojector
from p2148.p2148_plugin.maps.cyclone_winds.jobs import cyclone_product
from p2148.p2148_plugin.maps.cyclone_winds.notice import cyclone_notices
from p2148.p2148_plugin.maps.cyclone_winds.use import CycloneUse
from p2148.p2148_plugin.maps.framing import MapRequest
from p2148.p2148_plugin.maps.render import render
from p2148.p2148_plugin.maps.sets.mapset import MapSet
from p2148.p2148_plugin.maps.use import MapUse
from support.product import python, read_csv, read_raster

SITES = "name,lat,lon\nMiami,25.77,-80.19\nAtlanta,33.75,-84.39\nDe Bilt,52.1,5.18\nNowhere,,\n"
PHRASES = ("tropical cyclones only", "over the sea", "a screening value", "IBTrACS", "not that the place is calm")
QUIET = Progress(on_warning=lambda _: None)


@pytest.fixture
def sites(tmp_path, default_place):
    """With no map set anywhere."""
    path = tmp_path / "sites.csv"
    path.write_text(SITES, encoding="utf-8")
    return path


def assert_says_what_it_is(text):
    assert not [phrase for phrase in PHRASES if phrase not in text]
    assert "ITU" not in text


def test_points_get_the_count_and_a_field_for_each_period(cli, sites, tmp_path):
    run = cli("cyclone-points", sites, "--return-periods", "10, 50", "-o", tmp_path / "out.csv")
    miami, atlanta, de_bilt, nowhere = rows = read_csv(tmp_path / "out.csv")
    assert list(miami) == ["name", "lat", "lon", "cyclones", "cyc_10", "cyc_50"]
    assert [row["cyclones"] for row in rows] == ["21", "2", "0", ""]
    winds = [float(miami["cyc_10"]), float(miami["cyc_50"]), float(atlanta["cyc_50"])]
    assert winds == pytest.approx([27.9, 42.3, 21.5], abs=0.06)
    assert atlanta["cyc_10"] == de_bilt["cyc_50"] == nowhere["cyc_50"] == ""
    assert_says_what_it_is(run.err)


def test_heights_and_gusts_use_the_seas_roughness_and_say_so(cli, sites, tmp_path):
    run = cli("cyclone-points", sites, "--unit", "knots", "--height", 100, "--gust", 3, "-o", tmp_path / "out.csv")
    # By hand: ln(100/0.0002) / ln(10/0.0002) = 1.2128, and WMO's 3 s gust at 100 m over the sea is 1.2346 times that.
    expected = 42.3 * 1.2128 * 1.2346 * 3600 / 1852
    assert float(read_csv(tmp_path / "out.csv")[0]["cyc_50"]) == pytest.approx(expected, rel=2e-3)
    for text in (run.err, (tmp_path / "out.qmd").read_text(encoding="utf-8").replace("&#x27;", "'")):
        assert_says_what_it_is(text)
        assert "with the sea's roughness" in text


@pytest.mark.parametrize("period", ["1.9", "1001", "-50"])
def test_a_period_out_of_range_is_refused(cli, sites, tmp_path, period):
    run = cli("cyclone-points", sites, "--return-periods", period, "-o", tmp_path / "out.csv", fails=True)
    assert f"no return period of {period} years" in run.err
    assert not (tmp_path / "out.csv").exists()


def test_a_wrong_height_is_not_blamed_on_a_roughness_that_cannot_be_chosen(cli, sites, tmp_path):
    run = cli("cyclone-points", sites, "--height", 0, "-o", tmp_path / "out.csv", fails=True)
    assert "0 m is not a height above the sea" in run.err


@pytest.mark.parametrize(
    ("crs", "extent", "size"),
    [("EPSG:4326", (178, -19, -178, -16), None), ("EPSG:32617", (2e5, 2.7e6, 8e5, 3.9e6), 1e5)],
)
def test_each_pixel_is_the_point_result_at_its_centre(cli, tmp_path, crs, extent, size):
    resolution = ["--resolution", size] if size else []
    options = ["--crs", crs, "--extent", *extent, *resolution, "--return-periods", "5, 100", "--height", 30]
    cli("cyclone-map", *options, "-o", tmp_path / "map.tif")
    written = read_raster(tmp_path / "map.tif")
    assert written.transform[1] == (size or 0.5)
    lon, lat = Unprojector(crs, 0).exact(*np.meshgrid(written.x, written.y))
    expected = cyclone_climate().winds(lat.ravel(), lon.ravel(), [5, 100]) * math.log(30 / 2e-4) / math.log(10 / 2e-4)
    assert np.nanmax(expected) > 45
    np.testing.assert_allclose(written.values.reshape(2, -1), expected, atol=1e-3)
    assert [band.name[:8] for band in written.bands] == ["5-year w", "100-year"]
    assert_says_what_it_is(" ".join([written.bands[0].name, *written.tags.values()]))


def test_an_empty_map_says_why(cli, tmp_path):
    assert "under 15 m/s all over it" in cli("cyclone-map", "--extent", 50, 50, 60, 60, "-o", tmp_path / "m.tif").err


def test_a_map_is_cancelled_within_a_block_and_leaves_nothing(tmp_path):
    answers = iter([False] * 3)
    progress = Progress(is_cancelled=lambda: next(answers, True))
    with pytest.raises(Cancelled):
        render(cyclone_product(CycloneUse([50], SpeedScale(), progress)), MapRequest(), tmp_path / "m.tif", progress)
    assert not list(tmp_path.iterdir())


def test_the_notice_is_for_places_where_cyclones_outdo_the_sets_rarest_wind(flat_set):
    # The set has 30 m/s. Miami has 42.3, Nantucket 31.2 and Atlanta 21.5, all as hourly means at 10 m.
    lat, lon = np.array([25.77, 41.28, 33.75, 52.1, np.nan]), np.array([-80.19, -70.1, -84.39, 5.18, 0])
    in_city = MapUse(MapSet(flat_set), SpeedScale(unit="km/h", height=100, roughness=2), False, QUIET)
    miami, nantucket, *others = cyclone_notices(in_city, lat, lon)
    assert others == [None, None, None]
    assert (miami.count, nantucket.count) == (21, 19)
    assert miami.wind == pytest.approx(42.3 * 1.2128 * 3.6, rel=2e-3)  # by the sea's profile, not the city's
    assert "185 km/h at 100 m, over the sea. From 1980 to 2024, 21 cyclones passed" in miami.finding


def test_the_tracks_are_not_loaded_until_they_are_needed():
    code = """
from p2148.p2148_plugin import cli
from p2148.p2148_plugin.cyclones.tracks import best_tracks
cli.make_parser()
print(best_tracks.cache_info().currsize)
"""
    assert python(code).stdout.strip() == "0"


def test_python_broadcasts_and_gives_nan_for_none():
    wind = partial(p2148.cyclone_wind, unit="knots")
    knots = wind([[25.77], [33.75], [np.nan]], [[-80.19], [-84.39], [0]], [10, 50])
    np.testing.assert_allclose(knots * 1852 / 3600, [[27.9, 42.3], [np.nan, 21.5], [np.nan, np.nan]], atol=0.06)
    assert p2148.cyclone_wind(25.77, -80.19, 50, height=100, gust=3) == pytest.approx(42.3 * 1.2128 * 1.2346, rel=2e-3)
    assert type(wind(25.77, -80.19, 50)) is float
    assert wind([], [], 50).shape == (0,)
    for arguments, message in [((25, -80, [50, np.nan]), "from 2 to 1000"), ((114, 22, 50), "may be swapped")]:
        with pytest.raises(ValueError, match=message):
            wind(*arguments)
