"""The part of a station's report that gives its recommended extreme winds in detail."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....basics.arrays import Floats
from ....basics.i18n import tr
from ....basics.times import as_stamp
from ....files.pages import html
from ...statistics.rose import SECTOR_DEGREES, SECTORS
from ...statistics.settings import STANDARD_PERIODS
from ...statistics.station import Station
from ..analysis import StationResult
from ..titles import month_names
from .cyclones import own_cyclones_only
from .wording import ReportWording


def extreme_sections(result: StationResult, words: ReportWording) -> Iterator[str]:
    station = result.station
    has_answer = bool(np.isfinite(result.recommended()).any())
    if has_answer and _has_more_to_show(result):
        yield _by_period(result, words)
    if station and len(station.paper.peaks):
        yield _highest_storms(result, station, words)
    if station and has_answer:
        yield from _by_month_and_direction(result, station, words)


def _has_more_to_show(result: StationResult) -> bool:
    """Tell whether a table by return period would add to the first page."""
    return result.cyclones is not None or tuple(result.annual.periods) != STANDARD_PERIODS


def _by_period(result: StationResult, words: ReportWording) -> str:
    periods = result.annual.periods
    columns = {tr("Recommended"): [words.with_interval(values) for values in result.recommended(periods)]}
    gusts = result.gusts(periods)
    if gusts is not None:
        columns[tr("Gust, by a factor")] = [words.with_interval(values) for values in gusts]
    if result.cyclones and result.station:
        columns[tr("Record alone")] = [words.with_interval(values) for values in result.from_record(periods)]
    if result.cyclones:
        columns[tr("Cyclones alone")] = [words.speed(wind) for wind in result.cyclones.alone(periods)]
    header = [tr("Return period (years)"), *map(words.heading, columns)]
    rows = zip((f"{period:g}" for period in periods), *columns.values())
    return html.whole_section(tr("Values by return period"), html.table(header, rows))


def _highest_storms(result: StationResult, station: Station, words: ReportWording) -> str:
    of_cyclones = result.cyclones.peak_records.tolist() if result.cyclones else []
    rows = []
    for rank, record in enumerate(station.paper.highest_peaks(), 1):
        time = f"{rank}. {as_stamp(station.seconds[record])}"
        if record in of_cyclones:
            time = tr("{time} (cyclone)", time=time)
        rows.append((time, words.with_unit(station.speeds[record])))
    half = (len(rows) + 1) // 2
    header = [tr("Time of the peak"), tr("Peak")]
    tables = [html.table(header, some) for some in (rows[:half], rows[half:]) if some]
    return html.whole_section(tr("The highest storms"), html.side_by_side(*tables))


def _by_month_and_direction(result: StationResult, station: Station, words: ReportWording) -> Iterator[str]:
    sectors = [f"{SECTOR_DEGREES * sector}°" for sector in range(SECTORS)]
    by_month = _table_of_parts(tr("Month"), month_names(), station.storms.by_month(STANDARD_PERIODS), words)
    by_sector = _table_of_parts(tr("From"), sectors, station.storms.by_sector(STANDARD_PERIODS), words)
    if not by_month and not by_sector:
        return
    title = tr("Return values by month and by direction") if by_sector else tr("Return values by month")
    note = tr(
        "Each value counts only the storms of its own row. These values are less sure than the whole year's: in our "
        "tests they were exceeded about twice as often as they should be."
    )
    notes = html.paragraph(f"{note} {own_cyclones_only(result)}".strip(), "small")
    yield html.whole_section(title, html.side_by_side(by_month, by_sector), notes)


def _table_of_parts(title: str, names: list[str], values: Floats | None, words: ReportWording) -> str:
    if values is None or np.isnan(values).all():
        return ""
    header = [title, *(words.heading(words.return_value(period)) for period in STANDARD_PERIODS)]
    return html.table(header, [[name, *map(words.with_interval, row)] for name, row in zip(names, values)])
