import json
import math
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsExpression, QgsProject, QgsSnappingConfig, QgsTolerance, QgsVectorLayer
from qgis.gui import QgsMapCanvasSnappingUtils
from qgis.PyQt.QtCore import QPoint, QRect, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QDialog, QPushButton

from p2148.p2148_plugin.basics.grid import Grid
from p2148.p2148_plugin.basics.units import SpeedScale
from p2148.p2148_plugin.desktop import settings
from p2148.p2148_plugin.maps.sets.mapset import MapSet
from support.layers import column, layer_of, project_layers
from support.oracle import LISTED
from support.product import read_raster, store_set
from support.window import type_place, wait_for


@pytest.fixture
def flat(readout, flat_set):
    """22 m/s at 1 % and 16 at 50 %, everywhere."""
    settings.choose_folder(str(flat_set))
    type_place(readout, "10, 20")
    type_place(readout, "5°S 30°W")
    return readout


@pytest.fixture
def regional(tmp_path):
    grid = Grid(12, 170, 1, 1, 5, 21)
    return store_set(tmp_path / "regional", grid, {p: np.full((5, 21), 7, np.float32) for p in LISTED})


def rows(readout):
    table = readout.answers
    return [
        [table.verticalHeaderItem(row).text(), *(table.item(row, column).text() for column in range(4))]
        for row in range(table.rowCount())
    ]


def click_cell(readout, row, column):
    QApplication.processEvents()
    centre = readout.answers.visualItemRect(readout.answers.item(row, column)).center()
    QTest.mouseClick(readout.answers.viewport(), Qt.MouseButton.LeftButton, pos=centre)


def test_both_questions_and_a_change_of_unit(flat):
    flat.questions.probability.setText("50")
    flat.questions.speed.setText("22")
    assert rows(flat)[1] == ["B", "5.000°S 30.000°W", "16.00", "1", "87.7"]
    flat.questions.unit.setCurrentText("km/h")
    assert (flat.questions.speed.text(), rows(flat)[1][2:]) == ("79.2", ["57.60", "1", "87.7"])
    flat.questions.speed.setText("22 m/s")
    assert rows(flat)[1][3] == "1"
    flat.questions.speed.setText("10 kn")
    assert rows(flat)[1][3] == ">99"
    flat.questions.probability.setText("99.9")
    assert "availability" in flat.message.text()
    assert rows(flat)[1][2:4] == ["—", ">99"]


@pytest.mark.parametrize(("terrain", "length"), [("sea", 0.0002), ("farmland", 0.1), ("city", 2), ("0,5", 0.5)])
def test_terrain(flat, terrain, length):
    flat.questions.height_box.setValue(30)
    flat.questions.terrain.setCurrentText(terrain)
    assert rows(flat)[0][2] == f"{22 * math.log(30 / length) / math.log(10 / length):.2f}"
    assert f"roughness length of {length} m" in flat.remarks.text()
    flat.questions.terrain.setCurrentText("moon")
    assert (rows(flat), "farmland" in flat.message.text()) == ([], True)


@pytest.mark.parametrize("lines", [21, 34])
def test_six_answers_and_the_buttons_are_in_view_and_nothing_overlaps(window, plugin, flat, lines):
    for lat in range(4):
        type_place(flat, f"{lat}, 0")
    flat.questions.height_box.setValue(30)
    flat.questions.gust.setValue(3)
    plugin.panel.setFixedHeight(lines * flat.fontMetrics().height())
    QTest.qWait(50)
    parts = [flat.source, flat.questions, flat.answers, flat.typed_place, flat.message, flat.plot, flat.remarks]
    boxes = [QRect(part.mapTo(plugin.panel, QPoint()), part.size()) for part in parts]
    assert not any(first.intersects(second) for first, second in combinations(boxes, 2))
    for part in (flat.answers, flat.copy, flat.clear):
        assert part.visibleRegion().boundingRect() == part.rect()
    assert flat.answers.viewport().rect().contains(flat.answers.visualItemRect(flat.answers.item(5, 4)))
    assert flat.message.height() >= flat.message.heightForWidth(flat.message.width())


def test_a_short_dock_scrolls_to_a_complaint(plugin, flat):
    plugin.panel.setFixedHeight(10 * flat.fontMetrics().height())
    QTest.qWait(50)
    type_place(flat, "nowhere")
    QTest.qWait(50)
    assert flat.message.visibleRegion().boundingRect().height() >= flat.message.height() - 2


def test_the_row_on_which_more_acts_is_marked_and_named(flat):
    def marked():
        return [
            row for row in range(len(flat.places)) if flat.answers.item(row, 1).data(Qt.ItemDataRole.BackgroundRole)
        ]

    assert (marked(), flat.more.heading.text()) == ([1], "For B (5.000°S 30.000°W):")
    click_cell(flat, 0, 1)
    assert (marked(), flat.more.heading.text()) == ([0], "For A (10.000°N 20.000°E):")
    QTest.keyClick(flat.answers, Qt.Key.Key_Down)
    assert marked() == [1]
    type_place(flat, "1, 1")
    assert marked() == [2]


def test_naming_and_removing(window, flat):
    flat.answers.item(1, 0).setText("<b>Mast\t1")
    assert flat.plot.curves[1].name == "B <b>Mast 1"
    click_cell(flat, 0, 4)
    assert [row[:2] for row in rows(flat)] == [["B", "<b>Mast 1"]]
    assert [marker.place.letter for marker in window.markers()] == ["B"]
    flat.answers.item(0, 0).setText("")
    assert rows(flat)[0][1] == "5.000°S 30.000°W"


def test_copying_includes_the_answers(flat):
    flat.questions.speed.setText("40")
    flat.copy.click()
    assert QApplication.clipboard().text().splitlines()[-4:-1] == [
        "Wind exceeded 1 % of the time, m/s at 10 m\t22.0000\t22.0000",
        "Time above 40 m/s at 10 m (%)\t<0.01\t<0.01",
        "Time above 40 m/s at 10 m (Hours a year)\t<0.88\t<0.88",
    ]


def test_places_and_settings_follow_the_project(window, flat, tmp_path):
    flat.answers.item(0, 0).setText("Ørsted")
    flat.questions.unit.setCurrentText("knots")
    flat.questions.height_box.setValue(30)
    flat.questions.terrain.setCurrentText("suburb")
    before, project = rows(flat), QgsProject.instance()
    assert project.write(str(tmp_path / "a.qgz"))
    project.clear()
    assert (rows(flat), window.markers(), flat.questions.scale(), project.isDirty()) == ([], [], SpeedScale(), False)
    assert project.read(str(tmp_path / "a.qgz"))
    assert (rows(flat), len(window.markers()), flat.questions.speed.text()) == (before, 2, "38.88")


@pytest.mark.parametrize(
    "entry", ["[1", '{"places": [{"letter": "Z", "lat": 1, "lon": 2}]}', '{"height": "tall"}', "3"]
)
def test_a_damaged_entry_is_reported(flat, entry):
    QgsProject.instance().writeEntry("p2148", "panel", entry)
    flat.state.restore()
    assert (flat.places, "damaged" in flat.message.text()) == ([], True)


def test_a_later_releases_keys_are_passed_over(flat):
    entry = {"places": [{"letter": "C", "lat": 1, "lon": 2, "icon": 3}], "unit": "mph", "theme": "x"}
    QgsProject.instance().writeEntry("p2148", "panel", json.dumps(entry))
    flat.state.restore()
    assert rows(flat)[0][:3] == ["C", "1.000°N 2.000°E", f"{22 / 0.44704:.2f}"]


def test_a_click_snaps(window, readout):
    layer = QgsProject.instance().addMapLayer(layer_of(["POINT(20.123456 10.654321)"]))
    window.canvas.setLayers([layer])
    snapping, config = QgsMapCanvasSnappingUtils(window.canvas, window), QgsSnappingConfig(QgsProject.instance())
    config.setEnabled(True)
    config.setMode(QgsSnappingConfig.SnappingMode.AllLayers)
    config.setTolerance(20)
    config.setUnits(QgsTolerance.UnitType.Pixels)
    snapping.setConfig(config)
    snapping.locatorForLayer(layer).init()
    window.canvas.setSnappingUtils(snapping)
    window.click_map(21, 10)
    assert (readout.places[0].lat, readout.places[0].lon) == (10.654321, 20.123456)


def test_places_from_a_selection_to_a_layer_and_a_report(window, flat, urls):
    flat.clear.click()
    layer = layer_of(
        [(f"POINT(500000 {n}00000)", f"mast {n}") for n in range(8)], crs="EPSG:32631", fields=["name:string"]
    )
    window.canvas.setCurrentLayer(QgsProject.instance().addMapLayer(layer))
    for selected, message in (([], "Select some points"), (range(1, 8), "holds 6 places"), ([1, 2], "")):
        layer.selectByIds(list(selected))
        flat.more.take_selected.trigger()
        assert message in flat.message.text()
    assert [(place.name, round(place.lon, 6)) for place in flat.places] == [("mast 0", 3), ("mast 1", 3)]
    flat.questions.unit.setCurrentText("km/h")
    flat.more.as_layer.trigger()
    (saved,) = (each for each in project_layers() if "W_1" in each.fields().names())
    assert (column(saved, "name"), column(saved, "W_1")) == (["mast 0", "mast 1"], pytest.approx([79.2, 79.2]))
    flat.more.report.trigger()
    page = Path(urls[0].toLocalFile()).read_text(encoding="utf-8")
    assert all(text in page for text in ("mast 1", "79.20", "72 km/h"))


def test_the_map_sheet_opens_with_the_panels_places_and_question(flat, monkeypatch):
    asked = []
    monkeypatch.setattr("processing.createAlgorithmDialog", lambda *given: asked.extend(given) or QDialog())
    flat.answers.item(0, 0).setText("Ørsted")
    flat.questions.probability.setText("0,1")
    flat.questions.height_box.setValue(80)
    flat.more.sheet.trigger()
    name, given = asked
    sites = QgsVectorLayer(given["SITES"])
    assert (name, given["PROBABILITY"], given["HEIGHT"]) == ("p2148:mapsheet", "0.1", 80)
    assert column(sites, given["NAME_FIELD"]) == ["Ørsted", "B"]
    assert [site.geometry().asWkt() for site in sites.getFeatures()] == ["Point (20 10)", "Point (-30 -5)"]


def test_cyclones_are_given_apart_and_never_for_an_earlier_question(flat):
    """Miami's 50-year cyclone wind is 42.3 m/s, from 21 cyclones. The set's 0.01 % wind is 30, and Atlanta's 21.5."""

    def note():
        wait_for(lambda: not flat.cyclones.is_busy)
        return flat.cyclones.text().splitlines()

    type_place(flat, "25.77, -80.19")
    type_place(flat, "33.75, -84.39")
    assert (rows(flat)[2][2], flat.cyclones.text()) == ("22.00", "")  # the map's answer does not wait
    heading, miami, caveat = note()
    assert ("over the sea" in heading, "IBTrACS" in caveat, "ITU" in heading + caveat) == (True, True, False)
    assert miami == "C: about 42 m/s; 21 cyclones within 150 km"
    flat.copy.click()
    assert miami in QApplication.clipboard().text()
    flat.questions.unit.setCurrentText("km/h")
    assert flat.cyclones.isHidden()
    assert note()[1].startswith("C: about 152 km/h")
    flat.questions.height_box.setValue(80)
    flat.answers.removed.emit("C")
    assert (note(), flat.cyclones.isHidden()) == ([], True)


def test_the_map_is_for_the_current_question_and_lies_above_base_maps(flat):
    for p in ("1", "50"):
        flat.questions.probability.setText(p)
        flat.more.make_map.trigger()
    world, newest = (node.layer() for node in QgsProject.instance().layerTreeRoot().children())
    assert (world.name(), newest.renderer().type()) == ("World", "singlebandpseudocolor")
    assert (read_raster(newest.source()).values == 16).all()


def test_one_place_in_two_sets(flat, regional):
    type_place(flat, "10, -175")
    MapSet(regional)
    flat.more.compare.aboutToShow.emit()
    next(action for action in flat.more.compare.actions() if "(regional)" in action.text()).trigger()
    assert [(row[0], row[2]) for row in rows(flat)[2:]] == [("C", "22.00"), ("C′", "7.00")]
    assert [curve.is_dashed for curve in flat.plot.curves] == [False, False, False, True]
    click_cell(flat, 0, 1)
    assert (rows(flat)[3][0], rows(flat)[3][2]) == ("A′", "—")
    click_cell(flat, 3, 4)
    assert len(rows(flat)) == 3


def test_a_click_outside_a_regional_set_shows_its_outline(window, plugin, readout, regional):
    settings.choose_folder(str(regional))
    window.click_map(0, 0)
    assert "8°N–12°N, 170°E–170°W" in readout.message.text()
    parts = plugin.panel.picker.outline.asGeometry().asGeometryCollection()
    assert [part.boundingBox().toString(0) for part in parts] == ["170,8 : 180,12", "-180,8 : -170,12"]
    type_place(readout, "10, 175")
    assert plugin.panel.picker.outline is None


def test_the_menu_and_the_panel_open_the_manual(plugin, readout, urls):
    plugin.actions[-1].trigger()
    next(each for each in readout.findChildren(QPushButton) if each.text() == "Help").click()
    paths = [Path(url.toLocalFile()) for url in urls]
    assert [path.stem for path in paths if path.exists()] == ["index", "panel-and-expressions"]


def test_gusts_in_the_panel_and_in_expressions(flat):
    flat.questions.gust.setValue(3)
    assert (rows(flat)[0][2], "far too low" in flat.message.text()) == ("28.11", True)  # 22 × 1.2777
    flat.questions.terrain.setCurrentText("open land")
    assert (float(rows(flat)[0][2]), "far too low" in flat.message.text()) == (
        pytest.approx(22 * 1.517, abs=0.02),
        False,
    )
    gust = "roughness:='open land', gust:=3"
    for text, expected in (
        (f"p2148_wind_at(1, 2, 1, {gust})", 22 * 1.517),
        (f"p2148_exceedance(make_point(1, 2), 16 * 1.517, crs:='EPSG:4326', {gust})", 50),
    ):
        assert QgsExpression(text).evaluate() == pytest.approx(expected, rel=0.005)
