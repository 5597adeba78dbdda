import json
from random import Random

import numpy as np
import pytest

from p2148.p2148_plugin.basics.grid import Grid
from support import oracle
from support.files import real_data, write
from support.product import read_csv, store_set


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


@pytest.fixture
def zones(cli, rough_set, tmp_path):
    def run(*geometries, maps=rough_set):
        features = [{"type": "Feature", "geometry": g and {"type": g[0], "coordinates": g[1]}} for g in geometries]
        source = write(tmp_path / "in.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
        log = cli("sample-zones", source, "-p", 1, "--maps", maps, "-o", tmp_path / "out.csv").err
        fields = ("W_1_min", "W_1_mean", "W_1_max", "covered")
        rows = read_csv(tmp_path / "out.csv")
        return [[float(row[name]) if row[name] else None for name in fields] for row in rows], log

    return run


def by_sampling(maps, inside, west, south, east, north, count=1201):
    """The least, the mean by area on the ellipsoid and the greatest, of a dense lattice that holds the nodes."""
    lon, lat = np.meshgrid(np.linspace(west, east, count), np.linspace(south, north, count))
    winds, kept = maps.wind_speed(lat, lon, 1), inside(lon, lat)
    weights = np.cos(np.radians(lat)) / (1 - 0.00669438 * np.sin(np.radians(lat)) ** 2) ** 2
    return [winds[kept].min(), np.average(winds[kept], weights=weights[kept]), winds[kept].max(), 1]


def test_hand_worked_cell(zones, tmp_path):
    # 4·x·y: on the falling diagonal its peak is 1 and its mean 2/3; over the cell's lower half, its mean is 1/3.
    cell = store_set(tmp_path / "set", Grid(1, 0, 1, 1, 2, 2), dict.fromkeys(oracle.LISTED, np.array([[0, 4], [0, 0]])))
    half, beyond = [[[0, 0], [1, 0], [0, 1], [0, 0]]], [box(-1, 0, 1, 1)]
    rows, log = zones(
        ("LineString", [[0, 1], [1, 0]]),
        ("Polygon", half),
        ("Polygon", beyond),
        ("Polygon", [box(5, 5, 6, 6)]),
        maps=cell,
    )
    assert rows[:3] == [pytest.approx(row, abs=2e-4) for row in ([0, 2 / 3, 1, 1], [0, 1 / 3, 1, 1], [0, 1, 4, 0.5])]
    assert (rows[3], "1 feature is only partly" in log, "1 feature lies outside" in log) == (
        [None, None, None, 0],
        True,
        True,
    )


@pytest.mark.parametrize("west", [-1.5, 178.5, 358.5])
def test_a_triangle_with_a_hole_across_a_seam(zones, maps, west):
    outer = [[west, 60], [west, 63], [west + 3, 60], [west, 60]]

    def inside(lon, lat):
        return (lon - west + lat - 60 <= 3 + 1e-9) & ~(
            (abs(lon - west - 0.75) < 0.45 - 1e-9) & (abs(lat - 60.75) < 0.45 - 1e-9)
        )

    (found,), _ = zones(("Polygon", [outer, box(west + 0.3, 60.3, west + 1.2, 61.2)]))
    assert found == pytest.approx(by_sampling(maps, inside, west, 60, west + 3, 63), abs=0.01)


def test_random_lines_and_small_zones(zones, maps):
    random = np.random.default_rng(4)
    starts, steps = random.uniform([-180, -60], [180, 60], (20, 2)), random.uniform(-1, 1, (20, 2))
    found, _ = zones(*(("LineString", [a.tolist(), (a + b).tolist()]) for a, b in zip(starts, steps)))
    for row, start, step in zip(found, starts, steps):
        lon, lat = (start + np.linspace(0, 1, 40_001)[:, None] * step).T
        winds, lengths = maps.wind_speed(lat, lon, 1), np.hypot(step[1], step[0] * np.cos(np.radians(lat)))
        assert row == pytest.approx([winds.min(), np.average(winds, weights=lengths), winds.max(), 1], abs=0.005)
    found, _ = zones(*(("Polygon", [box(x, y, x + 1e-6, y + 1e-6)]) for x, y in starts.tolist()))
    assert [row[1] for row in found] == pytest.approx(maps.wind_speed(*starts.T[::-1], 1), abs=2e-4)


def test_the_whole_earth_and_several_parts(zones, rough, maps):
    parts = [[box(179, 0, 180, 1)], [box(-180, 0, -179, 1)]]
    (earth, split), _ = zones(("Polygon", [box(-180, -90, 180, 90)]), ("MultiPolygon", parts))
    mean = np.average(rough[1].mean(axis=1), weights=np.cos(np.radians(np.linspace(90, -90, 721))))
    assert earth == pytest.approx([rough[1].min(), mean, rough[1].max(), 1], abs=0.002)
    assert split == pytest.approx(by_sampling(maps, lambda lon, lat: lat < 9, 179, 0, 181, 1), abs=0.01)


def test_bad_features_are_kept_and_counted(zones):
    bow_tie = [[[0, 0], [2, 2], [2, 0], [0, 1], [0, 0]]]
    rows, log = zones(
        None, ("Point", [1, 2]), ("Polygon", bow_tie), ("LineString", [[0, 0], [0, 95]]), ("Polygon", "x")
    )
    assert rows == [[None] * 4] * 5
    assert all(cause in log for cause in ("3 features have no line", "1 polygon crosses", "1 feature lies partly off"))
    assert "1 feature has a damaged geometry" in log


def test_heights_change_no_wind(cli, zones, rough_set, tmp_path):
    flat = [[3, 55], [4, 55.5]]
    rows, _ = zones(
        ("LineString", flat), ("LineString", [[3, 55, 9], [4, 55.5, 0]]), ("LineString", [[3, 55, 9], flat[1]])
    )
    assert rows[0][3] == 1
    assert rows[1:] == [rows[0]] * 2
    cli("sample-zones", tmp_path / "in.geojson", "--maps", rough_set, "-o", tmp_path / "a.gpkg")
    cli("sample-zones", tmp_path / "a.gpkg", "--maps", rough_set, "-o", tmp_path / "b.csv")
    assert [float(row["W_1_mean_2"]) for row in read_csv(tmp_path / "b.csv")] == [rows[0][1]] * 3


@pytest.mark.parametrize("command", ["sample", "sample-zones"])
def test_any_damaged_geometry_is_counted_and_never_a_crash(cli, flat_set, tmp_path, command):
    random = Random(1)
    junk = [None, True, "x", "5", 1e308, 10**400, {}, {"0": 1}, [], [[]], [1], [1, 2], [[1, 2], [3, 4, None]]]
    kinds = ["Point", "MultiPoint", "LineString", "MultiLineString", "Polygon", "MultiPolygon", "Arc", [], None]

    def nested(depth):
        if depth == 0 or random.random() < 0.2:
            return random.choice(junk)
        return [nested(depth - 1) for _ in range(random.randrange(4))]

    shapes = [{"type": random.choice(kinds), "coordinates": nested(random.randrange(4))} for _ in range(300)]
    shapes += [{"type": "GeometryCollection", "geometries": each} for each in (*junk, shapes[:3])]
    features = [{"type": "Feature", "geometry": shape} for shape in shapes + junk]
    source = write(tmp_path / "in.geojson", json.dumps({"type": "FeatureCollection", "features": features}))
    for name in ("out.gpkg", "out.csv"):
        assert "a damaged geometry" in cli(command, source, "-p", 1, "--maps", flat_set, "-o", tmp_path / name).err
    assert len(read_csv(tmp_path / "out.csv")) == len(features)


def test_geometry_survives_in_a_geopackage_and_sample_points_here(cli, flat_set, tmp_path):
    shape = {"type": "MultiPolygon", "coordinates": [[box(0, 0, 3, 3), box(1, 1, 2, 2)]]}
    source = write(tmp_path / "in.geojson", json.dumps(shape))
    cli("sample-zones", source, "--maps", flat_set, "-o", tmp_path / "a.gpkg")
    cli(
        "sample-zones",
        tmp_path / "a.gpkg",
        "-p",
        50,
        "--unit",
        "km/h",
        "--maps",
        flat_set,
        "-o",
        tmp_path / "b.geojson",
    )
    (feature,) = json.loads((tmp_path / "b.geojson").read_bytes())["features"]
    assert (feature["geometry"], feature["properties"]["W_50_mean"]) == (shape, pytest.approx(57.6))
    assert "sample-zones" in cli("sample", source, "-p", 1, "--maps", flat_set, "-o", tmp_path / "c.csv").err


@pytest.mark.realdata
def test_every_land_polygon_gets_values(cli, rough_set, tmp_path):
    cli("sample-zones", real_data("natural_earth/ne_110m_land.geojson"), "--maps", rough_set, "-o", tmp_path / "o.csv")
    rows = read_csv(tmp_path / "o.csv")
    assert [float(row["W_1_min"]) < float(row["W_1_mean"]) < float(row["W_1_max"]) for row in rows] == [True] * 127
