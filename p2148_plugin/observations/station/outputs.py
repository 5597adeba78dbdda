"""A station's statistics as named numbers, as a table, and as a report's file."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from ...basics.errors import MapSetError
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.times import as_stamp
from ...files.tables.columns import Column
from ...maps.method.annex1 import curve_at
from ...maps.method.levels import LEVELS
from ...maps.queries import log_map_set
from ...maps.sets.mapset import MapSet
from ..statistics.extremes import REASONS, Quality
from ..statistics.resource import SECTORS
from ..statistics.settings import MONTHLY_PERCENTILES, STANDARD_PERIODS
from ..statistics.station import Station
from .analysis import StationResult
from .cautions import FEW_MAXIMA
from .report import Reference
from .titles import station_numbers


def numbers_of(result: StationResult) -> dict[str, float | None]:
    """By the names of the algorithm's outputs."""
    station, numbers = result.station, dict.fromkeys(station_numbers(), math.nan)
    for method, winds in {
        **({"return": station.design_winds} if station else {}),
        **result.annual.design_winds,
    }.items():
        numbers.update({f"{method.upper()}_{period:g}": wind for period, wind in zip(STANDARD_PERIODS, winds)})
    if station:
        numbers.update(
            MEAN=station.mean, THRESHOLD=station.threshold, SHAPE=station.tail.shape[0], SCALE=station.tail.scale[0]
        )
        numbers.update(
            WEIBULL_SHAPE=station.weibull[0], WEIBULL_SCALE=station.weibull[1], POWER_DENSITY=station.power_density
        )
        numbers.update(HOURS_ABOVE=station.time_above[0], SPELLS=station.time_above[1])
    numbers["LARGEST"] = result.speeds.max()
    counts = {"RECORDS": len(result.speeds), "PEAKS": len(station.peaks) if station else None}
    return {**{name: or_none(value) for name, value in numbers.items()}, **counts}


def rows_of(result: StationResult) -> list[list[object]]:
    """For `table_columns`. The return values by the main method come last."""
    station, annual = result.station, result.annual
    rows = [
        _row("records", [len(result.speeds)]),
        *(_climate_rows(station) if station else [_row("largest", [result.speeds.max()])]),
    ]
    rows += [_row("annual_maximum", [wind], year) for year, wind in zip(annual.years.tolist(), annual.speeds)]
    for method, returns in annual.returns.items():
        reason = tr(REASONS[Quality.NOT_CONVERGED] if annual.is_enough else FEW_MAXIMA)
        rows += [_row(method, returns[period], period, if_null=reason) for period in annual.periods]
    return [*rows, *(_storm_rows(station) if station else [])]


def _row(
    statistic: str,
    values: Iterable[float],
    level: float | None = None,
    month: int | None = None,
    note: str = "",
    if_null: str = "",
) -> list[object]:
    value, low, high = [*map(or_none, values), None, None][:3]
    return [
        statistic,
        month,
        level,
        value,
        low,
        high,
        note or ("" if value is not None else if_null or tr("fewer than 10 records")),
    ]


def _climate_rows(station: Station) -> Iterator[list[object]]:
    yield _row("years_covered", [station.years_covered])
    yield _row("years_spanned", [station.years_spanned])
    yield _row("mean", [station.mean])
    yield _row("largest", [station.speeds.max()])
    for p, wind, short in zip(LEVELS, station.exceeded, station.too_short):
        yield _row("exceeded", [wind], p, note=tr("the record is too short for this level") if short else "")
    for month, (mean, *percentiles) in enumerate(station.monthly, 1):
        yield _row("monthly_mean", [mean], month=month)
        for percentile, wind in zip(MONTHLY_PERCENTILES, percentiles):
            yield _row("monthly_percentile", [wind], percentile, month)
    for name, value in zip(
        ("weibull_shape", "weibull_scale", "power_density"), (*station.weibull, station.power_density)
    ):
        yield _row(name, [value])
    if station.rose:
        yield from (_row("sector_share", [share], 360 // SECTORS * n) for n, share in enumerate(station.rose.sectors))
        yield _row("calm_share", [station.rose.calm])
    if station.settings.speed is not None:
        for name, value in zip(("hours_above", "spells", "longest_spell"), station.time_above):
            yield _row(name, [value], station.settings.speed)


def _storm_rows(station: Station) -> Iterator[list[object]]:
    quality = "" if station.quality_text == tr(REASONS[Quality.GOOD]) else station.quality_text
    for rank, index in enumerate(station.highest_peaks(), 1):
        yield _row("highest_peak", [station.speeds[index]], rank, note=as_stamp(station.seconds[index]))
    yield _row("threshold", [station.threshold])
    yield _row("peaks", [len(station.peaks)])
    yield _row("shape", station.tail.shape, note=quality)
    yield _row("scale", station.tail.scale, note=quality)
    for period in station.periods:
        yield _row(
            "return", station.returns[period], period, note=quality, if_null=tr("shorter than the time between storms")
        )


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


def or_none(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
