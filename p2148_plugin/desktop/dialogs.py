"""The dialogs that the plugin has opened, so that it can close them when it unloads."""

from __future__ import annotations

from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt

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
        if not sip.isdeleted(dialog := _open.pop()):
            dialog.close()
