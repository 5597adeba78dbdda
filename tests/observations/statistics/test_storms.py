import numpy as np
import pytest

from p2148.p2148_plugin.observations.statistics.settings import ExtremeSettings
from p2148.p2148_plugin.observations.statistics.station import Station
from support import calibration
from support.climate import peaks_over, storm_value, stormy
from support.files import real_data
from support.product import rows, statistics
from support.real_stations import real_station

TIMES, SPEEDS = stormy(6 * 8766, seed=4)


def limits(row):
    return row["value"], row["lower"], row["upper"]


@pytest.mark.parametrize("step", [0.1, 1])
@pytest.mark.parametrize("hurricanes", [[], [45, 52, 61]])
def test_against_a_plain_loop(step, hurricanes):
    speeds = np.round(SPEEDS / step) * step
    for number, peak in enumerate(hurricanes, 1):
        speeds[number * 9000 : number * 9000 + 9] = np.round(peak * (1 - np.abs(np.arange(-4, 5)) / 6))
    found = statistics(TIMES, speeds, unit="m/s", return_periods=[10])
    peaks = peaks_over(found.threshold, TIMES, speeds)
    for period in (10, 50, 100):
        assert limits(rows(found, "storms")[period]) == pytest.approx(storm_value(peaks, 6, period, step), abs=2e-3)
    assert found.storms_100 == rows(found, "storms")[100]["value"]
    assert any("The climate is mixed" in warning for warning in found.warnings) == bool(hurricanes)


def test_a_month_and_a_sector_use_their_own_records():
    speeds, directions = SPEEDS.round(1), np.random.default_rng(1).uniform(0, 360, len(SPEEDS))
    found = statistics(TIMES, speeds, directions=directions)
    parts = {
        (7, None): TIMES.astype("datetime64[M]").astype(int) % 12 == 6,
        (None, 90): (np.abs(directions - 90) < 15) & (speeds >= 0.5),
    }
    table = {
        (row["month"], row["sector"]): row["value"]
        for row in found.table
        if row["statistic"].startswith("storms") and row["level"] == 50
    }
    for key, own in parts.items():
        peaks = peaks_over(np.percentile(speeds[own], 90), TIMES[own], speeds[own])
        assert table[key] == pytest.approx(min(storm_value(peaks, 6, 50, 0.1, 3)[0], found.storms_50), abs=2e-3)
    assert max(table.values()) == found.storms_50


@pytest.mark.slow
def test_calibration_on_a_simulated_climate():
    random, climate = np.random.default_rng(1), (2.0, 20)
    truth = calibration.true_wind(climate, 12, random)
    stations = [Station(*calibration.simulate(climate, 15, random), ExtremeSettings()) for _ in range(30)]
    _, error, coverage = calibration.scores([calibration.estimate(each, "storms") for each in stations], truth)
    assert error < 6
    assert coverage >= 90
    assert np.mean([each.paper.design_winds[-1] for each in stations]) < 0.97 * truth
    assert sum(map(calibration.is_warned, stations)) < 3


@pytest.mark.realdata
def test_right_values_of_the_buoy():
    found = real_station("ndbc_44005")
    assert (found.storms_50, *limits(rows(found, "storms")[100])) == pytest.approx(
        (26.85, 27.78, 25.75, 29.97), abs=0.006
    )
    assert (found.measured_gust_50, found.measured_gust_100) == pytest.approx((34.54, 35.75), abs=0.01)
    assert any("The mean wind steps by" in warning for warning in found.warnings)
    assert any("The largest measured gust, 44.70 m/s, exceeds" in warning for warning in found.warnings)


@pytest.mark.realdata
def test_right_values_of_era5():
    found = statistics(real_data("era5_hornsrev"), lat=55.75, lon=7.75, speed=10)
    assert (found.storms_50, *limits(rows(found, "storms")[100])) == pytest.approx(
        (29.20, 30.32, 27.38, 33.59), abs=0.006
    )
    table = {(row["statistic"], row["level"], row["month"], row["sector"]): row["value"] for row in found.table}
    parts = [(1, None), (7, None), (None, 90), (None, 270)]
    assert [table[("storms", 50, *part)] for part in parts] == pytest.approx([28.05, 18.77, 19.41, 28.65], abs=0.006)
    windows = [table[name, 10, month, None] for month in (1, 7, None) for name in ("window_share", "window_wait")]
    assert windows == pytest.approx([29.3, 70.0, 67.4, 13.2, 46.2, 38.6], abs=0.06)
    long = statistics(real_data("era5_hornsrev"), lat=55.75, lon=7.75, speed=8, duration=72).table
    windows = [row["value"] for row in long if row["statistic"].startswith("window") and row["month"] in (1, None)]
    assert windows == pytest.approx([3.0, 878.5, 9.0, 478.1], abs=0.06)
    assert [warning[:20] for warning in found.warnings] == ["This is a reanalysis"]
