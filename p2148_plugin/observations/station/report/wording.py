"""How a station's report writes its speeds, and what it calls them: winds or gusts, measured or a model's."""

from __future__ import annotations

import math

from ....basics.arrays import Floats
from ....basics.i18n import tr
from ....basics.units import SpeedScale
from ..analysis import StationResult


class ReportWording:
    """Its methods take speeds in m/s, and write them in the reader's unit."""

    def __init__(self, result: StationResult, unit: str) -> None:
        scale = SpeedScale(unit)
        self.unit = scale.unit
        self.factor = scale.factor
        self.interval_name = tr("{level:g} % interval", level=result.annual.settings.confidence)
        self.is_gust = result.is_gust
        self.is_model = result.is_model
        self.model = result.model

    @property
    def series(self) -> str:
        """What a legend calls the record."""
        if self.is_model:
            return self.model or tr("Model")
        return tr("Observed")

    @property
    def mean(self) -> str:
        return tr("Mean of the gusts") if self.is_gust else tr("Mean wind")

    def return_value(self, years: float) -> str:
        if self.is_gust:
            return tr("{years:g}-year gust", years=years)
        return tr("{years:g}-year wind", years=years)

    def heading(self, name: str) -> str:
        """Head a column or an axis of speeds."""
        return f"{name} ({self.unit})"

    def speed(self, speed: float) -> str:
        return number(speed * self.factor)

    def with_unit(self, speed: float) -> str:
        if math.isnan(speed):
            return "—"
        return f"{self.speed(speed)} {self.unit}"

    def with_interval(self, values: Floats, with_unit: bool = False) -> str:
        """Write a return value, and its lower and upper limit."""
        wind, low, high = values
        if math.isnan(wind):
            return "—"
        value = self.with_unit(wind) if with_unit else self.speed(wind)
        return f"{value} ({self.speed(low)} – {self.speed(high)})"


def number(value: float, decimals: int = 1) -> str:
    return "—" if math.isnan(value) else f"{value:.{decimals}f}"
