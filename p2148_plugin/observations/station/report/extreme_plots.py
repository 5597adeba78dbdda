"""The plots of a station's extreme winds, as inline SVG in the reader's unit."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ....basics.arrays import Floats, Mask
from ....basics.i18n import tr
from ....files.pages.chart import Chart
from ....files.pages.html import BLUE, GREEN, GREY, ORANGE, PALE
from ....files.pages.ticks import linear_ticks
from ...statistics.pareto import excess_at
from ...statistics.settings import BAND_PERIODS
from ...statistics.station import Station
from ..analysis import StationResult
from ..titles import METHODS
from .wording import ReportWording

_COLOURS = {"pot": GREY, "gumbel": GREEN, "gev": "#cc79a7"}
_PEAK_COLOUR = "#444"
_PERIOD_TICKS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)
_HIGHEST_SHOWN = 2.5  # as a multiple of the largest record


def recommended_plot(result: StationResult, words: ReportWording) -> str:
    """Draw the recommended value and its interval by return period, with the record's own peaks.

    Where cyclones matter, the recommended value is the higher of two curves, and those are drawn instead.
    """
    winds, low, high = result.recommended(BAND_PERIODS).T * words.factor
    peaks = _Peaks.of(result, words)
    chart = _return_level_chart([low, high], peaks, words)
    chart.band(BAND_PERIODS, low, high, PALE, words.interval_name)
    if result.cyclones and result.station:
        is_raised = result.is_raised_by_cyclones
        combined = result.cyclones.combined(BAND_PERIODS)[:, 0] * words.factor
        from_record = result.from_record(BAND_PERIODS)[:, 0] * words.factor
        chart.line(BAND_PERIODS, combined, BLUE if is_raised else GREY, tr("With cyclones"), dashed=not is_raised)
        chart.line(BAND_PERIODS, from_record, GREY if is_raised else BLUE, tr("Record alone"), dashed=is_raised)
    else:
        chart.line(BAND_PERIODS, winds, BLUE, tr("Recommended"))
    peaks.draw(chart)
    return chart.svg()


def methods_plot(result: StationResult, curves: dict[str, Floats], words: ReportWording) -> str:
    """Draw other methods' values for BAND_PERIODS, which are in m/s, beside the recommended ones."""
    recommended = result.recommended(BAND_PERIODS)[:, 0] * words.factor
    curves = {method: curve * words.factor for method, curve in curves.items()}
    peaks = _Peaks.of(result, words)
    chart = _return_level_chart([recommended, *curves.values()], peaks, words)
    chart.line(BAND_PERIODS, recommended, BLUE, tr("Recommended"))
    for method, curve in curves.items():
        chart.line(BAND_PERIODS, curve, _COLOURS[method], tr(METHODS[method]), dashed=True)
    peaks.draw(chart)
    return chart.svg()


class _Peaks(NamedTuple):
    """The record's peaks that come less often than once a year, the highest first, in the reader's unit."""

    name: str
    speeds: Floats
    periods: Floats  # years
    is_cyclone: Mask

    @classmethod
    def of(cls, result: StationResult, words: ReportWording) -> _Peaks:
        if result.station:
            name = tr("Storm peaks")
            speeds = result.station.paper.peaks
            years = result.station.paper.tail.years[0]
            of_cyclones = result.cyclones.peak_records if result.cyclones else np.empty(0, np.intp)
            is_cyclone = np.isin(result.station.paper.storm_records, of_cyclones)
        else:
            name = tr("Annual maxima")
            speeds = result.annual.speeds
            years = len(speeds)
            is_cyclone = np.zeros(len(speeds), bool)
        order = np.argsort(-speeds, kind="stable")
        periods = _weibull_positions(len(speeds)) * years / max(len(speeds), 1)
        is_rare = periods >= 1
        shown = order[is_rare]
        return cls(name, speeds=speeds[shown] * words.factor, periods=periods[is_rare], is_cyclone=is_cyclone[shown])

    def draw(self, chart: Chart) -> None:
        chart.dots(self.periods[~self.is_cyclone], self.speeds[~self.is_cyclone], _PEAK_COLOUR, self.name)
        if self.is_cyclone.any():
            periods, speeds = self.periods[self.is_cyclone], self.speeds[self.is_cyclone]
            chart.dots(periods, speeds, ORANGE, tr("Cyclones' peaks"), radius=3.5, square=True)


def _return_level_chart(curves: list[Floats], peaks: _Peaks, words: ReportWording) -> Chart:
    """Make axes that hold the peaks and the curves, unless a curve runs far above every peak."""
    shown = np.concatenate([peaks.speeds, *curves])
    bottom = np.fmin.reduce(shown)
    top = np.fmax.reduce(shown)
    if len(peaks.speeds):
        top = min(top, _HIGHEST_SHOWN * peaks.speeds[0])
    return Chart(tr("Return period (years)"), _PERIOD_TICKS, words.unit, linear_ticks(bottom, top), log_x=True)


def threshold_plot(station: Station, words: ReportWording) -> str:
    """Draw the 100-year wind that peaks over threshold would give from other thresholds."""
    thresholds, winds = (values * words.factor for values in station.paper.by_threshold())
    chosen = station.paper.design_winds[-1] * words.factor
    largest = station.speeds.max() * words.factor
    bottom = min(np.fmin.reduce(winds), largest)
    top = max(min(np.fmax.reduce(winds), 2 * chosen), largest)
    chart = Chart(
        x_title=words.heading(tr("Threshold")),
        x_ticks=linear_ticks(thresholds[0], thresholds[-1]),
        y_title=words.heading(words.return_value(100)),
        y_ticks=linear_ticks(0.97 * bottom, 1.03 * top),
    )
    chart.line(thresholds, winds, GREY, tr(METHODS["pot"]))
    chart.horizontal(largest, "#222", tr("Largest record"))
    chart.dots([station.paper.threshold * words.factor], [chosen], ORANGE, tr("The threshold used"), radius=5)
    return chart.svg()


def quantile_plot(station: Station, words: ReportWording) -> str:
    """Draw the storm peaks against those that the fit of peaks over threshold expects."""
    paper = station.paper
    peaks = np.sort(paper.peaks)[::-1] * words.factor
    excesses = excess_at(paper.tail.shape[0], paper.tail.scale[0], np.log(_weibull_positions(len(peaks))))
    expected = (paper.threshold + excesses) * words.factor
    ticks = linear_ticks(paper.threshold * words.factor, max(peaks[0], expected[0]))
    chart = Chart(
        x_title=words.heading(tr("Peak that the fit expects")),
        x_ticks=ticks,
        y_title=words.heading(tr("Peak in the record")),
        y_ticks=ticks,
    )
    chart.line(ticks, ticks, BLUE, tr("Perfect fit"))
    chart.dots(expected, peaks, ORANGE, tr("Storm peaks"), radius=2)
    return chart.svg()


def _weibull_positions(count: int) -> Floats:
    """Return, for the highest of so many peaks and then each next one, how many peaks pass between two that high."""
    return (count + 1) / np.arange(1, count + 1)
