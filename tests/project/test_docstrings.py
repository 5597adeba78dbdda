import configparser
import doctest
import importlib
import inspect
import re

import pytest

import p2148
from support.files import ROOT

WITH_EXAMPLES = [
    path.relative_to(ROOT)
    for path in [ROOT / "__init__.py", *sorted(ROOT.glob("p2148_plugin/**/*.py"))]
    if ">>>" in path.read_text(encoding="utf-8")
]
CLASSES = [p2148.Maps, p2148.StationStatistics]
FUNCTIONS = [getattr(p2148, name) for name in p2148.__all__ if name.islower()]
FUNCTIONS += [p2148.Maps.wind_speed, p2148.Maps.exceedance, p2148.StationStatistics.save_report]


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=str)
def test_examples_run(path, request):
    if ">>> import p2148" in (ROOT / path).read_text(encoding="utf-8"):
        request.getfixturevalue("readers_folder")
    name = ".".join(["p2148", *path.with_suffix("").parts]).removesuffix(".__init__")
    failed, attempted = doctest.testmod(importlib.import_module(name))
    assert attempted
    assert not failed


def described_names(documented):
    """Return the names of the entries, such as `lat, lon : float`, that have a description under them."""
    entries = re.findall(r"(?m)^(\w[\w, ]*) : .+\n    \S", inspect.getdoc(documented))
    return {name for entry in entries for name in entry.split(", ")}


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_public_function_describes_its_parameters_and_errors_and_has_an_example(function):
    assert inspect.signature(function).parameters.keys() - {"self"} <= described_names(function)
    assert all(part in function.__doc__ for part in ("Raises", ">>>"))


@pytest.mark.parametrize("public", CLASSES, ids=lambda public: public.__name__)
def test_a_public_class_describes_its_attributes(public):
    properties = {name for name, member in vars(public).items() if isinstance(member, property)}
    assert {*inspect.get_annotations(public), *properties} <= described_names(public)
    methods = [member for name, member in vars(public).items() if inspect.isfunction(member) and name[0] != "_"]
    assert all(method in FUNCTIONS for method in methods)


def test_the_version_is_the_same_everywhere():
    assert f'version = "{p2148.__version__}"' in (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    versions = re.findall(r"(?m)^## (.*)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"))
    assert versions[0] == p2148.__version__
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    in_plugin_manager = re.findall(r"(?m)^\d\S+$", metadata["general"]["changelog"])
    assert in_plugin_manager == versions[:-1]  # the first version changed nothing
