"""The wind speed exceeded for p % of an average year, by Recommendation ITU-R P.2148.

This is both the QGIS plugin's entry point and the public Python API. Importing it loads neither QGIS nor NumPy.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .p2148_plugin.basics.errors import P2148Error

if TYPE_CHECKING:
    from os import PathLike

    from .p2148_plugin.maps.api import Maps

__all__ = ["P2148Error", "import_maps", "open_maps"]


def import_maps(source: str | PathLike[str], destination: str | PathLike[str] | None = None) -> Maps:
    """Turn ITU's archive (a zip, a folder or one of its text files) into a map set, and open it.

    Without a destination, the set goes to the default place. A set that is already there is replaced.
    """
    from .p2148_plugin.maps import api

    return api.import_and_open(source, destination)


def open_maps(path: str | PathLike[str] | None = None) -> Maps:
    """Open the map set in a folder, or the one in the default place."""
    from .p2148_plugin.maps import api

    return api.Maps(path)


def classFactory(iface: Any) -> Any:
    """Called by QGIS to load the plugin."""
    from .p2148_plugin.desktop.plugin import Plugin
    from .processing_provider.provider import Provider

    return Plugin(iface, Provider)
