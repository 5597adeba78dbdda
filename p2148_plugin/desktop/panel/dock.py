"""The dock: the first-run page while there is no map set, and the readout once there is."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QStackedWidget

from ...basics.errors import P2148Error
from ...maps.sets.mapset import MapSet, NoMapSet, shared_map_set
from ..widgets import scrolling
from .get_maps import GetMaps
from .more.linking import add_world_if_empty
from .picker import Picker
from .readout import Readout

_GET_MAPS, _READOUT = range(2)  # the pages


def _project_signals() -> list[Any]:
    return [QgsProject.instance().readProject, QgsProject.instance().cleared]


class Panel(QgsDockWidget):
    def __init__(self, canvas: Any, action: Any, parent: Any) -> None:
        super().__init__("P.2148 Wind", parent)
        self.setObjectName("P2148WindPanel")
        self._canvas, self._action = canvas, action
        self.get_maps = GetMaps()
        self.readout = Readout(canvas)
        self.picker = Picker(canvas)
        self._is_first_run = False
        self._pages = QStackedWidget()
        self._pages.addWidget(scrolling(self.get_maps))
        self._pages.addWidget(self.readout)
        self.setWidget(self._pages)
        self.picker.setAction(action)
        self.picker.picked.connect(self._add_place)
        self.picker.missed.connect(self.readout.say)
        self.readout.state.changed.connect(self._mark)
        self.readout.state.fell_outside.connect(self.picker.show_outline)
        self.readout.other_maps_wanted.connect(self.offer_maps)
        self.get_maps.done.connect(self._maps_arrived)
        self.closed.connect(self._put_away)
        self.opened.connect(self._bring_out)
        self.readout.more.zoom_wanted.connect(self.picker.zoom_to)
        self.readout.answers.zoom_wanted.connect(self.picker.zoom_to)
        for signal in _project_signals():
            signal.connect(self.readout.state.restore)
        self.readout.state.restore()

    def start_picking(self) -> None:
        if self._default_set() is None:
            self._action.setChecked(False)
            return
        self._pages.setCurrentIndex(_READOUT)
        self.readout.refresh()
        self.picker.mark(self.readout.places)
        add_world_if_empty()
        self._canvas.setMapTool(self.picker)

    def show_answers(self) -> None:
        if self._default_set():
            self._pages.setCurrentIndex(_READOUT)
            self.readout.state.restore()

    def stop_picking(self) -> None:
        self._canvas.unsetMapTool(self.picker)

    def offer_maps(self) -> None:
        maps = self._default_set()
        if maps:
            self.get_maps.offer(maps)
            self._pages.setCurrentIndex(_GET_MAPS)

    def show_new_set(self) -> None:
        if self._default_set():
            self.readout.refresh()
            self.picker.show_outline(None)
            if self._pages.currentIndex() == _GET_MAPS:
                self.offer_maps()

    def shut_down(self) -> None:
        for signal in _project_signals():
            signal.disconnect(self.readout.state.restore)
        self.opened.disconnect(self._bring_out)
        self.closed.disconnect(self._put_away)
        self.get_maps.done.disconnect(self._maps_arrived)
        self.get_maps.cancel(wait=True)
        self.readout.live_map.shut_down()
        self.readout.cyclones.shut_down()
        self.picker.shut_down()
        sip.delete(self.picker)

    def _default_set(self) -> MapSet | None:
        """Return the default map set. If there is none to use, turn to the first-run page."""
        try:
            return shared_map_set()
        except P2148Error as error:
            self._is_first_run = isinstance(error, NoMapSet)
            self.get_maps.offer(None, fault="" if self._is_first_run else str(error))
            self._pages.setCurrentIndex(_GET_MAPS)
            return None

    def _add_place(self, lat: float, lon: float) -> None:
        if self._default_set():
            self._pages.setCurrentIndex(_READOUT)
            self.readout.add_place(lat, lon)

    def _maps_arrived(self, warnings: str) -> None:
        was_first_run = self._is_first_run
        self._is_first_run = False
        self.start_picking()  # which notes it again if there is still no set
        if was_first_run and not self._is_first_run:
            self.readout.more.make_map.trigger()
        if warnings:
            self.readout.say(warnings)

    def _mark(self, *_: object) -> None:
        self.picker.mark([] if self.isHidden() else self.readout.places)

    def _bring_out(self) -> None:
        self.readout.state.note_closed(False)
        self._mark()

    def _put_away(self) -> None:
        self.readout.state.note_closed(True)
        self.stop_picking()
        self.picker.mark([])
