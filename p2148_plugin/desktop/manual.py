"""The manual that ships in the plugin's zip."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices

from ..basics.resources import RESOURCES

FOLDER = RESOURCES.parent / "docs"


def manual_url(page: str, anchor: str = "") -> Any:
    """Return a page's address. A checkout has only the Markdown that the pages are made from."""
    path = FOLDER / f"{page}.html"
    url = QUrl.fromLocalFile(str(path if path.exists() else path.with_suffix(".md")))
    if anchor:
        url.setFragment(anchor)
    return url


def open_manual(page: str, anchor: str = "") -> None:
    QDesktopServices.openUrl(manual_url(page, anchor))
