"""Leaving a sheet's layout in the user's project, in place of an earlier one that they have not changed."""

from __future__ import annotations

import hashlib
import json
import re
from collections.abc import Iterator
from itertools import chain, count
from typing import Any

from qgis.core import QgsLayerTree, QgsLayoutItemMap, QgsReadWriteContext
from qgis.PyQt import sip
from qgis.PyQt.QtXml import QDomDocument

from .layout.page import Sheet, build_layout

# A layout's custom property, as JSON: its destination, its layers' ids and its fingerprint. Version 1.2 set none.
_RECORD = "p2148/sheet"
_UUID = re.compile(r"{[0-9a-f-]{36}}")  # each copy of a layout has its own


def keep_in_project(sheet: Sheet, layers: dict[str, Any], destination: str, project: Any) -> Any:
    """Add the layout, and its layers in a hidden group. `destination` says which earlier layout it replaces."""
    manager = project.layoutManager()
    for earlier in manager.printLayouts():
        if _record(earlier).get("destination") == destination and _is_as_we_left_it(earlier, project):
            _remove(earlier, project)

    taken = {layout.name() for layout in manager.layouts()}
    title = sheet.texts.title
    names = chain([title], (f"{title} ({number})" for number in count(2)))
    name = next(name for name in names if name not in taken)
    project.addMapLayers(list(layers.values()), False)
    group = project.layerTreeRoot().addGroup(name.replace("[%", "[ %"))
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)
    for layer in layers.values():
        group.addLayer(layer).setExpanded(False)

    layout = build_layout(sheet, layers, project)
    layout.setName(name)
    record = {
        "destination": destination,
        "layers": [layer.id() for layer in layers.values()],
        "fingerprint": _fingerprint(layout, list(layers.values())),
    }
    layout.setCustomProperty(_RECORD, json.dumps(record))
    manager.addLayout(layout)
    return layout


def _record(layout: Any) -> dict[str, Any]:
    record: dict[str, Any] = json.loads(layout.customProperty(_RECORD, "{}"))
    return record


def _is_as_we_left_it(layout: Any, project: Any) -> bool:
    record = _record(layout)
    layers = [project.mapLayer(layer_id) for layer_id in record["layers"]]
    if any(layer is None or not layer.isValid() for layer in layers):
        return False
    return bool(_fingerprint(layout, layers) == record["fingerprint"])


def _remove(layout: Any, project: Any) -> None:
    """Remove a layout with its layers and their group, but for those that another layout shows, such as its copy."""
    layer_ids = set(_record(layout)["layers"])
    project.layoutManager().removeLayout(layout)
    for other in project.layoutManager().printLayouts():
        for item in other.items():
            if isinstance(item, QgsLayoutItemMap):
                layer_ids -= {layer.id() for layer in item.layers()}
    root = project.layerTreeRoot()
    groups = [
        node
        for node in root.children()
        if QgsLayerTree.isGroup(node) and not node.findGroups() and node.children()
        if set(node.findLayerIds()) <= layer_ids
    ]
    project.removeMapLayers(list(layer_ids))
    for group in groups:
        root.removeChildNode(group)


def _fingerprint(layout: Any, layers: list[Any]) -> str:
    """Digest all that a user can change of a sheet: the layout, and its layers' styles and features."""
    document = QDomDocument()
    context = QgsReadWriteContext()
    # Saving rounds some numbers. A copy has been through that, so it is the same before and after a project is saved.
    copy = layout.clone()
    elements = [copy.writeXml(document, context)]
    sip.delete(copy)
    digest = hashlib.sha256()
    for layer in layers:
        elements.append(layer.renderer().save(document, context))
        if layer.labelsEnabled():
            elements.append(layer.labeling().save(document, context))
        digest.update(repr((layer.name(), layer.opacity(), layer.subsetString())).encode())
        for feature in layer.getFeatures():
            digest.update(repr(feature.attributes()).encode() + bytes(feature.geometry().asWkb()))
    for element in elements:
        digest.update(_canonical(element).encode())
    return digest.hexdigest()


def _canonical(element: Any) -> str:
    """Spell out XML in a fixed order: Qt's own differs from one start of QGIS to the next."""
    if element.tagName() == "customproperties":  # our record, and what the designer remembers of its last export
        return ""
    attributes = element.attributes()
    nodes = [attributes.item(index) for index in range(attributes.count())]
    pairs = sorted(f"{node.nodeName()}={_canonical_value(node.nodeValue())}" for node in nodes)
    children = sorted(map(_canonical, _children(element)))
    return f"<{element.tagName()} {pairs}>{''.join(children) or element.text().strip()}</>"


def _canonical_value(text: str) -> str:
    inner = QDomDocument()
    if text.startswith("<") and inner.setContent(text)[0]:  # a table keeps each cell's format as XML in an attribute
        return _canonical(inner.documentElement())
    return _UUID.sub("", text)


def _children(element: Any) -> Iterator[Any]:
    child = element.firstChildElement()
    while not child.isNull():
        yield child
        child = child.nextSiblingElement()
