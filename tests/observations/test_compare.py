import math

import netCDF4
import numpy as np
import pytest

from p2148.p2148_plugin.files.raster.adapter import write_geotiff
from p2148.p2148_plugin.files.raster.types import Band, Frame
from support.climate import TABLE_1, era5, write_netcdf
from support.files import real_data, write, zipped
from support.product import read_csv, read_raster


def numbers(run):
    return {name: float(value) for name, value in map(str.split, run.out.splitlines())}


def raster(path, values, west, north, size, unit="m/s", crs="EPSG:4326", height=None):
    values = np.array(values, float)
    write_geotiff(
        path, Frame(*values.shape, (west, size, 0, north, 0, height or -size), crs), [Band(unit=unit)], {}, values
    )
    return path


def test_the_papers_table(cli, tmp_path):
    rows = "".join(",".join(map(str, row)) + "\n" for row in TABLE_1)
    sites = write(tmp_path / "buoys.csv", f"buoy,lat,lon,measured,satellite\n{rows}0,0,0,,20\n")
    run = cli(
        "compare-points",
        sites,
        "--reference-field",
        "measured",
        "--estimate-field",
        "satellite",
        "-o",
        tmp_path / "o.csv",
    )
    found = numbers(run)
    assert (found["COUNT"], round(found["RELATIVE_ERROR"], 1), found["BIAS"]) == (10, 18.0, 4.41)
    assert found["RMSE"] == pytest.approx(math.sqrt(sum((row[4] - row[3]) ** 2 for row in TABLE_1) / 10), abs=1e-4)
    assert "1 site lacks" in run.err


@pytest.mark.parametrize("west", [-160, 200])
def test_estimates_from_a_raster_in_either_convention(cli, tmp_path, west):
    estimates = raster(tmp_path / "e.tif", [[11, 22], [33, np.nan]], west, 60, 10)
    sites = write(tmp_path / "s.csv", "lat,lon,ref\n56,212,20\n56,-148,20\n40,-160,30\n45,215,9\n0,0,9\n")
    cli("compare-points", sites, "--reference-field", "ref", "--raster", estimates, "-o", tmp_path / "o.csv")
    assert [row["rel_error"] for row in read_csv(tmp_path / "o.csv")] == ["10.0", "10.0", "10.0", "", ""]


def test_finer_map_is_averaged_by_area_onto_the_coarser(cli, tmp_path):
    fine = np.random.default_rng(3).uniform(4, 12, (180, 360)).astype(np.float32)
    fine[10:12, 20] = fine[20:22, 20:22] = np.nan
    weights = np.where(np.isnan(fine), 0, np.cos(np.radians(89.5 - np.arange(180)))[:, None])
    with np.errstate(invalid="ignore"):
        sums = [layer.reshape(90, 2, 180, 2).sum((1, 3)) for layer in (np.nan_to_num(fine) * weights, weights)]
        expected = np.roll(sums[0] / sums[1], 90, axis=1) - 8
    first, second = (
        raster(tmp_path / "a.tif", fine, 0, 90, 1),
        raster(tmp_path / "b.tif", np.full((90, 180), 8), -180, 90, 2),
    )
    for sign, maps in [(1, (first, second)), (-1, (second, first))]:
        found = numbers(cli("compare-maps", *maps, "-o", tmp_path / "d.tif"))
        difference = read_raster(tmp_path / "d.tif")
        np.testing.assert_allclose(difference.values[0], sign * expected, atol=1e-5)
        assert difference.transform == (-180, 2, 0, 90, 0, -2)
        assert found["SHARE_WITHIN"] == pytest.approx(100 * (np.abs(expected) <= 0.5).sum() / (90 * 180 - 1), abs=0.01)
        assert found["BIAS"] == pytest.approx(sign * np.nanmean(expected), abs=1e-4)


def test_a_rendered_map_equals_itself_in_the_other_convention(cli, rough_set, tmp_path):
    for longitudes in (180, 360):
        cli("render", "-p", 1, "--maps", rough_set, "--longitudes", longitudes, "-o", tmp_path / f"{longitudes}.tif")
    for pair in [("180.tif", "360.tif"), ("360.tif", "180.tif")]:
        found = numbers(
            cli("compare-maps", *(tmp_path / name for name in pair), "--tolerance", 0, "-o", tmp_path / "d.tif")
        )
        assert (found["COUNT"], found["SHARE_WITHIN"]) == (721 * 1440, 100)


def test_south_up_raster(cli, tmp_path):
    maps = raster(tmp_path / "a.tif", [[1], [2]], 5, 8, 1, height=1), raster(tmp_path / "b.tif", [[2], [1]], 5, 10, 1)
    assert numbers(cli("compare-maps", *maps, "-o", tmp_path / "d.tif"))["RMSE"] == 0


@pytest.mark.parametrize(
    ("other", "message"),
    [
        ({"unit": "knots"}, "differ in unit"),
        ({"crs": "EPSG:3857"}, "Warp it"),
        ({"west": 50}, "no cell with data in common"),
    ],
)
def test_maps_that_cannot_be_compared(cli, tmp_path, other, message):
    usual = {"values": [[1]], "west": 5, "north": 5, "size": 1}
    maps = raster(tmp_path / "a.tif", **usual), raster(tmp_path / "b.tif", **{**usual, **other})
    assert message in cli("compare-maps", *maps, "-o", tmp_path / "d.tif", fails=True).err


def test_netcdf_in_degrees_and_a_raster_in_a_zip(cli, tmp_path):
    u = np.float32([[[1, 2], [3, 4]]])
    variables = era5(u, u + 1, [51, 50], [5, 6])
    both = write_netcdf(tmp_path / "both.nc", variables)
    del variables["v10"]
    one = write_netcdf(tmp_path / "one.nc", variables)
    archive = write(tmp_path / "a.zip", zipped({"a.tif": raster(tmp_path / "a.tif", u[0], 4.5, 51.5, 1).read_bytes()}))
    reference = [f"/vsizip/{archive.as_posix()}/a.tif", "-o", tmp_path / "d.tif"]
    assert numbers(cli("compare-maps", one, *reference))["RMSE"] == 0
    assert (
        f'u10, v10. Choose one: add it as a layer in QGIS, or give NETCDF:"{both}":u10'
        in cli("compare-maps", both, *reference, fails=True).err
    )
    assert numbers(cli("compare-maps", f'NETCDF:"{both}":v10', *reference))["BIAS"] == 1


@pytest.mark.realdata
def test_real_netcdf_with_no_crs(cli, tmp_path):
    path = real_data("grids/era5_speed.nc")
    with netCDF4.Dataset(path) as file:
        expected = (file["ws10"][1] - file["ws10"][0]).mean()
    found = numbers(cli("compare-maps", path, path, "--band", 2, "-o", tmp_path / "d.tif"))
    assert (found["COUNT"], found["BIAS"]) == pytest.approx((143, expected), abs=1e-4)
