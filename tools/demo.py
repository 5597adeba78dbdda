"""`make demo`: import, sample and render through real QGIS, then make a map sheet. Usage: demo.py FOLDER [ARCHIVE]"""

from __future__ import annotations

import sys
from pathlib import Path

from headless import start_qgis
from qgis.core import (
    QgsProcessingException,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QUrl

from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.basics.resources import RESOURCES
from p2148.p2148_plugin.maps.archive.demo import write_demo_archive
from p2148.p2148_plugin.maps.sets.mapset import MapSet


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
    processing.run("p2148:rendermap", rendering)
    for name in ("sheet.pdf", "sheet.png"):
        processing.run(
            "p2148:mapsheet",
            {
                "MAPS": maps,
                "SITES": sites,
                "NAME_FIELD": "name",
                "EXTENT": "-180,180,-90,90",
                "OUTPUT": str(folder / name),
            },
        )

    source = MapSet(maps).source.label
    print(f"\nWind in m/s exceeded for p % of the year ({source})\n{'':12}{'0.01 %':>8}{'1 %':>8}{'50 %':>8}")
    for site in sampled.getFeatures():
        print(f"{site['name']:12}{site['W_0p01']:8.1f}{site['W_1']:8.1f}{site['W_50']:8.1f}")
    print(f"\nIn {folder}: maps/ (the map set), sites.gpkg, wind_1.tif, sheet.pdf and sheet.png")


if __name__ == "__main__":
    try:
        main(Path(sys.argv[1]).absolute(), Path(sys.argv[2]).expanduser() if sys.argv[2:] else None)
    except QgsProcessingException as error:
        sys.exit(f"Error: {error}")
