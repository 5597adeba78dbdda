import configparser
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QUrl

from p2148.p2148_plugin.desktop import manual
from support.files import ROOT, names_in, write
from support.product import python, read_csv, read_raster

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def plugin_zip(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run(["make", "-s", "package", f"DIST={folder}"], cwd=ROOT, check=True)
    return folder / "p2148.zip"


def test_contents(plugin_zip):
    with zipfile.ZipFile(plugin_zip) as archive:
        names = archive.namelist()
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("p2148/metadata.txt").decode())
    assert all(name.startswith("p2148/") and "/tests/" not in name for name in names)
    assert {"p2148/LICENSE", "p2148/" + dict(metadata["general"])["icon"]} <= set(names)
    assert plugin_zip.stat().st_size < 25e6


def test_every_help_button_and_link_leads_to_a_page_in_the_zip(plugin_zip, tmp_path, monkeypatch):
    with zipfile.ZipFile(plugin_zip) as archive:
        archive.extractall(tmp_path / "my plugins")
    docs = tmp_path / "my plugins" / "p2148" / "docs"
    monkeypatch.setattr(manual, "FOLDER", docs)
    pages = {page: page.read_text(encoding="utf-8") for page in docs.glob("*.html")}
    links = [
        (docs / name if name else page, anchor)
        for page, text in pages.items()
        for name, anchor in re.findall(r'(?:href|src)="([^":#]*)#?([^":]*)"', text)
    ]
    for algorithm in QgsApplication.processingRegistry().providerById("p2148").algorithms():
        url = QUrl(algorithm.helpUrl())
        links.append((Path(url.toLocalFile()), url.fragment()))
        assert f"{algorithm.displayName()} (<code>{algorithm.name()}</code>)" in pages[links[-1][0]]
    assert len(links) > 60
    assert not [link for link in links if not link[0].exists() or (link[1] and f'id="{link[1]}"' not in pages[link[0]])]
    assert not [page.name for page, text in pages.items() if re.search(r'src="\w+:|\|---|```', text)]


def test_qgis_process_in_an_empty_profile(plugin_zip, flat_zip, tmp_path):
    with zipfile.ZipFile(plugin_zip) as archive:
        archive.extractall(tmp_path / "profiles" / "default" / "python" / "plugins")
    environment = {**os.environ, "QGIS_CUSTOM_CONFIG_PATH": str(tmp_path), "PATH": "/usr/bin:/bin"}

    def qgis_process(*arguments):
        # Debian 12's wrapper script passes a flag that the program does not know.
        command = [shutil.which("qgis_process.bin") or "qgis_process", *map(str, arguments)]
        done = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr

    write(
        tmp_path / "in.geojson",
        '{"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [2, 1]}}',
    )
    qgis_process("plugins", "enable", "p2148")
    qgis_process("run", "p2148:importmaps", "--", f"INPUT={flat_zip}")
    qgis_process("run", "p2148:samplepoints", "--", "INPUT=in.geojson", "PROBABILITIES=0.01, 1", "OUTPUT=out.csv")
    qgis_process("run", "p2148:rendermap", "--", "PROBABILITY=50", "RESOLUTION=10", "OUTPUT=out.tif")
    assert [(float(row["W_0p01"]), float(row["W_1"])) for row in read_csv(tmp_path / "out.csv")] == [(30, 22)]
    assert (read_raster(tmp_path / "out.tif").values == 16).all()


def test_loading_imports_neither_numpy_nor_gdal():
    code = """
import sys
from qgis.core import QgsApplication
application = QgsApplication([], False)
before = set(sys.modules)
import p2148
plugin = p2148.classFactory(None)
plugin.initProcessing()
print(sorted({"numpy", "osgeo", "p2148.p2148_plugin.maps.sets.mapset"} & (set(sys.modules) - before)), flush=True)
plugin.unload()
"""
    assert python(code).stdout.strip() == "[]"


def test_each_back_end_reads_the_others_files(flat_set, flat_zip, tmp_path):
    by_pip = ROOT / ".venv-pip" / "bin" / "p2148"
    subprocess.run([by_pip, "import", flat_zip, tmp_path / "set"], check=True)
    subprocess.run([by_pip, "render", "-p", "1", "--maps", flat_set, "-o", tmp_path / "map.tif"], check=True)
    ours, theirs = read_raster(flat_set / "W_1.tif"), read_raster(tmp_path / "set" / "W_1.tif")
    assert (theirs.transform, theirs.tags, theirs.bands) == (ours.transform, ours.tags, ours.bands)
    assert (theirs.values == 22).all()
    assert (read_raster(tmp_path / "map.tif").values == 22).all()


def test_installing_over_an_older_version_leaves_no_stale_module(plugin_zip, tmp_path):
    stale = write(tmp_path / "p2148" / "p2148_plugin" / "formats" / "cf.py", "")
    subprocess.run([sys.executable, ROOT / "tools" / "install.py", plugin_zip, tmp_path], check=True)
    assert (names_in(tmp_path), stale.parent.exists()) == (["p2148"], False)
    assert (tmp_path / "p2148" / "p2148_plugin" / "cli.py").exists()


def test_installing_finds_a_qgis_4_profile(plugin_zip, tmp_path):
    (profile := tmp_path / "QGIS" / "QGIS4" / "profiles" / "default").mkdir(parents=True)
    home = {"HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path)}
    subprocess.run([sys.executable, ROOT / "tools" / "install.py", plugin_zip], check=True, env=home)
    assert (names_in(profile / "python" / "plugins"), names_in(tmp_path / "QGIS")) == (["p2148"], ["QGIS4"])
