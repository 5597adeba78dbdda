"""A station's statistics as one self-contained HTML file. Every text is escaped here."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from ...basics.arrays import Floats
from ...basics.i18n import tr
from ...files.pages.chart import Chart, label
from ...files.pages.ticks import decade_ticks, linear_ticks
from ...maps.method.levels import LEVELS
from ..statistics.extremes import REASONS, Quality
from ..statistics.pareto import excess_at
from ..statistics.settings import MONTHLY_PERCENTILES
from ..statistics.station import BAND_PERIODS, Station

_BLUE, _ORANGE, _PALE = "#0072b2", "#d55e00", "#c6e2f3"
_STYLE = """
body { font: 15px/1.45 sans-serif; color: #222; background: #fff; max-width: 1040px; margin: 2em auto; padding: 0 1em }
h1 { overflow-wrap: anywhere } h2 { border-bottom: 1px solid #ccc; margin-top: 1.4em }
section { display: flex; flex-wrap: wrap; gap: 1em 2em; align-items: flex-start }
section > svg { flex: 1 1 420px; max-width: 620px }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
td, th { padding: 1px 10px; text-align: right; border-bottom: 1px solid #eee }
.warning { background: #fff3cd; border-left: 4px solid #e69f00; padding: 6px 12px }
"""


@dataclass(frozen=True)
class Reference:
    """The map set's curve at the station."""

    label: str
    winds: Floats


def station_report(
    name: str, station: Station, reference: Reference | None, notes: Sequence[str], warnings: Sequence[str]
) -> str:
    title = escape(tr("Wind statistics: {name}", name=name))
    body = [
        f"<h1>{title}</h1>",
        _paragraph(tr("From your own observations, not from ITU-R P.2148. Speeds are in m/s at 10 m.")),
        *(f'<p class="warning">{escape(warning)}</p>' for warning in warnings),
        _section(tr("Summary"), _summary(station), _return_table(station)),
        _section(tr("Exceedance curve"), *_exceedance(station, reference)),
        _section(tr("Monthly climate"), *_monthly(station)),
        _section(tr("Extreme winds"), *_extremes(station)),
        _section(tr("Data coverage"), _coverage(station)),
        _paragraph(tr("The darker a month, the more of it is covered by records. White has none.")),
        f"<h2>{escape(tr('Input and method'))}</h2>",
        *map(_paragraph, notes),
    ]
    head = f'<meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>{title}</title>'
    return (
        f"<!doctype html>\n<html><head>{head}<style>{_STYLE}</style></head><body>\n"
        + "\n".join(body)
        + "\n</body></html>\n"
    )


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def _section(title: str, *parts: str) -> str:
    return f"<h2>{escape(title)}</h2><section>{''.join(parts)}</section>"


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        return ("—" if math.isnan(value) else f"{value:.2f}") if isinstance(value, float) else escape(str(value))

    head = "".join(f"<th>{escape(name)}</th>" for name in header)
    body = "".join("<tr>" + "".join(f"<td>{cell(value)}</td>" for value in row) + "</tr>" for row in rows)
    return f"<table><tr>{head}</tr>{body}</table>"


def _speed_ticks(*values: Floats) -> list[float]:
    return linear_ticks(0, max(np.fmax.reduce(part, None, initial=1) for part in values))


def _summary(station: Station) -> str:
    first, last = station.seconds[[0, -1]].astype("datetime64[s]").astype("datetime64[D]")
    tail = station.tail
    rows = [
        (tr("Period"), f"{first} – {last}"),
        (tr("Records"), f"{len(station.speeds):,}"),
        (tr("Years covered; spanned"), f"{station.years_covered:.2f}; {station.years_spanned:.2f}"),
        (tr("Mean"), station.mean),
        (tr("Largest record"), float(station.speeds.max())),
        (tr("Threshold"), station.threshold),
        (tr("Storm peaks"), len(station.peaks)),
        (tr("Shape; scale"), "—" if np.isnan(tail.shape[0]) else f"{tail.shape[0]:.4f}; {tail.scale[0]:.4f}"),
        (tr("Quality of the fit"), tr(REASONS[Quality(tail.quality[0])])),
    ]
    return _table([], rows)


def _interval_name(station: Station) -> str:
    return tr("{level:g} % interval", level=station.settings.confidence)


def _return_table(station: Station) -> str:
    rows = []
    for period in station.periods:
        value, low, high = station.returns[period]
        rows.append((f"{period:g}", value, "—" if math.isnan(value) else f"{low:.2f} – {high:.2f}"))
    return _table([tr("Return period (years)"), tr("Wind speed"), _interval_name(station)], rows)


def _exceedance(station: Station, reference: Reference | None) -> list[str]:
    winds = station.exceeded
    ticks = _speed_ticks(winds, reference.winds if reference else winds)
    chart = Chart(tr("Exceedance probability p (%)"), decade_ticks(0.01, 100), "m/s", ticks, log_x=True)
    chart.line(LEVELS, winds, _BLUE, dashed=True)
    chart.line(LEVELS, np.where(station.too_short, np.nan, winds), _BLUE, tr("Observed"))
    header = ["p (%)", tr("Observed")]
    rows = [[f"{p:g}{' *' * short}", wind] for p, wind, short in zip(LEVELS, winds, station.too_short)]
    if reference:
        chart.line(LEVELS, reference.winds, _ORANGE, reference.label[:48])
        header.append(tr("Map set"))
        rows = [[*row, wind] for row, wind in zip(rows, reference.winds)]
    footnote = _paragraph(tr("* and dashes: the record is too short for this level.")) if any(station.too_short) else ""
    return [chart.svg(), _table(header, rows), footnote]


def _monthly(station: Station) -> list[str]:
    months = range(1, 13)
    names = [tr("Mean"), *(f"P{percentile}" for percentile in MONTHLY_PERCENTILES)]
    chart = Chart(tr("Month"), months, "m/s", _speed_ticks(station.monthly))
    for name, colour, values in zip(names, ("#222", "#56b4e9", "#009e73", "#e69f00", _ORANGE), station.monthly.T):
        chart.line(months, values, colour, name)
        chart.dots(months, values, colour)
    return [chart.svg(), _table([tr("Month"), *names], ([month, *row] for month, row in zip(months, station.monthly)))]


def _extremes(station: Station) -> list[str]:
    tail = station.tail
    if np.isnan(tail.shape[0]):
        return [_paragraph(tr("No return values: {reason}.", reason=tr(REASONS[Quality(tail.quality[0])])))]
    peaks = np.sort(station.peaks)[::-1]
    odds = (len(peaks) + 1) / np.arange(1, len(peaks) + 1)  # Weibull's plotting positions
    fitted, low, high = np.array([station.returns[period] for period in BAND_PERIODS]).T
    bottom = np.fmin.reduce(low)
    top = min(max(np.fmax.reduce(high), peaks[0]), 2.5 * peaks[0])
    levels = Chart(tr("Return period (years)"), decade_ticks(1, 1000), "m/s", linear_ticks(bottom, top), log_x=True)
    levels.band(BAND_PERIODS, low, high, _PALE, _interval_name(station))
    levels.line(BAND_PERIODS, fitted, _BLUE, tr("Fit"))
    periods = odds * tail.years[0] / len(peaks)
    levels.dots(periods[periods >= 1], peaks[periods >= 1], _ORANGE, tr("Storm peaks"))

    expected = station.threshold + excess_at(tail.shape[0], tail.scale[0], np.log(odds))
    ticks = linear_ticks(station.threshold, max(peaks[0], expected[0]))
    quantiles = Chart(tr("Fitted quantile (m/s)"), ticks, tr("Observed peak (m/s)"), ticks)
    quantiles.line(ticks, ticks, _BLUE, tr("Perfect fit"))
    quantiles.dots(expected, peaks, _ORANGE, tr("Storm peaks"), radius=2)
    return [levels.svg(), quantiles.svg()]


def _coverage(station: Station) -> str:
    first_year, shares = station.coverage
    width = min(960 / len(shares), 48)
    parts = [label(24, 14 * month + 11, str(month + 1), "end") for month in range(12)]
    for column, year in enumerate(shares):
        for month, share in enumerate(year):
            parts.append(
                f'<rect x="{30 + column * width:.1f}" y="{14 * month}" width="{width:.1f}" height="14" stroke="#eee" '
                f'fill="{_BLUE}" fill-opacity="{share:.2f}"><title>{first_year + column}-{month + 1:02}: {share:.0%}'
                "</title></rect>"
            )
        if (first_year + column) % (1 if width > 40 else 5 if width > 8 else 20) == 0:
            parts.append(label(30 + (column + 0.5) * width, 186, str(first_year + column)))
    return f'<svg viewBox="0 0 1010 192" role="img" font-size="12" style="max-width: none">{"".join(parts)}</svg>'
