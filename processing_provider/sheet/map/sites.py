"""The sites of a sheet: named on the map where there is room, and else numbered."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY

from ....p2148_plugin.basics.progress import Progress
from ....p2148_plugin.basics.sphere import position_text
from ....p2148_plugin.files.pages.markers import Marker, Paper, named_markers, numbered_markers
from ....p2148_plugin.maps.pages.sheet_plan import Box
from ....p2148_plugin.maps.pages.sheet_view import View
from ....p2148_plugin.maps.pages.site_report import NamedSite, shortened
from ....p2148_plugin.maps.use import MapUse
from ..lettering import SMALL_BOLD
from .shapes import write_features

MARKER_MM = 2.2
_MOST_NAMED = 30
_LABEL_WIDTH, _MOST_NAME_LINES = 38, 2


@dataclass(frozen=True)
class Row:
    """A site as the table lists it."""

    number: int
    name: str
    position: str
    wind: str


@dataclass(frozen=True)
class SiteList:
    rows: list[Row]
    is_numbered: bool


def draw_sites(
    sites: Sequence[NamedSite], use: MapUse, p: float, view: View, frame: Box, path: Path, progress: Progress
) -> SiteList:
    """Write the markers with their labels, and return the sites that the sheet shows."""
    xy = view.placed(np.array([site.lon for site in sites]), np.array([site.lat for site in sites]))
    is_shown = view.holds(xy)
    outside = sum(site.has_position for site in sites) - int(is_shown.sum())
    if outside:
        progress.warn("{count} [site lies|sites lie] outside the sheet.", count=outside)
    indices = np.flatnonzero(is_shown).tolist()
    shown = [sites[index] for index in indices]
    names = [shortened(" ".join(site.name.split())) for site in shown]
    winds = [use.wind_at(site.lat, site.lon, p) for site in shown]

    corner = np.array([view.extent[0], view.extent[3]])
    units_per_mm = np.array([1, -1]) * view.size[0] / frame.width
    on_paper = (xy[is_shown] - corner) / units_per_mm
    paper = Paper(width=frame.width, height=frame.height, radius=MARKER_MM / 2, measure=SMALL_BOLD.size)
    numbers = [index + 1 for index in indices]
    labels = _name_labels(names, winds, use.scale.unit)
    markers = named_markers(on_paper, labels, paper) if labels else None
    is_numbered = bool(shown) and markers is None
    if markers is None:
        markers, numbers = numbered_markers(on_paper, numbers, paper)

    features = []
    for marker in markers:
        x, y = (corner + units_per_mm * [marker.x, marker.y]).tolist()
        features.append((QgsGeometry.fromPointXY(QgsPointXY(x, y)), _attributes(marker)))
    write_features(path, {"label": str, "sites": int, "label_offset": str}, features, view.crs)
    rows = [
        Row(number=number, name=name, position=position_text(site.lat, site.lon), wind=_wind_text(wind))
        for number, name, site, wind in zip(numbers, names, shown, winds)
    ]
    return SiteList(rows=sorted(rows, key=lambda row: row.number), is_numbered=is_numbered)


def _name_labels(names: list[str], winds: list[float], unit: str) -> list[str]:
    """Return each name with its wind on a line of its own, or nothing if such labels would hide the map."""
    if len(names) > _MOST_NAMED:
        return []
    labels = []
    for name, wind in zip(names, winds):
        # A name that is only a little too long is broken well before its end, or a stub would stand alone.
        is_just_over = _LABEL_WIDTH < SMALL_BOLD.width(name) < 1.25 * _LABEL_WIDTH
        lines = SMALL_BOLD.wrapped(name, 0.8 * _LABEL_WIDTH if is_just_over else _LABEL_WIDTH).splitlines()
        if len(lines) > _MOST_NAME_LINES:
            return []
        labels.append("\n".join([*lines, f"{_wind_text(wind)} {unit}"]))
    return labels


def _wind_text(wind: float) -> str:
    return "—" if math.isnan(wind) else f"{wind:.1f}"


def _attributes(marker: Marker) -> list[object]:
    right, down = marker.offset
    return [marker.text, len(marker.sites), f"{right:.2f},{down:.2f}"]
