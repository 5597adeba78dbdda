"""A station's return values by storms: for the whole record, each month and each sector, and for its gusts."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ....basics.arrays import Floats, Ints, Mask
from ....basics.i18n import tr
from ..extremes import Quality, peak_records
from ..rose import SECTORS
from ..series import weighted_percentiles
from ..settings import FEWEST_RECORDS, MONTHLY_PERCENTILES, SHORTEST_FIT_YEARS, STANDARD_PERIODS, ExtremeSettings
from ..storms import StormFits, fit_storms, in_rows
from .climate import Climate
from .paper import PaperFit
from .record import Record

_OWN_PERCENTILE = 90  # the threshold of a month, of a sector and of the gusts
_STRONG_PERCENTILE = 99
_LEAST_GUST_SHARE = 0.5


class DesignWinds:
    """A station's return values by the method of storms.

    A result has a row for each period: the value and its two limits. Months and sectors have such a table each.
    """

    def __init__(self, record: Record, climate: Climate, paper: PaperFit, settings: ExtremeSettings) -> None:
        self._record = record
        self._climate = climate
        self._paper = paper
        self._settings = settings

    @cached_property
    def fit(self) -> StormFits:
        """The fit to all the record's storms."""
        return self.fit_of(self._paper.storm_records, self._paper.years)

    def fit_of(self, storm_records: Ints, years: float) -> StormFits:
        """Fit some of the storms, which came in so many years."""
        return self._fit(self._record.speeds, self._speed_steps, [storm_records], years)

    def whole(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats:
        return self.fit.return_values(periods, self._settings.confidence)[0]

    def by_month(self, periods: Sequence[float]) -> Floats:
        return self._capped(self._monthly_fits, periods)

    def by_sector(self, periods: Sequence[float]) -> Floats | None:
        if self._sector_fits is None:
            return None
        return self._capped(self._sector_fits, periods)

    def measured_gusts(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats | None:
        """Return the gusts at the sensor's height and for its own averaging time, if it measured any."""
        if self._gust_fit is None:
            return None
        return self._gust_fit.return_values(periods, self._settings.confidence)[0]

    def _capped(self, fits: StormFits, periods: Sequence[float]) -> Floats:
        """Return the parts' values and limits, none of which may pass the whole record's."""
        return np.minimum(fits.return_values(periods, self._settings.confidence), self.whole(periods))

    @cached_property
    def _monthly_fits(self) -> StormFits:
        speeds = self._record.speeds
        months = self._record.calendar_months
        thresholds = self._climate.monthly[:, 1 + MONTHLY_PERCENTILES.index(_OWN_PERCENTILE)]
        above = np.flatnonzero(speeds > thresholds[months])
        storms = [self._peaks_among(speeds, above[months[above] == month]) for month in range(12)]
        return self._fit(speeds, self._speed_steps, storms, self._paper.years, is_part=True)

    @cached_property
    def _sector_fits(self) -> StormFits | None:
        record = self._record
        bearings = self._climate.bearings
        if bearings is None:
            return None
        storms = []
        for sector in range(SECTORS):
            in_sector = bearings.sector == sector
            records = bearings.record[in_sector]
            weights = record.weights[records] * bearings.share[in_sector]
            storms.append(self._own_storms(record.speeds, records, weights))
        years = record.years_in(record.is_in_the_rose)
        return self._fit(record.speeds, self._speed_steps, storms, years, is_part=True)

    @cached_property
    def gust_shares(self) -> Floats:
        """The share of each year's strongest 1 % of speeds that have a gust."""
        record = self._record
        shares = np.zeros(len(record.years))
        if record.gusts is not None:
            for number, year in enumerate(record.years):
                speeds = record.speeds[year]
                is_strong = speeds >= np.percentile(speeds, _STRONG_PERCENTILE)
                shares[number] = record.gusts.is_reported[year][is_strong].mean()
        return shares

    @property
    def is_gust_year(self) -> Mask:
        """Which years report enough of their strong winds' gusts to be used."""
        return self.gust_shares >= _LEAST_GUST_SHARE

    @property
    def are_gusts_mixed(self) -> bool:
        """Whether a few gusts stand so far above the rest that they alone set the return values."""
        return self._gust_fit is not None and bool(self._gust_fit.is_mixed[0])

    @property
    def why_no_gusts(self) -> str:
        """The reason for a measured gust that has no value."""
        if not self.is_gust_year.any():
            return tr("no year has gusts for half of its strongest winds")
        return tr("too few storms")

    @cached_property
    def _gust_fit(self) -> StormFits | None:
        record = self._record
        if record.gusts is None:
            return None
        gusts = record.gusts.speeds
        records = np.flatnonzero(record.of_years(self.is_gust_year))
        storms = self._own_storms(gusts, records, record.weights[records])
        return self._fit(gusts, _rounding_steps(gusts, record.years), [storms], record.years_in(records))

    def _own_storms(self, speeds: Floats, records: Ints, weights: Floats) -> Ints:
        """Return the storm peaks of these records alone, above their own threshold."""
        if len(records) < FEWEST_RECORDS:
            return records[:0]
        threshold = weighted_percentiles(speeds[records], weights, [_OWN_PERCENTILE])[0]
        return self._peaks_among(speeds, records[speeds[records] > threshold])

    def _peaks_among(self, speeds: Floats, above: Ints) -> Ints:
        return peak_records(self._record.seconds, speeds, above, self._settings.storm_gap_hours)

    def _fit(
        self, speeds: Floats, yearly_steps: Floats, storms: Sequence[Ints], years: float, is_part: bool = False
    ) -> StormFits:
        """Fit several series at once. `storms` has the records of each one's peaks."""
        count = len(storms)
        records = np.concatenate(storms)
        series = np.repeat(np.arange(count), [len(some) for some in storms])
        year_starts = [year.start for year in self._record.years]
        steps = yearly_steps[np.searchsorted(year_starts, records, "right") - 1]
        if self._paper.quality == Quality.TOO_FEW_RECORDS or years < SHORTEST_FIT_YEARS:
            years = 0  # which has no fit
        return fit_storms(
            peaks=in_rows(series, speeds[records], count),
            steps=in_rows(series, steps, count),
            years=np.full(count, years),
            is_part=is_part,
        )

    @cached_property
    def _speed_steps(self) -> Floats:
        return _rounding_steps(self._record.speeds, self._record.years)


def _rounding_steps(speeds: Floats, years: Sequence[slice]) -> Floats:
    """Return the median gap between each year's distinct speeds, or 0 for a year with one speed."""
    steps = np.zeros(len(years))
    for number, year in enumerate(years):
        gaps = np.diff(np.unique(speeds[year]))
        if len(gaps):
            steps[number] = np.median(gaps)
    return steps
