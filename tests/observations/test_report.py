"""The station report, as a client reads it."""

import re
from html import unescape

import numpy as np
import pytest

from p2148.p2148_plugin.files.pages import html
from support.climate import stormy
from support.files import write
from support.product import statistics

TIMES, SPEEDS = stormy(16 * 8766)
NORTH_SEA = {"lat": 55.5, "lon": 5.0}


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
    report = of_years(0.1)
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
