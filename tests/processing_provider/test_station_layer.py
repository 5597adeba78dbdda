import pytest

from support.climate import stormy
from support.files import write
from support.layers import column, project_layers

TIMES, SPEEDS = stormy(13000)


@pytest.fixture
def source(tmp_path):
    records = list(zip(TIMES[::3], SPEEDS[::3]))
    places = {"Miami": "25.77,-80.19", "Vienna": "48.2,16.4"}
    lines = [f"{name},{place},{time},{speed}\n" for name, place in places.items() for time, speed in records]
    return write(tmp_path / "in.csv", "station,lat,lon,time,speed (m/s)\n" + "".join(lines))


def test_the_legend_leads_with_the_recommended_wind(run, source):
    run("stationlayer", load=True, INPUT=source, OUTPUT="TEMPORARY_OUTPUT")
    (layer,) = project_layers()
    one = run("stationstatistics", INPUT=source, STATION="Miami")
    assert layer.renderer().classAttribute() == "recommended_100"
    assert column(layer, "cyclones") == [one["CYCLONES"], 0] == [21, 0]
    assert column(layer, "recommended_100") == pytest.approx([one["RECOMMENDED_100"], column(layer, "storms_100")[1]])
    assert one["RECOMMENDED_100"] > one["STORMS_100"]
