"""Every station in an input, as one row each."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.units import SpeedScale
from ...files.tables.columns import Column
from ...maps.cyclone_winds.wording import tracks_credit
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

_MOST_TOLD = 20  # different notes, and different warnings


class StationRow(NamedTuple):
    position: tuple[float, float] | None
    values: list[object]  # for `station_columns`


def station_columns(probabilities: Sequence[float]) -> list[Column]:
    scale = SpeedScale().describe()

    def exceeded(p: float) -> Column:
        title = tr("Wind exceeded {p} % of the time, {scale}", p=f"{p:.10g}", scale=scale)
        return Column(wind_field(p), title, prefix="W_")

    def design_winds(prefix: str) -> list[Column]:
        titles = station_numbers()
        # As a prefix it gives way in a Shapefile, whose short names then keep their periods.
        return [Column(name, f"{titles[name.upper()]}, {scale}", prefix=prefix) for name in _by_period(prefix)]

    return [
        Column("station", tr("Station"), is_text=True),
        Column("records", tr("Records")),
        Column("years", tr("Years covered")),
        Column("mean", f"{tr('Mean wind')}, {scale}"),
        Column("largest", f"{tr('Largest record')} (m/s)"),
        *map(exceeded, probabilities),
        *design_winds("return"),
        Column("quality", tr("Quality of the return values"), is_text=True),
        Column("name", tr("Name"), is_text=True),
        Column("warnings", tr("Warnings"), is_text=True),
        *design_winds("storms"),
        *design_winds("recommended"),
        Column("cyclones", station_numbers()["CYCLONES"]),
    ]


def with_legend(columns: list[Column], rows: list[StationRow]) -> list[Column]:
    """Mark the column that colours the layer: the recommended 100-year wind, or the mean if no station has one."""
    recommended = [column.name for column in columns].index("recommended_100")
    has_any = any(row.values[recommended] is not None for row in rows)
    name = "recommended_100" if has_any else "mean"
    return [replace(column, graded="m/s") if column.name == name else column for column in columns]


def analyse_stations(
    source: RecordSource,
    options: ReadOptions,
    settings: ExtremeSettings,
    probabilities: Sequence[float],
    progress: Progress,
) -> tuple[list[StationRow], dict[str, str]]:
    """Return a row for each station, and what the output records. One that fails has the reason as its quality."""
    Cleaner(options)  # a wrong option is no station's fault
    stations = stations_for(source, options, progress.part(0, 0.6), keep_going=True)
    if options.station:
        stations = [choose_station(stations, options, progress)]
    if len(stations) > 1:
        options = replace(options, position=None)  # which cannot be that of them all
    names = [column.name for column in station_columns(probabilities)]
    summary = _Summary()
    rows = []
    for done, records in enumerate(stations):
        progress.step(0.6 + 0.4 * done / len(stations))
        label = records.id or source.name
        cells: dict[str, object] = {"station": label, "name": records.name, "warnings": ""}
        try:
            if records.fault:
                raise InputError("{causes}", causes=records.fault)
            result = analyse_records(records, source.name, options, settings)
        except InputError as error:
            progress.warn("Station {name} got NULL: {cause}", name=label, cause=error)
            cells["quality"] = str(error)
        else:
            warnings = result.warnings()
            cells.update(_cells(result, probabilities), name=records.name or result.source, warnings=" ".join(warnings))
            summary.add(result, warnings)
        rows.append(StationRow(records.position or options.position, [cells.get(name) for name in names]))
        records.parts.clear()  # to free its memory
    summary.report(rows, progress)
    return rows, summary.tags(source.name)


def _by_period(prefix: str) -> list[str]:
    return [f"{prefix}_{period:g}" for period in STANDARD_PERIODS]


def _cells(result: StationResult, probabilities: Sequence[float]) -> dict[str, object]:
    """Return the station's statistics by their columns' names, leaving out those that it lacks."""
    station = result.station
    cells: dict[str, object] = {"records": len(result.speeds), "cyclones": result.cyclone_count}
    winds = {"largest": result.speeds.max()}
    winds.update(zip(_by_period("recommended"), result.recommended()[:, 0]))
    if station:
        cells["years"] = station.record.years_covered
        cells["quality"] = station.paper.quality_text
        winds["mean"] = station.climate.mean
        winds.update(zip(map(wind_field, probabilities), station.climate.exceeded_for(probabilities)))
        winds.update(zip(_by_period("return"), station.paper.design_winds))
        winds.update(zip(_by_period("storms"), station.storms.whole()[:, 0]))
    else:
        cells["years"] = len(result.speeds)
        cells["quality"] = tr("Gumbel, on annual maxima") if result.annual.is_enough else tr(FEW_MAXIMA)
        winds.update(zip(_by_period("return"), result.annual.design_winds("gumbel")))
    cells.update({name: or_none(wind) for name, wind in winds.items()})
    return cells


class _Summary:
    """What is said of the stations, with each text once. The dictionaries are sets that keep their order."""

    def __init__(self) -> None:
        self._notes: dict[str, None] = {}
        self._credits: dict[str, None] = {}
        self._sources: dict[str, None] = {}
        self._warnings: Counter[str] = Counter()

    def add(self, result: StationResult, warnings: list[str]) -> None:
        reading_notes = result.notes[:-2]  # without the station's own period and method
        product = result.source.partition(" at ")[0]  # without its node
        self._notes.update(dict.fromkeys(reading_notes))
        self._credits.update(dict.fromkeys(result.credits))
        if result.is_raised_by_cyclones:
            self._credits[tr("Tropical cyclones are from {source}.", source=tracks_credit())] = None
        self._sources[product] = None
        self._warnings.update(warnings)

    def report(self, rows: list[StationRow], progress: Progress) -> None:
        for note in list(self._notes)[:_MOST_TOLD]:
            progress.on_info(note)
        for warning, count in self._warnings.most_common(_MOST_TOLD):
            progress.warn("At {count} [station|stations]: {warning}", count=count, warning=warning)
        unplaced = sum(row.position is None for row in rows)
        if unplaced:
            progress.warn(
                "{count} [station has|stations have] no known position, and so no geometry. Tropical cyclones were "
                "not considered there.",
                count=unplaced,
            )
        progress.info("{count} [station|stations] written.", count=len(rows))

    def tags(self, name: str) -> dict[str, str]:
        source = "; ".join(self._sources) if all(self._sources) else ""
        tags = origin_tags(name, source=source)
        tags["NOTES"] = " ".join(list(self._notes)[:_MOST_TOLD])
        if self._credits:
            tags["CREDITS"] = " ".join(self._credits)
        return tags
