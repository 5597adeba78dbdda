import json

import numpy as np
import pytest
from osgeo import gdal

from support import oracle
from support.files import SOURCE_NOTE, as_text, real_data, write, zipped
from support.layers import column
from support.product import read_raster

pytestmark = pytest.mark.realdata


@pytest.mark.slow
def test_gfs_field_lands_where_gdal_reads_it(run, tmp_path, default_place):
    grib = gdal.Open(str(real_data("gfs_10m_wind.grib2")))
    speed = np.round(np.hypot(*grib.ReadAsArray()), 3)
    left, width, _, top, _, height = grib.GetGeoTransform()
    grib_lon = left + (np.arange(1440) + 0.5) * width
    in_itu_order = speed[:, np.argsort(grib_lon % 360)]
    assert (top + height / 2, grib_lon[0]) == (90, -180)
    text = as_text(in_itu_order)
    archive = write(
        tmp_path / "gfs.zip", zipped({**{f"{oracle.STEMS[p]}.txt": text for p in oracle.LISTED}, **SOURCE_NOTE})
    )
    run("importmaps", INPUT=archive)

    run("rendermap", PROBABILITY=1, OUTPUT=tmp_path / "map.tif")
    for path in (tmp_path / "map.tif", default_place / "W_1.tif"):
        ours = read_raster(path)
        rows, columns = ((ours.y - top) // height).astype(int), ((ours.x - left) % 360 // width).astype(int)
        np.testing.assert_allclose(ours.values[0], speed[np.ix_(rows, columns)], atol=1e-5)

    ports = real_data("natural_earth/ne_10m_ports.geojson")
    positions = [port["geometry"]["coordinates"] for port in json.loads(ports.read_bytes())["features"]]
    found = column(run("samplepoints", INPUT=ports, PROBABILITIES="1", OUTPUT="memory:")["OUTPUT"], "W_1")
    assert len(found) == 1081
    assert found == pytest.approx([oracle.bilinear(in_itu_order, lat, lon) for lon, lat in positions], abs=1e-5)
