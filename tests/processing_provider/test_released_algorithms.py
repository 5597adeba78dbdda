"""Later work may add to support/released.json, and never take from it."""

import pytest

from support import surface


@pytest.mark.parametrize("part", ["algorithms", "expressions"])
def test_nothing_released_is_lost(part):
    assert not surface.lost(surface.released(part), getattr(surface, part)())


def test_new_parameters_are_optional():
    algorithms, expressions = surface.algorithms(), surface.expressions()
    for name, pinned in surface.released("algorithms").items():
        required = {key for key, facts in algorithms[name]["parameters"].items() if facts["required"]}
        assert required <= pinned["parameters"].keys()
    for name, pinned in surface.released("expressions").items():
        assert "required" not in [default for _, default in expressions[name][len(pinned) :]]
