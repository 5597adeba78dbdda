"""What a release stored in a project or in QGIS's settings opens in every later one. Never change these texts."""

from qgis.core import QgsProject, QgsSettings

from p2148.p2148_plugin.basics.units import SpeedScale
from p2148.p2148_plugin.maps.sets.locations import maps_folder
from support.files import write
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
