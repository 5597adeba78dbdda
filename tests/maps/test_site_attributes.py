"""Keys, types, positions and labels on their way through the command. SQLite itself is the witness."""

import json
import sqlite3
from contextlib import closing
from importlib.util import find_spec

import pytest

from p2148.p2148_plugin.files.raster.adapter import describe_crs
from p2148.p2148_plugin.files.sidecars import read_metadata
from support.files import SOURCE_LABEL, write
from support.product import read_csv
from support.site_formats import READERS, Features, write_gpkg, write_shp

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


def test_replacing_a_geopackage_names_what_goes_with_it(sample, tmp_path):
    sample("in.geojson", "a.gpkg")
    assert "Warning" not in sample("in.geojson", "a.gpkg")
    sql(tmp_path / "a.gpkg", "CREATE INDEX by_day ON a (day)")
    sql(tmp_path / "a.gpkg", "CREATE TABLE visits (day)")
    assert "loses the index by_day, the table visits" in sample("in.geojson", "a.gpkg")


def test_columns_without_names_and_a_gpx_code(sample, tmp_path):
    write(tmp_path / "in.csv", ",lat,lon,,a\n0,1,2,x,y\n")
    assert "Warning" not in sample("in.csv", "out.gpkg")
    assert sql(tmp_path / "out.gpkg", "SELECT field_4, a FROM out") == [("x", "y")]
    point = '<wpt lat="1" lon="2"><extensions><my:code>007</my:code></extensions></wpt>'
    write(tmp_path / "in.gpx", f'<gpx version="1.1" xmlns:my="x">{point}</gpx>')
    log = sample("in.gpx", "out.csv")
    assert (read_csv(tmp_path / "out.csv")[0]["my_code"] == "007") != ("my_code was read as numbers" in log)


def test_a_geopackage_keeps_a_crs_that_has_no_wkt_1(sample, tmp_path):
    """Equal Earth's origin is at 0° N, 0° E."""
    write_gpkg(tmp_path / "in.gpkg", Features([], ["POINT (0 0)"]))
    wkt = describe_crs("EPSG:8859").wkt.replace("'", "''")
    sql(tmp_path / "in.gpkg", f"UPDATE gpkg_spatial_ref_sys SET organization_coordsys_id = 8859, definition = '{wkt}'")
    sample("in.gpkg", "a.gpkg")
    assert sql(tmp_path / "a.gpkg", "SELECT srs_id, W_1 FROM gpkg_contents, a") == [(8859, 22)]


def test_long_names_in_a_shapefile_are_cut_between_characters(sample, tmp_path):
    write(tmp_path / "in.csv", "lat,lon,风电场名称,风电场编号\n1,2,a,b\n")
    assert "风电场编号 is written as 风电_2" in sample("in.csv", "out.shp")
    (record,), _ = READERS["shp"](tmp_path / "out.shp")
    assert record == {"lat": "1", "lon": "2", "风电场": "a", "风电_2": "b", "W_1": 22}


@pytest.mark.parametrize(
    ("suffix", "text", "kept", "warning"),
    [("xlsx", "x" * 40_000, "x" * 32_767, "of note were cut short"), ("ods", "of:=1+1", "'of:=1+1", "texts of note")],
    ids=["too long", "formula"],
)
def test_text_that_a_workbook_cannot_hold(sample, tmp_path, suffix, text, kept, warning):
    write(tmp_path / "in.csv", f"lat,lon,note\n1,2,{text}\n")
    assert warning in sample("in.csv", f"out.{suffix}")
    assert READERS[suffix](tmp_path / f"out.{suffix}")[0][0]["note"] == kept


def test_measures_that_a_geopackage_only_may_have(sample, tmp_path):
    for wkts, has_measures in ((["POINT (1 2)", "MULTIPOINT M ((1 2 3))"], True), (["POINT (1 2)"], False)):
        source = tmp_path / f"{has_measures}.gpkg"
        write_gpkg(source, Features([], wkts))
        sql(source, "UPDATE gpkg_geometry_columns SET m = 2")
        assert ("lost their M values" in sample(source, "out.csv")) == has_measures


def test_a_later_run_adds_no_second_column_of_wkt(sample, tmp_path):
    write(tmp_path / "in.csv", 'id,WKT\n1,"LINESTRING (1 2, 3 4)"\n2,POINT (1 2)\n')
    sample("in.csv", "a.geojson")
    sample("a.geojson", "b.csv", "--replace-fields")
    assert list(read_csv(tmp_path / "b.csv")[0]) == ["id", "WKT", "W_1", "lat", "lon"]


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
def test_a_shapefile_without_a_cpg(sample, tmp_path, monkeypatch, text, encoding, language_driver, flags, is_guessed):
    if find_spec("qgis"):
        monkeypatch.setenv("SHAPE_ENCODING", "")  # as QGIS leaves it, once it has written a Shapefile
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


def test_outputs_of_one_stem_share_a_record_only_while_it_is_true_of_both(sample, tmp_path):
    def units():
        return [read_metadata(tmp_path / name).get("SPEED_UNIT") for name in ("a.csv", "a.tsv")]

    sample("in.geojson", "a.csv")
    assert "a.qmd" not in sample("in.geojson", "a.tsv")
    assert units() == ["m/s", "m/s"]
    assert "a.qmd now describes a.tsv, and no longer a.csv" in sample("in.geojson", "a.tsv", "--unit", "knots")
    assert units() == [None, "knots"]
    (tmp_path / "a.tsv").replace(tmp_path / "a.csv")
    assert read_metadata(tmp_path / "a.csv")["SPEED_UNIT"] == "knots"


@pytest.mark.parametrize("own", ["west gate", "7"])
@pytest.mark.parametrize("suffix", ["csv", "gpkg", "shp"])
def test_refreshing_finds_our_field_where_the_user_had_taken_its_name(sample, tmp_path, own, suffix):
    write(tmp_path / "own.csv", f"lat,lon,W_1,W_1_2\n1,2,{own},{own}\n")
    sample("own.csv", f"a.{suffix}", "--unit", "knots")
    sample(f"a.{suffix}", "b.csv", "--replace-fields")
    winds = {name: value for name, value in read_csv(tmp_path / "b.csv")[0].items() if name.startswith("W_")}
    assert winds == {"W_1": own, "W_1_2": own, "W_1_3": "22.0"}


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
