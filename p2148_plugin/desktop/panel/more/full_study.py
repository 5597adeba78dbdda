"""'Full study from ERA5': a place's record is fetched in the background, and its report opened."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingUtils
from qgis.PyQt.QtCore import QObject, QUrl, pyqtSignal
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QMessageBox

from ....basics.errors import InputError
from ....basics.i18n import tr
from ....basics.units import SpeedScale
from ....maps.pages.site_report import NamedSite
from ....maps.sets.locations import maps_folder
from ....observations.fetching.service import NOTICE
from ... import open_meteo
from ...network import fetch_with_qgis, qgis_timeout
from ...tasks import Task
from ...watcher import TITLE
from ..places import Place


class FullStudy(QObject):
    said = pyqtSignal(str)

    def __init__(self, parent: Any) -> None:
        super().__init__(parent)
        self._task: Task | None = None
        self._report = Path()
        self._unit = ""
        self._place = ""

    def start(self, place: Place, scale: SpeedScale) -> None:
        from ....observations.fetching.client import Client
        from ....observations.fetching.study import study_site

        if self._task:
            raise InputError("A study is still running. You can cancel it in the status bar.")
        if not self._may_send():
            return
        client, maps = Client(open_meteo.chosen_server(), fetch_with_qgis, qgis_timeout()), maps_folder()
        report = Path(QgsProcessingUtils.tempFolder()) / f"era5-{os.urandom(4).hex()}" / "report.html"
        site = NamedSite(place.name, place.lat, place.lon)
        self._report = report
        self._unit = scale.unit
        self._place = place.title
        self._task = Task(
            tr("Full study from ERA5"), lambda progress: study_site(site, scale, client, maps, report, progress)
        )
        self._task.taskCompleted.connect(self._succeeded)
        self._task.taskTerminated.connect(self._failed)
        self._task.start()
        self.said.emit(tr("Fetching 30 years of ERA5 for {place}…", place=place.title))

    def _may_send(self) -> bool:
        if open_meteo.has_seen_notice():
            return True
        go_on, cancel = QMessageBox.StandardButton.Ok, QMessageBox.StandardButton.Cancel
        if QMessageBox.question(self.parent(), TITLE, tr(NOTICE), go_on | cancel, cancel) != go_on:
            return False
        open_meteo.note_notice_seen()
        return True

    def _succeeded(self) -> None:
        task, self._task = self._task, None
        if task:
            sentences = [task.result.headline(self._unit), *task.result.grave_warnings(self._unit)[:1]]
            self._say_of_place(" ".join(sentences))
            QDesktopServices.openUrl(QUrl.fromLocalFile(str(self._report)))

    def _failed(self) -> None:
        task, self._task = self._task, None
        self._say_of_place(" ".join(task.messages if task else []) or tr("Cancelled."))

    def _say_of_place(self, message: str) -> None:
        self.said.emit(tr("ERA5 at {place}: {message}", place=self._place, message=message))
