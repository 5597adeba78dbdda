"""The part of a station's report that is about its ordinary winds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....basics.i18n import tr
from ....files.pages import html
from ....files.pages.chart import Chart, label, rose
from ....files.pages.html import BLUE, GREEN, ORANGE, PALE
from ....files.pages.ticks import decade_ticks, linear_ticks
from ....files.sidecars import colour_at
from ....maps.method.levels import LEVELS
from ...statistics.rose import SECTOR_DEGREES, SECTORS, rose_by_speed
from ...statistics.settings import MONTHLY_PERCENTILES
from ...statistics.station import Station
from .sections import Reference, Sections, month_names, ticks_from_zero


class ClimateSections(Sections):
    def parts(self, station: Station, reference: Reference | None) -> Iterator[str]:
        yield html.section(tr("Exceedance curve"), html.group("whole", *self._exceedance(station, reference)))
        yield html.section(tr("Monthly climate"), html.side_by_side(*self._monthly(station)))
        yield html.section(tr("Speeds and directions"), html.group("whole", *self._resource(station)))
        if station.settings.speed is not None:
            yield html.section(
                tr("Spells and weather windows"), html.group("whole", *self._windows(station, station.settings.speed))
            )
        shading = html.paragraph(
            tr("The darker a month, the more of it is covered by records. White has none."), "small"
        )
        yield html.section(
            tr("Year by year"),
            html.side_by_side(*self._yearly(station)),
            html.group("whole", _coverage(station), shading),
        )

    def _yearly(self, station: Station) -> Iterator[str]:
        whole = [(year, mean * self.factor) for year, mean, is_whole in station.yearly_means if is_whole]
        if len(whole) > 1:
            years, means = np.array(whole).T
            across = [tick for tick in linear_ticks(years[0], max(years[-1], years[0] + 4)) if tick % 1 == 0]
            ticks = linear_ticks(0.9 * means.min(), 1.1 * means.max())
            chart = Chart(tr("Year"), across, self.unit, ticks)
            chart.line(
                [across[0], across[-1]], [station.mean * self.factor] * 2, "#777777", tr("Mean wind"), dashed=True
            )
            chart.dots(years, means, BLUE, tr("Each year's mean"), radius=3.5)
            if station.step:  # a year's dot stands at its middle
                chart.line([1969.5 + station.step[0] / 12] * 2, [ticks[0], ticks[-1]], ORANGE, tr("Step"))
            yield chart.svg()
        facts = [
            (tr("Years covered"), station.years_covered),
            (tr("Years spanned"), station.years_spanned),
            (tr("Annual maxima"), len(station.annual.speeds)),
            (tr("Mean wind"), self.speed(station.mean)),
            (tr("Mean of the twelve months"), self.speed(station.mean_of_months)),
            (tr("Weibull shape"), station.weibull[0]),
            (tr("Weibull scale"), self.speed(station.weibull[1])),
            (tr("Power density (W/m²)"), _number(station.power_density, 0)),
        ]
        yield html.table([], facts)

    def _windows(self, station: Station, limit: float) -> Iterator[str]:
        hours, spells, longest = station.time_above
        above = tr("Time above {speed} {scale}", speed=f"{limit * self.factor:.2f}", scale=self.unit)
        names = [above, tr("Spells a year above the speed"), tr("Longest spell")]
        yield html.table(
            [], zip(names, [tr("{hours:.1f} h a year", hours=hours), _number(spells), f"{_number(longest)} h"])
        )
        if station.windows is not None:
            yield html.paragraph(
                tr(
                    "A window is {hours:g} h at or below {speed}. These are the share of the hours at which one "
                    "begins, and the mean wait for the next.",
                    hours=station.settings.duration_hours,
                    speed=self.speed(limit),
                )
            )
            rows = [
                [name, *map(_number, values)]
                for name, values in zip((tr("Share (%)"), tr("Wait (h)")), station.windows.T)
            ]
            yield html.table(["", *month_names(), tr("Year")], rows)

    def _exceedance(self, station: Station, reference: Reference | None) -> Iterator[str]:
        winds, header = [station.exceeded * self.factor], ["p (%)", tr("Observed")]
        if reference:
            winds, header = (
                [*winds, reference.winds * self.factor * replace(self.result.scale, gust=None).factor],
                [*header, tr("Map set")],
            )
        chart = Chart(
            tr("Exceedance probability p (%)"),
            decade_ticks(0.01, 100),
            self.unit,
            ticks_from_zero(*winds),
            log_x=True,
        )
        chart.line(LEVELS, winds[0], BLUE, dashed=True)
        chart.line(LEVELS, np.where(station.too_short, np.nan, winds[0]), BLUE, tr("Observed"))
        if reference:
            chart.line(LEVELS, winds[1], ORANGE, tr("Map set"))
        rows = [[f"{p:g}{' *' * short}", *values] for p, short, *values in zip(LEVELS, station.too_short, *winds)]
        yield html.side_by_side(chart.svg(), html.table(header, rows))
        notes = [tr("p is the share of the time for which the wind is exceeded, so a small p is a strong wind.")]
        notes += [tr("* and dashes: the record is too short for this level.")] * any(station.too_short)
        notes += [f"{tr('Map set')}: {reference.source.shown}.", *reference.source.warnings] if reference else []
        yield html.paragraph(" ".join(notes), "small")

    def _monthly(self, station: Station) -> list[str]:
        months, winds = range(1, 13), station.monthly * self.factor
        names = [tr("Mean"), *(tr("{percentile}th percentile", percentile=q) for q in MONTHLY_PERCENTILES)]
        chart = Chart(tr("Month"), months, self.unit, ticks_from_zero(winds), x_names=month_names())
        for name, colour, values in zip(names, ("#222", "#56b4e9", GREEN, "#e69f00", ORANGE), winds.T):
            chart.line(months, values, colour, name)
            chart.dots(months, values, colour)
        return [
            chart.svg(),
            html.table([tr("Month"), *names], ([month, *row] for month, row in zip(month_names(), winds))),
        ]

    def _resource(self, station: Station) -> Iterator[str]:
        charts, (shape, scale) = [], station.weibull
        if not math.isnan(shape):
            step = max(round(station.exceeded[0] / 25), 1)  # whole m/s, or rounded records would beat against the bins
            edges = np.arange(0, station.exceeded[0] + 2 * step, step)
            shares = np.histogram(station.speeds, edges, weights=station.weights)[0] * 100 / station.weights.sum()
            with np.errstate(over="ignore"):
                fitted = -100 * np.diff(np.exp(-((edges / scale) ** shape)))
            across, middles = linear_ticks(0, edges[-1] * self.factor), (edges[1:] - step / 2) * self.factor
            title = tr("Time in each {step:.2g} {unit} (%)", step=step * self.factor, unit=self.unit)
            chart = Chart(self.unit, across, title, ticks_from_zero(shares, fitted))
            chart.band(
                np.repeat(edges * self.factor, 2)[1:-1],
                np.zeros(2 * len(shares)),
                np.repeat(shares, 2),
                PALE,
                tr("Observed"),
            )
            chart.line(middles, fitted, BLUE, "Weibull")
            charts.append(chart.svg())
        if station.bearings:
            limits = linear_ticks(0, max(np.nan_to_num(station.exceeded[LEVELS.index(1)]), 1) * self.factor, 5)[
                1:-1
            ] or [1.0]
            names = [
                f"< {limits[0]:g}",
                *(f"{low:g} – {high:g}" for low, high in zip(limits, limits[1:])),
                f"≥ {limits[-1]:g}",
            ]
            classes = [(colour_at(number / len(limits)), f"{name} {self.unit}") for number, name in enumerate(names)]
            stacked = rose_by_speed(
                station.speeds, station.weights, station.bearings, [each / self.factor for each in limits]
            )
            charts.append(rose(stacked, classes, "NESW"))
        yield html.side_by_side(*charts)
        if station.rose:
            yield html.table(
                [tr("From"), *(f"{SECTOR_DEGREES * n}°" for n in range(SECTORS)), tr("Calm")],
                [["%", *station.rose.sectors, station.rose.calm]],
            )


def _coverage(station: Station) -> str:
    first_year, shares = station.coverage
    width = min(860 / len(shares), 48)
    parts = [label(27, 14 * month + 11, name, "end") for month, name in enumerate(month_names())]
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


def _number(value: float, decimals: int = 1) -> str:
    return "—" if math.isnan(value) else f"{value:.{decimals}f}"
