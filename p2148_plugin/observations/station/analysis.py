"""One station's records to its statistics, with what a reader should know of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.times import as_stamp
from ...maps.method.field import check_latitudes
from ..cleaning import Cleaner, origin_tags
from ..sources.reading import RecordSource
from ..sources.records import ReadOptions
from ..statistics.extremes import REASONS, Quality
from ..statistics.settings import FEWEST_RECORDS, ExtremeSettings
from ..statistics.station import Station
from .cleaned import clean_series
from .sorting import StationRecords, choose_station, sort_stations

_TRUSTED_YEARS = 10
_DAY = 86400


@dataclass(frozen=True)
class StationResult:
    name: str
    position: tuple[float, float] | None
    station: Station
    notes: list[str]
    warnings: list[str]

    @property
    def tags(self) -> dict[str, str]:
        return {**origin_tags(self.name), "NOTES": " ".join(self.notes + self.warnings)}


def position_from(lat: float | None, lon: float | None) -> tuple[float, float] | None:
    if lat is None and lon is None:
        return None
    if lat is None or lon is None:
        raise InputError("Give both the latitude and the longitude, or neither.")
    check_latitudes(np.array([lat]))
    return lat, lon


def analyse_station(
    source: RecordSource, options: ReadOptions, settings: ExtremeSettings, progress: Progress
) -> StationResult:
    """Of the only station in the input, or the one that the options choose."""
    warnings: list[str] = []
    noting = replace(progress, on_warning=warnings.append)
    records = choose_station(sort_stations(source, noting.part(0, 0.8)), options, noting)
    result = analyse_records(records, source.name, options, settings)
    result.warnings[:0] = warnings
    for note in result.notes[:-1]:
        progress.on_info(note)
    for warning in result.warnings:
        progress.on_warning(warning)
    progress.step(0.9)
    return result


def analyse_records(
    records: StationRecords, label: str, options: ReadOptions, settings: ExtremeSettings
) -> StationResult:
    name = f"{label}: {records.title}" if records.title else label
    cleaner = Cleaner(options)
    seconds, speeds, _ = clean_series(records, cleaner, name)
    station = Station(seconds, speeds, settings)
    period = tr(
        "Records: {count}, from {first} to {last}.",
        count=len(seconds),
        first=as_stamp(seconds[0]),
        last=as_stamp(seconds[-1]),
    )
    notes = [*cleaner.notes, period, _method(station)]
    return StationResult(
        name, records.position or options.position, station, notes, [*cleaner.warnings, *_weaknesses(station)]
    )


def _weaknesses(station: Station) -> Iterator[str]:
    quality = Quality(station.tail.quality[0])
    if (step := np.median(np.diff(station.seconds))) >= 0.95 * _DAY:
        yield (
            tr("These are daily values: their curve is not that of hourly winds, and daily means hide the strongest.")
            if step < 2 * _DAY
            else tr("The records are {days:.0f} days apart: their curve is not that of hourly winds.", days=step / _DAY)
        )
    if len(station.speeds) < FEWEST_RECORDS:
        yield tr("Fewer than 10 records give no statistics.")
    elif quality >= Quality.NOT_CONVERGED:
        yield tr("No return values: {reason}.", reason=tr(REASONS[quality]))
    elif quality != Quality.GOOD:
        yield tr("Do not trust the return values ({reason}).", reason=tr(REASONS[quality]))
    if quality < Quality.NOT_CONVERGED and station.years_covered < _TRUSTED_YEARS - 0.1:
        yield tr(
            "The record covers only {years:.1f} years: return values far beyond that are uncertain.",
            years=station.years_covered,
        )
    by_month = station.coverage[1].sum(axis=0)
    if by_month.min() < 0.5 * by_month.max():
        yield tr("Some calendar months are covered less than half as well as others, which biases annual figures.")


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
