"""Every station in an input, as one row each."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.units import SpeedScale
from ...files.tables.columns import Column
from ...maps.queries import wind_field
from ..cleaning import Cleaner, origin_tags
from ..sources.reading import RecordSource
from ..sources.records import ReadOptions
from ..statistics.settings import STANDARD_PERIODS, ExtremeSettings
from .analysis import StationResult, analyse_records
from .cautions import FEW_MAXIMA
from .outputs import or_none
from .sorting import choose_station, sort_stations


class StationRow(NamedTuple):
    position: tuple[float, float] | None
    values: list[object]


def station_columns(probabilities: Sequence[float]) -> list[Column]:
    scale = SpeedScale().describe()
    return [
        Column("station", tr("Station"), is_text=True),
        Column("records", tr("Records")),
        Column("years", tr("Years covered")),
        Column("mean", f"{tr('Mean wind')} (m/s)", graded="m/s"),
        Column("largest", f"{tr('Largest record')} (m/s)"),
        *(
            Column(
                wind_field(p), tr("Wind exceeded {p} % of the time, {scale}", p=f"{p:.10g}", scale=scale), prefix="W_"
            )
            for p in probabilities
        ),
        *(
            Column(f"return_{period:g}", f"{tr('{years:g}-year wind', years=period)} (m/s)")
            for period in STANDARD_PERIODS
        ),
        Column("quality", tr("Quality of the return values"), is_text=True),
        Column("name", tr("Name"), is_text=True),
        Column("warnings", tr("Warnings"), is_text=True),
    ]


def analyse_stations(
    source: RecordSource,
    options: ReadOptions,
    settings: ExtremeSettings,
    probabilities: Sequence[float],
    progress: Progress,
) -> tuple[list[StationRow], dict[str, str]]:
    """A station that fails gets no values, and the reason as its quality. Also returns what the output records."""
    Cleaner(options)  # a wrong option is no station's fault
    stations = sort_stations(source, progress.part(0, 0.6), keep_going=True)
    if options.station:
        stations = [choose_station(stations, options, progress)]
    rows, notes, warnings = [], dict[str, None](), Counter[str]()
    for done, records in enumerate(stations):
        progress.step(0.6 + 0.4 * done / len(stations))
        label, position = (
            records.id or source.name,
            records.position or (options.position if len(stations) == 1 else None),
        )
        try:
            if records.fault:
                raise InputError("{causes}", causes=records.fault)
            result = analyse_records(records, source.name, options, settings)
        except InputError as error:
            progress.warn("Station {name} got NULL: {cause}", name=label, cause=error)
            rows.append(StationRow(position, [label, *[None] * (6 + len(probabilities)), str(error), records.name, ""]))
            continue
        own = result.warnings()
        rows.append(StationRow(position, [label, *_values(result, probabilities), records.name, " ".join(own)]))
        notes.update(dict.fromkeys(result.notes[:-2]))
        warnings.update(own)
    for note in list(notes)[:20]:
        progress.on_info(note)
    for warning, count in warnings.most_common(20):
        progress.warn("At {count} [station|stations]: {warning}", count=count, warning=warning)
    if unplaced := sum(row.position is None for row in rows):
        progress.warn("{count} [station has|stations have] no known position, and so no geometry.", count=unplaced)
    progress.info("{count} [station|stations] written.", count=len(rows))
    return rows, {**origin_tags(source.name), "NOTES": " ".join(list(notes)[:20])}


def _values(result: StationResult, probabilities: Sequence[float]) -> list[object]:
    if station := result.station:
        winds = [station.mean, station.speeds.max(), *station.exceeded_for(probabilities), *station.design_winds]
        return [len(station.speeds), station.years_covered, *map(or_none, winds), station.quality_text]
    annual = result.annual
    winds = [math.nan, annual.speeds.max(), *[math.nan] * len(probabilities), *annual.design_winds["gumbel"]]
    method = tr("Gumbel, on annual maxima") if annual.is_enough else tr(FEW_MAXIMA)
    return [len(annual.speeds), len(annual.speeds), *map(or_none, winds), method]
