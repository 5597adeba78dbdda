"""QGIS layers as the observation jobs take them: outlines, and observations."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

import numpy as np
from qgis.core import QgsGeometry
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime

from ...p2148_plugin.basics.errors import InputError
from ...p2148_plugin.basics.progress import Tally
from ...p2148_plugin.basics.sphere import Outline
from ...p2148_plugin.files.tables.geojson import outlines_of
from ...p2148_plugin.observations.sources.records import Observations, ReadOptions
from ...p2148_plugin.observations.sources.table import Layout
from ..call import Call
from .positions import features_of, located_batches, to_wgs84, transformed


def layer_outlines(call: Call, source: Any) -> list[Outline]:
    transform, outlines = to_wgs84(call, source), []
    for feature in features_of(source):
        call.progress.check()
        if feature.hasGeometry():
            straight = QgsGeometry(feature.geometry().constGet().segmentize())
            for outline in outlines_of(json.loads(straight.asJson())):
                outlines.append(Outline(transformed(transform, outline.vertices), outline.role))
    if any(np.isnan(outline.vertices).any() for outline in outlines):
        raise InputError("The layer '{name}' cannot be transformed to WGS 84. Check its CRS.", name=source.sourceName())
    return outlines


def layer_batches(call: Call, source: Any, options: ReadOptions) -> Iterator[tuple[Observations, float]]:
    layout = Layout(source.sourceName(), source.fields().names(), options)
    layout.settle_date_order(map(_row, features_of(source)))
    done, total = 0, source.featureCount()
    # The job counts the features that have no position.
    for features, lat, lon in located_batches(call, source, Tally()):
        done += len(features)
        yield layout.observations([_row(feature) for feature in features], lat, lon), done / max(total, done)


def _row(feature: Any) -> list[Any]:
    """A time with no zone is written as it stands, and so read as UTC, whatever the computer's zone."""
    values = feature.attributes()
    return [v.toString(Qt.DateFormat.ISODate) if isinstance(v, (QDateTime, QDate, QTime)) else v for v in values]
