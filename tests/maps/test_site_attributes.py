"""Keys, types, positions and labels on their way through the command. SQLite itself is the witness."""

import json
import sqlite3
from contextlib import closing

import pytest

from p2148.p2148_plugin.files.sidecars import read_metadata
from support.files import SOURCE_LABEL, write
from support.product import read_csv
from support.site_formats import Features, write_shp

PROPERTIES = {
    "OBJECTID": 70,
    "big": 2**53 + 1,
    "ok": True,
    "day": "2020-02-29",
    "seen": "2020-01-02T03:04:05+05:30",
    "bands": ["S", "X"],
    "notes": {"b": True, "a": None},
    "geom": "Sète",
}


@pytest.fixture
def sample(cli, flat_set, tmp_path):
    def run(source, target, *flags):
        return cli("sample", tmp_path / source, "-p", 1, "--maps", flat_set, "-o", tmp_path / target, *flags).err

    point = {"type": "Point", "coordinates": [2.5, 1.5, 30]}
    features = [{"id": "a", "properties": PROPERTIES}, {"id": "b", "properties": {"OBJECTID": 9}}]
    collection = {
        "type": "FeatureCollection",
        "features": [{"type": "Feature", "geometry": point, **each} for each in features],
    }
    write(tmp_path / "in.geojson", json.dumps(collection))
    return run


def sql(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        for name in ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY"):  # which the index's triggers name
            database.create_function(name, 1, lambda _: 0)
        return database.execute(statement).fetchall()


def test_through_two_geopackages_and_back(sample, tmp_path):
    assert "Warning" not in sample("in.geojson", "a.gpkg")
    for change in (
        "ALTER TABLE a ADD photo BLOB",
        "UPDATE a SET photo = x'00ff', fid = fid * 10",
        "ALTER TABLE a RENAME fid TO MAST_NO",
    ):
        sql(tmp_path / "a.gpkg", change)
    assert "Warning" not in sample("a.gpkg", "b.gpkg", "--replace-fields")
    described = "SELECT name, type, pk FROM pragma_table_info('{}')"
    assert sql(tmp_path / "b.gpkg", described.format("b")) == sql(tmp_path / "a.gpkg", described.format("a"))
    assert sql(tmp_path / "b.gpkg", "SELECT * FROM b") == sql(tmp_path / "a.gpkg", "SELECT * FROM a")
    assert [kind for _, kind, _ in sql(tmp_path / "b.gpkg", described.format("b"))[3:7]] == [
        "INTEGER",
        "BOOLEAN",
        "DATE",
        "DATETIME",
    ]
    assert "lacks the type of photo" in sample("b.gpkg", "c.geojson", "--replace-fields")
    first, second = json.loads((tmp_path / "c.geojson").read_bytes())["features"]
    assert first["properties"] == {**PROPERTIES, "W_1": 22, "id": "a", "photo": "00ff", "MAST_NO": 10}
    assert (second["properties"]["big"], first["geometry"]["coordinates"]) == (None, [2.5, 1.5, 30])


def test_a_table_gets_the_key_and_the_position(sample, tmp_path):
    sample("in.geojson", "out.csv")
    row = read_csv(tmp_path / "out.csv")[0]
    assert [row[name] for name in ("id", "lat", "lon", "bands", "ok", "big")] == [
        "a",
        "1.5",
        "2.5",
        '["S", "X"]',
        "true",
        str(2**53 + 1),
    ]


def test_a_shapefile_says_what_it_cannot_hold(sample, tmp_path):
    assert "lacks the type of seen, bands, notes" in sample("in.geojson", "out.shp")
    sample("out.shp", "back.csv")
    row = read_csv(tmp_path / "back.csv")[0]
    assert [row[name] for name in ("day", "seen", "geom")] == ["2020-02-29", PROPERTIES["seen"], "Sète"]


@pytest.mark.parametrize(
    ("text", "encoding", "language_driver", "flags", "is_guessed"),
    [
        ("上海港", "gbk", 0, ["--encoding", "gbk"], False),
        ("上海港", "gbk", 0x57, ["--encoding", "gbk"], False),
        ("上海港", "utf-8", 0x57, [], False),
        ("Порт", "cp1251", 0xC9, [], False),
        ("Œuf €", "cp1252", 0, [], True),
    ],
)
def test_a_shapefile_without_a_cpg(sample, tmp_path, text, encoding, language_driver, flags, is_guessed):
    features = Features([(text, "text", [text, None])], ["POINT (2 1)"] * 2)
    write_shp(tmp_path / "in.shp", features, encoding, states_encoding=False, language_driver=language_driver)
    assert ("was read as cp1252" in sample("in.shp", "out.csv", *flags)) == is_guessed
    assert [row[text] for row in read_csv(tmp_path / "out.csv")] == [text, ""]


@pytest.mark.parametrize("suffix", ["csv", "gpkg", "geojson", "shp", "xlsx"])
def test_each_field_keeps_its_own_label(sample, tmp_path, suffix):
    sample("in.geojson", f"a.{suffix}", "--unit", "knots", "--height", 40)
    sample(f"a.{suffix}", "b.csv")
    tags = read_metadata(tmp_path / "b.csv")
    assert "SPEED_UNIT=knots | HEIGHT_M=40" in tags["FIELD_W_1"]
    assert f"SPEED_UNIT=m/s | HEIGHT_M=10 | AVERAGING=hourly mean | SOURCE={SOURCE_LABEL}" in tags["FIELD_W_1_2"]
    assert (tags["SPEED_UNIT"], tags["SOURCE"]) == ("differs by field", SOURCE_LABEL)
    sample(f"a.{suffix}", "c.csv", "--replace-fields")
    row = read_csv(tmp_path / "c.csv")[0]
    assert (row["W_1"], "W_1_2" in row, read_metadata(tmp_path / "c.csv")["SPEED_UNIT"]) == ("22.0", False, "m/s")


def test_a_field_of_the_users_is_not_replaced_and_an_old_label_is_kept(sample, tmp_path):
    write(tmp_path / "own.csv", "lat,lon,W_1\n1,2,west gate\n")
    sample("own.csv", "out.csv", "--replace-fields")
    assert list(read_csv(tmp_path / "out.csv")[0].values())[2:] == ["west gate", "22.0"]
    write(tmp_path / "old.csv", "lat,lon,W_1\n1,2,40\n")
    write(
        tmp_path / "old.qmd",
        "<qgis><abstract>SPEED_UNIT: knots\nHEIGHT_M: 40\nPROBABILITY_PERCENT: 1</abstract></qgis>",
    )
    sample("old.csv", "out.csv")
    assert read_metadata(tmp_path / "out.csv")["FIELD_W_1"] == "W_1 | SPEED_UNIT=knots | HEIGHT_M=40"
