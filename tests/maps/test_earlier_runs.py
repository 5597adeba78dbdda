"""A run on our own output must not take it to mean something else in silence."""

import sqlite3
from contextlib import closing

import pytest

from support.files import write


@pytest.mark.parametrize("scale", [["--unit", "knots"], ["--height", 80], ["--gust", 3]], ids=str)
def test_a_field_of_speeds_keeps_its_scale(cli, flat_set, tmp_path, scale):
    sites = write(tmp_path / "in.csv", "lat,lon\n0,-30\n")
    cli("sample", sites, "-p", 1, *scale, "--maps", flat_set, "-o", tmp_path / "first.csv")
    again = ["exceedance-points", tmp_path / "first.csv", "--speed-field", "W_1", "--maps", flat_set]
    assert "W_1 records its speeds as" in cli(*again, "-o", tmp_path / "second.csv").err
    assert "records its speeds" not in cli(*again, *scale, "-o", tmp_path / "second.csv").err


def test_links_that_became_lines_were_great_circles(cli, flat_set, tmp_path):
    links = write(tmp_path / "in.csv", "lat_a,lon_a,lat_b,lon_b\n50,-60,50,0\n")
    cli("sample-zones", links, "--maps", flat_set, "-o", tmp_path / "first.gpkg")
    again = ["sample-zones", tmp_path / "first.gpkg", "--maps", flat_set, "-o", tmp_path / "second.csv"]
    assert "turn on --geodesic" in cli(*again).err
    assert "--geodesic" not in cli(*again, "--geodesic").err


def test_a_geopackage_that_declares_arcs_is_warned_of(cli, flat_set, tmp_path):
    lines = write(tmp_path / "in.csv", 'id,WKT\n1,"LINESTRING (0 0, 1 1)"\n')
    cli("sample-zones", lines, "--maps", flat_set, "-o", tmp_path / "arcs.gpkg")
    again = ["sample-zones", tmp_path / "arcs.gpkg", "--maps", flat_set, "-o", tmp_path / "out.gpkg"]
    assert "no curves" not in cli(*again).err
    with closing(sqlite3.connect(tmp_path / "arcs.gpkg")) as database, database:
        database.execute(
            "INSERT INTO gpkg_extensions SELECT table_name, column_name, 'gpkg_geom_CIRCULARSTRING', "
            "'http://www.geopackage.org/spec120/#extension_geometry_types', 'read-write' FROM gpkg_geometry_columns"
        )
    assert "no curves" in cli(*again).err
