"""The part of a station's report that is about extreme winds."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....basics.arrays import Floats
from ....basics.i18n import tr, translatable
from ....basics.times import as_stamp
from ....files.pages import html
from ...statistics.rose import SECTOR_DEGREES, SECTORS
from ...statistics.settings import BAND_PERIODS, STANDARD_PERIODS
from ...statistics.station import Station
from ..analysis import StationResult
from ..titles import METHODS
from . import extreme_plots as plots
from .sections import TOO_WIDE, is_too_wide
from .speeds import Speeds, month_names, number

_Returns = dict[str, dict[float, Floats]]  # by method and period: the value, and its lower and upper limit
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


def extreme_sections(result: StationResult, speeds: Speeds) -> Iterator[str]:
    returns = _returns(result)
    charts = html.side_by_side(*_charts(result, returns, speeds))
    yield html.section(tr("Extreme winds"), _return_table(result, returns, speeds), charts)
    station = result.station
    if station:
        yield _highest_storms(station, speeds)
    if station and np.isfinite(station.storms.fit.scale[0]):
        yield _by_month_and_direction(station, speeds)


def _returns(result: StationResult) -> _Returns:
    """Gather each method's return values, with the recommended method first."""
    station = result.station
    if not station:
        return result.annual.returns
    periods = [*BAND_PERIODS, *result.annual.periods]
    by_storms = dict(zip(periods, station.storms.whole(periods)))
    return {"storms": by_storms, "pot": station.paper.returns, **result.annual.returns}


def _return_table(result: StationResult, returns: _Returns, speeds: Speeds) -> str:
    header = [tr("Return period (years)"), *(tr(METHODS[method]) for method in returns)]
    rows = [
        [f"{period:g}", *(speeds.with_interval(values[period]) for values in returns.values())]
        for period in result.annual.periods
    ]
    notes = [
        tr("In {unit}, each with its {interval}.", unit=speeds.unit, interval=speeds.interval_name),
        tr("The first method is the recommended one, and the others are second opinions."),
    ]
    if result.station:
        notes.append(tr("Peaks over threshold tends to be too low."))
    if not result.annual.is_enough:
        notes.append(tr("Gumbel and GEV need ten years that are each 70 % covered."))
    if is_too_wide(returns["gev"][100]):
        notes.append(f"GEV: {tr(TOO_WIDE)}.")
    return html.table(header, rows) + html.paragraph(" ".join(notes), "small")


def _charts(result: StationResult, returns: _Returns, speeds: Speeds) -> Iterator[str]:
    curves = {method: np.array([values[period] for period in BAND_PERIODS]) for method, values in returns.items()}
    curves = {method: curve for method, curve in curves.items() if np.isfinite(curve[:, 0]).any()}
    station = result.station
    if station and "storms" in curves:
        years = station.paper.tail.years[0]
        yield plots.return_level_plot(curves, station.paper.peaks, years, tr("Storm peaks"), speeds)
        if "pot" in curves:
            yield plots.threshold_plot(station, speeds)
    elif curves:
        maxima = result.annual.speeds
        yield plots.return_level_plot(curves, maxima, len(maxima), tr("Annual maxima"), speeds)


def _highest_storms(station: Station, speeds: Speeds) -> str:
    paper = station.paper
    peaks = [(as_stamp(station.seconds[i]), float(station.speeds[i] * speeds.factor)) for i in paper.highest_peaks()]
    shape = paper.tail.shape[0]
    facts = [
        (tr("Threshold"), speeds.with_unit(paper.threshold)),
        (tr("Storm peaks"), len(paper.peaks)),
        (tr("Shape"), number(shape, 4)),
        (tr("Scale"), speeds.with_unit(paper.tail.scale[0])),
        (tr("Quality of the fit"), paper.quality_text),
    ]
    parts = [
        html.table([tr("Time of the peak"), speeds.unit], peaks),
        html.table([tr("Peaks over threshold"), ""], facts),
    ]
    if not np.isnan(shape):
        parts.append(plots.quantile_plot(station, speeds))
    return html.section(tr("The highest storms"), html.side_by_side(*parts))


def _by_month_and_direction(station: Station, speeds: Speeds) -> str:
    tables = [_table_of_parts(tr("Month"), month_names(), station.storms.by_month(STANDARD_PERIODS), speeds)]
    by_sector = station.storms.by_sector(STANDARD_PERIODS)
    if by_sector is not None:
        sectors = [f"{SECTOR_DEGREES * sector}°" for sector in range(SECTORS)]
        tables.append(_table_of_parts(tr("From"), sectors, by_sector, speeds))
    note = tr("Each is exceeded once in that many years by the wind of that month, or from that sector, alone.")
    whole = html.group("whole", html.side_by_side(*tables), html.paragraph(f"{speeds.unit}. {note}", "small"))
    return html.section(tr("Extreme winds by month and by direction"), whole)


def _table_of_parts(title: str, names: list[str], values: Floats, speeds: Speeds) -> str:
    header = [title, *(tr("{years:g}-year wind", years=period) for period in STANDARD_PERIODS)]
    return html.table(header, [[name, *map(speeds.with_interval, row)] for name, row in zip(names, values)])
