import re

import pytest
from qgis.core import (
    QgsApplication,
    QgsExpression,
    QgsProcessingException,
    QgsProject,
    QgsSettings,
)
from qgis.PyQt.QtGui import QColor, QImage, QPalette
from qgis.PyQt.QtWidgets import QAction, QApplication, QDockWidget, QFileDialog

import p2148
from p2148.p2148_plugin.desktop.panel import get_maps
from p2148.p2148_plugin.maps.sets.locations import maps_folder
from support import oracle
from support.files import SOURCE_LABEL, write
from support.layers import layer_of, project_layers, wait_until
from support.window import type_place

DEMO = "demo data, not ITU-R P.2148"


@pytest.mark.parametrize(
    ("crs", "x", "y", "radius", "expected"),
    [("EPSG:4326", 190, 10, 0.5, (10, -170)), ("EPSG:27700", 530_000, 180_000, 1e4, (51.504, -0.128))],
)
def test_click_shows_the_whole_curve(window, readout, rough, crs, x, y, radius, expected):
    window.look_at(crs, x, y, radius)
    window.click_map(x, y)
    (place,) = readout.places
    assert (place.lat, place.lon) == pytest.approx(expected, abs=0.003)
    shown = [float(readout.table.item(row, 0).text()) for row in range(21)]
    assert shown == pytest.approx([oracle.wind(rough, place.lat, place.lon, p) for p in oracle.LISTED], abs=0.00501)
    assert (readout.source.text(), len(window.markers())) == (SOURCE_LABEL, 1)


def test_click_beyond_the_earths_edge(window, readout):
    window.look_at("ESRI:54008", 0, 0, 2.2e7)
    window.click_map(1.5e7, 8e6)
    assert (readout.places, readout.message.text()) == ([], "That point is not on the Earth.")


def test_a_seventh_place_replaces_the_first(window, readout):
    for lat in range(7):
        type_place(readout, f"{lat}, 0")
    assert [place.lat for place in readout.places] == [1, 2, 3, 4, 5, 6]
    assert len({place.colour for place in readout.places}) == len(window.markers()) == 6
    readout.clear.click()
    assert (window.markers(), readout.table.columnCount()) == ([], 0)


def test_copy_and_save(readout, rough, tmp_path, monkeypatch):
    type_place(readout, "1, 2")
    readout.copy.click()
    lines = QApplication.clipboard().text().splitlines()
    assert lines[9].split("\t") == ["1", f"{rough[1][356, 8]:.4f}"]
    assert SOURCE_LABEL in lines[-1]
    for name in ("plot.png", "plot.svg"):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, name=name: (str(tmp_path / name), ""))
        readout.save.click()
    assert QImage(str(tmp_path / "plot.png")).width() == 1440
    assert SOURCE_LABEL in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_plot_follows_a_dark_theme(readout):
    type_place(readout, "1, 2")
    palette = readout.palette()
    palette.setColor(QPalette.ColorRole.Base, QColor("#202020"))
    palette.setColor(QPalette.ColorRole.Text, QColor("#202020"))  # as in Night Mapping
    readout.setPalette(palette)
    image = readout.plot.grab().toImage()
    lightness = [image.pixelColor(x, y).lightness() for x in range(50) for y in range(image.height())]
    assert min(lightness) == 0x20
    assert max(lightness) > 200  # the axis labels


@pytest.mark.slow
def test_first_run_with_demo_data_takes_three_clicks(window, plugin, run):
    plugin.actions[0].trigger()
    page = plugin.panel.get_maps
    QApplication.processEvents()
    assert all(choice.isVisible() for choice in (page.download, page.import_file, page.demo))
    page.demo.click()
    wait_until(plugin.panel.readout.isVisible)
    window.click_map(-30, 55)
    assert (plugin.panel.readout.table.rowCount(), plugin.panel.readout.source.text()) == (21, DEMO)
    assert [node.name() for node in QgsProject.instance().layerTreeRoot().children()] == [
        "World",
        f"Demo: Live: Wind exceeded 1 % of the time, m/s at 10 m ({DEMO})",
    ]

    run("samplepoints", load=True, INPUT=layer_of(["POINT(1 2)"]), PROBABILITIES="1", OUTPUT="TEMPORARY_OUTPUT")
    assert f"Demo: sites: Wind exceeded 1 % of the time, m/s at 10 m ({DEMO})" in [
        layer.name() for layer in project_layers()
    ]
    stored = str(maps_folder() / "W_1.tif")
    run("comparemaps", load=True, INPUT=stored, REFERENCE=stored, OUTPUT="TEMPORARY_OUTPUT")
    assert "Demo: Estimate − reference" in [layer.name() for layer in project_layers()]
    QgsExpression("p2148_source()").evaluate()
    wait_until(lambda: any(DEMO in item.text() for item in window.bar.items()))


def test_first_run_with_a_bad_file_and_then_a_download(plugin, server, tmp_path, monkeypatch):
    plugin.actions[0].trigger()
    page = plugin.panel.get_maps
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(write(tmp_path / "bad.zip", "no")), ""))
    page.import_file.click()
    wait_until(lambda: "cannot be read" in page.message.text())
    monkeypatch.setattr(get_maps, "ITU_URL", f"{server.url}/maps.zip")
    page.download.click()
    wait_until(plugin.panel.readout.isVisible)
    assert plugin.panel.readout.source.text() == SOURCE_LABEL
    plugin.actions[1].trigger()
    assert page.download.isVisible()
    assert not page.demo.isVisible()  # it would replace the real set


def test_demo_does_not_replace_a_set_imported_meanwhile(plugin, flat_zip):
    plugin.actions[0].trigger()
    p2148.import_maps(flat_zip)
    plugin.panel.get_maps.demo.click()
    wait_until(plugin.panel.readout.isVisible)
    assert p2148.open_maps().source == SOURCE_LABEL


def test_unloading_leaves_nothing_behind(window, plugin, readout):
    window.click_map(0, 0)
    for count in (2, 3):  # the project keeps the earlier places
        plugin.unload()
        assert not (window.canvas.scene().items()[1:] or window.findChildren(QDockWidget) or window.canvas.mapTool())
        assert not (window.tools.actions() or window.menu.actions())
        assert not [action for action in window.findChildren(QAction) if "Wind" in action.text()]
        assert QgsApplication.processingRegistry().providerById("p2148") is None
        assert not QgsExpression.isFunctionName("p2148_wind")
        window.look_at("EPSG:3857", 0, 0, 1e6)
        plugin.initGui()
        plugin.actions[0].trigger()
        window.click_map(0, 0)
        assert len(window.markers()) == count


def test_unloading_during_a_download_stops_it(plugin, server, monkeypatch):
    monkeypatch.setattr(get_maps, "ITU_URL", f"{server.url}/silent")
    plugin.actions[0].trigger()
    plugin.panel.get_maps.download.click()
    wait_until(lambda: server.requests)
    plugin.unload()
    wait_until(lambda: not QgsApplication.taskManager().countActiveTasks(), 5)
    assert len(server.requests) == 1


@pytest.mark.parametrize(("locale", "is_chinese"), [("zh-Hans", True), ("zh_CN", True), ("zh-Hant", False)])
def test_language_follows_qgis(plugin, run, locale, is_chinese):
    plugin.unload()
    QgsSettings().setValue("locale/overrideFlag", True)
    QgsSettings().setValue("locale/userLocale", locale)
    try:
        plugin.initGui()
    finally:
        QgsSettings().remove("locale")
    algorithm = QgsApplication.processingRegistry().algorithmById("p2148:samplepoints")
    with pytest.raises(QgsProcessingException) as raised:
        run("rendermap", PROBABILITY=99.9, OUTPUT="TEMPORARY_OUTPUT")
    texts = [plugin.actions[0].text(), algorithm.displayName(), algorithm.shortHelpString(), str(raised.value)]
    texts += [parameter.description() for parameter in algorithm.parameterDefinitions()]
    assert {bool(re.search("[一-鿿]", text)) for text in texts} == {is_chinese}
