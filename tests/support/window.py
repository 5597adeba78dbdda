"""QGIS's main window, as far as the plugin needs one."""

import time

from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY, QgsRectangle
from qgis.gui import QgsMapCanvas, QgsMessageBar, QgsVertexMarker
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication, QMainWindow


class Window(QMainWindow):
    """The few things that the plugin asks of QGIS's main window, made of the real widgets."""

    def __init__(self):
        super().__init__()
        self.canvas, self.bar = QgsMapCanvas(), QgsMessageBar(self)
        self.setCentralWidget(self.canvas)
        self.tools, self.menu = self.addToolBar("Plugins"), self.menuBar().addMenu("Plugins")
        self.mainWindow, self.mapCanvas, self.messageBar = lambda: self, lambda: self.canvas, lambda: self.bar
        self.addToolBarIcon, self.removeToolBarIcon = self.tools.addAction, self.tools.removeAction
        self.addPluginToMenu = lambda _name, action: self.menu.addAction(action)
        self.removePluginMenu = lambda _name, action: self.menu.removeAction(action)

    def look_at(self, crs, x, y, radius):
        self.canvas.setDestinationCrs(QgsCoordinateReferenceSystem(crs))
        self.canvas.setExtent(QgsRectangle(x - radius, y - radius, x + radius, y + radius))

    def click_map(self, x, y):
        QApplication.processEvents()
        pixel = self.canvas.getCoordinateTransform().transform(QgsPointXY(x, y))
        QTest.mouseClick(
            self.canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(round(pixel.x()), round(pixel.y()))
        )

    def markers(self):
        return [item for item in self.canvas.scene().items() if isinstance(item, QgsVertexMarker)]


def type_place(readout, text):
    readout.typed_place.setText(text)
    QTest.keyClick(readout.typed_place, Qt.Key.Key_Return)


def wait_for(condition, seconds=60):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end
        QTest.qWait(10)
