"""What a station's report shares with its other outputs."""

from __future__ import annotations

from dataclasses import dataclass

from ....basics.arrays import Floats
from ....basics.i18n import translatable
from ....maps.sets.provenance import Source

TOO_WIDE = translatable("the interval is too wide to use")
_WIDEST_INTERVAL = 0.5  # as a share of the value


@dataclass(frozen=True)
class Reference:
    """The map set's curve at the station, in m/s at 10 m."""

    source: Source
    winds: Floats


def is_too_wide(values: Floats) -> bool:
    wind, low, high = values
    return bool(high - low > _WIDEST_INTERVAL * wind)
