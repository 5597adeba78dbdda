import json
import zipfile

import numpy as np
import pytest

import p2148
from support import oracle
from support.files import SOURCE_LABEL, flat_files, names_in, write, zipped
from support.product import limited_cli, read_raster

FLAT = flat_files()

pytestmark = pytest.mark.slow


def nested(files, depth):
    for level in range(depth - 1):
        files = {f"inner {level}.ZIP": zipped(files, zipfile.ZIP_DEFLATED), "readme.txt": b"Hello"}
    return zipped(files, zipfile.ZIP_DEFLATED)


def assert_flat(maps):
    assert maps.wind_speed(10, 20, oracle.LISTED).tolist() == list(range(30, 9, -1))


def test_stored_maps_are_centred_on_the_nodes_and_described(rough_set, rough):
    for p in (0.01, 0.1, 1, 10, 30):
        stored = read_raster(rough_set / f"{oracle.STEMS[p]}.tif")
        assert np.array_equal(stored.values[0], rough[p])
        assert stored.transform == (-0.125, 0.25, 0, 90.125, 0, -0.25)
        assert (stored.bands[0].unit, stored.tags["SOURCE"]) == ("m/s", SOURCE_LABEL)
        assert float(stored.tags["PROBABILITY_PERCENT"]) == p
    manifest = json.loads((rough_set / "mapset.json").read_text(encoding="utf-8"))
    assert (manifest["format"], manifest["levels"]) == (1, sorted(rough))


def test_cluttered_nested_archive_in_an_awkward_path(tmp_path):
    files = {
        f"Maps [v0]\\数据/{name.upper() if i % 2 else name.lower()}": text
        for i, (name, text) in enumerate(FLAT.items())
    }
    files["__MACOSX/W_1.txt"] = files["._W_1.txt"] = files["._more.zip"] = b"\0\5\x16\7"
    files["Attribution and disclaimer.docx"] = zipped({"W_1.txt": b"not a map"})
    files["copy/W_1.txt"] = FLAT["W_1.txt"].replace(b"\n", b"\r\n")
    archive = write(tmp_path / "风速 (1) [x]" / "R-REC!!ZIP-E.zip", nested(files, 4))
    assert_flat(p2148.import_maps(archive, tmp_path / "地图 [a] b"))


@pytest.mark.parametrize("chosen", ["", "sub", "sub/W_50.txt"])
def test_folder_or_one_text_file(tmp_path, chosen):
    for name, text in FLAT.items():
        write(tmp_path / "in" / "sub" / name, text)
    assert_flat(p2148.import_maps(tmp_path / "in" / chosen, tmp_path / "out"))


def test_default_place_and_its_override(cli, flat_zip, rough_set, monkeypatch):
    assert "p2148 import" in cli("at", 0, 0, "-p", 1, fails=True).err
    cli("import", flat_zip)
    assert_flat(p2148.open_maps())
    monkeypatch.setenv("P2148_MAPS", str(rough_set))
    assert str(rough_set) in repr(p2148.open_maps())


def test_names_in_a_zip_never_decide_where_we_write(tmp_path):
    archive = write(tmp_path / "a" / "b" / "in.zip", zipped({f"../../{name}": text for name, text in FLAT.items()}))
    assert_flat(p2148.import_maps(archive, archive.with_name("out")))
    assert not list(tmp_path.rglob("*.txt"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: zipped({k: v for k, v in FLAT.items() if k not in ("W_01.txt", "W_95.txt")}), "W_01.txt, W_95.txt"),
        (lambda: zipped({"RHO_001.TXT": b"1", "V_01.TXT": b"1"}), "RHO_001.TXT.*another Recommendation"),
        (lambda: zipped({**FLAT, "b/w_1.TXT": FLAT["W_2.txt"]}), "W_1.txt and in.zip/b/w_1.TXT are different"),
        (lambda: zipped({**FLAT, "W_5.txt": FLAT["W_5.txt"][:9004]}), "W_5.txt is cut short"),
        (lambda: zipped(FLAT)[:-100_000], "in.zip cannot be read.*cut short"),
        (lambda: zipped(FLAT).replace(b"22.0 22", b"22.0 23", 1), "W_1.txt cannot be read.*CRC"),
        (lambda: nested({"W_1.txt": b"1"}, 5), "more than four deep"),
    ],
)
def test_refusals_leave_no_set(tmp_path, content, message):
    with pytest.raises(p2148.P2148Error, match=message):
        p2148.import_maps(write(tmp_path / "in.zip", content()), tmp_path / "out")
    assert not list(tmp_path.rglob("*.tif"))


def test_swapped_files_warn_with_a_count(tmp_path):
    archive = write(tmp_path / "in.zip", zipped({**FLAT, "W_1.txt": FLAT["W_2.txt"], "W_2.txt": FLAT["W_1.txt"]}))
    with pytest.warns(UserWarning, match="from W_1 to W_2 at 1038240 nodes"):
        p2148.import_maps(archive, tmp_path / "out")


@pytest.mark.parametrize(
    ("name", "megabytes", "message"),
    [("W_001.txt", 129, "128 MB"), ("notes.txt", 1025, "1 GB"), ("W_001.txt", 100, "far more rows")],
)
def test_limits_are_refused_under_a_memory_cap(tmp_path, name, megabytes, message):
    with zipfile.ZipFile(tmp_path / "in.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for other in FLAT.keys() - {name}:
            archive.writestr(other, FLAT[other])
        with archive.open(name, "w") as member:
            for _ in range(megabytes):
                member.write(b"1 " * (1 << 19))
    run = limited_cli("AS", 600 << 20, "import", tmp_path / "in.zip", tmp_path / "out")
    assert run.returncode == 1
    assert message in run.stderr


def test_demo_is_marked_and_looks_like_the_planet(cli, tmp_path):
    cli("demo", tmp_path / "demo")
    maps = p2148.open_maps(tmp_path / "demo")
    assert maps.source == "demo data, not ITU-R P.2148"
    north_atlantic, southern_ocean, doldrums = maps.wind_speed([55, -50, 0], [-30, 80, 140], 50)
    assert min(north_atlantic, southern_ocean) > 8 > 5 > doldrums
    assert "demo data, not ITU-R P.2148" in cli("at", 55, -30, "-p", 1, "--maps", tmp_path / "demo").out
    assert names_in(tmp_path) == ["demo"]  # and so never a fallback
