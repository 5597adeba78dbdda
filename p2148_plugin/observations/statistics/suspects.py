"""Records that a sensor may have made up: spikes, and one value for days on end."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ...basics.arrays import Floats, Ints, Mask
from .resource import LONGEST_GAP

_SPIKE = 15.0  # m/s above both neighbours
_STUCK_SECONDS = 72 * 3600


class Suspects(NamedTuple):
    spikes: Ints
    stuck: list[slice]

    def sound(self, count: int) -> Mask:
        kept = np.ones(count, bool)
        kept[self.spikes] = False
        for run in self.stuck:
            kept[run] = False
        return kept


def find_suspects(seconds: Ints, speeds: Floats, weights: Floats) -> Suspects:
    follows, rise = np.diff(seconds) <= LONGEST_GAP, np.diff(speeds)
    spikes = np.flatnonzero((follows & (rise > _SPIKE))[:-1] & (follows & (rise < -_SPIKE))[1:]) + 1
    starts = np.flatnonzero(np.append(True, ~follows | (rise != 0)))
    stops = np.append(starts[1:], len(speeds))
    stuck = (np.add.reduceat(weights, starts) >= _STUCK_SECONDS) & (stops - starts > 1)
    return Suspects(spikes, list(map(slice, starts[stuck].tolist(), stops[stuck].tolist())))
