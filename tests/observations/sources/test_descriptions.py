"""A column has one description, wherever the file keeps its parts, and takes nothing from another's."""

import json
from datetime import datetime, timedelta

import pytest

from support.files import write
from support.product import statistics

DAYS = [datetime(2020, 1, 13) + timedelta(days=n) for n in range(30)]
SENSORS = {"t2": {"unit": "degC", "sensor_height": 2}, "c1": {"long_name": "wind speed", "unit": "kt", "height": 40}}
LISTED = [
    {"name": "t2", "height": {"value": 2, "unit": "m"}},
    {"name": "c1", "description": "Wind speed", "units": "knots", "height": {"value": 40, "unit": "m"}},
]
SECTIONS = "[t2]\nunit=°C\nsensor_height=2\n[c1]\nsensor_type=anemometer\nunit=kt\nsensor_height=40\n"


@pytest.fixture
def guess(station):
    """What `inspect` takes a table to hold. Each of `cells` is a column after the time; {s} is the speed."""

    def run(header, cells, *flags, **options):
        def row(time, speed):
            return f"{time},{cells.format(s=speed, g=speed + 3)}"

        found = json.loads(station(header, row, "--json", *flags, command="inspect", **options).out)
        return {key: fact["value"] if isinstance(fact, dict) else fact for key, fact in found.items()}

    return run


@pytest.mark.parametrize(
    ("header", "footer"),
    [
        ("time,Temp,Wind speed\nUTC,degC,kt\n,2 m,40 m", ""),
        ("time,Temp,Wind speed\nunit,degC,kt\nheight,2,40", ""),
        ("time,Temp,Wind speed (kt)\nHeight (ft),6.5,131.234", ""),
        (",Air,Wind\n,2 m,40 m\ntime,Temp,Speed (kt)", ""),
        ("time,Air,Wind\n,Temp,Speed\n,C,kt\n,2m,40m", ""),
        ("time,t2,c1", SECTIONS),
        ("time,t2,c1", "[Notes]\n" + "remark=none\n" * 1000 + SECTIONS),
        (SECTIONS + "\ntime,t2,c1", ""),
        (f"# {json.dumps(SENSORS)}\ntime,t2,c1", ""),
        ("".join(f"# {line}\n" for line in json.dumps({"columns": LISTED}, indent=1).split("\n")) + "time,t2,c1", ""),
        ('# {"units": {"ws": "kt"}, "params": {"height": "40", "turbine": "V90"}}\ntime,t2,ws', ""),
        ("Channel: 1\nHeight: 2\nUnits: C\n\nChannel: 2\nType: Anemometer\nHeight: 40\nUnits: kt\n\ntime,Ch1,Ch2", ""),
    ],
    ids=range(12),
)
def test_unit_height_and_role_come_from_wherever_they_are_stated(guess, header, footer):
    found = guess(header, "-3,{s}", footer=footer)
    assert (found["unit"], found["height"]) == ("knots", pytest.approx(40, abs=0.01))
    assert [record["speed"] for record in found["records"][:2]] == [1, 2]


@pytest.mark.parametrize(
    ("header", "cells", "speed"),
    [
        ("Wind speed data,Mast 2,100 m from the coast\ntime,temp,ws", "3,{s}", "ws"),
        ("time,Wind Speed,Wind Speed Unit", "{s},mph", "Wind Speed"),
        ("time,wind speed value,variable", "{s},{g}", "wind speed value"),
    ],
)
def test_a_name_that_only_sounds_like_the_wind_is_checked_against_its_cells(guess, header, cells, speed):
    found = guess(header, cells)
    assert (found["speed"], found["height"]) == (speed, 10)


def test_a_header_of_two_lines_in_fixed_widths(station):
    header = "                   Wind  Wind    Hi    Hi\n  Date    Time    Speed   Dir Speed   Dir\n" + "-" * 41
    log = station(header, lambda t, s: f"{t:%Y-%m-%d %I:%M}{f'{t:%p}'[0]} {s:6} WSW {s + 3:6}   N").err
    assert all(line in log for line in ("Speed: Wind Speed", "Direction: Wind Dir", "Gust: Hi Speed", "Records: 100"))


@pytest.mark.parametrize(
    "preamble",
    [
        "[t2]\nunit=°C\nsensor_height=2\n",
        "[Thermometer]\nsensor_height=2\n",
        '# {"t2": {"sensor_height": 2}}',
        "t2: Air at a height of 2 m",
        "Station Height: 71 m",
        "Elevation,100 m,asl",
        "Barometer height: 3 m",
    ],
)
def test_another_things_height_is_neither_taken_nor_quoted(station, preamble):
    assert "No height is stated" in station(f"{preamble}\ntime,t2,ws", lambda t, s: f"{t},-3,{s}").err


@pytest.mark.parametrize(
    ("header", "quoted"),
    [
        ("Elevation 300 m; the wind is measured on a mast of 25 m\ntime,x,ws", "the wind is measured on a mast of 25"),
        ("Height: 25\ntime,x,ws", "Height: 25"),
        ("Sensor height: 25 m\nSensor height: 30 m\ntime,x,ws", "Sensor height: 25 m"),
        ("[ws]\nheight=25\n[ws]\nheight=30\n\ntime,x,ws", "height: 25, height: 30"),
        ("time,x,ws_25_avg", "ws_25_avg"),
        ("time,wind direction 25m,ws", "wind direction 25m"),
        ("time,height,ws", "height: 25"),
    ],
)
def test_a_height_that_cannot_be_placed_is_quoted(station, header, quoted):
    log = station(header, lambda t, s: f"{t},25,{s}").err
    assert f"But the file says: “{quoted}" in log
    assert "No height is stated" not in log


@pytest.mark.parametrize(
    ("names", "speed", "direction", "gust"),
    [
        ("WD1,WS1,Gust1,WD2,WS2,Gust2", "WS2", "WD2", "Gust2"),
        ("Dir78m,Spd80mN,Spd80mNMax,Dir38m,Spd40mN,Spd40mNMax", "Spd40mN", "Dir38m", "Spd40mNMax"),
        ("Wind Dir,Wind Speed,Wind Gust,MET Direction,MET Wind Speed,x", "MET Wind Speed", "MET Direction", None),
        ("Dir,Speed,Gust,Dir,Speed,Gust", "#6", "#5", "#7"),
        ("a,b,c,Dir78mS,Spd80mN,Gust\nTS,,,,Deg,m/s,m/s", "Spd80mN", "Dir78mS", "Gust"),
        ("x,y,peak_wind_speed_1,wind_dir_1,wind_speed_1,wind_gust_1", "wind_speed_1", "wind_dir_1", "wind_gust_1"),
        ("x,y,T.Max,Dir,WS,Max", "WS", "Dir", None),
    ],
)
def test_a_speed_is_paired_with_its_own_sensor(guess, names, speed, direction, gust):
    found = guess(f"time,{names}", "90,{s},{g},270,{s},{g}", "--speed-variable", speed)
    assert (found["direction"], found["gust"]) == (direction, gust)


def test_a_maximum_is_a_gust_only_if_it_is_a_winds_between_close_records(guess, station):
    assert guess("time,ws,max wind speed", "{s},{g}")["gust"] == "max wind speed"
    assert guess("time,ws,max wind speed", "{g},{s}")["gust"] is None  # which is below the mean
    assert guess("time,ws,max wind speed", "{s},{g}", times=DAYS)["gust"] is None
    assert "nothing in it says that any is wind" in station("time,T.Max", lambda t, s: f"{t},{s}", fails=True).err


def test_the_guess_tells_whether_the_chosen_column_is_a_gust(guess):
    for name, is_gust in (("ws", False), ("gust", True), ("max wind speed", False)):
        assert guess(f"time,{name}", "{s}", "--speed-variable", name, times=DAYS)["is_gust"] == is_gust
    years = [datetime(year, 1, 1) for year in range(2000, 2012)]
    assert guess("date,highest gust", "{s}", "--annual-maxima", times=years)["is_gust"]


@pytest.mark.parametrize(
    ("header", "model"),
    [
        ("Source: MERRA2 reanalysis\ntime,ws,x", "MERRA-2"),
        ("time,ws_ERA5,x", "ERA5"),
        ("Compared with ERA5\ntime,ws,ERA5 reference", ""),
        ("x: from MERRA-2\ntime,ws,x", ""),
    ],
)
def test_a_model_that_the_file_names(guess, header, model):
    found = guess(header, "{s},1")
    assert (found["model"], found["is_model"]) == (model, bool(model))


@pytest.mark.parametrize(
    ("names", "quality"),
    [
        ("ws,ws_flag,t,t_flag", "ws_flag"),
        ("t,flag,ws,flag", "#5"),
        ("ws,t,x,qualityCode", "qualityCode"),
        ("ws,Q,x,y", None),
        ("ws,t,t_flag,wind direction QC", None),
    ],
)
def test_a_column_of_quality_beside_the_wind_is_mentioned(guess, names, quality):
    warnings = guess(f"time,{names}", "{s},{s},{s},{s}")["warnings"]
    assert [warning.split("'")[1] for warning in warnings] == ([quality] if quality else [])


def test_a_long_table_is_described_by_its_rows(station):
    def rows(time, speed):
        level = "\"{'levelType': 'height_above_ground', 'unit': 'm', 'value': %d}\""
        wind = f"{speed * 3.6:g},km/h" if time.day > 13 else f"{speed},m/s"
        return f"{time},air_temperature,12,degC,{level % 2}\n{time},wind_speed,{wind},{level % 40}"

    table = "time,element,value,unit,level", rows
    run = station(*table, "--where", "element=wind_speed", "--result-height", 40)
    assert "Speed: value, in m/s at 40 m" in run.err
    assert "LARGEST 10\n" in run.out.replace(".0000", "")
    error = station(*table, "--where", "element=air_temperature", "--speed-variable", "value", fails=True).err
    assert "'value air_temperature' holds something else" in error


@pytest.mark.parametrize(
    ("name", "count", "highest", "is_doubted"),
    [
        ("Dir", 100, 36, True),
        ("Dir", 99, 36, False),
        ("Dir", 100, 37, False),
        ("Dir (tens of degrees)", 100, 36, False),
    ],
)
def test_many_directions_that_never_pass_36_are_not_degrees(tmp_path, name, count, highest, is_doubted):
    directions = [99, highest, *(n % 36 for n in range(count - 2))]
    rows = "".join(f"{DAYS[0] + timedelta(hours=n)},{n % 9 + 1},{each}\n" for n, each in enumerate(directions))
    found = statistics(write(tmp_path / "a.csv", f"time,ws,{name}\n{rows}"))
    assert any("not degrees" in warning for warning in found.warnings) == is_doubted
    assert any("sector" in row["statistic"] or "rose" in row["statistic"] for row in found.table) != is_doubted


@pytest.mark.parametrize(
    ("names", "speed", "gust"),
    [("ws,gust", 2, 4), ("ws,gust (km/h)", 2, 4), ("ws (km/h),gust (km/h)", 7.2, 14.4)],
)
def test_a_column_of_units_rules_only_where_the_header_has_none(station, names, speed, gust):
    def row(time, _):
        return f"{time},2,4,m/s" if time.minute == 0 else f"{time},7.2,14.4,km/h"

    shown = json.loads(station(f"time,{names},unit", row, "--json", command="inspect").out)
    second = shown["records"][1]
    assert (second["speed"], second["gust"]) == pytest.approx((speed, gust))
