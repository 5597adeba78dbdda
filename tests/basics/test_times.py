import math

import pytest

from p2148 import P2148Error
from p2148.p2148_plugin.basics.naming import by_labels
from p2148.p2148_plugin.basics.times import parse_time, settled_order

MOMENT = 1580648400  # 2020-02-02 13:00 UTC


@pytest.mark.parametrize(
    "text",
    [
        *["2020-02-02T13:00:00Z", "2020-02-02 13:00", "2020/2/2 13:00:00.000", "2020-02-02T21:00+08:00"],
        *["2020-02-02 07:30:00-0530", "2020-02-02 13:00 UTC", "02.02.2020 13:00", "2/2/2020 1:00:00 PM"],
        *["2-Feb-2020 13:00", "February 2, 2020 1:00 pm", "2020年2月2日 13时00分", "2020020213", "202002021300"],
        *["20200202T130000Z", "2020-02-02T13", "２０２０-０２-０２ １３:００"],
    ],
)
def test_one_moment_in_many_forms(text):
    assert parse_time(text) == MOMENT


def test_midnights():
    assert {parse_time(text) for text in ("1970-01-02", "1970-01-01 24:00", "2 Jan 1970 12:00 AM")} == {86400}


@pytest.mark.parametrize(
    "text", ["", "13:00", "2020-02-30", "2020-02-02 25:00", "2020-02-02 13:00 CET", "43863.54", "now"]
)
def test_what_is_no_time(text):
    assert math.isnan(parse_time(text))


def test_only_a_leap_year_has_a_day_366():
    assert parse_time("2020-033T13:00") == MOMENT
    assert [parse_time(text) for text in ("2023-365", "2024-366", "2000/366")] == [
        parse_time(f"{year}-12-31") for year in (2023, 2024, 2000)
    ]
    assert all(math.isnan(parse_time(text)) for text in ("2023-366", "2023-366 12:00", "1900-366", "2024-000"))


@pytest.mark.parametrize("text", ["01/02/2020", "20/02/02 13:00", "02-Feb-20"])
def test_ambiguous_dates_name_the_option(text):
    with by_labels({}), pytest.raises(P2148Error, match=r"Set --date-order\.$"):
        parse_time(text)


def test_a_later_date_settles_the_order():
    assert settled_order(["01/02/2020", "13/02/2020 10:00"]) == "dmy"
    assert settled_order(["01/02/2020", "01/13/2020"]) == "mdy"
    assert settled_order(["01/02/2020", "02/02/2020"]) is None
    assert parse_time("20/02/02 13:00", "ymd") == MOMENT
