"""QGIS layers as the observation jobs take them: outlines, and observations."""

from __future__ import annotations

from collections.abc import Iterator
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
    transform, outlines = to_wgs84(call, source), []
    for feature in features_of(source):
        call.progress.check()
        for outline in outlines_of(shape_of(feature.geometry())):
            outlines.append(Outline(transformed(transform, outline.vertices), outline.role))
    if any(np.isnan(outline.vertices).any() for outline in outlines):
        raise InputError("The layer '{name}' cannot be transformed to WGS 84. Check its CRS.", name=source.sourceName())
    return outlines


def layer_source(call: Call, name: str, options: ReadOptions, scattered: bool) -> RecordSource:
    source = call.source(name, needs_crs=scattered)
    located = QgsWkbTypes.geometryType(source.wkbType()) == QgsWkbTypes.GeometryType.PointGeometry
    if located and not source.sourceCrs().isValid():
        call.progress.warn(
            "The layer '{name}' has no CRS, so its points' positions are not used.", name=source.sourceName()
        )
        located = False

    def cells() -> Iterator[list[str]]:
        yield with_positions(source.fields().names()) if located else source.fields().names()
        if located:
            # The job counts the features that have no position.
            for features, lat, lon in located_batches(call, source, Tally()):
                for feature, *place in zip(features, lat.tolist(), lon.tolist()):
                    yield [*map(cell_text, (*feature.attributes(), *place))]
        else:
            yield from ([*map(cell_text, feature.attributes())] for feature in features_of(source))

    return table_source(source.sourceName(), cells, options, scattered, source.featureCount())


def named_sites(call: Call, source: Any, name_field: str) -> Iterator[NamedSite]:
    name, tally = field_index(source, name_field) if name_field else None, Tally()
    for features, lat, lon in located_batches(call, source, tally):
        for feature, *place in zip(features, lat.tolist(), lon.tolist()):
            yield NamedSite("" if name is None else cell_text(feature.attribute(name)), *place)
    tally.report(call.progress)
