import os
import sqlite3
import statistics
import subprocess
import sys
from contextlib import closing
from functools import partial
from typing import Any

import numpy as np
from harness import DATA, compare, growth, memory, report
from headless import start_qgis
from osgeo import ogr, osr
from qgis.core import QgsProject, QgsRasterLayer
from rough_set import FOLDER

from support.oracle import LISTED

processing = start_qgis()
LOADING = """
import time
from headless import start_qgis
start_qgis(with_plugin=False)
start = time.perf_counter()
import p2148
plugin = p2148.classFactory(None)
plugin.initProcessing()
print(time.perf_counter() - start)
plugin.unload()
"""


def points(count: int) -> str:
    """On nodes east of Greenwich, where the peer's nearest cell is the right answer too."""
    path = DATA / f"points_{count}.gpkg"
    if not path.exists():
        dataset = ogr.GetDriverByName("GPKG").CreateDataSource(str(DATA / "partial.gpkg"))
        layer = dataset.CreateLayer("points", osr.SpatialReference(osr.SRS_WKT_WGS84_LAT_LONG), ogr.wkbPoint)
        layer.CreateField(ogr.FieldDefn("name", ogr.OFTString))
        layer.CreateField(ogr.FieldDefn("height", ogr.OFTReal))
        layer.StartTransaction()
        for number, (x, y) in enumerate(np.random.default_rng(0).integers([0, -360], [720, 360], (count, 2)) / 4):
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetField(0, f"site {number}")
            feature.SetField(1, number % 50)
            feature.SetGeometryDirectly(ogr.CreateGeometryFromWkt(f"POINT({x} {y})"))
            layer.CreateFeature(feature)
        layer.CommitTransaction()
        del layer, dataset
        (DATA / "partial.gpkg").rename(path)
    return str(path)


def ours(source: str, output: str = "ours.gpkg") -> None:
    parameters = {"INPUT": source, "MAPS": str(FOLDER), "PROBABILITIES": "1", "OUTPUT": str(DATA / output)}
    processing.run("p2148:samplepoints", parameters)


def native(source: str) -> None:
    parameters = {"INPUT": source, "RASTERCOPY": str(FOLDER / "W_1.tif"), "COLUMN_PREFIX": "W_"}
    processing.run("native:rastersampling", {**parameters, "OUTPUT": str(DATA / "native.gpkg")})


def winds(name: str) -> list[tuple[float]]:
    with closing(sqlite3.connect(DATA / f"{name}.gpkg")) as database:
        return database.execute(f"SELECT W_1 FROM {name} ORDER BY fid").fetchall()


def agree(*_: object) -> None:
    np.testing.assert_allclose(winds("ours"), winds("native"), rtol=0, atol=1e-4)


def temporary(algorithm: str, **parameters: object) -> Any:
    return processing.run(algorithm, {"INPUT": some, **parameters, "OUTPUT": "TEMPORARY_OUTPUT"})["OUTPUT"]


def same_winds(*layers: Any) -> None:
    found = ([feature["W_1"] for feature in layer.getFeatures()] for layer in layers)
    np.testing.assert_allclose(*found, rtol=0, atol=1e-4)


def calculated(formula: str) -> Any:
    return temporary("native:fieldcalculator", FIELD_NAME="W_1", FORMULA=formula)


some, many = points(200_000), points(2_000_000)
compare("200,000 features, GeoPackage to GeoPackage", partial(ours, some), partial(native, some), agree, 5, 5)
sampled = partial(temporary, "native:rastersampling", RASTERCOPY=str(FOLDER / "W_1.tif"), COLUMN_PREFIX="W_")
for name, levels, most in [("one p", [1], 1.5), ("21 probabilities", LISTED, 3)]:
    job = partial(temporary, "p2148:samplepoints", MAPS=str(FOLDER), PROBABILITIES=list(levels))
    compare(f"200,000 features to a temporary layer, {name}", job, sampled, same_winds, 1 / most, 5)
os.environ["P2148_MAPS"] = str(FOLDER)
QgsProject.instance().addMapLayer(QgsRasterLayer(str(FOLDER / "W_1.tif"), "wind"))
formulas = (partial(calculated, text) for text in ("p2148_wind($geometry, 1)", "raster_value('wind', 1, $geometry)"))
compare("p2148_wind in the field calculator, 200,000 features", *formulas, same_winds, 1 / 8, 3)
memory("2,000,000 features", partial(ours, many), 400)
growth("Features to GeoPackage", partial(ours, some), partial(ours, many), rounds=1)
growth("Features to Shapefile", partial(ours, some, "ours.shp"), partial(ours, many, "ours.shp"), rounds=1)
runs = [subprocess.run([sys.executable, "-c", LOADING], capture_output=True, check=True) for _ in range(5)]
loading = statistics.median(float(run.stdout) for run in runs) * 1000
report("Loading the plugin", f"{loading:.0f} ms", "under 50 ms", loading < 50)
