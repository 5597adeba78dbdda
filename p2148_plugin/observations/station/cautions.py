"""What a reader should know before trusting a station's figures. Speeds are given in the reader's unit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Callable

import numpy as np

from ...basics.i18n import tr, translatable
from ...basics.times import as_stamp
from ...basics.units import UNITS
from ..statistics.extremes import REASONS, Quality
from ..statistics.settings import FEWEST_RECORDS
from ..statistics.station import AnnualMaxima, Station

_TRUSTED_YEARS = 10
_DAY = 86400
_MOST_DIFFERENCE = 0.1  # between methods, as a share
_MOST_NAMED = 5
METHODS = {"pot": translatable("Peaks over threshold"), "gumbel": "Gumbel", "gev": "GEV"}


def cautions(station: Station | None, annual: AnnualMaxima, dropped_from: Station | None, unit: str) -> list[str]:
    """`dropped_from` is the station as it was before its suspect records were dropped."""

    def speed(value: float) -> str:
        return "—" if math.isnan(value) else f"{value / UNITS[unit]:.2f} {unit}"

    if station is None:
        few = [] if annual.is_enough else [tr("No return values: {reason}.", reason=tr(FEW_MAXIMA))]
        return [
            *few,
            *_doubts({name: winds[-1] for name, winds in annual.design_winds.items()}, annual.speeds.max(), speed),
        ]
    winds = {"pot": station.design_winds, **annual.design_winds}
    return [
        *_weaknesses(station),
        *_suspicions(dropped_from or station, bool(dropped_from), speed),
        *_doubts({name: values[-1] for name, values in winds.items()}, station.speeds.max(), speed),
    ]


FEW_MAXIMA = translatable("fewer than 10 annual maxima")


def _doubts(winds: dict[str, float], largest: float, speed: Callable[[float], str]) -> Iterator[str]:
    known = {tr(METHODS[name]): wind for name, wind in winds.items() if not math.isnan(wind)}
    if known and largest > (first := next(iter(known.items())))[1]:
        yield tr(
            "The largest record, {largest}, exceeds the 100-year wind, {wind} ({method}). Check that record; if it is "
            "real, the 100-year wind is probably too low.",
            largest=speed(largest),
            wind=speed(first[1]),
            method=first[0],
        )
    if known and max(known.values()) > (1 + _MOST_DIFFERENCE) * min(known.values()):
        listed = "; ".join(f"{method} {speed(wind)}" for method, wind in known.items())
        yield tr("The methods differ by more than 10 % on the 100-year wind: {winds}.", winds=listed)


def _suspicions(station: Station, are_dropped: bool, speed: Callable[[float], str]) -> Iterator[str]:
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
    count, winds = len(speeds) - len(sound.speeds), [speed(some.design_winds[-1]) for some in (sound, station)]
    if are_dropped:
        yield tr(
            "{count} suspect [record was|records were] dropped. With [it|them], the 100-year wind was {wind}.",
            count=count,
            wind=winds[1],
        )
    else:
        yield tr(
            "The suspect records were kept. Without them the 100-year wind is {without}, not {wind}. If "
            "they are false, "
            "drop them with DROP_SUSPECT (--drop-suspect).",
            without=winds[0],
            wind=winds[1],
        )


def _listed(texts: list[str]) -> str:
    return "; ".join(texts[:_MOST_NAMED] + ["…"] * (len(texts) > _MOST_NAMED))


def _weaknesses(station: Station) -> Iterator[str]:
    quality = Quality(station.tail.quality[0])
    if (step := np.median(np.diff(station.seconds))) >= 0.95 * _DAY:
        yield (
            tr("These are daily values: their curve is not that of hourly winds, and daily means hide the strongest.")
            if step < 2 * _DAY
            else tr(
                "The records are {days:.0f} [day|days] apart: their curve is not that of hourly winds.",
                days=round(step / _DAY),
            )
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
