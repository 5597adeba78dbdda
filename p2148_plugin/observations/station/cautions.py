"""What a reader should know before trusting a station's figures, the gravest first. Speeds are in the reader's unit."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...basics.i18n import tr, translatable
from ...basics.times import as_stamp
from ...maps.terrain import station_terrain_warning
from ..cleaning import MODEL_CAUTION
from ..statistics.extremes import Quality
from ..statistics.settings import FEWEST_RECORDS
from ..statistics.station import Station
from .cyclone_cautions import of_cyclones
from .findings import Findings
from .sampling_cautions import of_coverage, of_sampling
from .titles import Wording

_MOST_ABOVE_STORMS = 1.1  # Gumbel's value, as a multiple
_LONGEST_SENSOR_GUST = 10  # seconds
_MOST_NAMED = 5
_LEAST_SHARE_CHOSEN = 0.75  # of the years spanned
FEW_MAXIMA = translatable("fewer than 10 annual maxima")


def cautions(result: Findings, unit: str) -> list[str]:
    wording = Wording(unit)
    about_the_values = [
        *_of_missing_values(result),
        *_of_a_mixed_climate(result),
        *_of_chosen_rows(result),
        *_of_the_values(result, wording),
        *of_cyclones(result, wording),
        *_of_the_source(result),
        *_of_the_terrain(result),
        *_of_mixed_gusts(result.station, wording),
        *_of_gusts(result, wording),
    ]
    station = result.station
    if station is None:
        return about_the_values
    with_suspects = result.dropped_from or station
    return [
        *_of_the_sensor(station, wording),
        *_of_a_step(station, result.is_model),
        *about_the_values,
        *of_sampling(station),
        *_of_suspects(with_suspects, wording),
        *_of_dropping(result, with_suspects, wording),
        *of_coverage(station, wording),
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


def _of_a_mixed_climate(result: Findings) -> Iterator[str]:
    """Warn of a second kind of storm, unless that is the tropical cyclones, which have been fitted apart."""
    if result.station is None:
        return
    joined = result.cyclones.joined if result.cyclones else None
    if joined and np.isfinite(joined.others.scale[0]):
        if joined.others.is_mixed[0]:
            yield tr(
                "The climate is mixed even without its tropical cyclones: {count} storms of another kind "
                "(thunderstorms or false records) stand out. Check them, because they set the other storms' part of "
                "the return values.",
                count=int(joined.others.kept[0]),
            )
        _, is_combined = joined.recommended([100])
        if is_combined[0] or not joined.has_strong_peaks_outside_tracks:
            return
    if result.station.storms.fit.is_mixed[0]:
        yield tr(
            "The climate is mixed: {count} storms of another kind (hurricanes, thunderstorms or false records) set "
            "the 100-year wind. In a cyclone belt, one station's record is not enough for a design.",
            count=int(result.station.storms.fit.kept[0]),
        )


def _of_chosen_rows(result: Findings) -> Iterator[str]:
    """Warn that rows which were left out count as time with no record, rather than as time with no such wind."""
    station = result.station
    if station is None or not result.options.where or math.isnan(result.recommended()[-1, 0]):
        return
    if station.paper.years < _LEAST_SHARE_CHOSEN * station.record.years_spanned:
        yield tr(
            "The chosen rows cover {covered:.1f} of the {spanned:.1f} years, and only that time counts as years. If "
            "you chose them by direction, season or speed, the return values are too high. Without --where (WHERE), "
            "the table has them for each sector and month.",
            covered=station.record.years_covered,
            spanned=station.record.years_spanned,
        )


def _of_the_values(result: Findings, wording: Wording) -> Iterator[str]:
    wind, _, upper = result.recommended()[-1]
    largest = result.speeds.max()
    if largest > upper:
        yield tr(
            "The largest record, {largest}, exceeds even the upper limit of the 100-year wind, {upper}. Check that "
            "record; if it is real, the 100-year wind is probably too low.",
            largest=wording.speed(largest),
            upper=wording.return_value(upper),
        )
    gumbel = result.annual.design_winds("gumbel")[-1]
    if gumbel > _MOST_ABOVE_STORMS * wind:
        yield tr(
            "Gumbel's 100-year wind, {gumbel}, is over 10 % higher than the recommended {wind}. Rare storms may be "
            "of another kind: consider the higher value.",
            gumbel=wording.return_value(gumbel),
            wind=wording.return_value(wind),
        )


def _of_the_source(result: Findings) -> Iterator[str]:
    if result.is_model and result.is_raised_by_cyclones:
        yield tr(
            "{model} smooths storm peaks and misses thunderstorms. The tropical cyclones were added from their "
            "tracks, but the other storms' part of the return values is too low to design with unchecked.",
            model=result.model or tr("The model"),
        )
    elif result.model:
        yield tr(
            "{model} smooths storm peaks and misses cyclone cores and thunderstorms, so its return values are too "
            "low to design with unchecked.",
            model=result.model,
        )
    elif result.is_model:
        yield tr(MODEL_CAUTION)
    if result.is_gust:
        name = next(guess.speed.value for guess in result.guesses if guess.is_gust)
        yield tr("'{name}' holds gusts, so every result here is a gust, and none is a mean wind.", name=name)
    if result.is_gust and result.converts_height:
        yield tr(
            "The gusts were converted in height as mean winds are. Gusts change less with height, so the change is "
            "too large."
        )


def _of_the_sensor(station: Station, wording: Wording) -> Iterator[str]:
    if station.faults.is_capped:
        yield tr(
            "Six or more storms peak at exactly {wind}. The sensor may be capped there, which makes the return "
            "values too low.",
            wind=wording.speed(station.speeds.max()),
        )
    count = station.faults.gaps_after_storms
    if count:
        yield tr(
            "Gaps follow the strongest storms: {count} gaps of a day or more begin in a very strong wind. Those "
            "storms' peaks may be missing, which makes the return values too low.",
            count=count,
        )


def _of_a_step(station: Station, is_model: bool) -> Iterator[str]:
    step = station.faults.step
    if step is None or station.record.is_typical:
        return
    if is_model:
        cause = tr("The model, or the observations that feed it, may have changed.")
    else:
        cause = tr("The sensor, its height or its surroundings may have changed.")
    yield tr(
        "The mean wind steps by {change:+.0f} % in {date}. {cause} Study each period apart, with --first-date "
        "(FIRST_DATE) and --last-date (LAST_DATE).",
        change=100 * (step.ratio - 1),
        date=np.datetime64(step.month, "M"),
        cause=cause,
    )


def _of_the_terrain(result: Findings) -> Iterator[str]:
    """Warn that the default roughness, which is the sea's, was used at a station that may be on land."""
    is_marine = all(guess.is_marine for guess in result.guesses)
    if result.options.is_roughness_given or is_marine:
        return
    warning = station_terrain_warning(result.scale, result.converts_height, result.position)
    if warning:
        yield warning


def _of_mixed_gusts(station: Station | None, wording: Wording) -> Iterator[str]:
    if station is None or station.record.gusts is None or not station.storms.are_gusts_mixed:
        return
    gusts = station.record.gusts.speeds
    highest = np.argsort(-gusts, kind="stable")[:3]
    yield tr(
        "A few measured gusts stand far above the rest, and alone set the gusts' return values. The highest are: "
        "{named}. If any is false, those values are far too high: empty its cell in the file.",
        named=_listed([f"{wording.speed(gusts[i])}, {as_stamp(station.seconds[i])}" for i in highest]),
    )


def _of_gusts(result: Findings, wording: Wording) -> Iterator[str]:
    gusts = result.station.record.gusts if result.station else None
    measured = result.measured_gusts()
    if gusts is None or measured is None or result.is_model:  # a model has no record to check
        return
    largest = gusts.speeds.max()
    upper = measured[-1, 2]
    if largest > upper:
        yield tr(
            "The largest measured gust, {largest}, exceeds even the upper limit of the 100-year gust, {upper}. "
            "Check that record.",
            largest=wording.speed(largest),
            upper=wording.return_value(upper),
        )
    scale = result.scale
    if scale.gust and scale.gust <= _LONGEST_SENSOR_GUST:
        wind_at_10_m = result.recommended()[0, 0] / replace(scale, gust=None).factor
        gust_at_sensor = wind_at_10_m * replace(scale, height=max(result.sensor_heights)).factor
        if largest > gust_at_sensor:
            yield tr(
                "A measured gust, {largest}, already exceeds the 50-year gust that the factor gives at the sensor, "
                "{gust}. Use the return values of the measured gusts, where they are higher.",
                largest=wording.speed(largest),
                gust=wording.return_value(gust_at_sensor),
            )


def _of_suspects(station: Station, wording: Wording) -> Iterator[str]:
    spikes, stuck = station.faults.suspects
    seconds = station.seconds
    speeds = station.speeds
    if len(spikes):
        highest = spikes[np.argsort(-speeds[spikes], kind="stable")][: _MOST_NAMED + 1]
        yield tr(
            "{count} suspect [spike|spikes], far above the records on both sides: {named}.",
            count=len(spikes),
            named=_listed([f"{wording.speed(speeds[i])}, {as_stamp(seconds[i])}" for i in highest]),
        )
    if stuck:
        runs = [
            f"{wording.speed(speeds[run.start])}, {as_stamp(seconds[run.start])} – {as_stamp(seconds[run.stop - 1])}"
            for run in stuck
        ]
        yield tr(
            "The sensor seems stuck on one value for 72 h or more, {count} [time|times]: {named}.",
            count=len(stuck),
            named=_listed(runs),
        )


def _of_dropping(result: Findings, station: Station, wording: Wording) -> Iterator[str]:
    """Say what the station's suspect records do to the recommended 100-year wind."""

    def recommended_from(some: Station) -> str:
        findings = result if some is result.station else replace(result, station=some)
        return wording.return_value(findings.recommended()[-1, 0])

    sound = station.without_suspects
    if sound is None:
        return
    with_them = recommended_from(station)
    if result.dropped_from:
        yield tr(
            "{count} suspect [record was|records were] dropped. With [it|them], the 100-year wind was {wind}.",
            count=len(station.speeds) - len(sound.speeds),
            wind=with_them,
        )
    else:
        yield tr(
            "The suspect records were kept. Without them the 100-year wind is {without}, not {wind}. If they are "
            "false, drop them with --drop-suspect (DROP_SUSPECT).",
            without=recommended_from(sound),
            wind=with_them,
        )


def _listed(texts: list[str]) -> str:
    if len(texts) > _MOST_NAMED:
        texts = [*texts[:_MOST_NAMED], "…"]
    return "; ".join(texts)
