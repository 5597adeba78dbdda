"""Our layers in the project's tree: narrow legends in plain words, and wind maps under the user's sites."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterator
from typing import Any

from qgis.core import QgsLayerTree, QgsLayoutItemLegend, QgsMapLayerLegendUtils, QgsRasterLayer, QgsVectorLayer

from ..basics.i18n import tr, translatable
from ..files.sidecars import CAPTION
from .watcher import warn_once

_WIDTH = 26  # letters
# The custom properties in which QGIS keeps a node's own texts.
_TITLE_LABEL = "legend/title-label"
_FIRST_LABEL = "legend/label-0"
_TYPED_LEGEND = translatable(
    "A wind layer has changed, but its legend in the layout '{layout}' has typed text, which was left as it is. Check "
    "that text before you export the layout."
)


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
        node.setCustomProperty(_TITLE_LABEL, heading)


def dress_added(parent: Any, first: int, last: int) -> None:
    """Dress the layers that were just added. A raster's caption comes with its style, however it is opened."""
    for child in parent.children()[first : last + 1]:
        for node in child.findLayers() if QgsLayerTree.isGroup(child) else [child]:
            dress(node)


def dress_layer(layer: Any, project: Any) -> None:
    """Bring a layer's heading up to date, in the project's tree and in the layouts' legends."""
    node = None if project is None else project.layerTreeRoot().findLayer(layer.id())
    if not node:
        return
    old_heading = _heading_of(node)
    dress(node)
    if _heading_of(node) == old_heading:
        return
    # A legend with "Auto update" off holds copies of the tree's nodes, which QGIS never updates.
    for legend, copy in _in_layouts(layer, project):
        if _heading_of(copy) == old_heading:
            dress(copy)
        if _heading_of(copy) != _heading_of(node) or _has_typed_classes(copy):
            warn_once(tr(_TYPED_LEGEND, layout=legend.layout().name()))
        legend.refresh()


def _heading_of(node: Any) -> str:
    key = _FIRST_LABEL if isinstance(node.layer(), QgsRasterLayer) else _TITLE_LABEL
    return str(node.customProperty(key) or "")


def _has_typed_classes(node: Any) -> bool:
    labels = {key for key in node.customProperties() if key.startswith("legend/label-")}
    if isinstance(node.layer(), QgsRasterLayer):
        labels.discard(_FIRST_LABEL)
    return bool(labels)


def _in_layouts(layer: Any, project: Any) -> Iterator[tuple[Any, Any]]:
    """Yield each layout's legend that lists the layer, with its node there."""
    for layout in project.layoutManager().printLayouts():
        for item in layout.items():
            if isinstance(item, QgsLayoutItemLegend):
                for node in item.model().rootGroup().findLayers():
                    if node.layerId() == layer.id():
                        yield item, node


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


def bring_into_view(layer: Any, project: Any) -> None:
    """Tick a map and open its legend. If another map of ours covers it, move it above that one."""
    root = project.layerTreeRoot()
    if not root.findLayer(layer.id()):
        return
    if _maps_in_view(project, above=layer):
        put_under_vectors(layer, project)
    root.findLayer(layer.id()).setItemVisibilityCheckedParentRecursive(True)
    open_legend_if_on_top(layer, project)


def open_legend_if_on_top(layer: Any, project: Any) -> None:
    """Open the legend of the map that is seen, and close those of the maps under it. QGIS closes any long legend."""
    nodes = _maps_in_view(project)
    if not nodes or nodes[0].layerId() != layer.id():
        return
    for covered in nodes[1:]:
        covered.setExpanded(False)
    node = nodes[0]
    node.setExpanded(False)  # a new node calls itself open, but the list shows it open only after a change
    while node is not None:
        node.setExpanded(True)
        node = node.parent()


def _maps_in_view(project: Any, above: Any = None) -> list[Any]:
    """Return the nodes of our ticked maps, from the top of the list down to the layer `above`, or to the end."""
    nodes = []
    for node in project.layerTreeRoot().findLayers():
        layer = node.layer()
        if above is not None and layer is above:
            break
        if node.isVisible() and isinstance(layer, QgsRasterLayer) and layer.customProperty(CAPTION):
            nodes.append(node)
    return nodes
