"""One station's files to its statistics, their table and their report."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from ...basics.arrays import Floats, Ints
from ...basics.errors import InputError
from ...basics.i18n import tr, translatable
from ...basics.progress import Progress
from ...files.inputs import NETCDF_SUFFIXES, data_files, head_of, is_netcdf
from ...files.overwriting import refuse_overwriting
from ...files.staging import staged
from ...files.tables.columns import Column
from ...maps.method.annex1 import curve_at
from ...maps.method.field import check_latitudes
from ...maps.method.levels import LEVELS
from ...maps.queries import log_map_set
from ...maps.sets.mapset import MapSet, NoMapSet
from ..cleaning import TEXT_SUFFIXES, Cleaner, origin_tags
from ..sources.netcdf import read_node
from ..sources.records import Observations, ReadOptions
from ..sources.stations.ndbc import is_ndbc, read_ndbc
from ..sources.table import read_table
from ..statistics.extremes import REASONS, Quality
from ..statistics.series import in_order
from ..statistics.settings import FEWEST_RECORDS, MONTHLY_PERCENTILES, ExtremeSettings
from ..statistics.station import Station
from .report import Reference, station_report

_REPEATED = translatable("{count} records repeat an earlier time and were dropped.")
_TRUSTED_YEARS = 10


@dataclass(frozen=True)
class StationResult:
    name: str
    files: list[Path]
    station: Station
    notes: list[str]
    warnings: list[str]

    @property
    def tags(self) -> dict[str, str]:
        return {**origin_tags(self.name), "NOTES": " ".join(self.notes + self.warnings)}

    def numbers(self) -> dict[str, object]:
        station, tail = self.station, self.station.tail
        numbers = {"MEAN": station.mean, "THRESHOLD": station.threshold, "SHAPE": tail.shape[0], "SCALE": tail.scale[0]}
        numbers.update(RETURN_50=station.returns[50][0], RETURN_100=station.returns[100][0])
        return {**{name: _or_none(value) for name, value in numbers.items()}, "PEAKS": len(station.peaks)}

    def rows(self) -> list[list[object]]:
        """For `table_columns`."""
        station, tail, rows = self.station, self.station.tail, []

        def add(
            statistic: str, values: Iterable[float], level: object = None, month: object = None, note: str = ""
        ) -> None:
            value, low, high = [*map(_or_none, values), None, None][:3]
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


def position_from(lat: float | None, lon: float | None) -> tuple[float, float] | None:
    if lat is None and lon is None:
        return None
    if lat is None or lon is None:
        raise InputError("Give both the latitude and the longitude, or neither.")
    check_latitudes(np.array([lat]))
    return lat, lon


def analyse_station(source: Path, options: ReadOptions, settings: ExtremeSettings, progress: Progress) -> StationResult:
    files = data_files(source, TEXT_SUFFIXES + NETCDF_SUFFIXES)
    cleaner = Cleaner(options)
    times: list[Ints] = [np.empty(0, np.int64)]
    speeds: list[Floats] = [np.empty(0)]
    for done, path in enumerate(files):
        for found in _read(path, options):
            progress.step(0.8 * done / len(files))
            converted, usable = cleaner.speeds(found)
            times.append(found.seconds[usable].astype(np.int64))
            speeds.append(converted[usable])
    seconds, winds = in_order(np.concatenate(times), np.concatenate(speeds))
    cleaner.tally.add(_REPEATED, sum(map(len, times)) - len(seconds))

    warnings: list[str] = []
    noting = replace(progress, on_warning=warnings.append)
    cleaner.report(noting)
    if len(seconds) < 2:
        raise InputError("{path} has fewer than two usable records. {causes}", path=source, causes=" ".join(warnings))
    station = Station(seconds, winds, settings)
    _warn_of_weaknesses(station, noting)
    for warning in warnings:
        progress.on_warning(warning)
    progress.step(0.9)
    return StationResult(source.absolute().name, files, station, [*cleaner.notes, _method(station)], warnings)


def reference_at(position: tuple[float, float] | None, maps: Path | str | None, progress: Progress) -> Reference | None:
    """The map set's curve at the station. Only a set that the user named must exist."""
    if position is None:
        return None
    try:
        map_set = MapSet(maps)
    except NoMapSet:
        if maps:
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
    refuse_overwriting(target, result.files)
    notes = [*result.notes, *([f"{tr('Map set')}: {reference.label}"] if reference else [])]
    with staged(target) as path:
        page = station_report(result.name, result.station, reference, notes, result.warnings)
        path.write_text(page, encoding="utf-8", errors="replace")


def _read(path: Path, options: ReadOptions) -> Iterable[Observations]:
    if is_netcdf(path):
        return [read_node(path, options)]
    return [read_ndbc(path, options)] if is_ndbc(head_of(path)) else read_table(path, options, with_positions=False)


def _warn_of_weaknesses(station: Station, progress: Progress) -> None:
    quality = Quality(station.tail.quality[0])
    if len(station.speeds) < FEWEST_RECORDS:
        progress.warn("Fewer than 10 records give no statistics.")
    elif quality >= Quality.NOT_CONVERGED:
        progress.warn("No return values: {reason}.", reason=tr(REASONS[quality]))
    elif quality != Quality.GOOD:
        progress.warn("Do not trust the return values ({reason}).", reason=tr(REASONS[quality]))
    if quality < Quality.NOT_CONVERGED and station.years_covered < _TRUSTED_YEARS - 0.1:
        progress.warn(
            "The record covers only {years:.1f} years: return values far beyond that are uncertain.",
            years=station.years_covered,
        )
    by_month = station.coverage[1].sum(axis=0)
    if by_month.min() < 0.5 * by_month.max():
        progress.warn("Some calendar months are covered less than half as well as others, which biases annual figures.")


def _method(station: Station) -> str:
    settings = station.settings
    return tr(
        "Records are weighted by time. Exceedances {gap:g} h or less apart are one storm. The peaks are fitted by "
        "maximum likelihood ({distribution}) over {years:.2f} years, after Young, Kirezci and Ribal (2020). "
        "Intervals: parametric bootstrap-t, seed {seed}.",
        gap=settings.storm_gap_hours,
        distribution=tr("exponential") if settings.exponential else tr("generalized Pareto"),
        years=station.tail.years[0],
        seed=settings.seed,
    )


def _or_none(value: float) -> float | None:
    return None if math.isnan(value) else float(value)
