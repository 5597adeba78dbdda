"""How a station's numbers are named and worded. This is apart, so that loading the plugin does not load NumPy."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ...basics.i18n import tr, translatable
from ...basics.units import UNITS
from ..statistics.settings import STANDARD_PERIODS

METHODS = {
    "storms": translatable("Independent storms"),
    "pot": translatable("Peaks over threshold"),
    "gumbel": "Gumbel",
    "gev": "GEV",
}
WITH_CYCLONES = translatable("Independent storms, with tropical cyclones")
_MONTHS = translatable("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec")


@dataclass(frozen=True)
class Wording:
    """Words a speed in m/s in the reader's unit."""

    unit: str

    def speed(self, value: float, decimals: int = 2) -> str:
        return "—" if math.isnan(value) else f"{value / UNITS[self.unit]:.{decimals}f} {self.unit}"

    def return_value(self, value: float) -> str:
        """Word it with one decimal, since no return value is known better."""
        return self.speed(value, decimals=1)


def month_names() -> list[str]:
    return tr(_MONTHS).split()


def _design_winds(prefix: str, method: str) -> dict[str, str]:
    return {f"{prefix}_{years:g}": f"{tr('{years:g}-year wind', years=years)} ({method})" for years in STANDARD_PERIODS}


def station_numbers() -> dict[str, str]:
    """Return each number's title, by its name."""
    return {
        **_design_winds("RECOMMENDED", tr("recommended")),
        **_design_winds("STORMS", tr("by storms, from the record alone")),
        **_design_winds("GUST", tr("gust, by the factor")),
        **_design_winds("MEASURED_GUST", tr("measured gust, at the sensor")),
        "CYCLONES": tr("Tropical cyclones within 150 km"),
        "EXPOSURE": tr("Exposure to tropical cyclones (1 is open sea)"),
        **_design_winds("CYCLONE", tr("tropical cyclones only")),
        "MEAN": tr("Mean wind"),
        "MEAN_OF_MONTHS": tr("Mean of the twelve months"),
        "THRESHOLD": tr("Threshold"),
        "SHAPE": tr("Shape"),
        "SCALE": tr("Scale"),
        **_design_winds("RETURN", tr("Peaks over threshold")),
        "PEAKS": tr("Storm peaks"),
        "RECORDS": tr("Records"),
        "LARGEST": tr("Largest record"),
        **_design_winds("GUMBEL", "Gumbel"),
        **_design_winds("GEV", "GEV"),
        "WEIBULL_SHAPE": tr("Weibull shape"),
        "WEIBULL_SCALE": tr("Weibull scale"),
        "POWER_DENSITY": tr("Power density (W/m²)"),
        "HOURS_ABOVE": tr("Hours a year above the speed"),
        "SPELLS": tr("Spells a year above the speed"),
    }
