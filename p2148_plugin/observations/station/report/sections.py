"""What the parts of a station's report share: the reader's unit, and ways to show a speed."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ....basics.arrays import Floats
from ....basics.i18n import tr, translatable
from ....basics.units import SpeedScale
from ....files.pages.ticks import linear_ticks
from ....maps.sets.provenance import Source
from ..analysis import StationResult

TOO_WIDE = translatable("the interval is too wide to use")
_WIDEST_INTERVAL = 0.5  # as a share of the value
_MONTHS = translatable("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec")


@dataclass(frozen=True)
class Reference:
    """The map set's curve at the station, in m/s at 10 m."""

    source: Source
    winds: Floats


class Sections:
    def __init__(self, result: StationResult, unit: str) -> None:
        self.result, self.unit, self.factor = result, SpeedScale(unit).unit, SpeedScale(unit).factor

    def speed(self, value: float) -> str:
        return "—" if math.isnan(value) else f"{value * self.factor:.2f} {self.unit}"

    def with_interval(self, values: Floats) -> str:
        wind, low, high = values * self.factor
        return "—" if math.isnan(wind) else f"{wind:.2f} ({low:.2f} – {high:.2f})"

    @property
    def interval_name(self) -> str:
        return tr("{level:g} % interval", level=self.result.annual.settings.confidence)


def is_too_wide(values: Floats) -> bool:
    wind, low, high = values
    return bool(high - low > _WIDEST_INTERVAL * wind)


def month_names() -> list[str]:
    return tr(_MONTHS).split()


def ticks_from_zero(*values: Floats) -> list[float]:
    return linear_ticks(0, max(np.fmax.reduce(part, None, initial=1) for part in values))
