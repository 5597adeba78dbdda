"""QGIS's style (.qml) and metadata (.qmd) files, written without QGIS so that the command line's outputs have them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape, unescape
from pathlib import Path

from .pages.ticks import linear_ticks

_MARK = "<!-- Written by P.2148 Wind -->"
# Nine even steps of viridis (van der Walt and Smith, CC0), which is perceptually uniform.
VIRIDIS = ("#440154", "#472d7b", "#3b528b", "#2c728e", "#21918c", "#28ae80", "#5ec962", "#addc30", "#fde725")
_SHARES = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 99)
BLUE_WHITE_RED = ("#2166ac", "#67a9cf", "#d1e5f0", "#f7f7f7", "#fddbc7", "#ef8a62", "#b2182b")


# Custom properties of a layer: its legend's heading, and what it shows, so that others can share its colours.
CAPTION, QUANTITY = "p2148/caption", "p2148/quantity"


def colour_at(share: float, colours: Sequence[str] = VIRIDIS) -> str:
    """Return the colour at a share, from 0 to 1, of the way along these colours.

    >>> colour_at(0.25, ["#000000", "#ff0000"])
    '#400000'
    """
    position = min(max(share, 0), 1) * (len(colours) - 1)
    index = min(int(position), len(colours) - 2)
    before = bytes.fromhex(colours[index][1:])
    after = bytes.fromhex(colours[index + 1][1:])
    weight = position - index
    return "#" + bytes(round(a + (b - a) * weight) for a, b in zip(before, after)).hex()


@dataclass(frozen=True)
class Ramp:
    low: float
    high: float
    unit: str
    colours: tuple[str, ...] = VIRIDIS
    shares: bool = False  # of the year, on a logarithmic scale whose ends stand for all that lies beyond them
    classes: dict[int, str] = field(default_factory=dict)  # named values, in place of a continuous ramp

    def stops(self) -> list[tuple[float, str, str]]:
        """Return the value, the colour and the label of each stop."""
        if self.classes:
            return self._class_stops()
        if self.shares:
            return self._share_stops()
        return self._linear_stops()

    def _class_stops(self) -> list[tuple[float, str, str]]:
        last = max(len(self.classes) - 1, 1)
        stops: list[tuple[float, str, str]] = []
        for index, (value, name) in enumerate(self.classes.items()):
            stops.append((value, colour_at(index / last, self.colours), name))
        return stops

    def _linear_stops(self) -> list[tuple[float, str, str]]:
        if math.isfinite(self.high - self.low):
            values = linear_ticks(self.low, max(self.high, self.low + 0.01), 10)
        else:
            values = linear_ticks(0, 1, 10)
        last = len(values) - 1
        signs = {0: "≤ ", last: "≥ "}
        stops = []
        for index, value in enumerate(values):
            label = f"{signs.get(index, '')}{value:g} {self.unit}".strip()
            stops.append((value, colour_at(index / last, self.colours), label))
        return stops

    def _share_stops(self) -> list[tuple[float, str, str]]:
        """Return the fewest of the usual shares, and at least two, that span the ramp."""
        first = max((share for share in _SHARES[:-1] if share <= self.low), default=_SHARES[0])
        last = min((share for share in _SHARES if share > first and share >= self.high), default=_SHARES[-1])
        values = [share for share in _SHARES if first <= share <= last]
        signs = {_SHARES[0]: "< ", _SHARES[-1]: "> "}
        colours_a_step = (len(self.colours) - 1) / (len(values) - 1)
        stops = []
        for index, value in enumerate(values):
            label = f"{signs.get(value, '')}{value:g} %"
            stops.append((value, self.colours[round(index * colours_a_step)], label))
        return stops


def write_style(stage: Path, target: Path, ramp: Ramp, caption: str = "", quantity: str = "") -> bool:
    """Write the style of `target` into the folder `stage`, unless the user has one of their own."""
    stops = ramp.stops()
    items = "".join(
        f'\n     <item value="{value!r}" color="{colour}" alpha="255" label="{escape(label)}"/>'
        for value, colour, label in stops
    )
    low = stops[0][0]
    high = stops[-1][0]
    return _write(
        stage,
        target.with_suffix(".qml"),
        f"""<qgis version="3.22.0" styleCategories="Symbology|CustomProperties">
 <customproperties>
  <property key="{CAPTION}" value="{escape(caption)}"/>
  <property key="{QUANTITY}" value="{escape(quantity)}"/>
 </customproperties>
 <pipe>
  <rasterrenderer type="singlebandpseudocolor" band="1" opacity="1" alphaBand="-1"
   classificationMin="{low!r}" classificationMax="{high!r}">
   <rastershader>
    <colorrampshader colorRampType="{"EXACT" if ramp.classes else "INTERPOLATED"}" clip="0"
     minimumValue="{low!r}" maximumValue="{high!r}">{items}
     <rampLegendSettings useContinuousLegend="0"/>
    </colorrampshader>
   </rastershader>
  </rasterrenderer>
 </pipe>
</qgis>
""",
    )


def as_abstract(tags: dict[str, str]) -> str:
    return "\n".join(f"{key}: {' '.join(value.splitlines())}" for key, value in tags.items())


def tags_in(abstract: str) -> dict[str, str]:
    return dict(re.findall(r"(?m)^([A-Z]\w*): (.*)$", abstract))


def read_metadata(dataset: Path) -> dict[str, str]:
    """Return the tags that `write_metadata` wrote beside a dataset, if there are any."""
    if not dataset.name:
        return {}
    try:
        text = dataset.with_suffix(".qmd").read_text(encoding="utf-8", errors="replace")
    except OSError:
        return {}
    abstract = text.partition("<abstract>")[2].partition("</abstract>")[0]
    return tags_in(unescape(abstract))


def write_metadata(stage: Path, target: Path, tags: dict[str, str]) -> bool:
    """Write the tags of a format that has no metadata of its own, as `write_style` writes a style."""
    body = f'<qgis version="3.22.0">\n <abstract>{escape(as_abstract(tags))}</abstract>\n</qgis>\n'
    return _write(stage, target.with_suffix(".qmd"), body)


def _write(stage: Path, final: Path, body: str) -> bool:
    if final.exists() and not final.read_bytes().startswith(_MARK.encode()):
        return False
    (stage / final.name).write_text(f"{_MARK}\n{body}", encoding="utf-8", errors="replace")
    return True
