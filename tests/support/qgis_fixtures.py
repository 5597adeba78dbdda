import gc
import sys

import pytest
from qgis.core import QgsApplication, QgsLayerTreeModel, QgsProcessingContext, QgsProject
from qgis.gui import QgsLayerTreeView
from qgis.PyQt import sip

import p2148
from p2148.p2148_plugin.desktop import settings
from support.layers import Log


@pytest.fixture(scope="session")
def loaded_plugin(qgis_app, qgis_processing):
    plugin = p2148.classFactory(None)
    plugin.initProcessing()
    yield plugin
    plugin.unload()
    gc.collect()  # layers that are freed after QGIS has gone would crash the process


@pytest.fixture(scope="session")
def layer_tree(qgis_iface):
    """QGIS 3.44 needs a real one to load results, and pytest-qgis supplies none."""
    model, view = QgsLayerTreeModel(QgsProject.instance().layerTreeRoot()), QgsLayerTreeView()
    view.setModel(model)
    qgis_iface.layerTreeView = lambda: view
    yield
    sip.delete(view)
    sip.delete(model)


@pytest.fixture
def clean_qgis(loaded_plugin, monkeypatch):
    """Also fails a test during which a slot raised, which Qt would only print."""
    raised = []
    monkeypatch.setattr(sys, "excepthook", lambda _kind, error, _trace: raised.append(error))
    settings.choose_folder("")
    yield
    QgsApplication.processEvents()
    QgsProject.instance().clear()
    settings.choose_folder("")  # or a later import would replace the shared set that this test chose
    assert not raised


@pytest.fixture
def log():
    return Log()


@pytest.fixture
def context():
    made = QgsProcessingContext()
    made.setProject(QgsProject.instance())
    yield made
    made.temporaryLayerStore().removeAllMapLayers()  # a layer that is freed after QGIS has gone crashes the process


@pytest.fixture
def run(log, context):
    import processing

    def run_algorithm(name, load=False, **parameters):
        parameters = {key: str(value) if hasattr(value, "exists") else value for key, value in parameters.items()}
        runner = processing.runAndLoadResults if load else processing.run
        return runner(f"p2148:{name}", parameters, feedback=log, context=context)

    return run_algorithm
