"""The demo's stand-in climate: a Rayleigh distribution around each month's mean wind."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Floats


def wind_exceeded(monthly_means: Floats, p: float) -> Floats:
    """Return the speed exceeded for p % of a year of equal months. Months are the first axis."""
    rates = np.pi / 4 / np.square(monthly_means, dtype=np.float64)
    squared = np.zeros(monthly_means.shape[1:])
    # The log of the exceedance is convex in speed², so Newton's steps rise steadily to the root.
    for _ in range(8):
        shares = np.exp(-rates * squared)
        total = shares.mean(axis=0)
        squared += np.log(total / (p / 100)) * total / (rates * shares).mean(axis=0)
    return np.sqrt(squared)
