"""The exceedance curve: wind is linear in log p between the levels (P.2148, Annex 1, § 2)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats
from ...basics.grid import Bracket

# How the true probability relates to the one returned: below it, equal to it or above it.
BOUND_SIGNS = {-1: "<", 0: "", 1: ">"}
# Maps are Float32, so a speed this close to a node's value, relatively, is that value.
SAME_SPEED = 1.2e-7


class Exceedance(NamedTuple):
    p: Floats
    bound: Floats  # a key of BOUND_SIGNS, or NaN with p


def bracket_levels(levels: Sequence[float], p: Floats) -> Bracket:
    """The levels on either side of each p, which must be within their range."""
    table = np.asarray(levels, np.float64)
    passed = np.zeros(p.shape, np.uint8)
    for level in table[1:]:  # faster than a binary search, whose branches mispredict
        passed += p >= level
    before = passed.astype(np.intp)
    log_widths = np.append(np.log(table[1:] / table[:-1]), 1)
    weight = np.log(p / table.take(before)) / log_widths.take(before)
    return Bracket(before, before + (weight > 0), weight)


def invert(levels: Sequence[float], winds: Iterable[Floats], speed: Floats | float) -> Exceedance:
    """The largest p at which the curve has this speed. `winds` gives the places' wind for each level in turn."""
    reach = speed * (1 - SAME_SPEED)
    remaining = iter(winds)
    previous = next(remaining)
    start, end = np.array(previous, np.float64), np.array(previous, np.float64)
    segment = np.full(previous.shape, -1, np.int8)
    missing = np.isnan(previous) | np.isnan(speed)
    for index, wind in enumerate(remaining):
        reached = previous >= reach
        np.copyto(segment, index, where=reached)
        np.copyto(start, previous, where=reached)
        np.copyto(end, wind, where=reached)
        missing |= np.isnan(wind)
        previous = wind

    table = np.asarray(levels, np.float64)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.clip((start - speed) / (start - end), 0, 1)
    p = table[segment] * (table[segment + 1] / table[segment]) ** share
    too_calm = previous >= reach
    too_strong = (segment < 0) & ~too_calm
    p[too_strong], p[too_calm] = table[0], table[-1]
    bound = (previous > speed * (1 + SAME_SPEED)).astype(np.float64) - too_strong
    p[missing] = bound[missing] = np.nan
    return Exceedance(p, bound)
