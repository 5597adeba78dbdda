import re

import numpy as np
import pytest
from scipy.stats import genextreme, gumbel_r, weibull_min

from p2148.p2148_plugin.observations.statistics.annual import annual_returns, fit_annual
from p2148.p2148_plugin.observations.statistics.settings import ExtremeSettings
from support.climate import START, peaks_over, series_csv, stormy
from support.files import write
from support.product import printed, rows, statistics
from support.real_stations import real_station

TIMES, SPEEDS = stormy(11 * 8766 + 3000, seed=2)


def test_against_scipy():
    found, years = statistics(TIMES, SPEEDS), TIMES.astype("datetime64[Y]")
    maxima = [SPEEDS[years == year].max() for year in np.unique(years)[:-1]]  # the last is a third covered
    assert [row["value"] for row in rows(found, "annual_maximum").values()] == maxima
    assert [found.gumbel_50, found.gumbel_100] == pytest.approx(
        gumbel_r.isf([0.02, 0.01], *gumbel_r.fit(maxima)), abs=1e-4
    )
    assert found.gev_100 == pytest.approx(
        genextreme.isf(0.01, *genextreme.fit(maxima, 0, loc=np.mean(maxima))), abs=0.01
    )
    shape, _, scale = weibull_min.fit(SPEEDS[SPEEDS > 0], floc=0)
    expected = shape, scale, 0.6125 * np.mean(SPEEDS**3)
    assert (found.weibull_shape, found.weibull_scale, found.power_density) == pytest.approx(expected, abs=2e-4)
    assert all(
        row["lower"] < row["value"] < row["upper"] for name in ("gumbel", "gev") for row in rows(found, name).values()
    )
    highest = sorted(peaks_over(found.threshold, TIMES, SPEEDS))[:-11:-1]
    assert [row["value"] for row in rows(found, "highest_peak").values()] == highest
    assert statistics(TIMES[: 9 * 8766], SPEEDS[: 9 * 8766]).gumbel_100 is None


def test_no_gev_fit_is_less_likely_than_scipys():
    random = np.random.default_rng(5)
    samples = np.array([genextreme.rvs(c, 25, 3, 40, random_state=random) for c in [-0.3, -0.1, 0, 0.1, 0.3] * 3])
    for sample, location, scale, shape in zip(samples, *fit_annual(samples, gev=True)):
        theirs = genextreme.fit(sample, 0, loc=25, scale=3)
        assert genextreme.nnlf((-shape, location, scale), sample) <= genextreme.nnlf(theirs, sample) + 1e-6


@pytest.mark.slow
@pytest.mark.parametrize(("gev", "shape"), [(False, 0), (True, 0.1)])
def test_intervals_cover_a_known_wind_at_about_their_rate(gev, shape):
    random, truth = np.random.default_rng(6), genextreme.isf(0.01, shape, 25, 3)
    limits = [
        annual_returns(
            genextreme.rvs(shape, 25, 3, 25, random_state=random), gev, [100], ExtremeSettings(confidence=80, seed=n)
        )[0]
        for n in range(50)
    ]
    assert 33 <= sum(low <= truth <= high for _, low, high in limits) <= 47  # 2.5 standard deviations around 40


def test_rose_and_spells_by_hand():
    hours = [0, 1, 2, 3, 4, 5, 9, 10, 11, 12]
    speeds, directions = [0.4, 16, 17, 15, 16, 16, 16, 3, 3, 3], [90, 345, 14.9, 15, 360, np.nan, 180, 180, 999, 270]
    found = statistics(START + np.array(hours) * 3600, speeds, directions=directions, speed=15)
    shares = {level: row["value"] for level, row in rows(found, "sector_share").items() if row["value"]}
    assert rows(found, "calm_share")[None]["value"] == 10  # of all ten; seven others have a direction
    assert shares == pytest.approx({0: 90 * 3 / 7, 30: 90 / 7, 180: 90 * 2 / 7, 270: 90 / 7})
    assert (found.hours_above, found.spells, rows(found, "longest_spell")[15]["value"]) == pytest.approx(
        (5 * 876.6, 2 * 8766 / 13, 6)  # hours 6 to 8 are filled in, and are not among the years covered
    )


def test_suspect_records_are_named_and_dropped_only_on_request():
    speeds = SPEEDS.copy()
    speeds[24], speeds[240:320] = 60, 4.5
    speeds[2000:2003] = 20, 36, 22  # a real storm
    kept, dropped = (statistics(TIMES, speeds, unit="m/s", drop_suspect=drop) for drop in (False, True))
    assert (kept.largest, dropped.largest, kept.records - dropped.records) == (60, 36, 81)
    text = " ".join(kept.warnings)
    for expected in (
        "60.00 m/s, 2001-01-02 00:00",
        "2001-01-11 00:00 – 2001-01-14 07:00",
        f"is {dropped.storms_100:.1f} m/s",
    ):
        assert expected in text
    assert "The climate is mixed" in text
    assert rows(kept, "return")[100]["note"] == "doubtful: below the largest record"
    assert not re.search("suspect|stuck", " ".join(statistics(TIMES, SPEEDS).warnings))


@pytest.mark.parametrize("header", ["year,max", "Jahr,Wert", "year,Maximum wind speed (m/s)"])
def test_input_of_annual_maxima(cli, tmp_path, header):
    maxima = gumbel_r.rvs(25, 3, 20, random_state=1).round(1)
    path = write(tmp_path / "a.csv", header + "\n" + "".join(f"{1990 + n},{wind}\n" for n, wind in enumerate(maxima)))
    assert "--annual-maxima" in cli("station", path, fails=True).err
    found = printed(cli("station", path, "--annual-maxima", "--report", tmp_path / "r.html", "-o", tmp_path / "o.csv"))
    assert found["GUMBEL_100"] == pytest.approx(gumbel_r.isf(0.01, *gumbel_r.fit(maxima)), abs=1e-3)
    assert (found["RECORDS"], found["MEAN"], found["RETURN_100"]) == (20, None, None)
    assert statistics(range(1990, 2010), maxima, annual_maxima=True).gumbel_100 == pytest.approx(
        found["GUMBEL_100"], abs=1e-4
    )
    assert (
        "several records in one year"
        in cli("station", write(path, series_csv(TIMES[:9], SPEEDS)), "--annual-maxima", fails=True).err
    )


def test_the_report_is_in_its_own_unit_and_the_numbers_are_not(tmp_path):
    path = write(tmp_path / "a.csv", series_csv(TIMES[:9000], SPEEDS))
    found = statistics(path, unit="m/s", report_unit="kt")
    found.save_report(tmp_path / "r.html")
    assert found.largest == SPEEDS[:9000].max()
    for page in (found._repr_html_(), (tmp_path / "r.html").read_text(encoding="utf-8")):
        assert f"{found.largest * 3600 / 1852:.1f} knots" in page
        assert f"<td>{found.return_100 * 3600 / 1852:.1f} (" in page
        assert "m/s" not in page.partition("Appendix: input and method")[0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((TIMES[:5], [1, 2]), "equally long"), (([1, 2], [1, 2]), "not as numbers"), (([1, 2],), "either a path")],
)
def test_arrays_that_are_refused(arguments, message):
    with pytest.raises(ValueError, match=message):
        statistics(*arguments)


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "fits", "resource", "spells"),
    [
        ("ndbc_44005", (27.22, 28.59, 25.86, 26.65), (1.918, 7.583, 368.1), (197.9, 42.4, 60)),
        (
            "era5_hornsrev",
            (30.00, 31.45, 30.27, 31.85),
            (2.443, 9.163, 526.5),
            (291.4, 44.0, 58),
        ),
    ],
)
def test_right_values(name, fits, resource, spells):
    found = real_station(name)
    is_era5 = name == "era5_hornsrev"
    assert (found.gumbel_50, found.gumbel_100, found.gev_50, found.gev_100) == pytest.approx(fits, abs=0.006)
    assert (found.weibull_shape, found.weibull_scale, found.power_density) == pytest.approx(resource, rel=3e-4)
    assert (found.hours_above, found.spells, rows(found, "longest_spell")[15]["value"]) == pytest.approx(
        spells, abs=0.06
    )
    assert rows(found, "highest_peak")[1]["note"] == ("1999-12-03 18:00" if is_era5 else "1989-11-21 18:00")
    if is_era5:
        rose = [4.61, 4.17, 4.78, 6.75, 7.99, 6.59, 7.36, 10.78, 12.17, 11.31, 13.57, 9.78]
        assert [row["value"] for row in rows(found, "sector_share").values()] == pytest.approx(rose, abs=0.006)
