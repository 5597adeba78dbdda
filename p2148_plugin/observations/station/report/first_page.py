"""The first page of a station's report: the answer, the warnings and the record."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ....basics.arrays import Floats
from ....basics.i18n import tr
from ....basics.sphere import position_text
from ....basics.times import as_stamp
from ....basics.units import REFERENCE_HEIGHT
from ....files.pages import html
from ....files.pages.locator import locator_map
from ...cleaning import NEUTRAL_PROFILE
from ...sources.guess import duration_text
from ...statistics.settings import STANDARD_PERIODS
from ..analysis import StationResult
from .speeds import Speeds


def first_page(result: StationResult, speeds: Speeds) -> Iterator[str]:
    yield html.group("answers", _answers(result, speeds))
    yield html.paragraph(" ".join(_meaning(result, speeds)), "small")
    for warning in result.grave_warnings(speeds.unit):
        yield html.paragraph(warning, "warning")
    facts = html.group("words", html.table([], _record_facts(result, speeds)))
    locator = locator_map(*result.position) if result.position else ""
    yield html.section(tr("The record"), html.side_by_side(facts, locator))
    for credit in result.credits:
        yield html.credit(credit)


def _answers(result: StationResult, speeds: Speeds) -> str:
    def row(name: str, winds: Floats, height: str, averaging: str) -> list[str]:
        return [name, *map(speeds.with_interval, winds), height, averaging]

    height = f"{result.scale.height:g} m"
    rows = [row(tr("Recommended wind"), result.recommended(), height, _averaging(result))]
    by_factor = result.gusts()
    if by_factor is not None and result.scale.gust:
        rows.append(row(tr("Gust, by the factor"), by_factor, height, duration_text(result.scale.gust)))
    measured = result.measured_gusts()
    if measured is not None:
        rows.append(row(tr("Measured gust"), measured, result.sensor_height, tr("the sensor's")))
    periods = [tr("{years:g} years ({unit})", years=period, unit=speeds.unit) for period in STANDARD_PERIODS]
    return html.table(["", *periods, tr("Height"), tr("Averaging time")], rows)


def _averaging(result: StationResult) -> str:
    known = {guess.averaging.value for guess in result.guesses}
    return ", ".join(sorted(duration_text(seconds) if seconds else tr("not stated") for seconds in known))


def _meaning(result: StationResult, speeds: Speeds) -> Iterator[str]:
    yield tr("Method: {method}. In brackets is the {interval}.", method=result.method, interval=speeds.interval_name)
    yield tr("From {source}, not from ITU-R P.2148.", source=result.source or tr("your own observations"))
    if result.scale.height != REFERENCE_HEIGHT and tr(NEUTRAL_PROFILE) in result.notes:
        yield tr(NEUTRAL_PROFILE)
    if result.scale.gust:
        yield tr(
            "The gust factor is {factor:.2f}, for a roughness length of {roughness:g} m, and does not hold for "
            "thunderstorms.",
            factor=result.scale.gust_factor,
            roughness=result.scale.roughness,
        )


def _record_facts(result: StationResult, speeds: Speeds) -> Iterator[tuple[str, object]]:
    yield tr("Input"), result.name
    yield tr("Position"), position_text(*result.position) if result.position else tr("not given")
    yield tr("Measured at"), result.sensor_height
    yield tr("Speeds in this report"), replace(result.scale, unit=speeds.unit, gust=None).describe()
    first_day = _time_of(result, 0)[:10]
    last_day = _time_of(result, -1)[:10]
    yield tr("Period"), f"{first_day} – {last_day}"
    yield tr("Records"), f"{len(result.speeds):,}"
    yield tr("Largest record"), _largest(result, result.speeds, speeds)
    station = result.station
    if not station:
        return
    if station.record.gusts:
        yield tr("Largest measured gust"), _largest(result, station.record.gusts.speeds, speeds)
    yield tr("Years covered"), station.record.years_covered
    yield tr("Mean wind"), speeds.with_unit(station.climate.mean)


def _largest(result: StationResult, values: Floats, speeds: Speeds) -> str:
    record = int(values.argmax())
    return f"{speeds.with_unit(values[record])}, {_time_of(result, record)}"


def _time_of(result: StationResult, record: int) -> str:
    """Write a record's time. An annual maximum has only its year."""
    if result.station:
        return as_stamp(result.station.seconds[record])
    return str(result.annual.years[record])
