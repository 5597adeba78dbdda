"""One station's records to its statistics, with what a reader should know of them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Floats, Ints
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...basics.times import as_stamp, months_since_1970
from ...basics.units import UNITS, SpeedScale
from ..cleaning import Cleaner, origin_tags
from ..sources.guess import ASSUMED, BASES, Guess
from ..sources.record_source import RecordSource
from ..sources.records import ReadOptions
from ..statistics.settings import STANDARD_PERIODS, ExtremeSettings
from ..statistics.station import AnnualMaxima, Station
from .cautions import METHODS, cautions
from .grouping import StationRecords, choose_station, stations_for
from .one_series import clean_series, years_of_maxima


@dataclass(frozen=True)
class StationResult:
    name: str
    title: str
    position: tuple[float, float] | None
    station: Station | None  # None if the input held only annual maxima
    annual: AnnualMaxima
    dropped_from: Station | None  # the station before its suspect records were dropped
    scale: SpeedScale  # of the results, in m/s, with the gust that was asked for
    guesses: list[Guess]  # one for each file
    notes: list[str]  # on the reading, then the period and the method
    remarks: list[str]  # those of the notes that the guesses do not repeat
    doubts: list[str]  # about the reading
    routine: list[str]  # counts of what was dropped or skipped
    source: str
    credits: list[str]

    def grave_warnings(self, unit: str = "m/s") -> list[str]:
        """In order of weight."""
        return [*self.doubts, *cautions(self, unit)]

    def warnings(self, unit: str = "m/s") -> list[str]:
        return [*self.grave_warnings(unit), *self.routine]

    @property
    def speeds(self) -> Floats:
        return (self.station or self.annual).speeds

    @property
    def sensor_height(self) -> str:
        heights = sorted({guess.height.value for guess in self.guesses})
        is_assumed = any(guess.height.basis == ASSUMED for guess in self.guesses)
        return ", ".join(f"{height:g} m" for height in heights) + f" ({tr(BASES[ASSUMED])})" * is_assumed

    def recommended(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats:
        """Periods by the value and its limits: by storms, or with annual maxima alone by Gumbel."""
        if self.station:
            return self.station.storms.whole(periods)
        return np.array([self.annual.returns["gumbel"][period] for period in periods])

    def gusts(self, periods: Sequence[float] = STANDARD_PERIODS) -> Floats | None:
        """By the factor, if they were asked for."""
        return self.recommended(periods) * self.scale.gust_factor if self.scale.gust else None

    @property
    def method(self) -> str:
        return tr(METHODS["storms" if self.station else "gumbel"])

    def headline(self, unit: str = "m/s") -> str:
        wind, low, high = self.recommended()[-1] / UNITS[unit]
        if math.isnan(wind):
            return tr("This record gives no 100-year wind.")
        return tr(
            "Recommended 100-year wind: {wind:.1f} {scale} ({low:.1f} – {high:.1f}; {method}).",
            wind=wind,
            low=low,
            high=high,
            scale=SpeedScale(unit, self.scale.height, self.scale.roughness).describe(),
            method=self.method,
        )

    @property
    def tags(self) -> dict[str, str]:
        tags = {
            **origin_tags(self.name, self.scale.height, self.source),
            "NOTES": " ".join(self.notes + self.warnings()),
        }
        return {**tags, "CREDITS": " ".join(self.credits)} if self.credits else tags


def analyse_station(
    source: RecordSource, options: ReadOptions, settings: ExtremeSettings, progress: Progress
) -> StationResult:
    """Of the only station in the input, or the one that the options choose."""
    warnings: list[str] = []
    noting = replace(progress, on_warning=warnings.append)
    records = choose_station(stations_for(source, options, noting.part(0, 0.8)), options, noting)
    result = analyse_records(records, source.name, options, settings)
    result.doubts.extend(warnings)
    for note in (*result.notes[:-1], *result.credits, result.headline()):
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
    seconds, speeds, directions, gusts = clean_series(records, cleaner, name, once_a_year=options.annual_maxima)
    guesses, whole, station = list(cleaner.guesses.values()), None, None
    if (years := years_of_maxima(seconds) if options.annual_maxima else None) is not None:
        annual, (first, last), method = AnnualMaxima(years, speeds, settings), years[[0, -1]], ""
    else:
        is_typical = any(guess.is_typical_year for guess in guesses) or _is_stitched(seconds)
        whole = Station(seconds, speeds, settings, directions, gusts, is_typical)
        station = (settings.drop_suspect and whole.without_suspects) or whole
        annual, (first, last), method = station.annual, map(as_stamp, station.seconds[[0, -1]]), _method(station)
    period = tr(
        "Records: {count}, from {first} to {last}.", count=len((station or annual).speeds), first=first, last=last
    )
    method = f"{method} {_annual_method(settings)}".strip()
    return StationResult(
        name,
        _title(records) or label,
        position,
        station,
        annual,
        None if station is whole else whole,
        replace(cleaner.result_scale, gust=settings.gust),
        guesses,
        [*cleaner.notes, period, method],
        [*cleaner.remarks, method],
        cleaner.doubts,
        cleaner.tally.messages(),
        "; ".join(dict.fromkeys(part.source for part in records.parts if part.source)),
        list(dict.fromkeys(credit for part in records.parts for credit in part.credits)),
    )


def _title(records: StationRecords) -> str:
    """A bare code, such as 44005, would say little."""
    is_code = records.id and not records.name and re.fullmatch(r"[A-Z\d-]+", records.id)
    return tr("station {id}", id=records.id) if is_code else records.title


def _is_stitched(seconds: Ints) -> bool:
    """A typical year: each calendar month once, taken from several years."""
    if len(seconds) > 20_000:
        return False
    months, counts = np.unique(months_since_1970(seconds), return_counts=True)
    whole = months[counts > 24]
    return len(whole) == 12 == len(set(whole % 12)) and len(set(whole // 12)) > 2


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
        years=station.tail.years[0],
    )
