import math

import pytest

from p2148 import P2148Error
from p2148.p2148_plugin.basics.typed import parse_coordinate, parse_place
from p2148.p2148_plugin.maps.probabilities import parse_probabilities


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1", [1]),
        (" 1 % ", [1]),
        ("1e-2", [0.01]),
        ("0.01, 1, 50", [0.01, 1, 50]),
        ("0.01,1,50,", [0.01, 1, 50]),
        ("1,5,10", [1, 5, 10]),
        ("1, 5", [1, 5]),
        ("1 5", [1, 5]),
        ("1%,5%", [1, 5]),
        ("0,1", [0.1]),
        ("1,05", [1.05]),
        ("0,1; 0,5", [0.1, 0.5]),
        ("0,1, 0,5", [0.1, 0.5]),
        ("1,5;", [1.5]),
        ("0.5,1", [0.5, 1]),
        ("０．０１，１，５０％", [0.01, 1, 50]),
        ("1、5", [1, 5]),
        ("1, 1.0, 1e0", [1]),
    ],
)
def test_probabilities(text, expected):
    assert parse_probabilities(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,5", "'1,5' could be one number or two. Write 1.5 for one, or 1; 5 for two"),
        ("99,9", "'99,9' could be"),
        ("10,50", "'10,50' could be"),
        (",5", "',5' could be"),
        ("1, ,5", "',5' could be"),
        ("99.9", r"0\.01 to 99.*availability.*= 0\.1\."),
        ("99.99", r"availability.*= 0\.01\."),
        ("99.999", "availability.*rarer than the maps reach"),
        ("0", r"0\.01 to 99"),
        ("0,1,0,5", r"0\.01 to 99"),
        ("one", "'one' is not a number"),
        ("nan", "not a number"),
        ("1-5", "not a number"),
        ("5²", "not a number"),
    ],
)
def test_probabilities_that_are_refused(text, message):
    with pytest.raises(P2148Error, match=message):
        parse_probabilities(text)


@pytest.mark.parametrize(
    "text",
    [
        *["-33.875", "−33,875", "33.875 S", "33.875°S", "S33.875", "33°52'30\"S", "33° 52′ 30″ S", "33º52’30”s"],
        *["-33 52 30", "33:52:30S", "33-52-30 South", "33d52m30s S", "33°52.5'S", "33°52,5' S", "南纬33度52分30秒"],
    ],
)
def test_one_latitude_in_many_forms(text):
    assert parse_coordinate(text, "lat") == -33.875


def test_signs_that_are_easy_to_lose():
    assert parse_coordinate("-0°30'", "lon") == -0.5
    assert parse_coordinate("33d52m30s", "lat") == 33.875
    assert parse_coordinate("1 30 E", "lon") == 1.5


@pytest.mark.parametrize(
    "text",
    [
        "",
        "n/a",
        "33 E",
        "-33 S",
        "33°61'N",
        "33.5°30'N",
        "N33S",
        "1e999",
        "1.2.3",
        "0.13-",
        "10-20",
        "5- N",
        "33 52 30 1",
    ],
)
def test_unreadable_latitudes(text):
    assert math.isnan(parse_coordinate(text, "lat"))


def test_places():
    for text in ("51.5, -0.25", "51.5,-0.25", "51,5; -0,25", "51,5 -0,25", "51°30'N 0°15'W", "N 51 30, W 0 15"):
        assert parse_place(text) == (51.5, -0.25)
    with pytest.raises(P2148Error, match="not a place"):
        parse_place("51 30 15")
