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
    """In a label that wraps, because the bar's own text shows one line."""
    more = tr("({count} more in the report.)", count=len(finding.warnings) - 1) * (len(finding.warnings) > 1)
    lines = [f"{finding.name}: {finding.headline}", " ".join([*finding.warnings[:1], more]).strip()]
    item = bar.createMessage("")
    item.layout().addWidget(plain_label("\n".join(filter(None, lines))), 1)
    if finding.report:
        address = QUrl.fromLocalFile(finding.report)
        item.layout().addWidget(button(tr("Open report"), lambda: QDesktopServices.openUrl(address)))
    bar.pushWidget(item, Qgis.MessageLevel.Warning if finding.warnings else Qgis.MessageLevel.Success, 0)
    return item
