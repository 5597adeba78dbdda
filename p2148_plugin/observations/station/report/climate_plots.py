"""The plots of a station's ordinary winds, as inline SVG in the reader's unit."""

from __future__ import annotations

import numpy as np

from ....basics.arrays import Floats
from ....basics.i18n import tr
from ....files.pages.chart import Chart, label, rose
from ....files.pages.html import BLUE, GREEN, GREY, ORANGE, PALE
from ....files.pages.ticks import decade_ticks, linear_ticks
from ....files.sidecars import colour_at
from ....maps.method.levels import LEVELS
from ...statistics.rose import Bearings, rose_by_speed
from ...statistics.settings import MONTHLY_PERCENTILES
from ...statistics.station import Station
from ..titles import month_names
from .wording import ReportWording

_MONTHLY_COLOURS = ("#222", "#56b4e9", GREEN, "#e69f00", ORANGE)
_ABOUT_BINS = 25
_COVERAGE_WIDTH, _WIDEST_YEAR, _MONTH_HEIGHT, _MONTH_NAME_WIDTH = 860, 48, 14, 30


def exceedance_plot(station: Station, of_map_set: Floats | None, words: ReportWording) -> str:
    """Draw the record's curve, dashed where the record is too short, and the map set's, which is in m/s."""
    own = station.climate.exceeded * words.factor
    other = None if of_map_set is None else of_map_set * words.factor
    ticks = _ticks_from_zero(own) if other is None else _ticks_from_zero(own, other)
    chart = Chart(tr("Exceedance probability p (%)"), decade_ticks(0.01, 100), words.unit, ticks, log_x=True)
    chart.line(LEVELS, own, BLUE, dashed=True)
    chart.line(LEVELS, np.where(station.climate.too_short, np.nan, own), BLUE, words.series)
    if other is not None:
        chart.line(LEVELS, other, ORANGE, tr("Map set"))
    return chart.svg()


def monthly_names() -> list[str]:
    """Name the columns of the monthly climate."""
    return [tr("Mean"), *(tr("{percentile}th percentile", percentile=q) for q in MONTHLY_PERCENTILES)]


def monthly_plot(station: Station, words: ReportWording) -> str:
    months = range(1, 13)
    winds = station.climate.monthly * words.factor
    chart = Chart(tr("Month"), months, words.unit, _ticks_from_zero(winds), x_names=month_names())
    for name, colour, values in zip(monthly_names(), _MONTHLY_COLOURS, winds.T):
        chart.line(months, values, colour, name)
        chart.dots(months, values, colour)
    return chart.svg()


def distribution_plot(station: Station, words: ReportWording) -> str:
    """Draw the share of the time in each class of speed, with the Weibull fit."""
    shape, scale = station.climate.weibull
    weights = station.record.weights
    strongest = station.climate.exceeded[0]
    width = max(round(strongest / _ABOUT_BINS), 1)  # whole m/s, or rounded records would beat against the bins
    edges = np.arange(0, strongest + 2 * width, width)
    shares = np.histogram(station.speeds, edges, weights=weights)[0] * 100 / weights.sum()
    with np.errstate(over="ignore"):
        share_above = np.exp(-((edges / scale) ** shape))
    fitted = -100 * np.diff(share_above)

    title = tr("Time in each {step:.2g} {unit} (%)", step=width * words.factor, unit=words.unit)
    chart = Chart(words.unit, linear_ticks(0, edges[-1] * words.factor), title, _ticks_from_zero(shares, fitted))
    corners = np.repeat(edges * words.factor, 2)[1:-1]
    chart.band(corners, np.zeros(len(corners)), np.repeat(shares, 2), PALE, words.series)
    middles = (edges[1:] - width / 2) * words.factor
    chart.line(middles, fitted, BLUE, "Weibull")
    return chart.svg()


def rose_plot(station: Station, bearings: Bearings, words: ReportWording) -> str:
    strong = max(np.nan_to_num(station.climate.exceeded[LEVELS.index(1)]), 1)
    limits = linear_ticks(0, strong * words.factor, 5)[1:-1] or [1.0]
    between = [f"{low:g} – {high:g}" for low, high in zip(limits, limits[1:])]
    names = [f"< {limits[0]:g}", *between, f"≥ {limits[-1]:g}"]
    classes = [(colour_at(number / len(limits)), f"{name} {words.unit}") for number, name in enumerate(names)]
    limits_in_si = [limit / words.factor for limit in limits]
    shares = rose_by_speed(station.speeds, station.record.weights, bearings, limits_in_si)
    return rose(shares, classes, "NESW")


def yearly_plot(station: Station, words: ReportWording) -> str:
    """Draw the mean of each year that is well covered, and any step in the record. It takes two such years."""
    whole = [(year, mean * words.factor) for year, mean, is_whole in station.climate.yearly_means if is_whole]
    if len(whole) < 2:
        return ""
    years, means = np.array(whole).T
    year_ticks = [tick for tick in linear_ticks(years[0], max(years[-1], years[0] + 4)) if tick % 1 == 0]
    ticks = linear_ticks(0.9 * means.min(), 1.1 * means.max())
    chart = Chart(tr("Year"), year_ticks, words.unit, ticks)
    chart.horizontal(station.climate.mean * words.factor, GREY, words.mean)
    chart.dots(years, means, BLUE, tr("Each year's mean"), radius=3.5)
    if station.faults.step:
        months_since_1970, _ = station.faults.step
        year = 1969.5 + months_since_1970 / 12  # a year's dot stands at its middle
        chart.line([year, year], [ticks[0], ticks[-1]], ORANGE, tr("Step"))
    return chart.svg()


def coverage_plot(station: Station) -> str:
    """Draw a cell for each month of each year, the darker the more of it is covered."""
    first_year, shares = station.record.coverage
    width = min(_COVERAGE_WIDTH / len(shares), _WIDEST_YEAR)
    parts = [label(27, _MONTH_HEIGHT * month + 11, name, "end") for month, name in enumerate(month_names())]
    for column, monthly_shares in enumerate(shares):
        year = first_year + column
        left = _MONTH_NAME_WIDTH + column * width
        for month, share in enumerate(monthly_shares):
            parts.append(
                f'<rect x="{left:.1f}" y="{_MONTH_HEIGHT * month}" width="{width:.1f}" height="{_MONTH_HEIGHT}" '
                f'stroke="#eee" fill="{BLUE}" fill-opacity="{share:.2f}">'
                f"<title>{year}-{month + 1:02}: {share:.0%}</title></rect>"
            )
        if year % _years_between_labels(width) == 0:
            parts.append(label(_MONTH_NAME_WIDTH + (column + 0.5) * width, 186, str(year)))
    return f'<svg viewBox="0 0 910 192" role="img" font-size="12">{"".join(parts)}</svg>'


def _years_between_labels(year_width: float) -> int:
    if year_width > 40:
        return 1
    return 5 if year_width > 8 else 20


def _ticks_from_zero(*values: Floats) -> list[float]:
    return linear_ticks(0, max(np.fmax.reduce(part, None, initial=1) for part in values))
