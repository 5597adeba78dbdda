"""Positions as real lists give them. Each is checked against the oracle at the place that it means."""

import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest

from support import oracle
from support.files import real_data, write, zipped
from support.product import read_csv

NEW_YORK = 40 + 44 / 60 + 54 / 3600, -(73 + 59 / 60 + 9 / 3600)


@pytest.fixture
def sample(cli, rough_set, tmp_path):
    def run(source, *flags, name="in.csv", command="sample", fails=False):
        source = source if isinstance(source, Path) else write(tmp_path / name, source)
        ran = cli(command, source, "-p", 1, "--maps", rough_set, "-o", tmp_path / "out.geojson", *flags, fails=fails)
        features = [] if fails else json.loads((tmp_path / "out.geojson").read_bytes())["features"]
        places = [feature["geometry"] and feature["geometry"]["coordinates"] for feature in features]
        return SimpleNamespace(err=ran.err, rows=[feature["properties"] for feature in features], places=places)

    return run


@pytest.mark.parametrize(
    ("header", "row"),
    [
        (
            "lat_degrees,lat_minutes,lat_seconds,lat_direction,long_degrees,long_minutes,long_seconds,long_direction",
            "40,44,54,N,73,59,9,W",
        ),
        ("Lat (deg),Lat (min),Lat (sec),Lon (deg),Lon (min),Lon (sec)", "40,44,54,-73,-59,-9"),
        ("LATD,LATM,NS,LOND,LONM,EW", "40,44.9,N,73,59.15,W"),
        ("lat,N/S,lon,E/W", "40.748333333,N,73.985833333,W"),
        ("lat,lon,lat_hem,lon_hem", "40.748333333,-73.985833333,North,West"),
        ("a,lat,b,lon", "N,4044.90,W,07359.15"),
        ("lat,lon", "404454N,0735909W"),
        ("lat,lon", "4044.90N,7359.15W"),
        ("name,WKT", "x,POINT (-73.985833333 40.748333333)"),
    ],
)
def test_split_and_packed_degrees(sample, rough, header, row):
    (found,) = sample(f"{header}\n{row}\n").rows
    assert found["W_1"] == pytest.approx(oracle.wind(rough, *NEW_YORK, 1), abs=1e-4)


def test_any_angle_survives_being_split(sample):
    angles = np.random.default_rng(0).integers(-3600 * 2, 3600 * 2, (50, 2))
    rows = [
        ",".join(f"{'-' * int(a < 0)}{abs(a) // 3600},{abs(a) // 60 % 60},{abs(a) % 60}" for a in pair)
        for pair in angles
    ]
    found = sample("\n".join(["lat_d,lat_m,lat_s,lon_d,lon_m,lon_s", *rows])).places
    np.testing.assert_allclose(found, angles[:, ::-1] / 3600)


@pytest.mark.parametrize(
    "table",
    [
        "lat,ns,lon,ew\n-40.7,N,73.9,W\n1,N,2,W",
        "lat,lon\n5530.00N,130.50E\n1,2",
        "lat,lon\n553000N,12030E\n1,2",
        "lat,lat_min,lon,lon_min\n40,,73,61\n1,2,3,4",
    ],
)
def test_a_doubtful_row_gets_no_value(sample, table):
    assert [row["W_1"] is None for row in sample(table).rows] == [True, False]


def test_a_table_with_no_readable_position_fails_and_quotes_a_cell(sample, tmp_path):
    unreadable = "name,lat,lon\nblank,,\n" + "a,north of Hull,7\n" * 300
    assert "The first is lat = 'north of Hull', lon = '7'" in sample(unreadable, fails=True).err
    assert not (tmp_path / "out.geojson").exists()
    assert "301 rows have no readable position" in sample(unreadable + "b,1,2\n").err
    assert "1 row has no readable position" in sample("name,lat,lon\nblank,,\n").err


def test_a_box_has_no_minutes_and_one_lone_letter_is_refused(sample):
    assert sample("lat,lon,lat_min,lat_max\n55,7,54,56").places == [[7, 55]]
    assert "lon_hemisphere" in sample("lat,lon,side\n55,7,W", fails=True).err
    assert sample("lat,lon,side\n55,7,W", "--lat-column", "lat", "--lon-column", "lon").places == [[7, 55]]


@pytest.mark.parametrize("form", ["merged", "hours"])
def test_workbooks(sample, tmp_path, form):
    book = openpyxl.Workbook()
    sheet = book.active
    if form == "merged":
        for row in (["Latitude", None, None, "Longitude"], ["deg", "min", "sec"] * 2, [40, 44, 54, -73, 59, 9]):
            sheet.append(row)
        sheet.merge_cells("A1:C1")
        sheet.merge_cells("D1:F1")
    else:
        sheet.append(["lat", "lon"])
        sheet.append([NEW_YORK[0] / 24, -NEW_YORK[1] / 24])
        sheet["A2"].number_format, sheet["B2"].number_format = "[h]°mm'ss\\\"", '[h]"°"mm"\'"ss" W"'
    book.save(tmp_path / "in.xlsx")
    assert sample(tmp_path / "in.xlsx").places[-1] == pytest.approx(NEW_YORK[::-1])


@pytest.mark.parametrize(
    ("header", "row", "flags"),
    [
        ("Easting;Northing", "500000;0", []),
        ("X-coordinate;Y-coordinate", "500 000,0;0", []),
        ("UTM_E;UTM_N", "500.000,00;0", []),
        ("x_turbine;y_turbine", "500000;0", []),
        ("a;b", "500000;0", ["--x-column", "a", "--y-column", "b"]),
        ("id;geometry", "1;POINT(500000 0)", []),
    ],
)
def test_projected_columns(sample, header, row, flags):
    """Zone 32's false origin is on the equator at 9° E."""
    assert "look projected" in sample(f"{header}\n{row}\n", *flags, fails=True).err
    found = sample(f"{header}\n{row}\n", "--crs", "EPSG:32632", *flags)
    assert found.places == [pytest.approx([9, 0])]
    assert list(found.rows[0])[:2] == header.split(";")


@pytest.mark.parametrize(
    ("cells", "x", "y", "quoted"),
    [
        *((f"302{mark}219;612{mark}345;a", 302219, 612345, True) for mark in ",. '’\u00a0\u202f"),
        ("302,219;612,345;2.5", 302219, 612345, True),
        ("302.219;612.345;2,5", 302219, 612345, True),
        ("302.219;612.345;2.5", 302.219, 612.345, True),
        ("302,219;612,345;2,5", 302.219, 612.345, True),
        ("302.219;1.012.345;2.5", 302219, 1012345, True),
        ("302219.125;612.345;2,5", 302219.125, 612.345, False),
        ("302 219,125;612 345,5;2.5", 302219.125, 612345.5, False),
    ],
)
def test_separators_of_thousands(sample, cells, x, y, quoted):
    found = sample(f"Easting;Northing;MW\n{cells}\n", "--crs", "EPSG:3857")
    radius = 6378137  # of Web Mercator's sphere
    assert found.places == [pytest.approx(np.degrees([x / radius, np.arctan(np.sinh(y / radius))]))]
    assert (f"which was read as {x}." in found.err) == quoted


def test_thousands_are_neither_degrees_nor_a_decimal_mark(sample, cli, flat_set, tmp_path):
    assert sample("x;y\n8.123;55,123\n", "--crs", "EPSG:4258").places == [pytest.approx([8.123, 55.123])]
    for header in ("x;y", "Easting;Northing"):
        assert "look projected" in sample(f"{header}\n302.219;612.345\n", fails=True).err
    late = write(tmp_path / "in.csv", "x,y,MW\n" + "302219,612345,2.5\n" * 300 + '"302,219","612,345",1\n')
    early = write(tmp_path / "b.csv", 'x,y\n"302,219","612,345"\n302219,612345\n')
    for source in (late, early):
        log = cli("sample", source, "--crs", "EPSG:27700", "-p", 1, "--maps", flat_set, "-o", tmp_path / "o.csv").err
        assert log.count("such as '302,219', which was read as 302219.") == 1
        results = {(row["W_1"], round(float(row["lat"]), 1)) for row in read_csv(tmp_path / "o.csv")}
        assert results == {("22.0", 55.4)}


@pytest.mark.realdata
def test_a_national_list_of_turbines(sample):
    found = sample(real_data("sites/turbines_epsg4647.csv"), "--crs", "EPSG:4647")
    assert len(found.places) == 40
    assert all(8 < lon < 11.4 and 53.3 < lat < 55.1 for lon, lat in found.places)


def test_the_wrong_crs(sample):
    assert "far outside the area" in sample("x,y\n5900000,500000\n", "--crs", "EPSG:25832").err
    point = {
        "type": "Point",
        "coordinates": [500000, 0, 7],
        "crs": {"properties": {"name": "urn:ogc:def:crs:EPSG::32632"}},
    }
    assert sample(json.dumps(point), name="in.json").places == [pytest.approx([9, 0, 7])]
    assert "its own CRS" in sample(json.dumps(point), "--crs", "EPSG:32633", name="in.json", fails=True).err


KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Folder><name>a</name><Placemark><name>Sète</name><Point><coordinates>3.5,43.25</coordinates></Point></Placemark></Folder>
<Folder><name>b</name><Placemark><name>Two</name><Point><coordinates>1,2</coordinates></Point></Placemark></Folder>
</Document></kml>"""
GPX = """<gpx version="1.1" creator="test" xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="43.25" lon="3.5"><name>Sète</name></wpt><wpt lat="2" lon="1"><name>Two</name></wpt>
<rte><rtept lat="0" lon="0"/><rtept lat="0" lon="0.25"/></rte></gpx>"""


@pytest.mark.parametrize("name", ["in.kml", "in.kmz", "in.gpx", "in.zip"])
def test_files_that_programs_exchange(sample, cli, rough, rough_set, tmp_path, name):
    content = {"in.kml": KML, "in.kmz": zipped({"doc.kml": KML}), "in.gpx": GPX}.get(name)
    if name == "in.zip":
        cli("sample", write(tmp_path / "a.gpx", GPX), "-p", 2, "--maps", rough_set, "-o", tmp_path / "shp" / "a.shp")
        content = zipped({f"data/{path.name}": path.read_bytes() for path in (tmp_path / "shp").iterdir()})
    rows = sample(content, name=name).rows
    assert [(row.get("name") or row["Name"], row["W_1"]) for row in rows] == [
        ("Sète", rough[1][187, 14]),
        ("Two", rough[1][352, 4]),
    ]


@pytest.mark.parametrize(
    "header",
    [
        "lat_a,lon_a,lat_b,lon_b",
        "Lat1,Lon1,Lat2,Lon2",
        "Site A Latitude,Site A Longitude,Site B Latitude,Site B Longitude",
        "txlat,txlon,rxlat,rxlon",
        "Node1_Latitude,Node1_Longitude,Node2_Latitude,Node2_Longitude",
        "Transmitter Lat (°N),Transmitter Lon (°E),Receiver Lat (°N),Receiver Lon (°E)",
        "lat,lon,hub_lat,hub_lon",
    ],
)
def test_a_table_of_links_follows_great_circles(sample, rough, header):
    found = sample(f"{header}\n0,179.75,0,-179.75\n0,1,,\n", command="sample-zones")
    assert [row["W_1_max"] for row in found.rows] == [pytest.approx(rough[1][360, 719:722].max()), None]


@pytest.mark.parametrize(
    ("header", "row", "flags"),
    [
        ("p,q,r,s", "0,9,0,9.5", ["--link-columns", "p, q, r, s"]),
        ("lat_a,lon_a,lat_b,lon_b,p,q", "0,9,5,5,0,9.5", ["--link-columns", "lat_a,lon_a,p,q"]),
        ("n1_lat,n1_lon_deg,n1_lon_min,n2_lat,n2_lon_deg,n2_lon_min", "0,9,0,0,9,30", []),
        (
            "n1_lat,n1_lon_deg,n1_lon_min,n2_lat,n2_lon_deg,n2_lon_min",
            "0,9,0,0,9,30",
            ["--link-columns", "n1_lat,n1_lon_deg,n2_lat,n2_lon_deg"],
        ),
        ("lat_a,lon_a,min,lat_b,lon_b,min", "0,9,0,0,9,30", []),
        ("Easting A (m),Northing A (m),Easting B (m),Northing B (m)", "500000,0,555638.2,0", ["--crs", "EPSG:32632"]),
    ],
)
def test_links_that_are_named_split_or_projected(sample, header, row, flags):
    (place,) = sample(f"{header}\n{row}\n", *flags, command="sample-zones").places
    np.testing.assert_allclose(place, [[9, 0], [9.5, 0]], atol=1e-5)


def test_a_box_is_no_link_and_wkt_comes_before_a_guess(sample):
    box = "lat_min,lon_min,lat_max,lon_max\n1,2,3,4\n"
    assert "--link-columns" in sample(box, command="sample-zones", fails=True).err
    table = 'old_lat,old_lon,new_lat,new_lon,WKT\n1,2,3,4,"LINESTRING (5 6, 7 8)"\n'
    assert sample(table, command="sample-zones").places == [[[5, 6], [7, 8]]]


def test_zones_as_wkt_and_gpx(sample, rough):
    for found in (
        sample('id,wkt\n1,"LINESTRING(0 0, 0.25 0)"\n', command="sample-zones"),
        sample(GPX, name="in.gpx", command="sample-zones"),
    ):
        assert found.rows[0]["W_1_mean"] == pytest.approx(rough[1][360, :2].mean())
