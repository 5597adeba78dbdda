"""The page of map sets: those that are known, and the ways to get another."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Callable

from qgis.core import QgsProject
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QFileDialog, QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from ...basics.errors import P2148Error
from ...basics.i18n import tr
from ...basics.progress import Progress
from ...maps.archive.address import ITU_URL
from ...maps.archive.demo import import_demo
from ...maps.archive.download import download_maps
from ...maps.archive.importing import import_maps
from ...maps.sets import manifest
from ...maps.sets.locations import maps_folder
from ...maps.sets.mapset import MapSet
from ...maps.sets.provenance import BUILT
from .. import settings
from ..manual import open_manual
from ..network import fetch_with_qgis, qgis_timeout
from ..tasks import Task
from ..watcher import look_for_change
from ..widgets import ERROR_STYLE, button, plain_label, row
from .set_list import SetList, make_default


class GetMaps(QWidget):
    done = pyqtSignal(str)  # with any warnings

    def __init__(self) -> None:
        super().__init__()
        self._task: Task | None = None
        self._intro, self.message = plain_label(), plain_label()
        self.download = button(tr("Download from ITU"), self._download)
        self.import_file = button(tr("Import a file…"), self._import)
        self.demo = button(tr("Try the demo data"), self._try_demo)
        self._existing = button(tr("Use an existing map set…"), self._choose)
        self._back = button(tr("Back"), lambda: self.done.emit(""))
        self._bar, self._cancel = QProgressBar(), button(tr("Cancel"), self.cancel)
        running = QHBoxLayout()
        running.addWidget(self._bar)
        running.addWidget(self._cancel)
        layout = QVBoxLayout(self)
        self.sets = SetList()
        self.sets.chosen.connect(self._use)
        layout.addWidget(self._intro)
        layout.addWidget(self.message)
        layout.addWidget(self.sets, 10)
        for widget in (self.download, self.import_file, self.demo):
            layout.addWidget(widget)
        layout.addLayout(running)
        layout.addStretch(1)
        layout.addLayout(row(self._existing, button(tr("Help"), lambda: open_manual("getting-the-maps")), stretch=1))
        layout.addWidget(self._back)
        self._show_running(False)

    def offer(self, current: MapSet | None, fault: str = "") -> None:
        self.sets.fill()
        if self.sets.count():
            self._intro.setText(tr("Click a map set to use it, or get new maps:"))
        else:
            self._intro.setText(
                tr("P.2148 Wind needs ITU's wind maps, which may not be shipped with it. Get them once:")
            )
        replaced = maps_folder(project_folder="")
        is_error = bool(fault)
        if current and current.folder == replaced and current.source.kind != BUILT:
            fault = tr(
                "New maps will replace those in {folder}: {source}", folder=replaced, source=current.source.shown
            )
        self._say(fault, is_error)
        # Demo data must never take the place of a real set, even a damaged one.
        self.demo.setVisible(current is None and not fault)
        self._back.setVisible(current is not None)

    def cancel(self, wait: bool = False) -> None:
        task = self._task
        if task:
            task.cancel()
            if wait:
                task.waitForFinished()

    def _download(self) -> None:
        timeout = qgis_timeout()
        self._start(lambda progress: download_maps(ITU_URL, None, fetch_with_qgis, progress, timeout))

    def _try_demo(self) -> None:
        if (maps_folder() / manifest.NAME).exists():  # imported some other way since this page was shown
            self.done.emit("")
        else:
            self._start(lambda progress: import_demo(None, progress))

    def _import(self) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self, tr("ITU's zip, or one of its text files"), "", "*.zip *.ZIP *.txt *.TXT"
        )
        if name:
            self._start(lambda progress: import_maps(Path(name), None, progress))

    def _choose(self) -> None:
        folder = QFileDialog.getExistingDirectory(self, tr("The folder of a map set"), str(maps_folder()))
        if folder:
            self._use(folder)

    def _use(self, folder: str) -> None:
        try:
            if make_default(Path(folder), self):
                overridden = os.environ.get("P2148_MAPS") and maps_folder().resolve() != Path(folder).resolve()
                self.done.emit(tr("The environment variable P2148_MAPS overrides your choice.") if overridden else "")
        except P2148Error as error:
            self._say(str(error), is_error=True)

    def _start(self, job: Callable[[Progress], Path]) -> None:
        self._task = Task(tr("Getting wind maps"), job)
        self._task.progressChanged.connect(self._show_progress)
        self._task.taskCompleted.connect(self._succeeded)
        self._task.taskTerminated.connect(self._failed)
        self._say("", is_error=False)
        self._show_running(True)
        self._task.start()

    def _show_progress(self, percent: float) -> None:
        self._bar.setValue(round(percent))

    def _succeeded(self) -> None:
        if self._task:
            settings.adopt_new_default(self._task.result, QgsProject.instance())
        look_for_change()
        self.done.emit(self._finish())

    def _failed(self) -> None:
        self._say(self._finish(), is_error=True)

    def _say(self, text: str, is_error: bool) -> None:
        self.message.setText(text)
        self.message.setStyleSheet(ERROR_STYLE if is_error and text else "")

    def _finish(self) -> str:
        task, self._task = self._task, None
        self._show_running(False)
        return "\n".join(task.messages[:3]) if task else ""

    def _show_running(self, running: bool) -> None:
        self._bar.setValue(0)
        for widget in (self._bar, self._cancel):
            widget.setVisible(running)
        for widget in (self.download, self.import_file, self.demo, self.sets, self._existing, self._back):
            widget.setEnabled(not running)
