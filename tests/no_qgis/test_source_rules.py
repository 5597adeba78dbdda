"""Rules that the source must keep: which way imports point, and what Qt 6 would refuse."""

import ast
import re
import sys

import pytest

from support.files import ROOT

SOURCES = [ROOT / "__init__.py", *ROOT.glob("p2148_plugin/**/*.py"), *ROOT.glob("processing_provider/*.py")]
LAYERS = ["__init__", "processing_provider", "desktop", "cli", "commands", "jobs", "formats", "model", "errors", "i18n"]
MAY_IMPORT = {
    "qgis": r"processing_provider/|desktop/",
    "processing": r"desktop/",
    "osgeo": r"formats/(gdal_calls|\w+_osgeo)\.py|processing_provider/",
    "rasterio": r"formats/raster_rasterio\.py",
    "netCDF4": r"formats/netcdf_netcdf4\.py",
    "distributed": r"jobs/workers\.py",
    "numpy": r"",
}
NOT_IN_QT6 = re.compile(
    r"\bexec_\b|PyQt[56]|QRegExp\b|QDesktopWidget|UseExceptions\(|processing\.algs|resources_rc"
    r"|\bNULL\b *[=!]=|[=!]= *NULL\b"
    # An enum's value straight under its class, where Qt 6 wants the scope between them.
    r"|\b(?!QVariant)Q(?:t|gis|gs[A-Z]\w+|[A-Z]\w+)\.(?!\w*Type\b|Attribute\b|Parameter\b)[A-Z]\w*\b(?![.(])"
)


def layer_of(parts):
    name = parts[1] if parts[0] == "p2148_plugin" and len(parts) > 1 else parts[0]
    return LAYERS.index(name) if name in LAYERS else len(LAYERS)


def import_faults(name, source):
    parts = name.removesuffix(".py").split("/")
    for node in ast.walk(ast.parse(source, feature_version=(3, 9))):
        if isinstance(node, ast.ImportFrom) and node.level:
            package = parts[: -node.level] + (node.module.split(".") if node.module else [])
            for alias in node.names:
                if layer_of([*package, alias.name]) < layer_of(parts):
                    yield f"{name} imports upwards from {'.'.join(package)}"
        elif isinstance(node, (ast.Import, ast.ImportFrom)):
            for module in [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]:
                top = module.partition(".")[0]
                if top not in sys.stdlib_module_names and not re.search(MAY_IMPORT.get(top, "^$"), name):
                    yield f"{name} may not import {top}"


def test_imports_are_relative_and_point_down():
    assert len(SOURCES) > 50
    assert not [
        fault for path in SOURCES for fault in import_faults(path.relative_to(ROOT).as_posix(), path.read_text())
    ]


@pytest.mark.parametrize(
    "line",
    ["from ..formats import raster", "from .. import cli", "import qgis.core", "import scipy", "from p2148 import x"],
)
def test_the_import_rule_catches(line):
    assert list(import_faults("p2148_plugin/model/grid.py", line))


def test_nothing_that_qt6_lacks():
    assert not [f"{path.name}: {found}" for path in SOURCES for found in NOT_IN_QT6.findall(path.read_text())]


@pytest.mark.parametrize("line", ["Qt.AlignLeft", "f(QgsFeatureSink.FastInsert)", "Qgis.Warning", "dialog.exec_()"])
def test_the_qt6_rule_catches(line):
    assert NOT_IN_QT6.search(line)
