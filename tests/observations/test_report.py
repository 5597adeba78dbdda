"""The station report, as a client reads it."""

import re
from html import unescape

import numpy as np
import pytest

from p2148.p2148_plugin.basics.naming import by_labels
from p2148.p2148_plugin.files.pages import html
from support.climate import series_csv, stormy
from support.files import write
from support.product import statistics

TIMES, SPEEDS = stormy(16 * 8766)
NORTH_SEA = {"lat": 55.5, "lon": 5.0}
MIAMI = {"lat": 25.77, "lon": -80.19}


def text_of(markup):
    without_style = re.sub(r"(?s)<style>.*?</style>", "", markup)
    return " ".join(unescape(re.sub("<[^>]*>", " ", without_style)).split())


class Report:
    def __init__(self, *source, **options):
        self.found = statistics(*source, **{"unit": "m/s", **options})
        self.markup = self.found._repr_html_()
        self.text = text_of(self.markup)
        self.main, _, self.appendices = self.text.partition("Appendix")
        # The first page ends with the section that holds its plot.
        self.first_markup = "".join(re.split("(?=<h2>)", self.markup)[:3])
        self.first_page = text_of(self.first_markup)


def of_years(years, **options):
    hours = round(years * 8766)
    return Report(TIMES[:hours], SPEEDS[:hours], **options)


def of_maxima(folder, column, **options):
    maxima = np.random.default_rng(1).gumbel(25, 2, 20).round(1)
    rows = "".join(f"{year},{speed}\n" for year, speed in enumerate(maxima, 2001))
    return Report(write(folder / "maxima.csv", f"year,{column}\n{rows}"), annual_maxima=True, **options)


@pytest.fixture(scope="module")
def long():
    return of_years(16, **NORTH_SEA)


@pytest.fixture(scope="module")
def short():
    return of_years(4, lat=52.1, lon=10, speed=12, gust=3, roughness="farmland", result_height=60, report_unit="knots")


@pytest.fixture(scope="module")
def every_kind(long, short, tmp_path_factory):
    return [long, short, of_years(0.1), of_years(5 / 8766), of_maxima(tmp_path_factory.mktemp("maxima"), "speed")]


def test_the_first_page_has_the_answer_the_warnings_the_record_and_one_plot(short):
    knots = short.found.storms_100 * 3600 / 1852
    in_order = [f"{knots:.1f} knots (", "covers only 4.0 years", "The record Input", "35,064", "Return period (years)"]
    assert re.search(".*".join(map(re.escape, in_order)), short.first_page)
    assert short.first_markup.count('role="img"') == 2  # with the map of the place


def test_second_opinions_are_in_the_appendix_alone(long):
    for words in ("Peaks over threshold", "Gumbel", "GEV", "Quality of"):
        assert (words in long.main, words in long.appendices) == (False, True)
    for value in (long.found.return_100, long.found.gumbel_100, long.found.gev_100):
        assert f" {value:.1f} (" in long.appendices


def test_only_the_limits_that_bear_on_the_record_are_stated(long, short, tmp_path):
    reports = {"long": long, "short": short, "nine years": of_years(9), "maxima": of_maxima(tmp_path, "speed")}
    reports["steady"] = Report(TIMES[:9000], SPEEDS[:9000] / 3 + 5, **NORTH_SEA)
    stating = {
        "4 years of records are too few": {"short"},
        "A record of 9 years is short": {"nine years"},
        "very steady": {"steady"},
        "Annual maxima tell less": {"maxima"},
        "Where thunderstorms": {"short", "nine years", "maxima"},  # which are not known to be at sea
        "not a building code": set(reports),
    }
    assert {words: {name for name in reports if words in reports[name].first_page} for words in stating} == stating
    assert "In our tests" not in long.first_page


def test_every_kind_of_record_gives_a_clean_page(every_kind):
    for report in every_kind:
        assert not re.search(r"\b(nan|inf|None)\b", report.markup)
        assert not re.search(r"\d\.\d\d( \S+)? \(\d+\.\d+ –", report.text), "a return value has two decimals"
        for section in re.findall("(?s)<section>.*?</section>", report.markup):
            assert re.search(r"<td>\d", section) or "Appendix: input" in section or "<svg" in section, section
        assert report.markup.count("<section>") == report.markup.count('<div class="whole"><section>')


def test_a_record_that_gives_no_value_says_so_first():
    report = of_years(0.1, result_height=30)
    assert "terrain is taken to be: sea" in report.first_page
    assert "gives no 100-year wind" in report.first_page
    assert not any(words in report.text for words in ("Once in 50 years", "Limits of", "second opinions"))


def test_other_return_periods_get_a_table(long):
    report = of_years(2, return_periods=[10, 500])
    assert re.search(r"Recommended \(m/s\) 10 [\d.]+ \(.*?\) 50 .* 500 [\d.]+ \(", report.main)
    assert "Values by return period" not in long.text


def test_numbers_stay_with_their_units():
    markup = html.paragraph("3 h at 10 m in 2 months: 5 m/s, 95 %") + html.table([], [["10 m"]])
    kept = html.with_units_kept(markup).replace("\N{NO-BREAK SPACE}", "~")
    assert kept == "<p>3~h at 10~m in 2 months: 5~m/s, 95~%</p>" + html.table([], [["10 m"]])


def test_a_report_with_no_return_values_says_that_its_speeds_are_not_the_gusts_asked_for():
    assert "no speed here was raised to a gust" in of_years(0.1, gust=3).first_page
    assert "gust" not in of_years(0.1).first_page


def test_the_first_page_names_the_terrain_where_it_was_used(long, short):
    assert "terrain is taken to be: farmland, roughness length 0.1 m" in short.first_page
    assert "terrain" not in long.first_page


def test_the_first_page_shows_the_dates_and_the_rows_that_were_chosen(long, tmp_path):
    rows = "".join(f"{time},{speed},<b>\n" for time, speed in zip(TIMES[:3000], SPEEDS))
    path = write(tmp_path / "mast.csv", f"time,speed,boom\n{rows}")
    report = Report(path, where="boom=<b>", first_date="2001-02", last_date="2001-03")
    assert (
        "Period 2001-02-01 – 2001-03-31 Dates chosen from 2001-02 to 2001-03 Rows chosen boom=<b>" in report.first_page
    )
    assert ("<b>" in report.markup, "chosen" in long.first_page) == (False, False)


def test_gusts_are_called_gusts(tmp_path):
    series = write(tmp_path / "gusts.csv", series_csv(TIMES[:18000], SPEEDS).replace("speed", "gust"))
    for report in (of_maxima(tmp_path, "gust"), Report(series, speed_variable="gust")):
        assert all(words in report.first_page for words in ("Gust statistics", "Recommended gust", "Highest gust"))
        assert not re.search("-year wind|(Recommended|Mean|Highest) wind|Power density", report.text)


def test_a_cyclone_coast(tmp_path):
    """Hurricane Wilma crossed Florida on 24 October 2005, and the record's highest wind is put there."""
    times = np.datetime64("2005-10-01T00:00") + np.arange(4 * 8766) * 60
    speeds = np.where(abs(times - np.datetime64("2005-10-24T13")) <= np.timedelta64(3, "h"), 33, SPEEDS[: len(times)])
    rows = "".join(f"{time},{speed},{1.3 * speed:.1f}\n" for time, speed in zip(times, speeds))
    report = Report(write(tmp_path / "miami.csv", f"time,speed,gust\n{rows}"), **MIAMI)
    found = report.found
    assert found.recommended_100 > found.storms_100 + 1
    assert re.search(
        rf"Recommended wind {found.recommended_50:.1f} m/s \(.*?\) {found.recommended_100:.1f}", report.text
    )
    sentence = rf"raise these values.* 21 passed.* measured the winds of \d+.* would be {found.storms_100:.1f} m/s"
    assert re.search(sentence, report.first_page)
    for words in ("With cyclones", "Record alone", "Cyclones' peaks", "IBTrACS", "screening", "last row hold only"):
        assert words in report.first_page
    assert "1. 2005-10-24 10:00 (cyclone) 33.0 m/s" in report.main
    assert "wind field of Willoughby" in report.text
    assert "They hold only the tropical cyclones in the record" in report.main.partition("by month")[2]


def test_the_first_page_says_whether_cyclones_were_considered(long, tmp_path):
    with by_labels({}):  # or it names the dialog's label, once an earlier test has loaded the provider
        assert re.search("cyclones were not considered.*--lat", of_years(2).first_page)
    assert "too rare or too weak here" in long.first_page
    assert long.text.lower().count("cyclone") == 1
    maxima = of_maxima(tmp_path, "speed", **MIAMI)
    assert "annual maxima hold only" in maxima.first_page
    assert f"{maxima.found.cyclone_100:.1f}" in maxima.main.partition("Cyclones alone")[2]
