"""The classes of wind that a map sheet draws, and that its legend lists."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ...files.pages.ticks import linear_ticks

_LEAST_STEP = 0.1  # a sheet gives winds to one decimal
_ABOUT = 9


@dataclass(frozen=True)
class Classes:
    """The first and the last class are open, so that the legend still holds once the map has been moved."""

    edges: list[float]

    def edge_names(self) -> list[str]:
        decimals = 0 if all(edge.is_integer() for edge in self.edges) else 1
        return [f"{edge:.{decimals}f}" for edge in self.edges]

    def names(self) -> list[str]:
        edges = self.edge_names()
        between = [f"{low} – {high}" for low, high in zip(edges, edges[1:])]
        return [f"< {edges[0]}", *between, f"≥ {edges[-1]}"]


def classes_for(low: float, high: float) -> Classes:
    """Choose round classes for the winds from `low` to `high`.

    >>> classes_for(17.2, 18.9).names()[:3]
    ['< 17.4', '17.4 – 17.6', '17.6 – 17.8']
    >>> classes_for(18.61, 18.67).names()
    ['< 18.6', '18.6 – 18.7', '≥ 18.7']
    """
    step = max(linear_ticks(0, high - low, _ABOUT)[1], _LEAST_STEP)
    first = math.floor(low / step + 1e-9) + 1
    last = math.ceil(high / step - 1e-9) - 1
    if last <= first:  # open classes alone would not say how strong the wind is
        first -= 1
        last = max(last, first) + 1
    return Classes([round(index * step, 1) for index in range(first, last + 1)])
