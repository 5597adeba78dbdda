from pathlib import Path

import pytest
from qgis.core import QgsLayoutItemLegend, QgsMapLayerLegendUtils, QgsPointXY, QgsPrintLayout, QgsProject
from qgis.PyQt.QtWidgets import QFileDialog, QMessageBox

from p2148.p2148_plugin.desktop import settings
from p2148.p2148_plugin.desktop.lasting_files import lasting_folder
from support.layers import project_layers, wait_until
from support.product import read_raster, small_set


@pytest.fixture
def live(readout, flat_set):
    settings.choose_folder(str(flat_set))
    readout.more.make_map.trigger()
    return readout.live_map


def wind(live):
    return live.layer.dataProvider().sample(QgsPointXY(0.5, 0.5), 1)[0]


def legend(live):
    return [label for label, _ in live.layer.renderer().legendSymbologyItems()]


def folders():
    return [path for path in lasting_folder().iterdir() if path.is_dir()]


def test_it_follows_the_panel_and_drops_what_is_out_of_date(readout, live, tmp_path):
    shown = []
    live.shown.connect(lambda: shown.append(wind(live)))
    for p in ("2", "3", "5", "50"):
        readout.questions.probability.setText(p)
    readout.questions.unit.setCurrentText("km/h")
    wait_until(lambda: shown)
    assert (shown, len(folders())) == ([pytest.approx(57.6)], 1)
    assert live.layer.name() == "Live: Wind exceeded 50 % of the time, km/h at 10 m"
    assert legend(live)[0].endswith("km/h")
    settings.choose_folder(str(small_set(tmp_path / "other", top=24)))
    wait_until(lambda: wind(live) == 36)


def test_the_slider_is_logarithmic_and_holds_the_colours(readout, live):
    slider, before = readout.questions.slider, legend(live)
    slider.setSliderDown(True)
    for step, p, expected in (
        (slider.minimum(), "0.01", 30),
        (slider.maximum() // 2, "10", 18),
        (slider.maximum(), "99", 10),
    ):
        slider.setValue(step)
        wait_until(lambda expected=expected: wind(live) == expected)
        assert (readout.questions.probability.text(), legend(live)) == (p, before)
    slider.setSliderDown(False)
    wait_until(lambda: legend(live)[0] == "≤ 10 m/s")


def test_a_saved_project_keeps_the_map_that_it_was_saved_with(readout, live, tmp_path):
    project = QgsProject.instance()
    assert project.write(str(tmp_path / "a.qgz"))
    readout.questions.probability.setText("50")
    wait_until(lambda: wind(live) == 16)
    project.clear()
    assert len(folders()) == 1
    assert project.read(str(tmp_path / "a.qgz"))
    assert wind(live) == 22
    readout.questions.probability.setText("50")
    wait_until(lambda: wind(live) == 16)
    assert project.write()
    assert len(folders()) == 1


def test_the_open_legend_is_that_of_the_map_on_top(readout, live, run, qgis_iface):
    view = qgis_iface.layerTreeView()

    def maps():
        nodes = QgsProject.instance().layerTreeRoot().findLayers()
        rasters = [node for node in nodes if node.layer().providerType() == "gdal"]
        return [
            (node.layer() is live.layer, node.isVisible(), view.isExpanded(view.node2index(node))) for node in rasters
        ]

    run("rendermap", load=True, PROBABILITY="0.01", OUTPUT="TEMPORARY_OUTPUT")
    assert maps() == [(False, True, True), (True, True, False)]
    QgsProject.instance().layerTreeRoot().findLayer(live.layer.id()).setItemVisibilityChecked(False)
    readout.questions.speed.setText("30")  # which does not change the map
    assert maps() == [(False, True, True), (True, False, False)]
    readout.questions.probability.setText("50")
    wait_until(lambda: wind(live) == 16)
    assert maps() == [(True, True, True), (False, True, False)]


def frozen_legend(name):
    project = QgsProject.instance()
    layout = QgsPrintLayout(project)
    layout.setName(name)
    project.layoutManager().addLayout(layout)
    item = QgsLayoutItemLegend(layout)
    layout.addLayoutItem(item)
    item.setAutoUpdateModel(False)
    return item


def heading_in(name, layer):
    layout = QgsProject.instance().layoutManager().layoutByName(name)
    (model,) = (item.model() for item in layout.items() if isinstance(item, QgsLayoutItemLegend))
    first = model.layerLegendNodes(model.rootGroup().findLayer(layer.id()))[0]
    return " ".join(first.data(0).split())


def test_a_legend_without_auto_update_follows_unless_its_heading_was_typed(window, readout, live, tmp_path):
    frozen_legend("Ours")
    typed = frozen_legend("Typed").model().rootGroup().findLayer(live.layer.id())
    QgsMapLayerLegendUtils.setLegendNodeUserLabel(typed, 0, "Design wind, 1 %")
    assert QgsProject.instance().write(str(tmp_path / "a.qgz"))
    assert QgsProject.instance().read(str(tmp_path / "a.qgz"))
    readout.questions.probability.setText("50")
    readout.questions.unit.setCurrentText("km/h")
    wait_until(lambda: window.bar.items())
    assert heading_in("Ours", live.layer).startswith("Wind exceeded 50 % of the time, km/h at 10 m")
    assert heading_in("Typed", live.layer) == "Design wind, 1 %"
    (warning,) = window.bar.items()
    assert "'Typed'" in warning.text()


def test_saving_asks_for_a_file_and_before_replacing_one(readout, live, monkeypatch, tmp_path):
    names = ["", str(tmp_path / "hub"), str(tmp_path / "hub"), str(tmp_path / "hub")]
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (names.pop(0), "GeoTIFF (*.tif *.tiff)"))
    replies = [QMessageBox.StandardButton.No, QMessageBox.StandardButton.Yes]
    monkeypatch.setattr(QMessageBox, "question", lambda *_: replies.pop(0))
    target = tmp_path / "hub.tif"
    readout.more.save_map.trigger()
    assert not target.exists()
    for p, expected in (("1", 22), ("50", 22), ("50", 16)):
        readout.questions.probability.setText(p)
        readout.more.save_map.trigger()
        assert (read_raster(target).values == expected).all()
    (saved,) = (layer for layer in project_layers() if Path(layer.source()) == target)
    assert saved.name().startswith("Wind exceeded 50 %")
    assert "hub.tif" in readout.message.text()
