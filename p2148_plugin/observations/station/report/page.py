"""A station's statistics as a self-contained page, in the reader's unit. Its first page answers the question."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path

from ....basics.i18n import tr
from ....files.pages import html
from ...sources.guess import Guess
from ..analysis import StationResult
from .climate_sections import climate_sections
from .extreme_sections import extreme_sections, limits
from .first_page import first_page
from .sections import Reference
from .speeds import Speeds

_MOST_WAYS = 4
_LONGEST_FILE_NAME = 40


class StationReport:
    def __init__(
        self, result: StationResult, reference: Reference | None, unit: str, title: str = "", author: str = ""
    ) -> None:
        html.check_title_block(title, author)
        self._result = result
        self._reference = reference
        self._speeds = Speeds(unit, result.annual.settings.confidence)
        self._author = author.strip()
        self._subject = tr("Wind statistics: {name}", name=result.title)
        self._title = title.strip() or self._subject

    def write(self, target: Path) -> None:
        html.write_page(target, self._title, self.body())

    def body(self) -> Iterator[str]:
        result = self._result
        subtitle = "" if self._title == self._subject else self._subject
        yield html.title_block(self._title, subtitle, self._author)
        yield from first_page(result, self._speeds)
        yield limits()
        yield from extreme_sections(result, self._speeds)
        if result.station:
            yield from climate_sections(result, result.station, self._reference, self._speeds)
        yield _input_and_method(result)


def _input_and_method(result: StationResult) -> str:
    header = [tr("How it was read"), _files(result.guesses), tr("How we know")]
    table = html.group("words", html.table(header, _how_it_was_read(result.guesses)))
    notes = [html.paragraph(text, "small") for text in (*result.routine, *result.remarks)]
    return html.group("whole", html.section(tr("Input and method"), table, *notes, html.colophon()))


def _files(guesses: list[Guess]) -> str:
    if len(guesses) > 1:
        return tr("{count} files", count=len(guesses))
    name = re.split(r"[/\\]", guesses[0].file)[-1]
    return name[-_LONGEST_FILE_NAME:]


def _how_it_was_read(guesses: list[Guess]) -> Iterator[tuple[str, str, str]]:
    """Yield each fact with its value and how we know it. Where the files differ, the row lists each way."""
    values: dict[tuple[str, str], list[str]] = {}
    for guess in guesses:
        for name, value, basis, _ in guess.shown():
            if name != tr("Position") and value != "—":
                values.setdefault((name, basis), []).append(value)
    for (name, basis), listed in values.items():
        ways = list(dict.fromkeys(listed))
        if len(ways) > _MOST_WAYS:
            ways = [*ways[:_MOST_WAYS], "…"]
        yield name, "; ".join(ways), basis
