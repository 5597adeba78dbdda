"""A station's storm peaks, and the fit to them of Young, Kirezci and Ribal (2020): peaks over threshold."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ....basics.arrays import Floats, Ints
from ....basics.i18n import tr
from ..extremes import REASONS, Quality, Tails, confidence_band, fit_tails, peak_records
from ..settings import BAND_PERIODS, SPARSE_SECONDS, STANDARD_PERIODS, ExtremeSettings
from .climate import Climate
from .record import Record

_TRIED_PERCENTILES = (80, 82.5, 85, 87.5, 90, 92.5, 95, 96, 97, 98, 99, 99.5)  # as the threshold


class PaperFit:
    def __init__(self, record: Record, climate: Climate, settings: ExtremeSettings) -> None:
        self._record = record
        self._climate = climate
        self._settings = settings
        self.years = record.years_spanned if settings.years_spanned else record.years_covered  # the method's Y

    @cached_property
    def threshold(self) -> float:
        if self._settings.threshold is not None:
            return self._settings.threshold
        return float(self._climate.distribution.percentiles([self._settings.percentile])[0])

    @cached_property
    def storm_records(self) -> Ints:
        """Where each storm's peak is among the records."""
        return self._storms_above(self.threshold)

    @property
    def peaks(self) -> Floats:
        return self._record.speeds[self.storm_records]

    def highest_peaks(self, count: int = 10) -> list[int]:
        """Return where the peaks of the strongest storms are among the records."""
        strongest_first = np.argsort(-self.peaks, kind="stable")
        return self.storm_records[strongest_first[:count]].tolist()

    @cached_property
    def tail(self) -> Tails:
        return self._fit([self.threshold], [self.peaks])

    @cached_property
    def is_sparse(self) -> bool:
        """Whether the records are over 6 h apart, on average or in the years that make up most of the time."""
        record = self._record
        sparse_years = record.years_in(record.of_years(record.yearly_intervals > SPARSE_SECONDS))
        return bool(record.weights.mean() > SPARSE_SECONDS or sparse_years > record.years_covered / 2)

    @property
    def quality(self) -> Quality:
        return Quality(self.tail.quality[0])

    @property
    def quality_text(self) -> str:
        """How far the fit can be trusted, in words."""
        if self._record.is_typical:
            return tr("a typical year holds no extremes")
        if self.quality != Quality.GOOD:
            return tr(REASONS[self.quality])
        if self._record.speeds.max() > self.design_winds[-1]:
            return tr("doubtful: below the largest record")
        return tr("good")

    @property
    def design_winds(self) -> Floats:
        """The winds of STANDARD_PERIODS, without the cost of their intervals."""
        return self.tail.return_values(STANDARD_PERIODS)[:, 0]

    @cached_property
    def returns(self) -> dict[float, Floats]:
        """The value, its lower limit and its upper limit, for the settings' periods and BAND_PERIODS."""
        periods = [*BAND_PERIODS, *self._settings.all_periods]
        values = self.tail.return_values(periods)[:, 0]
        lower, upper = confidence_band(self.tail, periods, self._settings)
        return dict(zip(periods, np.column_stack([values, lower, upper])))

    def by_threshold(self) -> tuple[Floats, Floats]:
        """Return other thresholds, and the 100-year wind that each would give."""
        thresholds = np.unique([*self._climate.distribution.percentiles(_TRIED_PERCENTILES), self.threshold])
        peaks = [self._record.speeds[self._storms_above(threshold)] for threshold in thresholds]
        return thresholds, self._fit(thresholds.tolist(), peaks).return_values(STANDARD_PERIODS)[-1]

    def _storms_above(self, threshold: float) -> Ints:
        record = self._record
        above = np.flatnonzero(record.speeds > threshold)
        return peak_records(record.seconds, record.speeds, above, self._settings.storm_gap_hours)

    def _fit(self, thresholds: list[float], peaks: list[Floats]) -> Tails:
        """Fit each threshold's peaks, as a series of its own."""
        record = self._record
        count = len(thresholds)
        usable_records = 0 if record.is_typical else len(record.speeds)
        return fit_tails(
            series=np.repeat(np.arange(count), [len(some) for some in peaks]),
            peaks=np.concatenate(peaks),
            threshold=np.array(thresholds),
            records=np.full(count, usable_records),
            years=np.full(count, self.years),
            sparse=np.full(count, self.is_sparse),
            exponential=self._settings.exponential,
        )
