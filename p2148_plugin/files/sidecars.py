"""QGIS's style (.qml) and metadata (.qmd) files, written without QGIS so that the command line's outputs have them."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from html import escape, unescape
from pathlib import Path

from ..basics.progress import Progress
from .pages.ticks import linear_ticks

_MARK = "<!-- Written by P.2148 Wind -->"
_DESCRIBES = "This record describes the files of this name that end in: "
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
    """Return the tags that `write_metadata` wrote for a dataset, if there are any."""
    return tags_of(dataset, _abstract_beside(dataset))


def tags_of(dataset: Path, abstract: str) -> dict[str, str]:
    """Return the tags in a dataset's abstract, unless that describes another file with the same stem."""
    described = _files_described(dataset, abstract)
    if described and dataset.name.lower() not in [file.name.lower() for file in described]:
        return {}
    return tags_in(abstract)


def write_metadata(stage: Path, target: Path, tags: dict[str, str], progress: Progress) -> None:
    """Write the tags of a format that has no metadata of its own, as `write_style` writes a style.

    QGIS gives a.csv and a.shp the same a.qmd, so the record says which of them it describes.
    """
    old = _abstract_beside(target)
    abstract = as_abstract(tags)
    others = [file for file in _files_described(target, old) if file.name.lower() != target.name.lower()]
    is_true_of_others = tags_in(old) == tags_in(abstract)
    described = [*others, target] if is_true_of_others else [target]
    endings = " ".join(file.suffix for file in described)
    text = f"{abstract}\n{_DESCRIBES}{endings}"
    body = f'<qgis version="3.22.0">\n <abstract>{escape(text)}</abstract>\n</qgis>\n'
    is_written = _write(stage, target.with_suffix(".qmd"), body)
    if is_written and others and not is_true_of_others:
        progress.warn(
            "{record} now describes {target}, and no longer {others}, though QGIS shows it for both. To keep each "
            "output's unit and height on record, give them names that differ before the dot.",
            record=target.with_suffix(".qmd").name,
            target=target.name,
            others=", ".join(file.name for file in others),
        )


def _abstract_beside(dataset: Path) -> str:
    if not dataset.name:
        return ""
    try:
        text = dataset.with_suffix(".qmd").read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
    return unescape(text.partition("<abstract>")[2].partition("</abstract>")[0])


def _files_described(dataset: Path, abstract: str) -> list[Path]:
    """Return the files of the dataset's stem that an abstract names, and that are still there. Old ones name none."""
    endings = re.findall(r"\.\w{1,20}", abstract.partition(_DESCRIBES)[2].partition("\n")[0])
    files = [dataset.parent / (dataset.stem + ending) for ending in endings]
    return [file for file in files if file.exists()]


def _write(stage: Path, final: Path, body: str) -> bool:
    if final.exists() and not final.read_bytes().startswith(_MARK.encode()):
        return False
    (stage / final.name).write_text(f"{_MARK}\n{body}", encoding="utf-8", errors="replace")
    return True
