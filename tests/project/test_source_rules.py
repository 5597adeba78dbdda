"""Rules that the source must keep: which way imports point, and what Qt 6 would refuse."""

import ast
import re
import sys
import warnings

import pytest

from support.files import ROOT

SOURCES = [ROOT / "__init__.py", *ROOT.glob("p2148_plugin/**/*.py"), *ROOT.glob("processing_provider/**/*.py")]
LAYERS = ["__init__", "processing_provider", "desktop", "cli", "commands", "observations", "reanalysis"]
LAYERS += ["winds", "maps", "cyclones", "files", "basics"]
MAY_IMPORT = {
    "qgis": r"processing_provider/|desktop/",
    "processing": r"desktop/",
    "osgeo": r"files/(gdal_calls|\w+/osgeo)\.py|processing_provider/",
    "rasterio": r"files/raster/rasterio\.py",
    "pyogrio": r"files/tables/pyogrio\.py",
    "netCDF4": r"files/netcdf/netcdf4\.py",
    "distributed": r"reanalysis/workers\.py",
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


def may_import(importer, imported):
    if mathematics := {"method", "statistics"} & set(importer[:-1]):
        return bool({"basics", "method", "cyclones", *mathematics} & set(imported[:-1]))
    if importer[1:2] == ["cyclones"]:
        return imported[1] in ("cyclones", "basics")
    if "observations" in importer[:2] and "reanalysis" in imported[:2]:
        return False
    return layer_of(imported) >= layer_of(importer)


def import_faults(name, source):
    parts = name.removesuffix(".py").split("/")
    for node in ast.walk(ast.parse(source, feature_version=(3, 9))):
        if isinstance(node, ast.ImportFrom) and node.level:
            package = parts[: -node.level] + (node.module.split(".") if node.module else [])
            for alias in node.names:
                if not may_import(parts, [*package, alias.name]):
                    yield f"{name} may not import from {'.'.join(package)}"
        elif isinstance(node, (ast.Import, ast.ImportFrom)):
            for module in [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]:
                top = module.partition(".")[0]
                if top not in sys.stdlib_module_names and not re.search(MAY_IMPORT.get(top, "^$"), name):
                    yield f"{name} may not import {top}"


def test_imports_are_relative_and_point_down():
    assert len(SOURCES) > 50
    assert not [
        fault
        for path in SOURCES
        for fault in import_faults(path.relative_to(ROOT).as_posix(), path.read_text(encoding="utf-8"))
    ]


@pytest.mark.parametrize(
    ("name", "line"),
    [
        *(("basics/grid", line) for line in ["from ..files import raster", "from .. import cli", "import qgis.core"]),
        *(("basics/grid", line) for line in ["import scipy", "from p2148 import x"]),
        ("maps/method/field", "from ...files.staging import staged"),
        ("observations/statistics/cells", "from ..sources import table"),
        ("cyclones/tracks", "from ..files import staging"),
        ("cyclones/climate", "from ..maps.method import annex1"),
        ("observations/compare", "from ..reanalysis import build"),
        ("reanalysis/build", "from ..observations import compare"),
        ("desktop/plugin", "from ...processing_provider import base"),
    ],
)
def test_the_import_rule_catches(name, line):
    assert list(import_faults(f"p2148_plugin/{name}.py", line))


def test_folders_are_small_and_say_what_they_hold():
    for folder in {path.parent for path in SOURCES}:
        # Algorithms and producers are flat lists.
        assert folder.name in ("algorithms", "stations") or len(list(folder.glob("*.py"))) <= 16, (
            folder
        )  # with its __init__.py
        assert ast.get_docstring(ast.parse((folder / "__init__.py").read_bytes())), folder


def test_nothing_that_qt6_lacks():
    assert not [
        f"{path.name}: {found}" for path in SOURCES for found in NOT_IN_QT6.findall(path.read_text(encoding="utf-8"))
    ]


@pytest.mark.parametrize("line", ["Qt.AlignLeft", "f(QgsFeatureSink.FastInsert)", "Qgis.Warning", "dialog.exec_()"])
def test_the_qt6_rule_catches(line):
    assert NOT_IN_QT6.search(line)


def test_a_deprecation_warning_from_our_code_fails_a_test():
    with pytest.raises(DeprecationWarning):
        warnings.warn_explicit("old", DeprecationWarning, "chart.py", 1, "p2148.p2148_plugin.files.pages.chart")


def test_text_is_never_read_or_written_in_the_systems_encoding():
    for path in [*SOURCES, *ROOT.glob("tests/**/*.py")]:
        for call in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(call, ast.Call) and getattr(call.func, "attr", "") in ("read_text", "write_text"):
                assert "encoding" in [keyword.arg for keyword in call.keywords], f"{path}:{call.lineno}"
