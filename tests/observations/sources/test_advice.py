"""The rule: following a message's advice ends that message, and in the end the table is read."""

import random
import re
import shlex
from datetime import datetime, timedelta
from itertools import product

import numpy as np
import pytest

from p2148.p2148_plugin.basics.errors import InputError
from p2148.p2148_plugin.basics.naming import by_labels
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.observations.sources.record_source import file_source
from p2148.p2148_plugin.observations.station.job import StationJob
from support.files import real_data, write

OPTION = re.compile(r'(--[a-z-]+)(?: ("(?:[^"\\]|\\.)*"|\S*[^\s.,;]))?')
# What a user would answer where a message can only name the option.
ANSWERS = {"--unit": "km/h", "--date-order": "dmy", "--height": "25", "--encoding": "cp949", "--annual-maxima": True}
PROPOSES = re.compile(r"--(where|\w+-variable|station|missing-value|height) (?!\(|instead|to )")
TIMES = [datetime(2020, 1, 1) + timedelta(hours=n) for n in range(48)]

# Each fault is some columns, by their header and by their cells in each row that a time gives.
CLOCKS = {
    "plain": ("time", "{t}"),
    "two orders": ("time", "{t:%d/%m/%Y %R}"),
    "rivals": ("start,observed", "{t},{later}"),
    "unnamed parts": ("a,b,c,hour", "{t:%Y,%m,%d,%H}"),
    "unnamed count": ("x", "{epoch}"),
    "unnamed hour and minute": ("date,x,a,b", "{half:%F},7,{half:%H,%M}"),
    "unnamed clock": ("date,x,when", "{t:%F},7,{t:%H%M}"),
}
WINDS = {
    "plain": ("ws", ["{s}"]),
    "heights": ("ws 80m,ws 40m", ["{s},{s}"]),
    "booms": ("Spd80mN,Spd80mS", ["{s},{s}"]),
    "one name": ("Speed,Speed", [",{s}"]),
    "odd name": ("wind empty,wind north mast", [",{s}"]),
    "gusts": ("gust", ["{s}"]),
    "quality": ('ws,"QC, ws"', ["{s},{flag}"]),
    "score": ("ws,Quality (%)", ["{s},{score}"]),
    "elements": ("element,value", ["air temperature,{score}", "wind speed,{s}", "wind gust,{score}"]),
    "coded elements": ("datatype,value", ["TMAX,{score}", "AWND,{s}"]),
    "levels": ("z,ws", ["10,{s}", "80,{score}"]),
    "stations": ("mast,ws", ["north and east,{s}", "south,{score}"]),
    "named stations": ("station,sensor,ws", ["A,x,{s}", "A,y,{score}", "B,x,{s}", "B,y,{score}"]),
    "unplaced height": ("ws_25_avg", ["{s}"]),
    "codes": ("ws (km/h)", ["{coded}"]),
}


def table(clock, wind):
    lines = [f"{CLOCKS[clock][0]},{WINDS[wind][0]}"]
    scores = np.random.default_rng(1).integers(11, 30, len(TIMES))
    for number, (time, score) in enumerate(zip(TIMES, scores)):
        speed = number % 7 + 1
        values = {"t": time, "later": time + timedelta(40), "epoch": 1577836800 + 3600 * number, "s": speed}
        values.update(half=TIMES[0] + (time - TIMES[0]) / 2)
        values.update(score=score, flag=int(speed > 5), coded=99.9 if speed == 1 else speed)
        lines += [f"{CLOCKS[clock][1]},{cells}".format(**values) for cells in WINDS[wind][1]]
    return "\n".join(lines) + "\n"


def advice_in(message):
    """Each way that a message offers, as options. Those that stand side by side go together."""
    ways, end = [], None
    for match in OPTION.finditer(message):
        flag = match[1]
        if match[2] and PROPOSES.match(message, match.start()):
            option = {flag: shlex.split(match[2])[0]}
        elif flag in ANSWERS:
            option = {flag: ANSWERS[flag]}
        else:
            continue
        if end == match.start() - 1:
            ways[-1].update(option)
        else:
            ways.append(option)
        end = match.end()
    return ways


def messages(path, options):
    """Whether a station's study with these flags succeeds, and all that it says."""
    given = {flag.strip("-").replace("-", "_"): value for flag, value in options.items()}
    given.update({number: float(given[number]) for number in ("height", "missing_value") if number in given})
    said = []
    with by_labels({}):
        job = StationJob.of(given)
        try:
            job.run(file_source(path, job.reading, False), Progress(on_info=said.append, on_warning=said.append))
        except InputError as error:
            return False, [str(error).replace(str(path), "")]
    return True, said


def gist(message):
    """Its first words, without counts."""
    return re.sub(r"\d+", "", message)[:70]


def follow(path, options=()):
    """Follow each way that each message offers, and tell whether the first ways end in a result."""
    options = dict(options)
    succeeds, said = messages(path, options)
    for _ in range(8):
        message = next(filter(advice_in, said), None)
        if message is None:
            return succeeds
        for way in reversed(advice_in(message)):
            succeeds, said = messages(path, {**options, **way})
            assert gist(message) not in map(gist, said), (options, way)
        options.update(way)
    return pytest.fail(f"the advice does not end: {options}")


def test_following_the_advice_ends_each_message_and_reads_the_table(tmp_path):
    pairs = list(product(CLOCKS, WINDS))
    alone = [pair for pair in pairs if "plain" in pair]
    together = [pair for pair in pairs if "plain" not in pair]
    for clock, wind in alone + random.Random(6).sample(together, 12):
        assert follow(write(tmp_path / "a.csv", table(clock, wind))), (clock, wind)


def test_stations_that_follow_each_other_are_told_apart_too(tmp_path):
    times = [TIMES[0] + timedelta(hours=n) for n in range(3000)]
    rows = [f"{mast},{time},{time.hour % 7 + more}\n" for more, mast in enumerate("AB") for time in times]
    path = write(tmp_path / "a.csv", "origin,time,ws\n" + "".join(rows))
    assert advice_in(messages(path, {})[1][0]) == [{"--where": "origin=A"}, {"--station-variable": "origin"}]
    assert follow(path)


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("time,u100,v100", {"--speed-variable": "u100"}),
        ("time,temperature,x", {"--speed-variable": "temperature"}),
        ("time,ws,wind speed 2", {"--speed-variable": "ws", "--direction-variable": "wind speed 2"}),
        ("time,ws,wind direction", {"--gust-variable": "wind direction"}),
    ],
)
def test_advice_on_a_column_that_the_user_named(cli, tmp_path, header, options):
    path = write(tmp_path / "a.csv", header + "\n" + "".join(f"{time},{time.day},3\n" for time in TIMES))
    assert advice_in(cli("station", path, *(f"{flag}={value}" for flag, value in options.items()), fails=True).err)
    assert follow(path, options)


def test_repeats_that_disagree_stop_the_run_even_at_a_named_station(station):
    def rows(time, speed):
        return f"A,{time},{speed}" + (f"\nA,{time},{speed + 5}" if speed <= share else "")

    share = 2  # in ten
    assert "at 20 of the times the speeds disagree" in station("station,time,ws", rows, fails=True).err
    share = 1
    assert "10 records repeat an earlier time" in station("station,time,ws", rows).err


@pytest.mark.realdata
@pytest.mark.parametrize(
    "name",
    [
        *(f"more_stations/{name}.csv" for name in ("frost_long", "triton_sodar", "windpowerlib", "zx_lidar")),
        *(f"stations/{name}.csv" for name in ("toa5_mast", "open_meteo_daily_mph", "eccc_daily", "kma_daily")),
        "stations/nrg_logr.dat",
    ],
)
def test_the_advice_on_real_files(name):
    assert follow(real_data(name))
