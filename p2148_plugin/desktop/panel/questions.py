"""The two questions, and the unit, height and terrain in which they are asked."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QGridLayout, QLabel, QLineEdit, QSlider, QWidget

from ...basics.errors import InputError
from ...basics.i18n import tr
from ...basics.typed import parse_number, parse_percent, parse_roughness, plain
from ...basics.units import UNITS, SpeedScale, unit_named
from ...maps.method.levels import HIGHEST, check_probability
from ...maps.use import checked_speed
from ..widgets import TerrainBox, guard_from_wheel, gust_box, height_box
from .places import Kept

_STEPS_PER_DECADE = 25


class Questions(QWidget):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.probability, self.speed, self.unit = QLineEdit(), QLineEdit(), QComboBox()
        self.unit.addItems(list(UNITS))
        self.slider = QSlider(Qt.Orientation.Horizontal, minimum=-2 * _STEPS_PER_DECADE, maximum=2 * _STEPS_PER_DECADE)
        self.slider.setToolTip(tr("Exceedance probability p (%)"))
        self._shown_unit = self.unit.currentText()
        self.height_box, self.terrain, self.gust = height_box(), TerrainBox(), gust_box()
        guard_from_wheel(self.slider, self.unit, self.height_box, self.gust)
        self._averaging = QLabel()
        self.probability.setToolTip(tr("Exceedance probability p (%)"))
        self.speed.setToolTip(tr("Wind speed"))
        self.unit.setToolTip(tr("Speed unit"))
        self.height_box.setToolTip(tr("Height above the surface (m)"))
        self._lay_out()
        self.unit.currentTextChanged.connect(self._convert_speed)
        self.gust.valueChanged.connect(self._name_averaging)
        self._name_averaging(0)
        self.slider.valueChanged.connect(self._take_slider)
        self.slider.sliderReleased.connect(self.changed)
        self.probability.textChanged.connect(self._move_slider)
        for signal in (
            self.unit.currentTextChanged,
            self.height_box.valueChanged,
            self.gust.valueChanged,
            self.terrain.currentTextChanged,
            self.probability.textChanged,
            self.speed.textChanged,
        ):
            signal.connect(lambda _: self.changed.emit())

    def scale(self) -> SpeedScale:
        return SpeedScale(
            unit=self.unit.currentText(),
            height=self.height_box.value(),
            roughness=parse_roughness(self.terrain.terrain()),
            gust=self.gust.value() or None,
        )

    def p(self) -> float:
        p = parse_percent(self.probability.text())
        if math.isnan(p):
            raise InputError("Give a probability in percent, from 0.01 to 99.")
        return check_probability(p)

    def limit(self) -> float:
        """Return the speed in the chosen unit, whatever unit was typed after it."""
        match = re.fullmatch(r"([\d.,]+)\s*([^\d\s.,].*)", plain(self.speed.text()))
        unit = unit_named(match[2]) if match else None
        if match and unit in UNITS:
            speed = parse_number(match[1]) * UNITS[str(unit)] / UNITS[self.unit.currentText()]
        else:
            speed = parse_number(self.speed.text())
        if math.isnan(speed):
            raise InputError("Give a wind speed.")
        return checked_speed(speed)

    def written_into(self, kept: Kept) -> Kept:
        return replace(
            kept,
            probability=self.probability.text(),
            speed=self.speed.text(),
            unit=self.unit.currentText(),
            height=self.height_box.value(),
            terrain=self.terrain.terrain(),
            gust=self.gust.value(),
        )

    def restore(self, kept: Kept) -> None:
        self.blockSignals(True)
        self.unit.setCurrentText(kept.unit)
        self.probability.setText(kept.probability)
        self.speed.setText(kept.speed)
        self.height_box.setValue(kept.height)
        self.gust.setValue(kept.gust)
        self.terrain.show_terrain(kept.terrain)
        self.blockSignals(False)

    def _name_averaging(self, seconds: float) -> None:
        self._averaging.setText(SpeedScale(gust=seconds or None).averaging)

    def _take_slider(self, step: int) -> None:
        p = 10 ** (step / _STEPS_PER_DECADE)
        rounded = float(f"{p:.2g}")
        self.probability.setText(f"{min(rounded, HIGHEST):g}")

    def _move_slider(self, text: str) -> None:
        p = parse_percent(text)
        if p > 0 and not self.slider.isSliderDown():
            self.slider.blockSignals(True)
            self.slider.setValue(round(math.log10(p) * _STEPS_PER_DECADE))
            self.slider.blockSignals(False)

    def _convert_speed(self, unit: str) -> None:
        speed = parse_number(self.speed.text()) * UNITS[self._shown_unit] / UNITS[unit]
        self._shown_unit = unit
        if not math.isnan(speed):
            self.speed.setText(f"{round(speed, 2):g}")

    def _lay_out(self) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(2, 1)
        rows = [
            (tr("Wind exceeded (% of time)"), self.probability, self.slider),
            (tr("Time above"), self.speed, self.unit),
            (tr("Height and terrain"), self.height_box, self.terrain),
            (tr("Gust"), self.gust, self._averaging),
        ]
        for number, (words, box, after) in enumerate(rows):
            label = QLabel(words)
            label.setBuddy(box)
            box.setFixedWidth(self.height_box.sizeHint().width())
            for column, widget in enumerate((label, box, after)):
                grid.addWidget(widget, number, column)
