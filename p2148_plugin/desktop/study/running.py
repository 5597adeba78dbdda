"""Running an algorithm in the background as its own dialog would, so that it is in Processing's history."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProject,
)
from qgis.gui import QgsGui

from ..tasks import Feedback, keep


class Run(QgsProcessingAlgRunnerTask):
    def __init__(self, name: str, parameters: dict[str, Any]) -> None:
        algorithm = QgsApplication.processingRegistry().algorithmById(f"p2148:{name}")
        context, feedback = QgsProcessingContext(), Feedback()
        context.setProject(QgsProject.instance())
        _add_to_history(algorithm, parameters, context)
        super().__init__(algorithm, parameters, context, feedback)
        self._context, self.feedback = context, feedback  # the task does not own them

    def start(self) -> None:
        keep(self)


def _add_to_history(algorithm: Any, parameters: dict[str, Any], context: Any) -> None:
    command = algorithm.asPythonCommand(parameters, context)
    if hasattr(QgsGui, "historyProviderRegistry"):  # from QGIS 3.24
        entry = {
            "python_command": command,
            "algorithm_id": algorithm.id(),
            "parameters": algorithm.asMap(parameters, context),
        }
        QgsGui.historyProviderRegistry().addEntry("processing", entry)
    else:
        from processing.core.ProcessingLog import ProcessingLog

        ProcessingLog.addToLog(command)
