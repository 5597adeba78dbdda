"""The dock: the first-run page while there is no map set, and the readout once there is."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsFillSymbol, QgsProject, QgsVectorLayer
from qgis.gui import QgsDockWidget
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QScrollArea, QStackedWidget

from ..basics.errors import P2148Error
from ..basics.i18n import tr
from ..maps.sets.mapset import MapSet, NoMapSet, shared_map_set
from .get_maps import GetMaps
from .picker import Picker
from .readout import Readout


class Panel(QgsDockWidget):
    def __init__(self, canvas: Any, action: Any, parent: Any) -> None:
        super().__init__("P.2148 Wind", parent)
        self.setObjectName("P2148WindPanel")
        self._canvas, self._action = canvas, action
        self.get_maps, self.readout, self.picker = GetMaps(), Readout(), Picker(canvas)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.get_maps)
        self._pages.addWidget(self.readout)
        scrolling = QScrollArea(widgetResizable=True, frameShape=QScrollArea.Shape.NoFrame)  # for a shared dock area
        scrolling.setWidget(self._pages)
        scrolling.setMinimumWidth(self.readout.minimumWidth() + scrolling.verticalScrollBar().sizeHint().width())
        self.setWidget(scrolling)
        self.picker.setAction(action)
        self.picker.picked.connect(self._add_place)
        self.picker.missed.connect(self.readout.say)
        self.readout.places_changed.connect(self.picker.mark)
        self.readout.other_maps_wanted.connect(self.offer_maps)
        self.get_maps.done.connect(self._maps_arrived)
        self.closed.connect(self._put_away)

    def start_picking(self) -> None:
        if self._default_set() is None:
            self._action.setChecked(False)
            return
        self._pages.setCurrentWidget(self.readout)
        self.readout.refresh()
        self.picker.mark(self.readout.places)
        self._add_world_if_empty()
        self._canvas.setMapTool(self.picker)

    def stop_picking(self) -> None:
        self._canvas.unsetMapTool(self.picker)

    def offer_maps(self) -> None:
        if maps := self._default_set():
            self.get_maps.offer(maps)
            self._pages.setCurrentWidget(self.get_maps)

    def show_new_set(self) -> None:
        if self._default_set():
            self.readout.refresh()
            if self._pages.currentWidget() is self.get_maps:
                self.offer_maps()

    def shut_down(self) -> None:
        self.closed.disconnect(self._put_away)
        self.get_maps.done.disconnect(self._maps_arrived)
        self.get_maps.cancel(wait=True)
        self.picker.shut_down()
        sip.delete(self.picker)

    def _default_set(self) -> MapSet | None:
        """If there is none to use, turn to the first-run page."""
        try:
            return shared_map_set()
        except P2148Error as error:
            self.get_maps.offer(None, "" if isinstance(error, NoMapSet) else str(error))
            self._pages.setCurrentWidget(self.get_maps)
            return None

    def _add_place(self, lat: float, lon: float) -> None:
        if self._default_set():
            self._pages.setCurrentWidget(self.readout)
            self.readout.add_place(lat, lon)

    def _maps_arrived(self, warnings: str) -> None:
        self.start_picking()
        if warnings:
            self.readout.say(warnings)

    def _put_away(self) -> None:
        self.stop_picking()
        self.picker.mark([])

    def _add_world_if_empty(self) -> None:
        """A new user's project has nothing to click on."""
        world = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
        if QgsProject.instance().count() or not world.exists():
            return
        layer = QgsVectorLayer(f"{world}|layername=countries", tr("World"))
        if layer.isValid():
            layer.setReadOnly(True)
            layer.renderer().setSymbol(QgsFillSymbol.createSimple({"color": "#e0dcca", "outline_color": "#a8a490"}))
            QgsProject.instance().addMapLayer(layer)
