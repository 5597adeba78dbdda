"""From the sites and the question to a sheet's file, and to a layout in the user's project."""

from __future__ import annotations

import shutil
from datetime import date
from functools import partial
from itertools import chain, count, islice
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsProject, QgsRasterLayer
from qgis.PyQt import sip

from ...p2148_plugin.basics.errors import InputError
from ...p2148_plugin.basics.i18n import tr
from ...p2148_plugin.basics.resources import version
from ...p2148_plugin.desktop.lasting_files import lasting_folder, new_lasting_folder, release
from ...p2148_plugin.desktop.values import wkt_of
from ...p2148_plugin.files.pages.html import check_title_block
from ...p2148_plugin.files.staging import writing
from ...p2148_plugin.maps.framing import MapRequest
from ...p2148_plugin.maps.pages.sheet_view import View, view_for
from ...p2148_plugin.maps.pages.site_report import MOST_SITES, NamedSite, sites_on_earth
from ...p2148_plugin.maps.render import wind_product
from ...p2148_plugin.maps.sets.provenance import DEMO
from ...p2148_plugin.maps.use import MapUse
from ..call import Call
from ..layers.input_layers import named_sites
from .drawing import draw_coasts, draw_contours, draw_parallels, draw_sites, draw_wind
from .layers import sheet_layers
from .page import Sheet, build_layout, export, frame_aspect

_SUFFIXES = (".pdf", ".png", ".svg")


def make_sheet(call: Call, use: MapUse, p: float, page: tuple[float, float], target: Path) -> None:
    if target.suffix.lower() not in _SUFFIXES:
        raise InputError("{path}: a sheet is written as .pdf, .png or .svg.", path=target)
    sites, crs = _sites(call), call.crs("CRS")
    box, box_crs = call.extent("EXTENT", crs)
    request = MapRequest(extent=box, crs=wkt_of(crs), extent_crs=wkt_of(box_crs))
    places = np.array([(site.lon, site.lat) for site in sites]).reshape(-1, 2).T
    fit_crs = "CRS" in call.parameters and not call.given("CRS")
    view = view_for(request, use.field.grid, places, frame_aspect(page), fit_crs)
    use.terrain.check(*places[::-1])
    if use.scale.gust:
        use.terrain.check(*view.lattice(200)[::-1])
    quantity = use.wording.wind_title(p)
    title = " ".join(call.text("TITLE").split())
    author = " ".join(call.text("AUTHOR").split())
    check_title_block(title, author)
    subtitle = " · ".join(filter(None, [quantity if title else "", author]))
    mark = tr("DEMO DATA, NOT ITU-R P.2148") if use.source.kind == DEMO else ""
    sheet = Sheet(page=page, view=view, title=title or quantity, subtitle=subtitle, notes=_notes(use, view), mark=mark)

    with writing(lasting_folder()):
        folder = new_lasting_folder()
    try:
        with writing(folder):
            draw_wind(wind_product(use, [p]), view, folder, call.progress.part(0, 0.5))
            draw_contours(view, folder, _levels(folder))
            draw_coasts(view, folder)
            draw_parallels(view, folder)
            draw_sites(sites, use, p, view, folder, call.progress)
        call.progress.step(0.7)
        project = QgsProject()
        layout = build_layout(sheet, project.addMapLayers(sheet_layers(folder, quantity, use.scale.unit)), project)
        try:
            export(layout, target)
        finally:
            sip.delete(layout)
            sip.delete(project)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    call.afterwards(partial(_leave_in_project, sheet, folder, quantity, use.scale.unit))


def _sites(call: Call) -> list[NamedSite]:
    if not call.given("SITES"):
        return []
    listed = list(islice(named_sites(call, call.source("SITES"), call.text("NAME_FIELD")), MOST_SITES + 1))
    if len(listed) > MOST_SITES:
        raise InputError("A sheet takes at most 500 sites. Select fewer.")
    return [site for site in sites_on_earth(listed, call.progress) if site.has_position]


def _levels(folder: Path) -> list[float]:
    """Return the values that the legend of the wind map shows."""
    wind = QgsRasterLayer(str(folder / "wind.tif"))
    return [item.value for item in wind.renderer().shader().rasterShaderFunction().colorRampItemList()]


def _notes(use: MapUse, view: View) -> list[str]:
    crs = QgsCoordinateReferenceSystem(view.crs) if not view.crs.startswith("+") else None
    projection = f"{crs.description()} {crs.authid()}".strip() if crs else tr("stereographic, on WGS 84")
    made = tr("Made on {date} by P.2148 Wind {version}.", date=date.today().isoformat(), version=version())
    return [
        " ".join([tr("Source: {source}.", source=use.source.shown), use.source.credit, *use.source.warnings]),
        " ".join(use.remarks()),
        tr("Coasts: Natural Earth. Projection: {name}.", name=projection) + " " + made,
    ]


def _leave_in_project(sheet: Sheet, folder: Path, quantity: str, unit: str, context: Any) -> None:
    project = context.project()
    if project is not None and QgsApplication.platform() != "qgis_process":
        taken = {layout.name() for layout in project.layoutManager().layouts()}
        names = chain([sheet.title], (f"{sheet.title} ({number})" for number in count(2)))
        name = next(name for name in names if name not in taken)
        layers = project.addMapLayers(sheet_layers(folder, quantity, unit), False)
        group = project.layerTreeRoot().addGroup(name.replace("[%", "[ %"))
        for layer in layers:
            group.addLayer(layer)
        group.setItemVisibilityChecked(False)
        group.setExpanded(False)
        layout = build_layout(sheet, layers, project)
        layout.setName(name)
        project.layoutManager().addLayout(layout)
    release(folder)
