"""Both sides run as whole commands, so that times include start-up and memory includes every process."""

import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import eccodes
import netCDF4
import numpy as np
from harness import DATA, report

from p2148.p2148_plugin.maps.sets.mapset import MapSet
from p2148.p2148_plugin.reanalysis.settings import BUILD_MEMORY_MB
from support.oracle import LISTED

ROWS, COLUMNS, CHUNK = 200, 288, (146, 50, 72)  # with 8,760 hours: 505 million speeds
GLOBE, HOURS = (721, 1440), 240
# Of the chunkings and options tried, these were the fastest; skipna=False saves the peer a slow path.
PEER = """
import glob, sys, numpy as np, xarray as xr
wind = xr.open_mfdataset(glob.glob(sys.argv[1] + "/*"), {opening})
time = wind.u10.dims[0]
speed = np.sqrt(wind.u10**2 + wind.v10**2).chunk({{time: -1, "latitude": 50}})
np.save(sys.argv[2], speed.quantile([1 - float(p) / 100 for p in sys.argv[3:]], time, skipna=False).values)
"""
BY_CHUNK = 'chunks={"valid_time": -1, "latitude": 50, "longitude": 72}'
BY_FIELD = 'chunks={"valid_time": 24}'
BY_MESSAGE = 'engine="cfgrib", chunks={"time": 24}, backend_kwargs={"indexpath": ""}'


def lay_out(
    file: netCDF4.Dataset, hours: np.ndarray, lat: np.ndarray, columns: int, chunk: tuple[int, ...], compressed: bool
) -> None:
    axes = {
        "valid_time": (hours, "hours since 2019-01-01"),
        "latitude": (lat, "degrees_north"),
        "longitude": (np.arange(columns) / 4, "degrees_east"),
    }
    for axis, (values, unit) in axes.items():
        file.createDimension(axis, len(values))
        file.createVariable(axis, "f8", axis)[:] = values
        file[axis].units = unit
    for component in ("u10", "v10"):
        file.createVariable(component, "f4", list(axes), zlib=compressed, complevel=1, chunksizes=chunk)
        file[component].units = "m s**-1"


def year(name: str, rows: int, compressed: bool) -> Path:
    """Twelve files of Float32 in chunks, as the Copernicus store delivers them."""
    folder, random = DATA / name, np.random.default_rng(0)
    folder.mkdir(parents=True, exist_ok=True)
    for number in range(12):
        if (folder / f"{number:02}.nc").exists():
            continue
        with netCDF4.Dataset(DATA / "partial.nc", "w") as file:
            chunk = (CHUNK[0], min(CHUNK[1], rows), CHUNK[2])
            lay_out(file, 730 * number + np.arange(730), 70 - np.arange(rows) / 4, COLUMNS, chunk, compressed)
            for component in ("u10", "v10"):
                # ERA5 is decoded from 16 bits, which leaves it this coarse.
                file[component][:] = np.rint(random.standard_normal((730, rows, COLUMNS), np.float32) * 6144) / 1024
        (DATA / "partial.nc").rename(folder / f"{number:02}.nc")
    return folder


def global_fields() -> Iterator[tuple[int, str, np.ndarray]]:
    random = np.random.default_rng(0)
    for hour in range(HOURS):
        for component in ("u10", "v10"):
            yield hour, component, np.rint(random.standard_normal(GLOBE, np.float32) * 6144) / 1024


def global_grib() -> Path:
    """As ERA5 comes: edition 1, in 16-bit simple packing."""
    path = DATA / "global-grib" / "era5.grib"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib1")
        grid = {"Nj": GLOBE[0], "Ni": GLOBE[1], "iDirectionIncrement": 250, "jDirectionIncrement": 250}
        grid |= {"latitudeOfFirstGridPoint": 90_000, "latitudeOfLastGridPoint": -90_000}
        grid |= {"longitudeOfFirstGridPoint": 0, "longitudeOfLastGridPoint": 359_750}
        with (DATA / "partial.grib").open("wb") as file:
            for hour, component, values in global_fields():
                when = {"dataDate": 20190101 + hour // 24, "dataTime": hour % 24 * 100}
                what = {"paramId": 165 + (component == "v10"), "bitsPerValue": 16}
                eccodes.codes_set_key_vals(message, grid | when | what)
                eccodes.codes_set_values(message, values.ravel().astype(float))
                eccodes.codes_write(message, file)
        (DATA / "partial.grib").rename(path)
    return path.parent


def global_netcdf() -> Path:
    """One deflated global field in each chunk, as cdo and many mirrors write."""
    path = DATA / "global-netcdf" / "era5.nc"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with netCDF4.Dataset(DATA / "partial.nc", "w") as file:
            lay_out(file, np.arange(HOURS), 90 - np.arange(GLOBE[0]) / 4, GLOBE[1], (1, *GLOBE), True)
            for hour, component, values in global_fields():
                file[component][hour] = values
        (DATA / "partial.nc").rename(path)
    return path.parent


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


def ours(folder: Path, *flags: str) -> tuple[float, float]:
    return measured("-m", "p2148.p2148_plugin.cli", "build", folder, DATA / "built", *flags)


def side_by_side(name: str, folder: Path, opening: str = BY_CHUNK, target: float = 2, *flags: str) -> float:
    peer = ("-c", PEER.format(opening=opening), folder, DATA / "peer.npy", *LISTED)
    rounds = [(*ours(folder, *flags), *measured(*peer)) for _ in range(3)]
    built, expected = MapSet(DATA / "built"), np.load(DATA / "peer.npy")
    found = [built.read_rows(p, slice(0, expected.shape[1]))[:, : expected.shape[2]] for p in LISTED]
    np.testing.assert_allclose(found, expected, rtol=0, atol=0.02)
    mine, my_memory, theirs, their_memory = map(statistics.median, zip(*rounds))
    ratio = statistics.median(run[2] / run[0] for run in rounds)
    figures = f"{mine:.3g} s, {my_memory:.0f} MB; peer {theirs:.3g} s, {their_memory:.0f} MB: {ratio:.2f}× as fast"
    report(
        name,
        figures,
        f"{target}×, in less memory and within the cap",
        ratio >= target and my_memory < min(their_memory, BUILD_MEMORY_MB),
    )
    return mine


side_by_side("Build from 240 global hours of GRIB", global_grib(), BY_MESSAGE, 3, "--months", "1")
side_by_side("The same from NetCDF, a deflated field in each chunk", global_netcdf(), BY_FIELD, 2, "--months", "1")
side_by_side("Build from 505 million hourly winds, uncompressed", year("hourly", ROWS, False))
whole = side_by_side("Build from 505 million hourly winds, deflated", year("hourly-deflated", ROWS, True))
tenth = statistics.median(ours(year("hourly-tenth", ROWS // 10, True))[0] for _ in range(3))
report("Build, ten times the input", f"{whole / tenth:.1f}× the time", "11× at most", whole / tenth <= 11)
