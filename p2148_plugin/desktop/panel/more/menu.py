"""The More menu: what can be done with the panel's places and its question."""

from __future__ import annotations

from typing import Any, Callable

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QLabel, QMenu, QWidgetAction

from ....basics.i18n import tr
from ....maps.queries import wind_field
from ....maps.sets.listing import list_sets
from ....maps.sets.mapset import shared_map_set
from ...widgets import ask_where_to_save, attempt
from ..answers import map_use
from ..live_map import LiveMap
from ..places import COLOURS, Place
from ..state import PanelState
from . import linking
from .full_study import FullStudy


class MoreMenu(QMenu):
    said = pyqtSignal(str)
    zoom_wanted = pyqtSignal(object)  # a Place

    def __init__(self, state: PanelState, live_map: LiveMap, canvas: Any, parent: Any) -> None:
        super().__init__(parent)
        self._state = state
        self._questions = state.questions
        self._live_map = live_map
        self._canvas = canvas
        self._full_study = FullStudy(parent)
        self._full_study.said.connect(self.said)
        self.make_map = self._add(tr("Make the wind map"), self._add_map)
        self.save_map = self._add(tr("Save this map…"), self._save_map)
        self.addSeparator()
        self.take_selected = self._add(tr("Take the selected points"), self._take_selected)
        self.as_layer = self._add(tr("Save the places as a layer"), self._add_layer)
        self.report = self._add(tr("Open the site report"), self._open_report)
        self.sheet = self._add(tr("Map sheet…"), self._open_sheet_dialog)
        self.addSeparator()
        self.heading = QLabel(textFormat=Qt.TextFormat.PlainText, styleSheet="font-weight: bold; padding: 3px 8px")
        holder = QWidgetAction(self)  # not a section's title, which some styles do not draw
        holder.setDefaultWidget(self.heading)
        self.addAction(holder)
        self.zoom = self._add(tr("Zoom to the place"), lambda: self.zoom_wanted.emit(state.chosen_place))
        self.study = self._add(tr("Full study from ERA5"), self._study)
        self.compare = self.addMenu(tr("Compare with another map set"))
        self.compare.aboutToShow.connect(self._list_other_sets)

    def offer(self, chosen: Place | None) -> None:
        """Name the place on which the last entries act. With none, disable all that need one."""
        for entry in (self.as_layer, self.report, self.sheet, self.zoom, self.study, self.compare):
            entry.setEnabled(chosen is not None)
        self.heading.setText(tr("For {place}:", place=chosen.title if chosen else "—"))

    def _add(self, text: str, job: Callable[[], None]) -> Any:
        action = self.addAction(text)
        action.triggered.connect(lambda: attempt(job, self.said.emit))
        return action

    def _take_selected(self) -> None:
        self._state.add_places(linking.selected_points(self._canvas.currentLayer(), len(COLOURS)))

    def _add_layer(self) -> None:
        linking.add_places_layer(self._state.places, self._questions.scale(), self._questions.p())
        self.said.emit(tr("The new layer is temporary. To keep it, right-click it and choose Make Permanent."))

    def _add_map(self) -> None:
        self._live_map.add(map_use(shared_map_set(), self._questions.scale(), []), self._questions.p())

    def _save_map(self) -> None:
        scale = self._questions.scale()
        p = self._questions.p()
        suggestion = f"{wind_field(p, prefix='wind_')}.tif"
        target = ask_where_to_save(self.parent(), tr("Save this map…"), suggestion, {"GeoTIFF": [".tif", ".tiff"]})
        if target:
            warnings = linking.save_map(scale, p, target)
            saved = tr("The map was saved as {name}, and is in the project.", name=target.name)
            self.said.emit(" ".join([saved, *warnings]))

    def _open_report(self) -> None:
        speed = self._questions.limit() if self._questions.speed.text().strip() else None
        linking.open_site_report(self._state.places, self._questions.scale(), speed)

    def _open_sheet_dialog(self) -> None:
        linking.open_sheet_dialog(self._state.places, self._questions.scale(), self._questions.p())

    def _study(self) -> None:
        self._full_study.start(self._state.chosen_place, self._questions.scale())

    def _list_other_sets(self) -> None:
        self.compare.clear()
        for entry in list_sets():
            if not entry.is_default and not entry.fault:
                action = self.compare.addAction(f"{entry.source} ({entry.folder.name})".replace("&", "&&"))
                action.triggered.connect(lambda _, folder=entry.folder: self._state.change(compared_set=str(folder)))
        if self.compare.isEmpty():
            self.compare.addAction(tr("There is no other map set. Add one under Maps…")).setEnabled(False)
