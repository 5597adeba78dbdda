"""Later work may add to support/released.json, and never take from it."""

import pytest

from support import surface


@pytest.mark.parametrize("part", ["api", "commands"])
def test_nothing_released_is_lost(part):
    assert not surface.lost(surface.released(part), getattr(surface, part)())


def test_new_flags_and_arguments_are_optional():
    commands, api = surface.commands(), surface.api()
    for name, pinned in surface.released("commands").items():
        added = [facts for facts in commands[name]["flags"].values() if not pinned["flags"].keys() & facts["spellings"]]
        assert not any(facts["required"] for facts in added + commands[name]["positional"][len(pinned["positional"]) :])
    for name, pinned in surface.released("api").items():
        assert "required" not in [default for *_, default in api[name][len(pinned) :]]


@pytest.mark.parametrize("now", [{}, {"a": [1]}, {"a": [2, 1]}, {"a": None}])
def test_the_comparison_catches(now):
    assert surface.lost({"a": [1, 2]}, now)
