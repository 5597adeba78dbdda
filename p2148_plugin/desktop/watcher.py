"""Tells the desktop when the default map set changes, and carries messages from other threads to it.

These are signals of our own, because those of QGIS's message log differ between QGIS 3 and 4.
"""

from __future__ import annotations

from typing import ClassVar, NamedTuple

from qgis.core import Qgis, QgsMessageLog, QgsProject
from qgis.PyQt.QtCore import QObject, QThread, QTimer, pyqtSignal

from ..maps.sets.locations import default_version

TITLE = "P.2148 Wind"
_POLL_MILLISECONDS = 1000  # for changes made by the command or a file manager
_watchers: list[Watcher] = []


class Finding(NamedTuple):
    """What a study of a station ends with."""

    name: str
    headline: str
    warnings: list[str]  # the worst first
    report: str  # its path, if there is one


class Watcher(QObject):
    found = pyqtSignal(object)
    changed = pyqtSignal()
    warned = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self._version = default_version()
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.look)
        self._timer.start(_POLL_MILLISECONDS)
        for signal in (QgsProject.instance().readProject, QgsProject.instance().cleared):
            signal.connect(self.look)
        _watchers.append(self)

    def look(self, *_: object) -> None:
        version = default_version()
        if version != self._version:
            self._version = version
            _Said.messages.clear()
            self.changed.emit()

    def stop(self) -> None:
        self._timer.stop()
        for signal in (QgsProject.instance().readProject, QgsProject.instance().cleared):
            signal.disconnect(self.look)
        _watchers.remove(self)


class _Said:
    """What has been said of the present default set."""

    version: object = None
    messages: ClassVar[set[str]] = set()


def look_for_change() -> None:
    for watcher in _watchers:
        if watcher.thread() == QThread.currentThread():
            watcher.look()


def announce(finding: Finding) -> None:
    """Show a station's result in the message bar. Any thread may call this."""
    for watcher in _watchers:
        watcher.found.emit(finding)


def warn_once(message: str) -> None:
    """Show a warning that an expression's bare number cannot give. Any thread may call this."""
    version = default_version(), [id(watcher) for watcher in _watchers]
    if version != _Said.version:
        _Said.version = version
        _Said.messages.clear()
    if message not in _Said.messages:
        _Said.messages.add(message)
        QgsMessageLog.logMessage(message, TITLE, Qgis.MessageLevel.Warning, False)
        for watcher in _watchers:
            watcher.warned.emit(message)
