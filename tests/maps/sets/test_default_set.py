import json
import shutil

import pytest

import p2148
from p2148.p2148_plugin.maps.sets import locations
from support.files import SOURCE_LABEL, flat_files, names_in, write, zipped
from support.product import contents, read_raster, small_set

pytestmark = pytest.mark.slow


def wind_in(folder=None):
    return p2148.open_maps(folder).wind_speed(0, 0, 1)


@pytest.mark.parametrize("place", ["default", "P2148_MAPS"])
def test_a_built_set_is_moved_aside(cli, flat_zip, default_place, tmp_path, monkeypatch, place):
    folder = default_place if place == "default" else tmp_path / "mine"
    if place != "default":
        monkeypatch.setenv(place, str(folder))
    before = contents(small_set(folder, 50, "built"))
    taken = write(folder.with_name(f"{folder.name}-own") / "notes.txt", "")
    sibling = folder.with_name(f"{folder.name}-own-2").resolve()
    assert f"has been moved to {sibling}" in cli("import", flat_zip).err
    assert (wind_in(), contents(sibling), names_in(taken.parent)) == (22, before, ["notes.txt"])
    assert str(sibling) in cli("sets").out


def test_a_failed_import_or_download_moves_nothing(cli, server, default_place, tmp_path):
    small_set(default_place, 50, "built")
    cli("import", write(tmp_path / "bad.zip", zipped({**flat_files(), "W_001.txt": b"1.0"})), fails=True)
    cli("download", "--url", f"{server.url}/absent", fails=True)
    assert (wind_in(), names_in(default_place.parent)) == (42, ["known-sets", "maps"])


def test_a_built_set_in_the_setting_is_left_and_the_setting_switches(cli, server, default_place, tmp_path, monkeypatch):
    setting = [str(small_set(tmp_path / "mine", 50, "built"))]
    monkeypatch.setattr(locations.host, "setting", lambda: setting[-1])
    monkeypatch.setattr(locations.host, "change_setting", setting.append)
    cli("download", "--url", f"{server.url}/maps.zip")
    assert (wind_in(), wind_in(tmp_path / "mine"), setting[-1]) == (22, 42, str(default_place))


def test_a_built_set_that_has_lost_its_manifest_is_kept_too(cli, flat_zip, default_place):
    (small_set(default_place, 50, "built", "own maps, not ITU's: built from a") / "mapset.json").unlink()
    cli("import", flat_zip)
    assert read_raster(default_place.with_name("maps-own") / "W_1.tif").values.max() == 42


def test_the_list_has_sources_extents_and_what_has_gone(cli, flat_set, tmp_path, monkeypatch):
    assert "no map set yet" in cli("sets").err
    mine = small_set(tmp_path / "mine", label="my own")
    cli("at", 0, 0, "-p", 1, "--maps", flat_set)
    monkeypatch.setenv("P2148_MAPS", str(mine))
    listed = {entry.pop("folder"): list(entry.values()) for entry in json.loads(cli("sets", "--json").out)}
    assert listed == {
        str(mine.resolve()): [True, "my own", "0°N–1°N, 0°E–1°E, 1°", ""],
        str(flat_set.resolve()): [False, SOURCE_LABEL, "global, 0.25°", ""],
    }
    shutil.rmtree(mine)
    error = cli("at", 0, 0, "-p", 1, fails=True).err
    assert ("has gone" in error, str(flat_set.resolve()) in error) == (True, True)
    assert "has gone" in cli("sets").out
    assert str(mine.resolve()) not in cli("sets", "--forget", mine).out
