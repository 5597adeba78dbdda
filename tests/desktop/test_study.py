import json
import math
from pathlib import Path

import numpy as np
import pytest
from qgis.core import Qgis, QgsApplication, QgsProject, QgsSettings
from qgis.gui import QgsGui
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QMimeData, QPointF, Qt, QUrl
from qgis.PyQt.QtGui import QDropEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QLabel, QMessageBox, QPushButton

from p2148.p2148_plugin.basics.grid import Grid
from p2148.p2148_plugin.desktop import open_meteo, settings
from p2148.p2148_plugin.desktop.panel.places import panel_probability
from p2148.p2148_plugin.desktop.study.dialog import StudyDialog
from support.climate import series_csv, stormy
from support.files import write
from support.layers import layer_of
from support.oracle import LISTED
from support.product import statistics, store_set
from support.window import type_place, wait_for

TIMES, SPEEDS = stormy(2 * 8766)


def opened(plugin, window):
    next(action for action in plugin.actions if action.text() == "Study a station…").trigger()
    (shown,) = (each for each in window.findChildren(StudyDialog) if each.isVisible())
    return shown


@pytest.fixture
def dialog(plugin, window):
    return opened(plugin, window)


@pytest.fixture
def mast(tmp_path):
    return str(write(tmp_path / "mast.csv", series_csv(TIMES, SPEEDS)))


def type_into(box, text):
    box.lineEdit().selectAll()
    QTest.keyClicks(box.lineEdit(), text)


def answer_of(dialog):
    wait_for(lambda: dialog.answer.open_report.isVisible() and not dialog.answer.out_of_date.isVisible())
    return dialog.answer.headline.text()


def settled(dialog):
    wait_for(lambda: sip.isdeleted(dialog) or not dialog.is_busy)


def choose(dialog, name, text):
    box = dialog.form.boxes[name]
    box.setCurrentIndex(box.findText(text))
    box.activated.emit(box.currentIndex())
    settled(dialog)


def history():
    if hasattr(QgsGui, "historyProviderRegistry"):
        return str([entry.entry for entry in QgsGui.historyProviderRegistry().queryEntries()])
    from processing.core.ProcessingLog import ProcessingLog

    return Path(ProcessingLog.logFilename()).read_text(encoding="utf-8")


def test_from_a_dropped_file_to_the_report(dialog, window, urls, tmp_path):
    path, dropped = write(tmp_path / "mast <b>.csv", series_csv(TIMES, SPEEDS * 1.5)), QMimeData()
    dropped.setUrls([QUrl.fromLocalFile(str(path))])
    buttons = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    dialog.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, dropped, *buttons))
    assert dialog.is_busy
    settled(dialog)
    assert [dialog.form.boxes[name].currentText() for name in ("speed", "unit", "height")] == ["speed", "m/s", "10 m"]
    assert [dialog.form.bases[name].text() for name in ("unit", "height")] == ["assumed"] * 2
    choose(dialog, "unit", "km/h")
    assert (dialog.form.bases["unit"].text(), dialog.preview.table.item(0, 1).text()) == (
        "given",
        f"{SPEEDS[0] / 2.4:.1f}",
    )
    dialog.run_button.click()
    assert f"100-year wind: {statistics(TIMES, SPEEDS / 2.4).storms_100:.1f} m/s" in answer_of(dialog)
    assert ("years" in dialog.answer.warnings.text(), window.bar.items()) == (True, [])
    dialog.answer.open_report.click()
    assert "mast &lt;b&gt;.csv" in Path(urls[0].toLocalFile()).read_text(encoding="utf-8")
    assert ("p2148:stationstatistics" in history(), str(path) in history()) == (True, True)


def test_a_wrong_guess_is_corrected_and_not_carried_to_the_next_input(dialog, tmp_path):
    dialog.picker.take_path(str(write(tmp_path / "a.csv", series_csv(TIMES[:50], SPEEDS).replace("speed", "Luftzug"))))
    settled(dialog)
    assert ("'Speed column'" in dialog.error.text(), "--" in dialog.error.text()) == (True, False)
    assert ("a.csv" in dialog.error.text(), tmp_path.name in dialog.error.text()) == (True, False)
    choose(dialog, "speed", "Luftzug")
    assert (dialog.error.text(), dialog.run_button.isEnabled(), len(dialog.preview.plot.speeds)) == ("", True, 50)
    rows = [("POINT(1 1)", str(time), name, 3.0) for time in TIMES[:20] for name in "AB"]
    layer = layer_of(rows, fields=["time:string", "station:string", "ws:double"])
    dialog.picker.take_layer(QgsProject.instance().addMapLayer(layer))
    settled(dialog)
    assert (dialog.form.boxes["speed"].currentText(), dialog.preview.table.rowCount()) == ("ws", 40)
    dialog.run_button.click()
    settled(dialog)
    assert "as in 'Station': \"A\"" in dialog.error.text()
    choose(dialog, "station", "B")
    assert dialog.preview.table.rowCount() == 20


def test_the_algorithms_own_dialog_answers_in_the_message_bar(dialog, window, run, mast, urls):
    run("stationstatistics", INPUT=mast, REPORT="TEMPORARY_OUTPUT")
    wait_for(lambda: window.bar.currentItem())
    item = window.bar.currentItem()
    assert "100-year wind" in "".join(label.text() for label in item.findChildren(QLabel))
    assert item.level() == Qgis.MessageLevel.Warning
    item.findChild(QPushButton).click()
    assert Path(urls[0].toLocalFile()).exists()


@pytest.mark.parametrize("takes_focus", [True, False])
def test_one_click_on_run_takes_what_was_just_typed(dialog, mast, takes_focus):
    dialog.picker.take_path(mast)
    type_into(dialog.form.boxes["height"], "5")
    settled(dialog)  # the guess of 10 m comes after the typing
    QTest.mousePress(dialog.run_button, Qt.MouseButton.LeftButton)
    if takes_focus:
        dialog.form.boxes["height"].lineEdit().editingFinished.emit()
    QTest.mouseRelease(dialog.run_button, Qt.MouseButton.LeftButton)
    to_10_m = math.log(10 / 0.0002) / math.log(5 / 0.0002)
    assert f"wind: {statistics(TIMES, SPEEDS * to_10_m).storms_100:.1f} m/s" in answer_of(dialog)
    dialog.results.unit.setCurrentText("knots")
    assert dialog.answer.out_of_date.isVisible()


def test_the_entries_reach_the_report_and_come_back_with_the_project(plugin, window, dialog, mast, urls, tmp_path):
    year = str(TIMES[0])[:4]
    typed = {"last_date": year, "where": "speed<=60", "height": "5"}
    dialog.picker.take_path(mast)
    for name, text in typed.items():
        type_into(dialog.form.boxes[name], text)
    dialog.results.title.setText("North mast")
    dialog.results.author.setText("A. N. Other")
    dialog.results.terrain.setCurrentText("farmland")
    dialog.run_button.click()
    answer_of(dialog)
    dialog.answer.open_report.click()
    page = Path(urls[0].toLocalFile()).read_text(encoding="utf-8")
    assert all(text in page for text in ("North mast", "A. N. Other", "speed&lt;=60"))
    assert str(TIMES[-1])[:10] not in page
    dialog.reject()
    assert QgsProject.instance().write(str(tmp_path / "a.qgz"))
    assert QgsProject.instance().read(str(tmp_path / "a.qgz"))

    again = opened(plugin, window)
    settled(again)
    assert {name: again.form.boxes[name].currentText() for name in typed} == typed
    assert (again.picker.path, again.results.terrain.terrain()) == (mast, "farmland")
    again.picker.take_path(str(write(tmp_path / "b.csv", series_csv(TIMES[:50], SPEEDS))))
    settled(again)
    assert (again.form.values(), again.results.title.text(), again.results.author.text()) == ({}, "", "A. N. Other")


@pytest.mark.parametrize("entry", ["[1", '{"path": 3}', '{"results": {"height": "tall"}}'])
def test_damaged_entries_are_reported(plugin, window, entry):
    QgsProject.instance().writeEntry("p2148", "study", entry)
    assert "damaged" in opened(plugin, window).error.text()


def test_the_panels_terrain_comes_with_its_height(plugin, window, readout, mast):
    readout.questions.terrain.setCurrentText("farmland")
    at_10_m = opened(plugin, window)
    at_10_m.picker.take_path(mast)
    assert at_10_m.results.terrain.terrain() == "sea"
    at_10_m.reject()
    readout.questions.height_box.setValue(80)
    at_80_m = opened(plugin, window)
    settled(at_80_m)
    assert (at_80_m.results.height_box.value(), at_80_m.results.terrain.terrain()) == (80, "farmland")
    assert "converts the input, from 10 m to 80 m" in at_80_m.results.conversion.text()


def test_all_stations_are_listed_in_order_and_only_the_chosen_one_is_plotted(dialog, tmp_path):
    """The file is sorted by station, so most lie beyond its first records."""
    rows = [f"{time},S{number},{number + 0.5}\n" for number in reversed(range(28)) for time in TIMES[:500]]
    dialog.picker.take_path(str(write(tmp_path / "all.csv", "time,station,speed\n" + "".join(rows))))
    settled(dialog)
    box = dialog.form.boxes["station"]
    assert [box.itemText(index) for index in range(1, box.count())] == [f"S{number}" for number in range(28)]
    assert (dialog.form.bases["station"].text(), len(dialog.preview.plot.speeds)) == ("choose one", 0)
    choose(dialog, "station", "S0")
    assert (set(dialog.preview.plot.speeds), "S0" in dialog.preview.plot.title) == ({0.5}, True)


def test_the_preview_of_a_station_among_others_has_all_its_first_records(dialog, tmp_path):
    rows = [f"{time},S{number},{number + 0.5}\n" for time in TIMES[:40] for number in range(28)]
    dialog.picker.take_path(str(write(tmp_path / "all.csv", "time,station,speed\n" + "".join(rows))))
    dialog.run_button.click()  # which puts the listing off
    settled(dialog)
    choose(dialog, "station", "S3")
    assert dialog.preview.plot.speeds.tolist() == [3.5] * 40


def test_unloading_closes_the_window_while_it_reads(plugin, dialog, tmp_path):
    dialog.picker.take_path(str(write(tmp_path / "a.csv", series_csv(TIMES, SPEEDS))))
    plugin.unload()
    assert sip.isdeleted(dialog) or not dialog.isVisible()


def test_dialogs_open_with_the_panels_settings(readout, run, flat_set):
    questions = readout.questions
    questions.unit.setCurrentText("km/h")
    questions.height_box.setValue(80)
    questions.terrain.setCurrentText("farmland")
    questions.gust.setValue(3)

    def opening(name):
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"p2148:{name}")
        return {each.name(): each.defaultValueForGui() for each in algorithm.parameterDefinitions()}

    names = "UNIT", "HEIGHT", "ROUGHNESS", "GUST"
    assert [opening("rendermap")[name] for name in names] == [2, 80, 0.1, 3]
    station = opening("stationstatistics")
    assert [station[name] or None for name in (*names, "REPORT_UNIT", "RESULT_HEIGHT")] == [
        None,
        None,
        0.1,
        3,
        2,
        80,
    ]
    found = run("samplepoints", INPUT=layer_of(["POINT(1 1)"]), MAPS=flat_set, PROBABILITIES="1", OUTPUT="memory:")
    assert next(found["OUTPUT"].getFeatures())["W_1"] == 22


@pytest.mark.parametrize(("typed", "expected"), [("0,1 %", "0.1"), ("99.9", "1"), ("", "1")])
def test_dialogs_get_the_panels_p_if_it_is_valid(readout, typed, expected):
    readout.questions.probability.setText(typed)
    assert panel_probability() == expected


def test_full_study_asks_first_and_then_opens_the_report(readout, era5, urls, monkeypatch, tmp_path):
    flat = {p: np.full((2, 2), 5, np.float32) for p in LISTED}
    folder = store_set(tmp_path / "set", Grid(56, 6, 2, 2, 2, 2), flat)
    manifest = json.loads((folder / "mapset.json").read_bytes())
    manifest["source"]["kind"] = "itu"  # for the check that only such a set gets
    write(folder / "mapset.json", json.dumps(manifest))
    settings.choose_folder(str(folder))
    monkeypatch.setattr("p2148.p2148_plugin.observations.fetching.service._USUAL_YEARS", 2)
    QgsSettings().remove("p2148/era5_notice_seen")
    answers = [QMessageBox.StandardButton.Cancel, QMessageBox.StandardButton.Ok]
    monkeypatch.setattr(QMessageBox, "question", lambda *_: answers.pop(0))
    type_place(readout, "55.5, 7")
    readout.questions.unit.setCurrentText("knots")
    readout.questions.height_box.setValue(100)
    readout.more.study.trigger()
    assert (era5.requests, open_meteo.has_seen_notice()) == ([], False)
    readout.more.study.trigger()
    wait_for(lambda: urls)
    page = Path(urls[0].toLocalFile()).read_text(encoding="utf-8")
    assert all(text in page for text in ("knots at 100 m", "ERA5 at 55.50°N 7.00°E", "differs from ITU", "Map set"))
    assert readout.message.text().startswith("ERA5 at A (55.500°N 7.000°E): Recommended 100-year wind")


def test_the_menu_has_one_way_to_a_station(plugin):
    assert [action.text() for action in plugin.actions if "station" in action.text()] == ["Study a station…"]
