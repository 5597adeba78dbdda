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
from ..sources.record_source import RecordSource
from ..sources.records import ReadOptions
from ..statistics.settings import STANDARD_PERIODS, ExtremeSettings
from .analysis import StationResult, analyse_records
from .cautions import FEW_MAXIMA
from .grouping import choose_station, stations_for
from .outputs import or_none
from .titles import station_numbers


class StationRow(NamedTuple):
    position: tuple[float, float] | None
    values: list[object]


def station_columns(probabilities: Sequence[float]) -> list[Column]:
    scale = SpeedScale().describe()

    def design_winds(prefix: str) -> list[Column]:
        names = (f"{prefix}_{period:g}" for period in STANDARD_PERIODS)
        return [Column(name, f"{station_numbers()[name.upper()]}, {scale}") for name in names]

    return [
        Column("station", tr("Station"), is_text=True),
        Column("records", tr("Records")),
        Column("years", tr("Years covered")),
        Column("mean", f"{tr('Mean wind')}, {scale}", graded="m/s"),
        Column("largest", f"{tr('Largest record')} (m/s)"),
        *(
            Column(
                wind_field(p), tr("Wind exceeded {p} % of the time, {scale}", p=f"{p:.10g}", scale=scale), prefix="W_"
            )
            for p in probabilities
        ),
        *design_winds("return"),
        Column("quality", tr("Quality of the return values"), is_text=True),
        Column("name", tr("Name"), is_text=True),
        Column("warnings", tr("Warnings"), is_text=True),
        *design_winds("storms"),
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
    stations = stations_for(source, options, progress.part(0, 0.6), keep_going=True)
    if options.station:
        stations = [choose_station(stations, options, progress)]
    rows, notes, warnings = [], dict[str, None](), Counter[str]()
    credits, sources = dict[str, None](), dict[str, None]()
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
            nulls = [None] * (6 + len(probabilities))
            rows.append(StationRow(position, [label, *nulls, str(error), records.name, "", None, None]))
            continue
        own = result.warnings()
        storms = map(or_none, result.recommended()[:, 0] if result.station else [math.nan] * 2)
        rows.append(
            StationRow(
                position,
                [label, *_values(result, probabilities), records.name or result.source, " ".join(own), *storms],
            )
        )
        credits.update(dict.fromkeys(result.credits))
        sources.update(dict.fromkeys([result.source.partition(" at ")[0]]))
        records.parts.clear()
        notes.update(dict.fromkeys(result.notes[:-2]))
        warnings.update(own)
    for note in list(notes)[:20]:
        progress.on_info(note)
    for warning, count in warnings.most_common(20):
        progress.warn("At {count} [station|stations]: {warning}", count=count, warning=warning)
    if unplaced := sum(row.position is None for row in rows):
        progress.warn("{count} [station has|stations have] no known position, and so no geometry.", count=unplaced)
    progress.info("{count} [station|stations] written.", count=len(rows))
    tags = {
        **origin_tags(source.name, source="; ".join(sources) if all(sources) else ""),
        "NOTES": " ".join(list(notes)[:20]),
    }
    return rows, {**tags, "CREDITS": " ".join(credits)} if credits else tags


def _values(result: StationResult, probabilities: Sequence[float]) -> list[object]:
    if station := result.station:
        winds = [
            station.climate.mean,
            station.speeds.max(),
            *station.climate.exceeded_for(probabilities),
            *station.paper.design_winds,
        ]
        return [len(station.speeds), station.record.years_covered, *map(or_none, winds), station.paper.quality_text]
    annual = result.annual
    winds = [math.nan, annual.speeds.max(), *[math.nan] * len(probabilities), *annual.design_winds("gumbel")]
    method = tr("Gumbel, on annual maxima") if annual.is_enough else tr(FEW_MAXIMA)
    return [len(annual.speeds), len(annual.speeds), *map(or_none, winds), method]
