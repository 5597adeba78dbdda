"""Small line and dot charts as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape
from typing import Union

import numpy as np

from ...basics.arrays import Floats
from .ticks import linear_ticks

Values = Union[Sequence[float], Floats]
_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 540, 340, 60, 24, 32, 48


class Chart:
    """A plot to which marks are added. Each axis runs from its first tick to its last."""

    def __init__(
        self,
        x_title: str,
        x_ticks: Sequence[float],
        y_title: str,
        y_ticks: Sequence[float],
        log_x: bool = False,
        x_names: Sequence[str] = (),
    ) -> None:
        self._x_names = x_names or [f"{tick:g}" for tick in x_ticks]
        self._x_ticks, self._y_ticks, self._log_x = x_ticks, y_ticks, log_x
        self._titles = x_title, y_title
        self._marks: list[str] = []
        self._legend: list[tuple[str, str]] = []

    def line(self, x: Values, y: Values, colour: str, name: str = "", dashed: bool = False) -> None:
        """Draw a line, with a break at each NaN."""
        steps = []
        is_drawing = False
        for across, up in zip(x, y):
            if not math.isnan(up):
                steps.append(f"{'L' if is_drawing else 'M'}{self._at(across, up)}")
            is_drawing = not math.isnan(up)
        dashes = ' stroke-dasharray="5 4"' if dashed else ""
        style = f'fill="none" stroke="{colour}" stroke-width="2"{dashes}'
        self._add(f'<path d="{" ".join(steps)}" {style}/>', name, key=f'<path d="M0,0h14" {style}/>')

    def horizontal(self, y: float, colour: str, name: str) -> None:
        """Draw a dashed line across the plot."""
        self.line([self._x_ticks[0], self._x_ticks[-1]], [y, y], colour, name, dashed=True)

    def dots(
        self, x: Values, y: Values, colour: str, name: str = "", radius: float = 2.5, square: bool = False
    ) -> None:
        # A dot is the cap of a line with no length. PDF draws no square cap on such a line, so that gets a hair's.
        stroke, cap = ("h.1", "square") if square else ("h0", "round")
        path = " ".join(f"M{self._at(across, up)}{stroke}" for across, up in zip(x, y) if not math.isnan(up))
        style = f'stroke="{colour}" stroke-width="{2 * radius}" stroke-linecap="{cap}"'
        self._add(f'<path d="{path}" {style}/>', name, key=f'<path d="M7,0{stroke}" {style}/>')

    def band(self, x: Values, low: Values, high: Values, colour: str, name: str) -> None:
        outline = [*zip(x, low), *reversed(list(zip(x, high)))]
        points = " ".join(self._at(across, up) for across, up in outline if not math.isnan(up))
        key = f'<rect y="-6" width="14" height="12" fill="{colour}"/>'
        self._add(f'<polygon points="{points}" fill="{colour}"/>', name, key)

    def svg(self) -> str:
        right, bottom = _WIDTH - _RIGHT, _HEIGHT - _BOTTOM
        parts = []
        for tick, name in zip(self._x_ticks, self._x_names):
            parts.append(f'<path d="M{self._x(tick):.1f},{_TOP}V{bottom}" stroke="#ddd"/>')
            parts.append(label(self._x(tick), bottom + 17, name))
        for tick in self._y_ticks:
            parts.append(f'<path d="M{_LEFT},{self._y(tick):.1f}H{right}" stroke="#ddd"/>')
            parts.append(label(_LEFT - 6, self._y(tick) + 4, f"{tick:g}", "end"))
        parts.append(label((_LEFT + right) / 2, _HEIGHT - 10, self._titles[0]))
        parts.append(f'<g transform="rotate(-90)">{label(-(_TOP + bottom) / 2, 16, self._titles[1])}</g>')
        # An inner svg clips the marks to the axes.
        x, y, width, height = _LEFT - 4, _TOP - 4, right - _LEFT + 8, bottom - _TOP + 8
        parts.append(f'<svg x="{x}" y="{y}" width="{width}" height="{height}" viewBox="{x} {y} {width} {height}">')
        parts += [*self._marks, "</svg>"]
        legend, extra = _legend(self._legend)
        opening = f'<svg viewBox="0 {-extra} {_WIDTH} {_HEIGHT + extra}" role="img" font-size="14">'
        return "".join([opening, *parts, legend, "</svg>"])

    def _add(self, mark: str, name: str, key: str) -> None:
        """Add a mark. If it has a name, the legend shows that beside its `key`, a sample 14 units wide."""
        self._marks.append(mark)
        if name:
            self._legend.append((key, name))

    def _x(self, value: float) -> float:
        low, high, value = (math.log(v) if self._log_x else v for v in (self._x_ticks[0], self._x_ticks[-1], value))
        return _LEFT + (_WIDTH - _LEFT - _RIGHT) * (value - low) / (high - low)

    def _y(self, value: float) -> float:
        share = (value - self._y_ticks[0]) / (self._y_ticks[-1] - self._y_ticks[0])
        return _HEIGHT - _BOTTOM - (_HEIGHT - _TOP - _BOTTOM) * min(share, 100)

    def _at(self, x: float, y: float) -> str:
        return f"{self._x(x):.1f},{self._y(y):.1f}"


def rose(shares: Floats, classes: Sequence[tuple[str, str]], points: Sequence[str]) -> str:
    """Draw a wind rose.

    `shares` are in percent, with a row for each sector, clockwise from the top, and a column for each class. Each class
    is a colour and a name. `points` name the four quarters.
    """
    outer = np.cumsum(shares, axis=1)
    ticks, radius, half = linear_ticks(0, max(outer.max(), 1), 4), 140, math.pi / len(shares) * 0.9
    parts = ['<svg viewBox="-200 -170 540 340" role="img" font-size="14">']
    for number, (colour, name) in reversed(list(enumerate(classes))):
        for index, share in enumerate(outer[:, number]):
            reach, middle = radius * share / ticks[-1], 2 * math.pi * index / len(shares)
            start, end = (
                f"{reach * math.sin(a):.1f},{-reach * math.cos(a):.1f}" for a in (middle - half, middle + half)
            )
            parts.append(f'<path d="M0,0L{start}A{reach:.1f},{reach:.1f} 0 0 1 {end}Z" fill="{colour}"/>')
        top = 50 - 20 * number
        parts += [
            f'<rect x="190" y="{top}" width="12" height="12" fill="{colour}"/>',
            label(208, top + 11, name, "start"),
        ]
    for tick in ticks[1:]:
        reach = radius * tick / ticks[-1]
        parts += [
            f'<circle r="{reach:.1f}" fill="none" stroke="#bbb"/>',
            label(0.71 * reach + 2, -0.71 * reach - 2, f"{tick:g} %", "start"),
        ]
    parts += map(label, (0, radius + 14, 0, -radius - 14), (-radius - 8, 5, radius + 20, 5), points)
    return "".join([*parts, "</svg>"])


def _legend(entries: list[tuple[str, str]]) -> tuple[str, int]:
    """Draw a legend in as many lines as it takes. Also return how far they rise above the first."""
    parts = []
    start = float(_LEFT)
    top = 0
    for key, name in entries:
        width = 34 + sum(8.2 if letter.isascii() else 14 for letter in name)
        if start + width > _WIDTH and start > _LEFT:
            start = _LEFT
            top += 18
        parts.append(f'<g transform="translate({start:.0f} {top + 13})">{key}</g>')
        parts.append(label(start + 19, top + 18, name, "start"))
        start += width
    return f'<g transform="translate(0 {-top})">{"".join(parts)}</g>', top


def label(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'
