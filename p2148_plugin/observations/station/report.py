"""A station's statistics as a self-contained page, in the reader's unit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats
from ...basics.i18n import tr
from ...basics.sphere import position_text
from ...basics.times import as_stamp
from ...basics.units import SpeedScale
from ...files.pages import html
from ...files.pages.chart import Chart, label, rose
from ...files.pages.html import BLUE, GREEN, ORANGE, PALE
from ...files.pages.locator import locator_map
from ...files.pages.ticks import decade_ticks, linear_ticks
from ...maps.method.levels import LEVELS
from ..statistics.pareto import excess_at
from ..statistics.resource import SECTORS
from ..statistics.settings import MONTHLY_PERCENTILES
from ..statistics.station import BAND_PERIODS, Station
from .analysis import StationResult
from .cautions import METHODS

_METHOD_COLOURS = {"pot": BLUE, "gumbel": GREEN, "gev": "#cc79a7"}


@dataclass(frozen=True)
class Reference:
    """The map set's curve at the station."""

    label: str
    winds: Floats


class StationReport:
    def __init__(self, result: StationResult, reference: Reference | None, unit: str) -> None:
        self._result, self._reference, self._annual = result, reference, result.annual
        self._unit, self._factor = SpeedScale(unit).unit, SpeedScale(unit).factor
        self._title = tr("Wind statistics: {name}", name=result.name)
        self._returns = {**({"pot": result.station.returns} if result.station else {}), **result.annual.returns}

    def write(self, target: Path) -> None:
        html.write_page(target, self._title, self.body())

    def body(self) -> Iterator[str]:
        result, station = self._result, self._result.station
        yield html.heading(self._title)
        yield html.paragraph(
            tr("From your own observations, not from ITU-R P.2148. Speeds are in {unit} at 10 m.", unit=self._unit)
        )
        yield from (html.paragraph(warning, "warning") for warning in result.warnings(self._unit))
        locator = locator_map(*result.position) if result.position else ""
        yield html.section(tr("Summary"), html.side_by_side(html.table([], self._summary()), locator))
        yield html.section(tr("Extreme winds"), self._return_table(), html.side_by_side(*self._extremes()))
        if station:
            yield html.section(tr("The highest storms"), html.side_by_side(*self._storms(station)))
            yield html.section(tr("Exceedance curve"), *self._exceedance(station))
            yield html.section(tr("Monthly climate"), html.side_by_side(*self._monthly(station)))
            yield html.section(tr("Speeds and directions"), *self._resource(station))
            shading = tr("The darker a month, the more of it is covered by records. White has none.")
            yield html.section(tr("Data coverage"), _coverage(station), html.paragraph(shading, "small"))
        notes = (html.paragraph(note, "small") for note in result.notes)
        yield html.section(tr("Input and method"), *notes, html.colophon())

    def _summary(self) -> Iterator[tuple[str, object]]:
        result, station = self._result, self._result.station
        yield tr("Station"), result.name
        yield tr("Position"), position_text(*result.position) if result.position else tr("not given")
        yield tr("Records"), f"{len(result.speeds):,}"
        yield tr("Annual maxima"), len(self._annual.speeds)
        top = int(result.speeds.argmax())
        when = as_stamp(station.seconds[top]) if station else self._annual.years[top]
        yield tr("Largest record"), f"{self._speed(result.speeds[top])}, {when}"
        if station is None:
            yield tr("Period"), f"{self._annual.years[0]} – {self._annual.years[-1]}"
            return
        yield tr("Period"), " – ".join(as_stamp(second)[:10] for second in station.seconds[[0, -1]])
        yield tr("Years covered"), station.years_covered
        yield tr("Years spanned"), station.years_spanned
        yield tr("Mean wind"), self._speed(station.mean)
        yield tr("Weibull shape"), station.weibull[0]
        yield tr("Weibull scale"), self._speed(station.weibull[1])
        yield tr("Power density (W/m²)"), "—" if math.isnan(station.power_density) else f"{station.power_density:.0f}"
        if station.settings.speed is not None:
            hours, spells, longest = station.time_above
            above = tr(
                "Time above {speed} {scale}", speed=f"{station.settings.speed * self._factor:.2f}", scale=self._unit
            )
            yield above, tr("{hours:.1f} h a year", hours=hours)
            yield tr("Spells a year above the speed"), f"{spells:.1f}"
            yield tr("Longest spell"), f"{longest:.1f} h"

    def _speed(self, value: float) -> str:
        return "—" if math.isnan(value) else f"{value * self._factor:.2f} {self._unit}"

    def _speed_ticks(self, *values: Floats) -> list[float]:
        return linear_ticks(0, max(np.fmax.reduce(part, None, initial=1) for part in values))

    def _interval_name(self) -> str:
        return tr("{level:g} % interval", level=self._annual.settings.confidence)

    def _return_table(self) -> str:
        def cell(value: float, low: float, high: float) -> str:
            return "—" if math.isnan(value) else f"{value:.2f} ({low:.2f} – {high:.2f})"

        rows = [
            [f"{t:g}", *(cell(*values[t] * self._factor) for values in self._returns.values())]
            for t in self._annual.periods
        ]
        notes = [tr("In {unit}, each with its {interval}.", unit=self._unit, interval=self._interval_name())]
        if not self._annual.is_enough:
            notes.append(tr("Gumbel and GEV need ten years that are each 70 % covered."))
        header = [tr("Return period (years)"), *(tr(METHODS[name]) for name in self._returns)]
        return html.table(header, rows) + html.paragraph(" ".join(notes), "small")

    def _extremes(self) -> Iterator[str]:
        station = self._result.station
        curves = {
            name: np.array([values[t] for t in BAND_PERIODS]).T * self._factor for name, values in self._returns.items()
        }
        curves = {name: curve for name, curve in curves.items() if np.isfinite(curve[0]).any()}
        if not curves:
            return
        by_storms = station if "pot" in curves else None
        highest = np.sort(by_storms.peaks if by_storms else self._annual.speeds)[::-1] * self._factor
        periods = (len(highest) + 1) / np.arange(1, len(highest) + 1)  # Weibull's plotting positions
        periods = periods * (by_storms.tail.years[0] / len(highest) if by_storms else 1)
        main, (_, low, high) = next(iter(curves.items()))
        top = min(
            max(np.fmax.reduce(high), highest[0], *(np.fmax.reduce(curve[0]) for curve in curves.values())),
            2.5 * highest[0],
        )
        ticks = linear_ticks(min(np.fmin.reduce(low), highest[periods >= 1].min(initial=top)), top)
        chart = Chart(tr("Return period (years)"), decade_ticks(1, 1000), self._unit, ticks, log_x=True)
        chart.band(BAND_PERIODS, low, high, PALE, f"{self._interval_name()}: {tr(METHODS[main])}")
        for name, curve in curves.items():
            chart.line(BAND_PERIODS, curve[0], _METHOD_COLOURS[name], tr(METHODS[name]))
        chart.dots(
            periods[periods >= 1],
            highest[periods >= 1],
            ORANGE,
            tr("Storm peaks") if by_storms else tr("Annual maxima"),
        )
        yield chart.svg()
        if by_storms:
            yield self._by_threshold(by_storms)

    def _by_threshold(self, station: Station) -> str:
        thresholds, winds = (values * self._factor for values in station.by_threshold())
        chosen, largest = station.design_winds[-1] * self._factor, station.speeds.max() * self._factor
        ticks = linear_ticks(
            0.97 * min(np.fmin.reduce(winds), largest), 1.03 * max(min(np.fmax.reduce(winds), 2 * chosen), largest)
        )
        across = linear_ticks(thresholds[0], thresholds[-1])
        chart = Chart(
            f"{tr('Threshold')} ({self._unit})", across, f"{tr('{years:g}-year wind', years=100)} ({self._unit})", ticks
        )
        chart.line(thresholds, winds, BLUE, tr("With other thresholds"))
        chart.line([across[0], across[-1]], [largest] * 2, "#777", tr("Largest record"), dashed=True)
        chart.dots([station.threshold * self._factor], [chosen], ORANGE, tr("The threshold used"), radius=5)
        return chart.svg()

    def _storms(self, station: Station) -> Iterator[str]:
        rows = [
            (as_stamp(station.seconds[i]), float(station.speeds[i] * self._factor)) for i in station.highest_peaks()
        ]
        yield html.table([tr("Time of the peak"), self._unit], rows)
        shape, scale = station.tail.shape[0], station.tail.scale[0]
        facts = [(tr("Threshold"), self._speed(station.threshold)), (tr("Storm peaks"), str(len(station.peaks)))]
        facts += [(tr("Shape"), "—" if np.isnan(shape) else f"{shape:.4f}"), (tr("Scale"), self._speed(scale))]
        yield html.table([tr("Peaks over threshold"), ""], [*facts, (tr("Quality of the fit"), station.quality_text)])
        if not np.isnan(shape):
            peaks = np.sort(station.peaks)[::-1] * self._factor
            log_odds = np.log((len(peaks) + 1) / np.arange(1, len(peaks) + 1))
            expected = (station.threshold + excess_at(shape, scale, log_odds)) * self._factor
            ticks = linear_ticks(station.threshold * self._factor, max(peaks[0], expected[0]))
            chart = Chart(
                tr("Fitted quantile ({unit})", unit=self._unit),
                ticks,
                tr("Observed peak ({unit})", unit=self._unit),
                ticks,
            )
            chart.line(ticks, ticks, BLUE, tr("Perfect fit"))
            chart.dots(expected, peaks, ORANGE, tr("Storm peaks"), radius=2)
            yield chart.svg()

    def _exceedance(self, station: Station) -> Iterator[str]:
        winds, header = [station.exceeded * self._factor], ["p (%)", tr("Observed")]
        if self._reference:
            winds, header = [*winds, self._reference.winds * self._factor], [*header, tr("Map set")]
        chart = Chart(
            tr("Exceedance probability p (%)"),
            decade_ticks(0.01, 100),
            self._unit,
            self._speed_ticks(*winds),
            log_x=True,
        )
        chart.line(LEVELS, winds[0], BLUE, dashed=True)
        chart.line(LEVELS, np.where(station.too_short, np.nan, winds[0]), BLUE, tr("Observed"))
        if self._reference:
            chart.line(LEVELS, winds[1], ORANGE, tr("Map set"))
        rows = [[f"{p:g}{' *' * short}", *values] for p, short, *values in zip(LEVELS, station.too_short, *winds)]
        yield html.side_by_side(chart.svg(), html.table(header, rows))
        notes = [tr("p is the share of the time for which the wind is exceeded, so a small p is a strong wind.")]
        notes += [tr("* and dashes: the record is too short for this level.")] * any(station.too_short)
        notes += [f"{tr('Map set')}: {self._reference.label}"] if self._reference else []
        yield html.paragraph(" ".join(notes), "small")

    def _monthly(self, station: Station) -> list[str]:
        months, winds = range(1, 13), station.monthly * self._factor
        names = [tr("Mean"), *(tr("{percentile}th percentile", percentile=q) for q in MONTHLY_PERCENTILES)]
        chart = Chart(tr("Month"), months, self._unit, self._speed_ticks(winds))
        for name, colour, values in zip(names, ("#222", "#56b4e9", GREEN, "#e69f00", ORANGE), winds.T):
            chart.line(months, values, colour, name)
            chart.dots(months, values, colour)
        return [chart.svg(), html.table([tr("Month"), *names], ([month, *row] for month, row in zip(months, winds)))]

    def _resource(self, station: Station) -> Iterator[str]:
        charts, (shape, scale) = [], station.weibull
        if not math.isnan(shape):
            step = max(round(station.exceeded[0] / 25), 1)  # whole m/s, or rounded records would beat against the bins
            edges = np.arange(0, station.exceeded[0] + 2 * step, step)
            shares = np.histogram(station.speeds, edges, weights=station.weights)[0] * 100 / station.weights.sum()
            with np.errstate(over="ignore"):
                fitted = -100 * np.diff(np.exp(-((edges / scale) ** shape)))
            across, middles = linear_ticks(0, edges[-1] * self._factor), (edges[1:] - step / 2) * self._factor
            title = tr("Time in each {step:.2g} {unit} (%)", step=step * self._factor, unit=self._unit)
            chart = Chart(self._unit, across, title, self._speed_ticks(shares, fitted))
            chart.band(
                np.repeat(edges * self._factor, 2)[1:-1],
                np.zeros(2 * len(shares)),
                np.repeat(shares, 2),
                PALE,
                tr("Observed"),
            )
            chart.line(middles, fitted, BLUE, "Weibull")
            charts.append(chart.svg())
        if station.rose:
            charts.append(rose(station.rose.sectors, BLUE, "NESW"))
        yield html.side_by_side(*charts)
        if station.rose:
            yield html.table(
                [tr("From"), *(f"{360 // SECTORS * n}°" for n in range(SECTORS)), tr("Calm")],
                [["%", *station.rose.sectors, station.rose.calm]],
            )


def _coverage(station: Station) -> str:
    first_year, shares = station.coverage
    width = min(860 / len(shares), 48)
    parts = [label(24, 14 * month + 11, str(month + 1), "end") for month in range(12)]
    for column, year in enumerate(shares):
        for month, share in enumerate(year):
            parts.append(
                f'<rect x="{30 + column * width:.1f}" y="{14 * month}" width="{width:.1f}" height="14" stroke="#eee" '
                f'fill="{BLUE}" fill-opacity="{share:.2f}"><title>{first_year + column}-{month + 1:02}: {share:.0%}'
                "</title></rect>"
            )
        if (first_year + column) % (1 if width > 40 else 5 if width > 8 else 20) == 0:
            parts.append(label(30 + (column + 0.5) * width, 186, str(first_year + column)))
    return f'<svg viewBox="0 0 910 192" role="img" font-size="12">{"".join(parts)}</svg>'
