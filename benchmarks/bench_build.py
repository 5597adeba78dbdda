"""Both sides run as whole commands, so that times include start-up and memory includes every process."""

import statistics
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import netCDF4
import numpy as np
from harness import DATA, report

from p2148.p2148_plugin.maps.sets.mapset import MapSet
from support.oracle import LISTED

ROWS, COLUMNS, CHUNK = 200, 288, (146, 50, 72)  # with 8,760 hours: 505 million speeds
PEER = """
import sys, numpy as np, xarray as xr
# Of the chunkings and options tried, this was the fastest; skipna=False saves it a slow path.
wind = xr.open_mfdataset(sys.argv[1] + "/*.nc", chunks={"valid_time": -1, "latitude": 50, "longitude": 72})
speed = np.sqrt(wind.u10**2 + wind.v10**2).chunk({"valid_time": -1})
np.save(sys.argv[2], speed.quantile([1 - float(p) / 100 for p in sys.argv[3:]], "valid_time", skipna=False).values)
"""


def year(name: str, rows: int, compressed: bool) -> Path:
    """Twelve files of Float32 in chunks, as the Copernicus store delivers them."""
    folder, random = DATA / name, np.random.default_rng(0)
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(12):
        if (folder / f"{number:02}.nc").exists():
            continue
        with netCDF4.Dataset(DATA / "partial.nc", "w") as file:
            axes = {
                "valid_time": (730 * number + np.arange(730), "hours since 2019-01-01"),
                "latitude": (70 - np.arange(rows) / 4, "degrees_north"),
                "longitude": (np.arange(COLUMNS) / 4, "degrees_east"),
            }
            for axis, (values, unit) in axes.items():
                file.createDimension(axis, len(values))
                file.createVariable(axis, "f8", axis)[:] = values
                file[axis].units = unit
            for component in ("u10", "v10"):
                chunk = (CHUNK[0], min(CHUNK[1], rows), CHUNK[2])
                file.createVariable(component, "f4", list(axes), zlib=compressed, complevel=1, chunksizes=chunk)
                # ERA5 is decoded from 16 bits, which leaves it this coarse.
                file[component][:] = np.rint(random.standard_normal((730, rows, COLUMNS), np.float32) * 6144) / 1024
                file[component].units = "m s**-1"
        (DATA / "partial.nc").rename(folder / f"{number:02}.nc")
    return folder


def megabytes(pid: int) -> float:
    with suppress(OSError):
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text(encoding="utf-8").split()
        pages = int(Path(f"/proc/{pid}/statm").read_text(encoding="utf-8").split()[1])
        return pages * 4096 / 1e6 + sum(megabytes(int(child)) for child in children)
    return 0


def measured(*arguments: object) -> tuple[float, float]:
    start, peak = time.perf_counter(), 0.0
    with subprocess.Popen([sys.executable, *map(str, arguments)], stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            time.sleep(0.05)
        if process.returncode:
            sys.exit(process.stderr.read())
    return time.perf_counter() - start, peak


def ours(folder: Path) -> tuple[float, float]:
    return measured("-m", "p2148.p2148_plugin.cli", "build", folder, DATA / "built")


def side_by_side(name: str, folder: Path) -> float:
    rounds = [(*ours(folder), *measured("-c", PEER, folder, DATA / "peer.npy", *LISTED)) for _ in range(3)]
    built = MapSet(DATA / "built")
    np.testing.assert_allclose(
        [built.read_rows(p, slice(0, ROWS)) for p in LISTED], np.load(DATA / "peer.npy"), rtol=0, atol=0.02
    )
    mine, my_memory, theirs, their_memory = map(statistics.median, zip(*rounds))
    ratio = statistics.median(run[2] / run[0] for run in rounds)
    figures = f"{mine:.3g} s, {my_memory:.0f} MB; peer {theirs:.3g} s, {their_memory:.0f} MB: {ratio:.2f}× as fast"
    report(name, figures, "2×, in less memory", ratio >= 2 and my_memory < their_memory)
    return mine


side_by_side("Build from 505 million hourly winds, uncompressed", year("hourly", ROWS, False))
whole = side_by_side("Build from 505 million hourly winds, deflated", year("hourly-deflated", ROWS, True))
tenth = statistics.median(ours(year("hourly-tenth", ROWS // 10, True))[0] for _ in range(3))
report("Build, ten times the input", f"{whole / tenth:.1f}× the time", "11× at most", whole / tenth <= 11)
