import shutil

import pytest
from qgis.core import QgsExpression, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QMessageBox

import p2148
from p2148.p2148_plugin.desktop import settings
from p2148.p2148_plugin.desktop.panel import set_list
from support.files import SOURCE_LABEL
from support.layers import column, layer_of, wait_until
from support.product import small_set


@pytest.fixture
def sets(tmp_path, monkeypatch):
    monkeypatch.setattr(set_list, "is_temporary", lambda folder: False)
    return small_set(tmp_path / "demo", 30, "demo"), small_set(tmp_path / "own", 50, "built", "my own")


def click_set(plugin, folder):
    plugin.actions[1].trigger()
    listed = plugin.panel.get_maps.sets
    QApplication.processEvents()
    (item,) = listed.findItems(str(folder), Qt.MatchFlag.MatchEndsWith)
    listed.scrollToItem(item)
    QTest.mouseClick(listed.viewport(), Qt.MouseButton.LeftButton, pos=listed.visualItemRect(item).center())


def wind():
    return QgsExpression("p2148_wind_at(0, 0, 1)").evaluate()


def test_one_click_changes_the_panel_the_labels_and_the_banner(window, plugin, sets):
    layer, repaints = layer_of(["POINT(0 0)"]), []
    QgsProject.instance().addMapLayer(layer)
    layer.repaintRequested.connect(lambda: repaints.append(1))
    for _ in range(2):
        click_set(plugin, sets[0])
        assert wind() == 22
        wait_until(lambda: any("demo data" in item.text() for item in window.bar.items()))
        repaints.clear()
        click_set(plugin, sets[1])
        assert (wind(), plugin.panel.readout.source.text(), window.bar.items(), bool(repaints)) == (
            42,
            "my own",
            [],
            True,
        )


def test_an_import_keeps_the_chosen_built_set_and_is_shown_at_once(plugin, run, sets, flat_zip):
    click_set(plugin, sets[1])
    run("importmaps", INPUT=flat_zip)
    assert (wind(), plugin.panel.readout.source.text()) == (22, SOURCE_LABEL)
    assert p2148.open_maps(sets[1]).wind_speed(0, 0, 1) == 42


def test_a_project_remembers_its_set(plugin, run, sets, tmp_path, monkeypatch):
    project = QgsProject.instance()
    click_set(plugin, sets[1])
    project.write(str(tmp_path / "a.qgs"))
    (tmp_path / "deeper").mkdir()
    project.write(str(tmp_path / "deeper" / "b.qgz"))
    project.clear()
    settings.choose_folder(str(sets[0]))
    assert wind() == 22

    def sampled(**maps):
        return column(
            run("samplepoints", INPUT=layer_of(["POINT(0 0)"]), PROBABILITIES="1", OUTPUT="memory:", **maps)["OUTPUT"],
            "W_1",
        )

    for name in ("a.qgs", "deeper/b.qgz"):
        project.read(str(tmp_path / name))
        assert (wind(), sampled(), sampled(MAPS=sets[0])) == (42, [42], [22])
    monkeypatch.setenv("P2148_MAPS", str(sets[0]))
    assert (wind(), sampled()) == (22, [22])


def test_a_folder_that_has_gone_is_named_and_the_others_are_offered(window, plugin, sets):
    click_set(plugin, sets[1])
    shutil.rmtree(sets[1])
    wait_until(lambda: "has gone" in plugin.panel.get_maps.message.text())
    assert wind() is None
    wait_until(lambda: any("has gone" in item.text() for item in window.bar.items()))
    click_set(plugin, sets[0])
    assert wind() == 22


def test_a_temporary_folder_is_chosen_only_after_a_warning(plugin, tmp_path, monkeypatch):
    folder, answers = small_set(tmp_path / "processing_AbC123" / "set"), QMessageBox.StandardButton
    for answer, setting in [(answers.No, ""), (answers.Yes, str(folder))]:
        monkeypatch.setattr(QMessageBox, "warning", lambda *_, answer=answer: answer)
        click_set(plugin, folder)
        assert settings.chosen_folder() == setting
