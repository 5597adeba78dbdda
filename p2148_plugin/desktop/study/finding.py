"""A station's result in the message bar."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ...basics.i18n import tr
from ..watcher import Finding
from ..widgets import button, plain_label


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
