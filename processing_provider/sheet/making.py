"""From the sites and the question to a sheet's file, and to a layout in the user's project."""

from __future__ import annotations

import os
import shutil
from dataclasses import replace
from datetime import date
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsApplication, QgsProcessingUtils, QgsProject
from qgis.PyQt import sip

from ...p2148_plugin.basics.errors import InputError
from ...p2148_plugin.basics.i18n import tr
from ...p2148_plugin.basics.progress import Progress
from ...p2148_plugin.basics.resources import version
from ...p2148_plugin.desktop.lasting_files import lasting_folder, new_lasting_folder, release
from ...p2148_plugin.desktop.values import wkt_of
from ...p2148_plugin.files.pages.html import check_title_block
from ...p2148_plugin.files.staging import writing
from ...p2148_plugin.maps.cyclone_winds.notice import cyclone_notices
from ...p2148_plugin.maps.framing import MapRequest
from ...p2148_plugin.maps.pages.sheet_plan import frame_aspect
from ...p2148_plugin.maps.pages.sheet_view import View, view_for
from ...p2148_plugin.maps.pages.site_report import MOST_SITES, NamedSite, sites_on_earth
from ...p2148_plugin.maps.sets.provenance import DEMO
from ...p2148_plugin.maps.use import MapUse
from ..call import Call
from ..layers.input_layers import named_sites
from .keeping import keep_in_project
from .layout.exporting import check_sheet_name, export
from .layout.page import Sheet, Texts, build_layout, choose_plan
from .map.drawing import draw_map
from .map.land import shows_the_gap
from .map.layers import sheet_layers
from .map.shapes import crs_of
from .map.sites import draw_sites
from .notice import announce


def make_sheet(call: Call, use: MapUse, p: float, page: tuple[float, float], target: Path) -> None:
    check_sheet_name(target)
    warnings: list[str] = []  # for the last message: the dialog does not turn to its log

    def warn(text: str) -> None:
        warnings.append(text)
        call.progress.on_warning(text)

    progress = replace(call.progress, on_warning=warn)
    sites = _sites(call, progress)
    view = _view(call, use, sites, page)
    texts = _texts(call, use, p, view, _cyclone_note(use, sites, view, progress))
    with writing(lasting_folder()):
        folder = new_lasting_folder()
    try:
        with writing(folder):
            key = draw_map(use, p, view, folder, progress.part(0, 0.6))
            plan = choose_plan(page, texts, view, has_only_a_legend=not (key.locator or key.units_per_km))
            listed = draw_sites(sites, use, p, view, plan.frame, folder / "sites.gpkg", progress)
        progress.step(0.7)
        sheet = Sheet(texts=texts, plan=plan, view=view, key=key, sites=listed)
        _write(sheet, folder, target, progress)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    call.afterwards(partial(_leave_in_project, sheet, folder, target, warnings))


def _sites(call: Call, progress: Progress) -> list[NamedSite]:
    if not call.given("SITES"):
        return []
    listed = list(islice(named_sites(call, call.source("SITES"), call.text("NAME_FIELD")), MOST_SITES + 1))
    if len(listed) > MOST_SITES:
        raise InputError("A sheet takes at most 500 sites. Select fewer.")
    return sites_on_earth(listed, progress)


def _view(call: Call, use: MapUse, sites: list[NamedSite], page: tuple[float, float]) -> View:
    """Choose what the map shows, and warn if the terrain does not suit it."""
    crs = call.crs("CRS")
    box, box_crs = call.extent("EXTENT", crs)
    request = MapRequest(extent=box, crs=wkt_of(crs), extent_crs=wkt_of(box_crs))
    places = np.array([(site.lon, site.lat) for site in sites if site.has_position]).reshape(-1, 2).T
    # A script that leaves the CRS out gets its default. The dialog passes it, but empty.
    fit_crs = "CRS" in call.parameters and not call.given("CRS")
    view = view_for(request, use.field.grid, places, frame_aspect(page), fit_crs)
    use.terrain.check(lat=places[1], lon=places[0])
    if use.scale.gust:
        lon, lat = view.lattice(200)
        use.terrain.check(lat, lon)
    return view


def _cyclone_note(use: MapUse, sites: list[NamedSite], view: View, progress: Progress) -> str:
    """Say if cyclones outdo the map set at sites on the sheet, as the panel and the site report do."""
    lat = np.array([site.lat for site in sites])
    lon = np.array([site.lon for site in sites])
    is_shown = view.holds(view.placed(lon, lat))
    if not is_shown.any():
        return ""
    notices = [notice for notice in cyclone_notices(use, lat[is_shown], lon[is_shown], progress.check) if notice]
    if not notices:
        return ""
    worst = max(notices, key=lambda notice: notice.wind)
    note = tr(
        "Tropical cyclones reach {count} [site|sites], and this map misses their strongest winds. Their 50-year wind "
        "over the sea is up to about {wind:.0f} {scale} (a screening value from NOAA's IBTrACS).",
        count=len(notices),
        wind=worst.wind,
        scale=worst.scale.describe(),
    )
    progress.on_warning(note)
    return note


def _texts(call: Call, use: MapUse, p: float, view: View, cyclones: str) -> Texts:
    title = " ".join(call.text("TITLE").split())
    author = " ".join(call.text("AUTHOR").split())
    check_title_block(title, author)
    quantity = use.wording.wind_title(p)
    details = [quantity, author] if title else [author]
    notes = _notes(use, view)
    if cyclones:
        notes.insert(0, cyclones)
    return Texts(
        title=title or quantity,
        subtitle=" · ".join(filter(None, details)),
        notes=notes,
        mark=tr("DEMO DATA, NOT ITU-R P.2148") if use.source.kind == DEMO else "",
        unit=use.scale.unit,
    )


def _notes(use: MapUse, view: View) -> list[str]:
    source = [*use.source.warnings, use.source.credit]
    if use.source.kind != DEMO:  # whose warning says what it is
        source = [tr("Source: {source}.", source=use.source.shown), use.source.credit, *use.source.warnings]
    if view.crs.startswith("+"):
        projection = tr("stereographic, on WGS 84")
    else:
        crs = crs_of(view.crs)
        projection = f"{crs.description()} {crs.authid()}".strip()
    drawing = tr("Coasts: Natural Earth. Projection: {name}.", name=projection)
    if shows_the_gap(view):
        drawing += " " + tr("The outlines lack the land within 0.1° of 180°.")
    made = tr("Made on {date} by P.2148 Wind {version}.", date=date.today().isoformat(), version=version())
    return [" ".join(source), " ".join(use.remarks()), f"{drawing} {made}"]


def _write(sheet: Sheet, folder: Path, target: Path, progress: Progress) -> None:
    """Export from a project of our own, since an algorithm may not touch the user's while it runs."""
    project = QgsProject()
    layers = sheet_layers(folder, sheet.key.classes)
    project.addMapLayers(list(layers.values()))
    layout = build_layout(sheet, layers, project)
    try:
        export(layout, target, progress)
    finally:
        sip.delete(layout)
        sip.delete(project)


def _leave_in_project(sheet: Sheet, folder: Path, target: Path, warnings: list[str], context: Any) -> None:
    project = context.project()
    if project is not None and QgsApplication.platform() != "qgis_process":
        is_temporary = Path(QgsProcessingUtils.tempFolder()) in target.parents
        # A temporary file has a new name each time, so those sheets are told apart by what their heads say.
        head = f"{sheet.texts.title}\n{sheet.key.heading}"
        destination = head if is_temporary else os.path.normcase(target.resolve())
        layout = keep_in_project(sheet, sheet_layers(folder, sheet.key.classes), destination, project)
        announce(target, is_temporary, layout, warnings)
    release(folder)
