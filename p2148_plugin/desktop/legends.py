"""Our layers in the project's tree: narrow legends in plain words, and wind maps under the user's sites."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from typing import Any

from qgis.core import QgsLayerTree, QgsMapLayerLegendUtils, QgsRasterLayer, QgsVectorLayer

from ..files.sidecars import CAPTION

_WIDTH = 26  # letters


def wrapped(text: str, width: int = _WIDTH) -> str:
    """Break a text into lines. Chinese letters are twice as wide, and need no blank to break at."""
    is_wide = sum(unicodedata.east_asian_width(letter) == "W" for letter in text) > len(text) / 4
    unbroken = re.sub(r"(?<=\d) (?=(%|m|s)(\W|$))", "\u00a0", text)
    return "\n".join(textwrap.wrap(unbroken, width * 2 // 3 if is_wide else width, break_on_hyphens=False))


def as_plain_text(text: str) -> str:
    """Escape a text for a layout, which would run [% … %] and replace $CURRENT_DATE."""
    return text.replace("[%", "[% '[' || '%' %]").replace("$CURRENT_DATE", "[% '$' %]CURRENT_DATE")


def dress(node: Any) -> None:
    """Head a legend with our caption, in place of the layer's long name and of a raster's "Band 1: … (Gray)"."""
    layer = node.layer()
    caption = None if layer is None else layer.customProperty(CAPTION)
    if not caption:
        return
    heading = wrapped(str(caption).replace("[%", "[ %"))
    if isinstance(layer, QgsRasterLayer):
        node.setCustomProperty("legend/title-style", "hidden")
        QgsMapLayerLegendUtils.setLegendNodeUserLabel(node, 0, heading)
        layer.legendChanged.emit()
    else:
        node.setCustomProperty("legend/title-label", heading)


def dress_added(parent: Any, first: int, last: int) -> None:
    """Dress the layers that were just added. A raster's caption comes with its style, however it is opened."""
    for child in parent.children()[first : last + 1]:
        for node in child.findLayers() if QgsLayerTree.isGroup(child) else [child]:
            dress(node)


def dress_layer(layer: Any, project: Any) -> None:
    node = None if project is None else project.layerTreeRoot().findLayer(layer.id())
    if node:
        dress(node)


def put_under_vectors(layer: Any, project: Any) -> None:
    """Move a map below the vector layers at the top of the list, which it would hide, and above any base map."""
    root = project.layerTreeRoot()
    old = root.findLayer(layer.id())

    def has_other_raster(node: Any) -> bool:
        layers = [each.layer() for each in (node.findLayers() if QgsLayerTree.isGroup(node) else [node])]
        return any(other is not layer and not isinstance(other, QgsVectorLayer) for other in layers)

    rasters = [index for index, node in enumerate(root.children()) if has_other_raster(node)]
    root.insertLayer(rasters[0] if rasters else -1, layer)
    if old is not None:
        old.parent().removeChildNode(old)
