"""A station's statistics as named numbers, as a table, and as a report's file."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats
from ...basics.errors import MapSetError
from ...basics.i18n import tr, translatable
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
from ..statistics.station_parts.maxima import ANNUAL_METHODS, AnnualMaxima
from .analysis import StationResult
from .cautions import FEW_MAXIMA, why_no_storms
from .report.sections import TOO_WIDE, Reference, is_too_wide
from .titles import METHODS, WITH_CYCLONES, station_numbers

Row = list[object]
_OWN_CYCLONES = translatable("holds only the record's own tropical cyclones")


def numbers_of(result: StationResult) -> dict[str, float | None]:
    """Return the numbers by the names of the algorithm's outputs. Gusts are there only if asked for, or measured."""
    station = result.station
    numbers = {name: math.nan for name in station_numbers() if "GUST" not in name}
    for prefix, winds in _design_winds(result).items():
        for period, wind in zip(STANDARD_PERIODS, winds):
            numbers[f"{prefix}_{period:g}"] = wind
    numbers["LARGEST"] = result.speeds.max()
    if station:
        numbers.update(_series_numbers(station))
    if result.cyclones:
        numbers["EXPOSURE"] = result.cyclones.exposure
    known = {name: or_none(value) for name, value in numbers.items()}
    known["RECORDS"] = len(result.speeds)
    known["CYCLONES"] = result.cyclone_count
    if station:
        known["PEAKS"] = len(station.paper.peaks)
    return known


def _design_winds(result: StationResult) -> dict[str, Floats]:
    """Return the winds of STANDARD_PERIODS, by the first part of their names."""
    winds = {method.upper(): result.annual.design_winds(method) for method in ANNUAL_METHODS}
    winds["RECOMMENDED"] = result.recommended()[:, 0]
    if result.cyclones:
        winds["CYCLONE"] = result.cyclones.alone()
    if result.station:
        winds["STORMS"] = result.station.storms.whole()[:, 0]
        winds["RETURN"] = result.station.paper.design_winds
    for prefix, gusts in (("GUST", result.gusts()), ("MEASURED_GUST", result.measured_gusts())):
        if gusts is not None:
            winds[prefix] = gusts[:, 0]
    return winds


def _series_numbers(station: Station) -> dict[str, float]:
    climate = station.climate
    weibull_shape, weibull_scale = climate.weibull
    return {
        "MEAN": climate.mean,
        "MEAN_OF_MONTHS": climate.mean_of_months,
        "THRESHOLD": station.paper.threshold,
        "SHAPE": station.paper.tail.shape[0],
        "SCALE": station.paper.tail.scale[0],
        "WEIBULL_SHAPE": weibull_shape,
        "WEIBULL_SCALE": weibull_scale,
        "POWER_DENSITY": climate.power_density,
        "HOURS_ABOVE": station.workability.time_above.hours,
        "SPELLS": station.workability.time_above.spells,
    }


def rows_of(result: StationResult) -> list[Row]:
    """Return the rows for `table_columns`. The recommended return values come last."""
    station = result.station
    count = _row("records", len(result.speeds))
    if station is None:
        largest = _row("largest", result.speeds.max())
        return [count, largest, *_annual_rows(result.annual), *_gust_rows(result), *_final_rows(result)]
    return [
        count,
        *_mean_rows(station),
        *_percentile_rows(station),
        *_resource_rows(station),
        *_workability_rows(station),
        *_annual_rows(result.annual),
        *_paper_rows(station),
        *_gust_rows(result),
        *_part_rows(station, note=tr(_OWN_CYCLONES) if result.cyclones else ""),
        *_storm_rows(station),
        *_final_rows(result),
    ]


def _row(
    statistic: str,
    value: float,
    lower: float = math.nan,
    upper: float = math.nan,
    *,
    level: float | None = None,
    month: int | None = None,
    sector: int | None = None,
    note: str = "",
    if_null: str = "",
) -> Row:
    """Make a row. One with no value and no note gets `if_null` as its note, which says why."""
    if math.isnan(value) and not note:
        note = if_null or tr("fewer than 10 records")
    return [statistic, month, level, or_none(value), or_none(lower), or_none(upper), note, sector]


def _mean_rows(station: Station) -> Iterator[Row]:
    climate = station.climate
    yield _row("years_covered", station.record.years_covered)
    yield _row("years_spanned", station.record.years_spanned)
    yield _row("mean", climate.mean)
    yield _row("mean_of_months", climate.mean_of_months, if_null=tr("some month has fewer than 10 records"))
    for year, mean, is_whole in climate.yearly_means:
        yield _row("annual_mean", mean, level=year, note="" if is_whole else tr("under 70 % of the year is covered"))
    yield _row("largest", station.speeds.max())


def _percentile_rows(station: Station) -> Iterator[Row]:
    climate = station.climate
    for p, wind, is_short in zip(LEVELS, climate.exceeded, climate.too_short):
        yield _row("exceeded", wind, level=p, note=tr("the record is too short for this level") if is_short else "")
    for month, (mean, *percentiles) in enumerate(climate.monthly, 1):
        yield _row("monthly_mean", mean, month=month)
        for percentile, wind in zip(MONTHLY_PERCENTILES, percentiles):
            yield _row("monthly_percentile", wind, level=percentile, month=month)


def _resource_rows(station: Station) -> Iterator[Row]:
    climate = station.climate
    shape, scale = climate.weibull
    yield _row("weibull_shape", shape)
    yield _row("weibull_scale", scale)
    yield _row("power_density", climate.power_density)
    if climate.rose:
        for number, share in enumerate(climate.rose.sectors):
            yield _row("sector_share", share, level=SECTOR_DEGREES * number)
        yield _row("calm_share", climate.rose.calm)


def _workability_rows(station: Station) -> Iterator[Row]:
    limit = station.settings.speed
    if limit is None:
        return
    workability = station.workability
    for name, value in zip(("hours_above", "spells", "longest_spell"), workability.time_above):
        yield _row(name, value, level=limit, if_null=workability.why_no_spells)
    if workability.windows is None:
        for name in ("window_share", "window_wait"):
            yield _row(name, math.nan, level=limit, note=workability.why_no_windows)
        return
    lasting = tr("for {hours:g} h", hours=station.settings.duration_hours)
    for month, share_and_wait in zip([*range(1, 13), None], workability.windows):
        for name, value in zip(("window_share", "window_wait"), share_and_wait):
            note = tr("no start has a known answer") if math.isnan(value) else lasting
            yield _row(name, value, level=limit, month=month, note=note)


def _annual_rows(annual: AnnualMaxima) -> Iterator[Row]:
    for year, wind in zip(annual.years.tolist(), annual.speeds):
        yield _row("annual_maximum", wind, level=year)
    why_no_fit = _why_no_annual(annual)
    for method, returns in annual.returns.items():
        for period in annual.periods:
            note = tr(TOO_WIDE) if is_too_wide(returns[period]) else ""
            yield _row(method, *returns[period], level=period, note=note, if_null=_why_no_annual(annual, period))
        fit = annual.fit(method)
        yield _row(f"{method}_location", fit.location[0], if_null=why_no_fit)
        yield _row(f"{method}_scale", fit.scale[0], if_null=why_no_fit)
        if method == "gev":
            yield _row("gev_shape", fit.shape[0], if_null=why_no_fit)


def _why_no_annual(annual: AnnualMaxima, period: float = math.inf) -> str:
    if period <= 1:
        return tr("undefined for one year")
    return tr(REASONS[Quality.NOT_CONVERGED] if annual.is_enough else FEW_MAXIMA)


def _paper_rows(station: Station) -> Iterator[Row]:
    paper = station.paper
    quality = "" if paper.quality_text == tr("good") else paper.quality_text
    for rank, index in enumerate(paper.highest_peaks(), 1):
        yield _row("highest_peak", station.speeds[index], level=rank, note=as_stamp(station.seconds[index]))
    yield _row("threshold", paper.threshold)
    yield _row("peaks", len(paper.peaks))
    yield _row("shape", paper.tail.shape[0], note=quality)
    yield _row("scale", paper.tail.scale[0], note=quality)
    too_short = tr("shorter than the time between storms")
    for period in station.settings.all_periods:
        yield _row("return", *paper.returns[period], level=period, note=quality, if_null=too_short)


def _gust_rows(result: StationResult) -> Iterator[Row]:
    periods = result.annual.periods
    by_factor = result.gusts(periods)
    if by_factor is not None:
        yield from _period_rows("gust", periods, by_factor, result.scale.describe(), tr("too few storms"))
    measured = result.measured_gusts(periods)
    if result.station and measured is not None:
        at_sensor = tr("at the sensor, {height}, for its own averaging time", height=result.sensor_height)
        if result.cyclones:
            at_sensor = f"{at_sensor}; {tr(_OWN_CYCLONES)}"
        yield from _period_rows("measured_gust", periods, measured, at_sensor, result.station.storms.why_no_gusts)


def _period_rows(
    statistic: str,
    periods: list[float],
    table: Floats,
    note: str,
    why_none: str,
    *,
    month: int | None = None,
    sector: int | None = None,
) -> Iterator[Row]:
    for period, values in zip(periods, table):
        own_note = why_none if math.isnan(values[0]) else note
        yield _row(statistic, *values, level=period, month=month, sector=sector, note=own_note)


def _part_rows(station: Station, note: str) -> Iterator[Row]:
    """Yield the return values of each month and each sector, if the whole record has any."""
    if np.isnan(station.storms.fit.scale[0]):
        return
    periods = station.settings.all_periods
    few = tr("too few storms")
    for month, table in enumerate(station.storms.by_month(periods), 1):
        yield from _period_rows("storms", periods, table, note, few, month=month)
    by_sector = station.storms.by_sector(periods)
    if by_sector is not None:
        for number, table in enumerate(by_sector):
            yield from _period_rows("storms", periods, table, note, few, sector=SECTOR_DEGREES * number)


def _storm_rows(station: Station) -> Iterator[Row]:
    periods = station.settings.all_periods
    for period, values in zip(periods, station.storms.whole(periods)):
        note = ""
        if math.isnan(values[0]):
            note = why_no_storms(station)
        elif station.storms.fit.is_mixed[0]:
            note = tr("mixed climate")
        yield _row("storms", *values, level=period, note=note)


def _final_rows(result: StationResult) -> Iterator[Row]:
    """Yield the rows of the cyclones alone, and then the recommended ones."""
    periods = result.annual.periods
    yield from _cyclone_rows(result, periods)
    from_record = result.from_record(periods)[:, 0]
    for period, values, own in zip(periods, result.recommended(periods), from_record):
        if math.isnan(values[0]):
            note = why_no_storms(result.station) if result.station else _why_no_annual(result.annual, period)
        elif values[0] == own:
            note = tr(METHODS["storms" if result.station else "gumbel"])
        else:
            note = tr(WITH_CYCLONES)
        if result.is_gust:
            note = f"{tr('gusts')}; {note}"
        yield _row("recommended", *values, level=period, note=note)


def _cyclone_rows(result: StationResult, periods: list[float]) -> Iterator[Row]:
    if result.cyclones is None:
        why_none = tr("tropical cyclones do not matter here") if result.position else tr("the position is not known")
        for period in periods:
            yield _row("cyclone", math.nan, level=period, note=why_none)
        return
    meaning = tr("tropical cyclones only, times an exposure of {k:.2f}", k=result.cyclones.exposure)
    why_none = tr("under 15 m/s over the sea, or not from 2 to 1,000 years")
    for period, wind in zip(periods, result.cyclones.alone(periods)):
        yield _row("cyclone", wind, level=period, note=why_none if math.isnan(wind) else meaning)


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
    """Return the map set's curve at the station. Only a set that the user named must exist."""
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
