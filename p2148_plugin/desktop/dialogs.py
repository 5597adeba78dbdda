"""The plugin's windows and its algorithms' dialogs, which must all close when it unloads."""

from __future__ import annotations

from typing import Any

from qgis import gui
from qgis.core import QgsProcessingModelAlgorithm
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
    for widget in QApplication.allWidgets():
        if isinstance(widget, ALGORITHM_DIALOG) and not sip.isdeleted(widget) and _uses(widget.algorithm(), provider):
            widget.cancelButton().click()
            _frame_of(widget).close()


def _uses(algorithm: Any, provider: Any) -> bool:
    """Tell whether an algorithm is the provider's, or is a model with a step that is."""
    if isinstance(algorithm, QgsProcessingModelAlgorithm):
        steps = algorithm.childAlgorithms().values()
        return any(step.algorithmId().startswith(f"{provider.id()}:") for step in steps)
    # By its class, since asking for its provider would crash if another plugin has unloaded that.
    return type(algorithm) in {type(ours) for ours in provider.algorithms()}


def _frame_of(widget: Any) -> Any:
    """Return the dialog or dock that holds a widget. It would stay open and empty if only the widget were closed."""
    frame = widget
    while frame is not None and not isinstance(frame, (QDialog, QDockWidget)):
        frame = frame.parentWidget()
    return widget if frame is None else frame
