"""A station's record joined to the tropical cyclones of its place: steps 4 to 7 of docs/cyclones.md."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ....basics.arrays import Floats, Ints, Mask
from ..cyclones import Exposure, SiteCyclones, margin_seconds, recommended
from ..series import SECONDS_PER_YEAR
from ..station import Station
from ..storms import StormFits


class WithCyclones:
    """A station's winds where cyclones matter. A table has a row for each period: the wind and its two limits."""

    def __init__(self, site: SiteCyclones, station: Station, *, is_model: bool, is_local_time: bool) -> None:
        self._site = site
        self._station = station
        self._is_model = is_model
        self._margin = margin_seconds(station.record.interval, is_local_time)
        # Outside the tracks' years, the record's own cyclones cannot be told, and would count twice.
        self._in_track_years = site.in_track_years(station.seconds)

    @cached_property
    def peak_records(self) -> Ints:
        """Step 4: where the peaks of the cyclones are among the records."""
        peaks = self._peaks_in_track_years
        return peaks[self._site.are_cyclones(self._station.seconds[peaks], self._margin)]

    @cached_property
    def others(self) -> StormFits:
        """Step 4: the fit to the storms that are no cyclones."""
        other_peaks = np.setdiff1d(self._peaks_in_track_years, self.peak_records)
        return self._station.storms.fit_of(other_peaks, self._years())

    @cached_property
    def exposure(self) -> Exposure:
        """Step 5. A typical year's dates are often made up, so it measures no cyclone."""
        record = self._station.record
        if record.is_typical:
            return Exposure()
        used = self._in_track_years
        return self._site.exposure(
            record.seconds[used], record.speeds[used], record.weights[used], self._margin, is_model=self._is_model
        )

    def combined(self, periods: Sequence[float]) -> Floats:
        """Step 6: return the table from the rates of the cyclones and of the other storms together."""
        return self._site.combined(self.others, self.exposure.k, periods, self._station.settings.confidence)

    def recommended(self, periods: Sequence[float]) -> tuple[Floats, Mask]:
        """Step 7: return the recommended table, and at which periods it is the combined one."""
        return recommended(self.combined(periods), self._station.storms.whole(periods), self.others)

    @property
    def has_strong_peaks_outside_tracks(self) -> bool:
        """Whether a storm that the whole record's fit keeps lies outside the tracks' years, where step 4 is blind."""
        kept = self._station.paper.highest_peaks(self._station.storms.fit.kept[0])
        return not self._in_track_years[kept].all()

    @property
    def _peaks_in_track_years(self) -> Ints:
        peaks = self._station.paper.storm_records
        return peaks[self._in_track_years[peaks]]

    def _years(self) -> float:
        """Return the length of the record within the tracks' years, counted as the settings ask."""
        seconds = self._station.seconds[self._in_track_years]
        if self._station.settings.years_spanned and len(seconds):
            return float((seconds[-1] - seconds[0]) / SECONDS_PER_YEAR)
        return self._station.record.years_in(self._in_track_years)
