"""QGIS's values as Python sees them."""

from __future__ import annotations

from qgis.PyQt.QtCore import QVariant


def is_null(value: object) -> bool:
    """NULL is None only on Qt 6."""
    return value is None or (isinstance(value, QVariant) and value.isNull())
