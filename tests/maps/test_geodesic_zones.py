"""Shortest paths, collections, repairs, and where the greatest wind lies."""

import json
import math
from types import SimpleNamespace

import numpy as np
import pytest

from support import oracle
from support.files import write


@pytest.fixture
def zone(cli, rough_set, tmp_path):
    def run(kind, coordinates, *flags):
        key = "geometries" if kind == "GeometryCollection" else "coordinates"
        source = write(tmp_path / "in.geojson", json.dumps({"type": kind, key: coordinates}))
        err = cli("sample-zones", source, "--maps", rough_set, "-o", tmp_path / "out.json", *flags).err
        row = json.loads((tmp_path / "out.json").read_bytes())["features"][0]["properties"]
        return SimpleNamespace(
            err=err, **{k[4:]: math.nan if v is None else v for k, v in row.items() if k.startswith("W_1_")}
        )

    return run


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def great_circle(start, end, count):
    """By the aviators' formula for intermediate points."""
    (x0, y0), (x1, y1) = np.radians([start, end])
    arc = math.acos(math.sin(y0) * math.sin(y1) + math.cos(y0) * math.cos(y1) * math.cos(x1 - x0))
    for share in (np.arange(count) + 0.5) / count:
        a, b = math.sin((1 - share) * arc), math.sin(share * arc)
        x = a * math.cos(y0) * math.cos(x0) + b * math.cos(y1) * math.cos(x1)
        y = a * math.cos(y0) * math.sin(x0) + b * math.cos(y1) * math.sin(x1)
        yield (
            math.degrees(math.atan2(a * math.sin(y0) + b * math.sin(y1), math.hypot(x, y))),
            math.degrees(math.atan2(y, x)),
        )


@pytest.mark.parametrize("ends", [[[179.9, -16.8], [-179.9, -16.7]], [[-3, 58], [6, 60]], [[10, 88], [150, 89]]])
def test_a_link_follows_the_great_circle(zone, rough, ends):
    found = zone("LineString", ends, "--geodesic", "--locate")
    winds = [oracle.wind(rough, *place, 1) for place in great_circle(*ends, 20_000)]
    assert found.mean == pytest.approx(np.mean(winds), abs=0.01)
    assert 0 <= found.max + 0.01 - max(winds) < 0.4
    assert oracle.wind(rough, found.lat, found.lon, 1) == pytest.approx(found.max, abs=1e-4)
    assert not found.err.count("Warning")


def test_only_an_edge_the_long_way_round_gets_the_warning(zone):
    assert "--geodesic" in zone("LineString", [[179.9, -16.8], [-179.9, -16.7]]).err
    assert "Warning" not in zone("Polygon", [box(-180, -90, 180, -89)]).err
    assert "Warning" not in zone("Polygon", [[[-100, -90], [100, -90], [0, -89], [-100, -90]]]).err


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("lat", [85, -85])
def test_a_geodesic_ring_encloses_its_smaller_side(zone, lat, way):
    ring = [[lon, lat] for lon in np.arange(-180, 180, 0.5).tolist()][::way]
    found, cap = zone("Polygon", [ring], "--geodesic"), zone("Polygon", [box(-180, lat, 180, 90 * np.sign(lat).item())])
    assert (found.mean, found.max) == pytest.approx((cap.mean, cap.max), abs=0.01)
    across, drawn = zone("Polygon", [box(179, 0, -179, 1)[::way]], "--geodesic"), zone("Polygon", [box(179, 0, 181, 1)])
    assert across.mean == pytest.approx(drawn.mean, abs=0.01)


def test_a_collections_line_counts_for_the_extremes(zone, rough):
    shapes = [("Polygon", [box(0.1, 0.1, 0.2, 0.2)]), ("LineString", [[5, 5], [9, 5]])]
    area, line = (zone(*shape) for shape in shapes)
    both = zone("GeometryCollection", [{"type": kind, "coordinates": parts} for kind, parts in shapes])
    assert (both.min, both.mean, both.max) == (min(area.min, line.min), area.mean, max(area.max, line.max))
    assert both.max == line.max
    assert "the mean is the area's" in both.err


def test_the_greatest_wind_in_an_area_is_on_its_node(zone, rough):
    found = zone("Polygon", [box(-3, 50, 2, 55)], "--locate")
    nodes = [(lat, lon) for lat in np.arange(50, 55.1, 0.25) for lon in np.arange(-3, 2.1, 0.25)]
    assert (found.lat, found.lon) == max(nodes, key=lambda node: oracle.wind(rough, *node, 1))


def test_a_slight_twist_is_repaired_and_a_bow_tie_is_not(zone):
    twisted = zone("Polygon", [[[0, 0], [4, 0], [4, 4.2], [4.2, 4], [0, 4], [0, 0]]])
    parts = zone("MultiPolygon", [[box(0, 0, 4, 4)], [[[4, 4], [4.2, 4], [4, 4.2], [4, 4]]]])
    assert (twisted.min, twisted.mean, twisted.max) == pytest.approx((parts.min, parts.mean, parts.max), abs=1e-6)
    assert ("1 polygon was slightly invalid" in twisted.err, "Warning" in parts.err) == (True, False)
    overlapping = zone("MultiPolygon", [[box(0, 0, 2.01, 4)], [box(2, 0, 4, 4)]])
    assert overlapping.mean == pytest.approx(zone("Polygon", [box(0, 0, 4, 4)]).mean, abs=1e-6)
    assert math.isnan(zone("Polygon", [[[0, 0], [4, 4], [4, 0], [0, 3], [0, 0]]]).mean)


def test_a_polar_ring_that_is_closed_across_its_own_coast(zone):
    coast = [[-180, -84.7], [-170, -85.2], [-160, -84.7], [-150, -70], [0, -70], [170, -70], [180, -84.7]]
    found = zone("Polygon", [coast])
    assert found.min < found.mean < found.max
    assert "repaired" in found.err
