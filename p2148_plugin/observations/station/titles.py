"""The numbers that a station gives. They are listed apart, so that loading the plugin does not load NumPy."""

from __future__ import annotations

from ...basics.i18n import tr
from ..statistics.settings import STANDARD_PERIODS


def station_numbers() -> dict[str, str]:
    """Each one's name and title."""

    def design_winds(prefix: str, method: str) -> dict[str, str]:
        return {
            f"{prefix}_{years:g}": f"{tr('{years:g}-year wind', years=years)} ({method})" for years in STANDARD_PERIODS
        }

    return {
        **design_winds("STORMS", tr("recommended")),
        **design_winds("GUST", tr("gust, by the factor")),
        **design_winds("MEASURED_GUST", tr("measured gust, at the sensor")),
        "MEAN": tr("Mean wind"),
        "MEAN_OF_MONTHS": tr("Mean of the twelve months"),
        "THRESHOLD": tr("Threshold"),
        "SHAPE": tr("Shape"),
        "SCALE": tr("Scale"),
        **design_winds("RETURN", tr("Peaks over threshold")),
        "PEAKS": tr("Storm peaks"),
        "RECORDS": tr("Records"),
        "LARGEST": tr("Largest record"),
        **design_winds("GUMBEL", "Gumbel"),
        **design_winds("GEV", "GEV"),
        "WEIBULL_SHAPE": tr("Weibull shape"),
        "WEIBULL_SCALE": tr("Weibull scale"),
        "POWER_DENSITY": tr("Power density (W/m²)"),
        "HOURS_ABOVE": tr("Hours a year above the speed"),
        "SPELLS": tr("Spells a year above the speed"),
    }
