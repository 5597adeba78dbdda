"""The plugin's windows and its algorithms' dialogs, which must all close when it unloads."""

from __future__ import annotations

from typing import Any

from qgis import gui
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QApplication, QDialog, QDockWidget

# It has the first name from QGIS 4.2.
ALGORITHM_DIALOG = getattr(gui, "QgsProcessingAlgorithmWidgetBase", None) or gui.QgsProcessingAlgorithmDialogBase
_open: list[Any] = []


def show(dialog: Any) -> Any:
    _open[:] = [*(other for other in _open if not sip.isdeleted(other)), dialog]
    if hasattr(dialog, "showWidget"):  # from QGIS 4.2, an algorithm's is a widget that finds its own dock or dialog
        dialog.showWidget()
    else:
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.show()
    return dialog


def open_algorithm(name: str, parameters: dict[str, Any] | None = None) -> Any:
    import processing

    return show(processing.createAlgorithmDialog(f"p2148:{name}", parameters or {}))


def close_all() -> None:
    while _open:
        dialog = _open.pop()
        if not sip.isdeleted(dialog):
            _frame_of(dialog).close()


def close_those_of(provider: Any) -> None:
    """Close the dialogs of a provider's algorithms, whoever opened them. QGIS would crash on Run once it has gone."""
    ours = {type(algorithm) for algorithm in provider.algorithms()}
    for widget in QApplication.allWidgets():
        if isinstance(widget, ALGORITHM_DIALOG) and not sip.isdeleted(widget) and type(widget.algorithm()) in ours:
            widget.cancelButton().click()
            _frame_of(widget).close()


def _frame_of(widget: Any) -> Any:
    """Return the dialog or dock that holds a widget. It would stay open and empty if only the widget were closed."""
    frame = widget
    while frame is not None and not isinstance(frame, (QDialog, QDockWidget)):
        frame = frame.parentWidget()
    return widget if frame is None else frame
