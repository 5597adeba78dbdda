"""Writing a sheet's layout as PDF, PNG or SVG."""

from __future__ import annotations

from itertools import count
from pathlib import Path
from typing import Any

from qgis.core import Qgis, QgsFillSymbol, QgsLayoutExporter, QgsLayoutItemShape, QgsMapClippingRegion

from ....p2148_plugin.basics.errors import InputError
from ....p2148_plugin.basics.i18n import tr
from ....p2148_plugin.basics.progress import Progress
from ....p2148_plugin.files.gdal_calls import gdal_errors
from ....p2148_plugin.files.staging import check_can_grow, staged


def check_sheet_name(target: Path) -> None:
    if target.suffix.lower() not in (".pdf", ".png", ".svg"):
        raise InputError("{path}: a sheet is written as .pdf, .png or .svg.", path=target)


def export(layout: Any, target: Path, progress: Progress) -> None:
    """Write the sheet. A PNG or an SVG holds one page, so any further pages go into files beside it."""
    is_pdf = target.suffix.lower() == ".pdf"
    files = 1 if is_pdf else layout.pageCollection().pageCount()
    with staged(target) as path:
        with gdal_errors(strict=False):  # QGIS tries to georeference a PNG, which GDAL cannot update
            result = _write(layout, path)
        if result != QgsLayoutExporter.ExportResult.Success or not path.exists():
            raise OSError(tr("QGIS could not export the page"))
        for sidecar in path.parent.glob("*.aux.xml"):
            sidecar.unlink()
        check_can_grow(path)
        for number in range(2, files + 1):
            # QGIS's own name, such as sheet_2.png, may well be another sheet's.
            written = next(each for each in path.parent.iterdir() if each.stem == f"{path.stem}_{number}")
            written.rename(_page_path(path, number))
    for number in range(2, files + 1):
        progress.info("Page {number} is in {path}.", number=number, path=_page_path(target, number))
    if not is_pdf:
        _warn_of_old_pages(target, files, progress)


def _page_path(target: Path, number: int) -> Path:
    return target.with_name(f"{target.stem}.page{number}{target.suffix}")


def _warn_of_old_pages(target: Path, pages: int, progress: Progress) -> None:
    for number in count(pages + 1):
        if not _page_path(target, number).exists():
            return
        progress.warn(
            "{path} is left from an earlier sheet, and is no page of this one.", path=_page_path(target, number)
        )


def _write(layout: Any, path: Path) -> Any:
    exporter = QgsLayoutExporter(layout)
    suffix = path.suffix.lower()
    if suffix == ".png":
        return exporter.exportToImage(str(path), QgsLayoutExporter.ImageExportSettings())
    if suffix == ".pdf":
        settings = QgsLayoutExporter.PdfExportSettings()
        settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
        return exporter.exportToPdf(str(path), settings)
    _cut_at_frame(layout, layout.itemById("map"))
    settings = QgsLayoutExporter.SvgExportSettings()
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    return exporter.exportToSvg(str(path), settings)


def _cut_at_frame(layout: Any, frame: Any) -> None:
    """Have the shapes themselves cut, since Qt's SVG does not hide what lies beyond a map's frame."""
    outline = QgsLayoutItemShape(layout)
    outline.setSymbol(QgsFillSymbol.createSimple({"style": "no", "outline_style": "no"}))
    layout.addLayoutItem(outline)
    outline.attemptResize(frame.sizeWithUnits())
    outline.attemptMove(frame.positionWithUnits())
    clipping = frame.itemClippingSettings()
    clipping.setSourceItem(outline)
    clipping.setFeatureClippingType(QgsMapClippingRegion.FeatureClippingType.ClipToIntersection)
    clipping.setEnabled(True)
