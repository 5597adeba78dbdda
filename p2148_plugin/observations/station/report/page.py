"""A station's statistics as a self-contained page, in the reader's unit. Its first page answers the question."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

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
from .climate_sections import ClimateSections
from .extreme_sections import ExtremeSections, limits
from .sections import Reference, Sections

_MOST_WAYS = 4


class StationReport(Sections):
    def __init__(
        self, result: StationResult, reference: Reference | None, unit: str, title: str = "", author: str = ""
    ) -> None:
        super().__init__(result, unit)
        html.check_title_block(title, author)
        self._reference, self._author = reference, author.strip()
        self._subject = tr("Wind statistics: {name}", name=result.title)
        self._title = title.strip() or self._subject

    def write(self, target: Path) -> None:
        html.write_page(target, self._title, self.body())

    def body(self) -> Iterator[str]:
        result = self.result
        yield html.title_block(self._title, "" if self._title == self._subject else self._subject, self._author)
        yield html.group("answers", html.table(*self._answers()))
        yield html.paragraph(" ".join(self._meaning()), "small")
        yield from (html.paragraph(warning, "warning") for warning in result.grave_warnings(self.unit))
        locator = locator_map(*result.position) if result.position else ""
        yield html.section(
            tr("The record"), html.side_by_side(html.group("words", html.table([], self._summary())), locator)
        )
        yield from map(html.credit, result.credits)
        yield limits()
        yield from ExtremeSections(result, self.unit).parts()
        if result.station:
            yield from ClimateSections(result, self.unit).parts(result.station, self._reference)
        yield html.group("whole", html.section(tr("Input and method"), *self._reading(), html.colophon()))

    def _answers(self) -> tuple[list[str], list[list[str]]]:
        result, height = self.result, f"{self.result.scale.height:g} m"
        measured = result.station.storms.measured_gusts() if result.station else None
        answers = [
            (tr("Recommended wind"), height, self._averaging(), result.recommended()),
            (tr("Gust, by the factor"), height, duration_text(result.scale.gust or 0), result.gusts()),
            (tr("Measured gust"), result.sensor_height, tr("the sensor's"), measured),
        ]
        periods = [tr("{years:g} years ({unit})", years=period, unit=self.unit) for period in STANDARD_PERIODS]
        rows = [
            [name, *map(self.with_interval, winds), at, over] for name, at, over, winds in answers if winds is not None
        ]
        return ["", *periods, tr("Height"), tr("Averaging time")], rows

    def _averaging(self) -> str:
        known = {guess.averaging.value for guess in self.result.guesses}
        return ", ".join(sorted(duration_text(seconds) if seconds else tr("not stated") for seconds in known))

    def _meaning(self) -> Iterator[str]:
        result = self.result
        yield tr("Method: {method}. In brackets is the {interval}.", method=result.method, interval=self.interval_name)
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

    def _summary(self) -> Iterator[tuple[str, object]]:
        result, station, years = self.result, self.result.station, self.result.annual.years
        yield tr("Input"), result.name
        yield tr("Position"), position_text(*result.position) if result.position else tr("not given")
        yield tr("Measured at"), result.sensor_height
        yield tr("Speeds in this report"), replace(result.scale, unit=self.unit, gust=None).describe()
        period = [as_stamp(second)[:10] for second in station.seconds[[0, -1]]] if station else map(str, years[[0, -1]])
        yield tr("Period"), " – ".join(period)
        yield tr("Records"), f"{len(result.speeds):,}"
        top = int(result.speeds.argmax())
        yield (
            tr("Largest record"),
            f"{self.speed(result.speeds[top])}, {as_stamp(station.seconds[top]) if station else years[top]}",
        )
        if station:
            if station.gusts:
                top = int(station.gusts.speeds.argmax())
                yield (
                    tr("Largest measured gust"),
                    f"{self.speed(station.gusts.speeds[top])}, {as_stamp(station.seconds[top])}",
                )
            yield tr("Years covered"), station.years_covered
            yield tr("Mean wind"), self.speed(station.mean)

    def _reading(self) -> Iterator[str]:
        """Where the files differ, a row lists each way."""
        values: dict[tuple[str, str], dict[str, None]] = {}
        for guess in self.result.guesses:
            for name, value, basis, _ in guess.shown():
                if name != tr("Position") and value != "—":
                    values.setdefault((name, basis), {})[value] = None
        rows = [
            (name, "; ".join([*ways][:_MOST_WAYS] + ["…"] * (len(ways) > _MOST_WAYS)), basis)
            for (name, basis), ways in values.items()
        ]
        first, *others = self.result.guesses
        files = tr("{count} files", count=1 + len(others)) if others else re.split(r"[/\\]", first.file)[-1][-40:]
        yield html.group("words", html.table([tr("How it was read"), files, tr("How we know")], rows))
        yield from (html.paragraph(text, "small") for text in (*self.result.routine, *self.result.remarks))
