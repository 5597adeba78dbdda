"""Copying a layer with a query's answers as new fields."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import repeat
from typing import Any, Callable

from qgis.core import QgsFeature, QgsFieldConstraints
from qgis.PyQt.QtCore import QVariant

from ...p2148_plugin.basics.arrays import Floats
from ...p2148_plugin.basics.progress import Tally, collector_paused
from ...p2148_plugin.desktop.values import is_null
from ...p2148_plugin.files.tables.columns import Column
from ...p2148_plugin.files.tables.field_plan import Plan
from ...p2148_plugin.files.tables.table import no_such_column
from ...p2148_plugin.maps.earlier_runs import warn_of_other_meanings
from ...p2148_plugin.maps.queries import PointQuery, answer
from ...p2148_plugin.maps.zones import ZoneQuery
from ..call import Call
from .carrying.attributes import Carried
from .carrying.formats import format_of
from .carrying.geometries import Geometries
from .carrying.spelling import wkt_text
from .databases.copying import CannotCopy, copy_points, stored_points
from .databases.reading import is_geography
from .origins import is_stored_as, layer_behind, recorded_tags
from .positions import batches_of, checked_transform, in_degrees, located_batches, moves, shape_of, to_wgs84
from .sinks import FeatureOutput, NewLayer

Answered = Iterator[tuple[list[Any], Sequence[Sequence[object]]]]  # features, and the values of each new column
_ZONES_AT_ONCE = 16  # so that cancelling is quick
_VALUES_JUDGED = 200  # of an old field, to tell whether it could be ours


@collector_paused()
def enrich(call: Call, query: PointQuery) -> str:
    """Copy the points in INPUT to OUTPUT, and return the output's id."""
    source = call.source("INPUT")
    tally = Tally()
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


def enrich_zones(call: Call, query: ZoneQuery) -> str:
    """Copy the lines or polygons in INPUT to OUTPUT, and return the output's id."""
    source = call.source("INPUT")
    tally = Tally()
    if is_geography(layer_behind(call, "INPUT")):
        query.follow_geodesics()
    transform = to_wgs84(call, source)
    to_degrees = partial(checked_transform, transform) if moves(transform) else None

    def batches() -> Answered:
        for features in batches_of(source, _ZONES_AT_ONCE):
            rows = [query.answer(shape_of(feature.geometry()), to_degrees, tally) for feature in features]
            yield features, list(zip(*rows))

    output = FeatureOutput(call, "OUTPUT")
    plan = _plan(call, source, query, output)
    _copy(call, source, _title(source, query), plan, batches(), output)
    tally.report(call.progress)
    return output.id


def field_index(source: Any, name: str) -> int:
    index = source.fields().lookupField(name)
    if index < 0:
        raise no_such_column(name, source.fields().names())
    return int(index)


def _title(source: Any, query: PointQuery | ZoneQuery) -> str:
    if not source.sourceName():
        return query.title
    return f"{source.sourceName()}: {query.title}"


def _plan(call: Call, source: Any, query: PointQuery | ZoneQuery, output: FeatureOutput) -> Plan:
    def could_be_ours(index: int, column: Column) -> bool:
        values = source.uniqueValues(index, _VALUES_JUDGED)
        return all(is_null(value) or column.could_hold(value) for value in values)

    earlier = recorded_tags(layer_behind(call, "INPUT"))
    warn_of_other_meanings(query.tags, earlier, call.progress)
    replaces = call.algorithm.parameterDefinition("REPLACE_FIELDS") and call.flag("REPLACE_FIELDS")
    return output.plan(
        query.columns,
        query.tags,
        existing=source.fields().names(),
        earlier=earlier,
        could_be_ours=could_be_ours if replaces else None,
    )


def _copied_in_sql(call: Call, source: Any, query: PointQuery, output: FeatureOutput, plan: Plan, tally: Tally) -> bool:
    """Copy from one GeoPackage to another by the quick way, and tell whether that could be done."""
    destination = output.destination
    own_fields = [source.fields().at(field_index(source, name)) for name in query.input_fields]
    has_user_options = bool(destination.options.keys() - {"fileEncoding"})
    sqlite_reads_alike = all(field.isNumeric() or field.type() == QVariant.String for field in own_fields)
    replaces_fields = min(plan.places) < source.fields().count()
    if not destination.is_own_geopackage or has_user_options or replaces_fields or not sqlite_reads_alike:
        return False
    points = stored_points(call, source)
    if points is None:
        return False
    transform = to_wgs84(call, source)

    def answering(xy: Floats, own: Sequence[Sequence[object]]) -> list[list[object]]:
        lat, lon = in_degrees(transform, xy, tally)
        return answer(query, lat, lon, own, tally)

    own_names = [field.name() for field in own_fields]
    fill = partial(copy_points, points, own_names, answering, tally, call.progress)
    layer = NewLayer(
        title=_title(source, query),
        plan=plan,
        wkb_type=source.wkbType(),
        crs=source.sourceCrs(),
        carried=Carried(source, None, destination.kind, call.progress, by_sql=True),
    )
    try:
        with output.writing(layer, fill):
            pass  # QGIS makes the empty table, and `fill` adds the rows
    except CannotCopy:
        return False
    return True


def _copy(call: Call, source: Any, title: str, plan: Plan, batches: Answered, output: FeatureOutput) -> None:
    fields = source.fields()
    origin = layer_behind(call, "INPUT")
    kind = output.destination.kind
    fid = fields.lookupField("fid")
    is_fid_awkward = fid >= 0 and not _is_sound_key(source, origin, fid)
    key_name = ""
    if is_fid_awkward and output.destination.is_geopackage:
        key_name = _other_key_name(call, fields)
    carried = Carried(source, origin, kind, call.progress)
    geometries = Geometries(source, origin, kind, call.progress)
    has_wkt = not format_of(kind).has_geometry and not _holds_its_wkt(origin)
    layer = NewLayer(
        title=title,
        plan=plan,
        wkb_type=geometries.wkb_type,
        crs=source.sourceCrs(),
        carried=carried,
        key_name=key_name,
        has_gaps=geometries.has_gaps,
        has_wkt=has_wkt,
    )
    total = source.featureCount()  # negative if it is not known
    width = max(fields.count(), max(plan.places) + 1)
    with output.writing(layer) as writer:
        for features, columns in batches:
            call.progress.step(writer.count / total if total > 0 else 0)
            carried.convert(features)
            geometries.convert(features)
            _for_each(QgsFeature.resizeAttributes, features, repeat(width))
            for index, values in zip(plan.places, columns):
                _for_each(QgsFeature.setAttribute, features, repeat(index), values)
            if has_wkt:
                _append_wkt(features, width)
            if is_fid_awkward and fields.at(fid).isNumeric():
                _clear_placeholder_keys(features, fid)
            writer.add(features)
        call.progress.step(1)
    carried.report()


def _holds_its_wkt(layer: Any) -> bool:
    """Tell whether the layer is a CSV file whose geometries are in its field WKT."""
    return is_stored_as(layer, "CSV") and layer.fields().lookupField("WKT") >= 0 and not layer.isModified()


def _append_wkt(features: list[Any], last: int) -> None:
    _for_each(QgsFeature.resizeAttributes, features, repeat(last + 1))
    texts = [None if shape.isEmpty() else wkt_text(shape) for shape in map(QgsFeature.geometry, features)]
    _for_each(QgsFeature.setAttribute, features, repeat(last), texts)


def _for_each(function: Callable[..., object], *arguments: Iterable[object]) -> None:
    """Call the function as `map` would, and drop its results. The loop runs in C, which a `for` would not."""
    deque(map(function, *arguments), maxlen=0)


def _is_sound_key(source: Any, layer: Any, index: int) -> bool:
    """Tell whether a GeoPackage can take this `fid` field as its key."""
    constraints = source.fields().at(index).constraints()
    origin = constraints.constraintOrigin(QgsFieldConstraints.Constraint.ConstraintUnique)
    is_promised = origin == QgsFieldConstraints.ConstraintOrigin.ConstraintOriginProvider
    if is_promised and layer is not None and not layer.isModified() and layer.storageType() == "GPKG":
        return True
    values = source.uniqueValues(index)
    return len(values) == source.featureCount() and all(type(value) is int and value >= 0 for value in values)


def _other_key_name(call: Call, fields: Any) -> str:
    number = 1
    while fields.lookupField(f"fid_{number}") >= 0:
        number += 1
    name = f"fid_{number}"
    call.progress.warn(
        "The field fid does not hold a different whole number for each feature. It is kept, and the GeoPackage "
        "numbers its features in {name}.",
        name=name,
    )
    return name


def _clear_placeholder_keys(features: list[Any], index: int) -> None:
    """Clear the text "Autogenerate", which a feature that is not saved yet has for a key."""
    for feature in features:
        if not isinstance(feature.attribute(index), (int, float)):
            feature.setAttribute(index, None)
