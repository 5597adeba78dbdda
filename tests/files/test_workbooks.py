import json
from datetime import datetime, timedelta

import openpyxl
import pytest

from support.files import write
from support.product import printed, python, read_csv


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
    rows = [[*([time.date(), time.time()] if split else [time]), 3.6 * n] for n, time in enumerate(times)]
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


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "ods"])
def test_round_trip(cli, rough_set, rough, tmp_path, suffix):
    source = write(tmp_path / "in.csv", "fid,lat,lon,name\nx,1,359,Sète 风\ny,,,\n")
    cli("sample", source, "-p", 1, "--maps", rough_set, "-o", tmp_path / f"a.{suffix}")
    cli("sample", tmp_path / f"a.{suffix}", "-p", 2, "--maps", rough_set, "-o", tmp_path / "b.geojson")
    first, second = json.loads((tmp_path / "b.geojson").read_bytes())["features"]
    assert first["geometry"]["coordinates"] == [-1, 1]
    expected = ["x", "Sète 风", pytest.approx(rough[1][356, 1436]), pytest.approx(rough[2][356, 1436])]
    assert [first["properties"][name] for name in ("fid", "name", "W_1", "W_2")] == expected
    assert (second["geometry"], second["properties"]["W_1"]) == (None, None)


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
