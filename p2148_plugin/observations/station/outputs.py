"""A station's statistics as named numbers, as a table, and as a report's file."""

from __future__ import annotations

import math
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ...basics.errors import MapSetError
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...files.staging import staged
from ...files.tables.columns import Column
from ...maps.method.annex1 import curve_at
from ...maps.method.levels import LEVELS
from ...maps.queries import log_map_set
from ...maps.sets.mapset import MapSet
from ..statistics.extremes import REASONS, Quality
from ..statistics.settings import MONTHLY_PERCENTILES
from ..statistics.station import Station
from .analysis import StationResult
from .report import Reference, station_report


def numbers_of(station: Station) -> dict[str, float | None]:
    tail = station.tail
    numbers = {"MEAN": station.mean, "THRESHOLD": station.threshold, "SHAPE": tail.shape[0], "SCALE": tail.scale[0]}
    numbers.update(RETURN_50=station.returns[50][0], RETURN_100=station.returns[100][0])
    counted = {"PEAKS": len(station.peaks), "RECORDS": len(station.speeds), "LARGEST": float(station.speeds.max())}
    return {**{name: or_none(value) for name, value in numbers.items()}, **counted}


def rows_of(station: Station) -> list[list[object]]:
    """For `table_columns`."""
    tail, rows = station.tail, list[list[object]]()

    def add(
        statistic: str, values: Iterable[float], level: float | None = None, month: int | None = None, note: str = ""
    ) -> None:
        value, low, high = [*map(or_none, values), None, None][:3]
        rows.append([statistic, month, level, value, low, high, note or ("" if value is not None else scant)])

    scant = tr("fewer than 10 records")
    quality = "" if tail.quality[0] == Quality.GOOD else tr(REASONS[Quality(tail.quality[0])])
    add("records", [len(station.speeds)])
    add("years_covered", [station.years_covered])
    add("years_spanned", [station.years_spanned])
    add("mean", [station.mean])
    add("largest", [station.speeds.max()])
    for p, wind, short in zip(LEVELS, station.exceeded, station.too_short):
        add("exceeded", [wind], p, note=tr("the record is too short for this level") if short else "")
    for month, (mean, *percentiles) in enumerate(station.monthly, 1):
        add("monthly_mean", [mean], month=month)
        for percentile, wind in zip(MONTHLY_PERCENTILES, percentiles):
            add("monthly_percentile", [wind], percentile, month)
    add("threshold", [station.threshold])
    add("peaks", [len(station.peaks)])
    add("shape", tail.shape, note=quality)
    add("scale", tail.scale, note=quality)
    for period in station.periods:
        too_brief = tr("shorter than the time between storms") if math.isnan(station.returns[period][0]) else ""
        add("return", station.returns[period], period, note=quality or too_brief)
    return rows


def table_columns() -> list[Column]:
    return [
        Column("statistic", tr("Statistic"), is_text=True),
        Column("month", tr("Month")),
        Column("level", tr("p (%), percentile or years")),
        Column("value", tr("Value (speeds in m/s at 10 m)")),
        Column("lower", tr("Lower limit")),
        Column("upper", tr("Upper limit")),
        Column("note", tr("Note"), is_text=True),
    ]


def reference_at(
    position: tuple[float, float] | None, maps: Path, is_named: bool, progress: Progress
) -> Reference | None:
    """The map set's curve at the station. Only a set that the user named must exist."""
    if position is None:
        return None
    try:
        map_set = MapSet(maps)
    except MapSetError:
        if is_named:
            raise
        progress.info("There is no default map set, so the report has no curve to compare with.")
        return None
    log_map_set(map_set, progress)
    winds = np.array(curve_at(map_set.field(), *position))
    if np.isnan(winds).any():
        progress.warn("This place lies outside the map set, or in a gap in it.")
        return None
    return Reference(map_set.source.shown, winds)


def write_report(result: StationResult, reference: Reference | None, target: Path) -> None:
    notes = [*result.notes, *([f"{tr('Map set')}: {reference.label}"] if reference else [])]
    with staged(target) as path:
        page = station_report(result.name, result.station, reference, notes, result.warnings)
        path.write_text(page, encoding="utf-8", errors="replace")


def or_none(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
