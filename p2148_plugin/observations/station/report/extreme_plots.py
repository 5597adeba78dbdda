"""The plots of a station's extreme winds, as inline SVG in the reader's unit."""

from __future__ import annotations

import numpy as np

from ....basics.arrays import Floats
from ....basics.i18n import tr
from ....files.pages.chart import Chart
from ....files.pages.html import BLUE, GREEN, GREY, ORANGE, PALE
from ....files.pages.ticks import decade_ticks, linear_ticks
from ...statistics.pareto import excess_at
from ...statistics.settings import BAND_PERIODS
from ...statistics.station import Station
from ..titles import METHODS
from .speeds import Speeds

_COLOURS = {"storms": BLUE, "pot": GREY, "gumbel": GREEN, "gev": "#cc79a7"}
_HIGHEST_SHOWN = 2.5  # as a multiple of the largest record


def return_level_plot(curves: dict[str, Floats], peaks: Floats, years: float, peaks_name: str, speeds: Speeds) -> str:
    """Draw each method's curve, the first one's interval, and the peaks of so many years.

    A curve has a row for each of BAND_PERIODS, with the value and its limits.
    """
    curves = {method: curve * speeds.factor for method, curve in curves.items()}
    main = next(iter(curves))
    _, low, high = curves[main].T
    highest = np.sort(peaks)[::-1] * speeds.factor
    periods = _weibull_positions(len(highest)) * (years / len(highest))
    is_shown = periods >= 1

    top = max(np.fmax.reduce(high), highest[0], *(np.fmax.reduce(curve[:, 0]) for curve in curves.values()))
    top = min(top, _HIGHEST_SHOWN * highest[0])
    bottom = min(np.fmin.reduce(low), highest[is_shown].min(initial=top))
    chart = Chart(
        tr("Return period (years)"), decade_ticks(1, 1000), speeds.unit, linear_ticks(bottom, top), log_x=True
    )
    chart.band(BAND_PERIODS, low, high, PALE, f"{speeds.interval_name}: {tr(METHODS[main])}")
    for method, curve in curves.items():
        chart.line(BAND_PERIODS, curve[:, 0], _COLOURS[method], tr(METHODS[method]), dashed=method != main)
    chart.dots(periods[is_shown], highest[is_shown], ORANGE, peaks_name)
    return chart.svg()


def threshold_plot(station: Station, speeds: Speeds) -> str:
    """Draw the 100-year wind that peaks over threshold would give from other thresholds."""
    thresholds, winds = (values * speeds.factor for values in station.paper.by_threshold())
    chosen = station.paper.design_winds[-1] * speeds.factor
    largest = station.speeds.max() * speeds.factor
    bottom = min(np.fmin.reduce(winds), largest)
    top = max(min(np.fmax.reduce(winds), 2 * chosen), largest)
    chart = Chart(
        x_title=f"{tr('Threshold')} ({speeds.unit})",
        x_ticks=linear_ticks(thresholds[0], thresholds[-1]),
        y_title=f"{tr('{years:g}-year wind', years=100)} ({speeds.unit})",
        y_ticks=linear_ticks(0.97 * bottom, 1.03 * top),
    )
    chart.line(thresholds, winds, GREY, tr(METHODS["pot"]))
    chart.horizontal(largest, "#222", tr("Largest record"))
    chart.dots([station.paper.threshold * speeds.factor], [chosen], ORANGE, tr("The threshold used"), radius=5)
    return chart.svg()


def quantile_plot(station: Station, speeds: Speeds) -> str:
    """Draw the storm peaks against those that the fit of peaks over threshold expects."""
    paper = station.paper
    peaks = np.sort(paper.peaks)[::-1] * speeds.factor
    excesses = excess_at(paper.tail.shape[0], paper.tail.scale[0], np.log(_weibull_positions(len(peaks))))
    expected = (paper.threshold + excesses) * speeds.factor
    ticks = linear_ticks(paper.threshold * speeds.factor, max(peaks[0], expected[0]))
    chart = Chart(
        x_title=tr("Fitted quantile ({unit})", unit=speeds.unit),
        x_ticks=ticks,
        y_title=tr("Observed peak ({unit})", unit=speeds.unit),
        y_ticks=ticks,
    )
    chart.line(ticks, ticks, BLUE, tr("Perfect fit"))
    chart.dots(expected, peaks, ORANGE, tr("Storm peaks"), radius=2)
    return chart.svg()


def _weibull_positions(count: int) -> Floats:
    """Return, for the highest of so many peaks and then each next one, how many peaks pass between two that high."""
    return (count + 1) / np.arange(1, count + 1)
