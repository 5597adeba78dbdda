"""Every place inside the box that was asked for is inside the map, and the map is no wider than it must be."""

import numpy as np
import pytest

from p2148.p2148_plugin.basics.grid import ITU_GRID
from p2148.p2148_plugin.files.raster.adapter import describe_crs, transformer
from p2148.p2148_plugin.maps.framing import MapRequest, extent_for
from support.product import read_raster

CODES = [3832, 3413, 3031, 3857, 3035, 27700, 23030, 32601, 32760, 3460, 2154, 5070, 3577, 4807, 4813, 4269, 8857, 2263]


@pytest.mark.parametrize("code", CODES)
def test_random_boxes(code):
    random, source = np.random.default_rng(code), f"EPSG:{code}"
    whole = np.reshape(extent_for(MapRequest(crs=source), ITU_GRID), (2, 2))
    for _ in range(2):
        low, high = np.sort(whole[0] + (whole[1] - whole[0]) * random.uniform(0.15, 0.85, (2, 2)), axis=0)
        west, south, east, north = extent_for(MapRequest((*low, *high), extent_crs=source), ITU_GRID)
        x, y = (low + (high - low) * np.clip(random.uniform(-0.2, 1.2, (6000, 2)), 0, 1)).T
        lon, lat = transformer(source, "EPSG:4326")(x, y)
        across, up, near = (lon - west + 1e-4) % 360 - 1e-4, north - south, 0.02 * (east - west)
        assert south - 1e-4 <= lat.min() < south + 0.03 * up
        assert north - 0.03 * up < lat.max() <= north + 1e-4
        assert across.min() < near
        assert east - west - near < across.max() <= east - west + 1e-4


@pytest.mark.parametrize(
    ("box", "source", "expected"),
    [
        ((2500000, -2500000, 4500000, -1000000), "EPSG:3832", (172.46, -22.04, 190.42, -9.01)),
        ((-1e6, -1e6, 1e6, 1e6), "EPSG:3413", (-180, 77.0, 180, 90)),
        ((-3e7, -2e7, 3e7, 2e7), "ESRI:54009", (-180, -90, 180, 90)),
    ],
)
def test_known_boxes(box, source, expected):
    assert extent_for(MapRequest(box, extent_crs=source), ITU_GRID) == pytest.approx(expected, abs=0.01)


def test_a_cylinder_runs_on_across_its_own_edge():
    left, _, right, top = extent_for(
        MapRequest((170, -90, -170, 90), crs="EPSG:3857", extent_crs="EPSG:4326"), ITU_GRID
    )
    assert (left, right, top) == pytest.approx(np.radians([170, 190, 180]) * 6378137, rel=0.002)


@pytest.mark.parametrize("code", [4813, 4803, 4805, 4806, 4807])
def test_with_no_extent_a_map_fills_the_area_of_use(cli, flat_set, tmp_path, code):
    cli("render", "-p", 1, "--crs", f"EPSG:{code}", "--maps", flat_set, "-o", tmp_path / "map.tif")
    found = read_raster(tmp_path / "map.tif")
    lon, lat = transformer(f"EPSG:{code}", "EPSG:4326")(found.x[[0, -1]], found.y[[-1, 0]])
    west, south, east, north = (95.2, -8.9, 115.8, 6) if code == 4813 else describe_crs(f"EPSG:{code}").area_of_use
    assert [*lon, *lat] == pytest.approx([west, east, south, north], abs=0.2)
    assert (found.values == 22).all()
