"""The first page of a station's report: the answer, the warnings, the record and one plot."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ....basics.arrays import Floats
from ....basics.i18n import tr
from ....basics.sphere import position_text
from ....basics.times import as_stamp
from ....files.pages import html
from ....files.pages.locator import locator_map
from ....maps.cyclone_winds.wording import tracks_credit
from ...sources.guess import duration_text
from ...sources.selection import period_text
from ...statistics.settings import STANDARD_PERIODS
from ..analysis import StationResult
from .cyclones import on_cyclones
from .extreme_plots import recommended_plot
from .limits import limits
from .wording import ReportWording, number


def first_page(result: StationResult, words: ReportWording) -> Iterator[str]:
    has_answer = bool(np.isfinite(result.recommended()).any())
    if has_answer:
        yield html.group("answers", _answers(result, words))
        yield html.paragraph(" ".join(_meaning(result, words)), "small")
        yield html.paragraph(on_cyclones(result, words), "notice" if _do_cyclones_need_notice(result) else "small")
    else:
        yield html.paragraph(result.headline(words.unit), "verdict")
        if result.scale.gust:
            yield html.paragraph(
                tr("Gusts are worked out only for return values, so no speed here was raised to a gust.")
            )
        yield html.paragraph(" ".join(_conversion(result)), "small")
    for warning in result.grave_warnings(words.unit):
        yield html.paragraph(warning, "warning")

    facts = html.group("words", html.table([], _record_facts(result, words)))
    locator = html.group("locator", locator_map(*result.position)) if result.position else ""
    credits = [html.credit(credit) for credit in result.credits]
    if result.cyclones and has_answer:
        credits.append(html.paragraph(tr("The cyclones are from {source}.", source=tracks_credit()), "small"))
    origin = html.paragraph(_origin(result, words), "small")
    yield html.whole_section(tr("The record"), html.side_by_side(facts, locator), origin, *credits)
    if has_answer:
        beside = html.group(
            "beside", html.subheading(tr("Limits of these values")), html.bullets(limits(result, words))
        )
        yield html.whole_section(tr("Return values"), html.side_by_side(recommended_plot(result, words), beside))


def _do_cyclones_need_notice(result: StationResult) -> bool:
    return result.position is None or result.is_raised_by_cyclones


def _answers(result: StationResult, words: ReportWording) -> str:
    def row(name: str, winds: Floats, height: str, averaging: str) -> list[str]:
        return [name, *(words.with_interval(values, with_unit=True) for values in winds), height, averaging]

    height = f"{result.scale.height:g} m"
    recommended = tr("Recommended gust") if words.is_gust else tr("Recommended wind")
    rows = [row(recommended, result.recommended(), height, _averaging(result, words))]
    by_factor = result.gusts()
    if by_factor is not None and result.scale.gust:
        rows.append(row(tr("Gust, by a factor"), by_factor, height, duration_text(result.scale.gust)))
    own_gusts = _own_gusts(result)
    if own_gusts is not None:
        name = tr("The model's gust") if words.is_model else tr("Measured gust")
        rows.append(row(name, own_gusts, result.sensor_height, _own_averaging(words)))
    periods = [tr("Once in {years:g} years", years=period) for period in STANDARD_PERIODS]
    return html.table(["", *periods, tr("Height"), tr("Averaging time")], rows)


def _own_gusts(result: StationResult) -> Floats | None:
    """Return the return values of the record's column of gusts, unless they would say nothing new."""
    gusts = result.measured_gusts()
    if gusts is None or np.isnan(gusts).all() or result.is_gust:
        return None
    return gusts


def _averaging(result: StationResult, words: ReportWording) -> str:
    if words.is_model or words.is_gust:
        return _own_averaging(words)
    known = {guess.averaging.value for guess in result.guesses}
    return ", ".join(sorted(duration_text(seconds) if seconds else tr("not stated") for seconds in known))


def _own_averaging(words: ReportWording) -> str:
    return tr("the model's own") if words.is_model else tr("the sensor's own")


def _meaning(result: StationResult, words: ReportWording) -> Iterator[str]:
    yield tr("On average, each speed is exceeded once in that many years.")
    yield tr("In brackets is its {interval}.", interval=words.interval_name)
    yield tr("Method: {method}.", method=result.method)
    yield from _conversion(result)
    if result.scale.gust:
        yield tr(
            "The gust factor is {factor:.2f}, and does not hold for thunderstorms.", factor=result.scale.gust_factor
        )
    if result.cyclones and _own_gusts(result) is not None:
        yield tr("The gusts in the last row hold only the record's own tropical cyclones, and so may be too low.")


def _conversion(result: StationResult) -> Iterator[str]:
    if result.converts_height:
        yield tr("The speeds are brought to {height:g} m by the logarithmic wind profile.", height=result.scale.height)
    if result.terrain:
        yield tr("The terrain is taken to be: {terrain}.", terrain=result.terrain)


def _origin(result: StationResult, words: ReportWording) -> str:
    source = result.source or words.model
    if source:
        return tr("These results are from {source}, not from ITU-R P.2148.", source=source)
    return tr("These results are from this record, not from ITU-R P.2148.")


def _record_facts(result: StationResult, words: ReportWording) -> Iterator[tuple[str, object]]:
    station = result.station
    yield tr("Input"), result.name
    yield tr("Position"), position_text(*result.position) if result.position else tr("not given")
    yield tr("Height of the data") if words.is_model else tr("Measured at"), result.sensor_height
    yield tr("Speeds in this report"), _speeds(result, words)
    yield tr("Period"), _period(result)
    options = result.options
    if options.first_date or options.last_date:
        yield tr("Dates chosen"), period_text(options.first_date, options.last_date)
    if options.where:
        yield tr("Rows chosen"), options.where
    yield tr("Records") if station else tr("Annual maxima"), f"{len(result.speeds):,}"
    if station:
        yield tr("Years covered"), number(station.record.years_covered)
        yield words.mean, words.with_unit(station.climate.mean)
    yield tr("Highest gust") if words.is_gust else tr("Highest wind"), _highest(result, result.speeds, words)
    if station and station.record.gusts and not words.is_gust:
        gust = _highest(result, station.record.gusts.speeds, words)
        yield tr("Highest gust, at {height}", height=result.sensor_height), gust


def _speeds(result: StationResult, words: ReportWording) -> str:
    if words.is_gust:
        return tr("gusts, in {unit} at {height:g} m", unit=words.unit, height=result.scale.height)
    return tr("{unit} at {height} m", unit=words.unit, height=f"{result.scale.height:g}")


def _period(result: StationResult) -> str:
    first_day = _time_of(result, 0)[:10]
    last_day = _time_of(result, -1)[:10]
    return f"{first_day} – {last_day}"


def _highest(result: StationResult, speeds: Floats, words: ReportWording) -> str:
    record = int(speeds.argmax())
    return f"{words.with_unit(speeds[record])} ({_time_of(result, record)})"


def _time_of(result: StationResult, record: int) -> str:
    """Write a record's time. An annual maximum has only its year."""
    if result.station:
        return as_stamp(result.station.seconds[record])
    return str(result.annual.years[record])
