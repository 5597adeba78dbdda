"""Probabilities as people type them."""

from __future__ import annotations

from ..basics.typed import parse_numbers
from .method.levels import check_probability


def parse_probabilities(text: str) -> list[float]:
    """Read a typed list of probabilities in percent. Each is returned once, in the order given.

    >>> parse_probabilities("0.01, 1 %, 50"), parse_probabilities("0,1; 0,5")
    ([0.01, 1.0, 50.0], [0.1, 0.5])
    """
    return [check_probability(p) for p in parse_numbers(text)]
