"""`make calibrate`: prints the tables of docs/method.md."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from p2148.p2148_plugin.basics.arrays import Floats, Ints
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.observations.sources.record_source import file_source
from p2148.p2148_plugin.observations.sources.records import ReadOptions
from p2148.p2148_plugin.observations.station.analysis import analyse_station
from p2148.p2148_plugin.observations.statistics.settings import ExtremeSettings
from p2148.p2148_plugin.observations.statistics.station import Station
from support.calibration import CLIMATES, METHODS, estimate, held_out, is_warned, scores, simulate, true_wind
from support.files import DATA

RECORDS, YEARS, CENTURIES, HALVES = 200, 15, 200, 100
Series = tuple[Ints, Floats]


def simulated_rows(random: np.random.Generator) -> Iterator[str]:
    for climate in CLIMATES:
        truth = true_wind(climate, CENTURIES, random)
        estimates, warned = [], 0
        for _ in range(RECORDS):
            station = Station(*simulate(climate, YEARS, random), ExtremeSettings())
            estimates.append([estimate(station, method) for method in METHODS])
            warned += is_warned(station)
        cells = ["{:+.1f}; {:.1f}; {:.0f}".format(*scores(each, truth)) for each in np.swapaxes(estimates, 0, 1)]
        yield row("k = {:g}, τ = {} h".format(*climate), f"{truth:.1f}", *cells, f"{100 * warned / RECORDS:.1f}")


def real_records(folder: Path) -> Iterator[tuple[str, list[Series]]]:
    knmi = np.load(folder / "knmi_16_stations.npz")
    for name, key in (("KNMI's 16 stations", "speed"), ("Their measured gusts", "gust")):
        values = knmi[key]
        seconds = np.datetime64("2011-01-01T01", "s").astype(np.int64) + 3600 * np.arange(values.shape[1])
        yield name, [(seconds[winds < 255], winds[winds < 255].astype(float)) for winds in values]
    for name, path, position in (
        ("Buoy 44005", "ndbc_44005", None),
        ("ERA5 at 55.75°N 7.75°E", "era5_hornsrev", (55.75, 7.75)),
    ):
        options = ReadOptions(position=position)
        quiet = Progress(on_warning=lambda _: None)
        station = analyse_station(file_source(folder / path, options, False), options, ExtremeSettings(), quiet).station
        yield name, [(station.seconds, station.speeds)] if station else []


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def main(folder: Path) -> None:
    random = np.random.default_rng(2148)
    print(row("Bias; RMS error; coverage (%)", "Truth (m/s)", *METHODS, "Warned (%)"))
    for line in simulated_rows(random):
        print(line, flush=True)
    if not (folder / "knmi_16_stations.npz").exists():
        print(f"\nNo held-out years: the third-party records are not in {folder}. Set P2148_TEST_DATA.")
        return
    print("\n" + row("Times too often in held-out years", *METHODS))
    for name, records in real_records(folder):
        counts, expected = map(sum, zip(*(held_out(*series, HALVES, random) for series in records)))
        print(row(name, *(f"{ratio:.1f}" for ratio in np.divide(counts, expected))), flush=True)


if __name__ == "__main__":
    main(DATA)
