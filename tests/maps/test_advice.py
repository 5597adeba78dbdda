"""Following a message's advice must end that message. Each piece of advice about a file of sites has a case here."""

import ast
import json
import re
from typing import NamedTuple

import openpyxl
import pytest

from p2148.p2148_plugin import cli
from support.files import ROOT, write, zipped
from support.messages import translated_texts
from support.site_formats import Features, write_shp


class Run(NamedTuple):
    content: object = "lat,lon\n1,2\n"  # text, bytes, or a function that writes the file
    flags: str = ""
    command: str = "sample"
    source: str = "in.csv"
    target: str = "out.csv"


def geojson(*geometries, crs=None, **properties):
    features = [{"type": "Feature", "geometry": each, "properties": properties} for each in geometries]
    named_crs = {"crs": {"properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", "features": features, **named_crs})


def wkt(*texts):
    return "id,WKT\n" + "".join(f'1,"{text}"\n' for text in texts)


def shapefile(has_crs):
    def writer(path):
        write_shp(path, Features([("name", "text", ["a"])], ["POINT (1 2)"]))
        if not has_crs:
            path.with_suffix(".prj").unlink()

    return writer


def two_sheets(path):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("south")):
        sheet.append(["lat", "lon"])
        sheet.append([1, 2])
    book.save(path)


POINT = {"type": "Point", "coordinates": [1, 2]}
LINE = "LINESTRING (1 2, 3 4)"
PLACEMARK = "<Placemark><name>港</name><Point><coordinates>1,2</coordinates></Point></Placemark>"
TRACK = '<gpx version="1.1"><trk><trkseg><trkpt lat="1" lon="2"><ele>3</ele></trkpt><trkpt lat="2" lon="2"/>'
TRACK += "</trkseg></trk></gpx>"
GPKG = {"target": "out.gpkg"}
ZONES = {"command": "sample-zones"}
UTM = "--crs EPSG:25832"


def text(content):
    return {"content": content}


def flags(words):
    return {"flags": words}


# Part of the message, a run that gives it, and what changes in each way of following its advice.
CASES = [
    (
        "WKT_2 holds others",
        Run("WKT,WKT_2\nPOINT (1 2),POINT (3 4)\n"),
        [text("id,WKT\n1,POINT (3 4)\n"), text("WKT,WKT_2\nPOINT (1 2),Point(1.0 2.0)\n")],
    ),
    (
        "lat_2 and lon_2 hold others",
        Run("lat,lon,lat_2,lon_2\n1,2,3,4\n"),
        [flags("--lat-column lat_2 --lon-column lon_2")],
    ),
    (
        "Name the columns with --lat-column",
        Run("p,q\n1,2\n"),
        [flags("--lat-column p --lon-column q"), flags(f"--x-column p --y-column q {UTM}")],
    ),
    ("Check the names", Run("p,q\n1,2\n", "--lat-column p"), [flags("--lat-column p --lon-column q")]),
    (
        "Check the names",
        Run("p,q,r,s\n1,2,3,4\n", "--link-columns p,q,r,t", **ZONES),
        [flags("--link-columns p,q,r,s")],
    ),
    ("Name the ends' columns", Run("p,q,r,s\n1,2,3,4\n", **ZONES), [flags("--link-columns p,q,r,s")]),
    ("For points, use 'p2148 sample'", Run(**ZONES), [{"command": "sample"}]),
    (
        "more than two positions",
        Run("p_lat,p_lon,q_lat,q_lon,r_lat,r_lon\n1,2,3,4,5,6\n", **ZONES),
        [flags("--link-columns p_lat,p_lon,r_lat,r_lon")],
    ),
    (
        "takes four names",
        Run("lat_a,lon_a,lat_b,lon_b\n1,2,3,4\n", "--link-columns lat_a,lon_a", **ZONES),
        [flags("--link-columns lat_a,lon_a,lat_b,lon_b")],
    ),
    ("look projected", Run("x,y\n500000,6000000\n"), [flags(UTM)]),
    ("look projected", Run(wkt("POINT (500000 6000000)")), [flags(UTM)]),
    ("look projected", Run("x1,y1,x2,y2\n500000,6000000,510000,6000000\n", **ZONES), [flags(UTM)]),
    ("look like degrees", Run("lat1,lon1,lat2,lon2\n1,2,3,4\n", UTM, **ZONES), [flags("")]),
    ("states its own CRS", Run(geojson(POINT, crs="EPSG:4326"), UTM, source="in.geojson"), [flags("")]),
    ("states its own CRS", Run(wkt("SRID=4326;POINT (1 2)"), UTM), [flags("")]),
    ("has no CRS", Run(shapefile(has_crs=False), source="in.shp"), [flags("--crs EPSG:4326"), text(shapefile(True))]),
    (
        "Save it in EPSG:4326",
        Run(geojson(POINT, crs="mine"), source="in.json"),
        [text(geojson(POINT, crs="EPSG:4326"))],
    ),
    ("not valid GeoJSON", Run("[]", source="in.json"), [text(geojson(POINT))]),
    ("a damaged geometry", Run(geojson({"type": "Point"}), source="in.json"), [text(geojson(POINT))]),
    (
        "in several CRSs",
        Run(wkt("SRID=4326;POINT (1 2)", "SRID=4258;POINT (1 2)")),
        [text(wkt("SRID=4258;POINT (1 2)", "SRID=4258;POINT (1 2)"))],
    ),
    ("far outside the area", Run("x,y\n6000000,500000\n", UTM), [text("y,x\n6000000,500000\n")]),
    (
        "partly off the Earth",
        Run(wkt("LINESTRING (31 121, 32 122)"), **ZONES),
        [text(wkt("LINESTRING (121 31, 122 32)"))],
    ),
    ("For the shortest path", Run(wkt("LINESTRING (179 0, -179 0)"), **ZONES), [flags("--geodesic")]),
    (
        "Name one in the options",
        Run("lat,Latitude,lon\n1,2,3\n"),
        [flags("--lat-column lat"), text("lat,b,lon\n1,2,3\n")],
    ),
    ("Name one in the options", Run("east,Easting,north\n1,2,3\n", UTM), [flags(f"--x-column east {UTM}")]),
    (
        "Name one in the options",
        Run("lat_a,latitude_a,lon_a,lat_b,lon_b\n1,1,2,3,4\n", **ZONES),
        [flags("--link-columns lat_a,lon_a,lat_b,lon_b")],
    ),
    ("Rename all but that one", Run("lat,lat,lon\n1,2,3\n"), [text("lat,b,lon\n1,2,3\n")]),
    (
        "may give the hemisphere",
        Run("lat,lon,side\n55,7,W\n"),
        [text("lat,lon,lon_hemisphere\n55,7,W\n"), flags("--lat-column lat --lon-column lon")],
    ),
    (
        "may give the hemisphere",
        Run("lat_a,lon_a,side,lat_b,lon_b\n55,7,W,56,8\n", **ZONES),
        [
            text("lat_a,lon_a,lon_hemisphere,lat_b,lon_b\n55,7,W,56,8\n"),
            flags("--link-columns lat_a,lon_a,lat_b,lon_b"),
        ],
    ),
    ("counts west or south", Run("lat,Lon (°W)\n43,69\n"), [text("lat,lon\n43,-69\n")]),
    ("no position that can be read", Run("lat,lon\nHull,7\n"), [text("lat,lon\n51°30'N,−0.12\n")]),
    ("Write degrees as", Run("lat,lon\nHull,7\n1,2\n"), [text("lat,lon\n51°30'N,−0.12\n51.5,2\n")]),
    ("no readable position", Run("x,y\n302 km,6e6\n4e5,6e6\n", UTM), [text("x,y\n302219.5,6e6\n4e5,6e6\n")]),
    ("Write eastings and", Run("x,y\n302 km,6e6\n", UTM), [text("x,y\n302219.5,6e6\n")]),
    ("Write WKT as", Run(wkt("3 55 to 4 55"), **ZONES), [text(wkt("LINESTRING (3 55, 4 55)"))]),
    ("without separators of thousands", Run("x;y\n302.219;6000000\n", UTM), [text("x;y\n302219;6000000\n")]),
    ("lines or polygons] and got NULL", Run(wkt(LINE, LINE)), [ZONES]),
    ("no line or polygon and got NULL", Run(wkt("POINT (1 2)"), **ZONES), [{"command": "sample"}]),
    ("not a known encoding", Run(flags="--encoding klingon"), [flags("--encoding gbk")]),
    ("If text looks wrong", Run("lat,lon,a\n1,2,港\n".encode("gbk"), **GPKG), [flags("--encoding gbk")]),
    ("Give its code page", Run(PLACEMARK.encode("gbk"), source="in.kml"), [flags("--encoding gbk")]),
    ("not followed", Run("<kml><NetworkLink/></kml>", source="in.kml"), [text(f"<kml>{PLACEMARK}</kml>")]),
    (
        "Routes and tracks are read as lines",
        Run(TRACK, source="in.gpx", **ZONES),
        [{"command": "sample", "source": "in.gpx|layername=track_points"}],
    ),
    ("several layers of sites", Run(two_sheets, source="in.xlsx"), [{"source": "in.xlsx|layername=south"}]),
    (
        "several layers of sites",
        Run(zipped({"a.csv": "lat,lon\n1,2\n", "b.csv": "lat,lon\n1,2\n"}), source="in.zip"),
        [{"source": "in.zip|layername=b"}],
    ),
    ("these features are mixed", Run(wkt("POINT (1 2)", LINE), target="out.shp"), [GPKG, {"target": "out.geojson"}]),
    ("A Shapefile cuts", Run("lat,lon,a_very_long_name\n1,2,3\n", target="out.shp"), [GPKG]),
    ("This format rounds", Run(geojson(POINT, tiny=1e-20), source="in.json", target="out.ods"), [GPKG]),
    ("A cell in Excel", Run(f"lat,lon,a\n1,2,{'x' * 40_000}\n", target="out.xlsx"), [GPKG]),
]
NOT_FOLLOWED_HERE = (
    "has no header line with {wanted}",  # a file of sites gets a message that names the flags in its place
    "use the algorithm in QGIS",
    "Run 'Fix geometries'",
    "A workbook holds at most",  # a million rows
    "unpacks to more than 500 MB",
    "That changed the area",  # no advice
    "They count for the least",
)


@pytest.mark.parametrize(("part", "faulty", "cures"), CASES, ids=[part for part, _, _ in CASES])
def test_following_the_advice_ends_the_message(capsys, flat_set, tmp_path, part, faulty, cures):
    def outcome(run):
        path = tmp_path / run.source.partition("|")[0]
        if callable(run.content):
            run.content(path)
        else:
            write(path, run.content)
        arguments = [run.command, tmp_path / run.source, "-p", 1, "--maps", flat_set, "-o", tmp_path / run.target]
        code = cli.main([*map(str, arguments), *run.flags.split()])
        return code, [line for line in capsys.readouterr().err.splitlines() if part.replace("]", "") in line]

    (message,) = outcome(faulty)[1]
    for cure in cures:
        new_flags = set(re.findall(r"--[\w-]+", cure.get("flags", ""))) - set(faulty.flags.split())
        assert "in the options" in message or "Check the names" in message or all(each in message for each in new_flags)
        assert outcome(faulty._replace(**cure)) == (0, [])


def test_each_piece_of_advice_has_a_case():
    package = ROOT / "p2148_plugin"
    paths = [*package.glob("files/tables/**/*.py"), package / "maps/site_tables.py", package / "maps/zones.py"]
    nodes = [node for path in paths if path.parent.name != "text" for node in ast.walk(ast.parse(path.read_bytes()))]
    texts = {node.value for node in nodes if isinstance(node, ast.Constant)} & set(translated_texts())
    advising = [text for text in texts if ". " in text or text.startswith("Write ")]
    parts = [*(part for part, _, _ in CASES), *NOT_FOLLOWED_HERE]
    assert len(advising) > 30
    assert not [text for text in advising if not any(part in text for part in parts)]
