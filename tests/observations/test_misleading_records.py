import re

import numpy as np
import pytest

from support.climate import START, series_csv, spells_and_windows, stormy
from support.files import write
from support.product import printed, read_csv, rows, statistics

TIMES, SPEEDS = stormy(12 * 8766, seed=3)
HOURS = np.arange(len(TIMES))


def warned(*arguments, **options):
    return " ".join(statistics(*arguments, unit="m/s", **options).warnings)


@pytest.fixture(scope="module")
def hourly():
    return statistics(TIMES, SPEEDS, unit="m/s", speed=15)


def test_a_sound_record_gets_no_warning(hourly):
    assert hourly.warnings == []


@pytest.mark.parametrize("minutes", [(0, 50), (0, 10, 20, 30, 40, 50)])
def test_several_reports_an_hour_give_the_hourly_years_and_spells(hourly, minutes):
    times = (TIMES[:, np.newaxis] + np.array(minutes) * 60).ravel()
    jitter = np.minimum(SPEEDS, 2)[:, np.newaxis] * np.resize([1, -1], len(minutes)) * (len(minutes) > 2)
    found = statistics(times, (SPEEDS[:, np.newaxis] + jitter).ravel(), speed=15.001)
    assert rows(found, "years_covered")[None]["value"] == pytest.approx(12, abs=1e-3)
    assert found.spells == pytest.approx(hourly.spells, rel=1e-4)


def test_six_hourly_records_have_no_spells_and_low_return_values():
    found = statistics(TIMES[::6], SPEEDS[::6], speed=15)
    assert (found.spells, rows(found, "longest_spell")[15]["note"]) == (None, "the records are more than 3 h apart")
    assert re.search("6 h apart .* too low.*no spells", " ".join(found.warnings))


@pytest.mark.parametrize("step", [0.5, 10])
def test_compass_points_are_spread_over_their_arcs(step):
    directions = np.floor(HOURS[:1600] % 16 * 22.5 / step + 0.5) * step
    found = statistics(TIMES[:1600], np.full(1600, 5.0), directions=directions)
    assert [row["value"] for row in rows(found, "sector_share").values()] == pytest.approx([100 / 12] * 12)


def test_a_step_is_dated_and_sized():
    date, size = r"(2006-1[12]|2007-0[12])", r"-2[1-5]"  # 1 / 1.3
    assert re.search(f"steps by {size} % in {date}", warned(TIMES, SPEEDS * np.where(HOURS < 6 * 8766, 1.3, 1)))


def test_rows_chosen_by_direction_are_said_to_raise_the_return_values():
    directions = HOURS // 100 % 4 * 90.0
    one_side = {"directions": directions, "where": "directions=90"}
    assert re.search("rows cover 3.0 of the 12.0 years.* too high", warned(TIMES, SPEEDS, **one_side))
    assert "chosen rows" not in warned(TIMES, SPEEDS, **one_side, years="spanned")
    assert "chosen rows" not in warned(TIMES, SPEEDS, where="speeds>=0.5")


def test_where_takes_a_column_that_is_written_twice(tmp_path):
    lines = [f"2020-01-01 {hour:02}:00,{kind},5,{kind}" for hour, kind in enumerate("AB" * 12)]
    path = tmp_path / "twice.csv"
    path.write_text("\n".join(["time,kind,wind speed,kind", *lines, ""]), encoding="utf-8")
    assert statistics(path, where="kind=A").records == 12


def test_a_capped_sensor():
    assert "peak at exactly 20.00 m/s" in warned(TIMES, np.minimum(SPEEDS, 20))


def test_a_logger_that_stops_in_storms():
    kept, resumes = np.ones(len(TIMES), bool), 0
    for hour in np.flatnonzero(SPEEDS > 20):
        if hour >= resumes:
            kept[hour + 1 : hour + 73], resumes = False, hour + 73
    assert "Gaps follow the strongest storms" in warned(TIMES[kept], SPEEDS[kept])


def test_two_winters_and_one_summer():
    times = np.arange("1997-10", "1999-04", dtype="datetime64[h]")
    is_winter = (times.astype("datetime64[M]").astype(int) + 3) % 12 < 6
    found = statistics(times, np.where(is_winter, 10.0, 6.0))
    assert found.mean_of_months == pytest.approx((182.25 * 10 + 183 * 6) / 365.25)
    assert f"{found.mean_of_months:.2f}" in " ".join(found.warnings)


def test_a_typical_year_has_no_return_values():
    months = [np.datetime64(f"{2001 + 7 * month % 11}-{month:02}") for month in range(1, 13)]
    times = np.concatenate([np.arange(month, month + 1, dtype="datetime64[h]") for month in months])
    found = statistics(times, SPEEDS[: len(times)])
    assert (found.storms_100, found.return_100, found.records) == (None, None, len(times))
    assert "a typical year holds no extremes" in " ".join(found.warnings)


def test_monthly_means_are_called_so():
    assert "These are monthly means" in warned(np.arange("1980-01", "2020-01", dtype="datetime64[M]"), SPEEDS[:480])


def test_maxima_by_winter_with_two_in_one_calendar_year(cli, tmp_path):
    dates = [f"{year}-12-20" if year % 2 else f"{year + 1}-01-15" for year in range(1990, 2010)]
    maxima = 20 + np.random.default_rng(0).gumbel(0, 2, 20).round(1)
    flags = "--annual-maxima", "--return-periods", "1", "-o", tmp_path / "o.csv"
    run = cli("station", write(tmp_path / "a.csv", series_csv(dates, maxima)), *flags)
    assert printed(run)["STORMS_100"] is None
    assert printed(run)["GUMBEL_100"] == pytest.approx(
        statistics(range(1990, 2010), maxima, annual_maxima=True).gumbel_100, abs=1e-4
    )
    assert "Gumbel)" in run.err
    notes = {(row["statistic"], row["level"]): row["note"] for row in read_csv(tmp_path / "o.csv")}
    assert notes["gumbel", "1.0"] == "undefined for one year"


def test_results_at_a_hub(cli, tmp_path, hourly):
    factor = np.log(100 / 0.0002) / np.log(10 / 0.0002)
    found = statistics(TIMES, SPEEDS, result_height=100, speed=15.001 * factor, gust=3)
    assert (found.mean, found.storms_100) == pytest.approx((hourly.mean * factor, hourly.storms_100 * factor))
    assert found.spells == pytest.approx(hourly.spells)
    assert 1.15 < found.gust_100 / found.storms_100 < 1.278  # less than at 10 m
    text = "time,ws_10m,ws_100m\n" + "".join(f"{START + 3600 * hour},5,9\n" for hour in range(20))
    path = write(tmp_path / "mast.csv", text)
    assert printed(cli("station", path, "--result-height", 100))["MEAN"] == 9
    run = cli("station", path, "--result-height", 100, "--height", 10)
    assert (printed(run)["MEAN"], "profile is neutral" in run.err) == (pytest.approx(5 * factor, abs=1e-4), True)


def test_a_measured_gust_above_the_factors_is_pointed_out(cli, tmp_path):
    lines = (f"{time},{speed},{speed * 1.9:.1f}\n" for time, speed in zip(TIMES[:20000], SPEEDS))
    run = cli("station", write(tmp_path / "a.csv", "time,wind speed,gust\n" + "".join(lines)), "--gust", 3)
    found = printed(run)
    assert found["GUST_50"] == pytest.approx(1.278 * found["STORMS_50"], rel=1e-3)
    assert found["MEASURED_GUST_50"] == pytest.approx(1.9 * found["STORMS_50"], rel=5e-3)
    assert "already exceeds the 50-year gust" in run.err


def test_spells_and_windows_against_a_plain_loop():
    random = np.random.default_rng(7)
    kept = np.ones(6000, bool)
    for start in random.integers(1, 5900, 40):
        kept[start : start + random.integers(1, 12)] = False
    hours, speeds = HOURS[:6000][kept], SPEEDS[:6000][kept]
    spells, share, wait = spells_and_windows(hours, speeds, limit=9, duration=24)
    found = statistics(TIMES[hours], speeds, speed=9)
    whole_year = {row["statistic"]: row["value"] for row in found.table if row["month"] is None}
    assert (found.spells, whole_year["window_share"], whole_year["window_wait"]) == pytest.approx((spells, share, wait))


def test_six_records_do_not_make_a_year():
    kept = (HOURS >= 8760) | (HOURS % 1460 == 0)
    found = statistics(TIMES[kept], SPEEDS[kept])
    assert 2001 not in rows(found, "annual_maximum")
    assert rows(found, "years_covered")[None]["value"] == pytest.approx((len(HOURS) - 8760 + 6 * 24) / 8766)


def test_under_a_year_the_months_are_not_called_uneven():
    assert "uneven" not in warned(TIMES[:5000], SPEEDS[:5000])


INLAND, AT_SEA = {"lat": 52.1, "lon": 5.2}, {"lat": 55.75, "lon": 7}


@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({}, "Set the terrain.*give its position"),
        (INLAND, r"Set the terrain with \S+( \S+)?\.$"),
        ({"lat": 52.46, "lon": 4.6}, "Set the terrain"),  # on the coast
        (AT_SEA, None),
        ({**INLAND, "roughness": "sea"}, None),
        ({**INLAND, "roughness": 0.1}, None),
    ],
)
@pytest.mark.parametrize("need", [{"result_height": 60}, {"height": 2}, {"gust": 3}])
def test_the_default_roughness_is_questioned_unless_the_station_is_at_sea(options, need, advice):
    warnings = statistics(TIMES[:50], SPEEDS[:50], **options, **need).warnings
    about_terrain = [warning for warning in warnings if "sea's roughness" in warning]
    assert [bool(re.search(advice or "", warning)) for warning in about_terrain] == ([True] if advice else [])


def test_a_buoy_needs_no_terrain_and_the_headline_names_it(cli, tmp_path):
    lines = [f"{time:%Y %m %d %H %M} 270 {speed} 99.0" for time, speed in zip(TIMES[:9000].astype(object), SPEEDS)]
    buoy = write(tmp_path / "b.txt", "\n".join(["YYYY MM DD hh mm  WD  WSPD GST", *lines]))
    said = cli("station", buoy, "--height", 5).err
    assert "sea's roughness" not in said
    assert re.search(r"Recommended 100-year wind: .*\. Terrain: sea, roughness length 0.0002 m\.", said)
    assert "Terrain: farmland, rough" in cli("station", buoy, "--height", 5, "--roughness", 0.1).err
    assert "Terrain" not in cli("station", buoy).err


def test_maxima_of_gusts_are_called_gusts_and_get_no_factor(cli, tmp_path):
    lines = "".join(f"{1990 + number},{30 + number % 7}\n" for number in range(20))
    path = write(tmp_path / "a.csv", "year,Maximum gust (m/s)\n" + lines)
    flags = "--annual-maxima", "--speed-variable", "Maximum gust (m/s)"
    assert "already holds gusts" in cli("station", path, *flags, "--gust", 3, fails=True).err
    said = cli("station", path, *flags).err
    assert "Recommended 100-year gust" in said
    assert "every result here is a gust" in said


def test_a_model_is_named_and_has_no_sensor(cli, tmp_path):
    speeds = SPEEDS[: 4 * 8766 : 3] * np.repeat([1, 1.4], 2 * 2922)
    path = write(tmp_path / "a.csv", "# Source: MERRA-2 reanalysis\n" + series_csv(TIMES[::3], speeds.round(1)))
    said = cli("station", path, "--lat", 25.77, "--lon", -80.19).err
    assert re.search(r"steps by .* The model, or .*MERRA-2 smooths storm peaks", said, re.DOTALL)
    assert "MERRA-2 misses cyclones' cores" in said
    assert not re.search("sensor|misses cyclone cores", said)
    assert "MERRA-2 smooths storm peaks and misses cyclone cores" in cli("station", path).err


def test_reports_of_several_types_may_share_their_times(tmp_path):
    lines = [
        f"72219013874,2020-01-01T{hour:02}:00:00,{kind},{speed}"
        for hour in range(24)
        for kind, speed in (("FM-12", 10), ("FM-15", 11))
    ]
    path = tmp_path / "lcd.csv"
    path.write_text("\n".join(["STATION,DATE,REPORT_TYPE,HourlyWindSpeed", *lines, ""]), encoding="utf-8")
    assert statistics(path).records == 24
