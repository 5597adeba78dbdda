"""A scratch PostgreSQL cluster with PostGIS, on a free port of the loopback."""

import os
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest


@contextmanager
def running_postgis():
    if os.environ.get("P2148_WITHOUT_POSTGIS"):
        pytest.skip("this root has no PostgreSQL")
    programs = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3])).parent
    owner = {"user": "postgres"} if os.geteuid() == 0 else {}  # the server refuses to run as root
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]

    def run(program, *arguments):
        done = subprocess.run(
            [programs / program, *arguments], capture_output=True, text=True, cwd="/", check=False, **owner
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def sql(statement):
        return run("psql", "-XAtq", "-h", "127.0.0.1", "-p", str(port), "-U", "tester", "-c", statement, "postgres")

    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        if owner:
            shutil.chown(folder, "postgres")
        run("initdb", "-D", folder, "-U", "tester", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        options = f"-p {port} -k {folder} -c listen_addresses=127.0.0.1 -c fsync=off -c jit=off -c timezone=UTC"
        run("pg_ctl", "-D", folder, "-l", f"{folder}/log", "-o", options, "-w", "start")
        try:
            sql("CREATE EXTENSION postgis")
            yield SimpleNamespace(sql=sql, at=f"dbname='postgres' host=127.0.0.1 port={port} user='tester'")
        finally:
            run("pg_ctl", "-D", folder, "-m", "immediate", "stop")
