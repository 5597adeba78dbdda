"""Each entry of GRIB's accepted list, and what is not on it, against ECMWF's own library."""

import re
from datetime import datetime, timezone

import eccodes
import numpy as np
import pytest
import rasterio.shutil

import p2148
from p2148.p2148_plugin.basics.errors import InputError
from p2148.p2148_plugin.basics.sphere import kilometres, unit_vectors
from p2148.p2148_plugin.files.grib import accepted
from p2148.p2148_plugin.files.unpacking import InputFile
from p2148.p2148_plugin.winds.contents import aligned, open_contents
from support.files import real_data, write
from support.product import printed

_FIRST = {"latitudeOfFirstGridPointInDegrees": 50, "longitudeOfFirstGridPointInDegrees": 5}
_PLANE = {"Nx": 6, "Ny": 4, **_FIRST, "DxInMetres": 50000, "DyInMetres": 50000}


def grid_keys(edition, name, scan):
    lat, lon = [56, 50][:: -1 if scan & accepted.NORTHWARD else 1], [5, 15][:: -1 if scan & accepted.WESTWARD else 1]
    if name == accepted.GAUSSIAN:
        lat = [np.array(list(eccodes.codes_get_gaussian_latitudes(8)))[{56: 1, 50: 4}[each]] for each in lat]
    corners = {
        "Ni": 6,
        "Nj": 4,
        **{f"latitudeOf{end}GridPointInDegrees": value for end, value in zip(("First", "Last"), lat)},
        **{f"longitudeOf{end}GridPointInDegrees": value for end, value in zip(("First", "Last"), lon)},
    }
    steps = {"iDirectionIncrementInDegrees": 2, "jDirectionIncrementInDegrees": 2}
    mercator = {"LaDInDegrees": 20, "DiInMetres": 209000, "DjInMetres": 347300, "orientationOfTheGrid": 0}
    own = {
        accepted.REGULAR: {**corners, **steps},
        accepted.GAUSSIAN: {**corners, "N": 8, "iDirectionIncrementInDegrees": 2},
        "rotated_ll": {
            **corners,
            **steps,
            "latitudeOfSouthernPoleInDegrees": -70,
            "longitudeOfSouthernPoleInDegrees": 10,
        },
        "mercator": {**corners, **{k: v for k, v in mercator.items() if edition == 2 or "orient" not in k}},
        "lambert": {**_PLANE, "LoVInDegrees": 10, "Latin1InDegrees": 50, "Latin2InDegrees": 50},
        "polar_stereographic": {**_PLANE, "orientationOfTheGridInDegrees": 10},
        "lambert_azimuthal_equal_area": {
            **{"Nx": 6, "Ny": 4, **_FIRST, "Dx": 50_000_000, "Dy": 50_000_000},
            **{"standardParallelInDegrees": 52, "centralLongitudeInDegrees": 10},
        },
    }[name]
    if edition == 2 and name in ("lambert", "polar_stereographic"):
        own["LaDInDegrees"] = 50 if name == "lambert" else 60
    return {"gridType": name, **own, "scanningMode": scan}


def message(edition, keys=(), values=None, grid=accepted.REGULAR, scan=0):
    """Of the 10 m wind speed: its bytes, and ecCodes' reading of them."""
    handle, keys = eccodes.codes_grib_new_from_samples(f"regular_ll_sfc_grib{edition}"), dict(keys)
    packing = keys.pop("packingType", None)
    for key, value in {**grid_keys(edition, grid, scan), "paramId": 207, "bitsPerValue": 16, **keys}.items():
        eccodes.codes_set(handle, key, value)
    eccodes.codes_set_values(handle, np.arange(24.0) if values is None else values)
    if packing:
        eccodes.codes_set(handle, "packingType", packing)
    return eccodes.codes_get_message(handle)


def theirs(content, *keys):
    handle = eccodes.codes_new_from_message(content)
    return [eccodes.codes_get_array(handle, key) for key in keys]


def ours(path):
    with open_contents(InputFile(path, path.name)) as contents:
        wind = next(variable for name, variable in contents.variables.items() if name.startswith(("ws", "u")))
        axes = [contents.axis(name, wind) for name in ("latitude", "longitude")]
        lat, lon = (np.broadcast_to(aligned(axis.read(), axis, [*wind.sizes]), wind.read().shape) for axis in axes)
        return wind.read().ravel(), lat.ravel(), lon.ravel(), contents.seconds(contents.time(wind))


def rescanned(edition, grid, scan):
    """ecCodes places projected grids only as scanned northward. So: the same field, stored in another order."""
    expected = theirs(message(edition, grid=grid, scan=accepted.NORTHWARD), "values", "latitudes", "longitudes")
    values, keys = expected[0].reshape(4, 6).copy(), {}
    if scan & accepted.ALTERNATING:
        values[1::2] = values[1::2, ::-1]
    else:
        values = values[::-1]
        if grid not in ("rotated_ll", "mercator"):
            keys = dict(zip(_FIRST, (expected[1][18], expected[2][18])))
    return message(edition, keys, values.ravel(), grid, scan), expected


GRIDS = [
    (edition, name, scan)
    for edition, names in accepted.GRIDS.items()
    for name in names.values()
    for scan in (accepted.OWN_SCANS if name.startswith("regular") else accepted.GDAL_SCANS[edition])
]


@pytest.mark.parametrize(("edition", "grid", "scan"), GRIDS)
def test_each_value_is_where_eccodes_puts_it(tmp_path, edition, grid, scan):
    content = message(edition, grid=grid, scan=scan)
    expected = theirs(content, "values", "latitudes", "longitudes")
    if not grid.startswith("regular") and scan != accepted.NORTHWARD:
        content, expected = rescanned(edition, grid, scan)
    path = write(tmp_path / "a.grib", content)
    if (edition, scan) == (2, 0) and grid in ("mercator", "lambert", "polar_stereographic"):
        with pytest.raises(InputError, match=rf"scanning mode 0 \({grid}\)"):  # which GDAL would displace
            ours(path)
        return
    if (grid, scan) == ("lambert_azimuthal_equal_area", 80):
        with pytest.raises(InputError, match="scanning mode 80"):
            ours(path)
        return
    values, lat, lon, _ = ours(path)
    order, their_order = np.argsort(values), np.argsort(expected[0])
    np.testing.assert_allclose(values[order], expected[0][their_order], atol=1e-3)
    apart = kilometres(unit_vectors(lat, lon)[order], unit_vectors(*expected[1:])[their_order])
    assert apart.max() < 1


@pytest.mark.parametrize(
    ("edition", "unit"), [(e, unit) for e, units in accepted.SECONDS.items() for unit in units if unit != 254]
)
def test_time_units(tmp_path, edition, unit):
    content = message(edition, {"indicatorOfUnitOfTimeRange": unit, "P1" if edition == 1 else "forecastTime": 120})
    day, clock = (int(each[0]) for each in theirs(content, "validityDate", "validityTime"))
    valid = datetime.strptime(f"{day}{clock:04}", "%Y%m%d%H%M").replace(tzinfo=timezone.utc)
    assert ours(write(tmp_path / "a.grib", content))[3].tolist() == [valid.timestamp()]


@pytest.mark.parametrize(
    ("edition", "keys"),
    [
        *((2, {"productDefinitionTemplateNumber": template}) for template in accepted.TEMPLATES),
        *(
            (edition, {"packingType": name})
            for edition, names in accepted.PACKINGS.items()
            for name in names.values()
            if name != "grid_png"
        ),
        (
            1,
            {
                "centre": 34,
                "table2Version": 200,
                "indicatorOfParameter": 33,
                "indicatorOfTypeOfLevel": 105,
                "level": 10,
            },
        ),
    ],
    ids=str,
)
def test_templates_packings_and_jra_55(tmp_path, edition, keys):
    if keys.get("productDefinitionTemplateNumber") in (8, 11):
        keys = {**keys, "typeOfStatisticalProcessing": 0}
    content = message(edition, keys)
    try:
        values = ours(write(tmp_path / "a.grib", content))[0]
    except InputError as error:
        assert (keys.get("packingType"), "packingType=grid_simple" in str(error)) == ("grid_ccsds", True)
    else:
        np.testing.assert_allclose(values, theirs(content, "values")[0], atol=1e-3)


def test_seconds_and_png_which_this_eccodes_cannot_decode(tmp_path):
    plain, later = (
        write(tmp_path / f"{n}.grib", message(1, {"indicatorOfUnitOfTimeRange": 254, "P1": n})) for n in (0, 90)
    )
    assert ours(later)[3] - ours(plain)[3] == 90
    rasterio.shutil.copy(write(tmp_path / "a.grib", message(2)), tmp_path / "b.grib", "GRIB", DATA_ENCODING="PNG")
    assert theirs((tmp_path / "b.grib").read_bytes(), "dataRepresentationTemplateNumber") == [41]
    assert sorted(ours(tmp_path / "b.grib")[0]) == pytest.approx(range(24), abs=1e-3)


def test_a_bulletins_heading_and_trailer(tmp_path):
    content = b"\1\r\r\n001\r\r\nHUXA98 ECMF 010000\r\r\n" + message(1) + b"\r\r\n\3"
    assert ours(write(tmp_path / "a.grib", content))[0].tolist() == list(range(24))


def test_ecmwfs_coding_of_a_large_length(tmp_path):
    values = np.arange(2100 * 2100) % 31.0
    content = message(1, {"Ni": 2100, "Nj": 2100, "bitsPerValue": 32}, values)
    assert len(content) > 1 << 24
    np.testing.assert_allclose(ours(write(tmp_path / "a.grib", content))[0], values, atol=1e-3)


def zero_bits():
    content = bytearray(message(2, values=np.full(24, 16.79)))
    content[int(theirs(bytes(content), "offsetSection5")[0][0]) + 18] = 2
    return bytes(content)


REFUSED = {
    "mean or spread": [
        lambda: message(2, {"productDefinitionTemplateNumber": 2, "derivedForecast": 4}),
        lambda: message(1, {"marsType": "es"}),
    ],
    "several members.*number=0": [
        lambda: b"".join(message(2, {"productDefinitionTemplateNumber": 1, "number": n}) for n in (0, 1)),
        lambda: b"".join(message(1, {"marsStream": "enda", "number": n}) for n in (0, 1)),
    ],
    "template 4.6": [lambda: message(2, {"productDefinitionTemplateNumber": 6})],
    "scanning mode 32": [lambda: message(1, scan=32), lambda: message(2, scan=32)],
    "scanning mode 128.*grid_simple": [lambda: message(2, {"packingType": "grid_jpeg"}, scan=128)],
    "time unit 3": [lambda: message(1, {"indicatorOfUnitOfTimeRange": 3, "P1": 1})],
    "zero bits": [zero_bits],
}


@pytest.mark.parametrize(("cause", "make"), [(cause, make) for cause, makers in REFUSED.items() for make in makers])
def test_refusals(cli, tmp_path, cause, make):
    path = write(tmp_path / "a.grib", make())
    assert re.search(cause, cli("build", path, tmp_path / "set", "--months", 3, fails=True).err)


@pytest.mark.parametrize("edition", [1, 2])
@pytest.mark.parametrize("names", ["aa", "ab"], ids=["one file", "two"])
def test_final_era5_wins_over_the_preliminary(cli, tmp_path, edition, names):
    (tmp_path / "in").mkdir()
    for name, version, speed in zip(names, ("0005", "0001"), (20.0, 5.0)):
        with (tmp_path / "in" / f"{name}.grib").open("ab") as file:
            for hour in range(12):
                keys = {"setLocalDefinition": 1, "expver": version, "dataTime": 100 * hour}
                file.write(message(edition, keys, np.full(24, speed)))
    assert printed(cli("station", tmp_path / "in", "--lat", 52, "--lon", 7))["LARGEST"] == 5
    cli("build", tmp_path / "in", tmp_path / "set", "--months", 3)
    assert p2148.open_maps(tmp_path / "set").wind_speed(52, 7, 1) == pytest.approx(5, abs=0.02)


@pytest.mark.realdata
def test_real_gaussian_grids(cli):
    lat = ours(real_data("grids/gaussian.grib"))[1]
    assert np.unique(lat)[[0, -2, -1]] == pytest.approx([-88.572, 86.723, 88.572], abs=1e-3)
    refusal = cli("station", real_data("grids/reduced_gaussian.grib"), "--lat", 0, "--lon", 0, fails=True).err
    assert re.search("reduced Gaussian grid.*regrid", refusal)
