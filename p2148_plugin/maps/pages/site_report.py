"""The site report: a summary, and then a printed page for each site."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.progress import Progress, Tally
from ...basics.sphere import position_text
from ...basics.units import TERRAINS
from ...files.pages import html
from ...files.pages.chart import Chart
from ...files.pages.locator import locator_map, overview_map
from ...files.pages.ticks import decade_ticks, linear_ticks
from ..cyclone_winds.notice import CycloneNotice, cyclone_notices
from ..cyclone_winds.wording import count_title
from ..queries import on_earth
from ..use import MapUse, checked_speed

MOST_SITES = 500
_LONGEST_NAME = 200
_OPPOSITE = {"<": ">", ">": "<"}
_SUMMARY_LEVELS = (0.01, 0.1, 1, 10, 50)


class NamedSite(NamedTuple):
    name: str
    lat: float  # NaN if it has no one position
    lon: float

    @property
    def has_position(self) -> bool:
        return math.isfinite(self.lat + self.lon)


def sites_on_earth(sites: Sequence[NamedSite], progress: Progress) -> list[NamedSite]:
    """Return the sites, with no position for those whose latitude or longitude is out of range."""
    tally = Tally()
    lat, lon = on_earth(np.array([site.lat for site in sites]), np.array([site.lon for site in sites]), tally)
    tally.report(progress)
    return list(map(NamedSite, (site.name for site in sites), lat.tolist(), lon.tolist()))


def write_site_report(
    sites: Iterable[NamedSite],
    use: MapUse,
    speed: float | None,
    target: Path,
    progress: Progress,
    title: str = "",
    author: str = "",
) -> None:
    html.check_title_block(title, author)
    listed = list(islice(sites, MOST_SITES + 1))
    if len(listed) > MOST_SITES:
        raise InputError("A report takes at most 500 sites. Select fewer, or use 'Wind at points' (p2148 sample).")
    if not listed:
        raise InputError("There are no sites to report on.")
    listed = sites_on_earth(listed, progress)
    use.terrain.check([site.lat for site in listed], [site.lon for site in listed])
    report = _Report(use, None if speed is None else checked_speed(speed))

    overview, numbered = _numbered(listed)
    lat = np.array([site.lat for site in numbered])
    lon = np.array([site.lon for site in numbered])
    notices = cyclone_notices(use, lat, lon, progress.check)

    rows, pages = [], []
    for number, (site, notice) in enumerate(zip(numbered, notices), 1):
        progress.step(number / len(numbered))
        curve = use.curve_at(site.lat, site.lon)
        rows.append([number, *report.summary_row(site, curve)])
        pages.append(report.page(site, curve, notice))
    empty = sum("—" in row for row in rows)
    if empty:
        progress.warn("{count} [site has|sites have] no position, or no value in the map set.", count=empty)

    subject = f"{tr('Wind at {count} [site|sites]', count=len(listed))}, {use.scale.describe()}"
    title = title.strip()
    head = html.title_block(title or subject, subject if title else "", author.strip())
    body = [head, *report.summary(rows, overview, _cyclone_summary(numbered, notices)), *pages]
    html.write_page(target, use.source.titled(title or subject), body)


def _numbered(sites: list[NamedSite]) -> tuple[str, list[NamedSite]]:
    """Return the overview map, and the sites in the order of their numbers on it, each with a name."""
    places = {number: (site.lat, site.lon) for number, site in enumerate(sites, 1) if site.has_position}
    overview, shown = overview_map(places)
    by_number = {}
    for given, site in enumerate(sites, 1):
        number = shown.get(given, given)
        by_number[number] = site._replace(name=shortened(site.name.strip()) or tr("Site {number}", number=number))
    return overview, [by_number[number] for number in sorted(by_number)]


def shortened(name: str) -> str:
    if len(name) > _LONGEST_NAME:
        return name[:_LONGEST_NAME] + "…"
    return name


class _Report:
    def __init__(self, use: MapUse, speed: float | None) -> None:
        self._use = use
        self._speed = speed
        self._banner = " ".join(use.source.warnings)
        notes = [
            tr("Map set: {source} ({folder})", source=use.source.listed, folder=use.tags["MAP_SET"]),
            *use.remarks(),
        ]
        self._footer = "".join(html.paragraph(note, "small") for note in notes if note) + html.colophon()

    def summary(self, rows: list[list[object]], overview: str, cyclones: str) -> list[str]:
        """Return the first page. The table's head, which each printed page repeats, carries any warning."""
        use = self._use
        header = ["", tr("Site"), tr("Position"), *(f"{p:g} %" for p in _SUMMARY_LEVELS)]
        if self._speed is not None:
            header += [f"{use.wording.hours_title} > {self._speed:g} {use.scale.unit}", tr("Availability (%)")]
        if use.wording.is_seasonal:
            lead = tr("The wind exceeded for each share of these months, in {scale}.", scale=use.scale.describe())
        else:
            lead = tr("The wind exceeded for each share of an average year, in {scale}.", scale=use.scale.describe())
        terrain = f"{tr('Terrain')}: {self._terrain()}"
        table = html.group("sites", html.table(header, rows, self._banner))
        return [overview, html.paragraph(lead), html.paragraph(terrain), self._footer, table, cyclones]

    def _terrain(self) -> str:
        scale = self._use.scale
        if not self._use.conversions:
            return tr("the maps' own, with no conversion")
        roughness = tr("roughness length {length:g} m", length=scale.roughness)
        for name, length in TERRAINS.items():
            if length == scale.roughness:
                return f"{tr(name)}, {roughness}"
        return roughness

    def summary_row(self, site: NamedSite, curve: list[float]) -> list[object]:
        winds = [html.two_decimals(curve[self._use.field.levels.index(p)]) for p in _SUMMARY_LEVELS]
        row: list[object] = [site.name, _position(site), *winds]
        if self._speed is None:
            return row
        p, hours, sign = self._use.exceedance_at(site.lat, site.lon, self._speed)
        if math.isnan(hours):
            return [*row, "—", "—"]
        return [*row, f"{sign}{hours:.1f}", f"{_OPPOSITE.get(sign, '')}{100 - p:.3f}"]

    def page(self, site: NamedSite, curve: list[float], notice: CycloneNotice | None) -> str:
        facts = self._facts(site)
        locator = locator_map(site.lat, site.lon) if site.has_position else ""
        if not site.has_position:
            answer = html.paragraph(tr("This site has no position."), "warning")
        elif math.isnan(sum(curve)):
            answer = html.paragraph(tr("This place lies outside the map set, or in a gap in it."), "warning")
        else:
            facts += self._time_above(site)
            answer = html.side_by_side(self._chart(curve), self._curve_table(curve))
        warning = html.paragraph(self._banner, "warning") if self._banner else ""
        about = html.side_by_side(html.table([], facts), locator)
        return html.group("page", warning, html.heading(site.name), about, answer, self._footer, _cyclones(notice))

    def _facts(self, site: NamedSite) -> list[tuple[str, str]]:
        scale = self._use.scale
        return [
            (tr("Position"), _position(site)),
            (tr("Speed unit"), scale.unit),
            (tr("Height"), f"{scale.height:g} m"),
            (tr("Averaging time"), scale.averaging),
            (tr("Terrain"), self._terrain()),
        ]

    def _time_above(self, site: NamedSite) -> list[tuple[str, str]]:
        if self._speed is None:
            return []
        p, hours, sign = self._use.exceedance_at(site.lat, site.lon, self._speed)
        above = tr("Time above {speed} {scale}", speed=f"{self._speed:.2f}", scale=self._use.scale.unit)
        return [(above, f"{sign}{p:.3g} %"), (self._use.wording.hours_title, f"{sign}{hours:.1f}")]

    def _chart(self, curve: list[float]) -> str:
        scale = self._use.scale
        speeds = linear_ticks(0, max(*curve, 1))
        chart = Chart(tr("Exceedance probability p (%)"), decade_ticks(0.01, 100), scale.describe(), speeds, log_x=True)
        chart.line(self._use.field.levels, curve, html.BLUE, tr("Wind speed"))
        if self._speed is not None:
            chart.line([0.01, 100], [self._speed] * 2, html.ORANGE, f"{self._speed:.2f} {scale.unit}", dashed=True)
        return chart.svg()

    def _curve_table(self, curve: list[float]) -> str:
        use = self._use
        rows = []
        for p, wind in zip(use.field.levels, curve):
            hours = p / 100 * use.hours
            rows.append((f"{p:g}", f"{100 - p:g}", f"{hours:.1f}", wind))
        return html.table(["p (%)", tr("Availability (%)"), use.wording.hours_title, use.scale.unit], rows)


def _cyclones(notice: CycloneNotice | None) -> str:
    if notice is None:
        return ""
    parts = html.paragraph(notice.finding, "warning"), html.paragraph(notice.caveat)
    return html.with_units_kept(html.whole_section(notice.heading, *parts))


def _cyclone_summary(sites: list[NamedSite], notices: list[CycloneNotice | None]) -> str:
    """List the sites where cyclones outdo the map set, in a section apart from its values."""
    rows = [
        (number, site.name, f"{notice.wind:.0f}", notice.count)
        for number, (site, notice) in enumerate(zip(sites, notices), 1)
        if notice is not None
    ]
    if not rows:
        return ""
    first = next(filter(None, notices))
    lead = tr(
        "At {count} [site|sites], the 50-year wind of tropical cyclones is stronger than the map set's wind for "
        "0.01 %, when both are taken as hourly means at 10 m. It counts tropical cyclones only, and is for the open "
        "sea, whatever the terrain.",
        count=len(rows),
    )
    header = ["", tr("Site"), tr("50-year cyclone wind, {scale}", scale=first.scale.describe()), count_title()]
    table = html.group("sites", html.table(header, rows))
    section = html.section(
        tr("Tropical cyclones"), html.paragraph(lead, "warning"), table, html.paragraph(first.caveat)
    )
    return html.with_units_kept(section)


def _position(site: NamedSite) -> str:
    return position_text(site.lat, site.lon) if site.has_position else "—"
