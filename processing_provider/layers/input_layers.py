"""QGIS layers as the observation jobs take them: outlines, and observations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from qgis.core import QgsWkbTypes

from ...p2148_plugin.basics.errors import InputError
from ...p2148_plugin.basics.progress import Tally
from ...p2148_plugin.basics.sphere import Outline
from ...p2148_plugin.desktop.study.cells import cell_text
from ...p2148_plugin.files.tables.geojson import outlines_of
from ...p2148_plugin.files.tables.table import with_positions
from ...p2148_plugin.maps.pages.site_report import NamedSite
from ...p2148_plugin.observations.sources.record_source import RecordSource, table_source
from ...p2148_plugin.observations.sources.records import ReadOptions
from ..call import Call
from .enriching import field_index
from .positions import features_of, located_batches, shape_of, to_wgs84, transformed


def layer_outlines(call: Call, source: Any) -> list[Outline]:
    """Return the layer's lines and rings in WGS 84."""
    transform = to_wgs84(call, source)
    outlines = []
    for feature in features_of(source):
        call.progress.check()
        for outline in outlines_of(shape_of(feature.geometry())):
            outlines.append(Outline(transformed(transform, outline.vertices), outline.role))
    if any(np.isnan(outline.vertices).any() for outline in outlines):
        raise InputError("The layer '{name}' cannot be transformed to WGS 84. Check its CRS.", name=source.sourceName())
    return outlines


def layer_source(call: Call, name: str, options: ReadOptions, scattered: bool) -> RecordSource:
    """Present a layer as a table of observations. Points' positions are its last two columns."""
    source = call.source(name, needs_crs=scattered)
    has_positions = QgsWkbTypes.geometryType(source.wkbType()) == QgsWkbTypes.GeometryType.PointGeometry
    if has_positions and not source.sourceCrs().isValid():
        call.progress.warn(
            "The layer '{name}' has no CRS, so its points' positions are not used.", name=source.sourceName()
        )
        has_positions = False
    rows = partial(_rows_with_positions, call, source) if has_positions else partial(_rows, source)
    return table_source(source.sourceName(), rows, options, scattered, source.featureCount())


def _rows(source: Any) -> Iterator[list[str]]:
    yield source.fields().names()
    for feature in features_of(source):
        yield list(map(cell_text, feature.attributes()))


def _rows_with_positions(call: Call, source: Any) -> Iterator[list[str]]:
    yield with_positions(source.fields().names())
    unreported = Tally()  # the job counts the features that have no position
    for feature, lat, lon in _located(call, source, unreported):
        yield list(map(cell_text, [*feature.attributes(), lat, lon]))


def named_sites(call: Call, source: Any, name_field: str) -> Iterator[NamedSite]:
    """Yield each point with its name, and then warn of those that have no position."""
    name_index = field_index(source, name_field) if name_field else None
    tally = Tally()
    for feature, lat, lon in _located(call, source, tally):
        name = "" if name_index is None else cell_text(feature.attribute(name_index))
        yield NamedSite(name, lat, lon)
    tally.report(call.progress)


def _located(call: Call, source: Any, tally: Tally) -> Iterator[tuple[Any, float, float]]:
    for features, lat, lon in located_batches(call, source, tally):
        yield from zip(features, lat.tolist(), lon.tolist())
