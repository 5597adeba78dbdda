"""A cell's cautions: adding the one for tropical cyclones, and telling the user of those that need more words."""

from __future__ import annotations

import numpy as np

from ...basics.arrays import Floats
from ...basics.i18n import translatable
from ...basics.progress import Progress
from ...cyclones.climate import cyclone_climate

SELDOM_SEEN = 4
CYCLONES_PASS = 32
_FEWEST_CYCLONES = 3  # within 150 km of the cell's centre, in the years of the best tracks

SPARSE_CAVEAT = translatable(
    "Satellite tracks and other sparse samples miss most storm peaks, so return values from them tend to be too "
    "low, and are noisy. The quality flag marks cells that were seen on fewer than half of their days."
)
_CYCLONE_CAVEAT = translatable(
    "Where tropical cyclones pass, a record holds too few of them, so its return values can be far too low. Compare "
    "them with 'Cyclone wind at points' (p2148 cyclone-points)."
)


def with_cyclones(cautions: Floats, lat: Floats, lon: Floats, progress: Progress) -> Floats:
    """Add the caution for cyclones to the cells with these centres. A cell that has it already keeps it once."""
    counts = cyclone_climate().counts(lat, lon, check=progress.check)
    codes = np.where(counts >= _FEWEST_CYCLONES, CYCLONES_PASS, 0)
    return (cautions.astype(int) | codes).astype(cautions.dtype)


def explain(cautions: Floats, progress: Progress) -> None:
    """Say what sparse sampling and cyclones do to return values, if any of these cells has that caution."""
    codes = np.nan_to_num(cautions).astype(int)
    if (codes & SELDOM_SEEN).any():
        progress.warn(SPARSE_CAVEAT)
    if (codes & CYCLONES_PASS).any():
        progress.warn(_CYCLONE_CAVEAT)
