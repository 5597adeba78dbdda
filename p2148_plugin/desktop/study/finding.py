"""A station's result, in the study's window or else in the message bar."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QVBoxLayout, QWidget

from ...basics.i18n import tr
from ..watcher import Finding
from ..widgets import NOTICE_STYLE, button, plain_label, row, scrolling


class AnswerPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._report = ""
        self.headline = plain_label(tr("Press Run for the recommended 100-year wind."))
        self.out_of_date = plain_label(tr("This answer is for earlier entries. Press Run for a new one."))
        self.out_of_date.setStyleSheet(NOTICE_STYLE)
        self.out_of_date.hide()
        self.warnings = plain_label()
        self.warnings.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.open_report = button(tr("Open report"), lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(self._report)))
        self.open_report.setAutoDefault(False)
        self.open_report.hide()
        layout = QVBoxLayout(self)
        layout.addWidget(self.out_of_date)
        layout.addLayout(row(self.headline, self.open_report, stretch=1))
        layout.addWidget(scrolling(self.warnings), 1)

    def show_finding(self, finding: Finding) -> None:
        self._report = finding.report
        self.headline.setText(f"{finding.name}: {finding.headline}")
        self.headline.setStyleSheet("font-weight: bold")
        self.warnings.setText("\n".join(f"⚠ {warning}" for warning in finding.warnings))
        self.open_report.show()
        self.out_of_date.hide()

    def mark_out_of_date(self) -> None:
        """Grey the answer, but keep it: its warnings may say what to correct."""
        if self._report:
            self.headline.setStyleSheet("color: gray")
            self.out_of_date.show()


def push_finding(bar: Any, finding: Finding) -> Any:
    """Show a result in a label that wraps, because the bar's own text shows one line."""
    text = f"{finding.name}: {finding.headline}"
    if finding.warnings:
        text += "\n" + finding.warnings[0]
    if len(finding.warnings) > 1:
        text += " " + tr("({count} more in the report.)", count=len(finding.warnings) - 1)
    item = bar.createMessage("")
    item.layout().addWidget(plain_label(text), 1)
    if finding.report:
        address = QUrl.fromLocalFile(finding.report)
        item.layout().addWidget(button(tr("Open report"), lambda: QDesktopServices.openUrl(address)))
    bar.pushWidget(item, Qgis.MessageLevel.Warning if finding.warnings else Qgis.MessageLevel.Success, 0)
    return item
