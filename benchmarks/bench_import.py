import zipfile

import numpy as np
from harness import DATA, compare
from osgeo import gdal
from rough_set import ARCHIVE

import p2148
from support.oracle import STEMS

HEADER = b"ncols 1440\nnrows 721\nxllcenter 0\nyllcenter -90\ncellsize 0.25\n"
OPTIONS = ["TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=3", "ZLEVEL=1", "NUM_THREADS=ALL_CPUS"]
OURS, THEIRS = DATA / "imported", DATA / "translated"


def translate() -> None:
    THEIRS.mkdir(exist_ok=True)
    with zipfile.ZipFile(ARCHIVE) as archive:
        for stem in STEMS.values():
            (THEIRS / "map.asc").write_bytes(HEADER + archive.read(f"{stem}.txt"))
            gdal.Translate(
                str(THEIRS / f"{stem}.tif"), str(THEIRS / "map.asc"), outputSRS="EPSG:4326", creationOptions=OPTIONS
            )


def agree(*_: object) -> None:
    for stem in STEMS.values():
        ours, theirs = (gdal.Open(str(folder / f"{stem}.tif")) for folder in (OURS, THEIRS))
        np.testing.assert_array_equal(ours.ReadAsArray(), theirs.ReadAsArray())
        np.testing.assert_array_equal(ours.GetGeoTransform(), theirs.GetGeoTransform())


compare("Import a 22-map zip", lambda: p2148.import_maps(ARCHIVE, OURS), translate, agree, 3, rounds=5)
