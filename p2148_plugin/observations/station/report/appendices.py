"""The appendices of a station's report: what other methods give, where the record has gaps, and how it was read."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from ....basics.arrays import Floats
from ....basics.i18n import tr
from ....files.pages import html
from ...sources.guess import Guess
from ...statistics.settings import BAND_PERIODS
from ...statistics.station import Station
from ..analysis import StationResult
from ..titles import METHODS
from . import extreme_plots as plots
from .climate_plots import coverage_plot
from .sections import TOO_WIDE, is_too_wide
from .wording import ReportWording, number

_MOST_WAYS = 4
_LONGEST_FILE_NAME = 40
_Returns = dict[str, dict[float, Floats]]  # by method and period: the value, and its lower and upper limit


def appendices(result: StationResult, words: ReportWording) -> Iterator[str]:
    opinions = _second_opinions(result)
    if opinions:
        yield _by_other_methods(result, opinions, words)
    if result.station and "pot" in opinions:
        yield _of_peaks_over_threshold(result.station, words)
    if result.station:
        yield _coverage(result.station)
    yield _input_and_method(result)


def _second_opinions(result: StationResult) -> _Returns:
    """Gather the return values of the methods that we do not recommend, where they give any."""
    if result.station:
        opinions = {"pot": result.station.paper.returns, **result.annual.returns}
    else:
        opinions = {"gev": result.annual.returns["gev"]}
    return {method: values for method, values in opinions.items() if np.isfinite(values[100][0])}


def _by_other_methods(result: StationResult, opinions: _Returns, words: ReportWording) -> str:
    periods = result.annual.periods
    header = [tr("Return period (years)"), words.heading(tr("Recommended"))]
    header += [words.heading(tr(METHODS[method])) for method in opinions]
    rows = []
    for period, recommended in zip(periods, result.recommended(periods)):
        others = [words.with_interval(values[period]) for values in opinions.values()]
        rows.append([f"{period:g}", words.with_interval(recommended), *others])
    notes = html.bullets(_notes_on_methods(result, opinions))
    curves = {method: np.array([values[period][0] for period in BAND_PERIODS]) for method, values in opinions.items()}
    return html.whole_section(
        tr("Appendix: second opinions"),
        html.paragraph(tr("These methods are given only for comparison with the recommended values.")),
        html.table(header, rows),
        html.side_by_side(plots.methods_plot(result, curves, words), html.group("beside", notes)),
    )


def _notes_on_methods(result: StationResult, opinions: _Returns) -> Iterator[str]:
    if "pot" in opinions:
        yield tr("Peaks over threshold tends to be too low.")
    if result.annual.is_enough:
        yield tr(
            "Gumbel and GEV (the generalized extreme value distribution) are fitted to {count} annual maxima.",
            count=len(result.annual.speeds),
        )
    else:
        yield tr("Gumbel and GEV need ten years that are each 70 % covered.")
    if "gev" in opinions and is_too_wide(opinions["gev"][100]):
        yield f"GEV: {tr(TOO_WIDE)}."


def _of_peaks_over_threshold(station: Station, words: ReportWording) -> str:
    paper = station.paper
    facts = {
        tr("Threshold"): words.with_unit(paper.threshold),
        tr("Storm peaks"): f"{len(paper.peaks):,}",
        tr("Shape"): number(paper.tail.shape[0], 3),
        tr("Scale"): f"{paper.tail.scale[0] * words.factor:.2f} {words.unit}",
        tr("Quality of this fit"): paper.quality_text,
    }
    return html.whole_section(
        tr("Appendix: the fit of peaks over threshold"),
        html.paragraph(tr("These checks are of that second opinion, not of the recommended values.")),
        html.group("words", html.table(list(facts), [list(facts.values())])),
        html.side_by_side(plots.threshold_plot(station, words), plots.quantile_plot(station, words)),
    )


def _coverage(station: Station) -> str:
    shading = tr("The darker a month, the more of it is covered by records. White has none.")
    return html.whole_section(
        tr("Appendix: gaps in the record"), coverage_plot(station), html.paragraph(shading, "small")
    )


def _input_and_method(result: StationResult) -> str:
    header = [tr("How it was read"), _files(result.guesses), tr("How we know")]
    table = html.group("words", html.table(header, _how_it_was_read(result.guesses)))
    texts = [*result.routine, *result.remarks]
    if result.is_raised_by_cyclones:
        texts.append(
            tr(
                "Tropical cyclones are set apart from the other storms. Their rate comes from their tracks, with the "
                "wind field of Willoughby, Darling and Rahn (2006), and is added to that of the other storms."
            )
        )
    notes = [html.paragraph(text, "small") for text in texts]
    return html.whole_section(tr("Appendix: input and method"), table, *notes, html.colophon())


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
