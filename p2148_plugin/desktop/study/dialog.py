"""The window itself. Files are only ever read in tasks, so it never blocks."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QHBoxLayout, QLabel, QProgressBar, QVBoxLayout

from ...basics.errors import P2148Error
from ...basics.i18n import tr
from ...basics.typed import parse_roughness
from ...basics.units import UNITS
from ...observations.inspection import Inspection
from ...observations.sources.guess import Guess
from .. import dialogs
from ..manual import open_manual
from ..panel.places import panel_scale
from ..tasks import Task
from ..widgets import ERROR_STYLE, TerrainBox, button, guard_from_wheel, gust_box, height_box, plain_label
from .preview import Preview
from .reading_form import ReadingForm
from .running import Run
from .source_picker import SourcePicker

_ALGORITHM = "stationstatistics"


class StudyDialog(QDialog):
    def __init__(self, parent: Any) -> None:
        super().__init__(parent, windowTitle=tr("Study a station"), acceptDrops=True)
        self.picker, self.form, self.preview = SourcePicker(), ReadingForm(), Preview()
        self.summary, self.error, self._bar = plain_label(), plain_label(), QProgressBar()
        self.error.setStyleSheet(ERROR_STYLE)
        self.height_box, self.terrain, self.gust, self.unit = height_box(), TerrainBox(), gust_box(), QComboBox()
        self.unit.addItems(list(UNITS))
        panel = panel_scale()  # not its terrain, which also converts the input
        self.height_box.setValue(panel.height)
        self.gust.setValue(panel.gust or 0)
        self.unit.setCurrentText(panel.unit)
        guard_from_wheel(self.height_box, self.gust, self.unit)
        self.run_button = button(tr("Run"), partial(self._attempt, self._run))
        self.more = button(tr("All the options…"), partial(self._attempt, self._open_all_options))
        self._looking: Task | None = None
        self._running: Run | None = None
        self._lay_out()
        self.picker.changed.connect(self.form.forget)
        for signal in (self.picker.changed, self.form.changed):
            signal.connect(partial(self._attempt, self._look))
        self._show(None)

    @property
    def is_busy(self) -> bool:
        return bool(self._looking or self._running)

    def dragEnterEvent(self, event: Any) -> None:
        if _dropped_path(event):
            event.acceptProposedAction()

    def dropEvent(self, event: Any) -> None:
        if not self._running:
            self.picker.take_path(_dropped_path(event))

    def done(self, code: int) -> None:
        tasks, self._looking, self._running = (self._looking, self._running), None, None
        for task in tasks:
            if task and not sip.isdeleted(task):
                task.cancel()
        super().done(code)

    def _lay_out(self) -> None:
        results, buttons = QHBoxLayout(), QHBoxLayout()
        asked = (
            (tr("Height of the results"), self.height_box),
            (tr("Terrain"), self.terrain),
            (tr("Gust"), self.gust),
            (tr("Unit of the report"), self.unit),
        )
        for label, box in asked:
            results.addWidget(QLabel(label))
            results.addWidget(box, 1)
        manual = button(tr("Help"), partial(open_manual, "stations"))
        close = button(tr("Close"), self.reject)
        for widget in (manual, self.more, self._bar, self.run_button, close):
            buttons.addWidget(widget)
        buttons.insertStretch(3, 1)
        for pushed in (manual, self.more, self.run_button, close):
            pushed.setAutoDefault(False)  # Enter in a box only updates the preview
        layout = QVBoxLayout(self)
        for widget in (self.picker, self.summary, self.form):
            layout.addWidget(widget)
        layout.addWidget(self.preview, 1)
        layout.addWidget(self.error)
        layout.addLayout(results)
        layout.addLayout(buttons)
        self.resize(self.fontMetrics().horizontalAdvance("0" * 112), 27 * self.fontMetrics().height())

    def _attempt(self, job: Callable[[], None]) -> None:
        try:
            job()
        except P2148Error as error:
            self._complain(str(error))

    def _complain(self, message: str) -> None:
        self.error.setText(message)
        self.error.setVisible(bool(message))

    def _look(self) -> None:
        self.run_button.setEnabled(False)
        self._looking = None  # whatever it finds is out of date
        if not self.picker.parameters():
            self._show(None)
            return
        task = self._looking = Task(tr("Study a station"), self.picker.inspector(self.form.options()))
        task.taskCompleted.connect(self._looked)
        task.taskTerminated.connect(self._looked)
        self.summary.setText(tr("Reading…"))
        task.start()

    def _looked(self) -> None:
        task = self._looking
        if task is not None and task is self.sender():
            self._looking = None
            self._show(task.result or Inspection(Guess(file="", problems=tuple(task.messages) or (tr("Cancelled."),))))

    def _show(self, found: Inspection | None) -> None:
        shown = found or Inspection(Guess(file=""))
        self.form.show_found(shown)
        self.preview.show_found(shown.of_station(self.form.boxes["station"].currentText()))
        self.summary.setText(_summary(shown))
        self._complain(" ".join(shown.guess.problems))
        self._show_running(False)
        self.form.setEnabled(found is not None)
        self.run_button.setEnabled(found is not None and not shown.guess.problems)

    def _parameters(self) -> dict[str, object]:
        return {
            **self.picker.parameters(),
            **self.form.parameters(),
            "RESULT_HEIGHT": self.height_box.value(),
            "ROUGHNESS": parse_roughness(self.terrain.terrain()),
            "GUST": self.gust.value() or None,
            "REPORT_UNIT": self.unit.currentIndex(),
        }

    def _open_all_options(self) -> None:
        dialogs.open_algorithm(_ALGORITHM, self._parameters())
        self.reject()

    def _run(self) -> None:
        self._running = Run(_ALGORITHM, {**self._parameters(), "REPORT": "TEMPORARY_OUTPUT"})
        self._running.progressChanged.connect(self._show_progress)
        self._running.executed.connect(self._ran)
        self._complain("")
        self._show_running(True)
        self._running.start()

    def _show_progress(self, percent: float) -> None:
        self._bar.setValue(round(percent))

    def _ran(self, _succeeded: bool, results: dict[str, Any]) -> None:
        """The algorithm itself puts its result in the message bar."""
        run, self._running = self._running, None
        if run and results:
            self.accept()
        elif run:
            self._show_running(False)
            self._complain(run.feedback.error or tr("Cancelled."))

    def _show_running(self, is_running: bool) -> None:
        self._bar.setVisible(is_running)
        for widget in (self.picker, self.form, self.run_button, self.more):
            widget.setEnabled(not is_running)


def _summary(found: Inspection) -> str:
    if not found.guess.format.value:
        return ""
    wanted = (tr("Averaging time"), tr("Time zone"))
    facts = [
        f"{name}: {value} ({basis})" for name, value, basis, _ in found.guess.shown() if name in wanted and value != "—"
    ]
    if found.file_count > 1:
        facts.append(tr("one of {count} files", count=found.file_count))
    return " · ".join([found.guess.format.value, *facts])


def _dropped_path(event: Any) -> str:
    return next((str(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()), "")
