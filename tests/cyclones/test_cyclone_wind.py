"""Steps 1 to 3: from the tracks to the cyclone wind."""

import importlib.util

import numpy as np
import pytest

from p2148.p2148_plugin.basics.land import land_mask, land_share
from p2148.p2148_plugin.basics.resources import RESOURCES
from p2148.p2148_plugin.cyclones import field
from p2148.p2148_plugin.cyclones.climate import CycloneClimate, cyclone_climate
from p2148.p2148_plugin.cyclones.rates import wind_of_period
from p2148.p2148_plugin.cyclones.tracks import Box, best_tracks
from support import cyclones as oracle
from support.cyclones import hour_of, straight_storm, tracks_of
from support.files import ROOT

NONE = np.nan
EVERYWHERE = Box(0, 0, half_height=90, half_width=180)
# By two other implementations of the method: the position, the count, and the winds of 10, 50, 100 and 500 years.
PLACES = {
    "Miami": (25.77, -80.19, 21, [27.9, 42.3, 47.2, 56.2]),
    "Atlanta": (33.75, -84.39, 2, [NONE, 21.5, 24.6, 31.3]),
    "Nantucket": (41.28, -70.10, 19, [24.0, 31.2, 34.2, 39.8]),
    "Hong Kong": (22.30, 114.17, 51, [32.3, 41.4, 45.2, 52.5]),
    "Port Hedland": (-20.31, 118.58, 35, [32.4, 46.5, 51.1, 59.5]),
    "Taveuni": (-16.85, -179.97, 18, [28.3, 43.1, 48.2, 58.6]),
    "Singapore": (1.29, 103.85, 1, [NONE, NONE, NONE, 22.9]),
    "De Bilt": (52.10, 5.18, 0, [NONE, NONE, NONE, 15.6]),
}


def random_storms(seed, count, lat, lon, fixes=4):
    random = np.random.default_rng(seed)
    return [
        straight_storm(
            f"{1990 + number}-09-01",
            lat + random.uniform(-3, 3),
            lon + random.uniform(-3, 3),
            north=random.uniform(-2, 2),
            east=random.uniform(-3, 3),
            knots=random.integers(4, 32, fixes) * 5,
        )
        for number in range(count)
    ]


def test_the_shipped_tracks():
    tracks = best_tracks()
    assert (len(tracks.fixes.hour), tracks.fixes.storm[-1] + 1) == (120_272, 3_887)
    assert tracks.years == list(range(1980, 2025))
    assert (RESOURCES / "cyclone_tracks.npz").stat().st_size < 1_000_000


def test_known_places():
    lat, lon, counts, winds = map(np.array, zip(*PLACES.values()))
    assert cyclone_climate().counts(lat, lon).tolist() == counts.tolist()
    np.testing.assert_allclose(cyclone_climate().winds(lat, lon, [10, 50, 100, 500]).T, winds, atol=0.06)


def test_katrina_at_landfall():
    centres = best_tracks().centres_near(Box(29.208, -88.226), 134)
    katrina = centres.only(centres.seconds == hour_of("2005-08-29T11") * 3600)
    assert field.winds(katrina, 29.208, -88.226) == pytest.approx([27.99], abs=0.005)


@pytest.mark.parametrize(("lat", "lon"), [(25, -80), (-15, 179), (1, 100), (55, -179)])
def test_the_field_and_the_count_are_the_scalar_oracles(lat, lon):
    storms = random_storms(7, 8, lat, lon)
    del storms[0][1]  # a missing fix leaves a gap
    centres = tracks_of(storms).centres_near(EVERYWHERE, 1)
    expected = [centre for fixes in storms for centre in oracle.centres_of(fixes)]
    assert (centres.seconds // 3600).tolist() == [centre.hour for centre in expected]

    # One place lies in an eye.
    places = [(expected[3].lat + 0.05, expected[3].lon), *np.random.default_rng(1).normal([lat, lon], 2, (12, 2))]
    for place in places:
        winds = [oracle.wind(centre, *place) for centre in expected]
        np.testing.assert_allclose(field.winds(centres, *place), winds, atol=2e-4)
    counts = CycloneClimate(tracks_of(storms)).counts(*np.transpose(places))
    assert counts.tolist() == [oracle.count(storms, *place) for place in places]


@pytest.mark.parametrize(("lat", "lon"), [(25.77, -80.19), (-16.85, 179.93)])
def test_the_wind_has_the_scalar_oracles_rate(lat, lon):
    storms = random_storms(3, 3, lat, lon, fixes=3)
    rate = oracle.rate_function(storms, lat, lon, lambda *place: land_share(*place, reach=15)[0])
    periods = [100, 300, 1000]
    winds = CycloneClimate(tracks_of(storms)).winds(np.array([lat]), np.array([lon]), periods)
    assert [1 / rate(wind) for wind in winds[:, 0]] == pytest.approx(periods, rel=2e-3)


def test_a_storms_field_mirrors_across_the_equator():
    (north,) = random_storms(5, 1, 20, 130)
    south = [(hour, -lat, lon, knots) for hour, lat, lon, knots in north]
    lat, lon = np.random.default_rng(2).normal([20, 130], 2, (200, 2)).T[:, :, np.newaxis]
    in_north = field.winds(tracks_of([north]).centres_near(EVERYWHERE, 1), lat, lon)
    in_south = field.winds(tracks_of([south]).centres_near(EVERYWHERE, 1), -lat, lon)
    assert in_north.max() > 30
    np.testing.assert_allclose(in_south, in_north, atol=1e-5)


def test_the_wind_is_stronger_on_the_right_of_a_northern_track():
    centres = tracks_of([straight_storm("2000-09-01", 20, -60, 1, 0, [100, 100])]).centres_near(EVERYWHERE, 1)
    assert field.winds(centres, 20, -59.7)[0] > field.winds(centres, 20, -60.3)[0] + 3


def test_the_wind_rises_with_the_period():
    lat, lon = np.random.default_rng(4).normal([30, -82], 1.5, (60, 2)).T
    winds = cyclone_climate().winds(lat, lon, np.geomspace(2, 1000, 30).tolist())
    has_value = ~np.isnan(winds)
    assert has_value[-1].all() and not has_value[0].all()
    assert (has_value[1:] >= has_value[:-1]).all()
    assert (np.diff(winds, axis=0)[has_value[:-1]] > 0).all()
    assert np.nanmin(winds) >= 15


def test_the_wind_is_continuous_across_180_degrees():
    lon = np.array([179.999, 180, -180, -179.999, 540, 180.001])
    winds = cyclone_climate().winds(np.full(len(lon), -19.0), lon, [50])[0]
    assert winds[0] > 30
    np.testing.assert_allclose(winds, winds[0], atol=0.05)  # the share of land steps at every 0.1°
    assert len(set(cyclone_climate().counts(np.full(len(lon), -19.0), lon))) == 1


def test_a_place_gets_the_same_wind_in_any_company():
    lat, lon = np.random.default_rng(6).normal([27, -81], 1, (700, 2)).T
    together = cyclone_climate().winds(lat, lon, [50])[0]
    alone = [cyclone_climate().winds(lat[[i]], lon[[i]], [50]).item() for i in range(0, 700, 70)]
    np.testing.assert_allclose(together[::70], alone, atol=1e-4)


def test_the_quick_bound_never_rules_out_a_wind_that_comes():
    lat, lon = np.random.default_rng(9).uniform([45, -12], [58, 12], (25, 2)).T  # where the belt fades out
    climate, ruled_out = cyclone_climate(), 0
    for place in zip(lat.tolist(), lon.tolist()):
        for period in (50, 1000):
            (wind,) = wind_of_period(climate.rates_at(*place)[np.newaxis], period)
            assert np.isnan(wind) or climate.may_reach(*place, wind, period)
        ruled_out += not climate.may_reach(*place, 20, 100)
    assert ruled_out


def test_places_that_no_cyclone_reaches_or_that_are_nowhere():
    lat = np.array([90, -90, 55, np.nan, 20, 95])
    lon = np.array([0, 0, 60, 0, np.inf, 0])
    assert np.isnan(cyclone_climate().winds(lat, lon, [1000])).all()
    assert not cyclone_climate().counts(lat, lon).any()
    assert cyclone_climate().winds(lat[:0], lon[:0], [50, 100]).shape == (2, 0)


def test_leaving_years_out_drops_their_storms_and_shortens_the_record():
    storms = random_storms(8, 4, 20, -50)  # of 1990 to 1993
    place = (np.array([20.0]), np.array([-50.0]))
    fewer = CycloneClimate(tracks_of(storms).without([1992, 1993, 2000]))
    same = CycloneClimate(tracks_of(storms[:2], years=range(42)))
    assert fewer.winds(*place, [200]) == same.winds(*place, [200])


def test_the_share_of_land_is_the_mean_of_the_masks_cells():
    mask = land_mask(0.1)
    for lat, lon in [(25.77, -80.19), (-16.85, -179.97), (69.97, 179.95), (-89.95, 0.05), (40.03, 15.55)]:
        rows = np.clip(int((90 - lat) * 10) + np.arange(-15, 16), 0, 1799)
        columns = (int((lon + 180) * 10) + np.arange(-15, 16)) % 3600
        assert land_share(lat, lon, reach=15) == pytest.approx(mask[np.ix_(rows, columns)].mean())


def test_the_tool_keeps_only_main_fixes_of_storms_from_noaas_list(tmp_path):
    spec = importlib.util.spec_from_file_location("make_tracks", ROOT / "tools" / "make_tracks.py")
    tool = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(tool)
    rows = [
        "SID,SEASON,ISO_TIME,USA_LAT,USA_LON,USA_WIND,TRACK_TYPE",
        " ,Year, ,degrees_north,degrees_east,kts, ",
        "A,2025,2025-09-01 00:00:00,20.04,-60.06,30,main",
        "A,2025,2025-09-01 03:00:00,20.5,-60.5,33,main",
        "A,2025,2025-09-01 06:00:00,21,-61,35,main",
        "A,2025,2025-09-01 12:00:00, , , ,main",
        "A again,2025,2025-09-01 06:00:00,21,-61,35,spur-other",
        "weak,2025,2025-09-01 00:00:00,10,100,30,main",
        "unfinished,2026,2026-01-01 00:00:00,-10,100,90,PROVISIONAL",
    ]
    (tmp_path / "list.csv").write_text("\n".join(rows), encoding="utf-8")
    for last_season, refusal in [(2025, "1980 has only 0 storms"), (2026, "2026 are still provisional")]:
        with pytest.raises(SystemExit, match=refusal):
            tool.write_tracks(tmp_path / "list.csv", last_season, tmp_path / "tracks.npz")
    assert not (tmp_path / "tracks.npz").exists()
    tool.FIRST_SEASON, tool.FEWEST_STORMS = 2025, 1
    tool.write_tracks(tmp_path / "list.csv", 2025, tmp_path / "tracks.npz")
    with np.load(tmp_path / "tracks.npz") as stored:
        start = hour_of("2025-09-01")
        assert stored["steps"].cumsum(axis=1).T.tolist() == [[start, 200, -601, 30], [start + 6, 210, -610, 35]]
        assert stored["seasons"].tolist() == [2025, 2025]
