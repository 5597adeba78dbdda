"""The window's labels, tooltips and parameters, from the station job's declared options."""

from __future__ import annotations

import re
from typing import Any

from qgis.PyQt.QtWidgets import QLabel

from ...basics.i18n import tr
from ...basics.options import Kind, Values
from ...observations.options import OF_STATION

OPTIONS = {option.keyword: option for group in OF_STATION for option in group}


def label_for(keyword: str, box: Any) -> Any:
    """Make the label of an option's box, as messages name it, and give both the option's description."""
    option = OPTIONS[keyword]
    without_remark = re.split(r" \(|（", tr(option.label))[0]
    label = QLabel(without_remark)
    label.setBuddy(box)
    for widget in (label, box):
        widget.setToolTip(f"<p>{tr(option.description).replace('<', '&lt;')}</p>")  # as markup, it wraps
    return label


def as_parameters(values: Values) -> dict[str, object]:
    """Return the algorithm's parameters for the values that are set."""
    parameters = {}
    for keyword, value in values.items():
        option = OPTIONS[keyword]
        if value not in (None, ""):
            parameters[option.id] = list(option.choices).index(value) if option.kind is Kind.CHOICE else value
    return parameters
