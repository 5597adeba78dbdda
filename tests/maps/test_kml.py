"""KML as Google Earth and other programs write it."""

import json

import pytest

from support.files import real_data, write
from support.product import read_csv

POINT = "<Point><coordinates>3,55</coordinates></Point>"


@pytest.fixture
def sample(cli, flat_set, tmp_path):
    def run(body, *flags, command="sample", layer="", head="", encoding="utf-8", fails=False):
        source = write(tmp_path / "in.kml", f"{head}<kml><Document>{body}</Document></kml>".encode(encoding))
        target = tmp_path / "out.geojson"
        log = cli(command, f"{source}{layer}", "-p", 1, "--maps", flat_set, "-o", target, *flags, fails=fails).err
        return ([] if fails else json.loads(target.read_bytes())["features"]), log

    return run


def placemark(inside="", geometry=POINT, **data):
    values = "".join(f'<Data name="{name}"><value>{value}</value></Data>' for name, value in data.items())
    return f"<Placemark>{inside}<ExtendedData>{values}</ExtendedData>{geometry}</Placemark>"


def test_all_that_a_placemark_says_is_kept(sample):
    inside = (
        "<name>a</name><visibility>0</visibility><address>1 Quay St</address><phoneNumber>555</phoneNumber>"
        "<description><![CDATA[<b>tall</b>]]></description><TimeStamp><when>2020-01-02</when></TimeStamp>"
    )
    data = {"visibility": "10 km", "Hub height": "10", "港": "x", "Name": "own"}
    body = f"<Folder><name>2030</name><Folder><name>Planned</name>{placemark(inside, **data)}</Folder></Folder>"
    (feature,), _ = sample(body, "--height-field", "Hub_height")
    assert list(feature["properties"].items()) == [
        ("Name_2", "a"),
        ("description", "<b>tall</b>"),
        ("timestamp", "2020-01-02"),
        ("visibility", "10 km"),
        ("Hub height", "10"),
        ("港", "x"),
        ("Name", "own"),
        ("address", "1 Quay St"),
        ("phoneNumber", "555"),
        ("folder", "2030/Planned"),
        ("W_1", 22),
    ]


@pytest.mark.parametrize(
    ("types", "texts", "values"),
    [
        (("string", "int"), ("007", "45"), ["007", "45"]),
        (("int", "int"), ("007", "45"), ["007", "45"]),
        (("int", "double"), ("7", "4.5"), [7.0, 4.5]),
        (("bool", "bool"), ("1", "false"), [True, False]),
    ],
)
def test_a_field_has_a_type_only_if_no_value_changes(sample, types, texts, values):
    body = ""
    for number, (kind, text) in enumerate(zip(types, texts)):
        data = f'<SchemaData schemaUrl="#s{number}"><SimpleData name="code">{text}</SimpleData></SchemaData>'
        body += f'<Schema id="s{number}"><SimpleField type="{kind}" name="code"/></Schema>'
        body += f"<Placemark><ExtendedData>{data}</ExtendedData>{POINT}</Placemark>"
    found = [feature["properties"]["code"] for feature in sample(body)[0]]
    assert repr(found) == repr(values)


def test_tracks_loose_coordinates_and_damage(sample):
    line = "<LineString><coordinates>\n 3, 55, 0\n 4 ,55,0 </coordinates></LineString>"
    track = "<gx:Track><gx:coord>3 55 0</gx:coord><gx:coord>4 55 0</gx:coord></gx:Track>"
    mixed = f"<MultiGeometry>{POINT}{line}</MultiGeometry>"
    damaged = "<LineString><coordinates>3,55 4,north</coordinates></LineString>"
    body = "".join(placemark(geometry=each) for each in (line, track, mixed, damaged)) + "<NetworkLink/>"
    features, log = sample(body, command="sample-zones")
    expected = {"type": "LineString", "coordinates": [[3, 55, 0], [4, 55, 0]]}
    assert [feature["geometry"] for feature in features] == [
        expected,
        expected,
        {"type": "GeometryCollection", "geometries": [{"type": "Point", "coordinates": [3, 55]}, expected]},
        None,
    ]
    assert "1 feature has a damaged geometry" in log
    assert "1 network link was not followed" in log


def test_a_multipoint_as_some_programs_write_it(sample):
    (feature,), _ = sample(placemark(geometry=f"<MultiPoint>{POINT}</MultiPoint>"))
    assert (feature["geometry"]["coordinates"], feature["properties"]["W_1"]) == ([[3, 55]], 22)


def test_one_folder_is_chosen_as_a_layer(sample):
    body = "".join(f"<Folder><name>{name}</name>{placemark()}</Folder>" for name in "ab")
    assert [feature["properties"]["folder"] for feature in sample(body, layer="|layername=b")[0]] == ["b"]
    assert "no 'c' among: a, b" in sample(body, layer="|layername=c", fails=True)[1]


@pytest.mark.parametrize("encoding", ["gbk", "utf-16", "utf-8-sig"])
def test_the_declared_encoding(sample, encoding):
    head = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>'
    (feature,), _ = sample(placemark("<name>上海港</name>"), head=head, encoding=encoding)
    assert feature["properties"]["Name"] == "上海港"


def test_what_is_refused(sample):
    assert "entities" in sample(placemark(), head='<!DOCTYPE kml [<!ENTITY a "b">]>', fails=True)[1]
    assert "too deeply" in sample("<Folder>" * 200 + "</Folder>" * 200, fails=True)[1]
    assert "mismatched tag: line 1" in sample("<Folder>", fails=True)[1]


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "command", "column", "values"),
    [
        ("zones_with_z.kml", "sample-zones", "W_1_max", ["22.0", "22.0"]),
        ("address_and_folder.kml", "sample", "visibility", ["10 km"]),
        ("two_schemas.kml", "sample", "code", ["007", "45"]),
    ],
)
def test_files_that_were_misread(cli, flat_set, tmp_path, name, command, column, values):
    cli(command, real_data(f"sites/faulty/{name}"), "-p", 1, "--maps", flat_set, "-o", tmp_path / "out.csv")
    assert [row[column] for row in read_csv(tmp_path / "out.csv")] == values
