import json

import pytest

from support import oracle
from support.files import SOURCE_LABEL, names_in, write
from support.product import read_csv


@pytest.fixture
def sample(cli, rough_set, tmp_path):
    def run(content, *flags, name="in.csv", output="out.csv", fails=False):
        source = write(tmp_path / name, content)
        return cli("sample", source, "-p", 1, "--maps", rough_set, "-o", tmp_path / output, *flags, fails=fails)

    return run


@pytest.mark.parametrize(
    ("text", "encoding", "delimiter"),
    [
        ("name,lat,lon\nSète,43.4,-3.7\n", "utf-8", ","),
        ("name,LATITUDE,Longitude\r\nSète,43.4,-3.7\r\n", "utf-8-sig", ","),
        ("name\tLat (°N)\tLong [deg]\nSète\t43.4\t-3.7\n", "utf-16", "\t"),
        ("Sites by lat and lon;;\n;;\nname;Breite;Länge\n\nSète;43,4;-3,7\n;;\n", "cp1252", ";"),
        ("sep=;\nname;lat;lng;\nSète;43°24'N;3°42'W;\n", "cp1252", ";"),
        ('name,lat,lon\nSète,"43,4","-3,7"\n', "utf-8", ","),
        ("name,经度,纬度\nSète,-3.7,43.4\n", "gb18030", ","),
        ("name,X,Y\rSète,-3.7,43.4\r", "utf-8", ","),
        ("name   lat   lon\nSète  43.4  -3.7\n", "utf-8", ","),
    ],
)
def test_tables_as_spreadsheets_save_them(sample, rough, tmp_path, text, encoding, delimiter):
    sample(text.encode(encoding))
    (row,) = read_csv(tmp_path / "out.csv", encoding, delimiter)
    assert row["name"] == "Sète"
    assert float(row["W_1"].replace(",", ".")) == pytest.approx(oracle.wind(rough, 43.4, -3.7, 1))
    assert ("," in row["W_1"]) == ("43,4" in text)


def test_other_columns_pass_through_and_are_never_overwritten(sample, tmp_path):
    run = sample('id,lat,lon,w_1,note\n007,1,2, 1.50 ,"=A1, ""b""\nc"\n')
    (row,) = read_csv(tmp_path / "out.csv")
    assert list(row.items())[:5] == [
        ("id", "007"),
        ("lat", "1"),
        ("lon", "2"),
        ("w_1", " 1.50 "),
        ("note", '=A1, "b"\nc'),
    ]
    assert list(row)[5:] == ["W_1_2"]
    assert "W_1_2" in run.err
    assert SOURCE_LABEL in (tmp_path / "out.qmd").read_text(encoding="utf-8")


def test_text_in_an_unknown_code_page_keeps_its_bytes(sample, tmp_path):
    name = "Мурманск Ђѓ".encode("cp1251")
    sample(b"name,lat,lon\n" + name + b",69,33\n")
    assert name + b",69,33," in (tmp_path / "out.csv").read_bytes()


def test_bad_rows_are_kept_and_counted(sample, rough, tmp_path):
    run = sample('lat,lon,p\n1,2,"0,5 %"\n121,31,1\n?,2,1\n1,2,99.9\n1,2\n', "--probability-field", "P")
    rows = read_csv(tmp_path / "out.csv")
    assert [(bool(row["W_1"]), bool(row["W_p"])) for row in rows] == [(1, 1), (0, 0), (0, 0), (1, 0), (1, 0)]
    assert float(rows[0]["W_p"]) == pytest.approx(oracle.wind(rough, 1, 2, 0.5))
    for warning in ("1 point has a latitude beyond", "1 row has no readable position", "2 points have no number"):
        assert run.err.count(warning) == 1


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("a,b\n1,2\n", [], "no header line with a latitude"),
        ("lat,lon\n51,5,-0,1\n", [], "line 2, has 4 cells"),
        ('lat,lon,name\n1,2,"open\n3,4,x\n', [], "quotation mark"),
        ("lat,Lon (°W)\n43,69\n", [], "counts west or south"),
        ("lat,Latitude,lon\n1,2,3\n", [], "could each be the one"),
        ("lat,lon\n1,2\n", ["--prefix", "=cmd"], "only letters"),
        ("lat,lon\n1,2\n", ["--probability-field", "p"], "no 'p' among"),
        ("lat,lon\n1,2\n", ["--encoding", "klingon"], "not a known encoding"),
    ],
)
def test_refusals_write_nothing(sample, tmp_path, content, flags, message):
    assert message in sample(content, *flags, fails=True).err
    assert names_in(tmp_path) == ["in.csv"]


def test_the_input_is_not_overwritten(sample):
    assert "is an input" in sample("lat,lon\n1,2\n", output="in.csv", fails=True).err


def test_geojson(sample, rough, tmp_path):
    point = {
        "type": "Feature",
        "id": 7,
        "properties": {"n": [1]},
        "geometry": {"type": "Point", "coordinates": [2, 1, 9]},
    }
    collection = {"type": "FeatureCollection", "features": [point, {**point, "geometry": None}]}
    sample(json.dumps(collection), name="in.geojson", output="out.geojson")
    first, second = json.loads((tmp_path / "out.geojson").read_text(encoding="utf-8"))["features"]
    assert first == {**point, "properties": {"n": [1], "W_1": pytest.approx(oracle.wind(rough, 1, 2, 1))}}
    assert second["properties"]["W_1"] is None
    collection["crs"] = {"type": "name", "properties": {"name": "a/file.prj"}}
    assert "a/file.prj" in sample(json.dumps(collection), name="in.geojson", fails=True).err


def test_a_bare_geometry_and_longitudes_beyond_180(sample, rough, tmp_path):
    sample('{"type": "Point", "coordinates": [2, 1]}', name="in.geojson")
    assert float(read_csv(tmp_path / "out.csv")[0]["W_1"]) == rough[1][356, 8]
    sample("lat,lon\n56.23,212.05\n", output="out.geojson")
    assert json.loads((tmp_path / "out.geojson").read_bytes())["features"][0]["geometry"]["coordinates"] == [
        -147.95,
        56.23,
    ]


def test_one_place(cli, rough_set, rough):
    lines = cli("at", "51°30'N", "-1e-15", "-p", "0.01, 1", "-p", 50, "--maps", rough_set).out.splitlines()
    expected = [oracle.wind(rough, 51.5, 0, p) for p in (0.01, 1, 50)]
    assert [float(line.split()[0]) for line in lines] == pytest.approx(expected, abs=1e-4)
