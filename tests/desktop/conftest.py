import pytest
from qgis.PyQt.QtGui import QDesktopServices

import p2148
from p2148.p2148_plugin.desktop import settings
from support.window import Window


@pytest.fixture(autouse=True)
def in_qgis(layer_tree, clean_qgis):
    """Every test here runs with the plugin loaded and an empty project."""


@pytest.fixture
def window():
    made = Window()
    made.resize(1100, 800)
    made.show()
    made.look_at("EPSG:4326", 0, 0, 90)
    yield made
    made.close()


@pytest.fixture
def plugin(window, loaded_plugin):
    loaded_plugin.unload()
    made = p2148.classFactory(window)
    made.initGui()
    yield made
    made.unload()
    loaded_plugin.initProcessing()


@pytest.fixture
def readout(plugin, rough_set):
    settings.choose_folder(str(rough_set))
    plugin.actions[0].trigger()
    return plugin.panel.readout


@pytest.fixture
def urls(monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    return opened
