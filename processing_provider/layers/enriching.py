"""Copying a layer with a query's answers as new fields."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import count, islice, repeat
from typing import Any

from qgis.core import QgsFeature, QgsFieldConstraints
from qgis.PyQt.QtCore import QVariant

from ...p2148_plugin.basics.arrays import Floats
from ...p2148_plugin.basics.progress import Tally, collector_paused
from ...p2148_plugin.desktop.values import is_null
from ...p2148_plugin.files.tables.columns import Column
from ...p2148_plugin.files.tables.field_plan import Plan
from ...p2148_plugin.files.tables.table import no_such_column
from ...p2148_plugin.maps.queries import PointQuery, answer
from ...p2148_plugin.maps.zones import ZoneQuery
from ..call import Call
from .attributes import Carried
from .copying import CannotCopy, copy_points, stored_points
from .databases import is_geography
from .datasets import recorded_tags
from .positions import checked_transform, features_of, in_degrees, located_batches, moves, shape_of, to_wgs84
from .sinks import FeatureOutput

Answered = Iterator[tuple[list[Any], Sequence[Sequence[object]]]]  # features, and the values of each new column
_ZONES_AT_ONCE = 16  # so that cancelling is quick


@collector_paused()
def enrich(call: Call, query: PointQuery) -> str:
    """Copy the points in INPUT to OUTPUT, and return the output's id."""
    source, tally = call.source("INPUT"), Tally()
    own_fields = [field_index(source, field) for field in query.input_fields]

    def batches() -> Answered:
        for features, lat, lon in located_batches(call, source, tally):
            own = [[feature.attribute(index) for feature in features] for index in own_fields]
            yield features, answer(query, lat, lon, own, tally)

    output = FeatureOutput(call, "OUTPUT")
    plan = _plan(call, source, query, output)
    if not _copied_in_sql(call, source, query, output, plan, tally):
        _copy(call, source, _title(source, query), plan, batches(), output)
    tally.report(call.progress)
    return output.id


def _title(source: Any, query: PointQuery | ZoneQuery) -> str:
    return f"{source.sourceName()}: {query.title}" if source.sourceName() else query.title


def _plan(call: Call, source: Any, query: PointQuery | ZoneQuery, output: FeatureOutput) -> Plan:
    def could_be_ours(index: int, column: Column) -> bool:
        return all(is_null(value) or column.could_hold(value) for value in source.uniqueValues(index, 200))

    replaces = call.algorithm.parameterDefinition("REPLACE_FIELDS") and call.flag("REPLACE_FIELDS")
    earlier = recorded_tags(call.layer("INPUT"))
    return output.plan(query.columns, query.tags, source.fields().names(), earlier, could_be_ours if replaces else None)


def _copied_in_sql(call: Call, source: Any, query: PointQuery, output: FeatureOutput, plan: Plan, tally: Tally) -> bool:
    own = [source.fields().at(field_index(source, field)) for field in query.input_fields]
    read_alike = all(field.isNumeric() or field.type() == QVariant.String for field in own)
    only_adds = min(plan.places) >= source.fields().count()
    if not (output.is_plain_geopackage and read_alike and only_adds and (points := stored_points(call, source))):
        return False
    transform = to_wgs84(call, source)

    def answering(xy: Floats, values: Sequence[Sequence[object]]) -> list[list[object]]:
        return answer(query, *in_degrees(transform, xy, tally), values, tally)

    fill = partial(copy_points, points, [field.name() for field in own], answering, tally, call.progress)
    carried = Carried(source, None, output.kind, call.progress, by_sql=True)
    geometry = source.wkbType(), source.sourceCrs()
    try:
        with output.writing(plan, geometry, _title(source, query), carried, fill=fill):
            pass
    except CannotCopy:
        return False
    return True


def enrich_zones(call: Call, query: ZoneQuery) -> str:
    source, tally = call.source("INPUT"), Tally()
    if is_geography(call.layer("INPUT")):
        query.follow_geodesics()
    transform = to_wgs84(call, source)
    to_degrees = partial(checked_transform, transform) if moves(transform) else None

    def batches() -> Answered:
        features = features_of(source)
        while batch := list(islice(features, _ZONES_AT_ONCE)):
            yield (
                batch,
                list(zip(*(query.answer(shape_of(feature.geometry()), to_degrees, tally) for feature in batch))),
            )

    output = FeatureOutput(call, "OUTPUT")
    _copy(call, source, _title(source, query), _plan(call, source, query, output), batches(), output)
    tally.report(call.progress)
    return output.id


def _copy(call: Call, source: Any, title: str, plan: Plan, batches: Answered, output: FeatureOutput) -> None:
    fields = source.fields()
    key = fields.lookupField("fid")
    awkward_key = key >= 0 and not _is_sound_key(source, call.layer("INPUT"), key)
    options = [f"FID={_other_key_name(call, fields)}"] if awkward_key and output.is_geopackage else []
    carried = Carried(source, call.layer("INPUT"), output.kind, call.progress)
    total, width = source.featureCount(), max(fields.count(), max(plan.places) + 1)
    with output.writing(plan, (source.wkbType(), source.sourceCrs()), title, carried, options) as sink:
        for features, columns in batches:
            call.progress.step(sink.count / total if total > 0 else 0)
            carried.convert(features)
            # `map` keeps these loops in C.
            deque(map(QgsFeature.resizeAttributes, features, repeat(width)), 0)
            for index, values in zip(plan.places, columns):
                deque(map(QgsFeature.setAttribute, features, repeat(index), values), 0)
            if awkward_key and fields.at(key).isNumeric():
                _clear_placeholder_keys(features, key)
            sink.add(features)
        call.progress.step(1)


def field_index(source: Any, name: str) -> int:
    index = source.fields().lookupField(name)
    if index < 0:
        raise no_such_column(name, source.fields().names())
    return int(index)


def _is_sound_key(source: Any, layer: Any, index: int) -> bool:
    """Whether a GeoPackage can take this `fid` field as its key."""
    unique = source.fields().at(index).constraints().constraintOrigin(QgsFieldConstraints.Constraint.ConstraintUnique)
    promised = unique == QgsFieldConstraints.ConstraintOrigin.ConstraintOriginProvider
    if promised and layer is not None and not layer.isModified() and layer.storageType() == "GPKG":
        return True
    values = source.uniqueValues(index)
    return len(values) == source.featureCount() and all(type(value) is int and value >= 0 for value in values)


def _other_key_name(call: Call, fields: Any) -> str:
    name = next(name for number in count(1) if fields.lookupField(name := f"fid_{number}") < 0)
    call.progress.warn(
        "The field fid does not hold a different whole number for each feature. It is kept, and the GeoPackage "
        "numbers its features in {name}.",
        name=name,
    )
    return name


def _clear_placeholder_keys(features: list[Any], index: int) -> None:
    """A feature that is not saved yet has the text "Autogenerate" for a key."""
    for feature in features:
        if not isinstance(feature.attribute(index), (int, float)):
            feature.setAttribute(index, None)
