import numpy as np
import pytest
from scipy.stats import genpareto

from p2148.p2148_plugin.observations.statistics.extremes import Quality, confidence_band, fit_tails, storm_peaks
from p2148.p2148_plugin.observations.statistics.pareto import excess_at, fit_pareto
from p2148.p2148_plugin.observations.statistics.series import time_weights, weighted_percentiles
from p2148.p2148_plugin.observations.statistics.settings import ExtremeSettings
from support.climate import scipy_fit
from support.files import real_data


def tail_of(excesses, years=20.0, exponential=False):
    facts = np.array([10.0]), np.array([100_000]), np.array([years]), np.array([False])
    return fit_tails(np.zeros(len(excesses), int), 10 + np.asarray(excesses), *facts, exponential)


def test_many_fits_agree_with_scipy():
    random = np.random.default_rng(1)
    shapes = [-0.6, -0.3, -0.1, 0, 0.001, 0.1, 0.5, 1.2] * 4
    samples = [genpareto.rvs(k, scale=3, size=random.integers(60, 900), random_state=random) for k in shapes]
    fit = fit_pareto(np.concatenate(samples), np.array([len(sample) for sample in samples]))
    for sample, shape, scale, likelihood in zip(samples, *fit):
        theirs = scipy_fit(sample)
        assert (shape, scale) == pytest.approx(theirs, abs=1e-4)
        assert likelihood == pytest.approx(genpareto.logpdf(sample, shape, 0, scale).sum())
        assert likelihood >= genpareto.logpdf(sample, theirs[0], 0, theirs[1]).sum() - 1e-7


@pytest.mark.realdata
def test_textbook_rain():
    rain = np.loadtxt(real_data("coles_rain.csv"), skiprows=1)
    shape, scale, likelihood = (value[0] for value in fit_pareto(rain[rain > 30] - 30, np.array([152])))
    assert (round(shape, 3), round(scale, 2), round(likelihood, 1)) == (0.184, 7.44, -485.1)
    assert 30 + excess_at(shape, scale, np.log(100 * 365 * 152 / len(rain))) == pytest.approx(106.3, abs=0.05)


def test_exponential_by_hand():
    # A mean excess of 2 and two storms a year: 10 + 2 ln(100 × 2).
    assert tail_of([1, 3] * 20, exponential=True).return_values([100])[0, 0] == pytest.approx(20.5966, abs=1e-4)


def test_exactly_48_hours_apart_is_one_storm():
    seconds = np.array([0, 48 * 3600, 96 * 3600 + 1, 96 * 3600 + 2])
    series, peaks = storm_peaks(np.array([0, 0, 0, 1]), seconds, np.array([5, 7, 6, 9]), 48)
    assert (series.tolist(), peaks.tolist()) == ([0, 0, 1], [7, 6, 9])


@pytest.mark.parametrize(
    ("excesses", "years", "quality"),
    [
        (np.arange(1, 20), 20, Quality.TOO_FEW_PEAKS),
        (np.ones(50), 20, Quality.NOT_CONVERGED),
        (np.linspace(0.1, 1, 50) ** 0.2, 20, Quality.NOT_CONVERGED),
        (genpareto.ppf(np.arange(1, 60) / 60, -0.1), 0.5, Quality.TOO_FEW_RECORDS),
        (genpareto.ppf(np.arange(1, 60) / 60, 0.6), 3, Quality.HEAVY_TAIL),
        (genpareto.ppf(np.arange(1, 60) / 60, -0.1), 3, Quality.GOOD),
    ],
)
def test_no_confident_nonsense(excesses, years, quality):
    tail = tail_of(excesses, years)
    assert tail.quality[0] == quality
    assert np.isnan(tail.return_values([100])[0, 0]) == (quality >= Quality.NOT_CONVERGED)


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "exponential"), [(-0.2, False), (0.05, False), (0, True)])
def test_intervals_cover_a_known_tail_at_about_their_rate(shape, exponential):
    random, covered = np.random.default_rng(7), 0
    truth = genpareto.isf(1 / (100 * 10), shape, 10, 2.5)
    for trial in range(100):
        tail = tail_of(genpareto.rvs(shape, scale=2.5, size=random.poisson(200), random_state=random), 20, exponential)
        low, high = confidence_band(tail, [100], ExtremeSettings(exponential=exponential, confidence=90, seed=trial))[
            :, 0
        ]
        covered += low <= truth <= high
    assert 83 <= covered <= 97  # 2.5 standard deviations of a count whose mean is 90


def test_equal_weights_give_numpys_percentiles():
    values = np.round(np.random.default_rng(2).weibull(2, 5000) * 8, 1)
    wanted = [0, 1, 37.3, 90, 99.99, 100]
    assert weighted_percentiles(values, np.full(5000, 600.0), wanted) == pytest.approx(np.percentile(values, wanted))


def test_weights_are_capped_at_the_years_median_interval():
    year = 365 * 86400
    seconds = np.array([0, 3600, 7200, 9000, 12600, 90000, 93600, *(year + 600 * np.arange(6)), 3 * year])
    assert time_weights(seconds).tolist() == [3600, 3600, 1800, 3600, 3600, 3600, 3600, *[600] * 6, 3600]
