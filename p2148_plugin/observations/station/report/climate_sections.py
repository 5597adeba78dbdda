"""The part of a station's report that is about its ordinary winds."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from ....basics.i18n import tr
from ....files.pages import html
from ....maps.method.levels import LEVELS
from ...statistics.rose import SECTOR_DEGREES, SECTORS
from ...statistics.station import Station
from ..analysis import StationResult
from . import climate_plots as plots
from .sections import Reference
from .speeds import Speeds, month_names, number


def climate_sections(
    result: StationResult, station: Station, reference: Reference | None, speeds: Speeds
) -> Iterator[str]:
    yield _exceedance(result, station, reference, speeds)
    yield _monthly(station, speeds)
    yield _speeds_and_directions(station, speeds)
    if station.settings.speed is not None:
        yield _spells_and_windows(station, station.settings.speed, speeds)
    yield _year_by_year(station, speeds)


def _exceedance(result: StationResult, station: Station, reference: Reference | None, speeds: Speeds) -> str:
    too_short = station.climate.too_short
    header = ["p (%)", tr("Observed")]
    levels = [f"{p:g} *" if is_short else f"{p:g}" for p, is_short in zip(LEVELS, too_short)]
    columns = [station.climate.exceeded * speeds.factor]
    notes = [tr("p is the share of the time for which the wind is exceeded, so a small p is a strong wind.")]
    if any(too_short):
        notes.append(tr("* and dashes: the record is too short for this level."))

    of_map_set = None
    if reference:
        of_map_set = reference.winds * replace(result.scale, gust=None).factor  # at the results' height
        header.append(tr("Map set"))
        columns.append(of_map_set * speeds.factor)
        notes += [f"{tr('Map set')}: {reference.source.shown}.", *reference.source.warnings]

    plot = plots.exceedance_plot(station, tr("Observed"), of_map_set, speeds)
    row = html.side_by_side(plot, html.table(header, zip(levels, *columns)))
    return html.section(tr("Exceedance curve"), html.group("whole", row, html.paragraph(" ".join(notes), "small")))


def _monthly(station: Station, speeds: Speeds) -> str:
    winds = station.climate.monthly * speeds.factor
    rows = [[month, *values] for month, values in zip(month_names(), winds)]
    table = html.table([tr("Month"), *plots.monthly_names()], rows)
    return html.section(tr("Monthly climate"), html.side_by_side(plots.monthly_plot(station, speeds), table))


def _speeds_and_directions(station: Station, speeds: Speeds) -> str:
    climate = station.climate
    charts = []
    shape, _ = climate.weibull
    if not math.isnan(shape):
        charts.append(plots.distribution_plot(station, tr("Observed"), speeds))
    if climate.bearings:
        charts.append(plots.rose_plot(station, climate.bearings, speeds))
    parts = [html.side_by_side(*charts)]
    if climate.rose:
        header = [tr("From"), *(f"{SECTOR_DEGREES * sector}°" for sector in range(SECTORS)), tr("Calm")]
        parts.append(html.table(header, [["%", *climate.rose.sectors, climate.rose.calm]]))
    return html.section(tr("Speeds and directions"), html.group("whole", *parts))


def _spells_and_windows(station: Station, limit: float, speeds: Speeds) -> str:
    hours, spells, longest = station.workability.time_above
    time_above = tr("Time above {speed} {scale}", speed=f"{limit * speeds.factor:.2f}", scale=speeds.unit)
    facts = [
        (time_above, tr("{hours:.1f} h a year", hours=hours)),
        (tr("Spells a year above the speed"), number(spells)),
        (tr("Longest spell"), f"{number(longest)} h"),
    ]
    parts = [html.table([], facts)]
    if station.workability.windows is not None:
        explanation = tr(
            "A window is {hours:g} h at or below {speed}. These are the share of the hours at which one "
            "begins, and the mean wait for the next.",
            hours=station.settings.duration_hours,
            speed=speeds.with_unit(limit),
        )
        shares, waits = station.workability.windows.T
        rows = [[tr("Share (%)"), *map(number, shares)], [tr("Wait (h)"), *map(number, waits)]]
        parts += [html.paragraph(explanation), html.table(["", *month_names(), tr("Year")], rows)]
    return html.section(tr("Spells and weather windows"), html.group("whole", *parts))


def _year_by_year(station: Station, speeds: Speeds) -> str:
    climate = station.climate
    shape, scale = climate.weibull
    facts = [
        (tr("Years covered"), station.record.years_covered),
        (tr("Years spanned"), station.record.years_spanned),
        (tr("Annual maxima"), len(station.annual.speeds)),
        (tr("Mean wind"), speeds.with_unit(climate.mean)),
        (tr("Mean of the twelve months"), speeds.with_unit(climate.mean_of_months)),
        (tr("Weibull shape"), shape),
        (tr("Weibull scale"), speeds.with_unit(scale)),
        (tr("Power density (W/m²)"), number(climate.power_density, 0)),
    ]
    shading = tr("The darker a month, the more of it is covered by records. White has none.")
    return html.section(
        tr("Year by year"),
        html.side_by_side(plots.yearly_plot(station, speeds), html.table([], facts)),
        html.group("whole", plots.coverage_plot(station), html.paragraph(shading, "small")),
    )
