"""`make calibrate`: prints the tables of docs/station-method.md and docs/cyclones.md.

With the argument `cyclones`, it prints only the last.
"""

from __future__ import annotations

import csv
import gzip
import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from p2148.p2148_plugin.basics.arrays import Floats, Ints
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.cyclones.tracks import best_tracks
from p2148.p2148_plugin.observations.sources.record_source import file_source
from p2148.p2148_plugin.observations.sources.records import ReadOptions
from p2148.p2148_plugin.observations.station.analysis import analyse_station
from p2148.p2148_plugin.observations.statistics.settings import ExtremeSettings
from p2148.p2148_plugin.observations.statistics.station import Station
from support.calibration import (
    CLIMATES,
    CYCLONE_PERIODS,
    METHODS,
    estimate,
    held_out,
    held_out_with_cyclones,
    is_warned,
    scores,
    simulate,
    true_wind,
)
from support.files import DATA

RECORDS, YEARS, CENTURIES, HALVES = 200, 15, 200, 100
SEED = 2148
Series = tuple[Ints, Floats]
Place = tuple[float, float]


def simulated_table(random: np.random.Generator) -> Iterator[str]:
    yield row("Bias; RMS error; coverage (%)", "Truth (m/s)", *METHODS, "Warned (%)")
    for climate in CLIMATES:
        truth = true_wind(climate, CENTURIES, random)
        estimates, warned = [], 0
        for _ in range(RECORDS):
            station = Station(*simulate(climate, YEARS, random), ExtremeSettings())
            estimates.append([estimate(station, method) for method in METHODS])
            warned += is_warned(station)
        cells = ["{:+.1f}; {:.1f}; {:.0f}".format(*scores(each, truth)) for each in np.swapaxes(estimates, 0, 1)]
        yield row("k = {:g}, τ = {} h".format(*climate), f"{truth:.1f}", *cells, f"{100 * warned / RECORDS:.1f}")


def held_out_table(folder: Path, random: np.random.Generator) -> Iterator[str]:
    yield row("Times too often in held-out years", *METHODS)
    for name, records in real_records(folder):
        results = [held_out(seconds, speeds, HALVES, random) for seconds, speeds in records]
        yield row(name, *ratios(results))


def cyclone_table(folder: Path, random: np.random.Generator) -> Iterator[str]:
    yield row("Times too often: storms alone; recommended", *(f"{period} years" for period in CYCLONE_PERIODS))
    results = []
    for name, place, (seconds, speeds) in cyclone_records(folder):
        results.append(held_out_with_cyclones(seconds, speeds, place, best_tracks(), HALVES, random))
        yield row(name, *ratios(results[-1:]))
    yield row("All together", *ratios(results))


def ratios(results: list[tuple[Floats, Floats | float]]) -> list[str]:
    """Return a cell for each column of the counts: their sum over the sum expected. Several rows share a cell."""
    counted = sum(counts for counts, _ in results)
    expected = sum(expected for _, expected in results)
    columns = np.atleast_2d(counted / expected).T
    return ["; ".join(f"{ratio:.1f}" for ratio in column) for column in columns]


def real_records(folder: Path) -> Iterator[tuple[str, list[Series]]]:
    knmi = np.load(folder / "knmi_16_stations.npz")
    for name, key in (("KNMI's 16 stations", "speed"), ("Their measured gusts", "gust")):
        values = knmi[key]
        seconds = np.datetime64("2011-01-01T01", "s").astype(np.int64) + 3600 * np.arange(values.shape[1])
        yield name, [(seconds[winds < 255], winds[winds < 255].astype(float)) for winds in values]
    yield "Buoy 44005", [read_series(folder / "ndbc_44005")]
    yield "ERA5 at 55.75°N 7.75°E", [read_series(folder / "era5_hornsrev", (55.75, 7.75))]


def cyclone_records(folder: Path) -> Iterator[tuple[str, Place, Series]]:
    yield "Buoy 44005, off Maine", (43.201, -69.128), read_series(folder / "ndbc_44005")
    yield "Buoy 44014, off Virginia", (36.606, -74.840), read_series(folder / "ndbc_44014")
    rows_by_airport = defaultdict(list)
    with gzip.open(folder / "cyclone_airports.csv.gz", "rt", encoding="utf-8") as file:
        for name, lat, lon, time, speed in islice(csv.reader(file), 1, None):
            rows_by_airport[name, float(lat), float(lon)].append((time, float(speed)))
    for (name, lat, lon), rows in rows_by_airport.items():
        times, speeds = zip(*rows)
        yield f"{name} airport", (lat, lon), (np.array(times, "datetime64[s]").astype(np.int64), np.array(speeds))


def read_series(path: Path, position: Place | None = None) -> Series:
    options = ReadOptions(position=position)
    quiet = Progress(on_warning=lambda _: None)
    station = analyse_station(file_source(path, options, False), options, ExtremeSettings(), quiet).station
    return station.seconds, station.speeds


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def show(table: Iterator[str]) -> None:
    for line in table:
        print(line, flush=True)
    print()


def main(folder: Path, only_cyclones: bool) -> None:
    random = np.random.default_rng(SEED)
    if not only_cyclones:
        show(simulated_table(random))
    if not (folder / "knmi_16_stations.npz").exists():
        print(f"No held-out years: the third-party records are not in {folder}. Set P2148_TEST_DATA.")
        return
    if not only_cyclones:
        show(held_out_table(folder, random))
    show(cyclone_table(folder, np.random.default_rng(SEED)))


if __name__ == "__main__":
    main(DATA, only_cyclones=sys.argv[1:] == ["cyclones"])
