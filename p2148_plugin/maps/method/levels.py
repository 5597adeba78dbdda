"""The probabilities that P.2148 has maps for, in percent."""

from __future__ import annotations

from ...basics.errors import InputError
from ...basics.limits import is_within

# Recommendation ITU-R P.2148-0, Annex 1, § 2.
LEVELS = (0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 50, 60, 70, 80, 90, 95, 99)
# Not in the Recommendation's list, but reported to be in its archive.
EXTRA_LEVEL = 30
LOWEST, HIGHEST = LEVELS[0], LEVELS[-1]
HOURS_PER_YEAR = 8766  # 365.25 days


def stem(level: float) -> str:
    """Return ITU's file name for a level, which drops the decimal point.

    >>> stem(0.01), stem(0.1), stem(1), stem(10)
    ('W_001', 'W_01', 'W_1', 'W_10')
    """
    return "W_" + f"{level:g}".replace(".", "")


LEVEL_OF_STEM = {stem(level): level for level in sorted((*LEVELS, EXTRA_LEVEL))}


def check_probability(p: float) -> float:
    """Return p if the maps cover it. One that only rounding took beyond a limit comes back on it."""
    if LOWEST <= p <= HIGHEST:
        return p
    if is_within(p, LOWEST, HIGHEST):
        return min(max(float(p), LOWEST), HIGHEST)
    if HIGHEST < p < 100 and round(100 - p, 9) >= LOWEST:
        raise InputError(
            "p = {p:.12g} % is outside the range 0.01 to 99 %. If you mean an availability of {p:.12g} %, "
            "give p = 100 − {p:.12g} = {rest:.9g}.",
            p=p,
            rest=100 - p,
        )
    if HIGHEST < p < 100:
        raise InputError(
            "p = {p:.12g} % is outside the range 0.01 to 99 %. If you mean an availability, then "
            "p = 100 − {p:.12g}, which is rarer than the maps reach.",
            p=p,
        )
    raise InputError("p = {p:.12g} % is outside the range 0.01 to 99 %. Give p in percent of the year.", p=p)


def too_short_for(p: float, hours: float) -> bool:
    """Return whether fewer than five hourly values lie beyond this level."""
    return bool(hours * min(p, 100 - p) / 100 < 5)
