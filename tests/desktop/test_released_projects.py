"""What a release stored in a project or in QGIS's settings opens in every later one. Never change these texts."""

import os

from qgis.core import QgsLayoutItemMap, QgsPointXY, QgsProject, QgsSettings

from p2148.p2148_plugin.basics.units import SpeedScale
from p2148.p2148_plugin.desktop import lasting_files
from p2148.p2148_plugin.maps.sets.locations import maps_folder
from support.files import unpack_released, write
from support.layers import wait_until
from support.product import small_set

FIRST_PROJECT = """<qgis version="3.22.16"><properties>
<Paths><Absolute type="bool">false</Absolute></Paths>
<p2148><maps type="QString">./set</maps><panel type="QString">{"places": [{"letter": "B", "lat": 0.5, "lon": 0.25,
"name": "Mast"}], "probability": "0,1", "speed": "40", "unit": "knots", "height": 30.0, "terrain": "farmland",
"compared_set": "", "compared_letter": "B"}</panel></p2148></properties></qgis>"""


def test_the_first_project_entries(readout, tmp_path):
    folder = small_set(tmp_path / "set")
    assert QgsProject.instance().read(str(write(tmp_path / "old.qgs", FIRST_PROJECT)))
    assert maps_folder().resolve() == folder.resolve()
    assert [(place.letter, place.lat, place.lon, place.name) for place in readout.places] == [("B", 0.5, 0.25, "Mast")]
    questions = readout.questions
    assert (questions.p(), questions.limit(), questions.scale()) == (0.1, 40, SpeedScale("knots", 30, 0.1))


def test_the_first_setting(tmp_path):
    QgsSettings().setValue("p2148/maps", str(tmp_path))
    assert maps_folder() == tmp_path


def test_the_first_live_map_and_sheet(readout, default_place):
    """Their files lie beside the default map set, with a list of those that the saved project uses."""
    home, project = unpack_released("live_map_and_sheet_1.zip", default_place.parent), QgsProject.instance()
    for folder in (home / "project-layers").iterdir():
        os.utime(folder, (0, 0))
    lasting_files.tidy()  # the list keeps them, however old they are
    assert project.read(str(home / "old.qgs"))
    (sheet_map,) = [item for item in project.layoutManager().layoutByName("Old sheet").items() if is_map(item)]
    assert [layer.isValid() for layer in sheet_map.layers()] == [True, True]

    (live,) = [layer for layer in project.mapLayers().values() if layer.customProperty("p2148/live")]
    assert live.isValid()
    before = live.source()
    readout.questions.probability.setText("50")
    wait_until(lambda: live.source() != before)
    assert live.dataProvider().sample(QgsPointXY(0.5, 0.5), 1)[1]


def is_map(item):
    return isinstance(item, QgsLayoutItemMap)
