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
from ...maps.sets.mapset import MapSet
from ...maps.use import log_map_set
from ..statistics.extremes import REASONS, Quality
from ..statistics.rose import SECTOR_DEGREES
from ..statistics.settings import MONTHLY_PERCENTILES, STANDARD_PERIODS
from ..statistics.station import Station
from ..statistics.station_parts.maxima import ANNUAL_METHODS
from .analysis import StationResult
from .cautions import FEW_MAXIMA, why_no_storms
from .report.sections import TOO_WIDE, Reference, is_too_wide
from .titles import station_numbers


def numbers_of(result: StationResult) -> dict[str, float | None]:
    """By the names of the algorithm's outputs. Those of gusts are there only if asked for, or measured."""
    station, gusts = result.station, result.gusts()
    measured = station.storms.measured_gusts() if station else None
    winds = {method: result.annual.design_winds(method) for method in ANNUAL_METHODS}
    winds.update({"storms": result.recommended()[:, 0], "return": station.paper.design_winds} if station else {})
    winds.update(
        {name: values[:, 0] for name, values in (("gust", gusts), ("measured_gust", measured)) if values is not None}
    )
    numbers = {name: math.nan for name in station_numbers() if "GUST" not in name}
    for method, values in winds.items():
        numbers.update({f"{method.upper()}_{period:g}": wind for period, wind in zip(STANDARD_PERIODS, values)})
    if station:
        numbers["MEAN_OF_MONTHS"] = station.climate.mean_of_months
        numbers.update(
            MEAN=station.climate.mean,
            THRESHOLD=station.paper.threshold,
            SHAPE=station.paper.tail.shape[0],
            SCALE=station.paper.tail.scale[0],
        )
        numbers.update(
            WEIBULL_SHAPE=station.climate.weibull[0],
            WEIBULL_SCALE=station.climate.weibull[1],
            POWER_DENSITY=station.climate.power_density,
        )
        numbers.update(HOURS_ABOVE=station.workability.time_above[0], SPELLS=station.workability.time_above[1])
    numbers["LARGEST"] = result.speeds.max()
    counts = {"RECORDS": len(result.speeds), "PEAKS": len(station.paper.peaks) if station else None}
    return {**{name: or_none(value) for name, value in numbers.items()}, **counts}


def rows_of(result: StationResult) -> list[list[object]]:
    """For `table_columns`. The recommended return values come last."""
    station, annual = result.station, result.annual
    rows = [
        _row("records", [len(result.speeds)]),
        *(_climate_rows(station) if station else [_row("largest", [result.speeds.max()])]),
    ]
    rows += [_row("annual_maximum", [wind], year) for year, wind in zip(annual.years.tolist(), annual.speeds)]
    for method, returns in annual.returns.items():
        reason = tr(REASONS[Quality.NOT_CONVERGED] if annual.is_enough else FEW_MAXIMA)
        for period in annual.periods:
            note = tr(TOO_WIDE) if is_too_wide(returns[period]) else ""
            rows.append(
                _row(
                    method,
                    returns[period],
                    period,
                    note=note,
                    if_null=tr("undefined for one year") if period <= 1 else reason,
                )
            )
        parameters = zip(("location", "scale", "shape")[: 2 + (method == "gev")], annual.fit(method))
        rows += [_row(f"{method}_{name}", value, if_null=reason) for name, value in parameters]
    rows += _paper_rows(station) if station else []
    return [*rows, *_gust_rows(result), *(_storm_rows(station) if station else [])]


def _row(
    statistic: str,
    values: Iterable[float],
    level: float | None = None,
    month: int | None = None,
    note: str = "",
    if_null: str = "",
    sector: int | None = None,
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
        sector,
    ]


def _climate_rows(station: Station) -> Iterator[list[object]]:
    yield _row("years_covered", [station.record.years_covered])
    yield _row("years_spanned", [station.record.years_spanned])
    yield _row("mean", [station.climate.mean])
    yield _row("mean_of_months", [station.climate.mean_of_months], if_null=tr("some month has fewer than 10 records"))
    for year, mean, is_whole in station.climate.yearly_means:
        yield _row("annual_mean", [mean], year, note="" if is_whole else tr("under 70 % of the year is covered"))
    yield _row("largest", [station.speeds.max()])
    for p, wind, short in zip(LEVELS, station.climate.exceeded, station.climate.too_short):
        yield _row("exceeded", [wind], p, note=tr("the record is too short for this level") if short else "")
    for month, (mean, *percentiles) in enumerate(station.climate.monthly, 1):
        yield _row("monthly_mean", [mean], month=month)
        for percentile, wind in zip(MONTHLY_PERCENTILES, percentiles):
            yield _row("monthly_percentile", [wind], percentile, month)
    for name, value in zip(
        ("weibull_shape", "weibull_scale", "power_density"), (*station.climate.weibull, station.climate.power_density)
    ):
        yield _row(name, [value])
    if station.climate.rose:
        yield from (
            _row("sector_share", [share], SECTOR_DEGREES * n) for n, share in enumerate(station.climate.rose.sectors)
        )
        yield _row("calm_share", [station.climate.rose.calm])
    if station.settings.speed is not None:
        for name, value in zip(("hours_above", "spells", "longest_spell"), station.workability.time_above):
            yield _row(name, [value], station.settings.speed, if_null=tr("the records are more than 3 h apart"))
    if station.workability.windows is not None:
        lasting = tr("for {hours:g} h", hours=station.settings.duration_hours)
        for start_month, values in zip([*range(1, 13), None], station.workability.windows):
            for name, value in zip(("window_share", "window_wait"), values):
                note = lasting if value == value else tr("no start has a known answer")
                yield _row(name, [value], station.settings.speed, start_month, note)


def _gust_rows(result: StationResult) -> Iterator[list[object]]:
    periods, gusts = result.annual.periods, result.gusts(result.annual.periods)
    measured = result.station.storms.measured_gusts(periods) if result.station else None
    at_sensor = tr("at the sensor, {height}, for its own averaging time", height=result.sensor_height)
    for name, table, note in (("gust", gusts, result.scale.describe()), ("measured_gust", measured, at_sensor)):
        for period, values in zip(periods, [] if table is None else table):
            yield _row(name, values, period, note=note if values[0] == values[0] else tr("too few storms"))


def _storm_rows(station: Station) -> Iterator[list[object]]:
    periods, storms, few = station.settings.all_periods, station.storms, tr("too few storms")
    if np.isfinite(storms.fit.scale[0]):
        for month, table in enumerate(storms.by_month(periods), 1):
            yield from (_row("storms", values, period, month, if_null=few) for period, values in zip(periods, table))
        by_sector = storms.by_sector(periods)
        for number, table in enumerate([] if by_sector is None else by_sector):
            yield from (
                _row("storms", values, period, if_null=few, sector=SECTOR_DEGREES * number)
                for period, values in zip(periods, table)
            )
    for period, values in zip(periods, storms.whole(periods)):
        note = why_no_storms(station) if np.isnan(values[0]) else tr("mixed climate") if storms.fit.is_mixed[0] else ""
        yield _row("storms", values, period, note=note)


def _paper_rows(station: Station) -> Iterator[list[object]]:
    quality = "" if station.paper.quality_text == tr("good") else station.paper.quality_text
    for rank, index in enumerate(station.paper.highest_peaks(), 1):
        yield _row("highest_peak", [station.speeds[index]], rank, note=as_stamp(station.seconds[index]))
    yield _row("threshold", [station.paper.threshold])
    yield _row("peaks", [len(station.paper.peaks)])
    yield _row("shape", station.paper.tail.shape, note=quality)
    yield _row("scale", station.paper.tail.scale, note=quality)
    for period in station.settings.all_periods:
        yield _row(
            "return",
            station.paper.returns[period],
            period,
            note=quality,
            if_null=tr("shorter than the time between storms"),
        )


def table_columns(height: float) -> list[Column]:
    return [
        Column("statistic", tr("Statistic"), is_text=True),
        Column("month", tr("Month")),
        Column("level", tr("p (%), percentile or years")),
        Column("value", tr("Value (speeds in m/s at {height:g} m)", height=height)),
        Column("lower", tr("Lower limit")),
        Column("upper", tr("Upper limit")),
        Column("note", tr("Note"), is_text=True),
        Column("sector", tr("Sector (°)")),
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
    return Reference(map_set.source, winds)


def or_none(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
