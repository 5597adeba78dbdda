"""The cyclone jobs as whole commands, beside `p2148 at`; and what cyclones add where there are none."""

from __future__ import annotations

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from harness import report

from support.climate import stormy
from support.product import read_csv, read_raster

COMMAND = ("-m", "p2148.p2148_plugin.cli")
MUNICH = (48.1, 11.6)
# The command again, with no tracks at all. What cyclones add is the difference.
WITHOUT_TRACKS = """
import sys
import numpy as np
from p2148.p2148_plugin import cli
from p2148.p2148_plugin.cyclones import climate, tracks
whole, real = np.empty(0, int), np.empty(0)
none = tracks.Tracks(tracks.Fixes(storm=whole, hour=whole, lat=real, lon=real, knots=real), [1980, 2024])
climate.best_tracks = lambda: none
sys.exit(cli.main(sys.argv[1:]))
"""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def run(*arguments: object) -> Cost:
    start = time.perf_counter()
    quiet = subprocess.DEVNULL
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=quiet, stderr=quiet)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"This failed: {arguments}")
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def median(costs: list[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs)))


def compare(name: str, job: tuple[object, ...], yardstick: tuple[object, ...], most: float, rounds: int = 7) -> Cost:
    """Report the job's time as a multiple of the yardstick's, which is run around it."""
    job_costs, yardstick_costs = [], [run(*yardstick), run(*yardstick)]
    for _ in range(rounds):
        job_costs.append(run(*job))
        yardstick_costs.append(run(*yardstick))
    ours, theirs = median(job_costs), median(yardstick_costs)
    ratio = ours.seconds / theirs.seconds
    figures = f"{ours.seconds:.3g} s: {ratio:.2f}× the time ({ours.cpu_seconds / theirs.cpu_seconds:.2f}× the CPU time)"
    report(name, figures, f"{most:g}× at most", ratio <= most)
    return ours


def write_sites(path: Path, lat: object, lon: object) -> Path:
    np.savetxt(path, np.column_stack([lat, lon]), "%.4f", ",", header="lat,lon", comments="")
    return path


def main(folder: Path) -> None:
    os.environ["XDG_DATA_HOME"] = str(folder)
    run(*COMMAND, "demo", folder / "maps")
    at = (*COMMAND, "at", 25.77, -80.19, "-p", 1, "--maps", folder / "maps")
    out = folder / "out.csv"

    miami = write_sites(folder / "miami.csv", [25.77], [-80.19])
    compare("Cyclones at Miami, beside `at`", (*COMMAND, "cyclone-points", miami, "-o", out), at, 4)
    np.testing.assert_allclose(float(read_csv(out)[0]["cyc_50"]), 42.3, atol=0.2)

    random = np.random.default_rng(2148)
    gulf = write_sites(folder / "gulf.csv", random.uniform(19, 30, 1000), random.uniform(-97, -82, 1000))
    compare("Cyclones at 1,000 sites in the Gulf, beside `at`", (*COMMAND, "cyclone-points", gulf, "-o", out), at, 8)
    np.testing.assert_array_less(15, [float(row["cyc_100"]) for row in read_csv(out)])

    world = folder / "globe.tif"
    globe = compare("Cyclone map of the globe, beside `at`", (*COMMAND, "cyclone-map", "-o", world), at, 120, rounds=1)
    np.testing.assert_array_less(50, np.nanmax(read_raster(world).values[0]))
    report("Cyclone map of the globe", f"{globe.megabytes:.0f} MB in all", "under 1000 MB", globe.megabytes < 1000)

    times, speeds = stormy(20 * 8766)
    rows = (f"{time},{speed:.1f}\n" for time, speed in zip(times.astype("datetime64[m]"), speeds))
    (folder / "station.csv").write_text("time,wind speed (m/s)\n" + "".join(rows), encoding="utf-8")
    page = ("--report", folder / "report.html", "--maps", folder / "maps")
    station = ("station", folder / "station.csv", "--height", 10, "--lat", MUNICH[0], "--lon", MUNICH[1], *page)
    sites = ("site-report", write_sites(folder / "munich.csv", *MUNICH), *page)
    for name, job in (("A station", station), ("A site report", sites)):
        compare(f"{name} in Munich, beside one with no tracks", (*COMMAND, *job), ("-c", WITHOUT_TRACKS, *job), 1.2)


with tempfile.TemporaryDirectory() as scratch:
    main(Path(scratch))
