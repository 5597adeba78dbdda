import os
import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from distributed import Client, LocalCluster

from p2148.p2148_plugin.reanalysis import build
from support.climate import era5, gusty_components, write_netcdf


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    u, v = gusty_components((744, 160, 200))
    variables = era5(u, v, np.arange(160) / 4, np.arange(200) / 4, chunks=(124, 20, 100))
    return write_netcdf(tmp_path_factory.mktemp("cluster") / "in.nc", variables)


def stored(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_dask_with_a_worker_killed_midway_equals_local_processes(cli, source, tmp_path, monkeypatch):
    monkeypatch.setattr(build, "_WORTH_PROCESSES", 0)
    cli("build", source, tmp_path / "local", "--months", 1, "--workers", 2)

    def finished():
        return len(list(tmp_path.glob("dask/.*/*/*.npy")))

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster, Client(cluster) as client:
        victim = next(iter(client.run(os.getpid).values()))
        arguments = ["build", source, tmp_path / "dask", "--months", "1", "--scheduler", cluster.scheduler_address]
        with subprocess.Popen([sys.executable, "-m", "p2148.p2148_plugin.cli", *arguments]) as process:
            while process.poll() is None and not finished():
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)
            assert 0 < finished() < 7
            assert process.wait(120) == 0
        assert victim not in client.run(os.getpid).values()
    assert stored(tmp_path / "dask") == stored(tmp_path / "local")


def test_dask_unpacks_global_fields_into_scratch(cli, tmp_path, monkeypatch):
    u, v = gusty_components((48, 20, 30))
    source = write_netcdf(tmp_path / "in.nc", era5(u, v, np.arange(20), np.arange(30), chunks=(1, 20, 30)))
    cli("build", source, tmp_path / "local", "--months", 1)
    monkeypatch.setattr(build, "tile_size", lambda *_: 100)
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": str(tmp_path)}
    with LocalCluster(n_workers=1, threads_per_worker=2, **loopback) as cluster:
        run = cli("build", source, tmp_path / "dask", "--months", 1, "--scheduler", cluster.scheduler_address)
    assert "MB of scratch" in run.err
    assert stored(tmp_path / "dask") == stored(tmp_path / "local")


def test_scheduler_without_workers(cli, source, tmp_path):
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        run = cli(
            "build", source, tmp_path / "set", "--months", 1, "--scheduler", cluster.scheduler_address, fails=True
        )
    assert "has no workers" in run.err
