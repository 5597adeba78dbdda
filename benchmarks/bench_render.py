import math
import os
from functools import partial
from typing import Any

import numpy as np
from harness import DATA, compare, growth, memory
from osgeo import gdal
from rough_set import FOLDER, MAPS

from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.basics.units import SpeedScale
from p2148.p2148_plugin.files.raster import adapter as raster
from p2148.p2148_plugin.files.raster.types import Band, Frame
from p2148.p2148_plugin.maps.framing import MapRequest
from p2148.p2148_plugin.maps.render import exceedance_product, render, wind_product
from p2148.p2148_plugin.maps.sets.mapset import MapSet
from p2148.p2148_plugin.maps.use import MapUse

P, GLOBE, ARCTIC = 0.7, (-180, -90, 180, 90), (-4e6, -4e6, 4e6, 4e6)
OURS, THEIRS, BLENDED = DATA / "rendered.tif", DATA / "warped.tif", DATA / "blended.tif"


def ours(*request: Any, **options: Any) -> None:
    use = MapUse(MapSet(FOLDER), SpeedScale(), False, Progress())
    render(wind_product(use, [P]), MapRequest(*request, **options), OURS, Progress())


def warp(extent: Any, resolution: float, crs: str = "EPSG:4326", compress: bool = True) -> None:
    codec = [f"{key}={value}" for key, value in raster.COMPRESSION.items()] if compress else []
    THEIRS.unlink(missing_ok=True)
    gdal.Warp(
        str(THEIRS),
        str(BLENDED),
        outputBounds=extent,
        xRes=resolution,
        yRes=resolution,
        dstSRS=crs,
        resampleAlg="bilinear",
        errorThreshold=0.125 if crs == "EPSG:4326" else 0,
        multithread=True,
        warpMemoryLimit=512,
        # The scales keep the kernel to four nodes where pixels are wider than cells, as near the pole.
        warpOptions=["NUM_THREADS=ALL_CPUS", "XSCALE=1", "YSCALE=1"],
        creationOptions=["TILED=YES", "NUM_THREADS=ALL_CPUS", *codec],
    )


def agree(*_: object) -> None:
    np.testing.assert_allclose(*(gdal.Open(str(path)).ReadAsArray() for path in (OURS, THEIRS)), rtol=0, atol=1e-4)


gdal.SetConfigOption("CPL_LOG", os.devnull)  # Warp complains of the half pixel beyond each pole
# The peer is given the map already blended, uncompressed and closed at ±180°.
blended = MAPS[0.5] + (MAPS[1] - MAPS[0.5]) * (math.log(P / 0.5) / math.log(2))
frame = Frame(721, 1441, (-180.125, 0.25, 0, 90.125, 0, -0.25))
raster.write_geotiff(OURS, frame, [Band()], {}, np.hstack([blended[:, 720:], blended[:, :721]]))
gdal.Translate(str(BLENDED), str(OURS), noData="none")

memory("Globe at 0.01°", partial(ours, GLOBE, 0.01), 400)
OURS.unlink()
for name, request, options, target in [
    ("Globe at 0.05°, uncompressed", (GLOBE, 0.05), {"compress": False}, 3),
    ("Globe at 0.05°, compressed", (GLOBE, 0.05), {}, 1.3),
    ("4,000 × 4,000 polar stereographic", (ARCTIC, 2000, "EPSG:3413"), {}, 1.5),
]:
    compare(name, partial(ours, *request, **options), partial(warp, *request, **options), agree, target)


def exceedance() -> None:
    use = MapUse(MapSet(FOLDER), SpeedScale(), False, Progress())
    render(exceedance_product(use, 15), MapRequest(GLOBE, 0.05), THEIRS, Progress())


def as_at_points(*_: object) -> None:
    rows, columns = np.random.default_rng(0).integers(0, [3600, 7200], (100_000, 2)).T
    expected = MapSet(FOLDER).field().exceedance(89.975 - rows / 20, columns / 20 - 179.975, np.full(len(rows), 15.0))
    np.testing.assert_allclose(gdal.Open(str(THEIRS)).ReadAsArray()[:, rows, columns], expected, rtol=1e-6)


compare("Time above a speed, globe at 0.05°", exceedance, partial(ours, GLOBE, 0.05), as_at_points, 1 / 4, 5)
growth("Render", partial(ours, GLOBE, 0.05), partial(ours, GLOBE, 0.05 / 10**0.5), rounds=3)
OURS.unlink()
