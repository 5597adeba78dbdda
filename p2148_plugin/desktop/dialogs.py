"""The dialogs that the plugin has opened, so that it can close them when it unloads."""

from __future__ import annotations

from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDockWidget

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


def _frame_of(widget: Any) -> Any:
    """Return the dialog or dock that holds a widget. It would stay open and empty if only the widget were closed."""
    frame = widget
    while frame is not None and not isinstance(frame, (QDialog, QDockWidget)):
        frame = frame.parentWidget()
    return widget if frame is None else frame
