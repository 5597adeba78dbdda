"""The exceedance curve: wind is linear in log p between the levels (P.2148, Annex 1, § 2)."""

from __future__ import annotations

from collections.abc import Sequence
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
    """Return the levels on either side of each p, which must be within their range."""
    table = np.asarray(levels, np.float64)
    passed = np.zeros(p.shape, np.uint8)
    for level in table[1:]:  # faster than a binary search, whose branches mispredict
        passed += p >= level
    before = passed.astype(np.intp)
    log_widths = np.append(np.log(table[1:] / table[:-1]), 1)
    weight = np.log(p / table.take(before)) / log_widths.take(before)
    return Bracket(before, before + (weight > 0), weight)


def invert(levels: Sequence[float], winds: Floats, speed: Floats | float) -> Exceedance:
    """Return the largest p at which the curve has this speed. `winds` is levels by places."""
    table, places = np.asarray(levels, np.float64), winds.shape[1]
    reached = (winds >= speed * (1 - SAME_SPEED)).view(np.uint8)
    reached *= np.arange(1, len(table) + 1, dtype=np.uint8)[:, np.newaxis]
    passed = reached.max(axis=0).astype(np.intp)  # the levels up to the last that has this speed
    segment = np.clip(passed - 1, 0, len(table) - 2)
    at = segment * places + np.arange(places)
    start, end = winds.take(at), winds.take(at + places)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.clip((start - speed) / (start - end), 0, 1)
    p = table.take(segment) * np.exp(share * np.log(table[1:] / table[:-1]).take(segment))
    too_strong = passed == 0
    too_weak = winds[-1] > speed * (1 + SAME_SPEED)
    p[too_strong] = table[0]
    p[passed == len(table)] = table[-1]
    bound = too_weak.astype(np.float64) - too_strong  # 1, 0 or −1
    if np.isnan(winds.min(initial=0) + np.min(speed, initial=0)):
        missing = np.isnan(winds.min(axis=0) + speed)
        p[missing] = bound[missing] = np.nan
    return Exceedance(p, bound)


def levels_in_play(winds: Floats, speed: float) -> slice:
    """Return the levels that `invert` needs for any place among these nodes. `winds` is levels by nodes."""
    lowest, highest = winds.min(axis=1).astype(np.float64), winds.max(axis=1).astype(np.float64)
    if np.isnan(lowest).any():
        return slice(None)
    first = np.flatnonzero(lowest[:-1] >= speed).max(initial=0)
    last = np.flatnonzero(highest >= speed * (1 - 2 * SAME_SPEED)).max(initial=0) + 1
    return slice(int(first), int(last) + 1)
