"""Whether a map lies as the Recommendation says. The wind is stronger at sea, so it should follow the coasts."""

from __future__ import annotations

from itertools import product

import numpy as np

from ...basics.arrays import Floats, Mask
from ...basics.land import land_mask

_CLEAR_FIT = 0.2  # a real field has 0.39 the right way round, and at most 0.11 in another
_CLEARLY_BETTER = 0.15


def seems_turned(values: Floats) -> bool:
    """Return whether a map on ITU's grid would clearly fit the coasts better if flipped, or shifted by 180°."""
    sea = _anomalies(np.roll(~land_mask(1.0), 180, axis=1))
    winds = _anomalies(values[2::4, 2::4])  # the nodes at those cells' centres
    spread = np.sqrt((sea**2).sum() * (winds**2).sum())
    correlations = []
    for down, across, shift in product((1, -1), (1, -1), (0, 180)):
        turned = np.roll(winds[::down, ::across], shift, axis=1)
        correlations.append((turned * sea).sum() / max(spread, 1e-9))
    own, *others = correlations
    return bool(max(others) >= max(_CLEAR_FIT, own + _CLEARLY_BETTER))


def _anomalies(degree_cells: Floats | Mask) -> Floats:
    """Return the cells between 60° S and 60° N, less each row's mean."""
    band = degree_cells[30:150].astype(np.float64)
    return band - band.mean(axis=1, keepdims=True)
