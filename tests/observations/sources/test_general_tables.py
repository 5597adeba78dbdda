import math
import re
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest

from p2148.p2148_plugin.basics.times import parse_time, parse_times
from p2148.p2148_plugin.basics.typed import parse_number
from p2148.p2148_plugin.files.tables.cells import numbers_in
from support.product import printed


@pytest.mark.parametrize(
    ("header", "largest"),
    [
        ("time,wind_speed_10m (mp/h),x", 4.4704),
        ("time,SpeedMPH,GustMPH", 4.4704),
        ("time,windspeedKmph,WindGustKmph", 10 / 3.6),
        ("time,Spd (km/h),Dir", 10 / 3.6),
        ("time,Wind speed in 0.1 m/s,Wind speed std", 1),
        ("time,WS_ms_Avg,WS_ms_Max", 10),
        ("time,Windgeschwindigkeit [kn],Windrichtung", 5.1444),
        ("time,Velocidad del viento (km/h),Velocidad de racha (km/h)", 10 / 3.6),
        ("time,10分钟平均风速(米/秒),最大风速", 10),
        ("time,wind speed at 10m (m s⁻¹),wind speed at 50m (m s⁻¹)", 10),
        ("time,Spd80mN (m/s),Spd80mNMax", 10 * math.log(5e4) / math.log(4e5)),
        ("time,speed,x\nUTC,knots,-", 5.1444),
        ("Wind speeds are in km/h\n\ntime,speed,x", 10 / 3.6),
        ("gust: Highest gust (mph)\nff: Mean wind (knots)\ntime,ff,gust", 5.1444),
        ("Anemometer height: 100 m\nUnits: m/s\ntime,speed,x", 10 * math.log(5e4) / math.log(5e5)),
    ],
)
def test_units_and_heights(station, header, largest):
    run = station(header, lambda time, speed: f"{time},{speed},77")
    assert (printed(run)["RECORDS"], printed(run)["LARGEST"]) == pytest.approx((100, largest), abs=1e-4)
    assert not re.search("assumed|dropped", run.err)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Fecha;Hora;Viento (m/s)", lambda t, s: f"{t:%d/%m/%Y;%H:%M};{s}"),
        ("Päivämäärä;Kellonaika;ws", lambda t, s: f"{t:%d.%m.%Y;%H:%M};{s}"),
        ("Data;Hora UTC;ws", lambda t, s: f"{t:%Y/%m/%d;%H%M} UTC;{s}"),
        ("date,time,ws", lambda t, s: f"{t:%Y%m%d},{int(f'{t:%H%M}')},{s}"),
        ("Date,Time,ws", lambda t, s: f"{t:%Y-%m-%d} 00:00:00,{t:%I:%M %p},{s}"),
        ("time,ws", lambda t, s: f"{(t - datetime(1899, 12, 30)) / timedelta(1):.6f},{s}"),
        ("dt,ws", lambda t, s: f"{t.replace(tzinfo=timezone.utc).timestamp():.0f},{s}"),
        ("Jahr,Monat,Tag,Stunde,Minute,ws", lambda t, s: f"{t:%Y,%m,%d,%H,%M},{s}"),
        ("time,Wind,Speed", lambda t, s: f"{t:%m/%d/%Y %H:%M} MST,NNE,{s} mph"),
        ("Year Month Day in YYYY,MM,DD,HH24,MI format in Local time,ws", lambda t, s: f"{t:%Y,%m,%d,%H,%M},{s}"),
        ("installed,observed at,ws", lambda t, s: f"2007-03-27,{t:%d %b %Y %H:%M},{s}"),
    ],
)
def test_times(station, header, row):
    assert "100, from 2020-01-13 00:00 to 2020-01-15 01:30" in station(header, row).err


def test_year_month_and_day_are_daily_values(station):
    days = [datetime(2020, 1, 1) + timedelta(n) for n in range(40)]
    assert re.search(
        "(?s)to 2020-02-09 00:00.*daily values",
        station("year,month,day,ws", lambda t, s: f"{t:%Y,%m,%d},{s}", times=days).err,
    )


def test_an_unstated_unit_is_assumed_aloud_unless_the_data_contradict_it(station):
    assert "m/s is assumed" in station("time,speed", lambda t, s: f"{t},{s if s < 9 else 999}").err
    for row in (lambda t, s: f"{t},{s * 5}", lambda t, s: f"{t},{s if s < 8 else s * 15}"):
        assert "Give the unit" in station("time,speed", row, fails=True).err
    assert printed(station("time,speed", lambda t, s: f"{t},{s * 10}", "--unit", "0.1 m/s"))["LARGEST"] == 10


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("time,ws_80m,ws_40m", lambda t, s: f"{t},{s},1", "ws_80m; ws_40m. Give the height"),
        (
            "time,id,Wind Dir,Wind Gust,vv",
            lambda t, s: f"{t},7,90,20,{s}",
            "no column of mean wind speed.*Wind Gust.*Get the mean wind",
        ),
        ("time,Pressure,Luftzug", lambda t, s: f"{t},1013,{s}", "nothing.* is wind. Its header is: time, Pressure"),
        ("at,ws", lambda t, s: f"day {t:%j %H:%M},{s}", "no time column.*'at' begins with 'day 013 00:00'"),
        ("date,ws,x,when", lambda t, s: f"{t:%Y-%m-%d},{s},1,{t:%H%M}", "97 of 100 records repeat a date"),
        ("time,ws", lambda t, s: f"{t:%Y-%m-%d %H}:00,{s}", "There may be several stations"),
    ],
)
def test_messages(station, header, row, message):
    assert re.search(message, station(header, row, fails=True).err)


def test_columns_of_one_name_are_chosen_by_number(station):
    table = "time,Speed,Speed", lambda t, s: f"{t},30,{s}"
    assert "#2; #3" in station(*table, fails=True).err
    assert printed(station(*table, "--speed-variable", "#3"))["LARGEST"] == 10


def test_the_height_chooses_among_several(station):
    run = station("time,ws_80m,ws_100m", lambda t, s: f"{t},1,{s}", "--height", 100, "--roughness", "farmland")
    assert printed(run)["LARGEST"] == pytest.approx(10 / 1.5, abs=1e-4)


def test_columns_in_bulk_equal_cell_by_cell():
    random = np.random.default_rng(3)
    dates = [
        "2020-01-31",
        "2020/2/30",
        "31.01.2020",
        "1-Feb-2020",
        "20200131",
        "2020013113",
        "2 Feb",
        "",
        "x",
        "２０２０-１-２",
    ]
    clocks = [
        "",
        "13:00",
        "1:05 PM",
        "13:00:30.5Z",
        "24:00",
        "25:00",
        "13",
        "2020",
        "13:00+01:00",
        " 13:00",
        "2020 13:00",
    ]
    numbers = ["1", "-0.5", " 2. ", "+.5", "1e3", "1,5", "", "-", "1-2", "nan", "1_0", "1 2", "9" * 400]
    for _ in range(300):
        texts = [random.choice(dates) + random.choice([" ", "T", ""]) + random.choice(clocks) for _ in range(8)]
        np.testing.assert_array_equal(parse_times(texts, "dmy"), [parse_time(text, "dmy") for text in texts])
        cells = random.choice(numbers, 2).tolist()
        np.testing.assert_array_equal(numbers_in(cells), [parse_number(cell) for cell in cells])
