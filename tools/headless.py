"""QGIS without a window, with Processing and this plugin, for the demo and the benchmarks."""

from __future__ import annotations

import atexit
import os
import sys
import tempfile
from typing import Any

from qgis.core import QgsApplication

_alive: list[Any] = []


def start_qgis(with_plugin: bool = True, with_windows: bool = False) -> Any:
    """Returns the `processing` module."""
    scratch = tempfile.TemporaryDirectory()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("XDG_RUNTIME_DIR", scratch.name)
    os.environ["QGIS_CUSTOM_CONFIG_PATH"] = scratch.name
    os.environ["XDG_DATA_HOME"] = scratch.name
    application = QgsApplication([], with_windows, scratch.name)
    application.initQgis()
    atexit.register(scratch.cleanup)
    atexit.register(application.exitQgis)
    _alive.append(application)
    sys.path.append(application.pkgDataPath() + "/python/plugins")
    import processing
    from processing.core.Processing import Processing

    Processing.initialize()
    if with_plugin:
        import p2148

        _alive.append(p2148.classFactory(None))
        _alive[-1].initProcessing()
    return processing
