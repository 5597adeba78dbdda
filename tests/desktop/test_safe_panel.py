import shutil

import pytest
from qgis.core import QgsProject
from qgis.PyQt.QtCore import QPoint, QPointF, Qt
from qgis.PyQt.QtGui import QWheelEvent
from qgis.PyQt.QtWidgets import QApplication

from p2148.p2148_plugin.basics.typed import parse_place
from p2148.p2148_plugin.desktop import settings
from p2148.p2148_plugin.maps.sets.listing import list_sets
from support.window import type_place


def test_the_wheel_changes_no_box_that_lacks_the_focus(readout):
    questions, middle = readout.questions, QPointF(5, 5)
    before = questions.scale(), questions.p()
    for box in (questions.terrain, questions.unit, questions.height_box, questions.gust, questions.slider):
        for notch in (-120, 240):
            state = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
            event = QWheelEvent(middle, middle, QPoint(), QPoint(0, notch), *state)
            QApplication.sendEvent(box, event)
            assert (questions.scale(), questions.p()) == before


def test_a_seventh_place_replaces_only_an_unnamed_one(readout):
    for lat in range(6):
        type_place(readout, f"{lat}, 0")
    for letter in "ABDEF":
        readout.answers.renamed.emit(letter, f"Mast {letter}")
    type_place(readout, "6, 0")
    assert [place.lat for place in readout.places] == [0, 1, 3, 4, 5, 6]
    readout.answers.renamed.emit("C", "Mast C")
    type_place(readout, "7, 0")
    assert ([place.lat for place in readout.places], "full" in readout.message.text()) == ([0, 1, 3, 4, 5, 6], True)


@pytest.mark.parametrize("was_closed", [False, True])
def test_the_panel_reopens_with_its_project(plugin, readout, window, tmp_path, was_closed):
    type_place(readout, "10, 20")
    if was_closed:
        plugin.panel.close()
    QgsProject.instance().write(str(tmp_path / "a.qgs"))
    QgsProject.instance().clear()
    plugin.unload()
    plugin.initGui()
    assert plugin.panel is None
    QgsProject.instance().read(str(tmp_path / "a.qgs"))
    assert (plugin.panel is None, len(window.markers())) == (was_closed, int(not was_closed))


def test_zooming_and_the_plots_readout(readout, window, flat_set):
    settings.choose_folder(str(flat_set))
    type_place(readout, "10, 20")
    readout.more.zoom.trigger()
    centre = window.canvas.center()
    assert (centre.y(), centre.x(), window.canvas.scale()) == pytest.approx((10, 20, 1e6), rel=0.01)
    marked = readout.plot.grab().toImage()
    assert readout.plot.reading_at(readout.plot._area.center().x()) == "p = 1 %\nA: 22.00 m/s"
    readout.questions.probability.setText("10")
    assert readout.plot.grab().toImage() != marked


@pytest.mark.parametrize("text", ["(55.53, 7.91)", "7.91E 55.53N", "553148N 0075436E", "Point (7.91 55.53)"])
def test_forms_of_a_place(text):
    assert parse_place(text) == pytest.approx((55.53, 7.91))


def test_a_named_set_that_has_gone_comes_off_the_list(plugin, readout, run, flat_zip, tmp_path):
    folder = run("importmaps", INPUT=flat_zip, NAME=" Client\nA ", OUTPUT=tmp_path / "set")["OUTPUT"]
    settings.choose_folder(folder)
    settings.choose_for_project(folder, QgsProject.instance())
    assert any(entry.source.startswith("Client A — test data") for entry in list_sets())
    shutil.rmtree(folder)
    plugin.panel.offer_maps()
    page = plugin.panel.get_maps
    assert "background" in page.message.styleSheet()
    page.sets.setCurrentItem(page.sets.findItems(folder, Qt.MatchFlag.MatchContains)[0])
    page.sets.actions()[0].trigger()
    assert page.sets.findItems(folder, Qt.MatchFlag.MatchContains) == []
