"""Chunks that are larger than a tile are unpacked once."""

import shutil
from collections import Counter
from contextlib import contextmanager
from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from p2148.p2148_plugin.basics.errors import Cancelled
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.reanalysis import build, grid_windows, scratch
from p2148.p2148_plugin.reanalysis.inputs import Selection
from support.climate import era5, gusty_components, write_netcdf


@pytest.fixture
def unpacked(monkeypatch):
    """How often each chunk was read."""
    counts, real = Counter(), grid_windows.open_component

    @contextmanager
    def counting(component):
        def read_and_count(*window):
            touched = [range(s.start // n, (s.stop - 1) // n + 1) for s, n in zip(window, component.chunk)]
            counts.update(product([component.file.label], [component.variable], *touched))
            return read(*window)

        with real(component) as read:
            yield read_and_count

    monkeypatch.setattr(grid_windows, "open_component", counting)
    return counts


def built(source, folder, **progress):
    quiet = Progress(on_warning=lambda text: None, **progress)
    build.build_maps(source, folder, Selection(months=(1,)), build.Resources(workers=1), quiet)
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("seed", range(8))
def test_each_chunk_is_read_once_to_the_same_bytes(tmp_path, monkeypatch, unpacked, seed):
    random = np.random.default_rng(seed)
    u, v = gusty_components((100, 12, 20), seed)
    lat, lon = np.arange(12)[:: random.choice([-1, 1])], np.sort((np.arange(20) - random.choice([0, 7])) % 360)
    for name, hours in (("a", np.arange(60)), ("b", np.arange(60, 100))):
        chunks = (random.choice([1, 7, 40]), random.choice([5, 12]), 20)
        write_netcdf(tmp_path / "in" / f"{name}.nc", era5(u[hours], v[hours], lat, lon, hours, chunks=chunks))
    direct = built(tmp_path / "in", tmp_path / "direct")
    unpacked.clear()
    nodes = int(random.integers(7, 60))
    monkeypatch.setattr(build, "tile_size", lambda *_: nodes)
    monkeypatch.setattr(scratch, "_BLOCK_BYTES", 2 * 240 * 16)
    assert built(tmp_path / "in", tmp_path / "tiled") == direct
    assert set(unpacked.values()) == {1}


@pytest.fixture
def fields(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "tile_size", lambda *_: 60)
    monkeypatch.setattr(scratch, "_BLOCK_BYTES", 2 * 240 * 10)
    u, v = gusty_components((400, 12, 20))
    return write_netcdf(tmp_path / "in.nc", era5(u, v, np.arange(12), np.arange(20), chunks=(1, 12, 20)))


def test_a_build_cancelled_while_unpacking_keeps_its_blocks(fields, tmp_path, unpacked):
    def blocks():
        return len(list(tmp_path.glob("set/.*/*/*.block")))

    with pytest.raises(Cancelled):
        built(fields, tmp_path / "set", is_cancelled=lambda: blocks() >= 3)
    kept = blocks()
    assert 3 <= kept < 40
    unpacked.clear()
    resumed = built(fields, tmp_path / "set")
    assert len(unpacked) == 2 * (400 - 10 * kept)
    assert resumed == built(fields, tmp_path / "whole")


def test_too_little_room_is_refused_before_any_reading(cli, fields, tmp_path, monkeypatch, unpacked):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=100_000))
    error = cli("build", fields, tmp_path / "set", "--months", 1, fails=True).err
    assert "into 1 MB of scratch" in error
    assert "only 0 MB are free" in error
    assert not unpacked
