import json
import signal
import subprocess
import sys

import numpy as np
import pytest

import p2148
from p2148.p2148_plugin.basics.errors import Cancelled
from p2148.p2148_plugin.basics.grid import Grid
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.files.raster import adapter as raster
from p2148.p2148_plugin.files.raster.types import Band, Frame
from p2148.p2148_plugin.maps.archive.importing import import_maps
from support import oracle
from support.files import flat_files, names_in, write, zipped
from support.product import limited_cli, python, store_set


def top_of(folder):
    """Which flat set a folder opens as. It fails on a mix."""
    tops = p2148.open_maps(folder).wind_speed(0, 0, oracle.LISTED) + np.arange(21)
    assert len(set(tops)) == 1
    return tops[0]


@pytest.fixture
def old_set(tmp_path):
    levels = {**{p: 50 - i for i, p in enumerate(oracle.LISTED)}, 30: 36.5}
    return store_set(tmp_path / "set", Grid(1, 0, 1, 1, 2, 2), {p: np.full((2, 2), wind) for p, wind in levels.items()})


KILLED_AT_STEP = """
import os, sys
import numpy as np
from pathlib import Path
from p2148.p2148_plugin.maps.sets.store import replacing
from p2148.p2148_plugin.maps.sets.provenance import Source
from p2148.p2148_plugin.basics.grid import Grid
from p2148.p2148_plugin.maps.method.levels import LEVELS
from p2148.p2148_plugin.files.raster.adapter import describe_crs
import shutil

describe_crs("EPSG:4326")  # so that each child need not load GDAL
for steps in range(1, 200):
    folder = shutil.copytree(sys.argv[1], f"{sys.argv[2]}/{steps}")
    if not os.fork():
        break
    print(code := os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
    if code != -9:
        sys.exit()
def count_down(event, _):
    global steps
    if event in ("os.rename", "os.remove", "os.rmdir", "os.mkdir"):
        steps -= 1
        if steps == 0:
            os.kill(os.getpid(), 9)
sys.addaudithook(count_down)
with replacing(Path(folder), Grid(1, 0, 1, 1, 2, 2), Source("test", "test"), LEVELS, print) as new_set:
    for i, level in enumerate(LEVELS):
        with new_set.create_map(level) as writer:
            writer.write(np.full((1, 2, 2), 30 - i, np.float32), 0, 0)
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="it forks")
def test_kill_at_every_step_leaves_the_old_set_or_the_new(old_set, tmp_path):
    run, outcomes = python(KILLED_AT_STEP, old_set, tmp_path), []
    *killed, finished = map(int, run.stdout.split())
    assert (set(killed), finished) == ({-signal.SIGKILL}, 0), run.stderr
    for step in range(1, len(killed) + 2):
        outcomes.append(top_of(tmp_path / str(step)))
        assert (tmp_path / str(step) / "W_30.tif").exists() == (outcomes[-1] == 50)
    assert outcomes == sorted(outcomes, reverse=True)
    assert outcomes.count(50) >= 2
    assert outcomes.count(30) >= 22


def test_cancel_keeps_the_old_set(old_set, flat_zip):
    before, seen = names_in(old_set), []
    with pytest.raises(Cancelled):
        import_maps(flat_zip, old_set, Progress(seen.append, lambda: len(seen) > 3))
    assert (top_of(old_set), names_in(old_set)) == (50, before)


def test_failed_write_keeps_the_old_set(old_set, flat_zip):
    before = names_in(old_set)
    run = limited_cli("FSIZE", 8000, "import", flat_zip, old_set)
    assert "Could not write" in run.stderr
    assert (top_of(old_set), names_in(old_set)) == (50, before)


@pytest.mark.slow
@pytest.mark.parametrize("shortfall", [100, 1_000_000])
@pytest.mark.parametrize("flags", [[], ["--cog"], ["--no-compress"]])
def test_failed_render_keeps_the_old_file(cli, rough_set, tmp_path, flags, shortfall):
    target = tmp_path / "map.tif"
    arguments = ["render", "-p", 1, "--maps", rough_set, "-o", target, *flags]
    cli(*arguments)
    size = target.stat().st_size
    write(target, "earlier")
    assert "Could not write" in limited_cli("FSIZE", size - shortfall, *arguments).stderr
    assert (target.read_text(encoding="utf-8"), names_in(tmp_path)) == ("earlier", ["map.qml", "map.tif"])


@pytest.mark.slow
def test_two_imports_at_once(tmp_path, flat_zip):
    other = write(tmp_path / "other.zip", zipped(flat_files(40)))
    command = [sys.executable, "-m", "p2148.p2148_plugin.cli", "import"]
    runs = [subprocess.Popen([*command, archive, tmp_path / "set"]) for archive in (flat_zip, other)]
    assert [run.wait(120) for run in runs] == [0, 0]
    assert top_of(tmp_path / "set") in (30, 40)


def test_set_replaced_while_open_never_mixes(old_set, flat_zip):
    maps = p2148.open_maps(old_set)
    assert maps.wind_speed(0, 0, 1) == 42
    p2148.import_maps(flat_zip, old_set)
    with pytest.raises(p2148.P2148Error, match="replaced while in use"):
        maps.wind_speed(0, 0, 1.5)


def test_other_peoples_files_are_left_alone(old_set, flat_zip, tmp_path):
    notes = write(old_set / "notes.txt", "mine")
    p2148.import_maps(flat_zip, old_set)
    assert notes.read_text(encoding="utf-8") == "mine"
    raster.write_geotiff(old_set / "W_1.tif", Frame(1, 1, (5, 1, 0, 5, 0, -1)), [Band()], {}, np.ones(1))
    for theirs in (
        old_set / "W_1.tif",
        write(tmp_path / "a" / "W_30.tif", "x"),
        write(tmp_path / "b" / "mapset.json", "{}"),
    ):
        content = theirs.read_bytes()
        with pytest.raises(p2148.P2148Error, match=f"{theirs.name}, which P.2148 Wind did not write"):
            p2148.import_maps(flat_zip, theirs.parent)
        assert theirs.read_bytes() == content


def test_outputs_do_not_replace_a_set_or_an_own_style(cli, old_set, tmp_path):
    assert (
        "belongs to a map set" in cli("render", "-p", 2, "--maps", old_set, "-o", old_set / "W_1.tif", fails=True).err
    )
    style = write(tmp_path / "map.qml", "<qgis/>")
    assert "own style" in cli("render", "-p", 2, "--maps", old_set, "-o", tmp_path / "map.tif").err
    assert (top_of(old_set), style.read_text(encoding="utf-8")) == (50, "<qgis/>")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("W_5.tif", None, "lacks W_5.tif"),
        ("mapset.json", None, "lacks mapset.json"),
        ("W_5.tif", lambda content: content[:100], "W_5.tif is damaged"),
        ("W_5.tif", lambda content: content[:-6] + b"damage", "W_5.tif is damaged"),
        ("mapset.json", lambda content: content[:50], "mapset.json is damaged"),
        ("mapset.json", lambda content: b"[]", "mapset.json is damaged"),
    ],
)
def test_damaged_set_says_so_and_importing_mends_it(old_set, flat_zip, name, change, message):
    path = old_set / name
    write(path, change(path.read_bytes())) if change else path.unlink()
    with pytest.raises(p2148.P2148Error, match=message):
        top_of(old_set)
    p2148.import_maps(flat_zip, old_set)
    assert top_of(old_set) == 30


def test_newer_format_is_neither_read_nor_replaced(old_set, flat_zip):
    write(old_set / "mapset.json", json.dumps({"format": 2}))
    for attempt in (lambda: p2148.open_maps(old_set), lambda: p2148.import_maps(flat_zip, old_set)):
        with pytest.raises(p2148.P2148Error, match=r"format 2.*Upgrade"):
            attempt()
