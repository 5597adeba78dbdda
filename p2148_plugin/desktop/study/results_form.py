"""What the study should give: the results' height, terrain, gust and unit, and the report's title and author."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from ...basics.i18n import tr
from ...basics.typed import parse_roughness
from ...basics.units import UNITS
from ...observations.sources.guess import SAME_HEIGHT
from ..widgets import TerrainBox, guard_from_wheel, gust_box, height_box, plain_label
from .declared import label_for
from .entries import Results


class ResultsForm(QWidget):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.height_box = height_box()
        self.terrain = TerrainBox()
        self.gust = gust_box()
        self.unit = QComboBox()
        self.unit.addItems(list(UNITS))
        self.title = QLineEdit()
        self.author = QLineEdit()
        self.conversion = plain_label()
        self._measured_at: float | None = None
        guard_from_wheel(self.height_box, self.gust, self.unit)

        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        scale = _line(result_height=self.height_box, roughness=self.terrain, gust=self.gust, report_unit=self.unit)
        layout.addLayout(scale)
        layout.addWidget(self.conversion)
        layout.addLayout(_line(title=self.title, author=self.author))

        for signal in (
            self.height_box.valueChanged,
            self.terrain.currentTextChanged,
            self.gust.valueChanged,
            self.unit.currentTextChanged,
            self.title.textChanged,
            self.author.textChanged,
        ):
            signal.connect(lambda _: self.changed.emit())
        self.height_box.valueChanged.connect(lambda _: self.show_conversion(self._measured_at))

    def entered(self) -> Results:
        return Results(
            height=self.height_box.value(),
            terrain=self.terrain.terrain(),
            gust=self.gust.value(),
            unit=self.unit.currentText(),
            title=self.title.text(),
            author=self.author.text(),
        )

    def restore(self, results: Results) -> None:
        self.height_box.setValue(results.height)
        self.terrain.show_terrain(results.terrain)
        self.gust.setValue(results.gust)
        self.unit.setCurrentText(results.unit)
        self.title.setText(results.title)
        self.author.setText(results.author)

    def take_all_typed(self) -> None:
        self.height_box.interpretText()
        self.gust.interpretText()

    def values(self) -> dict[str, Any]:
        """Return the entries, by the options' keywords."""
        entered = self.entered()
        return {
            "result_height": entered.height,
            "roughness": parse_roughness(entered.terrain),
            "gust": entered.gust or None,
            "report_unit": entered.unit,
            "title": entered.title,
            "author": entered.author,
        }

    def show_conversion(self, measured_at: float | None) -> None:
        """Say what the terrain does to an input that was measured at this height."""
        self._measured_at = measured_at
        wanted = self.height_box.value()
        if measured_at is None:
            text = ""
        elif abs(measured_at - wanted) > SAME_HEIGHT:
            text = tr(
                "The terrain converts the input, from {measured:g} m to {wanted:g} m. Choose the station's terrain.",
                measured=measured_at,
                wanted=wanted,
            )
        else:
            text = tr("The input is at the height of the results, so the terrain matters only for a gust.")
        self.conversion.setText(text)


def _line(**boxes: Any) -> Any:
    """Lay out boxes with their labels, which are given by their options' keywords."""
    line = QHBoxLayout()
    line.setSpacing(6)
    for keyword, box in boxes.items():
        line.addWidget(label_for(keyword, box))
        line.addWidget(box, 1)
    return line
