"""What QGIS loads and unloads."""

from __future__ import annotations

import sys
from functools import partial
from html import escape
from typing import Any, Callable

from qgis.core import Qgis, QgsApplication, QgsExpression, QgsLayout, QgsProject, QgsVectorLayer
from qgis.gui import QgsGui
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from ..basics.i18n import tr
from ..basics.resources import RESOURCES
from . import dialogs, settings, tasks
from .expressions.functions import functions
from .manual import open_manual
from .panel.places import was_open
from .watcher import Finding, Watcher

_MENU = "P.2148 Wind"
_MENU_ALGORITHMS = (
    "samplepoints",
    "rendermap",
    "mapsheet",
    "exceedancepoints",
    "exceedancemap",
    "sitereport",
)


class Plugin:
    def __init__(self, iface: Any, make_provider: Callable[[], Any]) -> None:
        self._iface, self._make_provider = iface, make_provider
        self._provider: Any = None
        self._widget_factory: Any = None
        self._functions: list[Any] = []
        self.actions: list[Any] = []
        self.panel: Any = None
        self._watcher: Watcher | None = None
        self._warnings: dict[str, Any] = {}
        self._finding: Any = None
        self._study: Any = None

    def initProcessing(self) -> None:
        if self._provider is None:
            settings.apply()
            self._provider = self._make_provider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            self._functions = [f for f in functions() if QgsExpression.registerFunction(f)]

    def initGui(self) -> None:
        self.initProcessing()
        self._widget_factory = self._provider.widget_factory()
        QgsGui.processingGuiRegistry().addParameterWidgetFactory(self._widget_factory)
        self._watcher = Watcher()
        self._watcher.warned.connect(self._show_warning, Qt.ConnectionType.QueuedConnection)
        self._watcher.changed.connect(self._show_new_set)
        self._watcher.found.connect(self._show_finding, Qt.ConnectionType.QueuedConnection)
        QgsProject.instance().readProject.connect(self._reopen_panel)
        pick = self._add_action(tr("Wind at a click"), self._toggle_picking)
        pick.setCheckable(True)
        self._iface.addToolBarIcon(pick)
        self._add_action(tr("Get or choose maps…"), lambda: self._shown_panel().offer_maps())
        self._add_action(tr("Study a station…"), self._study_station)
        for name in _MENU_ALGORITHMS:
            algorithm = self._provider.algorithm(name)
            self._add_action(algorithm.displayName() + "…", partial(dialogs.open_algorithm, name))
        self._add_action(tr("Manual"), partial(open_manual, "index"))
        self._reopen_panel()

    def unload(self) -> None:
        has_provider = self._provider is not None and not sip.isdeleted(self._provider)
        if has_provider and self.actions:
            tasks.cancel_runs_of(self._provider)  # first, since a run that ends badly shows its dialog again
            dialogs.close_those_of(self._provider)
        dialogs.close_all()
        tasks.cancel_all()
        if self.panel is not None:
            self.panel.shut_down()
            self._iface.mainWindow().removeDockWidget(self.panel)
            sip.delete(self.panel)
        if self._watcher is not None:
            QgsProject.instance().readProject.disconnect(self._reopen_panel)
            self._drop_finding()
            self._watcher.stop()
            sip.delete(self._watcher)
            self._watcher = None
        if self._widget_factory is not None:
            QgsGui.processingGuiRegistry().removeParameterWidgetFactory(self._widget_factory)
            self._widget_factory = None
        for action in self.actions:
            self._iface.removePluginMenu(_MENU, action)
            self._iface.removeToolBarIcon(action)
            sip.delete(action)
        for function in self._functions:
            QgsExpression.unregisterFunction(function.name())
        if has_provider:
            QgsApplication.processingRegistry().removeProvider(self._provider)
        mapset = sys.modules.get(__name__.replace("desktop.plugin", "maps.sets.mapset"))
        if mapset:  # it is not imported here, since that would load NumPy
            mapset.forget_shared_map_set()
        settings.withdraw()
        self.panel = None
        self._provider = None
        self.actions = []
        self._functions = []

    def _add_action(self, text: str, run: Callable[[], object]) -> Any:
        action = QAction(QIcon(str(RESOURCES / "icon.svg")), text, self._iface.mainWindow())
        action.triggered.connect(lambda: run())
        self._iface.addPluginToMenu(_MENU, action)
        self.actions.append(action)
        return action

    def _show_warning(self, message: str) -> None:
        if self._watcher is not None:
            self._watcher.look()  # or a change that is yet to be noticed would take this warning away
            bar = self._iface.messageBar()
            if not any(item is self._warnings.get(message) for item in bar.items()):
                self._warnings[message] = bar.createMessage(_MENU, escape(message, quote=False))
                bar.pushWidget(self._warnings[message], Qgis.MessageLevel.Warning, 0)

    def _show_finding(self, finding: Finding) -> None:
        from .study.finding import push_finding

        if self._is_studying() and self._study.take_finding(finding):
            return
        if self._watcher is not None:
            self._drop_finding()
            self._finding = push_finding(self._iface.messageBar(), finding)

    def _drop_finding(self) -> None:
        bar = self._iface.messageBar()
        if any(item is self._finding for item in bar.items()):
            bar.popWidget(self._finding)

    def _study_station(self) -> None:
        from .study.dialog import StudyDialog

        if not self._is_studying():
            self._study = dialogs.show(StudyDialog(self._iface.mainWindow()))
        self._study.raise_()
        self._study.activateWindow()

    def _is_studying(self) -> bool:
        return self._study is not None and not sip.isdeleted(self._study) and self._study.isVisible()

    def _reopen_panel(self, *_: object) -> None:
        if was_open(QgsProject.instance()):
            self._shown_panel().show_answers()

    def _show_new_set(self) -> None:
        """Redraw all that came from the old set, and take its warnings away."""
        bar = self._iface.messageBar()
        for item in bar.items():
            if any(item is ours for ours in self._warnings.values()):
                bar.popWidget(item)
        self._warnings.clear()
        project = QgsProject.instance()
        for layer in project.mapLayers().values():
            if isinstance(layer, QgsVectorLayer):
                layer.triggerRepaint()
        for layout in project.layoutManager().layouts():
            if isinstance(layout, QgsLayout):
                layout.refresh()
        if self.panel is not None:
            self.panel.show_new_set()

    def _toggle_picking(self) -> None:
        if self.actions[0].isChecked():
            self._shown_panel().start_picking()
        else:
            self.panel.stop_picking()

    def _shown_panel(self) -> Any:
        if self.panel is None:
            from .panel.dock import Panel

            self.panel = Panel(self._iface.mapCanvas(), self.actions[0], self._iface.mainWindow())
            self._iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.panel)
        self.panel.setUserVisible(True)
        return self.panel
