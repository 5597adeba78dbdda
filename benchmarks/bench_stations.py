"""Fifty stations' zips in KNMI's layout, as whole commands; and thirty years of ERA5 from a loopback server."""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
import zipfile
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd
from harness import DATA, compare, report, seconds

from support import open_meteo
from support.climate import stormy

FOLDER, HOURS, COMMAND = DATA / "knmi", 122_736, ("-m", "p2148.p2148_plugin.cli")
NAMES = ["STN", "YYYYMMDD", "HH", "DD", "FH", "FF", "FX", *(f"X{number}" for number in range(18))]
READING = """
import sys, pathlib, pandas
options = {"skiprows": 2, "skipinitialspace": True, "usecols": ["# STN", "YYYYMMDD", "HH", "DD", "FH"]}
print(sum(len(pandas.read_csv(path, **options)) for path in pathlib.Path(sys.argv[1]).iterdir()))
"""
MEASURING = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


def python(*arguments: object, **environment: str) -> str:
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, check=True, text=True, env={**os.environ, **environment}).stdout


def write_station(number: int) -> None:
    random, times = np.random.default_rng(number), pd.date_range("2011-01-01", periods=HOURS, freq="h")
    speeds = 10 * np.rint(stormy(HOURS, number)[1] * 0.7)
    columns = [np.full(HOURS, number), times.year * 10_000 + times.month * 100 + times.day, times.hour + 1]
    columns += [10 * random.integers(1, 37, HOURS), speeds, speeds, 10 * np.rint(speeds * 0.15)]
    columns += list(random.integers(0, [[200]] * 8 + [[2]] * 10, (18, HOURS)))
    row = ",".join(["%5d"] * len(NAMES)) + "\r\n"
    rows = "".join(row % tuple(values) for values in np.array(columns, np.int64).T.tolist())
    header = "# STN,YYYYMMDD," + ",".join(f"{name:>5}" for name in NAMES[2:])
    with zipfile.ZipFile(DATA / "partial.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(f"uurgeg_{number}.txt", f"Made-up data in KNMI's layout\r\n\r\n{header}\r\n\r\n{rows}")
    (DATA / "partial.zip").rename(FOLDER / f"uurgeg_{number}.zip")


def same_count(_: str, theirs: str) -> None:
    np.testing.assert_equal(pd.read_csv(DATA / "stations.csv").records.sum(), int(theirs))


def one_of_all(one: str, _: str) -> None:
    every = pd.read_csv(DATA / "stations.csv", index_col="station")
    np.testing.assert_allclose(json.loads(one)["STORMS_100"], every.storms_100[225], atol=1e-3)


def era5_to_report(url: str) -> None:
    with tempfile.TemporaryDirectory() as home:
        run = partial(python, *COMMAND, XDG_DATA_HOME=home, no_proxy="127.0.0.1")
        run("fetch-era5", "--lat", 55.5, "--lon", 7, "--url", url, "-o", f"{home}/site")
        found = json.loads(run("station", f"{home}/site", "--json", "--report", Path(home) / "report.html"))
        np.testing.assert_array_less(30 * 8760, found["RECORDS"])


FOLDER.mkdir(parents=True, exist_ok=True)
for station in range(201, 251):
    if not (FOLDER / f"uurgeg_{station}.zip").exists():
        write_station(station)
all_stations = (*COMMAND, "stations", FOLDER, "-o", DATA / "stations.csv")
every_one = partial(python, *all_stations)
compare("stations, 50 zips", every_one, partial(python, "-c", READING, FOLDER), same_count, 1 / 1.5, 3)
megabytes = float(python("-c", MEASURING, sys.executable, *all_stations))
report("stations, 50 zips", f"{megabytes:.0f} MB in all", "under 500 MB", megabytes < 500)
one = partial(python, *COMMAND, "station", FOLDER, "--station", 225, "--json")
compare("station --station, beside all 50", one, every_one, one_of_all, 5, 3)
elapsed = statistics.median(seconds(partial(python, *COMMAND, "inspect", FOLDER / "uurgeg_225.zip")) for _ in range(5))
report("inspect, one of those zips", f"{elapsed:.2f} s", "under 1 s", elapsed < 1)

# The server makes each reply once, in a run that is not timed.
make_reply, remembered = open_meteo.csv_for, cache(lambda query: make_reply(dict(query), open_meteo.made_up))
open_meteo.csv_for = lambda query, _: remembered(tuple(query.items()))
with open_meteo.serving_era5() as server:
    elapsed = statistics.median([seconds(partial(era5_to_report, server.url)) for _ in range(4)][1:])
report("30 years of ERA5, from the reply to the report", f"{elapsed:.2f} s", "under 5 s", elapsed < 5)
