import doctest
import importlib

import pytest

from support.files import ROOT

WITH_EXAMPLES = [
    path.relative_to(ROOT)
    for path in sorted(ROOT.glob("p2148_plugin/**/*.py"))
    if ">>>" in path.read_text(encoding="utf-8")
]


@pytest.mark.parametrize("path", WITH_EXAMPLES, ids=str)
def test_examples_run(path):
    failed, attempted = doctest.testmod(importlib.import_module(".".join(["p2148", *path.with_suffix("").parts])))
    assert attempted
    assert not failed
