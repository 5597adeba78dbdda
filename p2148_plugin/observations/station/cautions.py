"""What a reader should know before trusting a station's figures, the gravest first. Speeds are in the reader's unit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Callable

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
from .findings import Findings
from .titles import METHODS

__all__ = ["METHODS"]
_DAY = 86400
_MOST_ABOVE_STORMS = 1.1  # Gumbel's value, as a multiple
_MOST_SEASONAL_BIAS = 0.02
_LONGEST_SENSOR_GUST = 10  # seconds
_MOST_NAMED = 5
FEW_MAXIMA = translatable("fewer than 10 annual maxima")
Speed = Callable[[float], str]


def cautions(result: Findings, unit: str) -> list[str]:
    def speed(value: float) -> str:
        return "—" if math.isnan(value) else f"{value / UNITS[unit]:.2f} {unit}"

    about_the_values = [
        *_of_missing_values(result),
        *_of_the_values(result, speed),
        *_of_the_terrain(result),
        *_of_gusts(result, speed),
    ]
    station = result.station
    if station is None:
        return about_the_values
    with_suspects = result.dropped_from or station
    return [
        *_of_the_sensor(station, speed),
        *about_the_values,
        *_of_sampling(station),
        *_of_suspects(with_suspects, speed),
        *_of_dropping(with_suspects, result.dropped_from is not None, speed),
        *_of_coverage(station, speed),
    ]


def why_no_storms(station: Station) -> str:
    """Return the reason why the method of storms gives no value."""
    if station.paper.quality >= Quality.TOO_FEW_PEAKS:
        return station.paper.quality_text
    if np.isnan(station.storms.fit.scale[0]):
        return tr("the strongest storms are all equal")
    return tr("shorter than the time between storms")


def _of_missing_values(result: Findings) -> Iterator[str]:
    station = result.station
    if station and len(station.speeds) < FEWEST_RECORDS:
        yield tr("Fewer than 10 records give no statistics.")
    elif math.isnan(result.recommended()[-1, 0]):
        reason = why_no_storms(station) if station else tr(FEW_MAXIMA)
        yield tr("No return values: {reason}.", reason=reason)


def _of_the_values(result: Findings, speed: Speed) -> Iterator[str]:
    station = result.station
    wind, _, upper = result.recommended()[-1]
    if station and station.storms.fit.is_mixed[0]:
        yield tr(
            "The climate is mixed: {count} storms of another kind (hurricanes, thunderstorms or false records) set "
            "the 100-year wind. In a cyclone belt, one station's record is not enough for a design.",
            count=int(station.storms.fit.kept[0]),
        )
    largest = result.speeds.max()
    if largest > upper:
        yield tr(
            "The largest record, {largest}, exceeds even the upper limit of the 100-year wind, {upper}. Check that "
            "record; if it is real, the 100-year wind is probably too low.",
            largest=speed(largest),
            upper=speed(upper),
        )
    gumbel = result.annual.design_winds("gumbel")[-1]
    if gumbel > _MOST_ABOVE_STORMS * wind:
        yield tr(
            "Gumbel's 100-year wind, {gumbel}, is over 10 % higher than the recommended {wind}. Rare storms may be "
            "of another kind: consider the higher value.",
            gumbel=speed(gumbel),
            wind=speed(wind),
        )
    if any(guess.is_model for guess in result.guesses):
        yield tr(MODEL_CAUTION)


def _of_the_sensor(station: Station, speed: Speed) -> Iterator[str]:
    if station.faults.is_capped:
        yield tr(
            "Six or more storms peak at exactly {wind}. The sensor may be capped there, which makes the return "
            "values too low.",
            wind=speed(station.speeds.max()),
        )
    count = station.faults.gaps_after_storms
    if count:
        yield tr(
            "Gaps follow the strongest storms: {count} gaps of a day or more begin in a very strong wind. Those "
            "storms' peaks may be missing, which makes the return values too low.",
            count=count,
        )
    if station.faults.step and not station.record.is_typical:
        month, ratio = station.faults.step
        yield tr(
            "The mean wind steps by {change:+.0f} % in {date}. The sensor, its height or its surroundings may have "
            "changed: study each period apart.",
            change=100 * (ratio - 1),
            date=np.datetime64(month, "M"),
        )


def _of_the_terrain(result: Findings) -> Iterator[str]:
    lat = lon = None
    if result.position:
        lat = np.array([result.position[0]])
        lon = np.array([result.position[1]])
    converts_height = result.sensor_heights != [result.scale.height]
    warning = terrain_warning(result.scale, converts_height, lat, lon)
    if warning:
        yield warning


def _of_gusts(result: Findings, speed: Speed) -> Iterator[str]:
    gusts = result.station.record.gusts if result.station else None
    measured = result.measured_gusts()
    if gusts is None or measured is None:
        return
    largest = gusts.speeds.max()
    upper = measured[-1, 2]
    if largest > upper:
        yield tr(
            "The largest measured gust, {largest}, exceeds even the upper limit of the 100-year gust, {upper}. "
            "Check that record.",
            largest=speed(largest),
            upper=speed(upper),
        )
    scale = result.scale
    if scale.gust and scale.gust <= _LONGEST_SENSOR_GUST:
        wind_at_10_m = result.recommended()[0, 0] / replace(scale, gust=None).factor
        gust_at_sensor = wind_at_10_m * replace(scale, height=max(result.sensor_heights)).factor
        if largest > gust_at_sensor:
            yield tr(
                "A measured gust, {largest}, already exceeds the 50-year gust that the factor gives at the sensor, "
                "{gust}. Use the return values of the measured gusts.",
                largest=speed(largest),
                gust=speed(gust_at_sensor),
            )


def _of_sampling(station: Station) -> Iterator[str]:
    step = station.record.interval
    if 27 * _DAY < step < 32 * _DAY:
        yield tr(MONTHLY_CAUTION)
    elif step >= 2 * _DAY:
        yield tr(
            "The records are {days:.0f} [day|days] apart: their curve is not that of hourly winds.",
            days=round(step / _DAY),
        )
    elif step >= 0.95 * _DAY:
        yield tr("These are daily values: their curve is not that of hourly winds, and daily means hide the strongest.")
    if station.paper.quality < Quality.TOO_FEW_PEAKS:
        if station.record.weights.mean() > SPARSE_SECONDS:
            yield tr("Do not trust the return values ({reason}).", reason=tr(REASONS[Quality.SPARSE]))
        elif step >= LONGEST_GAP:
            yield tr(
                "The records are {hours:.0f} h apart and miss storm peaks, so the return values are too low.",
                hours=step / 3600,
            )
    if station.settings.speed is not None and station.workability.hours is None:
        yield tr("There are no spells or weather windows, because the records are more than 3 h apart.")


def _of_coverage(station: Station, speed: Speed) -> Iterator[str]:
    if station.paper.quality < Quality.TOO_FEW_PEAKS and station.record.years_covered < TRUSTED_YEARS:
        yield tr(
            "The record covers only {years:.1f} years: return values far beyond that are uncertain.",
            years=station.record.years_covered,
        )
    by_month = station.record.coverage[1].sum(axis=0)
    if (
        abs(station.climate.mean - station.climate.mean_of_months)
        > _MOST_SEASONAL_BIAS * station.climate.mean_of_months
    ):
        yield tr(
            "The seasons are unevenly covered: the mean is {mean}, but the mean of the twelve months is {balanced}.",
            mean=speed(station.climate.mean),
            balanced=speed(station.climate.mean_of_months),
        )
    elif by_month.min() < 0.5 * by_month.max():
        yield tr("Some calendar months are covered less than half as well as others, which biases annual figures.")


def _of_suspects(station: Station, speed: Speed) -> Iterator[str]:
    spikes, stuck = station.faults.suspects
    seconds = station.seconds
    speeds = station.speeds
    if len(spikes):
        highest = spikes[np.argsort(-speeds[spikes], kind="stable")][: _MOST_NAMED + 1]
        yield tr(
            "{count} suspect [spike|spikes], far above the records on both sides: {named}.",
            count=len(spikes),
            named=_listed([f"{speed(speeds[i])}, {as_stamp(seconds[i])}" for i in highest]),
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


def _of_dropping(station: Station, are_dropped: bool, speed: Speed) -> Iterator[str]:
    """Say what the station's suspect records do to the 100-year wind."""
    sound = station.without_suspects
    if sound is None:
        return
    with_them = speed(station.storms.whole()[-1, 0])
    if are_dropped:
        yield tr(
            "{count} suspect [record was|records were] dropped. With [it|them], the 100-year wind was {wind}.",
            count=len(station.speeds) - len(sound.speeds),
            wind=with_them,
        )
    else:
        yield tr(
            "The suspect records were kept. Without them the 100-year wind is {without}, not {wind}. If they are "
            "false, drop them with --drop-suspect (DROP_SUSPECT).",
            without=speed(sound.storms.whole()[-1, 0]),
            wind=with_them,
        )


def _listed(texts: list[str]) -> str:
    if len(texts) > _MOST_NAMED:
        texts = [*texts[:_MOST_NAMED], "…"]
    return "; ".join(texts)
