import re
import subprocess
from datetime import date
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsFeatureRequest, QgsProcessingException, QgsProject, QgsRectangle

from p2148.p2148_plugin.basics.grid import Grid
from p2148.p2148_plugin.maps.pages.sheet_view import View
from p2148.p2148_plugin.maps.sets.provenance import Source
from support.files import SOURCE_LABEL, names_in
from support.layers import layer_of
from support.oracle import LISTED
from support.product import store_set

SITES = [("POINT(179.5 -17)", "<b>East [% 6 * 7 %]"), ("POINT(-179 -18)", "West"), (None, "nowhere")]
pytestmark = pytest.mark.slow


def words(pdf):
    return " ".join(
        subprocess.run(
            ["pdftotext", "-raw", pdf, "-"], capture_output=True, check=True, encoding="utf-8"
        ).stdout.split()
    )


def layout():
    return QgsProject.instance().layoutManager().printLayouts()[-1]


def test_a_sheet_says_what_it_is_and_stays_in_the_project(run, flat_set, tmp_path):
    asked = {"SITES": layer_of(SITES, fields=["name:string"]), "NAME_FIELD": "name", "MAPS": flat_set, "UNIT": 2}
    output = run("mapsheet", **asked, TITLE="[% 6 * 7 %] $CURRENT_DATE", AUTHOR="Ørsted", OUTPUT=tmp_path / "a.pdf")[
        "OUTPUT"
    ]
    text = words(output)
    for expected in (
        "[% 6 * 7 %] $CURRENT_DATE",
        "Ørsted",
        "<b>East [% 6 * 7 %] 79.2",
        "West 79.2",
        SOURCE_LABEL,
        "km/h at 10 m",
        "180°",
        "179°W",
    ):
        assert expected in text
    assert ("42" in text.split(), "DEMO" in text, str(date.today()) in text) == (False, False, True)
    assert names_in(tmp_path) == ["a.pdf"]
    box = layout().itemById("map").extent()
    assert 177 < box.xMinimum() < 179.5 < 181 < box.xMaximum() < 184
    project = QgsProject.instance()
    assert project.write(str(tmp_path / "a.qgz"))
    project.clear()
    assert project.read(str(tmp_path / "a.qgz"))
    assert [layer.isValid() for layer in layout().itemById("map").layers()] == [True] * 3


def test_the_globe_has_contours_and_coasts_but_no_borders_or_scale(run, tmp_path):
    winds = np.tile(np.linspace(5, 20, 19)[:, np.newaxis], 36)
    maps = store_set(
        tmp_path / "set", Grid(90, 0, 10, 10, 19, 36), dict.fromkeys(LISTED, winds), Source("demo", "demo")
    )
    svg = Path(run("mapsheet", MAPS=maps, PAGE=1, OUTPUT=tmp_path / "a.svg")["OUTPUT"]).read_text(encoding="utf-8")
    mark = re.search(r'<text [^>]*fill-opacity="([\d.]+)"[^>]*>DEMO DATA', svg)
    assert 0.2 < float(mark[1]) < 0.5  # the map shows through
    assert (layout().itemById("scale"), layout().pageCollection().page(0).pageSize().width()) == (None, 420)
    contours, coasts, _ = layout().itemById("map").layers()
    for line in contours.getFeatures():
        assert line.geometry().centroid().asPoint().y() == pytest.approx(90 - (line["wind"] - 5) * 12, abs=0.1)
    assert contours.featureCount() == 7

    def has_coast(*box):
        return any(
            coasts.getFeatures(QgsFeatureRequest(QgsRectangle(*box)).setFlags(QgsFeatureRequest.Flag.ExactIntersect))
        )

    assert (has_coast(-10, 38, -8, 40), has_coast(5, 46, 20, 52), has_coast(179, 66, 180, 68)) == (True, False, False)


def test_the_arctic_gets_a_crs_of_its_own_and_a_true_scale(run, flat_set, tmp_path):
    output = run("mapsheet", MAPS=flat_set, EXTENT="-180,180,75,90 [EPSG:4326]", CRS=None, OUTPUT=tmp_path / "a.png")[
        "OUTPUT"
    ]
    assert Path(output).read_bytes()[1:4] == b"PNG"
    assert names_in(tmp_path) == ["a.png"]
    assert "+lat_0=90" in layout().itemById("map").crs().toProj()
    assert layout().itemById("scale").mapUnitsPerScaleBarUnit() == pytest.approx(1000, rel=0.03)
    assert View("EPSG:3857", (0, 8.39e6, 1e4, 8.4e6)).units_per_km() == pytest.approx(2000, rel=0.01)  # at 60° N
    assert View("EPSG:4326", (0, 50, 10, 60)).units_per_km() is None


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"PROBABILITY": "1; 2"}, "one probability"),
        ({"OUTPUT": "a.jpg"}, ".pdf, .png or .svg"),
        ({"TITLE": "x" * 201}, "200"),
    ],
)
def test_refusals(run, flat_set, asked, message):
    with pytest.raises(QgsProcessingException, match=message):
        run("mapsheet", **{"MAPS": flat_set, "OUTPUT": "TEMPORARY_OUTPUT", **asked})
