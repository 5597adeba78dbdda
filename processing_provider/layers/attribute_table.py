"""How an output's attribute table shows our fields: rounded, under whole headings. The values stay as they are."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any

from qgis.core import QgsEditorWidgetSetup, QgsFeatureRequest

_SAMPLED = 200  # features
_NEEDS_FOUR_DECIMALS = re.compile(r"(^|_)(lat|lon|p_exceed|covered)(_\d+)?$")
_SPIN_BOX = {"AllowNull": True, "Min": -1e15, "Max": 1e15, "Step": 1.0, "Style": "SpinBox"}
_FIRST_WIDE_LETTER = "\u2e80"  # Chinese letters are twice as wide as Latin ones
_FEWEST_LETTERS = 8
_PIXELS_A_LETTER = 8
_MARGIN = 24  # pixels


def tidy_table(layer: Any, headings: Mapping[str, str]) -> None:
    """Round and widen the columns of these fields. `headings` are by the fields' names."""
    _round_columns(layer, headings)
    table = layer.attributeTableConfig()
    for position, column in enumerate(table.columns()):
        heading = headings.get(column.name)
        if heading:
            table.setColumnWidth(position, _width_of(heading))
    layer.setAttributeTableConfig(table)


def _round_columns(layer: Any, names: Iterable[str]) -> None:
    rows = [feature.attributes() for feature in layer.getFeatures(QgsFeatureRequest().setLimit(_SAMPLED))]
    for name in names:
        index = layer.fields().lookupField(name)
        if index < 0:
            continue
        decimals = 4 if _NEEDS_FOUR_DECIMALS.search(name) else 2
        numbers = [row[index] for row in rows if isinstance(row[index], float)]
        if any(number != round(number, decimals) for number in numbers):
            layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("Range", {**_SPIN_BOX, "Precision": decimals}))


def _width_of(heading: str) -> int:
    letters = len(heading) + sum(letter >= _FIRST_WIDE_LETTER for letter in heading)
    return max(letters, _FEWEST_LETTERS) * _PIXELS_A_LETTER + _MARGIN
