"""The clock is checked against the data, and what the user names is final."""

import re
from datetime import datetime, timedelta

import numpy as np
import pytest

from p2148.p2148_plugin.basics.times import parse_time

DAYS = [datetime(2020, 1, 13) + timedelta(days=n) for n in range(60)]
ALL_DAYS = "60, from 2020-01-13 00:00 to 2020-03-12 00:00"
ALL_HALF_HOURS = "100, from 2020-01-13 00:00 to 2020-01-15 01:30"
NINE_HOURS = timedelta(hours=9)


def scattered(time, choices):
    """A number that jumps about from row to row."""
    return np.random.default_rng(int(f"{time:%j%H%M}")).choice(choices)


# Columns that look like parts of a clock, but do not date the records.
DECOYS = {
    "h": lambda t: scattered(t, range(30, 100)),
    "HR": lambda t: scattered(t, range(30, 60)),
    "min": lambda t: scattered(t, [-2.5, 3.1, 8.4]),
    "Timestamp (s)": lambda t: f"{(t - datetime(1998, 1, 1)).total_seconds():.0f}",
    "time of max gust": lambda t: t - timedelta(minutes=int(scattered(t, range(25)))),
    "updated": lambda t: t + timedelta(days=400),
    "installed": lambda _: "2007-03-27 10:15",
}
CLOCKS = {
    "observed": lambda t: f"{t}",
    "Date,Time": lambda t: f"{t:%d/%m/%Y,%H:%M}",
    "year,month,day,hour,minute": lambda t: f"{t:%Y,%m,%d,%H,%M}",
}


@pytest.mark.parametrize("clock", CLOCKS)
def test_no_decoy_changes_the_times_wherever_it_stands(station, clock):
    random = np.random.default_rng(len(clock))
    for _ in range(6):
        columns = {clock: CLOCKS[clock], **{name: DECOYS[name] for name in random.choice(list(DECOYS), 3)}}
        names = random.permutation(list(columns)).tolist()

        def row(time, speed, names=names, columns=columns):
            return ",".join([*(str(columns[name](time)) for name in names), str(speed)])

        assert ALL_HALF_HOURS in station(",".join([*names, "ws"]), row).err, names


@pytest.mark.parametrize("flags", [[], ["--time-variable", "day"]])
@pytest.mark.parametrize(
    ("name", "cell"),
    [("h", DECOYS["h"]), ("HR", DECOYS["HR"]), ("Hora", lambda t: f"{scattered(t, range(24))}:{t.day + 10}")],
)
def test_daily_values_take_no_time_of_day_that_loses_or_scatters_them(station, name, cell, flags):
    assert ALL_DAYS in station(f"day,ws,{name}", lambda t, s: f"{t:%F},{s},{cell(t)}", *flags, times=DAYS).err


def test_a_named_date_gets_a_time_of_day_only_where_it_repeats(station):
    table = "date,time,ws", lambda t, s: f"{t:%F,%H:%M},{s}"
    log = station(*table, "--time-variable", "date").err
    assert ALL_HALF_HOURS in log
    assert "The dates repeat, so the time of day is taken from 'time'" in log
    mornings = [day + NINE_HOURS for day in DAYS]
    assert ALL_DAYS in station(*table, "--time-variable", "date", times=mornings).err
    assert "from 2020-01-13 09:00" in station(*table, times=mornings).err


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date_utc,date_local,time_local,time_utc", "{0:%F},{1:%F},{1:%R},{0:%R}"),
        ("Date (UTC),Time (LST),Time (UTC)", "{0:%F},{1:%R},{0:%R}"),
        ("date,time,date2,time2", "{0:%F,%R},{1:%F,%R}"),
        ("year,month,day,hour,minute,year,month,day,hour,minute", "{0:%Y,%m,%d,%H,%M},{1:%Y,%m,%d,%H,%M}"),
        ("date,time,stamp", "{1:%F,%R},{0}"),
        ("time,local time", "{0},{1}"),
    ],
)
def test_parts_of_two_clocks_are_never_joined(station, header, row):
    assert ALL_HALF_HOURS in station(f"{header},ws", lambda t, s: f"{row.format(t, t + NINE_HOURS)},{s}").err


def test_stamps_that_disagree_are_asked_about_unless_they_bound_each_record(station):
    error = station("issued,valid,ws", lambda t, s: f"{t - timedelta(days=3)},{t},{s}", fails=True).err
    assert re.search("'valid' begins with 2020-01-13 00:00:00, and 'issued' with 2020-01-10", error)
    weeks = DAYS[::7]
    assert "from 2020-01-13" in station("from,to,ws", lambda t, s: f"{t},{t + timedelta(7)},{s}", times=weeks).err


@pytest.mark.parametrize(
    ("header", "row", "names"),
    [
        ("day,month,year,hour,minute", "%d,%m,%Y,%H,%M", "day,month,year,hour,minute"),
        ("year,doy,hour", "%Y,%j,%H%M", "year,doy,hour"),
        ("a,b", "%F,%R", "b,a"),
    ],
)
def test_named_parts_take_the_roles_of_their_names(station, header, row, names):
    assert ALL_HALF_HOURS in station(f"{header},ws", lambda t, s: f"{t:{row}},{s}", "--time-variable", names).err


@pytest.mark.parametrize(
    ("header", "row", "flags", "message"),
    [
        ("month,day,hour,ws", "%m,%d,%H,5", [], "no year"),
        ("month,day,hour,ws", "%m,%d,%H,5", ["--time-variable", "month,day,hour"], "no year"),
        ("y,month,day,hour,ws", "%Y,%m,%d,%H,5", ["--time-variable", "y,day,hour"], "'day' is out of place"),
        ("Speed,Direction,Speed", "5,270,6", [], "no times at all"),
        ("time,ws", "1750-%m-%d %R,5", [], "from 1800 to 2200"),
        ("time,u100,v10", "%F %R,3,-4", ["--speed-variable", "u100,v10"], "'u100' is at 100 m, but 'v10' at 10 m"),
    ],
)
def test_no_column_gets_a_role_that_its_name_contradicts(station, header, row, flags, message):
    assert message in station(header, lambda t, _: f"{t:{row}}", *flags, fails=True).err


def test_the_limits_of_the_years_are_stated(station):
    run = station("time,ws", lambda t, s: f"{t.replace(year=2020 if s > 1 else 2201)},{s}")
    assert "10 records are not dated from 1800 to 2200" in run.err


def test_a_single_letter_marks_the_half_of_the_day():
    hours = [parse_time(f"1970-01-01 {clock}") / 3600 for clock in ("12:30a", "1:00a", "12:00p", "11:30P")]
    assert hours == [0.5, 1, 12, 23.5]


def test_a_heading_may_state_the_order_of_day_and_month(station):
    times = [datetime(2020, 3, day) for day in range(1, 13)]
    table = "Date (MM/DD/YYYY),ws", lambda t, s: f"{t:%m/%d/%Y},{s}"
    assert "to 2020-03-12" in station(*table, times=times).err
    assert "In '03/01/2020', day, month" in station("Date,ws", table[1], times=times, fails=True).err


def test_with_no_header_a_day_of_the_year_is_not_taken_for_the_month(station):
    times = [datetime(2020, 1, 5) + timedelta(hours=n) for n in range(72)]
    table = "", lambda t, s: f"{t.year} {t:%j} {t.month} {t.day} {t.hour} {s}.5"
    assert "#5 0, #6 1.5. Give the number" in station(*table, times=times, fails=True).err
    assert "from 2020-01-05 00:00 to 2020-01-07 23:00" in station(*table, "--speed-variable", "#6", times=times).err
