"""The choices in deriving a wind climate from observations, with the defaults of Young, Kirezci and Ribal (2020)."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ...basics.errors import InputError
from ...basics.i18n import translatable
from ...basics.limits import is_within
from ...basics.units import SpeedScale

MONTHLY_PERCENTILES = (10, 70, 90, 99)
MONTH_DAYS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)
STANDARD_PERIODS = (50.0, 100.0)  # years
BAND_PERIODS = tuple(10 ** (step / 12) for step in range(37))  # 1 to 1,000 years, for the return-level plot
CELL_DEGREES = 2.0
COAST_KM = 25.0
TOLERANCE = 0.5  # m/s, between two maps
# Ours, not the paper's.
SPACING_KM = 25.0
MAX_DISTANCE_KM = 300.0  # reaches the centre of a neighbouring 2° cell
TRUSTED_YEARS = 9.9  # ten, less a few days
SPARSE_SECONDS = 6 * 3600
FEWEST_RECORDS = 10  # for a mean or a percentile
FEWEST_FIT_RECORDS = 100
FEWEST_PEAKS = 20
FEWEST_MAXIMA = 10
LEAST_YEAR_COVER = 0.7  # for a year's maximum to count
SHORTEST_FIT_YEARS = 0.9  # every season must be there


# A cell's cautions are the sum of these codes.
CAUTIONS = {
    1: translatable("under ten years"),
    2: translatable("uneven seasons"),
    4: translatable("sampled less than every 6 h"),
    8: translatable("mixed climate"),
    16: translatable("a record above the upper limit"),
    32: translatable("tropical cyclones pass nearby"),
}


@dataclass(frozen=True)
class ExtremeSettings:
    percentile: float = 90.0
    storm_gap_hours: float = 48.0
    exponential: bool = False
    # These apply to stations only.
    threshold: float | None = None  # m/s at the results' height; it wins over the percentile
    periods: tuple[float, ...] = STANDARD_PERIODS
    years_spanned: bool = False
    confidence: float = 95.0
    seed: int = 2148
    speed: float | None = None  # m/s at the results' height, whose spells and windows are counted
    drop_suspect: bool = False
    gust: float | None = None  # seconds
    duration_hours: float = 24.0  # of a weather window

    @property
    def all_periods(self) -> list[float]:
        """The periods that were asked for and the standard ones, in order."""
        return sorted({*self.periods, *STANDARD_PERIODS})

    def __post_init__(self) -> None:
        if not is_within(self.percentile, 50) or self.percentile >= 100:
            raise InputError("The threshold's percentile must be from 50 to below 100.")
        if not 0 <= self.storm_gap_hours < math.inf:
            raise InputError("The gap between storms must be 0 hours or more.")
        if self.threshold is not None and not self.threshold > 0:
            raise InputError("The threshold must be above 0 m/s.")
        if self.speed is not None and not is_within(self.speed, 0):
            raise InputError("{speed:g} is not a wind speed. Give a number of 0 or more.", speed=self.speed)
        if not 0 < self.duration_hours <= 8766:
            raise InputError("A weather window must last more than 0 hours, and at most a year.")
        SpeedScale(gust=self.gust)
        if not all(is_within(period, 1, 10_000) for period in self.periods):
            raise InputError("Return periods must be from 1 to 10,000 years.")
        if not is_within(self.confidence, 50, 99):
            raise InputError("The confidence level must be from 50 to 99 %.")
