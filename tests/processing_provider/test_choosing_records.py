"""WHERE, FIRST_DATE and LAST_DATE on a layer, through Processing."""

from datetime import datetime, timedelta

import pytest
from qgis.core import QgsProcessingException
from qgis.PyQt.QtCore import QDateTime

from support.layers import column, layer_of, opened
from support.product import read_raster

CHOICE = {"WHERE": "element=wind_speed and quality>=85", "FIRST_DATE": "2020-02", "LAST_DATE": "2020-02-10"}


@pytest.fixture
def records():
    """Twice a day for 60 days: a temperature, and a wind whose quality is good at midnight and missing at noon."""
    rows = []
    for number in range(120):
        time = QDateTime(datetime(2020, 1, 1) + timedelta(hours=12 * number))
        rows.append(("POINT(5 51)", time, "air_temperature", 30.0, 100))
        rows.append(("POINT(5 51)", time, "wind_speed", 20.0 if number % 2 else 6.0, None if number % 2 else 90))
    return layer_of(rows, fields=["time:datetime", "element:string", "value:double", "quality:integer"])


def test_each_algorithm_keeps_the_chosen_rows_and_records_the_choice(run, records, tmp_path):
    one = run("stationstatistics", TABLE=records, OUTPUT=tmp_path / "one.gpkg", **CHOICE)
    assert (one["RECORDS"], one["LARGEST"]) == (10, 6)
    many = run("stationlayer", TABLE=records, OUTPUT=tmp_path / "many.gpkg", **CHOICE)
    assert column(many["OUTPUT"], "records") == [10]
    run("gridclimate", POINTS=records, OUTPUT=tmp_path / "grid", **CHOICE)
    counts = read_raster(tmp_path / "grid" / "count.tif")
    assert counts.values.sum() == 10
    recorded = [opened(found["OUTPUT"]).metadata().abstract() for found in (one, many)]
    for text in [*recorded, counts.tags["NOTES"]]:
        assert CHOICE["WHERE"] in text
        assert "from 2020-02 to 2020-02-10" in text


def test_the_advice_names_the_dialogs_label(run, records):
    with pytest.raises(QgsProcessingException, match="as in 'Only the rows where': element=wind_speed"):
        run("stationstatistics", TABLE=records)
