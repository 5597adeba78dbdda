"""GRIB as ECMWF's own library writes it, against what that library reads back."""

import re

import eccodes
import numpy as np
import pytest

import p2148
from support.climate import gusty_components
from support.oracle import LISTED

HOURS, ROWS, COLUMNS = 30, 13, 24
LAT, LON = 90 - 15.0 * np.arange(ROWS), 15.0 * np.arange(COLUMNS)


def write_field(file, edition, parameter, hour, values, keys):
    """Returns the values as they were packed."""
    rows, columns = values.shape
    step, poles = 360 / columns, (-90, 90) if keys.get("jScansPositively") else (90, -90)
    message = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}")
    grid = {
        "Ni": columns,
        "Nj": rows,
        "iDirectionIncrementInDegrees": step,
        "jDirectionIncrementInDegrees": step,
        "latitudeOfFirstGridPointInDegrees": poles[0],
        "latitudeOfLastGridPointInDegrees": poles[1],
        "longitudeOfFirstGridPointInDegrees": 0,
        "longitudeOfLastGridPointInDegrees": 360 - step,
    }
    when = {"dataDate": 20010101 + hour // 24, "dataTime": hour % 24 * 100}
    for key, value in {**grid, **when, "paramId": parameter, "bitsPerValue": 16, **keys}.items():
        if key != "packingType":
            eccodes.codes_set(message, key, value)
    eccodes.codes_set(message, "bitmapPresent", int(np.isnan(values).any()))
    eccodes.codes_set_values(message, np.nan_to_num(values.astype(float), nan=9999).ravel())
    eccodes.codes_set(message, "packingType", keys.get("packingType", "grid_simple"))
    eccodes.codes_write(message, file)
    packed = eccodes.codes_get_values(message).reshape(rows, columns)
    eccodes.codes_release(message)
    return np.where(packed == 9999, np.nan, packed)


def write_winds(path, edition, gaps, keys):
    winds = gusty_components((HOURS, ROWS, COLUMNS), seed=edition)
    if gaps:
        winds[:, :, np.random.default_rng(0).random((ROWS, COLUMNS)) < 0.2] = np.nan
    with path.open("wb") as file:
        for hour in range(HOURS):
            for wind, parameter in zip(winds, (165, 166)):
                wind[hour] = write_field(file, edition, parameter, hour, wind[hour], keys)
            write_field(file, edition, 140229, hour, np.ones((7, 12)), {})  # waves, on a grid of their own
    return np.hypot(*winds)[:, :: -1 if keys.get("jScansPositively") else 1]


FORMS = [
    *((edition, {"bitsPerValue": bits}) for edition in (1, 2) for bits in (8, 11, 12, 16, 24)),
    *((edition, {"jScansPositively": 1}) for edition in (1, 2)),
    (1, {"decimalScaleFactor": 2}),
    (2, {"packingType": "grid_complex"}),
    (2, {"packingType": "grid_complex_spatial_differencing"}),
    (2, {"packingType": "grid_jpeg"}),
    (2, {"packingType": "grid_ieee"}),
]


@pytest.mark.parametrize("gaps", [False, True], ids=["whole", "bitmap"])
@pytest.mark.parametrize(("edition", "keys"), FORMS, ids=str)
def test_build(cli, tmp_path, monkeypatch, edition, keys, gaps):
    monkeypatch.setattr("p2148.p2148_plugin.reanalysis.build.tile_size", lambda *_: 4 * COLUMNS)
    speeds = write_winds(tmp_path / "in.grib", edition, gaps, keys)
    log = cli("build", tmp_path / "in.grib", tmp_path / "set", "--months", 1).err
    assert ("MB of scratch" in log) == (gaps or "packingType" in keys)
    found = p2148.open_maps(tmp_path / "set").wind_speed(LAT[:, None], LON, np.array(LISTED)[:, None, None])
    expected = np.percentile(speeds, [100 - p for p in LISTED], axis=0)
    np.testing.assert_allclose(found, expected, rtol=0, atol=0.016)


@pytest.mark.parametrize("packing", ["grid_second_order", "grid_ieee"])
def test_packings_that_gdal_misreads_are_refused(cli, tmp_path, packing):
    write_winds(tmp_path / "in.grib", 1, False, {"packingType": packing})
    for job in (
        ["build", tmp_path / "in.grib", tmp_path / "set", "--months", 1],
        ["station", tmp_path / "in.grib", "--lat", 0, "--lon", 0],
    ):
        assert re.search(f"packing {packing}.*packingType=grid_simple", cli(*job, fails=True).err)
