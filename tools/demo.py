"""`make demo`: import, sample and render through real QGIS, then draw the map. Usage: demo.py FOLDER [ARCHIVE]"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

from headless import start_qgis
from qgis.core import (
    QgsApplication,
    QgsFillSymbol,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsMarkerSymbol,
    QgsProcessingException,
    QgsRasterLayer,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF, QSize, Qt, QUrl
from qgis.PyQt.QtGui import QColor, QFont, QImage, QLinearGradient, QPainter

import p2148
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.basics.resources import RESOURCES
from p2148.p2148_plugin.maps.archive.demo import write_demo_archive

WIDTH, HEIGHT, FOOTER = 1080, 540, 64


def main(folder: Path, archive: Path | None) -> None:
    processing = start_qgis()
    folder.mkdir(parents=True, exist_ok=True)
    if archive is None:
        archive = folder / "demo_archive.zip"
        write_demo_archive(archive, Progress())
    maps = processing.run("p2148:importmaps", {"INPUT": str(archive), "OUTPUT": str(folder / "maps")})["OUTPUT"]
    table = QUrl.fromLocalFile(str(RESOURCES / "demo" / "sites.csv")).toString()
    sites = QgsVectorLayer(f"{table}?xField=lon&yField=lat&crs=EPSG:4326", "sites", "delimitedtext")
    sampling = {"INPUT": sites, "MAPS": maps, "PROBABILITIES": "0.01, 1, 50", "OUTPUT": str(folder / "sites.gpkg")}
    sampled = QgsVectorLayer(processing.run("p2148:samplepoints", sampling)["OUTPUT"])
    rendering = {"MAPS": maps, "PROBABILITY": 1, "OUTPUT": str(folder / "wind_1.tif")}
    wind = QgsRasterLayer(processing.run("p2148:rendermap", rendering)["OUTPUT"])

    source = p2148.open_maps(maps).source
    draw(wind, sampled, f"Wind exceeded 1 % of the year, at 10 m\n{source}", folder / "wind_1.png")
    print(f"\nWind in m/s exceeded for p % of the year ({source})\n{'':12}{'0.01 %':>8}{'1 %':>8}{'50 %':>8}")
    for site in sampled.getFeatures():
        print(f"{site['name']:12}{site['W_0p01']:8.1f}{site['W_1']:8.1f}{site['W_50']:8.1f}")
    print(f"\nIn {folder}: maps/ (the map set), sites.gpkg, wind_1.tif and wind_1.png")


def draw(wind: Any, sites: Any, caption: str, target: Path) -> None:
    land = QgsVectorLayer(QgsApplication.pkgDataPath() + "/resources/data/world_map.gpkg|layername=countries")
    outline = {"style": "no", "outline_color": "255,255,255,170", "outline_width": "0.15"}
    land.renderer().setSymbol(QgsFillSymbol.createSimple(outline))
    sites.renderer().setSymbol(QgsMarkerSymbol.createSimple({"color": "#e4572e", "outline_color": "white"}))
    settings = QgsMapSettings()
    settings.setLayers([sites, land, wind])
    settings.setDestinationCrs(wind.crs())
    settings.setOutputSize(QSize(WIDTH, HEIGHT))
    settings.setExtent(QgsRectangle(-180, -90, 180, 90))
    image = QImage(WIDTH, HEIGHT + FOOTER, QImage.Format.Format_RGB32)
    painter = QPainter(image)
    QgsMapRendererCustomPainterJob(settings, painter).renderSynchronously()
    painter.fillRect(0, HEIGHT, WIDTH, FOOTER, QColor("white"))
    painter.setPen(QColor("black"))
    painter.setFont(QFont("DejaVu Sans", 11))
    painter.drawText(QRectF(12, HEIGHT, WIDTH - 440, FOOTER), Qt.AlignmentFlag.AlignVCenter, caption)
    stops = wind.renderer().shader().rasterShaderFunction().colorRampItemList()
    bar = QRectF(WIDTH - 420, HEIGHT + 12, 370, 16)
    gradient = QLinearGradient(bar.topLeft(), bar.topRight())
    for index, stop in enumerate(stops):
        share = index / (len(stops) - 1)
        gradient.setColorAt(share, stop.color)
        if index % 4 == 0:
            below = QRectF(bar.left() + share * bar.width() - 45, bar.bottom(), 90, 26)
            painter.drawText(below, Qt.AlignmentFlag.AlignCenter, stop.label)
    painter.fillRect(bar, gradient)
    painter.end()
    if not image.save(str(target)):
        sys.exit(f"Could not write {target}")


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]).absolute(), Path(sys.argv[2]).expanduser() if sys.argv[2:] else None)
    except QgsProcessingException as error:
        sys.exit(f"Error: {error}")
