"""Each option is declared once. These tests hold the command, Python, the messages and the manual to that."""

import dataclasses
import importlib
import inspect
import math
import re
import shlex

import numpy as np
import pytest

import p2148
from p2148.p2148_plugin.basics.options import Group, Kind, checked_values
from p2148.p2148_plugin.basics.times import DATE_ORDERS
from p2148.p2148_plugin.cli import make_parser
from p2148.p2148_plugin.commands.flags import values_of
from p2148.p2148_plugin.maps import options as of_maps
from p2148.p2148_plugin.observations.options import OF_STATION
from p2148.p2148_plugin.observations.sources.records import ReadOptions
from p2148.p2148_plugin.observations.station.job import StationJob
from p2148.p2148_plugin.observations.statistics.settings import ExtremeSettings
from support import surface
from support.climate import stormy
from support.files import ROOT
from support.messages import translated_texts
from support.product import statistics, tool

TABLES = [
    importlib.import_module(".".join(["p2148", *path.relative_to(ROOT).with_suffix("").parts]))
    for path in sorted(ROOT.glob("p2148_plugin/**/options.py"))
]
GROUPS = [value for table in TABLES for value in vars(table).values() if isinstance(value, Group)]
EVERY_OPTION = [option for group in GROUPS for option in group]
STATION_OPTIONS = [option for group in OF_STATION for option in group]
COMMANDS = surface.subparsers()


def test_descriptions_are_sentences():
    assert len(EVERY_OPTION) > 80
    assert not [each.id for each in EVERY_OPTION if not re.fullmatch(r"[A-Z]\S*( \S+){4,}\.", each.description)]


@pytest.mark.parametrize(
    ("function", "options", "others"),
    [
        (p2148.station_statistics, STATION_OPTIONS, {"directions"}),
        (p2148.Maps.wind_speed, [*of_maps.SCALE, of_maps.ALL_LEVELS], set()),
        (p2148.Maps.exceedance, [*of_maps.SCALE, of_maps.ALL_LEVELS], {"return_bound"}),
        (p2148.cyclone_wind, of_maps.CYCLONE_SCALE, set()),
    ],
)
def test_pythons_keywords_and_defaults_are_the_declared_ones(function, options, others):
    parameters = inspect.signature(function).parameters.values()
    defaults = {each.name: each.default for each in parameters if each.kind is each.KEYWORD_ONLY}
    assert defaults.keys() == {option.keyword for option in options} | others
    for option in options:
        assert option.checked(defaults[option.keyword]) == option.checked(option.default), option.id


def another_value(option):
    """Return one that is valid, and is not the default."""
    if option.kind is Kind.SWITCH:
        return not option.default
    if option.kind is Kind.CHOICE:
        return list(option.choices)[1]
    if option.kind is Kind.WHOLE_NUMBER:
        return 7
    if option.kind in (Kind.TEXT, Kind.FOLDER, Kind.PERIODS):
        return "a=1" if option.id == "WHERE" else "2001"
    return "sea" if option.kind is Kind.TERRAIN else 60.0  # a terrain that is given differs from one that is not


@pytest.mark.parametrize("option", STATION_OPTIONS, ids=lambda option: option.id)
def test_each_option_reaches_the_stations_job_alike_from_python_and_the_command(option):
    usual = {"lat": 1.0, "lon": 2.0}
    job = StationJob.of({**usual, option.keyword: another_value(option)})
    assert job != StationJob.of(usual)

    typed = [option.flags[-1]] if option.kind is Kind.SWITCH else [option.flags[-1], str(another_value(option))]
    parsed = COMMANDS["station"].parse_args(["records.csv", "--lat", "1", "--lon", "2", *typed])
    assert StationJob.of(values_of(parsed)) == job


def test_the_declared_defaults_are_the_jobs_own():
    job = StationJob.of({})
    assert job.settings == ExtremeSettings()
    assert dataclasses.replace(job.reading, accepted=None) == ReadOptions()
    assert tuple(next(each for each in STATION_OPTIONS if each.id == "DATE_ORDER").choices) == tuple(DATE_ORDERS)


def test_python_takes_terrains_and_units_by_name(maps):
    assert maps.wind_speed(0, -30, 1, height=40, roughness="farmland") == maps.wind_speed(
        0, -30, 1, height=40, roughness=0.1
    )
    times, speeds = stormy(300)
    by_name = statistics(times, speeds, unit="kt", height=40, roughness="farmland")
    # 1852/3600 m/s a knot, and ln(10/0.1) / ln(40/0.1) from 40 m to 10 m.
    assert by_name.largest == pytest.approx(speeds.max() * 0.514444 * 0.768622, abs=1e-3)
    with pytest.raises(ValueError, match="covered, spanned"):
        checked_values({"years": "all"}, *OF_STATION)


@pytest.mark.parametrize(
    ("given", "periods"),
    [("50, 1,000; 10,000", (50, 1000, 10_000)), ("2,5; 50", (2.5, 50)), ("50,100,200", (50, 100, 200)), (500, (500,))],
)
def test_return_periods_as_people_give_them(given, periods):
    assert StationJob.of({"return_periods": given}).settings.periods == periods


@pytest.mark.parametrize("given", ["2,500", "50; 2,500", "2,500, 50"])
def test_a_period_with_a_comma_before_three_digits_is_never_taken_for_a_fraction(given):
    with pytest.raises(p2148.P2148Error, match="Write 2500 for one, or 2; 500 for two"):
        StationJob.of({"return_periods": given})


@pytest.mark.parametrize(
    "given",
    [{"exponential": "no"}, {"gust": True}, {"height": "tall"}, {"seed": 1.5}, {"maps": 3}, {"lat": 25, "lon": 1000}],
    ids=str,
)
def test_a_value_of_the_wrong_kind_is_refused_by_its_name(given):
    with pytest.raises(p2148.P2148Error, match=list(given)[-1]):
        StationJob.of(given)


def test_pythons_looser_values_keep_their_meaning():
    reading = StationJob.of({"use_flags": None, "lat": math.nan, "lon": 3, "height": np.float32(5)}).reading
    assert (reading.use_flags, reading.position, reading.height) == (False, None, 5)


def test_a_station_in_python_is_compared_with_the_named_maps(flat_set, tmp_path):
    station = statistics(*stormy(300), unit="m/s", height=10, lat=0, lon=-30, maps=flat_set)
    station.save_report(tmp_path / "report.html")
    assert "test data, not ITU-R P.2148" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", COMMANDS)
def test_a_commands_help_ends_with_an_example_that_it_accepts(name):
    *_, heading, example = COMMANDS[name].format_help().splitlines()
    program, *arguments = shlex.split(example)
    assert (heading, program, arguments[0]) == ("example:", "p2148", name)
    values_of(make_parser().parse_args(arguments))


def test_inspect_accepts_the_flags_of_statistics_but_does_not_offer_them():
    assert COMMANDS["inspect"].parse_args(["records.csv", "--storm-gap", "24"]).storm_gap == 24
    assert "storm" not in COMMANDS["inspect"].format_help()
    assert "--storm-gap HOURS" in COMMANDS["station"].format_help()


def test_messages_name_an_option_by_its_declared_flag_and_id():
    declared = {(flag, option.id) for option in EVERY_OPTION for flag in option.flags}
    named = re.findall(r'(--[a-z][a-z-]+)(?: (?:"[^"]*"|[^\s()]+))? \(([A-Z][A-Z_]+)\)', "\n".join(translated_texts()))
    assert len(named) > 10
    assert set(named) - declared <= {("--land", "LAND"), ("--raster", "RASTER")}  # these are inputs


def test_the_manuals_tables_are_up_to_date_and_hold_every_option():
    tables, shown = tool("option_tables"), []
    for page in (ROOT / "docs").glob("*.md"):
        text = page.read_text(encoding="utf-8")
        assert text == tables.with_tables(text), f"{page.name}: run `make docs`"
        for asked in tables.REQUEST.finditer(text):
            shown += tables.options_named(asked[2], asked[3])
    described = {(option.id, option.description) for option in shown}
    assert not [option.id for option in EVERY_OPTION if (option.id, option.description) not in described]
