import json
import re
import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

from support.files import real_data, write, zipped
from support.product import printed, python, read_csv, small_set


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("title", [[], [["Mast 1"], []]])
@pytest.mark.parametrize("split", [False, True])
def test_records_in_a_workbook(cli, tmp_path, title, split):
    times = [datetime(2020, 1, 1) + timedelta(minutes=10 * n) for n in range(30)]
    rows = [[*([at.date(), at.time()] if split else [at]), 3.6 * n] for n, at in enumerate(times)]
    header = [*(["Datum", "Uhrzeit"] if split else ["time"]), "Wind (km/h)"]
    run = cli("station", workbook(tmp_path / "a.xlsx", notes=[["by", "me"]], data=[*title, header, *rows]))
    assert (printed(run)["MEAN"], "30, from 2020-01-01 00:00 to 2020-01-01 04:50" in run.err) == (14.5, True)


def test_sites_keep_their_types_and_text_is_never_a_formula(cli, flat_set, tmp_path):
    source = write(tmp_path / "in.csv", "id,lat,lon,note\n007,1,2,=1+1\n")
    cli("sample", source, "-p", 1, "--maps", flat_set, "-o", tmp_path / "a.xlsx")
    cli("sample", tmp_path / "a.xlsx", "-p", 50, "--maps", flat_set, "-o", tmp_path / "b.xlsx")
    _, row = openpyxl.load_workbook(tmp_path / "b.xlsx").active.rows
    assert [(cell.value, cell.data_type) for cell in row] == [
        ("007", "s"),
        ("1", "s"),
        ("2", "s"),
        ("=1+1", "s"),
        (22, "n"),
        (16, "n"),
    ]


@pytest.mark.parametrize("suffix", ["gpkg", "ods"])
def test_round_trip(cli, rough_set, rough, tmp_path, suffix):
    source = write(tmp_path / "in.csv", "fid,lat,lon,name\nx,1,359,Sète 风\ny,,,\n")
    cli("sample", source, "-p", 1, "--maps", rough_set, "-o", tmp_path / f"a.{suffix}")
    cli("sample", tmp_path / f"a.{suffix}", "-p", 2, "--maps", rough_set, "-o", tmp_path / "b.geojson")
    first, second = json.loads((tmp_path / "b.geojson").read_bytes())["features"]
    assert first["geometry"]["coordinates"] == [-1, 1]
    expected = ["x", "Sète 风", pytest.approx(rough[1][356, 1436]), pytest.approx(rough[2][356, 1436])]
    assert [first["properties"][name] for name in ("fid", "name", "W_1", "W_2")] == expected
    assert (second["geometry"], second["properties"]["W_1"]) == (None, None)


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_a_cell_is_read_as_excel_shows_it(cli, flat_set, tmp_path, epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    name = CellRichText("North ", TextBlock(InlineFont(b=True), "mast"), " & 港")
    book.active.append(["name", "lat", "lon", "built", "seen", "opens", "depth"])
    book.active.append([name, 55, 3, date(2020, 1, 1), datetime(2020, 4, 7, 9, 58, 1), time(6, 30), 12.5])
    book.active["G2"].number_format = '0.0 "yd";[Red]-0.0'
    book.save(tmp_path / "in.xlsx")
    cli("sample", tmp_path / "in.xlsx", "-p", 1, "--maps", flat_set, "-o", tmp_path / "out.csv")
    (row,) = read_csv(tmp_path / "out.csv")
    assert ",".join(row.values()) == "North mast & 港,55,3,2020-01-01,2020-04-07T09:58:01,06:30:00,12.5,22.0"


def test_a_formulas_text_and_a_reading_aid(cli, flat_set, tmp_path):
    with zipfile.ZipFile(workbook(tmp_path / "a.xlsx", a=[["lat", "lon", "code", "name"], [1, 2, 7, 8]])) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    cells = (
        '<c r="C2" t="str"><f>TEXT(7,"000")</f><v>007</v></c>'
        '<c r="D2" t="inlineStr"><is><t>東京</t><rPh sb="0" eb="2"><t>トウキョウ</t></rPh></is></c></row>'
    )
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = re.sub('<c r="C2".*</row>', cells, parts[sheet])
    cli("sample", write(tmp_path / "b.xlsx", zipped(parts)), "-p", 1, "--maps", flat_set, "-o", tmp_path / "out.csv")
    assert read_csv(tmp_path / "out.csv") == [{"lat": "1", "lon": "2", "code": "007", "name": "東京", "W_1": "22.0"}]


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("name", "column", "value"), [("dates_1904", "built", "2020-01-01"), ("rich_text", "name", "North mast")]
)
def test_workbooks_that_were_misread(cli, flat_set, tmp_path, name, column, value):
    cli("sample", real_data(f"sites/faulty/{name}.xlsx"), "-p", 1, "--maps", flat_set, "-o", tmp_path / "out.csv")
    assert read_csv(tmp_path / "out.csv")[0][column] == value


def test_several_sheets_of_sites_must_be_chosen_among(cli, flat_set, tmp_path):
    path = workbook(tmp_path / "a.xlsx", north=[["lat", "lon"], [1, 2]], south=[["Sites"], ["lat", "lon"], [-1, 2]])
    arguments = ["-p", 1, "--maps", flat_set, "-o", tmp_path / "o.csv"]
    assert "|layername=south" in cli("sample", path, *arguments, fails=True).err
    cli("sample", f"{path}|layername=south", *arguments)
    assert read_csv(tmp_path / "o.csv") == [{"lat": "-1", "lon": "2", "W_1": "22.0"}]


def test_without_the_extra_the_message_names_it(tmp_path):
    code = (
        "import sys; sys.modules.update(osgeo=None, pyogrio=None)\n"
        "from p2148.p2148_plugin import cli; cli.main(sys.argv[1:])"
    )
    assert "the extra 'vector'" in python(code, "station", workbook(tmp_path / "a.xlsx", a=[[1]])).stderr


def test_a_run_on_our_table_tells_of_stale_columns_of_position(cli, tmp_path):
    moved = '{"type": "Point", "coordinates": [2, 2]}'
    point = '{"type": "Feature", "properties": {"lat": 1, "lon": 1}, "geometry": ' + moved + "}"
    (tmp_path / "in.geojson").write_text(point, encoding="utf-8")
    options = ["--maps", small_set(tmp_path / "set"), "-p", 1, "-o"]
    cli("sample", tmp_path / "in.geojson", *options, tmp_path / "first.csv")
    again = ["sample", tmp_path / "first.csv", *options, tmp_path / "second.csv"]
    assert "lat_2 and lon_2 hold others" in cli(*again).err
    assert "hold others" not in cli(*again, "--lat-column", "lat_2", "--lon-column", "lon_2").err
