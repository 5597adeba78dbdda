"""What a reader should know before trusting a station's figures, the gravest first. Speeds are in the reader's unit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Callable

import numpy as np

from ...basics.i18n import tr, translatable
from ...basics.times import as_stamp
from ...basics.units import UNITS
from ...maps.terrain import terrain_warning
from ..cleaning import MODEL_CAUTION, MONTHLY_CAUTION
from ..statistics.extremes import REASONS, Quality
from ..statistics.series import LONGEST_GAP
from ..statistics.settings import FEWEST_RECORDS, SPARSE_SECONDS, TRUSTED_YEARS
from ..statistics.station import Station

if TYPE_CHECKING:
    from .analysis import StationResult

_DAY = 86400
_MOST_ABOVE_STORMS = 1.1  # Gumbel's value, as a multiple
_MOST_SEASONAL_BIAS = 0.02
_LONGEST_SENSOR_GUST = 10  # seconds
_MOST_NAMED = 5
METHODS = {
    "storms": translatable("Independent storms"),
    "pot": translatable("Peaks over threshold"),
    "gumbel": "Gumbel",
    "gev": "GEV",
}
FEW_MAXIMA = translatable("fewer than 10 annual maxima")
Speed = Callable[[float], str]


def cautions(result: StationResult, unit: str) -> list[str]:
    def speed(value: float) -> str:
        return "—" if math.isnan(value) else f"{value / UNITS[unit]:.2f} {unit}"

    station, found = result.station, list(_of_the_values(result, speed))
    if station is None:
        return [*found, *_of_gusts(result, speed)]
    return [
        *_of_the_sensor(station, speed),
        *found,
        *_of_gusts(result, speed),
        *_of_sampling(station),
        *_suspicions(result.dropped_from or station, bool(result.dropped_from), speed),
        *_of_coverage(station, speed),
    ]


def why_no_storms(station: Station) -> str:
    if station.tail.quality[0] >= Quality.TOO_FEW_PEAKS:
        return station.quality_text
    return (
        tr("the strongest storms are all equal")
        if np.isnan(station.storms.fit.scale[0])
        else tr("shorter than the time between storms")
    )


def _of_the_values(result: StationResult, speed: Speed) -> Iterator[str]:
    station, (wind, _, upper), largest = result.station, result.recommended()[-1], result.speeds.max()
    if len(result.speeds) < FEWEST_RECORDS and station:
        yield tr("Fewer than 10 records give no statistics.")
    elif math.isnan(wind):
        yield tr("No return values: {reason}.", reason=why_no_storms(station) if station else tr(FEW_MAXIMA))
    if station and station.storms.fit.is_mixed[0]:
        yield tr(
            "The climate is mixed: {count} storms of another kind (hurricanes, thunderstorms or false records) set "
            "the 100-year wind. In a cyclone belt, one station's record is not enough for a design.",
            count=int(station.storms.fit.kept[0]),
        )
    if largest > upper:
        yield tr(
            "The largest record, {largest}, exceeds even the upper limit of the 100-year wind, {upper}. Check that "
            "record; if it is real, the 100-year wind is probably too low.",
            largest=speed(largest),
            upper=speed(upper),
        )
    if station and (gumbel := result.annual.design_winds("gumbel")[-1]) > _MOST_ABOVE_STORMS * wind:
        yield tr(
            "Gumbel's 100-year wind, {gumbel}, is over 10 % higher than the recommended {wind}. Rare storms may be "
            "of another kind: consider the higher value.",
            gumbel=speed(gumbel),
            wind=speed(wind),
        )
    if any(guess.is_model for guess in result.guesses):
        yield tr(MODEL_CAUTION)


def _of_the_sensor(station: Station, speed: Speed) -> Iterator[str]:
    if station.is_capped:
        yield tr(
            "Six or more storms peak at exactly {wind}. The sensor may be capped there, which makes the return "
            "values too low.",
            wind=speed(station.speeds.max()),
        )
    if len(station.speeds) >= FEWEST_RECORDS and (count := station.gaps_after_storms):
        yield tr(
            "Gaps follow the strongest storms: {count} gaps of a day or more begin in a very strong wind. Those "
            "storms' peaks may be missing, which makes the return values too low.",
            count=count,
        )
    if station.step and not station.is_typical:
        month, ratio = station.step
        yield tr(
            "The mean wind steps by {change:+.0f} % in {date}. The sensor, its height or its surroundings may have "
            "changed: study each period apart.",
            change=100 * (ratio - 1),
            date=np.datetime64(month, "M"),
        )


def _of_gusts(result: StationResult, speed: Speed) -> Iterator[str]:
    scale, heights = result.scale, {guess.height.value for guess in result.guesses}
    lat, lon = np.array(result.position)[:, np.newaxis] if result.position else (None, None)
    if warning := terrain_warning(scale, heights != {scale.height}, lat, lon):
        yield warning
    if (station := result.station) and station.gusts and (measured := station.storms.measured_gusts()) is not None:
        largest, upper = station.gusts.speeds.max(), measured[-1, 2]
        if largest > upper:
            yield tr(
                "The largest measured gust, {largest}, exceeds even the upper limit of the 100-year gust, {upper}. "
                "Check that record.",
                largest=speed(largest),
                upper=speed(upper),
            )
    if scale.gust and scale.gust <= _LONGEST_SENSOR_GUST and result.station and result.station.gusts:
        at_sensor = replace(scale, height=max(heights)).factor / replace(scale, gust=None).factor
        by_factor, largest = result.recommended()[0, 0] * at_sensor, result.station.gusts.speeds.max()
        if largest > by_factor:
            yield tr(
                "A measured gust, {largest}, already exceeds the 50-year gust that the factor gives at the sensor, "
                "{gust}. Use the return values of the measured gusts.",
                largest=speed(largest),
                gust=speed(by_factor),
            )


def _of_sampling(station: Station) -> Iterator[str]:
    step = station.interval
    if 27 * _DAY < step < 32 * _DAY:
        yield tr(MONTHLY_CAUTION)
    elif step >= 2 * _DAY:
        yield tr(
            "The records are {days:.0f} [day|days] apart: their curve is not that of hourly winds.",
            days=round(step / _DAY),
        )
    elif step >= 0.95 * _DAY:
        yield tr("These are daily values: their curve is not that of hourly winds, and daily means hide the strongest.")
    if station.tail.quality[0] < Quality.TOO_FEW_PEAKS:
        if station.weights.mean() > SPARSE_SECONDS:
            yield tr("Do not trust the return values ({reason}).", reason=tr(REASONS[Quality.SPARSE]))
        elif step >= LONGEST_GAP:
            yield tr(
                "The records are {hours:.0f} h apart and miss storm peaks, so the return values are too low.",
                hours=step / 3600,
            )
    if station.settings.speed is not None and station.hours is None:
        yield tr("There are no spells or weather windows, because the records are more than 3 h apart.")


def _of_coverage(station: Station, speed: Speed) -> Iterator[str]:
    if station.tail.quality[0] < Quality.TOO_FEW_PEAKS and station.years_covered < TRUSTED_YEARS:
        yield tr(
            "The record covers only {years:.1f} years: return values far beyond that are uncertain.",
            years=station.years_covered,
        )
    by_month = station.coverage[1].sum(axis=0)
    if abs(station.mean - station.mean_of_months) > _MOST_SEASONAL_BIAS * station.mean_of_months:
        yield tr(
            "The seasons are unevenly covered: the mean is {mean}, but the mean of the twelve months is {balanced}.",
            mean=speed(station.mean),
            balanced=speed(station.mean_of_months),
        )
    elif by_month.min() < 0.5 * by_month.max():
        yield tr("Some calendar months are covered less than half as well as others, which biases annual figures.")


def _suspicions(station: Station, are_dropped: bool, speed: Speed) -> Iterator[str]:
    (spikes, stuck), seconds, speeds = station.suspects, station.seconds, station.speeds
    if len(spikes):
        highest = spikes[np.argsort(-speeds[spikes], kind="stable")]
        named = _listed([f"{speed(speeds[i])}, {as_stamp(seconds[i])}" for i in highest[: _MOST_NAMED + 1]])
        yield tr(
            "{count} suspect [spike|spikes], far above the records on both sides: {named}.",
            count=len(spikes),
            named=named,
        )
    if stuck:
        runs = [
            f"{speed(speeds[run.start])}, {as_stamp(seconds[run.start])} – {as_stamp(seconds[run.stop - 1])}"
            for run in stuck
        ]
        yield tr(
            "The sensor seems stuck on one value for 72 h or more, {count} [time|times]: {named}.",
            count=len(stuck),
            named=_listed(runs),
        )
    if (sound := station.without_suspects) is None:
        return
    count, winds = len(speeds) - len(sound.speeds), [speed(some.storms.whole()[-1, 0]) for some in (sound, station)]
    if are_dropped:
        yield tr(
            "{count} suspect [record was|records were] dropped. With [it|them], the 100-year wind was {wind}.",
            count=count,
            wind=winds[1],
        )
    else:
        yield tr(
            "The suspect records were kept. Without them the 100-year wind is {without}, not {wind}. If they are "
            "false, drop them with --drop-suspect (DROP_SUSPECT).",
            without=winds[0],
            wind=winds[1],
        )


def _listed(texts: list[str]) -> str:
    return "; ".join(texts[:_MOST_NAMED] + ["…"] * (len(texts) > _MOST_NAMED))
