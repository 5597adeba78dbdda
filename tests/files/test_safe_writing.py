import os
import shutil
import sys
from contextlib import suppress
from pathlib import Path

import pytest

import p2148
from p2148.p2148_plugin.basics.errors import InputError
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.files.unpacking import InputFile, unpacked
from support.files import names_in, write, zipped
from support.product import contents, small_set


@pytest.mark.parametrize("name", ["map.tif", "map.qml"])
def test_an_open_map_keeps_its_pixels_and_its_legend(cli, held_open, tmp_path, name):
    arguments = ["render", "--maps", small_set(tmp_path / "set"), "-o", tmp_path / "out" / "map.tif", "-p"]
    cli(*arguments, 1)
    write(tmp_path / "out" / "map.tif.aux.xml", "<PAMDataset/>")
    before = contents(tmp_path / "out")
    with held_open(tmp_path / "out" / name):
        assert f"{name} is open" in cli(*arguments, 99, fails=True).err
    assert (contents(tmp_path / "out"), names_in(tmp_path / "out")) == (before, sorted(before))


def test_a_climate_folder_with_one_open_file_stays_all_old(cli, held_open, tmp_path):
    def pool(speed, fails=False):
        source = write(tmp_path / "in.csv", "time,lat,lon,speed\n" + f"2020-01-01,1,1,{speed}\n" * 20)
        return cli("grid-climate", source, "-o", tmp_path / "climate", fails=fails).err

    pool(5)
    before = contents(tmp_path / "climate")
    with held_open(tmp_path / "climate" / "quality.tif"):
        assert "quality.tif is open" in pool(9, fails=True)
    assert contents(tmp_path / "climate") == before


@pytest.mark.parametrize("name", ["W_001.tif", "W_1.tif", "mapset.json"])
def test_a_set_with_one_open_file_stays_old_and_readable(held_open, tmp_path, name):
    before = contents(small_set(tmp_path, 50))
    with held_open(tmp_path / name):
        with pytest.raises(p2148.P2148Error, match=f"{name} is open"):
            small_set(tmp_path, 30)
        assert p2148.open_maps(tmp_path).wind_speed(0, 0, [0.01, 1, 99]).tolist() == [50, 42, 30]
    assert contents(tmp_path) == before
    assert p2148.open_maps(small_set(tmp_path, 30)).wind_speed(0, 0, 1) == 22


def test_a_folder_that_may_not_be_written_is_refused_at_once(cli, tmp_path):
    sites, maps = write(tmp_path / "s.csv", "time,lat,lon,speed\n2020-01-01,0,0,1\n"), small_set(tmp_path / "set")
    locked = tmp_path / "locked"
    locked.mkdir(0o555)
    if sys.platform == "win32" and os.environ.get("P2148_LOCKED_FOLDER"):
        locked = Path(os.environ["P2148_LOCKED_FOLDER"])
    with suppress(PermissionError):
        (locked / "probe").mkdir()
        pytest.skip("this user may write anywhere")
    assert "Could not write" in cli("sample", sites, "-p", 1, "--maps", maps, "-o", locked / "o.csv", fails=True).err
    assert "Could not write" in cli("grid-climate", sites, "-o", locked, fails=True).err


@pytest.mark.parametrize("how", ["dots", "hard link", "symbolic link"])
def test_no_command_writes_over_its_input(cli, tmp_path, how):
    maps = small_set(tmp_path / "set")
    table = write(tmp_path / "s.csv", "time,lat,lon,speed\n2020-01-01,0,0,1\n2020-01-02,0,0,2\n")
    image = shutil.copy(maps / "W_1.tif", tmp_path / "a.tif")

    def alias(path):
        if how == "dots":
            return tmp_path / "set" / ".." / path.name
        link = path.with_name("link-" + path.name)
        if not link.exists():
            with suppress(OSError):
                (os.link if how == "hard link" else os.symlink)(path, link)
        return link if link.exists() else pytest.skip("no such links here")

    before = table.read_bytes(), image.read_bytes()
    for arguments in [
        ["sample", table, "-p", 1, "--maps", maps, "-o", alias(table)],
        ["exceedance-points", table, "-s", 1, "--maps", maps, "-o", alias(table)],
        ["station", table, "-o", alias(table)],
        ["station", table, "--report", alias(table)],
        ["compare-points", table, "--reference-field", "speed", "--raster", image, "-o", alias(table)],
        ["compare-maps", maps / "W_2.tif", image, "-o", alias(image)],
    ]:
        assert "is an input" in cli(*arguments, fails=True).err
    assert (table.read_bytes(), image.read_bytes()) == before


def test_outputs_may_not_meet_each_other_a_set_or_a_vrts_source(cli, tmp_path):
    maps, table = small_set(tmp_path / "set"), write(tmp_path / "s.csv", "lat,lon\n0,0\n")
    assert (
        "two outputs" in cli("station", table, "-o", tmp_path / "x.csv", "--report", tmp_path / "x.csv", fails=True).err
    )
    assert (
        "belongs to a map set"
        in cli("sample", table, "-p", 1, "--maps", maps, "-o", maps / "mapset.json", fails=True).err
    )
    image = shutil.copy(maps / "W_1.tif", tmp_path / "a.tif")
    virtual = write(tmp_path / "v.vrt", '<VRTDataset><SourceFilename relativeToVRT="1">a.tif</SourceFilename>')
    assert "is an input" in cli("compare-maps", virtual, virtual, "-o", image, fails=True).err


def test_our_own_fault_in_unpacking_is_not_called_a_damaged_file(tmp_path):
    def broken():
        raise ValueError("ours")

    archive = write(tmp_path / "a.zip", zipped({"a.csv": b"a,b\n1,2\n"}))
    with pytest.raises(ValueError, match=r"^ours$"):
        list(unpacked(InputFile(archive, "a.zip"), [".csv"], tmp_path, Progress(is_cancelled=broken)))
    write(archive, archive.read_bytes()[:40])
    with pytest.raises(InputError, match=r"a\.zip cannot be read"):
        list(unpacked(InputFile(archive, "a.zip"), [".csv"], tmp_path, Progress()))


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_a_replaced_workbook_names_the_sheets_that_it_loses(cli, tmp_path, suffix):
    sites = write(tmp_path / "in.csv", "lat,lon\n1,1\n")
    arguments = ["sample", sites, "--maps", small_set(tmp_path / "set"), "-p", 1, "-o"]
    cli(*arguments, tmp_path / f"costs{suffix}")
    book = (tmp_path / f"costs{suffix}").rename(tmp_path / f"book{suffix}")
    assert "loses the sheet costs" in cli(*arguments, book).err
    assert "made anew" not in cli(*arguments, book).err
