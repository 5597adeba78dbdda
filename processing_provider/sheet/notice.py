"""The message that a sheet is ready, with buttons to open it and to edit its layout."""

from __future__ import annotations

from html import escape
from pathlib import Path
from typing import Any

from qgis import utils
from qgis.core import Qgis
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QApplication, QPushButton

from ...p2148_plugin.basics.i18n import tr

_NAME = "p2148SheetNotice"


def announce(target: Path, is_temporary: bool, layout: Any, warnings: list[str]) -> None:
    """Show the message in QGIS's window, if there is one, and in the sheet's dialog, which may cover that."""
    if utils.iface is None:
        return
    for window in [utils.iface, *filter(_is_sheet_dialog, QApplication.topLevelWidgets())]:
        _show(window.messageBar(), target, is_temporary, layout, warnings)


def _is_sheet_dialog(window: Any) -> bool:
    if not (window.isVisible() and window.inherits("QgsProcessingAlgorithmDialogBase")):
        return False
    return hasattr(window, "algorithm") and window.algorithm().id() == "p2148:mapsheet"


def _show(bar: Any, target: Path, is_temporary: bool, layout: Any, warnings: list[str]) -> None:
    """Show the message in place of that of the sheet before."""
    for earlier in bar.items():
        if earlier.objectName() == _NAME:
            bar.popWidget(earlier)
    if is_temporary:
        text = tr("It is in a temporary file. Open it and save a copy to keep it.")
    else:
        text = tr("Saved as {name}.", name=target.name)
    message = bar.createMessage(tr("The map sheet is ready"), escape(" ".join([*warnings, text])))
    message.setObjectName(_NAME)

    open_button = QPushButton(tr("Open"))
    open_button.setToolTip(escape(str(target)))
    open_button.clicked.connect(lambda: QDesktopServices.openUrl(QUrl.fromLocalFile(str(target.absolute()))))
    message.layout().addWidget(open_button)
    edit_button = QPushButton(tr("Edit layout"))
    edit_button.clicked.connect(lambda: _edit(layout))
    layout.destroyed.connect(edit_button.hide)
    message.layout().addWidget(edit_button)
    bar.pushWidget(message, Qgis.MessageLevel.Warning if warnings else Qgis.MessageLevel.Success, 0)


def _edit(layout: Any) -> None:
    if not sip.isdeleted(layout):
        utils.iface.openLayoutDesigner(layout)
