"""How well each method gives the 100-year wind: on simulated climates, and in the held-out years of real records."""

import math

import numpy as np
from scipy.signal import lfilter
from scipy.special import log_ndtr

from p2148.p2148_plugin.cyclones.climate import CycloneClimate
from p2148.p2148_plugin.observations.statistics.annual import fit_annual
from p2148.p2148_plugin.observations.statistics.cyclones import SiteCyclones
from p2148.p2148_plugin.observations.statistics.extremes import peak_records
from p2148.p2148_plugin.observations.statistics.settings import ExtremeSettings
from p2148.p2148_plugin.observations.statistics.station import Station
from p2148.p2148_plugin.observations.statistics.station_parts.with_cyclones import WithCyclones

YEAR = 8766  # hours
PERIOD = 100.0
# The Weibull shape, and the hours over which the wind forgets itself.
CLIMATES = ((1.7, 10), (2.0, 10), (2.0, 20), (2.5, 20))
CYCLONE_PERIODS = (10, 25, 50, 100)
METHODS = ("storms", "paper", "gumbel")
_SEASON = 8 * (1 + 0.15 * np.cos(2 * np.pi * np.arange(YEAR) / YEAR))


def simulate(climate, years, random):
    """Seconds since 1970, and hourly winds."""
    shape, memory = climate
    kept = math.exp(-1 / memory)
    noise = random.standard_normal(years * YEAR) * math.sqrt(1 - kept**2)
    gaussian, _ = lfilter([1], [1, -kept], noise, zi=[kept * random.standard_normal()])
    return np.arange(len(noise)) * 3600, np.tile(_SEASON, years) * (-log_ndtr(-gaussian)) ** (1 / shape)


def storm_peaks(seconds, speeds):
    return speeds[peak_records(seconds, speeds, np.flatnonzero(speeds > np.percentile(speeds, 90)), 48)]


def true_wind(climate, centuries, random):
    """The peak that is exceeded once a century."""
    return np.sort(np.concatenate([storm_peaks(*simulate(climate, 100, random)) for _ in range(centuries)]))[-centuries]


def estimate(station, method):
    """The value and its limits."""
    if method == "storms":
        return station.storms.whole([PERIOD])[0]
    return (station.paper.returns if method == "paper" else station.annual.returns[method])[PERIOD]


def scores(estimates, truth):
    """The bias, the RMS error and the intervals' coverage, in %."""
    values, lower, upper = np.transpose(estimates)
    errors = values / truth - 1
    return 100 * errors.mean(), 100 * math.sqrt((errors**2).mean()), 100 * np.mean((lower <= truth) & (truth <= upper))


def is_warned(station):
    """Whether the value would get a warning: a mixed climate, a record above its limit, or Gumbel far above it."""
    value, _, upper = estimate(station, "storms")
    gumbel = station.annual.design_winds("gumbel")[-1]
    return bool(station.storms.fit.is_mixed[0] or station.speeds.max() > upper or gumbel > 1.1 * value)


def random_halves(station, count, random):
    """Yield masks of the records in two random halves of its well-covered years, and the second half's years."""
    usable = station.annual.years
    if len(usable) < 10:
        return
    years = 1970 + station.record.months // 12
    for _ in range(count):
        fitted, held = np.array_split(random.permutation(usable), 2)
        yield np.isin(years, fitted), np.isin(years, held), held.tolist()


def held_out(seconds, speeds, halves, random):
    """For each method, the storms above its value in the other half of the years; and how many were expected."""
    whole = Station(seconds, speeds, ExtremeSettings())
    counts, expected = np.zeros(len(METHODS)), 0.0
    for fitted, held, _ in random_halves(whole, halves, random):
        half = Station(seconds[fitted], speeds[fitted], ExtremeSettings())
        gumbel = fit_annual(half.annual.speeds[np.newaxis], gev=False).return_values([PERIOD])[0, 0]
        values = np.array([estimate(half, "storms")[0], half.paper.design_winds[-1], gumbel])
        if np.isfinite(values).all():
            counts += (whole.paper.peaks[held[whole.paper.storm_records], np.newaxis] > values).sum(axis=0)
            expected += whole.record.weights[held].sum() / 3600 / YEAR / PERIOD
    return counts, expected


def held_out_with_cyclones(seconds, speeds, place, tracks, halves, random):
    """Count the held-out storms above the value by storms (first row) and the recommended one, for CYCLONE_PERIODS.

    Also return how many were expected. The held-out years' tracks have no part in the values.
    """
    whole = Station(seconds, speeds, ExtremeSettings())
    counts, expected = np.zeros((2, len(CYCLONE_PERIODS))), np.zeros(len(CYCLONE_PERIODS))
    for fitted, held, held_years in random_halves(whole, halves, random):
        half = Station(seconds[fitted], speeds[fitted], ExtremeSettings())
        site = SiteCyclones(*place, climate=CycloneClimate(tracks.without(held_years)))
        by_storms = recommended = half.storms.whole(CYCLONE_PERIODS)
        if site.matter:
            recommended, _ = WithCyclones(site, half, is_model=False, is_local_time=False).recommended(CYCLONE_PERIODS)
        values = np.array([by_storms[:, 0], recommended[:, 0]])
        if np.isfinite(values).all():
            held_peaks = whole.paper.peaks[held[whole.paper.storm_records]]
            counts += (held_peaks > values[..., np.newaxis]).sum(axis=-1)
            expected += whole.record.years_in(held) / np.array(CYCLONE_PERIODS)
    return counts, expected
