"""Short ways to drive the product and to read what it wrote."""

import csv
import importlib.util
import subprocess
import sys
import warnings
from types import SimpleNamespace

import numpy as np
import pytest

import p2148
from p2148.p2148_plugin.basics.grid import Grid
from p2148.p2148_plugin.files.raster import adapter as raster
from p2148.p2148_plugin.maps.sets.provenance import Source
from p2148.p2148_plugin.maps.sets.store import replacing

from .files import ROOT, SOURCE_LABEL
from .oracle import LISTED


def store_set(folder, grid, maps, source=None):
    with replacing(folder, grid, source or Source("test", SOURCE_LABEL), list(maps), lambda: None) as new_set:
        for level, values in maps.items():
            with new_set.create_map(level) as writer:
                writer.write(np.ascontiguousarray(values, np.float32)[np.newaxis], 0, 0)
    return folder


def read_raster(path):
    with raster.open_raster(path) as reader:
        frame, indices = reader.frame, range(reader.band_count)
        left, width, _, top, _, height = frame.transform
        return SimpleNamespace(
            values=np.array([reader.read(i, slice(0, frame.rows), slice(0, frame.columns)) for i in indices]),
            bands=[reader.band(i) for i in indices],
            tags=reader.tags,
            transform=frame.transform,
            x=left + (np.arange(frame.columns) + 0.5) * width,
            y=top + (np.arange(frame.rows) + 0.5) * height,
        )


def read_csv(path, encoding="utf-8", delimiter=","):
    with path.open(encoding=encoding, newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))


def python(code, *arguments, **options):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, encoding="utf-8", errors="replace", timeout=300, check=False, **options
    )


def limited_cli(limit, size, *arguments):
    """The command in a process with a resource limit. The address space is counted from after its imports."""
    if sys.platform == "win32":
        pytest.skip("Windows has no resource limits")
    code = f"""
import resource, signal, sys
from p2148.p2148_plugin import cli
from p2148.p2148_plugin.files.raster import adapter as raster
raster.backend()
used = int(open("/proc/self/statm").read().split()[0]) * 4096 if "{limit}" == "AS" else 0
signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
resource.setrlimit(resource.RLIMIT_{limit}, (used + {size},) * 2)
sys.exit(cli.main(sys.argv[1:]))
"""
    return python(code, *arguments)


def small_set(folder, top=30, kind="test", label=SOURCE_LABEL):
    """Nodes at 0° and 1°, north and east: `top` at 0.01 %, and 1 less at each next level."""
    maps = {p: np.full((2, 2), top - i) for i, p in enumerate(LISTED)}
    return store_set(folder, Grid(1, 0, 1, 1, 2, 2), maps, Source(kind, label))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file() and path.name[0] != "."}


def printed(run):
    """A command's `NAME value` lines."""
    return {name: None if value == "NULL" else float(value) for name, value in map(str.split, run.out.splitlines())}


def statistics(*arguments, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        return p2148.station_statistics(*arguments, **options)


def rows(found, statistic):
    """Of the whole record, by their levels."""
    return {
        row["level"]: row
        for row in found.table
        if row["statistic"] == statistic and row["month"] is None and row["sector"] is None
    }


def tool(name):
    """Import a script of tools/."""
    spec = importlib.util.spec_from_file_location(name, ROOT / "tools" / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
