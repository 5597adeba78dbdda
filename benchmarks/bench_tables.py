"""A million rows of CSV. Both sides run as whole processes."""

from __future__ import annotations

import json
import subprocess
import sys

import numpy as np
import pandas as pd
from harness import DATA, compare
from rough_set import FOLDER

ROWS, COMMAND = 1_000_000, ("-m", "p2148.p2148_plugin.cli")
SERIES, SITES = DATA / "series.csv", DATA / "sites.csv"
READING = """
import sys, pandas
table = pandas.read_csv(sys.argv[1], parse_dates=["time"])
print(len(table), table["speed (m/s)"].max())
"""
SAMPLING = """
import sys, pandas, p2148
table = pandas.read_csv(sys.argv[1])
table["W_1"] = p2148.open_maps(sys.argv[2]).wind_speed(table.lat.values, table.lon.values, 1)
table.to_csv(sys.argv[3], index=False)
"""


def python(*arguments: object) -> str:
    return subprocess.run([sys.executable, *map(str, arguments)], capture_output=True, check=True, text=True).stdout


def same_records(ours: str, theirs: str) -> None:
    np.testing.assert_equal([json.loads(ours)[name] for name in ("RECORDS", "LARGEST")], [*map(float, theirs.split())])


def same_tables(*_: object) -> None:
    pd.testing.assert_frame_equal(pd.read_csv(DATA / "ours.csv"), pd.read_csv(DATA / "theirs.csv"), atol=1e-6)


random = np.random.default_rng(0)
# Weather lasts: u and v are noise smoothed over a day of ten-minute records.
u, v = (np.convolve(random.standard_normal(ROWS), np.ones(144) / 2, "same") for _ in range(2))
times = pd.date_range("2000-01-01", periods=ROWS, freq="10min")
series = {
    "time": times,
    "speed (m/s)": np.hypot(u, v).round(2),
    "direction": (np.degrees(np.arctan2(u, v)) % 360).round(),
}
pd.DataFrame(series).to_csv(SERIES, index=False)
lat, lon = random.uniform([-90, -180], [90, 180], (ROWS, 2)).round(5).T
pd.DataFrame({"name": [f"site {number}" for number in range(ROWS)], "lat": lat, "lon": lon}).to_csv(SITES, index=False)

compare(
    "station, a million CSV rows",
    lambda: python(
        *COMMAND, "station", SERIES, "--json", "-o", DATA / "station.csv", "--report", DATA / "station.html"
    ),
    lambda: python("-c", READING, SERIES),
    same_records,
    1 / 3,
    5,
)
compare(
    "sample, a million CSV rows",
    lambda: python(*COMMAND, "sample", SITES, "-p", 1, "--maps", FOLDER, "-o", DATA / "ours.csv"),
    lambda: python("-c", SAMPLING, SITES, FOLDER, DATA / "theirs.csv"),
    same_tables,
    1,
    5,
)
