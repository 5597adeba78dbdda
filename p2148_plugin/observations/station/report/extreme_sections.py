"""The part of a station's report that is about extreme winds."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ....basics.arrays import Floats
from ....basics.i18n import tr, translatable
from ....basics.times import as_stamp
from ....files.pages import html
from ....files.pages.chart import Chart
from ....files.pages.html import BLUE, GREEN, ORANGE, PALE
from ....files.pages.ticks import decade_ticks, linear_ticks
from ...statistics.pareto import excess_at
from ...statistics.rose import SECTOR_DEGREES, SECTORS
from ...statistics.settings import STANDARD_PERIODS
from ...statistics.station import BAND_PERIODS, Station
from ..cautions import METHODS
from .sections import TOO_WIDE, Sections, is_too_wide, month_names

_COLOURS = {"storms": BLUE, "pot": "#777777", "gumbel": GREEN, "gev": "#cc79a7"}
_LIMITS = (
    translatable(
        "No method makes one station enough in a cyclone belt. This one often fails to notice a second kind of "
        "storm: it noticed simulated hurricanes in about a third of records, and where it missed them it was 27 to "
        "41 % low."
    ),
    translatable(
        "Short records mislead. From 3, 5, 15 and 40 years, the value is exceeded 2.8, 2.0, 1.3 and 1.1 times too "
        "often, and from 3 to 5 years its error is 7 to 10 %."
    ),
    translatable(
        "Values for a month or a sector are exceeded about twice too often. In a very steady climate the value is 6 "
        "% high."
    ),
    translatable(
        "It is the wind at that sensor, with no correction for its exposure. It is not a building code's design wind."
    ),
)


def limits() -> str:
    return html.section(tr("Limits of the method"), *(html.paragraph(tr(limit), "small") for limit in _LIMITS))


class ExtremeSections(Sections):
    def parts(self) -> Iterator[str]:
        yield html.section(tr("Extreme winds"), self._return_table(), html.side_by_side(*self._extremes()))
        if station := self.result.station:
            yield html.section(tr("The highest storms"), html.side_by_side(*self._storms(station)))
            if np.isfinite(station.storms.fit.scale[0]):
                yield html.section(tr("Extreme winds by month and by direction"), *self._by_part(station))

    @cached_property
    def _returns(self) -> dict[str, dict[float, Floats]]:
        """By method, the recommended one first."""
        station, annual = self.result.station, self.result.annual
        periods = [*BAND_PERIODS, *annual.periods]
        own = {"storms": dict(zip(periods, station.storms.whole(periods))), "pot": station.returns} if station else {}
        return {**own, **annual.returns}

    def _return_table(self) -> str:
        annual = self.result.annual
        rows = [
            [f"{t:g}", *(self.with_interval(values[t]) for values in self._returns.values())] for t in annual.periods
        ]
        notes = [
            tr("In {unit}, each with its {interval}.", unit=self.unit, interval=self.interval_name),
            tr("The first method is the recommended one, and the others are second opinions."),
        ]
        if self.result.station:
            notes.append(tr("Peaks over threshold tends to be too low."))
        if not annual.is_enough:
            notes.append(tr("Gumbel and GEV need ten years that are each 70 % covered."))
        if is_too_wide(self._returns["gev"][100]):
            notes.append(f"GEV: {tr(TOO_WIDE)}.")
        header = [tr("Return period (years)"), *(tr(METHODS[name]) for name in self._returns)]
        return html.table(header, rows) + html.paragraph(" ".join(notes), "small")

    def _by_part(self, station: Station) -> Iterator[str]:
        header = [tr("{years:g}-year wind", years=period) for period in STANDARD_PERIODS]
        sectors = [f"{SECTOR_DEGREES * number}°" for number in range(SECTORS)]
        tables = [
            html.table([title, *header], ([name, *map(self.with_interval, row)] for name, row in zip(names, values)))
            for title, names, values in (
                (tr("Month"), month_names(), station.storms.by_month(STANDARD_PERIODS)),
                (tr("From"), sectors, station.storms.by_sector(STANDARD_PERIODS)),
            )
            if values is not None
        ]
        note = tr("Each is exceeded once in that many years by the wind of that month, or from that sector, alone.")
        yield html.group("whole", html.side_by_side(*tables), html.paragraph(f"{self.unit}. {note}", "small"))

    def _extremes(self) -> Iterator[str]:
        station = self.result.station
        curves = {
            name: np.array([values[t] for t in BAND_PERIODS]).T * self.factor for name, values in self._returns.items()
        }
        curves = {name: curve for name, curve in curves.items() if np.isfinite(curve[0]).any()}
        if not curves:
            return
        by_storms = station if "storms" in curves else None
        highest = np.sort(by_storms.peaks if by_storms else self.result.annual.speeds)[::-1] * self.factor
        periods = (len(highest) + 1) / np.arange(1, len(highest) + 1)  # Weibull's plotting positions
        periods = periods * (by_storms.tail.years[0] / len(highest) if by_storms else 1)
        main, (_, low, high) = next(iter(curves.items()))
        top = min(
            max(np.fmax.reduce(high), highest[0], *(np.fmax.reduce(curve[0]) for curve in curves.values())),
            2.5 * highest[0],
        )
        ticks = linear_ticks(min(np.fmin.reduce(low), highest[periods >= 1].min(initial=top)), top)
        chart = Chart(tr("Return period (years)"), decade_ticks(1, 1000), self.unit, ticks, log_x=True)
        chart.band(BAND_PERIODS, low, high, PALE, f"{self.interval_name}: {tr(METHODS[main])}")
        for name, curve in curves.items():
            chart.line(BAND_PERIODS, curve[0], _COLOURS[name], tr(METHODS[name]), dashed=name != main)
        chart.dots(
            periods[periods >= 1],
            highest[periods >= 1],
            ORANGE,
            tr("Storm peaks") if by_storms else tr("Annual maxima"),
        )
        yield chart.svg()
        if by_storms and "pot" in curves:
            yield self._by_threshold(by_storms)

    def _by_threshold(self, station: Station) -> str:
        thresholds, winds = (values * self.factor for values in station.by_threshold())
        chosen, largest = station.paper_winds[-1] * self.factor, station.speeds.max() * self.factor
        ticks = linear_ticks(
            0.97 * min(np.fmin.reduce(winds), largest), 1.03 * max(min(np.fmax.reduce(winds), 2 * chosen), largest)
        )
        across = linear_ticks(thresholds[0], thresholds[-1])
        chart = Chart(
            f"{tr('Threshold')} ({self.unit})", across, f"{tr('{years:g}-year wind', years=100)} ({self.unit})", ticks
        )
        chart.line(thresholds, winds, "#777777", tr(METHODS["pot"]))
        chart.line([across[0], across[-1]], [largest] * 2, "#222", tr("Largest record"), dashed=True)
        chart.dots([station.threshold * self.factor], [chosen], ORANGE, tr("The threshold used"), radius=5)
        return chart.svg()

    def _storms(self, station: Station) -> Iterator[str]:
        rows = [(as_stamp(station.seconds[i]), float(station.speeds[i] * self.factor)) for i in station.highest_peaks()]
        yield html.table([tr("Time of the peak"), self.unit], rows)
        shape, scale = station.tail.shape[0], station.tail.scale[0]
        facts = [(tr("Threshold"), self.speed(station.threshold)), (tr("Storm peaks"), str(len(station.peaks)))]
        facts += [(tr("Shape"), "—" if np.isnan(shape) else f"{shape:.4f}"), (tr("Scale"), self.speed(scale))]
        yield html.table([tr("Peaks over threshold"), ""], [*facts, (tr("Quality of the fit"), station.quality_text)])
        if not np.isnan(shape):
            peaks = np.sort(station.peaks)[::-1] * self.factor
            log_odds = np.log((len(peaks) + 1) / np.arange(1, len(peaks) + 1))
            expected = (station.threshold + excess_at(shape, scale, log_odds)) * self.factor
            ticks = linear_ticks(station.threshold * self.factor, max(peaks[0], expected[0]))
            chart = Chart(
                tr("Fitted quantile ({unit})", unit=self.unit),
                ticks,
                tr("Observed peak ({unit})", unit=self.unit),
                ticks,
            )
            chart.line(ticks, ticks, BLUE, tr("Perfect fit"))
            chart.dots(expected, peaks, ORANGE, tr("Storm peaks"), radius=2)
            yield chart.svg()
