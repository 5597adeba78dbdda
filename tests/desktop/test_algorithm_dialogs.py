"""Our part in Processing's own dialogs: the terrain list, and closing them."""

import gc

import pytest
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
)
from qgis.gui import QgsGui, QgsProcessingGui
from qgis.PyQt import sip
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDockWidget, QWidget

from p2148.p2148_plugin.desktop import dialogs
from support.window import wait_for

needs_widget_types = pytest.mark.skipif(Qgis.QGIS_VERSION_INT < 34000, reason="QGIS ignores widget_type before 3.40")


@pytest.fixture
def roughness():
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("p2148:rendermap")
    yield algorithm.parameterDefinition("ROUGHNESS")  # the algorithm owns it, and so must outlive the test


def test_the_terrain_is_a_list_whose_value_is_a_number(roughness, context):
    from processing.gui.wrappers import WidgetWrapperFactory

    wrapper = WidgetWrapperFactory.create_wrapper(roughness, None)
    frame = wrapper.createWrappedWidget(context)
    box = frame.findChild(QComboBox)
    assert (box.currentText(), wrapper.parameterValue()) == ("sea", 0.0002)
    wrapper.setParameterValue(1, context)
    assert box.currentText() == "suburb"
    box.setEditText("0,25")
    assert wrapper.parameterValue() == 0.25
    box.setEditText("jungle")
    assert not roughness.checkValueIsAcceptable(wrapper.parameterValue())


@needs_widget_types
def test_qgis_itself_makes_the_terrain_list_from_our_factory(plugin, roughness, context):
    """The modeler does so in C++, as every dialog does from QGIS 4.4."""
    model = QgsProcessingModelAlgorithm()
    child = model.addChildAlgorithm(QgsProcessingModelChildAlgorithm("p2148:rendermap"))
    widget = QgsGui.processingGuiRegistry().createModelerParameterWidget(model, child, roughness, context)
    gc.collect()
    (box,) = (box for box in widget.findChildren(QComboBox) if box.findText("farmland") >= 0)
    assert (box.currentText(), widget.value().staticValue()) == ("sea", 0.0002)
    widget.setWidgetValue(QgsProcessingModelChildParameterSource.fromStaticValue(0.25))
    assert box.currentText() == "0.25"
    box.setCurrentText("suburb")
    assert widget.value().staticValue() == 1


@needs_widget_types
def test_unloading_withdraws_the_factory(plugin, roughness):
    registry, kept = QgsGui.processingGuiRegistry(), roughness.clone()
    assert registry.createParameterWidgetWrapper(kept, QgsProcessingGui.WidgetType.Standard) is not None
    plugin.unload()
    assert registry.createParameterWidgetWrapper(kept, QgsProcessingGui.WidgetType.Standard) is None


@pytest.mark.parametrize("kind", [QDockWidget, QDialog])
def test_closing_a_widget_takes_its_frame_and_spares_the_main_window(window, kind):
    """From QGIS 4.2 an algorithm's dialog is such a widget."""
    frame = kind(window)
    dialogs.show(QWidget(QWidget(frame)))
    frame.show()
    unframed = dialogs.show(QWidget(window))
    assert frame.isVisible()
    dialogs.close_all()
    assert (frame.isVisible(), unframed.isVisible(), window.isVisible()) == (False, False, True)


def test_unloading_closes_our_dialogs_from_the_toolbox_and_no_others(plugin, window, context, flat_set, tmp_path):
    class ToolboxDialog(dialogs.ALGORITHM_DIALOG):
        def __init__(self, name, in_model=False):
            super().__init__(window)
            algorithm = QgsApplication.processingRegistry().createAlgorithmById(name)
            if in_model:
                algorithm = QgsProcessingModelAlgorithm()
                algorithm.setProvider(QgsApplication.processingRegistry().providerById("native"))
                algorithm.addChildAlgorithm(QgsProcessingModelChildAlgorithm(name))
            self.setAlgorithm(algorithm)
            self.show()

    ours, other = ToolboxDialog("p2148:rendermap"), ToolboxDialog("native:buffer")
    model = ToolboxDialog("p2148:rendermap", in_model=True)
    running, feedback = ToolboxDialog("p2148:rendermap"), QgsProcessingFeedback()
    slow = {"MAPS": str(flat_set), "PROBABILITY": "1", "RESOLUTION": 0.01, "OUTPUT": str(tmp_path / "map.tif")}
    task = QgsProcessingAlgRunnerTask(running.algorithm(), slow, context, feedback)
    running.setCurrentTask(task)
    wait_for(feedback.progress)
    plugin.unload()
    QTest.qWait(50)
    assert [each for each in (ours, model, running, other) if not sip.isdeleted(each) and each.isVisible()] == [other]
    assert not (tmp_path / "map.tif").exists()
    other.close()
