"""Tropical cyclones in a station's results, from its input to each output."""

import re

import numpy as np
import pytest

import p2148
from support.climate import peaks_over, storm_value, stormy
from support.files import real_data, write
from support.product import printed, read_csv, rows, statistics
from support.real_stations import real_station

MIAMI = {"lat": 25.77, "lon": -80.19}
TIMES, SPEEDS = stormy(6 * 8766, seed=4)  # 2001 to 2006
SPEEDS = (SPEEDS * 0.7).round(1)
# When Frances, Katrina and Wilma were near.
HURRICANES = np.array(["2004-09-05T03", "2005-08-25T23", "2005-10-24T12"], "datetime64[s]")


def with_peaks(times, winds):
    speeds = SPEEDS.copy()
    for hour, wind in zip(np.searchsorted(TIMES, times), winds):
        speeds[hour - 4 : hour + 5] = (wind * (1 - np.abs(np.arange(-4, 5)) / 6)).round(1)
    return speeds


HIT = with_peaks(HURRICANES, [30, 33, 36])


def at_miami(times=TIMES, speeds=HIT, **options):
    return statistics(times, speeds, unit="m/s", **MIAMI, **options)


def said(found):
    return " ".join(found.warnings)


@pytest.fixture(scope="module")
def miami():
    return at_miami(speeds=SPEEDS, gust=3, roughness="sea", return_periods=[1, 25])


def test_the_recommended_wind_adds_the_two_rates():
    times, speeds = TIMES[: 3 * 8766], SPEEDS[: 3 * 8766]
    is_winter = np.isin(times.astype("datetime64[M]").astype(int) % 12, [11, 0, 1, 2, 3])  # with no cyclone
    times, speeds = times[is_winter], speeds[is_winter] * 2.5
    found = at_miami(times, speeds)
    peaks = peaks_over(found.threshold, times, speeds)
    v50, v100 = (storm_value(peaks, len(times) / 8766, period, 0.25)[0] for period in (50, 100))
    others = 0.01 * 2 ** ((v100**2 - found.recommended_50**2) / (v100**2 - v50**2))
    assert 0.002 < others < 0.018  # both kinds of storm have a say
    assert p2148.cyclone_wind(*MIAMI.values(), 1 / (0.02 - others)) == pytest.approx(found.recommended_50, abs=0.02)
    assert (found.exposure, found.cyclones) == (1, 21)
    assert "fewer than three tropical cyclones, so their part of these values is that of open sea" in said(found)


def test_every_output_follows_the_recommended_wind(miami):
    assert miami.storms_100 == statistics(TIMES, SPEEDS).recommended_100 < miami.recommended_100
    assert miami.gust_100 == pytest.approx(1.278 * miami.recommended_100, rel=1e-3)
    assert miami.cyclone_100 == pytest.approx(miami.exposure * 47.2, abs=0.1)
    recommended, alone = rows(miami, "recommended"), rows(miami, "cyclone")
    assert (recommended[100]["value"], alone[50]["value"]) == (miami.recommended_100, miami.cyclone_50)
    assert "with tropical cyclones" in recommended[100]["note"]
    assert (alone[1]["value"], alone[25]["value"] < miami.cyclone_50) == (None, True)
    by_month = [row["note"] for row in miami.table if row["statistic"] == "storms" and row["month"] and row["value"]]
    assert set(by_month) == {"holds only the record's own tropical cyclones"}


@pytest.mark.parametrize(("place", "count"), [({}, None), ({"lat": 48.2, "lon": 16.4}, 0)])
def test_away_from_cyclones_the_record_stands_alone(place, count):
    found = statistics(TIMES, HIT, **place)
    assert (found.recommended_50, found.recommended_100) == (found.storms_50, found.storms_100)
    assert (found.cyclones, found.exposure, found.cyclone_100) == (count, None, None)
    assert "The climate is mixed" in said(found)


def test_a_mixed_climate_is_warned_of_only_if_cyclones_do_not_explain_it():
    assert "mixed" not in said(at_miami())
    in_winter = np.array(["2002-01-10", "2003-02-10", "2004-03-10"], "datetime64[s]")
    assert "mixed even without its tropical cyclones" in said(at_miami(speeds=with_peaks(in_winter, [30, 33, 36])))


def test_storms_that_stand_out_after_the_tracks_end_are_still_warned_of():
    later = np.timedelta64(20 * 8766, "h")  # 2021 to 2026
    false = with_peaks(np.array(["2005-01-20", "2005-03-10", "2006-02-10"], "datetime64[s]"), [55, 60, 66])
    found = at_miami(TIMES + later, false)
    assert found.recommended_100 == found.storms_100
    assert "The climate is mixed: " in said(found)


def test_an_exposure_that_is_hard_to_believe():
    exposed, sheltered = at_miami(speeds=HIT * 2.2), at_miami(speeds=HIT * 0.3)
    assert (exposed.exposure, "only 1.2 times is used" in said(exposed)) == (1.2, True)
    assert f"only {sheltered.exposure:.2f} times the wind of open sea" in said(sheltered)


def test_cyclones_that_matter_only_at_a_longer_period_are_warned_of():
    singapore = {"lat": 1.29, "lon": 103.85}
    assert "their 500-year value is 22.9 m/s" in said(statistics(TIMES, SPEEDS / 2, return_periods=[500], **singapore))
    assert "too rare here" not in said(statistics(TIMES, SPEEDS / 2, **singapore))


def test_the_open_seas_wind_on_the_lands_profile_is_explained():
    # ln(100 / 1) / ln(10 / 1) = 2 over a suburb, and 1.213 at sea.
    short = {"first_date": "2003", "last_date": "2003"}
    assert "makes it 1.65 times" in said(at_miami(speeds=SPEEDS, result_height=100, roughness="suburb", **short))
    assert "terrain's profile" not in said(at_miami(speeds=SPEEDS, roughness="suburb", **short))


def test_the_height_scales_the_winds_and_not_the_exposure(miami):
    found = at_miami(speeds=SPEEDS, result_height=100, roughness=0.1)
    assert (found.exposure, found.recommended_100) == pytest.approx((miami.exposure, 1.5 * miami.recommended_100))


def test_a_record_from_before_the_tracks_gets_the_higher_of_the_two_winds():
    found = at_miami(TIMES - np.timedelta64(40 * 8766, "h"), SPEEDS)
    assert (found.exposure, found.recommended_100) == pytest.approx((1, 47.2), abs=0.1)


def test_a_record_too_short_for_storms_gets_no_recommended_wind():
    found = at_miami(TIMES[:3000], SPEEDS[:3000])
    assert (found.recommended_100, found.cyclone_100) == (None, pytest.approx(47.2, abs=0.1))


def test_the_warning_on_suspect_records_quotes_the_recommended_winds():
    speeds = SPEEDS.copy()
    speeds[24] = 60
    kept, dropped = at_miami(speeds=speeds), at_miami(speeds=speeds, drop_suspect=True)
    assert f"is {dropped.recommended_100:.1f} m/s, not {kept.recommended_100:.1f} m/s" in said(kept)
    assert f"was {kept.recommended_100:.1f} m/s" in said(dropped)


@pytest.mark.parametrize(("usual", "is_warned"), [(20, True), (50, False)])
def test_annual_maxima_keep_gumbel(usual, is_warned):
    found = at_miami(range(1990, 2010), usual + np.arange(20) % 7, annual_maxima=True)
    assert (found.recommended_100, found.cyclone_100) == pytest.approx((found.gumbel_100, 47.2), abs=0.05)
    assert ("tropical cyclones give a 100-year value of 47.2 m/s" in said(found)) == is_warned


def test_a_column_of_gusts_meets_the_cyclones_gusts(cli, tmp_path):
    lines = "".join(f"{1990 + number},{30 + number % 7}\n" for number in range(20))
    path = write(tmp_path / "a.csv", "year,gust (m/s)\n" + lines)
    run = cli("station", path, "--annual-maxima", "--speed-variable", "#2", "--lat", 25.77, "--lon", -80.19)
    assert printed(run)["CYCLONE_100"] == pytest.approx(1.278 * 47.2, abs=0.1)


def test_the_log_and_the_layer_of_stations(cli, tmp_path):
    places = {"Miami": "25.77,-80.19", "Vienna": "48.2,16.4", "Lost": ","}
    records = list(zip(TIMES[:13000:3], SPEEDS[::3]))
    lines = [f"{name},{place},{time},{speed}\n" for name, place in places.items() for time, speed in records]
    path = write(tmp_path / "a.csv", "station,lat,lon,time,speed (m/s)\n" + "".join(lines))
    one = cli("station", path, "--station", "Miami")
    assert re.search(r"with tropical cyclones\)\.\s+Tropical cyclones raise .* 21 passed .*IBTrACS", one.err)
    assert "cyclones were not considered" in cli("station", path, "--station", "Lost").err
    cli("stations", path, "-o", tmp_path / "out.csv")
    found = read_csv(tmp_path / "out.csv")
    assert [row["cyclones"] for row in found] == ["21", "0", ""]
    assert float(found[0]["recommended_100"]) == pytest.approx(printed(one)["RECOMMENDED_100"], abs=1e-3)
    assert [row["recommended_50"] == row["storms_50"] for row in found] == [False, True, True]
    assert "recomm_100" in cli("stations", path, "-o", tmp_path / "out.shp").err


# Peaks, and those of cyclones; the storms behind k, and k; the other storms' 50- and 100-year winds; the combined ones;
# the 100-year wind by storms, and the recommended one.
RIGHT = {
    "ndbc_44014": ((974, 43), (34, 0.863), (24.77, 25.60, 33.8, 36.2, 27.74, 36.2)),
    "ndbc_44005": ((1056, 13), (7, 0.767), (26.51, 27.42, 26.7, 27.7, 27.78, 27.8)),
    "Miami": ((773, 42), (22, 0.765), (22.09, 23.81, 32.4, 36.0, 33.81, 36.0)),
    "Houston": ((752, 22), (20, 0.679), (22.23, 23.27, 23.4, 25.1, 25.84, 25.8)),
    "Hong Kong": ((359, 52), (30, 0.864), (23.73, 25.13, 35.0, 38.1, 26.22, 38.1)),
    "Tokyo": ((472, 49), (28, 0.950), (30.03, 31.73, 33.6, 35.7, 30.69, 35.7)),
}


@pytest.mark.realdata
@pytest.mark.parametrize("name", RIGHT)
def test_right_values(name):
    if name.startswith("ndbc"):
        found = real_station(name)
    else:
        found = statistics(real_data("cyclone_airports.csv.gz"), station=name)
    (peaks, of_cyclones), exposure, winds = RIGHT[name]
    station, cyclones = found._result.station, found._result.cyclones
    since_1980 = station.seconds[station.paper.storm_records] >= np.datetime64("1980", "s").astype(int)
    assert (since_1980.sum(), len(cyclones.peak_records)) == (peaks, of_cyclones)
    assert (cyclones.measured, found.exposure) == pytest.approx(exposure, abs=0.002)
    others = cyclones.joined.others.return_values([50, 100])[0, :, 0]
    assert (*others, *cyclones.combined()[:, 0], found.storms_100, found.recommended_100) == pytest.approx(
        winds, abs=0.1
    )
