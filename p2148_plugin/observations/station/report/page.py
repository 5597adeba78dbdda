"""A station's statistics as a self-contained page, in the reader's unit. Its first page answers the question."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from ....basics.i18n import tr
from ....files.pages import html
from ..analysis import StationResult
from .appendices import appendices
from .climate_sections import climate_sections
from .extreme_sections import extreme_sections
from .first_page import first_page
from .sections import Reference
from .wording import ReportWording


class StationReport:
    def __init__(
        self, result: StationResult, reference: Reference | None, unit: str, title: str = "", author: str = ""
    ) -> None:
        html.check_title_block(title, author)
        self._result = result
        self._reference = reference
        self._words = ReportWording(result, unit)
        self._author = author.strip()
        self._subject = _subject(result, self._words)
        self._title = title.strip() or self._subject

    def write(self, target: Path) -> None:
        html.write_page(target, self._title, self.body())

    def body(self) -> Iterator[str]:
        subtitle = "" if self._title == self._subject else self._subject
        yield html.title_block(self._title, subtitle, self._author)
        yield html.group("roomy", *map(html.with_units_kept, self._parts()))

    def _parts(self) -> Iterator[str]:
        result, words = self._result, self._words
        yield from first_page(result, words)
        yield from extreme_sections(result, words)
        if result.station:
            yield from climate_sections(result, result.station, self._reference, words)
        yield html.group("page", *appendices(result, words))


def _subject(result: StationResult, words: ReportWording) -> str:
    if words.is_gust:
        return tr("Gust statistics: {name}", name=result.title)
    if words.model:
        return tr("Wind statistics from {model}: {name}", model=words.model, name=result.title)
    return tr("Wind statistics: {name}", name=result.title)
