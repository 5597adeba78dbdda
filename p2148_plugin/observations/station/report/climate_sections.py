"""The part of a station's report that is about its ordinary winds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....basics.i18n import tr
from ....files.pages import html
from ....maps.method.levels import LEVELS
from ...statistics.rose import SECTOR_DEGREES, SECTORS
from ...statistics.station import Station
from ..analysis import StationResult
from ..titles import month_names
from . import climate_plots as plots
from .sections import Reference
from .wording import ReportWording, number


def climate_sections(
    result: StationResult, station: Station, reference: Reference | None, words: ReportWording
) -> Iterator[str]:
    if not math.isnan(station.climate.mean):
        yield _exceedance(result, station, reference, words)
    if np.isfinite(station.climate.monthly).any():
        yield _monthly(station, words)
    yield from _speeds_and_directions(station, words)
    if station.settings.speed is not None:
        yield _spells_and_windows(station, station.settings.speed, words)
    if not math.isnan(station.climate.mean):
        yield _year_by_year(station, words)


def _exceedance(result: StationResult, station: Station, reference: Reference | None, words: ReportWording) -> str:
    too_short = station.climate.too_short
    header = ["p (%)", words.heading(words.series)]
    levels = [f"{p:g} *" if is_short else f"{p:g}" for p, is_short in zip(LEVELS, too_short)]
    columns = [station.climate.exceeded]
    notes = [tr("p is the share of the time for which the wind is exceeded, so a small p is a strong wind.")]
    if any(too_short):
        notes.append(tr("* and dashes: the record is too short for this level."))

    of_map_set = None
    if reference and not words.is_gust:  # the maps hold hourly means
        of_map_set = reference.winds * replace(result.scale, gust=None).factor  # at the results' height
        header.append(words.heading(tr("Map set")))
        columns.append(of_map_set)
        notes += [f"{tr('Map set')}: {reference.source.shown}.", *reference.source.warnings]

    plot = plots.exceedance_plot(station, of_map_set, words)
    rows = [[level, *map(words.speed, winds)] for level, *winds in zip(levels, *columns)]
    beside = html.side_by_side(plot, html.table(header, rows))
    return html.whole_section(tr("Exceedance curve"), beside, html.paragraph(" ".join(notes), "small"))


def _monthly(station: Station, words: ReportWording) -> str:
    rows = [[month, *map(words.speed, winds)] for month, winds in zip(month_names(), station.climate.monthly)]
    table = html.table([words.unit, *plots.monthly_names()], rows)
    note = tr("The speed stays below the 90th percentile for 90 % of the month, and likewise for the others.")
    beside = html.side_by_side(plots.monthly_plot(station, words), table)
    return html.whole_section(tr("Monthly climate"), beside, html.paragraph(note, "small"))


def _speeds_and_directions(station: Station, words: ReportWording) -> Iterator[str]:
    climate = station.climate
    shape, _ = climate.weibull
    distribution = "" if math.isnan(shape) else plots.distribution_plot(station, words)
    if climate.bearings and climate.rose:
        header = [tr("From"), *(f"{SECTOR_DEGREES * sector}°" for sector in range(SECTORS)), tr("Calm")]
        shares = [tr("Time (%)"), *map(number, climate.rose.sectors), number(climate.rose.calm)]
        charts = html.side_by_side(distribution, plots.rose_plot(station, climate.bearings, words))
        yield html.whole_section(tr("Speeds and directions"), charts, html.table(header, [shares]))
    elif distribution:
        yield html.whole_section(tr("Distribution of the speeds"), html.side_by_side(distribution))


def _spells_and_windows(station: Station, limit: float, words: ReportWording) -> str:
    hours, spells, longest = station.workability.time_above
    speed = f"{limit * words.factor:.4g}"  # as the user gave it, and not rounded to one decimal
    time_above = tr("Time above {speed} {scale}", speed=speed, scale=words.unit)
    facts = [
        (time_above, tr("{hours:.1f} h a year", hours=hours)),
    ]
    if not math.isnan(spells):
        facts.append((tr("Spells a year above the speed"), number(spells)))
        facts.append((tr("Longest spell"), f"{longest:.0f} h"))
    parts = [html.table([], facts)]
    if station.workability.windows is not None:
        explanation = tr(
            "A weather window is {hours:g} h at or below {speed}. The table gives the chance that one begins at any "
            "given hour, and the mean wait for the next.",
            hours=station.settings.duration_hours,
            speed=f"{speed} {words.unit}",
        )
        shares, waits = station.workability.windows.T
        rows = [[tr("Chance (%)"), *map(number, shares)], [tr("Wait (h)"), *(number(wait, 0) for wait in waits)]]
        parts += [html.paragraph(explanation), html.table(["", *month_names(), tr("All year")], rows)]
    return html.whole_section(tr("Spells and weather windows"), *parts)


def _year_by_year(station: Station, words: ReportWording) -> str:
    climate = station.climate
    shape, scale = climate.weibull
    facts = [
        (tr("Years covered"), number(station.record.years_covered)),
        (tr("Years spanned"), number(station.record.years_spanned)),
        (words.mean, words.with_unit(climate.mean)),
        (tr("Mean of the twelve months"), words.with_unit(climate.mean_of_months)),
        (tr("Weibull shape"), number(shape, 2)),
        (tr("Weibull scale"), words.with_unit(scale)),
    ]
    if not words.is_gust:
        facts.append((tr("Power density (W/m²)"), number(climate.power_density, 0)))
    beside = html.side_by_side(plots.yearly_plot(station, words), html.table([], facts))
    return html.whole_section(tr("Year by year"), beside)
