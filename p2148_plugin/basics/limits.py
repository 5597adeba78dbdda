"""Limits that allow for rounding: (1 − 0.9999) × 100 is not quite 0.01, and nor is 0.01 in a Float32 field."""

from __future__ import annotations

import math

ROUNDING = 1e-6  # relative; Float32 rounds by 6e-8
FARTHEST_LONGITUDE = 540.0  # beyond this it is a code for "missing", or in another unit
TIMEOUT = 60.0  # seconds for which a server may be silent
_AT_ZERO = 1e-9


def slack(limit: float) -> float:
    return abs(limit) * ROUNDING or _AT_ZERO


def is_within(value: float, low: float, high: float = math.inf) -> bool:
    """Tell whether the value is from `low` to `high`, but for rounding. NaN is not.

    >>> is_within((1 - 0.9999) * 100, 0.01, 99), is_within(0.00999, 0.01, 99)
    (True, False)
    """
    return bool(low - slack(low) <= value <= high + slack(high))
