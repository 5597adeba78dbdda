"""Steps 4 to 7 on made-up storms, against hand-worked values and the scalar oracle."""

import math

import numpy as np
import pytest

from p2148.p2148_plugin.cyclones.climate import CycloneClimate
from p2148.p2148_plugin.observations.statistics.cyclones import SiteCyclones, margin_seconds, recommended
from p2148.p2148_plugin.observations.statistics.storms import StormFits
from support import cyclones as oracle
from support.calibration import held_out_with_cyclones, simulate
from support.cyclones import hour_of, straight_storm, tracks_of

HOUR = 3600
MARGIN = 12 * HOUR
SITE = (20.0, -50.0)  # in mid-ocean
STORMS = [straight_storm(f"{2000 + n}-09-01", 19.5 + n / 4, -49, 0, -1, [70 + 15 * n] * 3) for n in range(4)]
CLIMATE = CycloneClimate(tracks_of(STORMS))
# Each storm's peak at the site, and its hour.
PEAKS = [max((oracle.wind(centre, *SITE), centre.hour) for centre in oracle.centres_of(fixes)) for fixes in STORMS]


def fit(scale):
    """Return other storms whose T-year wind is √(400 + scale·(ln(T/10) + ψ(51)))."""
    return StormFits(
        years=np.array([10.0]),
        kept=np.array([50]),
        base=np.array([400.0]),
        scale=np.array([scale]),
        is_mixed=np.array([False]),
    )


def exposure(share, hours=range(-12, 13), storms=4, height_factor=1.0, is_model=False):
    """Return that of a station which measures this share of each peak at its hour, and half as much around it."""
    seconds = np.array([(hour + offset) * HOUR for _, hour in PEAKS[:storms] for offset in hours])
    speeds = np.array([share * peak * (0.5 if offset else 1) for peak, _ in PEAKS[:storms] for offset in hours])
    site = SiteCyclones(*SITE, height_factor, CLIMATE)
    return site.exposure(seconds, speeds, np.full(len(seconds), HOUR), MARGIN, is_model)


def test_the_margin_doubles_for_sparse_records_and_local_times():
    margins = [margin_seconds(6 * HOUR, False), margin_seconds(7 * HOUR, False), margin_seconds(HOUR, True)]
    assert margins == [12 * HOUR, 24 * HOUR, 24 * HOUR]


def test_a_peak_is_a_cyclones_within_the_margin_of_any_near_centre():
    hours = hour_of("2000-09-01") + np.array([-13, -12, 5, 23, 24])  # the centres are at hours 0 to 11
    assert SiteCyclones(*SITE, climate=CLIMATE).are_cyclones(hours * HOUR, MARGIN).tolist() == [0, 1, 1, 1, 0]
    assert not SiteCyclones(25, -50, climate=CLIMATE).are_cyclones(hours * HOUR, MARGIN).any()


def test_only_records_of_the_tracks_years_count():
    times = np.array(["1979-12-31T23:59", "1980-01-01", "2024-12-31T23:59", "2025-01-01"], "datetime64[s]")
    assert SiteCyclones(*SITE, climate=CLIMATE).in_track_years(times.astype(np.int64)).tolist() == [0, 1, 1, 0]


def test_the_exposure_is_the_share_of_the_peaks_that_the_station_measures():
    assert (exposure(0.8).storms, exposure(0.8).k) == (4, pytest.approx(0.8, abs=1e-4))
    assert exposure(0.8, height_factor=1.25).k == pytest.approx(0.64, abs=1e-4)
    assert not exposure(0.8).is_low and not exposure(0.8).is_capped
    assert exposure(0.4).is_low
    assert (exposure(1.5).k, exposure(1.5).is_capped) == (1.2, True)


def test_the_exposure_is_1_without_three_measured_storms():
    assert exposure(0.8, hours=range(13)).measured is None  # 13 hours of records are under 1.5 margins
    assert exposure(0.8, hours=range(-9, 9)).storms == 4
    assert (exposure(0.8, storms=2).k, exposure(0.8, storms=2).storms) == (1, 2)
    assert exposure(0.8, is_model=True).k == 1


def test_the_combined_wind_has_the_sum_of_both_rates_and_both_errors():
    cyclone_rate = oracle.rate_function(STORMS, *SITE, land=lambda lat, lon: 0)
    others, k, height_factor = fit(150.0), 0.8, 1.1
    v50, v100 = others.return_values([50, 100])[0, :, 0]
    periods = [2, 50, 100, 5000]
    table = SiteCyclones(*SITE, height_factor, CLIMATE).combined(others, k, periods)
    shares = []
    for period, (v, lower, upper), other_error in zip(periods, table, others.log_errors(periods)[0]):
        of_cyclones = cyclone_rate(v / k / height_factor)
        of_others = 0.01 * 2 ** ((v100**2 - v**2) / (v100**2 - v50**2))
        assert of_cyclones + of_others == pytest.approx(1 / period, rel=2e-3)
        shares.append(period * of_cyclones)
        error = math.hypot(0.12 * shares[-1], (1 - shares[-1]) * other_error)
        assert (lower, upper) == pytest.approx((v * math.exp(-1.96 * error), v * math.exp(1.96 * error)), rel=1e-3)
    assert shares[0] < 0.2 < 0.8 < shares[-1]  # each kind of storm led somewhere


def test_without_a_fit_of_the_other_storms_it_is_the_cyclone_wind_times_k():
    site = SiteCyclones(*SITE, 1.1, CLIMATE)
    (at_10_m,) = CLIMATE.winds(*np.array([SITE]).T, [100])[0]
    v = 0.8 * 1.1 * at_10_m
    assert site.matter
    assert site.winds([1, 100, 2000], 0.8) == pytest.approx([np.nan, v, np.nan], nan_ok=True)
    limits = [v * math.exp(-1.96 * 0.12), v * math.exp(1.96 * 0.12)]
    assert site.combined(fit(np.nan), 0.8, [100])[0] == pytest.approx([v, *limits], rel=1e-4)


def test_the_larger_value_is_recommended_with_its_own_interval():
    none = [np.nan] * 3
    combined = np.array([[30, 25, 35], [30, 25, 35], [30, 25, 35], none])
    whole = np.array([[28, 20, 40], [31, 30, 32], none, [28, 20, 40]])
    table, is_combined = recommended(combined, whole, fit(150.0))
    assert table.tolist() == [[30, 25, 35], [31, 30, 32], [30, 25, 35], [28, 20, 40]]
    assert is_combined.tolist() == [True, False, True, False]
    # With no fit of the other storms, V may not stand alone.
    assert recommended(combined, whole, fit(np.nan))[1].tolist() == [True, False, False, False]


def test_cyclones_do_not_matter_in_central_europe():
    munich = SiteCyclones(48.1, 11.6)
    assert (munich.count, munich.matter) == (0, False)


def test_the_calibration_leaves_the_tested_years_tracks_out():
    # The only cyclone of the tracks is in the record too. It can be foreseen only by a fit that has seen it.
    seconds, speeds = simulate((2.0, 10), 10, np.random.default_rng(1))
    seconds = seconds + hour_of("2000-01-01") * HOUR
    speeds[np.searchsorted(seconds, PEAKS[3][1] * HOUR)] = 45
    tracks = tracks_of([straight_storm("2003-09-01", 20, -49, 0, -1, [160] * 3)], years=range(2000, 2010))
    (by_storms, with_cyclones), expected = held_out_with_cyclones(
        seconds, speeds, SITE, tracks, 6, np.random.default_rng(2)
    )
    assert with_cyclones[-1] > 0
    assert (with_cyclones <= by_storms).all()
    assert expected == pytest.approx(6 * 5 / np.array([10, 25, 50, 100]), rel=0.01)
