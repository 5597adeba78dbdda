"""An expression's bare number cannot say that it is demo data, so a message does, once for each set."""

from __future__ import annotations

from weakref import WeakSet

from qgis.core import Qgis, QgsMessageLog

from ..basics.i18n import tr
from ..maps.sets.mapset import MapSet
from ..maps.sets.provenance import DEMO, DEMO_WARNING

_announced: WeakSet[MapSet] = WeakSet()


def announce_if_demo(maps: MapSet) -> None:
    if maps.source.kind == DEMO and maps not in _announced:
        _announced.add(maps)
        message = tr(DEMO_WARNING)
        QgsMessageLog.logMessage(message, "P.2148 Wind", Qgis.MessageLevel.Warning, True)
