import numpy as np
import pytest

from p2148.p2148_plugin.basics.errors import Cancelled
from p2148.p2148_plugin.basics.grid import Grid
from p2148.p2148_plugin.basics.progress import Progress
from p2148.p2148_plugin.basics.units import SpeedScale
from p2148.p2148_plugin.files.raster import adapter as raster
from p2148.p2148_plugin.maps.framing import MapRequest
from p2148.p2148_plugin.maps.render import render, wind_product
from p2148.p2148_plugin.maps.sets.mapset import MapSet
from p2148.p2148_plugin.maps.use import MapUse
from support import oracle
from support.files import SOURCE_LABEL, names_in
from support.product import limited_cli, read_raster, store_set

RADIUS = 6_371_000


@pytest.fixture
def rendered(cli, rough_set, tmp_path):
    def run(*flags, p=0.7):
        cli("render", "-p", p, "--maps", rough_set, "-o", tmp_path / "map.tif", *flags)
        return read_raster(tmp_path / "map.tif")

    return run


def test_no_extent_gives_the_nodes(rendered, rough):
    world = rendered(p=1)
    assert world.transform == (-180.125, 0.25, 0, 90.125, 0, -0.25)
    assert np.array_equal(world.values[0], np.hstack([rough[1][:, 720:], rough[1][:, :721]]))
    assert (world.bands[0].unit, world.tags["PROBABILITY_PERCENT"], world.tags["SOURCE"]) == ("m/s", "1", SOURCE_LABEL)
    native = rendered("--longitudes", 360, p=1)
    assert native.transform == (-0.125, 0.25, 0, 90.125, 0, -0.25)
    assert np.array_equal(native.values[0], rough[1])


@pytest.mark.parametrize(
    ("extent", "resolution", "shape"),
    [
        ((-3, 49, 3, 53), 0.01, (400, 600)),
        ((170, -10, 190, 10), 0.1, (200, 200)),
        ((-180, -90, 180, 90), 7.5, (24, 48)),
        ((0, 0, 10, 1), 0.3, (3, 33)),
        ((-180, 0, 180, 0.04), 0.02, (2, 18000)),
    ],
    ids=["Greenwich", "antimeridian", "coarse", "uneven", "several blocks across"],
)
def test_pixels_equal_points_and_the_extent_is_the_edge(rendered, maps, rough, extent, resolution, shape):
    found = rendered("--extent", *extent, "--resolution", resolution)
    left, width, _, top, _, height = found.transform
    assert found.values[0].shape == shape
    assert (left, top + height * shape[0], left + width * shape[1], top) == pytest.approx(extent)
    np.testing.assert_allclose(found.values[0], maps.wind_speed(found.y[:, None], found.x, 0.7), atol=1e-4, rtol=0)
    assert found.values[0, 1, -2] == pytest.approx(oracle.wind(rough, found.y[1], found.x[-2], 0.7), abs=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("crs", "extent", "resolution"),
    [
        ("EPSG:3413", (-3e6, -3e6, 3e6, 3e6), 8000),
        ("EPSG:3413", (-30050, -30050, 30050, 30050), 100),
        ("EPSG:3031", (-1e6, -2e6, 3e6, 2e6), 7000),
        ("EPSG:3857", (18e6, -1e6, 22e6, 1e6), 7000),
        ("EPSG:27700", (0, 0, 7e5, 7e5), 2000),
        ("EPSG:4230", (-5, 40, 5, 45), 0.03),
    ],
)
def test_every_projected_pixel_equals_the_point_at_its_centre(rendered, maps, crs, extent, resolution):
    found = rendered("--crs", crs, "--extent", *extent, "--resolution", resolution)
    x, y = np.meshgrid(found.x, found.y)
    lon, lat = raster.transformer(crs, "EPSG:4326")(x.ravel(), y.ravel())
    np.testing.assert_allclose(found.values[0].ravel(), maps.wind_speed(lat, lon, 0.7), atol=1e-4, rtol=0)


def test_orthographic_by_its_own_formulas(rendered, maps):
    found = rendered(
        "--crs", f"+proj=ortho +lat_0=90 +R={RADIUS}", "--extent", -7e6, -7e6, 7e6, 7e6, "--resolution", 5e4
    )
    x, y = np.meshgrid(found.x, found.y)
    with np.errstate(invalid="ignore"):
        lat = np.degrees(np.arccos(np.hypot(x, y) / RADIUS))
    expected = maps.wind_speed(lat, np.degrees(np.arctan2(x, -y)), 0.7)
    np.testing.assert_allclose(found.values[0], expected, atol=1e-4, rtol=0)
    assert np.isnan(found.values[0, 0, 0])


@pytest.mark.parametrize("projection", ["moll", "sinu"])
def test_beyond_a_world_maps_edge_is_nodata(rendered, projection):
    found = rendered(
        "--crs", f"+proj={projection} +R={RADIUS}", "--extent", -21e6, -11e6, 21e6, 11e6, "--resolution", 2e5
    )
    x, y = np.meshgrid(found.x / RADIUS, found.y / RADIUS)
    inside = x**2 / 8 + y**2 / 2 < 1 if projection == "moll" else np.abs(x) < np.pi * np.cos(y)
    assert np.array_equal(np.isfinite(found.values[0]), inside)


def test_beyond_the_poles_is_nodata(rendered):
    found = rendered("--extent", 0, 80, 10, 100, "--resolution", 1)
    assert np.array_equal(np.isnan(found.values[0, :, 0]), found.y > 90)


@pytest.mark.parametrize(("extent", "is_doubted"), [((-5, 50, 2, 58), True), ((0, 0, 50_000, 50_000), False)])
def test_degrees_as_the_extent_of_a_projected_map_get_a_warning(cli, flat_set, tmp_path, extent, is_doubted):
    flags = ["--crs", "EPSG:27700", "--extent", *extent, "--maps", flat_set, "-o", tmp_path / "map.tif"]
    assert ("looks like degrees" in cli("render", "-p", 1, *flags).err) == is_doubted


def test_projected_map_without_extent_covers_the_crs(rendered, maps):
    found = rendered("--crs", "EPSG:3413")
    assert found.transform[0] == pytest.approx(-3.32e6, rel=0.01)  # 60° N
    assert np.isfinite(found.values).all()


def test_several_probabilities_in_knots_as_a_cog(rendered, maps, tmp_path):
    found = rendered("--cog", "--unit", "knots", "--height", 50, p="0.01, 50")
    assert [band.name.removesuffix(f" ({SOURCE_LABEL})") for band in found.bands] == [
        f"Wind exceeded {p} % of the time, knots at 50 m" for p in (0.01, 50)
    ]
    assert found.values[1, 360, 720] == pytest.approx(maps.wind_speed(0, 0, 50, unit="knots", height=50))
    assert (found.tags["SPEED_UNIT"], found.tags["HEIGHT_M"]) == ("knots", "50")
    assert "not part of Recommendation" in found.tags["HEIGHT_CONVERSION"]
    assert b"LAYOUT=IFDS_BEFORE_DATA" in (tmp_path / "map.tif").read_bytes()[:400]
    assert names_in(tmp_path) == ["map.qml", "map.tif"]


def test_regional_set_keeps_its_nodes_and_does_not_wrap(cli, tmp_path):
    plane = np.arange(12.0).reshape(3, 4)
    folder = store_set(tmp_path / "set", Grid(10, 179, 1, 1, 3, 4), dict.fromkeys(oracle.LISTED, plane))
    arguments = ["render", "-p", 1, "--maps", folder, "-o", tmp_path / "map.tif"]
    cli(*arguments)
    assert np.array_equal(read_raster(tmp_path / "map.tif").values[0], plane)
    cli(*arguments, "--extent", -180, 9, -176, 10, "--resolution", 1)
    np.testing.assert_array_equal(read_raster(tmp_path / "map.tif").values[0], [[3.5, 4.5, np.nan, np.nan]])
    assert "map is empty" in cli(*arguments, "--extent", 0, 0, 1, 1).err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--resolution", 0], "above 0"),
        (["--extent", 0, 5, 1, 5], "extent is empty"),
        (["--extent", 5e5, 5e6, 6e5, 6e6], "not in degrees"),
        (["--crs", "EPSG:0"], "cannot be used"),
        (["-o", "map.png"], "end the name with .tif"),
    ],
)
def test_bad_requests(cli, flat_set, tmp_path, flags, message):
    assert message in cli("render", "-p", 1, "--maps", flat_set, "-o", tmp_path / "map.tif", *flags, fails=True).err


@pytest.mark.parametrize("resolution", [0.004, 1e-290])
@pytest.mark.slow
def test_too_many_pixels_is_refused_under_a_memory_cap(flat_set, tmp_path, resolution):
    run = limited_cli(
        "AS", 600 << 20, "render", "-p", 1, "--maps", flat_set, "--resolution", resolution, "-o", tmp_path / "m.tif"
    )
    assert "limit of 4 × 10⁹" in run.stderr


@pytest.mark.parametrize("stop_at", [0.3, 0.9])
def test_cancel_leaves_nothing(flat_set, tmp_path, stop_at):
    seen = [0]
    progress = Progress(seen.append, lambda: seen[-1] > stop_at)
    product = wind_product(MapUse(MapSet(flat_set), SpeedScale(), False, progress), [1])
    with pytest.raises(Cancelled):
        render(product, MapRequest(cloud_optimized=True), tmp_path / "map.tif", progress)
    assert names_in(tmp_path) == []
