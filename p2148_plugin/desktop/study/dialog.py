"""The window itself. Files are only ever read in tasks, so it never blocks."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QTabWidget, QVBoxLayout

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...observations.sources.guess import Fact
from .. import dialogs
from ..manual import open_manual
from ..tasks import cancel
from ..watcher import Finding
from ..widgets import ERROR_STYLE, attempt, button, plain_label, show_text
from .declared import as_parameters
from .entries import Entries, remember, remembered
from .finding import AnswerPage
from .looking import Looker, Sight
from .preview import Preview
from .reading_form import ReadingForm
from .results_form import ResultsForm
from .running import Run
from .source_picker import SourcePicker

_ALGORITHM = "stationstatistics"


class StudyDialog(QDialog):
    def __init__(self, parent: Any) -> None:
        super().__init__(parent, windowTitle=tr("Study a station"), acceptDrops=True)
        self.picker = SourcePicker()
        self.summary = plain_label()
        self.form = ReadingForm()
        self.results = ResultsForm()
        self.preview = Preview()
        self.answer = AnswerPage()
        self.tabs = QTabWidget(documentMode=True)
        self.error = plain_label()
        self._bar = QProgressBar(visible=False)
        # Run stays enabled while the input is read: the click that ends the typing in a box also starts a reading.
        self.run_button = button(tr("Run"), partial(attempt, self._run, self._complain))
        self.more = button(tr("All the options…"), partial(attempt, self._open_all_options, self._complain))
        self._looker = Looker(self.picker, self)
        self._running: Run | None = None
        self._report = ""  # of the last run
        self._looked_for_height = 0.0
        self._lay_out()

        self._looker.seen.connect(self._show)
        attempt(self._restore, self._complain)
        self.picker.replaced.connect(self._forget_input)
        self.picker.changed.connect(self._input_changed)
        self.form.changed.connect(self._reading_changed)
        self.results.changed.connect(self._results_changed)

    @property
    def is_busy(self) -> bool:
        return self._looker.is_busy or self._running is not None

    def take_finding(self, finding: Finding) -> bool:
        """Show the result if it is that of this window's run, and return whether it was."""
        if not self._report or finding.report != self._report:
            return False
        self.answer.show_finding(finding)
        self.tabs.setCurrentIndex(1)
        return True

    def dragEnterEvent(self, event: Any) -> None:
        if _dropped_path(event):
            event.acceptProposedAction()

    def dropEvent(self, event: Any) -> None:
        if not self._running:
            self.picker.take_path(_dropped_path(event))

    def done(self, code: int) -> None:
        self._take_all_typed()
        self._looker.stop()
        cancel(self._running)
        self._running = None
        super().done(code)

    def _lay_out(self) -> None:
        self.error.setStyleSheet(ERROR_STYLE)
        self.error.hide()
        self.form.setEnabled(False)
        self.tabs.addTab(self.preview, tr("First records"))
        self.tabs.addTab(self.answer, tr("Answer"))
        manual = button(tr("Help"), partial(open_manual, "panel-and-expressions", "study-a-station"))
        close = button(tr("Close"), self.reject)
        buttons = QHBoxLayout()
        for widget in (manual, self.more, self._bar, self.run_button, close):
            buttons.addWidget(widget)
        buttons.insertStretch(3, 1)
        for pushed in (manual, self.more, self.run_button, close):
            pushed.setAutoDefault(False)  # Enter in a box only updates the preview
        layout = QVBoxLayout(self)
        for widget in (self.picker, self.summary, self.form):
            layout.addWidget(widget)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.error)
        layout.addWidget(self.results)
        layout.addLayout(buttons)
        self.resize(self.fontMetrics().horizontalAdvance("0" * 116), 36 * self.fontMetrics().height())

    def _restore(self) -> None:
        entries = remembered(QgsProject.instance())
        self.results.restore(entries.results)
        self.picker.restore(entries.path, entries.layer_id)
        if self.picker.parameters():
            self.form.restore(entries.given)
            self._look()

    def _forget_input(self) -> None:
        """Drop what was entered for the last input, such as its unit and its report's title."""
        self.form.restore({})
        self.results.title.clear()

    def _input_changed(self) -> None:
        self._looker.forget()
        self.preview.clear()
        self.tabs.setCurrentIndex(0)
        self._reading_changed()

    def _reading_changed(self) -> None:
        self._note_change()
        attempt(self._look, self._complain)

    def _results_changed(self) -> None:
        self._note_change()
        if self.results.height_box.value() != self._looked_for_height:
            attempt(self._look, self._complain)

    def _note_change(self) -> None:
        self.answer.mark_out_of_date()
        entries = Entries(
            path=self.picker.path, layer_id=self.picker.layer_id, given=self.form.given, results=self.results.entered()
        )
        remember(entries, QgsProject.instance())

    def _complain(self, message: str) -> None:
        show_text(self.error, self.picker.without_folders(message))

    def _look(self) -> None:
        self._looker.stop()
        self._looked_for_height = self.results.height_box.value()
        has_input = bool(self.picker.parameters())
        self.form.setEnabled(has_input)
        self.summary.clear()
        self._complain("")
        if has_input:
            self._looker.look(self.form.options({"result_height": self._looked_for_height}))
            self.summary.setText(tr("Reading…"))

    def _show(self, sight: Sight) -> None:
        guess = sight.found.guess
        only = Fact(sight.station_ids[0], guess.station.basis) if len(sight.station_ids) == 1 else Fact()
        self.form.show_guess(guess)
        self.form.show_stations(only, sight.station_ids, sight.must_choose)
        self.results.show_conversion(guess.height.value)
        self.preview.show_sight(sight, self.picker.without_folders(" ".join([*guess.warnings, *guess.notes])))
        self.summary.setText(_summary(sight))
        if guess.problems and not self._running:
            self._complain(" ".join(guess.problems))

    def _take_all_typed(self) -> None:
        self.picker.take_typed()
        self.form.take_all_typed()
        self.results.take_all_typed()

    def _parameters(self) -> dict[str, object]:
        self._take_all_typed()
        return {**self.picker.parameters(), **as_parameters({**self.form.values(), **self.results.values()})}

    def _open_all_options(self) -> None:
        dialogs.open_algorithm(_ALGORITHM, self._parameters())
        self.reject()

    def _run(self) -> None:
        parameters = self._parameters()
        if not self.picker.parameters():
            raise InputError("Choose a file, a folder or a layer first.")
        self._running = Run(_ALGORITHM, {**parameters, "REPORT": "TEMPORARY_OUTPUT"})
        self._running.progressChanged.connect(self._show_progress)
        self._running.executed.connect(self._ran)
        self.answer.mark_out_of_date()
        self._complain("")
        self._show_running(True)
        self._running.start()

    def _show_progress(self, percent: float) -> None:
        self._bar.setValue(round(percent))

    def _ran(self, _succeeded: bool, results: dict[str, Any]) -> None:
        """Note which report is ours. The algorithm announces its result, which then comes to `take_finding`."""
        run = self._running
        if run is None:  # the window was closed
            return
        self._running = None
        self._show_running(False)
        self._report = results.get("REPORT", "")
        if not results:
            self._complain(run.feedback.error or tr("Cancelled."))

    def _show_running(self, is_running: bool) -> None:
        self._bar.setValue(0)
        self._bar.setVisible(is_running)
        self._looker.allow_listing(not is_running)
        for widget in (self.picker, self.form, self.results, self.run_button, self.more):
            widget.setEnabled(not is_running)


def _summary(sight: Sight) -> str:
    guess = sight.found.guess
    if not guess.format.value:
        return ""
    facts = [guess.format.value]
    for name, value, basis, _ in guess.shown():
        if name in (tr("Averaging time"), tr("Time zone")) and value != "—":
            facts.append(f"{name}: {value} ({basis})")
    if sight.found.file_count > 1:
        facts.append(tr("one of {count} files", count=sight.found.file_count))
    if len(sight.station_ids) > 1:
        facts.append(tr("{count} stations", count=len(sight.station_ids)))
    return " · ".join(facts)


def _dropped_path(event: Any) -> str:
    for url in event.mimeData().urls():
        if url.isLocalFile():
            return str(url.toLocalFile())
    return ""
