"""The live map: from a change of p to the finished canvas, beside a plain redraw of that layer."""

from __future__ import annotations

import itertools
import os
from typing import Callable

from harness import compare
from headless import start_qgis
from qgis.core import QgsProject
from qgis.gui import QgsMapCanvas
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEventLoop
from rough_set import FOLDER

from p2148.p2148_plugin.desktop.panel.readout import Readout

os.environ["P2148_MAPS"] = str(FOLDER)
start_qgis(with_windows=True)
canvas = QgsMapCanvas()
readout = Readout(canvas)
readout.state.restore()
readout.more.make_map.trigger()
layer, questions = readout.live_map.layer, itertools.cycle(["0.7", "4", "15"])
canvas.resize(1000, 600)
canvas.setCachingEnabled(True)
canvas.setParallelRenderingEnabled(True)
canvas.setDestinationCrs(layer.crs())
canvas.setLayers([layer])
canvas.setExtent(layer.extent())
canvas.show()


def until_drawn(change: Callable[[], object]) -> str:
    loop = QEventLoop()
    canvas.mapCanvasRefreshed.connect(loop.quit)
    change()
    loop.exec()
    canvas.mapCanvasRefreshed.disconnect(loop.quit)
    return layer.name()


def shows_the_new_p(*_: object) -> None:
    if f" {readout.questions.probability.text()} %" not in layer.name():
        raise AssertionError(layer.name())


until_drawn(layer.triggerRepaint)
compare(
    "live map, from a change to the canvas",
    lambda: until_drawn(lambda: readout.questions.probability.setText(next(questions))),
    lambda: until_drawn(layer.triggerRepaint),
    shows_the_new_p,
    1 / 3,
    21,
)
readout.live_map.shut_down()
sip.delete(canvas)
QgsProject.instance().clear()
