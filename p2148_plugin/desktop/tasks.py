"""A job in QGIS's task manager, so that the interface never waits for it."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingFeedback, QgsTask
from qgis.PyQt import sip

from ..basics.errors import P2148Error
from ..basics.progress import Progress

_running: list[Any] = []  # QGIS keeps only the C++ half alive


class Task(QgsTask):
    """Runs a job in the background. When it ends, `messages` are its warnings, or else its error."""

    def __init__(self, title: str, job: Callable[[Progress], Any]) -> None:
        super().__init__(title)
        self._job = job
        self.messages: list[str] = []
        self.result: Any = None

    def start(self) -> None:
        keep(self)

    def run(self) -> bool:
        progress = Progress(lambda done: self.setProgress(100 * done), self.isCanceled, on_warning=self.messages.append)
        try:
            self.result = self._job(progress)
        except (P2148Error, OSError) as error:
            self.messages = [str(error)]
            return False
        return True


class Feedback(QgsProcessingFeedback):
    """Keeps the first error and the warnings of an algorithm that runs without its dialog."""

    def __init__(self) -> None:
        super().__init__()
        self.error = ""
        self.warnings: list[str] = []

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.error = self.error or error

    def pushWarning(self, warning: str) -> None:
        self.warnings.append(warning)


def keep(task: Any) -> None:
    """Start a task, and hold it until it ends or the plugin unloads."""
    _running[:] = [*(other for other in _running if not sip.isdeleted(other)), task]
    QgsApplication.taskManager().addTask(task)


def cancel(task: Any) -> None:
    """Ask a task to stop, if there is one and QGIS has not deleted it yet."""
    if task and not sip.isdeleted(task):
        task.cancel()


def cancel_all() -> None:
    while _running:
        task = _running.pop()
        if not sip.isdeleted(task):
            task.cancel()
            task.waitForFinished()


def cancel_runs_of(provider: Any) -> None:
    """Stop the algorithms that Processing's dialogs are running. Such a task names its algorithm only in its title."""
    names = [algorithm.displayName() for algorithm in provider.algorithms()]
    running = []
    for task in QgsApplication.taskManager().activeTasks():
        if isinstance(task, QgsProcessingAlgRunnerTask) and any(name in task.description() for name in names):
            running.append(task)
    for task in running:
        if not sip.isdeleted(task):
            task.cancel()
            task.waitForFinished()
            QgsApplication.processEvents()  # so that its dialog hears of the end now
