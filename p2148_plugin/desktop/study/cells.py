"""A layer's values as the text that the readers of records take."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ...files.tables.cells import as_text
from ..values import is_null


def cell_text(value: Any) -> str:
    """Return a value as text. A time with no zone is written as it stands, and so is read as UTC on any computer."""
    if isinstance(value, (QDateTime, QDate, QTime)):
        return str(value.toString(Qt.DateFormat.ISODate))
    return "" if is_null(value) else as_text(value)
