"""How a station's report writes speeds and months."""

from __future__ import annotations

import math

from ....basics.arrays import Floats
from ....basics.i18n import tr, translatable
from ....basics.units import SpeedScale

_MONTHS = translatable("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec")


class Speeds:
    """Takes speeds in m/s, and writes them in the reader's unit."""

    def __init__(self, unit: str, confidence: float) -> None:
        scale = SpeedScale(unit)
        self.unit = scale.unit
        self.factor = scale.factor
        self.interval_name = tr("{level:g} % interval", level=confidence)

    def with_unit(self, speed: float) -> str:
        if math.isnan(speed):
            return "—"
        return f"{speed * self.factor:.2f} {self.unit}"

    def with_interval(self, values: Floats) -> str:
        """Write a return value, and its lower and upper limit."""
        wind, low, high = values * self.factor
        if math.isnan(wind):
            return "—"
        return f"{wind:.2f} ({low:.2f} – {high:.2f})"


def number(value: float, decimals: int = 1) -> str:
    return "—" if math.isnan(value) else f"{value:.{decimals}f}"


def month_names() -> list[str]:
    return tr(_MONTHS).split()
