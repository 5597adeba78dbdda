"""One station's records to its statistics, with what a reader should know of them."""

from __future__ import annotations

from dataclasses import dataclass, replace

from ...basics.arrays import Floats
from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.times import as_stamp, months_since_1970
from ...maps.method.field import checked_latitude
from ..cleaning import Cleaner, origin_tags
from ..sources.reading import RecordSource
from ..sources.records import ReadOptions
from ..statistics.settings import ExtremeSettings
from ..statistics.station import AnnualMaxima, Station
from .cautions import cautions
from .cleaned import clean_series
from .sorting import StationRecords, choose_station, sort_stations


@dataclass(frozen=True)
class StationResult:
    name: str
    position: tuple[float, float] | None
    station: Station | None  # None if the input held only annual maxima
    annual: AnnualMaxima
    dropped_from: Station | None  # the station before its suspect records were dropped
    notes: list[str]  # on the reading, then the period and the method
    reading_warnings: list[str]

    def warnings(self, unit: str = "m/s") -> list[str]:
        return [*self.reading_warnings, *cautions(self.station, self.annual, self.dropped_from, unit)]

    @property
    def speeds(self) -> Floats:
        return (self.station or self.annual).speeds

    @property
    def tags(self) -> dict[str, str]:
        return {**origin_tags(self.name), "NOTES": " ".join(self.notes + self.warnings())}


def position_from(lat: float | None, lon: float | None) -> tuple[float, float] | None:
    if lat is None and lon is None:
        return None
    if lat is None or lon is None:
        raise InputError("Give both the latitude and the longitude, or neither.")
    return checked_latitude(lat), lon


def analyse_station(
    source: RecordSource, options: ReadOptions, settings: ExtremeSettings, progress: Progress
) -> StationResult:
    """Of the only station in the input, or the one that the options choose."""
    warnings: list[str] = []
    noting = replace(progress, on_warning=warnings.append)
    records = choose_station(sort_stations(source, noting.part(0, 0.8)), options, noting)
    result = analyse_records(records, source.name, options, settings)
    result.reading_warnings[:0] = warnings
    for note in result.notes[:-1]:
        progress.on_info(note)
    for warning in result.warnings():
        progress.on_warning(warning)
    progress.step(0.9)
    return result


def analyse_records(
    records: StationRecords, label: str, options: ReadOptions, settings: ExtremeSettings
) -> StationResult:
    name, position = f"{label}: {records.title}" if records.title else label, records.position or options.position
    cleaner = Cleaner(options)
    seconds, speeds, directions = clean_series(records, cleaner, name, once_a_year=options.annual_maxima)
    if options.annual_maxima:
        annual = AnnualMaxima(1970 + months_since_1970(seconds) // 12, speeds, settings)
        period = tr(
            "Records: {count}, from {first} to {last}.", count=len(speeds), first=annual.years[0], last=annual.years[-1]
        )
        return StationResult(
            name, position, None, annual, None, [*cleaner.notes, period, _annual_method(settings)], cleaner.warnings
        )
    whole = Station(seconds, speeds, settings, directions)
    station = (settings.drop_suspect and whole.without_suspects) or whole
    first, last = map(as_stamp, station.seconds[[0, -1]])
    period = tr("Records: {count}, from {first} to {last}.", count=len(station.speeds), first=first, last=last)
    notes = [*cleaner.notes, period, f"{_method(station)} {_annual_method(settings)}"]
    return StationResult(
        name, position, station, station.annual, None if station is whole else whole, notes, cleaner.warnings
    )


def _annual_method(settings: ExtremeSettings) -> str:
    return tr(
        "Gumbel and GEV are fitted by maximum likelihood to annual maxima, from a series only for years that are 70 % "
        "covered. Intervals: parametric bootstrap-t, seed {seed}.",
        seed=settings.seed,
    )


def _method(station: Station) -> str:
    settings = station.settings
    return tr(
        "Records are weighted by time. Exceedances {gap:g} h or less apart are one storm. The peaks are fitted by "
        "maximum likelihood ({distribution}) over {years:.2f} years, after Young, Kirezci and Ribal (2020).",
        gap=settings.storm_gap_hours,
        distribution=tr("exponential") if settings.exponential else tr("generalized Pareto"),
        years=station.tail.years[0],
    )
