"""How an output's attribute table shows our fields: rounded, under whole headings. The values stay as they are."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from qgis.core import QgsEditorWidgetSetup, QgsFeatureRequest

_SAMPLED = 200  # features
_FINE = re.compile(r"(^|_)(lat|lon|p_exceed|covered)(_\d+)?$")
_PIXELS_A_LETTER, _MARGIN = 8, 24


def tidy_table(layer: Any, headings: Mapping[str, str]) -> None:
    """`headings` are by the fields' names."""
    rows = [feature.attributes() for feature in layer.getFeatures(QgsFeatureRequest().setLimit(_SAMPLED))]
    for name in headings:
        index, decimals = layer.fields().lookupField(name), 4 if _FINE.search(name) else 2
        values = [row[index] for row in rows if index >= 0]
        if any(isinstance(value, float) and value != round(value, decimals) for value in values):
            shown = {
                "Precision": decimals,
                "AllowNull": True,
                "Min": -1e15,
                "Max": 1e15,
                "Step": 1.0,
                "Style": "SpinBox",
            }
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Range", shown))
    table = layer.attributeTableConfig()
    for position, column in enumerate(table.columns()):
        if heading := headings.get(column.name):
            letters = sum(2 if letter > "\u2e7f" else 1 for letter in heading)  # Chinese ones are twice as wide
            table.setColumnWidth(position, max(letters, 8) * _PIXELS_A_LETTER + _MARGIN)
    layer.setAttributeTableConfig(table)
