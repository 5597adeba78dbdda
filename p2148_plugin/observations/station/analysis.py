"""One station's records to its statistics, with what a reader should know of them."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Ints
from ...basics.errors import InputError
from ...basics.i18n import tr, translatable
from ...basics.progress import Progress
from ...basics.times import as_stamp, months_since_1970
from ...basics.units import UNITS
from ..cleaning import Cleaner, origin_tags
from ..sources.guess import Guess
from ..sources.record_source import RecordSource
from ..sources.records import ReadOptions
from ..statistics.settings import ExtremeSettings
from ..statistics.station import Station
from ..statistics.station_parts.maxima import AnnualMaxima
from .cautions import cautions
from .cyclone_cautions import cyclone_note
from .findings import Findings
from .grouping import StationRecords, choose_station, stations_for
from .one_series import Series, clean_series, years_of_maxima

_NO_WIND = translatable("This record gives no 100-year wind.")
_NO_GUST = translatable("This record gives no 100-year gust.")
_RECOMMENDED_WIND = translatable("Recommended 100-year wind: {wind:.1f} {scale} ({low:.1f} – {high:.1f}; {method}).")
_RECOMMENDED_GUST = translatable("Recommended 100-year gust: {wind:.1f} {scale} ({low:.1f} – {high:.1f}; {method}).")
_MOST_TYPICAL_RECORDS = 20_000  # a half-hourly year has 17,520


@dataclass(frozen=True)
class StationResult(Findings):
    """A station's findings, with all that is said about them."""

    name: str
    title: str
    notes: list[str]  # on the reading, then the period and the method
    remarks: list[str]  # those of the notes that the guesses do not repeat
    doubts: list[str]  # about the reading
    routine: list[str]  # counts of what was dropped or skipped
    source: str
    credits: list[str]

    def grave_warnings(self, unit: str = "m/s") -> list[str]:
        """Return the warnings that bear on the figures, the gravest first."""
        return [*self.doubts, *cautions(self, unit)]

    def warnings(self, unit: str = "m/s") -> list[str]:
        return [*self.grave_warnings(unit), *self.routine]

    def headline(self, unit: str = "m/s") -> str:
        """Return the 100-year wind as a sentence, and the terrain if that bears on it."""
        wind, low, high = self.recommended()[-1] / UNITS[unit]
        if math.isnan(wind):
            return tr(_NO_GUST if self.is_gust else _NO_WIND)
        headline = tr(
            _RECOMMENDED_GUST if self.is_gust else _RECOMMENDED_WIND,
            wind=wind,
            low=low,
            high=high,
            scale=replace(self.scale, unit=unit, gust=None).describe(),
            method=self.method,
        )
        if self.terrain:
            return f"{headline} {tr('Terrain: {terrain}.', terrain=self.terrain)}"
        return headline

    @property
    def tags(self) -> dict[str, str]:
        """What an output records of the result."""
        tags = origin_tags(self.name, self.scale.height, self.source)
        if self.terrain:
            tags["ROUGHNESS_M"] = f"{self.scale.roughness:g}"
        tags["NOTES"] = " ".join(filter(None, [*self.notes, cyclone_note(self), *self.warnings()]))
        if self.credits:
            tags["CREDITS"] = " ".join(self.credits)
        return tags


def analyse_station(
    source: RecordSource, options: ReadOptions, settings: ExtremeSettings, progress: Progress
) -> StationResult:
    """Analyse the only station in the input, or the one that the options choose."""
    warnings: list[str] = []
    noting = replace(progress, on_warning=warnings.append)
    records = choose_station(stations_for(source, options, noting.part(0, 0.8)), options, noting)
    result = analyse_records(records, source.name, options, settings)
    result.doubts.extend(warnings)
    for note in filter(None, [*result.notes[:-1], *result.credits, result.headline(), cyclone_note(result)]):
        progress.on_info(note)
    for warning in result.warnings():
        progress.on_warning(warning)
    progress.step(0.9)
    return result


def analyse_records(
    records: StationRecords, label: str, options: ReadOptions, settings: ExtremeSettings
) -> StationResult:
    """Analyse one station's records. `label` names the input."""
    name = f"{label}: {records.title}" if records.title else label
    cleaner = Cleaner(options)
    series = clean_series(records, cleaner, name, once_a_year=options.annual_maxima)
    guesses = list(cleaner.guesses.values())
    if settings.gust:
        _refuse_gusts_of_gusts(guesses)
    years = years_of_maxima(series.seconds) if options.annual_maxima else None
    station = dropped_from = None
    if years is None:
        station, dropped_from = _station_of(series, guesses, settings)
        annual = station.annual
        period = _period(len(station.speeds), as_stamp(station.seconds[0]), as_stamp(station.seconds[-1]))
        method = f"{_method(station)} {_annual_method(settings)}"
    else:
        annual = AnnualMaxima(years, series.speeds, settings)
        period = _period(len(years), str(years[0]), str(years[-1]))
        method = _annual_method(settings)
    return StationResult(
        options=options,
        position=records.position or options.position,
        station=station,
        annual=annual,
        dropped_from=dropped_from,
        scale=replace(cleaner.result_scale, gust=settings.gust),
        guesses=guesses,
        name=name,
        title=_title(records) or label,
        notes=[*cleaner.notes, period, method],
        remarks=[*cleaner.remarks, method],
        doubts=cleaner.doubts,
        routine=cleaner.tally.messages(),
        source=records.source,
        credits=records.credits,
    )


def _refuse_gusts_of_gusts(guesses: list[Guess]) -> None:
    for guess in guesses:
        if guess.is_gust:
            raise InputError(
                "'{name}' already holds gusts, so a gust factor would count them twice. Leave --gust (GUST) unset: "
                "the results are then those of these gusts.",
                name=guess.speed.value,
            )


def _station_of(series: Series, guesses: list[Guess], settings: ExtremeSettings) -> tuple[Station, Station | None]:
    """Return the station to report on and, if suspect records were dropped from it, the station that had them."""
    whole = Station(
        series.seconds,
        series.speeds,
        settings,
        directions=series.directions,
        gusts=series.gusts,
        is_typical=any(guess.is_typical_year for guess in guesses) or _is_stitched(series.seconds),
    )
    if settings.drop_suspect and whole.without_suspects:
        return whole.without_suspects, whole
    return whole, None


def _title(records: StationRecords) -> str:
    """Return the station's title. A bare code, such as 44005, would say little."""
    if not records.name and re.fullmatch(r"[A-Z\d-]+", records.id):
        return tr("station {id}", id=records.id)
    return records.title


def _is_stitched(seconds: Ints) -> bool:
    """Tell whether this is a typical year: each calendar month once, taken from several years."""
    if len(seconds) > _MOST_TYPICAL_RECORDS:
        return False
    months, counts = np.unique(months_since_1970(seconds), return_counts=True)
    months = months[counts > 24]  # a time zone can put a few hours in the next month
    has_each_month_once = sorted(months % 12) == list(range(12))
    return has_each_month_once and len(set(months // 12)) > 2


def _period(count: int, first: str, last: str) -> str:
    return tr("Records: {count}, from {first} to {last}.", count=count, first=first, last=last)


def _annual_method(settings: ExtremeSettings) -> str:
    return tr(
        "Gumbel and GEV are fitted by maximum likelihood to annual maxima, from a series only for years that are 70 % "
        "covered. Intervals: parametric bootstrap-t, seed {seed}.",
        seed=settings.seed,
    )


def _method(station: Station) -> str:
    settings = station.settings
    return tr(
        "Records are weighted by time. Exceedances {gap:g} h or less apart are one storm. The recommended values are "
        "by the method of independent storms, after Cook (1982) and Harris (1999, 2009). Peaks over threshold are "
        "fitted by maximum likelihood ({distribution}) over {years:.2f} years, after Young, Kirezci and Ribal (2020).",
        gap=settings.storm_gap_hours,
        distribution=tr("exponential") if settings.exponential else tr("generalized Pareto"),
        years=station.paper.years,
    )
